"""Lyon's passive ear, in Slaney's (1988) design: 96 channels from 10.5 kHz down to 80 Hz."""

from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from msa_gui.audio.song import release_pages
from msa_gui.concurrency import checkpoint, parallel_map
from msa_gui.features.spectra import RATE

if TYPE_CHECKING:
    from msa_gui.features.ear.cochlea_kernel import Ears

CHANNELS = 96
DECIMATION = 256
COCHLEA_RATE = RATE / DECIMATION  # row i is the output at (i + 1) / COCHLEA_RATE seconds

_EAR_Q = 8
_STEP = 0.25
_GAIN_SECONDS = np.array([0.64, 0.16, 0.04, 0.01])
_GAIN_TARGETS = np.array([0.0032, 0.0016, 0.0008, 0.0004])
_CHUNK = 24576  # the most rows that one thread takes at a time: 285 s
_WARM_UP = 128  # rows before each ear's stretch, in which the gain controls settle


def _bandwidth(frequency: np.ndarray) -> np.ndarray:
    return np.hypot(frequency, 1000) / _EAR_Q


def _resonance(frequency: np.ndarray, quality: np.ndarray) -> np.ndarray:
    """(n, 3) coefficients of the polynomials that have these conjugate roots."""
    radius = np.exp(-np.pi * frequency / RATE / quality)
    angle = 2 * np.pi * frequency / RATE * np.sqrt(1 - 1 / (4 * quality**2))
    return np.column_stack([np.ones_like(radius), -2 * radius * np.cos(angle), radius**2])


def design_cascade() -> np.ndarray:
    """(5, 98) rows b0, b1, b2, a1, a2: two front filters, then a stage for each channel."""
    nyquist = np.array([RATE / 2])
    top = nyquist - 0.5 * _STEP * _bandwidth(nyquist)
    centres = 1000 * np.sinh(np.arcsinh(top / 1000) - np.arange(1, CHANNELS + 1) * _STEP / _EAR_Q)
    widths = _bandwidth(centres)
    notches = centres + 1.5 * _STEP * widths
    zeros = np.vstack(
        [[0, 1, -np.exp(-2 * np.pi * 300 / RATE)], [1, 0, -1], _resonance(notches, 5 * notches / widths)]
    )
    poles = np.vstack(
        [[1, 0, 0], _resonance(top, centres[:1] / widths[:1]), _resonance(centres, centres / widths)]
    )
    # The front filters get their gain at a quarter of the sample rate, the stages theirs at DC.
    ratios = centres[:-1] / centres[1:]
    wanted = np.concatenate([[1, 1], ratios[:1], ratios])
    powers = np.array([-1j] * 2 + [1] * CHANNELS)[:, None] ** np.arange(3)
    actual = np.abs((zeros * powers).sum(axis=1) / (poles * powers).sum(axis=1))
    return np.vstack([zeros.T * wanted / actual, poles.T[1:]])


@cache
def _ears() -> "Ears":
    from msa_gui.features.ear.cochlea_kernel import Ears  # late: only the papers' methods need a compiler

    leaks = 1 - np.exp(-1 / (_GAIN_SECONDS * RATE))
    return Ears(design_cascade(), leaks, _GAIN_TARGETS, DECIMATION)


def compute_cochleagram(mono: np.ndarray) -> np.ndarray:
    """(samples // DECIMATION, 96) auditory spectrogram of float32 mono at 22,050 Hz, high channels first."""
    ears = _ears()
    rows = len(mono) // DECIMATION
    chunks = -(-rows // _CHUNK)
    share = -(-rows // max(chunks * ears.COUNT, 1))  # the rows of one ear
    result = np.empty((chunks, ears.COUNT, share, CHANNELS), np.float32)

    def fill(chunk: int) -> None:
        state, starts = ears.new_state(), (chunk * ears.COUNT + np.arange(ears.COUNT)) * share
        for row in range(-_WARM_UP, share, _WARM_UP):
            checkpoint()
            count = min(_WARM_UP, share - row)
            heard = ears.hear(_side_by_side(mono, (starts + row) * DECIMATION, count * DECIMATION), state)
            if row >= 0:
                result[chunk, :, row : row + count] = heard[:, -CHANNELS:].transpose(2, 0, 1)
        release_pages(mono)

    parallel_map(fill, range(chunks))
    return result.reshape(-1, CHANNELS)[:rows]


def _side_by_side(signal: np.ndarray, starts: np.ndarray, length: int) -> np.ndarray:
    """(length, starts) stretches of `signal`, with zeros beyond its ends."""
    stretches = np.zeros((len(starts), length), np.float32)
    for stretch, start in zip(stretches, starts, strict=True):
        inside = signal[max(start, 0) : max(start + length, 0)]
        stretch[max(-start, 0) :][: len(inside)] = inside
    return np.ascontiguousarray(stretches.T)
