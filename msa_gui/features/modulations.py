"""Auditory temporal modulations (Panagakis and Kotropoulos 2012): how each ear channel fluctuates."""

import numpy as np

from msa_gui.concurrency import checkpoint
from msa_gui.features.beat_sync import beat_means
from msa_gui.features.cochlea import CHANNELS, COCHLEA_RATE

FRAMES_PER_BEAT = 10
SCALES = 8


def compute_modulations(cochleagram: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """(beats, 768): each channel's mean wavelet magnitude within the beat, at 8 dyadic scales."""
    import pywt

    beats = len(edges) - 1
    if not len(cochleagram):
        return np.zeros((beats, SCALES * CHANNELS), np.float32)
    frames = beats * FRAMES_PER_BEAT
    fine_edges = np.interp(np.arange(frames + 1) / FRAMES_PER_BEAT, np.arange(beats + 1), edges)
    channels = beat_means(cochleagram, fine_edges, rate=COCHLEA_RATE).T
    channels = channels - channels.mean(axis=1, keepdims=True)

    # The undecimated transform gives a repeat the same values wherever it falls. It wraps around,
    # so mirrored margins keep the end of the song from leaking into its start.
    margin = 2**SCALES
    approximation = np.pad(channels, [(0, 0), (margin, margin + -frames % margin)], mode="symmetric")
    scales = []
    for scale in range(SCALES):
        checkpoint()
        [(approximation, detail)] = pywt.swt(approximation, "bior2.2", level=1, start_level=scale)
        # Each level's filters lead by half their step; undo that, so that changes stay on their beat.
        first = margin - 2**scale
        magnitude = np.abs(detail[:, first : first + frames])
        gain = 2 ** (scale / 2)  # of the filters so far, which would favour the slow scales
        scales.append(magnitude.reshape(CHANNELS, beats, FRAMES_PER_BEAT).mean(axis=2) / gain)
    return np.vstack(scales).T.astype(np.float32)
