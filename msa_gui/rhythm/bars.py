"""Downbeat tracking for given beats, with a hidden Markov model of metre and position in the bar."""

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.rhythm.activations import BeatActivations
from msa_gui.rhythm.viterbi import viterbi

# Costs are in units of log likelihood. A clearly marked bar gains about 5 over a misplaced one.
_SHORT_BAR_COST = 20.0
_HALF_BAR_COST = 16.0
_METRE_CHANGE_COST = 20.0
_DUPLE_COST = 1.0  # for each beat, unless it divides in three: 2/4 is counted in four, and 6/8 in two
_TRIPLE_WEIGHT = 0.2  # of the network's metre activation, which changes slowly
_MIN_SALIENCE = 0.15  # of downbeats over other beats: solo Bach stays under 0.1, and bands pass 0.2
_MAX_RUBATO = 0.03  # the median log ratio of successive bars' lengths: bands stay under 0.02


def track_downbeats(
    times: np.ndarray, activations: BeatActivations, *, metre: int = 0, downbeat_shift: int = 0
) -> Beats:
    """Give each of the (beats,) times, in seconds, its position in the bar. Pickups and short bars may occur.

    `metre` is the beats in a bar; with 0 each passage is in 2, 3 or 4, whichever fits.
    `downbeat_shift` moves every bar line later by that many beats.
    """
    if len(times) < 2:
        return Beats(times, np.ones(len(times), int))
    metres = [metre] if metre else [4, 3, 2]
    phases = np.concatenate([np.arange(each) for each in metres])
    lengths = np.repeat(metres, metres)
    frames = activations.frames_near(times)
    beat, downbeat = activations.beat[frames].sum(axis=1), activations.downbeat[frames].sum(axis=1)
    # Where there is no beat activation at all, the probability tends to one in four.
    nearby = np.lib.stride_tricks.sliding_window_view(np.pad(np.maximum(beat, downbeat), 2), 5).max(axis=1)
    p_downbeat = np.clip((downbeat + 0.05 * beat + 0.02) / (nearby + 0.08), 0.02, 0.98)[:, None]
    scores = np.log(np.where(phases == 0, p_downbeat, 1 - p_downbeat))
    if not metre:
        triple = np.clip(activations.triple[frames[:, :1]], 0.03, 0.97)
        scores += _TRIPLE_WEIGHT * np.log(np.where(lengths == 3, triple, 1 - triple))
        scores[:, lengths == 2] -= _DUPLE_COST * np.maximum(1 - 2 * activations.compound[frames[:, :1]], 0)
    # An imposed metre must hold against any evidence.
    path = viterbi(scores, _transition_costs(phases, lengths) * max(metre / 3, 1))

    source = np.arange(len(times)) - downbeat_shift
    inside = np.clip(source, 0, len(times) - 1)
    positions = (phases[path[inside]] + source - inside) % lengths[path[inside]] + 1
    firm = bool(metre or downbeat_shift) or _are_firm(times, positions == 1, activations)
    return Beats(times, positions, firm_bars=firm)


def _are_firm(times: np.ndarray, is_downbeat: np.ndarray, activations: BeatActivations) -> bool:
    """Whether the downbeats are salient and regular. In rubato, bars are often a beat out."""
    if not 3 <= is_downbeat.sum() < len(is_downbeat):
        return True
    peaks = activations.downbeat[activations.frames_near(times)].max(axis=1)
    rubato = np.median(np.abs(np.diff(np.log(np.diff(times[is_downbeat])))))
    salience = peaks[is_downbeat].mean() - peaks[~is_downbeat].mean()
    return bool(salience > _MIN_SALIENCE and rubato < _MAX_RUBATO)


def _transition_costs(phases: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """(state, previous state): the next beat is free; ending a bar early or changing the metre costs."""
    same_metre = lengths[:, None] == lengths
    following = phases + 1
    ending = np.select([following == lengths, 2 * following == lengths], [0, _HALF_BAR_COST], _SHORT_BAR_COST)
    costs = np.where(phases[:, None] == 0, ending + _METRE_CHANGE_COST * ~same_metre, np.inf)
    costs[same_metre & (phases[:, None] == following)] = 0
    return costs
