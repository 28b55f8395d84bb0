"""Boundary selection by dynamic programming, from boundary logits and a prior on section lengths."""

import numpy as np

from msa_gui.structure.fused.grid import MIN_SECONDS, Grid
from msa_gui.structure.fused.predictions import BoundaryLogits

_TYPICAL_SECONDS = 16.0  # eight bars at 120 BPM
_MAX_SECTIONS = 120  # of the typical length; a longer recording has longer sections
_NETWORK_WEIGHT = 0.6  # its logits are overconfident on music unlike its training set
_BOUNDARY_BIAS = 0.6  # log odds in favour of any boundary
_LENGTH_PENALTY = 0.5  # the cost of a squared log ratio to the typical length
_END_DISCOUNT = 0.3  # scales that cost for a short intro or ending
_FORCED = 100  # a score that no length outweighs
PHRASE_BONUS = {8: 0.5, 4: 0.2}  # for a length that is a multiple of so many bars


def phrase_bonus(columns: np.ndarray, grid: Grid) -> np.ndarray:
    """The bonus for sections of these lengths in columns, in their shape. Zero without firm bars."""
    multiples = [columns % (bars * grid.bar) == 0 for bars in PHRASE_BONUS]
    return grid.firm * np.select(multiples, list(PHRASE_BONUS.values()))


def _length_prior(grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    """Two (start line, end line) arrays: the log ratio to the typical length; the phrase bonus or -inf."""
    seconds = grid.times - grid.times[:, None]
    typical = max(_TYPICAL_SECONDS, seconds.max() / _MAX_SECTIONS)
    prior = np.where(seconds < MIN_SECONDS, -np.inf, phrase_bonus(grid.lines - grid.lines[:, None], grid))
    return np.log(np.maximum(seconds, 0.01) / typical), prior


def choose_boundaries(boundary_scores: np.ndarray, length_scores: np.ndarray) -> np.ndarray:
    """Indices of the best boundaries, with both ends, given (lines,) and (start line, end line) scores."""
    best, previous = np.zeros(len(boundary_scores)), np.zeros(len(boundary_scores), int)
    for end in range(1, len(boundary_scores)):
        totals = best[:end] + length_scores[:end, end]
        previous[end] = totals.argmax()
        best[end] = totals.max() + boundary_scores[end]
    chosen = [len(boundary_scores) - 1]
    while chosen[-1]:
        chosen.append(previous[chosen[-1]])
    return np.array(chosen[::-1])


def section_cuts(logits: BoundaryLogits, grid: Grid, joins: np.ndarray) -> np.ndarray:
    """Edge indices of the section boundaries. `joins` are times in seconds at which a section must begin."""
    ratios, prior = _length_prior(grid)
    discount = np.ones_like(ratios)
    discount[0] = discount[:, -1] = _END_DISCOUNT
    costs = _LENGTH_PENALTY * ratios**2 * np.where(ratios < 0, discount, 1)
    scores = np.where(np.isin(grid.times, joins), _FORCED, _NETWORK_WEIGHT * logits.section + _BOUNDARY_BIAS)
    return grid.lines[choose_boundaries(scores, prior - costs)]


def phrase_cuts(scores: np.ndarray, grid: Grid, cuts: np.ndarray) -> np.ndarray:
    """The `cuts` and the phrase boundaries between them, from (lines,) logits. A phrase is half a section."""
    ratios, prior = _length_prior(grid)
    costs = (ratios + np.log(2)) ** 2 * np.where(ratios > -np.log(2), 4, 1)
    return grid.lines[choose_boundaries(np.where(np.isin(grid.lines, cuts), _FORCED, scores), prior - costs)]
