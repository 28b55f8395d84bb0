"""Lyon's passive ear, in Slaney's (1988) design: 96 channels from 10.5 kHz down to 80 Hz."""

from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from msa_gui.audio.song import release_pages
from msa_gui.concurrency import checkpoint, parallel_map
from msa_gui.errors import MsaError
from msa_gui.features.spectra import RATE, zero_padded

if TYPE_CHECKING:
    from msa_gui.features.ear.cochlea_kernel import CochleaKernel

CHANNELS = 96
DECIMATION = 256
COCHLEA_RATE = RATE / DECIMATION  # row i is the output at (i + 1) / COCHLEA_RATE seconds

_EAR_Q = 8
_STEP_FACTOR = 0.25
_AGC_TAUS = np.array([0.64, 0.16, 0.04, 0.01])  # seconds: the four stages of automatic gain control
_AGC_TARGETS = np.array([0.0032, 0.0016, 0.0008, 0.0004])
_CHUNK = 24576  # the most rows that one thread takes at a time: 285 s
_WARM_UP = 128  # rows before each lane's excerpt, in which the gain control settles


def _bandwidth(frequency: np.ndarray) -> np.ndarray:
    return np.hypot(frequency, 1000) / _EAR_Q  # Hz; 1000 is Slaney's EarBreakFreq


def _second_order(frequency: np.ndarray, quality: np.ndarray) -> np.ndarray:
    """(n, 3) polynomials whose conjugate roots have these (n,) frequencies in Hz and quality factors."""
    radius = np.exp(-np.pi * frequency / RATE / quality)
    angle = 2 * np.pi * frequency / RATE * np.sqrt(1 - 1 / (4 * quality**2))
    return np.column_stack([np.ones_like(radius), -2 * radius * np.cos(angle), radius**2])


def _top_frequency() -> np.ndarray:
    nyquist = np.array([RATE / 2])
    return nyquist - 0.5 * _STEP_FACTOR * _bandwidth(nyquist)


def channel_frequencies() -> np.ndarray:
    """(96,) centres in Hz, the highest first."""
    steps = np.arange(1, CHANNELS + 1) * _STEP_FACTOR / _EAR_Q
    return 1000 * np.sinh(np.arcsinh(_top_frequency() / 1000) - steps)


def design_cascade() -> np.ndarray:
    """(5, 98) rows b0, b1, b2, a1, a2: two front filters, then a stage for each channel."""
    top, centres = _top_frequency(), channel_frequencies()
    widths = _bandwidth(centres)
    notches = centres + 1.5 * _STEP_FACTOR * widths
    front_zeros = [0, 1, -np.exp(-2 * np.pi * 300 / RATE)], [1, 0, -1]
    front_poles = [1, 0, 0], _second_order(top, centres[:1] / widths[:1])
    zeros = np.vstack([*front_zeros, _second_order(notches, 5 * notches / widths)])
    poles = np.vstack([*front_poles, _second_order(centres, centres / widths)])
    # The front filters get their gain at a quarter of the sample rate, the stages theirs at DC.
    ratios = centres[:-1] / centres[1:]
    target_gain = np.concatenate([[1, 1], ratios[:1], ratios])
    powers = np.array([-1j] * 2 + [1] * CHANNELS)[:, None] ** np.arange(3)
    gain = np.abs((zeros * powers).sum(axis=1) / (poles * powers).sum(axis=1))
    return np.vstack([zeros.T * target_gain / gain, poles.T[1:]])


@cache
def _kernel() -> "CochleaKernel":
    epsilons = 1 - np.exp(-1 / (_AGC_TAUS * RATE))
    try:
        from msa_gui.features.ear.cochlea_kernel import CochleaKernel  # late: llvmlite is slow to load

        return CochleaKernel(design_cascade(), epsilons, _AGC_TARGETS, DECIMATION)
    except (ImportError, OSError) as error:
        cause = "this system forbids compiling code, or llvmlite is missing"
        raise MsaError(f"The ear model cannot run: {cause}. Use features other than ATMs.") from error


def compute_cochleagram(mono: np.ndarray) -> np.ndarray:
    """(samples // DECIMATION, 96) auditory spectrogram, high channels first."""
    kernel = _kernel()
    rows = len(mono) // DECIMATION
    chunks = -(-rows // _CHUNK)
    lane_rows = -(-rows // max(chunks * kernel.LANES, 1))
    result = np.empty((chunks, kernel.LANES, lane_rows, CHANNELS), np.float32)

    def fill(chunk: int) -> None:
        state, starts = kernel.new_state(), (chunk * kernel.LANES + np.arange(kernel.LANES)) * lane_rows
        for row in range(-_WARM_UP, lane_rows, _WARM_UP):
            checkpoint()
            count = min(_WARM_UP, lane_rows - row)
            lanes = [zero_padded(mono, int(at), count * DECIMATION) for at in (starts + row) * DECIMATION]
            output = kernel.process(np.ascontiguousarray(np.transpose(lanes)), state)
            if row >= 0:
                result[chunk, :, row : row + count] = output[:, -CHANNELS:].transpose(2, 0, 1)
        release_pages(mono)

    parallel_map(fill, range(chunks))
    return result.reshape(-1, CHANNELS)[:rows]
