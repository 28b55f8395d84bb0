"""Local tempo: Viterbi decoding of an autocorrelation tempogram."""

from dataclasses import dataclass

import numpy as np

from msa_gui.concurrency import checkpoint, parallel_map
from msa_gui.features.beat_sync import moving_average
from msa_gui.features.spectra import FRAME_RATE, centred_frames
from msa_gui.learned.pulse_network import TEMPI
from msa_gui.rhythm.activations import TEMPO_HOP, BeatActivations
from msa_gui.rhythm.viterbi import viterbi

_PERIODS = FRAME_RATE * 60 / np.geomspace(220, 50, 200)  # frames
_OCTAVES = np.log2(_PERIODS / (FRAME_RATE * 60 / 120))  # from 120 BPM
_TEMPO_PRIOR = 2.2  # log likelihood lost an octave from 120 BPM
_NETWORK_WEIGHT = 0.1  # the correlation that a unit of log likelihood is worth

# The lags, in beats, at which each metre repeats: its subdivision, the beat, and on up through bars.
_Metres = tuple[tuple[float, ...], ...]
_BAR_LAGS: _Metres = ((1 / 2, 1, 2, 4, 8), (1 / 3, 1, 2, 4, 8), (1 / 2, 1, 3, 6, 12), (1 / 3, 1, 3, 6, 12))
_BEAT_LAGS: _Metres = ((1 / 2, 1, 2), (1 / 3, 1, 2))

_LONG_WINDOW = 720  # frames: 17 s
_SHORT_WINDOW = 256  # 6 s
_CHANCE = 0.15  # a correlation that the short window often shows without any pulse
_CHUNK = 256  # windows

# Costs are in seconds of perfect pulse.
_DRIFT_COST = 6.0  # for each octave
_RUBATO_COST = 1.0  # for each octave
_JUMP_COST = 4.0
_MAX_RUBATO = 0.3  # octaves that rubato may stray from the underlying tempo

_GIVEN_RANGE = 0.15  # octaves that the tempo may stray from a given one: 4/5 and 5/4 of it are out of reach
_GIVEN_COST = 0.1  # the correlation that straying so far must gain


@dataclass(frozen=True, eq=False)
class TempoCurve:
    """The local tempo and the pulse clarity, each (frames,)."""

    periods: np.ndarray  # frames to a beat
    clarity: np.ndarray  # correlation of the onsets with themselves at the metre's lags: 0 to 1


def estimate_tempo(onsets: np.ndarray, activations: BeatActivations) -> TempoCurve:
    """The tempo of (frames, bands) zero-mean onset strengths. It allows drift, rubato and sudden changes.

    Only a window of several bars tells the beat from a cross-rhythm, but it blurs rubato. So a long window
    finds the underlying tempo, and a short one the rubato around it. The network's tempi are coarse, but they
    choose the metrical level.
    """
    distances = np.abs(_OCTAVES[:, None] - _OCTAVES).astype(np.float32)
    upsample = np.array([np.interp(60 * FRAME_RATE / _PERIODS, TEMPI, row) for row in np.eye(len(TEMPI))])
    log_prior = np.log(moving_average(activations.tempi, 5) @ upsample + 0.01) - _TEMPO_PRIOR * _OCTAVES**2
    downbeats = (activations.downbeat - moving_average(activations.downbeat, _SHORT_WINDOW))[:, None]
    settings = (
        (onsets, _LONG_WINDOW, _BAR_LAGS),
        (onsets, _SHORT_WINDOW, _BEAT_LAGS),
        (downbeats, _LONG_WINDOW, ((1.5,),)),  # a waltz counted in twos has one every beat and a half
    )
    long_term, short_term, hemiola = parallel_map(lambda setting: _tempogram(*setting), settings)
    scores = long_term + _NETWORK_WEIGHT * log_prior - hemiola
    underlying = viterbi(scores, np.minimum(_DRIFT_COST * distances, _JUMP_COST))

    both = long_term + np.maximum(short_term - _CHANCE, 0)
    path = viterbi(np.where(distances[underlying] < _MAX_RUBATO, both, -np.inf), _RUBATO_COST * distances)

    frames, steps = np.arange(len(onsets)), np.arange(len(path))
    periods, clarity = _PERIODS[path], long_term[steps, underlying]
    return TempoCurve(*(np.interp(frames, steps * TEMPO_HOP, each) for each in (periods, clarity)))


def tempo_near(onsets: np.ndarray, tempo: float) -> TempoCurve:
    """As `estimate_tempo`, but within about a tenth of `tempo` BPM, which may be any."""
    octaves = np.log2(120 / tempo)
    folds = round(octaves) if abs(octaves) > 0.7 else 0  # into the tempogram's range
    strayed = (_OCTAVES - (octaves - folds)) / _GIVEN_RANGE
    near = np.abs(strayed) <= 1
    fits = _tempogram(onsets, _LONG_WINDOW, _BAR_LAGS)[:, near]
    distances = np.abs(_OCTAVES[near, None] - _OCTAVES[near])
    path = viterbi(fits - _GIVEN_COST * strayed[near] ** 2, _DRIFT_COST * distances)
    frames, steps = np.arange(len(onsets)), np.arange(len(path))
    periods, clarity = _PERIODS[near][path] * 2.0**folds, fits[steps, path]
    return TempoCurve(*(np.interp(frames, steps * TEMPO_HOP, each) for each in (periods, clarity)))


def _tempogram(onsets: np.ndarray, window: int, metres: _Metres) -> np.ndarray:
    """(seconds, periods) mean autocorrelation at the lags of whichever metre fits best."""
    hann = np.hanning(window).astype(np.float32)
    overlap = _autocorrelation(np.abs(np.fft.rfft(hann, 2 * window)) ** 2)
    combs = np.hstack([_comb(lags, len(overlap)) for lags in metres]) / np.maximum(overlap, 0.3)[:, None]
    tempogram = np.empty((-(-len(onsets) // TEMPO_HOP), len(_PERIODS)), np.float32)
    for first in range(0, len(tempogram), _CHUNK):
        checkpoint()
        count = min(_CHUNK, len(tempogram) - first)
        power = np.zeros((count, window + 1), np.float32)
        for band in onsets.T:
            windows = centred_frames(band, first, count, length=window, hop=TEMPO_HOP)
            power += np.abs(np.fft.rfft(windows * (hann * 2 * window), 2 * window, norm="forward")) ** 2
        fits = (_autocorrelation(power) @ combs).reshape(count, len(metres), -1)
        tempogram[first : first + count] = np.maximum(fits.max(axis=1), 0)
    return tempogram


def _autocorrelation(power: np.ndarray) -> np.ndarray:
    """From power spectra (last axis) to lags of half a frame, since the peaks are a frame or two wide."""
    window = power.shape[-1] - 1
    lags = np.fft.irfft(power, 4 * window)[..., : 2 * window]
    return lags / (lags[..., :1] + 1e-6)


def _comb(lags: tuple[float, ...], length: int) -> np.ndarray:
    """(half frames, periods) comb filters. Teeth widen with the lag, so no tempo falls between them."""
    comb = np.zeros((length, len(_PERIODS)), np.float32)
    columns = np.arange(len(_PERIODS))
    for lag in lags:
        centres = 2 * lag * _PERIODS
        widths = np.maximum(centres / 200, 1)
        radius = int(widths.max()) + 1
        rows = np.round(centres).astype(int) + np.arange(-radius, radius + 1)[:, None]
        tooth = np.maximum(1 - np.abs(rows - centres) / widths, 0)
        comb[rows, columns] += tooth / tooth.sum(axis=0)
    return comb / len(lags)
