"""Downbeat tracking for given beats, with a hidden Markov model of metre and position in the bar."""

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.features.beat_sync import moving_average
from msa_gui.rhythm.accents import beat_chroma, harmonic_change
from msa_gui.rhythm.activations import BeatActivations
from msa_gui.rhythm.odd_metres import ODD_METRES, odd_downbeats, odd_metres
from msa_gui.rhythm.onsets import local_zscore
from msa_gui.rhythm.viterbi import viterbi

# Costs are in units of log likelihood. A clearly marked bar gains about 6 over a misplaced one.
_SHORT_BAR_COST = 24.0
_HALF_BAR_COST = 19.0
_METRE_CHANGE_COST = 24.0
_DUPLE_COST = 1.0  # for each beat, unless it divides in three: 2/4 is counted in four, and 6/8 in two
_TRIPLE_WEIGHT = 0.2  # of the network's metre activation, which changes slowly
_HARMONY_WEIGHT = 0.6  # for each standard deviation of harmonic change on a downbeat
_BASS_SHARE = 0.3  # of that change: a bass often moves within the bar
_ODD_METRE_COST = 1.5  # for each beat in a metre other than the one in which the music repeats
_ODD_METRE_BLUR = 33  # beats over which that cost fades, since repetition places a change only roughly
_MIN_SALIENCE = 0.15  # of downbeats over other beats: solo Bach stays under 0.1, and bands pass 0.2
_MAX_RUBATO = 0.03  # the median log ratio of successive bars' lengths: bands stay under 0.02


def track_downbeats(
    times: np.ndarray, activations: BeatActivations, *, metre: int = 0, downbeat_shift: int = 0
) -> Beats:
    """Give each of the (beats,) times, in seconds, its position in the bar. Pickups and short bars may occur.

    `metre` is the beats in a bar; with 0 each passage is in 2, 3, 4, 5 or 7, whichever fits.
    `downbeat_shift` moves every bar line later by that many beats.
    """
    if len(times) < 2:
        return Beats(times, np.ones(len(times), int))
    odd = np.full(len(times), metre * (metre in ODD_METRES)) if metre else odd_metres(times, activations)
    odd_found = np.unique(odd[odd > 0]).tolist()
    metres = [metre] if metre else [4, 3, 2, *odd_found]
    phases = np.concatenate([np.arange(each) for each in metres])
    lengths = np.repeat(metres, metres)
    p_downbeat = _downbeat_probability(times, activations)
    by_metre = {each: odd_downbeats(times, activations, each) for each in odd_found}
    p_downbeat = np.column_stack([by_metre.get(length, p_downbeat) for length in lengths])
    scores = np.log(np.where(phases == 0, p_downbeat, 1 - p_downbeat))
    harmony = _harmonic_accents(times, activations) * ((phases == 0) - 1 / lengths)
    scores += _HARMONY_WEIGHT * harmony * ~np.isin(lengths, odd_found)
    if not metre:
        frames = activations.frames_near(times)[:, :1]
        triple = np.clip(activations.triple[frames], 0.03, 0.97)
        scores += _TRIPLE_WEIGHT * np.log(np.where(lengths == 3, triple, 1 - triple))
        scores[:, lengths == 2] -= _DUPLE_COST * np.maximum(1 - 2 * activations.compound[frames], 0)
        mismatch = odd[:, None] != np.where(np.isin(lengths, odd_found), lengths, 0)
        scores -= _ODD_METRE_COST * moving_average(mismatch, _ODD_METRE_BLUR)
    # An imposed metre must hold against any evidence.
    path = viterbi(scores, _transition_costs(phases, lengths) * max(metre / 3, 1))

    source = np.arange(len(times)) - downbeat_shift
    inside = np.clip(source, 0, len(times) - 1)
    positions = (phases[path[inside]] + source - inside) % lengths[path[inside]] + 1
    firm = bool(metre or downbeat_shift) or _are_firm(times, positions == 1, odd > 0, activations)
    return Beats(times, positions, firm_bars=firm)


def _downbeat_probability(times: np.ndarray, activations: BeatActivations) -> np.ndarray:
    """(beats,), by the network. Where there is no beat activation at all, it tends to one in four."""
    frames = activations.frames_near(times)
    beat, downbeat = activations.beat[frames].sum(axis=1), activations.downbeat[frames].sum(axis=1)
    nearby = np.lib.stride_tricks.sliding_window_view(np.pad(np.maximum(beat, downbeat), 2), 5).max(axis=1)
    return np.clip((downbeat + 0.05 * beat + 0.02) / (nearby + 0.08), 0.02, 0.98)


def _harmonic_accents(times: np.ndarray, activations: BeatActivations) -> np.ndarray:
    """(beats, 1): the harmonic change at each beat, in standard deviations of that nearby."""
    change = harmonic_change(beat_chroma(times, activations), 2) @ (_BASS_SHARE, 1 - _BASS_SHARE)
    return local_zscore(change[:, None], floor=0.03, windows=(9, 33))


def _are_firm(
    times: np.ndarray, is_downbeat: np.ndarray, is_odd: np.ndarray, activations: BeatActivations
) -> bool:
    """Whether the downbeats are salient and regular. In rubato, bars are often a beat out."""
    if not 3 <= is_downbeat.sum() < len(is_downbeat):
        return True
    peaks = activations.downbeat[activations.frames_near(times)].max(axis=1)
    rubato = np.median(np.abs(np.diff(np.log(np.diff(times[is_downbeat])))))
    salience = peaks[is_downbeat].mean() - peaks[~is_downbeat].mean()
    # The network misses the downbeats of odd metres, which show by repeating.
    return bool((salience > _MIN_SALIENCE or is_odd.mean() > 0.5) and rubato < _MAX_RUBATO)


def _transition_costs(phases: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """(state, previous state): the next beat is free; ending a bar early or changing the metre costs."""
    same_metre = lengths[:, None] == lengths
    following = phases + 1
    ending = np.select([following == lengths, 2 * following == lengths], [0, _HALF_BAR_COST], _SHORT_BAR_COST)
    costs = np.where(phases[:, None] == 0, ending + _METRE_CHANGE_COST * ~same_metre, np.inf)
    costs[same_metre & (phases[:, None] == following)] = 0
    return costs
