"""Choosing all the boundaries at once, from the evidence and from the lengths that sections tend to have."""

import numpy as np

from msa_gui.structure.fused.grid import SHORTEST, Grid

_USUAL = 16.0  # seconds: eight bars at 120 beats a minute
_MOST_SECTIONS = 120  # of the usual length; a longer recording has longer sections
_COST = 1.2  # of a boundary, in standard deviations of the evidence
PHRASE_BONUS = {8: 0.8, 4: 0.3}  # for a length that is a multiple of so many bars
_LENIENCE = 0.3  # the share of the penalty on length that is left where odd lengths are usual


def phrase_bonus(columns: np.ndarray, grid: Grid) -> np.ndarray:
    multiples = [columns % (bars * grid.bar) == 0 for bars in PHRASE_BONUS]
    return grid.has_bars * np.select(multiples, list(PHRASE_BONUS.values()))


def length_scores(grid: Grid, groove: float) -> np.ndarray:
    """(lines, lines): the prior score of a section from one line to a later one."""
    times = grid.times
    seconds = times - times[:, None]
    usual = max(_USUAL, (times[-1] - times[0]) / _MOST_SECTIONS)
    oddness = np.log(np.maximum(seconds, 0.01) / usual) ** 2
    # Intros and endings are often short. Without a groove, sections are often long.
    short = np.ones_like(seconds)
    short[0] = short[:, -1] = _LENIENCE
    scores = -oddness * np.where(seconds < usual, short, max(groove, _LENIENCE))
    scores += groove * phrase_bonus(grid.lines - grid.lines[:, None], grid)
    scores[seconds < SHORTEST] = -np.inf
    return scores


def choose_boundaries(evidence: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """The lines, with the first and the last, whose sections score the most in all."""
    best, previous = np.zeros(len(evidence)), np.zeros(len(evidence), int)
    for end in range(1, len(evidence)):
        totals = best[:end] + lengths[:end, end]
        previous[end] = totals.argmax()
        best[end] = totals.max() + evidence[end] - _COST
    chosen = [len(evidence) - 1]
    while chosen[-1]:
        chosen.append(previous[chosen[-1]])
    return np.array(chosen[::-1])
