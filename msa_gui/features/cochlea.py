"""Lyon's passive ear, in Slaney's (1988) design: 96 channels from 10.5 kHz down to 80 Hz."""

from collections.abc import Callable
from functools import cache

import numpy as np

from msa_gui.concurrency import abandonable, parallel_map
from msa_gui.features.spectra import RATE

CHANNELS = 96
DECIMATION = 256
COCHLEA_RATE = RATE / DECIMATION  # row i is the output at (i + 1) / COCHLEA_RATE seconds

_EAR_Q = 8
_STEP = 0.25
_GAIN_SECONDS = np.array([0.64, 0.16, 0.04, 0.01])
_GAIN_TARGETS = np.array([0.0032, 0.0016, 0.0008, 0.0004])
_CHUNK = 4096  # rows: 48 s
_WARM_UP = 128  # rows before a chunk, in which the gain controls settle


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
def _load_ear() -> Callable[[np.ndarray], np.ndarray]:
    from msa_gui.features.cochlea_kernel import LANES, run_ear  # late: numba is slow to import

    cascade = np.zeros((5, LANES), np.float32)
    cascade[:, : CHANNELS + 2] = design_cascade()
    leak = 1 - np.exp(-1 / (_GAIN_SECONDS * RATE))
    controls = np.array([leak / _GAIN_TARGETS, (1 - leak) / 3], np.float32)

    def ear(signal: np.ndarray) -> np.ndarray:
        output = np.empty((len(signal) // DECIMATION, LANES), np.float32)
        run_ear(np.array(signal, np.float32), cascade, controls, DECIMATION, output)
        return output[:, 2 : CHANNELS + 2]

    ear(np.zeros(0))  # the first call compiles, or loads what was compiled
    return ear


def compute_cochleagram(mono: np.ndarray) -> np.ndarray:
    """(samples // DECIMATION, 96) auditory spectrogram of float32 mono at 22,050 Hz, high channels first."""
    ear = abandonable(_load_ear)
    rows = len(mono) // DECIMATION
    result = np.empty((rows, CHANNELS), np.float32)

    def fill(first: int) -> None:
        start, stop = max(first - _WARM_UP, 0), min(first + _CHUNK, rows)
        result[first:stop] = ear(mono[start * DECIMATION : stop * DECIMATION])[first - start :]

    parallel_map(fill, range(0, rows, _CHUNK))
    return result
