"""Auditory temporal modulations (Panagakis and Kotropoulos 2012): wavelets of each cochlear channel."""

import numpy as np

from msa_gui.concurrency import checkpoint
from msa_gui.features.beat_sync import beat_means, subdivided
from msa_gui.features.ear.cochlea import CHANNELS, COCHLEA_RATE

FRAMES_PER_BEAT = 10
SCALES = 8


def compute_modulations(cochleagram: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """(rows, 96) to (beats, 768): each channel's mean wavelet magnitude in the beat, at 8 dyadic scales."""
    beats = len(edges) - 1
    if not len(cochleagram):
        return np.zeros((beats, SCALES * CHANNELS), np.float32)
    frames = beats * FRAMES_PER_BEAT
    channels = beat_means(cochleagram, subdivided(edges, FRAMES_PER_BEAT), rate=COCHLEA_RATE)

    # The transform is undecimated, and so shift-invariant: a repeat gets the same values.
    margin = 2 * 2**SCALES  # the support of the longest filter
    approximation = np.pad(channels - channels.mean(axis=0), [(margin, margin), (0, 0)], mode="symmetric")
    scales = []
    for scale in range(SCALES):
        checkpoint()
        approximation, detail = _wavelet_step(approximation, 2**scale)
        first = (len(detail) - frames) // 2
        magnitude = np.abs(detail[first : first + frames])
        scales.append(magnitude.reshape(beats, FRAMES_PER_BEAT, CHANNELS).mean(axis=1))
    return np.hstack(scales) / np.float32(2**0.5)


def _wavelet_step(rows: np.ndarray, step: int) -> tuple[np.ndarray, np.ndarray]:
    """A level of bior2.2 by lifting, to spare PyWavelets. It has no gain, which would favour slow scales."""
    detail = rows[step:-step] - (rows[: -2 * step] + rows[2 * step :]) / 2
    return rows[2 * step : -2 * step] + (detail[: -2 * step] + detail[2 * step :]) / 4, detail
