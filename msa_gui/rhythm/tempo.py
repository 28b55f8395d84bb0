"""The beat period at each moment: the best path through a tempogram."""

from dataclasses import dataclass

import numpy as np

from msa_gui.concurrency import checkpoint, parallel_map
from msa_gui.features.beat_sync import moving_average
from msa_gui.features.spectra import FRAME_RATE, centred_frames
from msa_gui.learned.pulse_network import TEMPI
from msa_gui.rhythm.listening import STEP, Heard
from msa_gui.rhythm.viterbi import best_path

_PERIODS = FRAME_RATE * 60 / np.geomspace(220, 50, 200)  # frames
_OCTAVES = np.log2(_PERIODS / (FRAME_RATE * 60 / 120))  # from the usual tempo
_UNUSUAL = 2.2  # log likelihood lost an octave from it
_BELIEF = 0.1  # the worth of a unit of log likelihood, in correlation

# The lags, in beats, at which each metre repeats: its subdivision, the beat, and on up through bars.
_Metres = tuple[tuple[float, ...], ...]
_BARS: _Metres = ((1 / 2, 1, 2, 4, 8), (1 / 3, 1, 2, 4, 8), (1 / 2, 1, 3, 6, 12), (1 / 3, 1, 3, 6, 12))
_BEATS: _Metres = ((1 / 2, 1, 2), (1 / 3, 1, 2))

_LONG_WINDOW = 720  # frames: 17 s
_SHORT_WINDOW = 256  # 6 s
_CHANCE = 0.15  # a correlation that the short window often shows without any pulse
_CHUNK = 256  # windows

# Costs are in seconds of perfect pulse.
_DRIFT_COST = 6.0  # for each octave
_SWAY_COST = 1.0  # for each octave
_JUMP_COST = 4.0
_SWAY = 0.3  # octaves that rubato may stray from the underlying tempo


@dataclass(frozen=True, eq=False)
class Pulse:
    """One value for each frame."""

    periods: np.ndarray  # frames to a beat
    clarity: np.ndarray  # correlation of the onsets with themselves at the metre's lags: 0 to 1


def follow_pulse(onsets: np.ndarray, heard: Heard) -> Pulse:
    """The tempo of (frames, bands) zero-mean onset strengths. It may drift, sway, and now and then jump.

    Only a window of several bars tells the beat from a cross-rhythm, but it blurs rubato. So a long
    window finds the underlying tempo, and a short one the swaying around it. The network's
    tempi are coarse, but it knows which of the related tempi a musician would count.
    """
    distances = np.abs(_OCTAVES[:, None] - _OCTAVES).astype(np.float32)
    finer = np.array([np.interp(60 * FRAME_RATE / _PERIODS, TEMPI, row) for row in np.eye(len(TEMPI))])
    belief = np.log(moving_average(heard.tempi, 5) @ finer + 0.01) - _UNUSUAL * _OCTAVES**2
    downbeats = (heard.downbeat - moving_average(heard.downbeat, _SHORT_WINDOW))[:, None]
    views = (
        (onsets, _LONG_WINDOW, _BARS),
        (onsets, _SHORT_WINDOW, _BEATS),
        (downbeats, _LONG_WINDOW, ((1.5,),)),  # a waltz counted in twos has one every beat and a half
    )
    broad, brief, miscounted = parallel_map(lambda view: _tempogram(*view), views)
    gains = broad + _BELIEF * belief - miscounted
    underlying, _ = best_path(gains, np.minimum(_DRIFT_COST * distances, _JUMP_COST))

    both = broad + np.maximum(brief - _CHANCE, 0)
    path, _ = best_path(np.where(distances[underlying] < _SWAY, both, -np.inf), _SWAY_COST * distances)

    frames, steps = np.arange(len(onsets)), np.arange(len(path))
    return Pulse(
        np.interp(frames, steps * STEP, _PERIODS[path]),
        np.interp(frames, steps * STEP, broad[steps, underlying]),
    )


def _tempogram(onsets: np.ndarray, window: int, metres: _Metres) -> np.ndarray:
    """(steps, periods) mean autocorrelation at the lags of whichever metre fits best."""
    taper = np.hanning(window).astype(np.float32)
    overlap = _correlation(np.abs(np.fft.rfft(taper, 2 * window)) ** 2)
    combs = np.hstack([_comb(lags, len(overlap)) for lags in metres]) / np.maximum(overlap, 0.3)[:, None]
    tempogram = np.empty((-(-len(onsets) // STEP), len(_PERIODS)), np.float32)
    for first in range(0, len(tempogram), _CHUNK):
        checkpoint()
        count = min(_CHUNK, len(tempogram) - first)
        power = np.zeros((count, window + 1), np.float32)
        for band in onsets.T:
            pieces = centred_frames(band, first, count, length=window, hop=STEP)
            power += np.abs(np.fft.rfft(pieces * (taper * 2 * window), 2 * window, norm="forward")) ** 2
        fits = (_correlation(power) @ combs).reshape(count, len(metres), -1)
        tempogram[first : first + count] = np.maximum(fits.max(axis=1), 0)
    return tempogram


def _correlation(power: np.ndarray) -> np.ndarray:
    """Autocorrelation at every half frame, since its peaks are only a frame or two wide."""
    window = power.shape[-1] - 1
    lags = np.fft.irfft(power, 4 * window)[..., : 2 * window]
    return lags / (lags[..., :1] + 1e-6)


def _comb(lags: tuple[float, ...], length: int) -> np.ndarray:
    """(half frames, periods) weights. Teeth widen with the lag, so no tempo falls between two periods."""
    comb = np.zeros((length, len(_PERIODS)), np.float32)
    columns = np.arange(len(_PERIODS))
    for lag in lags:
        centres = 2 * lag * _PERIODS
        widths = np.maximum(centres / 200, 1)
        reach = int(widths.max()) + 1
        rows = np.round(centres).astype(int) + np.arange(-reach, reach + 1)[:, None]
        tooth = np.maximum(1 - np.abs(rows - centres) / widths, 0)
        comb[rows, columns] += tooth / tooth.sum(axis=0)
    return comb / len(lags)
