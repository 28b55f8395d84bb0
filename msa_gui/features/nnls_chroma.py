"""Bass and treble chroma by approximate transcription (Mauch and Dixon 2010).

The chord network learnt from McGill Billboard's chroma, which was computed in this way.
"""

import functools

import numpy as np

from msa_gui.audio.song import release_pages
from msa_gui.concurrency import checkpoint, parallel_map
from msa_gui.features.spectra import RATE, centred_frames

_WINDOW, _HOP = 8192, 2048
CHROMA_RATE = RATE / _HOP  # frame i is centred on i / CHROMA_RATE seconds

_HANN = np.hanning(_WINDOW + 1)[:-1].astype(np.float32)
_PITCHES = 20 + np.arange(256) / 3  # MIDI numbers of the log-frequency bins
_NOTES = np.arange(21, 105)
_FFT_BINS = 1400  # up to a little above the highest pitch
_ROLL_ON = 0.01  # the share of the energy that is dropped from the bottom, as rumble
_PARTIALS, _PARTIAL_DECAY = 20, 0.7
_ITERATIONS = 25
_TUNING_FRAMES = 400
_CHUNK = 128  # frames


def _raised_cosine(distance: np.ndarray) -> np.ndarray:
    """1 at 0, and 0 from 1 on."""
    return 0.5 + 0.5 * np.cos(np.pi * np.minimum(np.abs(distance), 1))


def _log_frequency_bank(tuning: float) -> np.ndarray:
    """(FFT bins, 256): each pitch's weighted mean of the interpolated magnitudes around it."""
    offsets = np.linspace(-1, 1, 41)
    places = 440 * 2 ** ((_PITCHES[:, None] + offsets / 3 + tuning - 69) / 12) * _WINDOW / RATE
    bank, columns = np.zeros((_FFT_BINS, len(_PITCHES))), np.arange(len(_PITCHES))[:, None]
    for bins in (places.astype(int), places.astype(int) + 1):
        np.add.at(bank, (bins, columns), _raised_cosine(offsets) * _raised_cosine(places - bins))
    return bank.astype(np.float32)


def _magnitudes(frames: np.ndarray) -> np.ndarray:
    # With a norm, NumPy stays in single precision.
    magnitudes = np.abs(np.fft.rfft(frames * _HANN, norm="forward")[:, :_FFT_BINS])
    energy = np.cumsum(magnitudes**2, axis=1)
    return magnitudes * (energy >= _ROLL_ON * energy[:, -1:])


def estimate_tuning(mono: np.ndarray) -> float:
    """Semitones above A = 440 Hz, from -0.5 to 0.5: the phase of the mean spectrum's period of a semitone."""
    count, total = 1 + len(mono) // _HOP, np.zeros(_FFT_BINS, np.float32)
    for frame in range(0, count, -(-count // _TUNING_FRAMES)):
        checkpoint()
        total += _magnitudes(centred_frames(mono, frame, 1, length=_WINDOW, hop=_HOP))[0]
    release_pages(mono)
    # Tapered, since the bass is too coarsely resolved, and a sloping spectrum would bias the phase.
    spectrum = total @ _log_frequency_bank(0) * _raised_cosine((_PITCHES - 72) / 33)
    return float(np.angle(spectrum @ np.exp(2j * np.pi * _PITCHES)) / (2 * np.pi))


@functools.cache
def _running_mean() -> np.ndarray:
    """(256, 256): a Hamming window of 19 bins, which stops short of either end."""
    bins = np.arange(len(_PITCHES))
    offsets = bins[:, None] - bins.clip(9, len(bins) - 10)
    weights = np.where(np.abs(offsets) <= 9, 0.54 + 0.46 * np.cos(np.pi * offsets / 9), 0)
    return (weights / weights.sum(axis=0)).astype(np.float32)


@functools.cache
def _note_spectra() -> np.ndarray:
    """(256, 84) log-frequency spectra of harmonic tones."""
    partials = np.arange(_PARTIALS)
    pitches = _NOTES[:, None] + 12 * np.log2(partials + 1)
    peaks = _raised_cosine(2 * (_PITCHES[:, None, None] - pitches).astype(np.float32))
    return (peaks @ _PARTIAL_DECAY**partials).astype(np.float32)


def _folding() -> np.ndarray:
    """(84, 24): from notes to pitch classes, under Hann windows over the lowest 37 notes and over all."""
    classes, middles = _NOTES[:, None] % 12 == np.arange(12), np.arange(len(_NOTES))[:, None] + 0.5
    windows = [_raised_cosine(2 * middles / length - 1) for length in (37, len(_NOTES))]
    return np.hstack([classes * window for window in windows]).astype(np.float32)


def _non_negative_least_squares(targets: np.ndarray, step: np.ndarray) -> np.ndarray:
    """Accelerated projected gradient descent, where one plain step takes x to x @ `step` + `targets`."""
    solution = ahead = np.zeros_like(targets)
    for iteration in range(_ITERATIONS):
        previous, solution = solution, np.maximum(ahead @ step + targets, 0)
        ahead = solution + iteration / (iteration + 3) * (solution - previous)
    return solution


def compute_nnls_chroma(mono: np.ndarray) -> np.ndarray:
    """(frames, 24) at CHROMA_RATE: bass and then treble, each from C, in the recording's own tuning."""
    result = np.empty((1 + len(mono) // _HOP, 24), np.float32)
    bank = _log_frequency_bank(estimate_tuning(mono))
    mean, notes, folding = _running_mean(), _note_spectra(), _folding()
    gram = notes.T @ notes
    rate = 1 / gram.sum(axis=0).max()  # a bound on the largest eigenvalue
    step = np.eye(len(gram), dtype=np.float32) - rate * gram

    def fill(first: int) -> None:
        rows = result[first : first + _CHUNK]
        spectrum = _magnitudes(centred_frames(mono, first, len(rows), length=_WINDOW, hop=_HOP)) @ bank
        release_pages(mono)
        spectrum -= spectrum @ mean
        whitened = np.maximum(spectrum, 0) / (np.sqrt(spectrum**2 @ mean) + 1e-7)
        rows[:] = _non_negative_least_squares(rate * whitened @ notes, step) @ folding

    parallel_map(fill, range(0, len(result), _CHUNK))
    return result
