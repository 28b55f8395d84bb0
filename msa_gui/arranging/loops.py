"""Loops: jumps backwards that can be heard any number of times."""

import numpy as np

from msa_gui.annotations.arrangement import Passages
from msa_gui.arranging.costs import JumpCosts

SHORTEST_LOOP = 15.0  # seconds, or a third of a shorter piece
_COUNT = 5
_PER_DOUBLING = 0.03  # of length: a long loop tires the listener later
_NEARLY_THE_SAME = 0.8  # the share of their union that two loops may have in common


def best_loops(jumps: JumpCosts, shortest: float | None = None) -> Passages:
    """Each one's start and end in seconds, the best first."""
    times = jumps.times
    shortest = min(SHORTEST_LOOP, (times[-1] - times[0]) / 3) if shortest is None else shortest
    ends, starts = np.nonzero((times[:, None] - times >= shortest + 0.1) & np.isfinite(jumps.costs))
    scores = jumps.costs[ends, starts] - _PER_DOUBLING * np.log2(times[ends] - times[starts])
    starts, ends, found = times[starts], times[ends], list[tuple[float, float]]()
    while len(found) < _COUNT and np.isfinite(scores).any():
        start, end = float(starts[scores.argmin()]), float(ends[scores.argmin()])
        found.append((start, end))
        shared = np.minimum(ends, end) - np.maximum(starts, start)
        scores[shared >= _NEARLY_THE_SAME * (np.maximum(ends, end) - np.minimum(starts, start))] = np.inf
    return tuple(found)
