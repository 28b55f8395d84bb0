"""Reading repeats, which are diagonal stripes, out of a similarity matrix."""

import numpy as np

from msa_gui.concurrency import checkpoint

_NEIGHBOURS = 0.04  # the share of all columns that one may be linked to
_SLIP = 2  # what a beat gained or lost between two playings costs, in well-matched beats


def along_diagonals(matrix: np.ndarray, first: int, stop: int) -> np.ndarray:
    """(n, n): the mean of the cells from `first` to before `stop` steps down each cell's diagonal."""
    size, margin = len(matrix), max(-first, stop)
    padded = np.pad(matrix, margin)
    total = np.zeros_like(matrix)
    for at in range(margin + first, margin + stop):
        total += padded[at : at + size, at : at + size]
    return total / (stop - first)


def links(similarity: np.ndarray) -> np.ndarray:
    """1 where two columns, not in one bar, are among each other's nearest."""
    index = np.arange(len(similarity))
    likeness = np.where(np.abs(index[:, None] - index) > 3, along_diagonals(similarity, -1, 2), -np.inf)
    count = max(2, int(_NEIGHBOURS * len(index)))
    near = likeness >= np.partition(likeness, -count, axis=1)[:, -count, None]
    return (near & near.T).astype(np.float32)


def starts_and_ends(linked: np.ndarray, reach: int) -> tuple[np.ndarray, np.ndarray]:
    """For each edge, how much repetition begins there and how much stops (after Serra et al. 2014)."""
    change = along_diagonals(linked, 0, reach) - along_diagonals(linked, -reach, 0)
    starts, ends = (np.append((np.maximum(sign * change, 0) ** 2).sum(axis=1), 0) for sign in (1, -1))
    return starts, ends


def _local_alignments(gains: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each cell, the greatest sum of gains along a path that ends there, and that path's first cell."""
    checkpoint()
    size = len(gains)
    index = np.arange(size)
    totals, origins = np.zeros((size + 2, size + 2), np.float32), np.zeros((size + 2, size + 2), np.int32)
    costs = np.array([[0], [_SLIP], [_SLIP]], np.float32)
    for row, gain in enumerate(gains):
        steps = ((row + 1, slice(1, -1)), (row + 1, slice(0, -2)), (row, slice(1, -1)))
        options = np.array([totals[step] for step in steps]) - costs
        best = options.argmax(axis=0), index
        totals[row + 2, 2:] = np.maximum(gain + options[best], 0)
        inherited = np.array([origins[step] for step in steps])[best]
        origins[row + 2, 2:] = np.where(options[best] > 0, inherited, row * size + index)
    return totals[2:, 2:], origins[2:, 2:]


def long_repeat_tips(similarity: np.ndarray, least_lag: int) -> np.ndarray:
    """(2, edges): the worth, in well-matched columns, of the best repeat that starts and that ends there.

    The paths may slip, so they follow a player's rubato where the beat tracker did not.
    """
    size = len(similarity)
    index = np.arange(size)
    usual, high = np.percentile(similarity, [50, 90], axis=1).astype(np.float32)
    gains = np.clip((similarity - (high[:, None] + high) / 2) / ((high - usual).mean() + 1e-6), -1, 1)
    gains[np.abs(index[:, None] - index) < least_lag] = -size
    totals, origins = (each.ravel() for each in _local_alignments(gains))
    # Of all the paths from one first cell, the repeat is the best; the others are its dead ends.
    best = np.zeros_like(totals)
    np.maximum.at(best, origins, totals)
    lasts = np.flatnonzero((totals > 0) & (totals == best[origins]))
    tips = np.zeros((2, size + 1))
    np.maximum.at(tips[0], origins[lasts] // size, totals[lasts])
    np.maximum.at(tips[1], lasts // size + 1, totals[lasts])
    return tips
