"""mir_eval's pairwise and L-measure scores, counted by label instead of by pair of frames.

mir_eval builds a matrix of frames by frames, which for three hours has ten billion cells.
Frames with the same labels score alike, so counting them gives the same figures.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_Scores = tuple[float, float, float]  # precision, recall and F-measure


class LabelledIntervals(NamedTuple):
    """A segmentation that starts at 0."""

    intervals: np.ndarray  # (n, 2), seconds
    types: np.ndarray  # (n,), a number from 0 for each label


def f_measure(precision: float, recall: float) -> float:
    return 2 * precision * recall / (precision + recall) if precision + recall else 0.0


def pairwise(reference: LabelledIntervals, estimate: LabelledIntervals, frame_seconds: float) -> _Scores:
    """Precision, recall and F over pairs of frames with one label."""
    # float32, as in mir_eval, so that frames on a boundary fall on the same side.
    times = np.arange(int(reference.intervals.max() / frame_seconds), dtype=np.float32) * frame_seconds
    ref, est = (_types_at(level, times.astype(float)) for level in (reference, estimate))
    both = _count_pairs(ref * (est.max(initial=0) + 1) + est)
    precision, recall = (both / max(_count_pairs(types), 1) for types in (est, ref))
    return precision, recall, f_measure(precision, recall)


def l_measure(
    reference: Sequence[LabelledIntervals], estimate: Sequence[LabelledIntervals], frame_seconds: float
) -> _Scores:
    """Precision, recall and F of McFee et al. (2017), for levels given coarsest first."""
    count = int(_frame_of(reference[0].intervals.max(), frame_seconds))
    if count == 0:
        return 0.0, 0.0, 0.0
    labelled = np.column_stack([_frame_types(each, count, frame_seconds) for each in (*reference, *estimate)])
    run_starts = np.flatnonzero(np.concatenate([[True], (labelled[1:] != labelled[:-1]).any(axis=1)]))
    combinations, combination_of_run = np.unique(labelled[run_starts], axis=0, return_inverse=True)
    sizes = np.bincount(combination_of_run.ravel(), weights=np.diff(run_starts, append=count))

    split = len(reference)
    shape = (split + 1, len(estimate) + 1)
    depths = np.concatenate([np.arange(1, shape[0]), np.arange(1, shape[1])])
    agreeing, ref_pairs, est_pairs = np.zeros((3, len(combinations)))
    for query, labels in enumerate(combinations):
        meets = ((combinations == labels) & (labels >= 0)) * depths
        others = sizes - (np.arange(len(combinations)) == query)
        cells = meets[:, :split].max(axis=1) * shape[1] + meets[:, split:].max(axis=1)
        # How many frames meet the query at each depth of the reference and of the estimate.
        table = np.bincount(cells, weights=others, minlength=shape[0] * shape[1]).reshape(shape)
        agreeing[query] = (table[1:, 1:] * table.cumsum(axis=0).cumsum(axis=1)[:-1, :-1]).sum()
        ref_pairs[query] = _unequal_pairs(table.sum(axis=1))
        est_pairs[query] = _unequal_pairs(table.sum(axis=0))
    precision, recall = (_weighted_mean_ratio(agreeing, pairs, sizes) for pairs in (est_pairs, ref_pairs))
    return precision, recall, f_measure(precision, recall)


def _types_at(level: LabelledIntervals, times: np.ndarray) -> np.ndarray:
    """(times,): the type at each time in seconds, counted from 1; every gap is of type 0."""
    index = np.searchsorted(level.intervals[:, 0], times, side="right") - 1
    return np.where(times <= level.intervals[index, 1], level.types[index] + 1, 0)


def _count_pairs(types: np.ndarray) -> int:
    counts = np.unique(types, return_counts=True)[1]
    return int((counts * (counts - 1)).sum()) // 2


def _frame_of(seconds: np.ndarray, frame_seconds: float) -> np.ndarray:
    return ((seconds - np.mod(seconds, frame_seconds)) / frame_seconds).astype(int)


def _frame_types(level: LabelledIntervals, count: int, frame_seconds: float) -> np.ndarray:
    """(count,): the type of each frame; -1 in a gap, which matches nothing."""
    frames = np.full(count, -1, dtype=np.int32)
    for (first, last), label in zip(_frame_of(level.intervals, frame_seconds), level.types, strict=True):
        frames[first:last] = label
    return frames


def _unequal_pairs(counts: np.ndarray) -> float:
    return float(counts.sum() ** 2 - (counts**2).sum()) / 2


def _weighted_mean_ratio(agreeing: np.ndarray, pairs: np.ndarray, sizes: np.ndarray) -> float:
    ranked = pairs > 0
    return float(np.average(agreeing[ranked] / pairs[ranked], weights=sizes[ranked])) if ranked.any() else 0.0
