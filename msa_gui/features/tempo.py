"""The beat period at each moment: the best path through a tempogram."""

from dataclasses import dataclass

import numpy as np

from msa_gui.concurrency import checkpoint
from msa_gui.features.spectra import FRAME_RATE, centred_frames
from msa_gui.features.viterbi import best_path

_PERIODS = FRAME_RATE * 60 / np.geomspace(220, 50, 200)  # frames
_USUAL_PERIOD = FRAME_RATE * 60 / 120
_SPREAD = 1.2  # octaves around the usual tempo

# The lags, in beats, at which each metre repeats: subdivision, beat, and up through bars.
_METRES = ((1 / 2, 1, 2, 4, 8), (1 / 3, 1, 2, 4, 8), (1 / 2, 1, 3, 6, 12), (1 / 3, 1, 3, 6, 12))

_STEP = 43  # frames: a second
_WINDOW = 700  # frames: 16 s
_TRANSFORM = 1280
_LAGS = 1100  # in half frames
_CHUNK = 256  # windows

_DRIFT_COST = 6.0  # for each octave, in seconds of perfect pulse
_JUMP_COST = 3.0


@dataclass(frozen=True, eq=False)
class Pulse:
    """One value for each frame."""

    periods: np.ndarray  # frames to a beat
    clarity: np.ndarray  # correlation of the onsets with themselves at the metre's lags: 0 to 1

    @property
    def is_audible(self) -> bool:
        return bool(self.clarity.mean() > 0.03)


def follow_pulse(onsets: np.ndarray) -> Pulse:
    """The tempo of (frames, bands) zero-mean onset strengths. It may drift, and now and then jump."""
    tempogram = _tempogram(onsets)
    octaves = np.log2(_PERIODS / _USUAL_PERIOD)
    costs = np.minimum(_DRIFT_COST * np.abs(octaves[:, None] - octaves), _JUMP_COST)
    path, _ = best_path(tempogram * np.exp(-0.5 * (octaves / _SPREAD) ** 2), costs)
    frames, steps = np.arange(len(onsets)), np.arange(len(path))
    return Pulse(
        np.interp(frames, steps * _STEP, _PERIODS[path]),
        np.interp(frames, steps * _STEP, tempogram[steps, path]),
    )


def _tempogram(onsets: np.ndarray) -> np.ndarray:
    """(steps, periods) mean autocorrelation at the lags of whichever metre fits best."""
    taper = np.hanning(_WINDOW).astype(np.float32)
    overlap = _correlation(np.abs(np.fft.rfft(taper, _TRANSFORM)) ** 2)
    combs = np.hstack([_comb(multiples) for multiples in _METRES]) / np.maximum(overlap, 0.3)[:, None]
    tempogram = np.empty((len(onsets) // _STEP + 1, len(_PERIODS)), np.float32)
    for first in range(0, len(tempogram), _CHUNK):
        checkpoint()
        count = min(_CHUNK, len(tempogram) - first)
        power = np.zeros((count, _TRANSFORM // 2 + 1), np.float32)
        for band in onsets.T:
            windows = centred_frames(band, first, count, length=_WINDOW, hop=_STEP)
            power += np.abs(np.fft.rfft(windows * taper, _TRANSFORM)) ** 2
        fits = (_correlation(power) @ combs).reshape(count, len(_METRES), -1)
        tempogram[first : first + count] = np.maximum(fits.max(axis=1), 0)
    return tempogram


def _correlation(power: np.ndarray) -> np.ndarray:
    """Autocorrelation at every half frame, since peaks are only a frame or two wide."""
    lags = np.fft.irfft(power, 2 * _TRANSFORM)[..., :_LAGS]
    return lags / (lags[..., :1] + 1e-6)


def _comb(multiples: tuple[float, ...]) -> np.ndarray:
    """(lags, periods) weights. Teeth widen with the lag, so that no tempo falls between two periods."""
    comb = np.zeros((_LAGS, len(_PERIODS)), np.float32)
    for multiple in multiples:
        centres = 2 * multiple * _PERIODS
        tooth = np.maximum(1 - np.abs(np.arange(_LAGS)[:, None] - centres) / np.maximum(centres / 200, 1), 0)
        comb += tooth / np.maximum(tooth.sum(axis=0), 1e-9)
    return comb / len(multiples)
