"""Choosing all the boundaries at once, from the evidence and from the lengths that sections tend to have."""

import numpy as np

from msa_gui.structure.fused.grid import SHORTEST, Grid
from msa_gui.structure.fused.predictions import Evidence

_USUAL = 16.0  # seconds: eight bars at 120 beats a minute
_MOST_SECTIONS = 120  # of the usual length; a longer recording has longer sections
_HEED = 0.6  # of the network's log odds, which are too bold on music unlike its own
_READINESS = 0.7  # log odds in favour of any boundary
_ODDNESS = 0.5  # the cost of a squared log ratio to the usual length
_LENIENCE = 0.3  # the share of a cost that is left for a short intro or ending
_CERTAIN = 100  # evidence that no length outweighs
PHRASE_BONUS = {8: 0.5, 4: 0.2}  # for a length that is a multiple of so many bars


def phrase_bonus(columns: np.ndarray, grid: Grid) -> np.ndarray:
    multiples = [columns % (bars * grid.bar) == 0 for bars in PHRASE_BONUS]
    return grid.firm * np.select(multiples, list(PHRASE_BONUS.values()))


def _log_lengths(grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    """(lines, lines): the log ratio to the usual length, and the prior score that needs no more than that."""
    seconds = grid.times - grid.times[:, None]
    usual = max(_USUAL, seconds.max() / _MOST_SECTIONS)
    allowed = np.where(seconds < SHORTEST, -np.inf, phrase_bonus(grid.lines - grid.lines[:, None], grid))
    return np.log(np.maximum(seconds, 0.01) / usual), allowed


def choose_boundaries(evidence: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """The lines, with the first and the last, whose sections score the most in all."""
    best, previous = np.zeros(len(evidence)), np.zeros(len(evidence), int)
    for end in range(1, len(evidence)):
        totals = best[:end] + lengths[:end, end]
        previous[end] = totals.argmax()
        best[end] = totals.max() + evidence[end]
    chosen = [len(evidence) - 1]
    while chosen[-1]:
        chosen.append(previous[chosen[-1]])
    return np.array(chosen[::-1])


def section_cuts(evidence: Evidence, grid: Grid, joins: np.ndarray) -> np.ndarray:
    """Places on the grid. `joins` are times at which a section must begin."""
    ratios, allowed = _log_lengths(grid)
    # Intros and endings are often short.
    short = np.ones_like(ratios)
    short[0] = short[:, -1] = _LENIENCE
    costs = _ODDNESS * ratios**2 * np.where(ratios < 0, short, 1)
    odds = np.where(np.isin(grid.times, joins), _CERTAIN, _HEED * evidence.section + _READINESS)
    return grid.lines[choose_boundaries(odds, allowed - costs)]


def phrase_cuts(odds: np.ndarray, grid: Grid, cuts: np.ndarray) -> np.ndarray:
    """The `cuts` and the phrases between them, which are about half as long as a usual section."""
    ratios, allowed = _log_lengths(grid)
    costs = (ratios + np.log(2)) ** 2 * np.where(ratios > -np.log(2), 4, 1)
    return grid.lines[choose_boundaries(np.where(np.isin(grid.lines, cuts), _CERTAIN, odds), allowed - costs)]
