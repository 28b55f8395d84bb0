"""The constant-Q spectrogram, an octave at a time at halving sample rates.

Hand-written, and tested against `librosa.cqt`, whose import alone takes longer than a whole analysis.
"""

import numpy as np
import soxr

from msa_gui.audio.song import release_pages
from msa_gui.concurrency import checkpoint
from msa_gui.features.spectra import HOP, RATE, centred_frames, decibels

FMIN = 32.70319566  # Hz: C1
OCTAVES = 7

_CHUNK = 4096  # frames
_MARGIN = 32  # frames on each side of a chunk: covers half the longest kernel and the resampler's filter


def _top_octave_kernels(rate: float) -> np.ndarray:
    """(samples, 24): 12 cosine and 12 sine kernels, which serve every octave at its own rate."""
    frequencies = FMIN * 2 ** (OCTAVES - 1 + np.arange(12) / 12)
    q = (2 ** (1 / 6) + 1) / (2 ** (1 / 6) - 1)
    lengths = q * rate / frequencies
    radius = int(lengths[0] / 2) + 1
    offsets = np.arange(-radius, radius)[:, None]
    envelopes = np.where(np.abs(offsets) < lengths / 2, np.cos(np.pi * offsets / lengths) ** 2, 0)
    waves = envelopes / envelopes.sum(axis=0) * np.exp(2j * np.pi * offsets * frequencies / rate)
    waves *= np.sqrt(q * RATE / frequencies)  # white noise comes out flat
    return np.hstack([waves.real, waves.imag]).astype(np.float32)


def compute_cqt(mono: np.ndarray) -> np.ndarray:
    """(frames, 84) log power in dB, a bin for each semitone from C1, on the frames of `Spectra`."""
    frames = 1 + len(mono) // HOP
    kernels = _top_octave_kernels(RATE / 2)
    result = np.empty((frames, 12 * OCTAVES), np.float32)
    for first in range(0, frames, _CHUNK):
        checkpoint()
        count = min(_CHUNK, frames - first)
        margin = min(first, _MARGIN)
        signal = mono[(first - margin) * HOP : (first + count + _MARGIN) * HOP]
        for octave in range(OCTAVES):
            signal = soxr.resample(signal, 2, 1, quality="MQ")
            windows = centred_frames(signal, margin, count, length=len(kernels), hop=HOP >> (octave + 1))
            parts = (np.ascontiguousarray(windows) @ kernels) ** 2
            lowest_bin = 12 * (OCTAVES - 1 - octave)
            power = (parts[:, :12] + parts[:, 12:]) * 2**octave
            result[first : first + count, lowest_bin : lowest_bin + 12] = decibels(power, 1e-7)
        release_pages(mono)
    return result
