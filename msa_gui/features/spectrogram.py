"""A spectrogram to look at: rows evenly spaced in pitch, and columns as dense as asked for."""

import numpy as np

from msa_gui.audio.song import release_pages
from msa_gui.concurrency import checkpoint
from msa_gui.features.spectra import RATE, decibels, zero_padded

PITCHES = np.arange(36 * 3 - 1, 108 * 3 + 2) / 3  # the MIDI number of each row: three to a semitone, C2 to C8

_CROSSFADE = (57, 81)  # MIDI numbers, between which the long window gives way to the short one
_MIN_FFT = 4096  # samples: short windows are padded, so that a peak falls on its own semitone
_CHUNK_COLUMNS, _CHUNK_SAMPLES = 128, 1 << 20  # the most that is transformed, and read, at a time


def _pitch_bank(frequencies: np.ndarray) -> np.ndarray:
    """(PITCHES, bins) triangles that sum to 1, each as wide as a row or a bin, whichever is wider."""
    centres = 440 * 2 ** ((PITCHES[:, None] - 69) / 12)
    widths = np.maximum(centres * (2 ** (1 / 36) - 1), frequencies[1])
    bank = np.maximum(1 - np.abs(frequencies - centres) / widths, 0)
    return bank / bank.sum(axis=1, keepdims=True)


def _levels(mono: np.ndarray, centres: range, window: int) -> np.ndarray:
    """(PITCHES, centres) in dB, by Hann windows of this many samples."""
    from scipy.signal import ShortTimeFFT  # imported late: it takes a second or two

    hop, length = centres.step, max(window, _MIN_FFT)
    transform = ShortTimeFFT.from_window(
        "hann", RATE, window, window - hop, scale_to="magnitude", mfft=length
    )
    bank, count = _pitch_bank(transform.f), min(max(_CHUNK_SAMPLES // hop, 1), _CHUNK_COLUMNS)
    parts = []
    for first in range(0, len(centres), count):
        checkpoint()
        chunk = centres[first : first + count]
        excerpt = zero_padded(mono, chunk[0] - window // 2, chunk[-1] - chunk[0] + window)
        release_pages(mono)
        parts.append(bank @ transform.spectrogram(excerpt, p0=0, p1=len(chunk), k_offset=window // 2))
    return decibels(np.hstack(parts), 1e-12)


def pitch_spectrogram(
    mono: np.ndarray, start: float, span: float, columns: int
) -> tuple[np.ndarray, np.ndarray]:
    """(PITCHES, about `columns`) in dB over `span` seconds from `start`, and the columns' edges in seconds.

    Low notes get a long window, to tell them apart, and high ones a short. Both shorten with the span.
    """
    hop = max(round(span * RATE / columns), 1)
    centres = range(round(start * RATE), round((start + span) * RATE) + hop, hop)
    window = 8192 if span > 40 else 4096 if span > 5 else 2048
    share = np.interp(PITCHES, _CROSSFADE, (0, 1))[:, None]
    levels = (1 - share) * _levels(mono, centres, window) + share * _levels(mono, centres, window // 4)
    return levels.astype(np.float32), (centres[0] + hop * (np.arange(len(centres) + 1) - 0.5)) / RATE
