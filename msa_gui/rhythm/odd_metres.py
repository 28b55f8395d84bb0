"""Bars of five and seven, which the pulse network never heard. They show in how the beats repeat."""

import numpy as np

from msa_gui.features.beat_sync import moving_average, subdivided
from msa_gui.features.spectra import FRAME_RATE
from msa_gui.rhythm.accents import beat_chroma, harmonic_change, onsets_at
from msa_gui.rhythm.activations import BeatActivations
from msa_gui.rhythm.onsets import KICK
from msa_gui.rhythm.viterbi import viterbi

ODD_METRES = (5, 7, 10, 11)  # the last two are never found, only imposed

_PERIODS = np.array([4, 3, 8, 6, 5, 7])  # beats after which a pattern may repeat
_IS_ODD = np.isin(_PERIODS, ODD_METRES)
_REPEATS = (1, 2, 4)  # periods between the beats that are compared
_WINDOW = 33  # beats over which the patterns are standardised
# Variances. Identical beats differ by how they fall between frames, and that too may repeat in 5 or 7.
_ONSET_NOISE, _HARMONY_NOISE = 0.2, 0.003
_MARGIN = 0.1  # the correlation by which an odd period must lead
_CHANGE_COST = 6.0  # in beats of perfect correlation: about four bars of a clear pattern
_MIN_HALF_BEAT = 60 / 300  # seconds

# The log odds of a downbeat for each unit of an accent.
_CHANGE_WEIGHT, _BAR_CHANGE_WEIGHT = 10.0, 12.0
_KICK_WEIGHT, _LAST_GROUP_WEIGHT = 1.0, 0.4


def odd_metres(times: np.ndarray, activations: BeatActivations) -> np.ndarray:
    """(beats,): 5 or 7 where the onsets and harmony of the beats, in seconds, repeat so. Elsewhere 0."""
    patterns = (
        np.hstack([_onset_patterns(times, activations), _harmony_patterns(times, activations)]) / 2**0.5
    )
    fits = [np.mean([_correlation(patterns, period * n) for n in _REPEATS], axis=0) for period in _PERIODS]
    scores = np.column_stack(fits) - _MARGIN * _IS_ODD
    if not _IS_ODD[moving_average(scores, _WINDOW).argmax(axis=1)].any():  # saves decoding most songs
        return np.zeros(len(times), int)
    scores[[0, -1]] -= _CHANGE_COST / 2 * _IS_ODD  # or a short clip would be odd by chance
    costs = _CHANGE_COST * (_IS_ODD[:, None] | _IS_ODD) * (1 - np.eye(len(_PERIODS)))
    costs += 1 - np.eye(len(_PERIODS))
    return (_PERIODS * _IS_ODD)[viterbi(scores, costs)]


def split_odd_beats(times: np.ndarray, metres: np.ndarray, activations: BeatActivations) -> np.ndarray:
    """Add a beat between the (beats,) seconds where a bar of their odd `metres` is really two bars."""
    halves = subdivided(times, 2)
    patterns, is_split = _onset_patterns(halves, activations), np.zeros(len(times) - 1, bool)
    for run in np.split(np.arange(len(is_split)), np.flatnonzero(np.diff(metres[:-1])) + 1):
        if metre := metres[run[0]]:
            half, whole = (_correlation(patterns, lag)[2 * run].mean() for lag in (metre, 2 * metre))
            is_split[run] = half > whole / 2 and np.median(np.diff(halves)[2 * run]) > _MIN_HALF_BEAT
    # The music may also begin or end on such a beat.
    ends = 2 * halves[[0, -1]] - halves[[1, -2]]
    typical = np.median(onsets_at(halves, activations).mean(axis=1))
    sounds = onsets_at(ends, activations).mean(axis=1) > typical / 2
    inside = (ends >= 0) & (ends * FRAME_RATE < len(activations.beat) - 1)
    return np.sort(np.r_[times, halves[1::2][is_split], ends[is_split[[0, -1]] & sounds & inside]])


def odd_downbeats(times: np.ndarray, activations: BeatActivations, metre: int) -> np.ndarray:
    """(beats,) probabilities of a downbeat, in bars of `metre` beats."""
    chroma, kick = beat_chroma(times, activations), onsets_at(times, activations)[:, KICK]
    # Between whole bars, whatever repeats in each one cancels, and only a change of chord is left.
    odds = _CHANGE_WEIGHT * harmonic_change(chroma, 2)[:, 1]
    odds += _BAR_CHANGE_WEIGHT * harmonic_change(chroma, metre)[:, 1]
    # Drums alone leave the grouping open, and 3+2 and 4+3 are the commonest.
    last_group = np.pad(kick, (0, metre), "edge")[(metre + 1) // 2 :][: len(kick)]
    odds = np.exp(odds + _KICK_WEIGHT * kick + _LAST_GROUP_WEIGHT * last_group)
    bars = np.lib.stride_tricks.sliding_window_view(np.pad(odds, metre // 2, "edge"), metre)
    return np.clip(odds / bars[: len(odds)].sum(axis=1), 0.02, 0.98)


def _onset_patterns(times: np.ndarray, activations: BeatActivations) -> np.ndarray:
    """(beats, 10): the onsets on each beat and midway to the next."""
    halves = subdivided(np.append(times, 2 * times[-1] - times[-2]), 2)[:-1]
    return _standardised(onsets_at(halves, activations).reshape(len(times), -1), _ONSET_NOISE)


def _harmony_patterns(times: np.ndarray, activations: BeatActivations) -> np.ndarray:
    """(beats, 4): the harmonic change at each beat."""
    chroma = beat_chroma(times, activations)
    changes = np.hstack([harmonic_change(chroma, span) for span in (1, 2)])
    return _standardised(np.sqrt(changes), _HARMONY_NOISE)


def _standardised(rows: np.ndarray, noise: float) -> np.ndarray:
    """Rows with a local mean of 0 whose mean square is the share of their variance that exceeds `noise`."""
    excess = rows - moving_average(rows, _WINDOW)
    variance = np.maximum(moving_average((excess**2).sum(axis=1, keepdims=True), _WINDOW), noise)
    return excess * np.sqrt(variance - noise) / variance


def _correlation(patterns: np.ndarray, lag: int) -> np.ndarray:
    """(beats,): of each beat's pattern with those `lag` beats before and after it."""
    padded = np.pad(patterns, ((lag, lag), (0, 0)))
    return (patterns * (padded[: -2 * lag] + padded[2 * lag :])).sum(axis=1) / 2
