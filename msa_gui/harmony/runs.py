"""Dividing a sequence of scores into runs of one state."""

from itertools import pairwise

import numpy as np

from msa_gui.rhythm.viterbi import viterbi


def best_runs(scores: np.ndarray, change_cost: float | np.ndarray) -> list[tuple[slice, int]]:
    """The steps and the state of each run of the best path through (steps, states) scores."""
    path = viterbi(scores, change_cost * (1 - np.eye(scores.shape[1])))
    changes = np.flatnonzero(np.diff(path, prepend=-1, append=-1)).tolist()
    return [(slice(first, stop), int(path[first])) for first, stop in pairwise(changes)]
