"""Metre and downbeats for given beats, from a hidden Markov model of the place in the bar."""

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.rhythm.listening import Heard
from msa_gui.rhythm.viterbi import best_path

# Costs are in units of log likelihood. A clearly marked bar gains about 5 over a misplaced one.
_ODD_BAR_COST = 20.0
_HALF_BAR_COST = 16.0
_METRE_CHANGE_COST = 20.0
_DUPLE_COST = 1.0  # for each beat, unless it divides in three: 2/4 is counted in four, and 6/8 in two
_TRIPLE_WEIGHT = 0.2  # of the network's guess at the metre, which changes slowly
_FIRM = 0.15  # how far downbeats must stand out: solo Bach stays under 0.1, and bands pass 0.2
_RUBATO = 0.03  # the change in length from bar to bar: bands stay under 0.02


def with_bars(times: np.ndarray, heard: Heard, *, metre: int = 0, downbeat_shift: int = 0) -> Beats:
    """Give each beat its place in the bar, allowing a pickup and odd bars.

    `metre` is the beats in a bar; with 0 each passage is in 2, 3 or 4, whichever fits.
    `downbeat_shift` moves every bar line later by that many beats.
    """
    if len(times) < 2:
        return Beats(times, np.ones(len(times), int))
    metres = [metre] if metre else [4, 3, 2]
    places = np.concatenate([np.arange(each) for each in metres])
    lengths = np.repeat(metres, metres)
    frames = heard.around(times)
    beat, downbeat = heard.beat[frames].sum(axis=1), heard.downbeat[frames].sum(axis=1)
    # Where the network hears no beat at all, this tends to one in four.
    nearby = np.lib.stride_tricks.sliding_window_view(np.pad(np.maximum(beat, downbeat), 2), 5).max(axis=1)
    first = np.clip((downbeat + 0.05 * beat + 0.02) / (nearby + 0.08), 0.02, 0.98)[:, None]
    gains = np.log(np.where(places == 0, first, 1 - first))
    if not metre:
        triple = np.clip(heard.triple[frames[:, :1]], 0.03, 0.97)
        gains += _TRIPLE_WEIGHT * np.log(np.where(lengths == 3, triple, 1 - triple))
        gains[:, lengths == 2] -= _DUPLE_COST * np.maximum(1 - 2 * heard.compound[frames[:, :1]], 0)
    # A metre that the user asks for must hold however plainly the music says otherwise.
    path, _ = best_path(gains, _step_costs(places, lengths) * max(metre / 3, 1))

    source = np.arange(len(times)) - downbeat_shift
    inside = np.clip(source, 0, len(times) - 1)
    positions = (places[path[inside]] + source - inside) % lengths[path[inside]] + 1
    return Beats(
        times, positions, firm_bars=bool(metre or downbeat_shift) or _are_firm(times, positions == 1, heard)
    )


def _are_firm(times: np.ndarray, first: np.ndarray, heard: Heard) -> bool:
    """Whether the downbeats stand out and keep time. In rubato, bars are often a beat out."""
    if not 3 <= first.sum() < len(first):
        return True
    heights = heard.downbeat[heard.around(times)].max(axis=1)
    sway = np.median(np.abs(np.diff(np.log(np.diff(times[first])))))
    return bool(heights[first].mean() - heights[~first].mean() > _FIRM and sway < _RUBATO)


def _step_costs(places: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """(state, state before): count on for nothing, or pay to end a bar early or to change the metre."""
    same_metre = lengths[:, None] == lengths
    counted = places + 1
    ending = np.select([counted == lengths, 2 * counted == lengths], [0, _HALF_BAR_COST], _ODD_BAR_COST)
    costs = np.where(places[:, None] == 0, ending + _METRE_CHANGE_COST * ~same_metre, np.inf)
    costs[same_metre & (places[:, None] == counted)] = 0
    return costs
