"""Boundary logits for music without firm bars, such as a solo dance movement, from its long repeats."""

import numpy as np

from msa_gui.concurrency import checkpoint
from msa_gui.structure.fused.grid import MIN_SECONDS, Grid
from msa_gui.structure.fused.predictions import BoundaryLogits
from msa_gui.structure.fused.similarity import SimilarityMatrices, foote_novelty

_GAP_PENALTY = 2  # the cost of an inserted or deleted beat, in well-matched beats
_LONG_REPEAT = 16  # well-matched beats, which chance does not give

_ACCOMPANIED = (0.3, 0.5)  # the regularity of a solo, and of a song with piano
_START_OF_REPEAT, _END_OF_REPEAT = (7.0, 5.0), (4.0, 5.0)  # log odds, for those two
_NETWORK_WEIGHT, _NOVELTY_WEIGHT = 1.5, 6.0
_NEAR_THE_END = -20.0
_REGULAR = 0.25  # the similarity of one bar to the next in a sparse ballad
_BOUNDARY_PENALTY = 2.8  # log odds against any one beat, as there are more of them than of bars
_ACCOMPANIED_BIAS = 1.8  # log odds, since the network is unsure of any boundary without true bars


def _local_alignments(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Smith-Waterman on (n, n) scores: the best total that ends at each cell, and its path's first cell."""
    checkpoint()
    size = len(scores)
    index = np.arange(size)
    totals, origins = np.zeros((size + 2, size + 2), np.float32), np.zeros((size + 2, size + 2), np.int32)
    costs = np.array([[0], [_GAP_PENALTY], [_GAP_PENALTY]], np.float32)
    for row, score in enumerate(scores):
        steps = ((row + 1, slice(1, -1)), (row + 1, slice(0, -2)), (row, slice(1, -1)))
        options = np.array([totals[step] for step in steps]) - costs
        best = options.argmax(axis=0), index
        totals[row + 2, 2:] = np.maximum(score + options[best], 0)
        inherited = np.array([origins[step] for step in steps])[best]
        origins[row + 2, 2:] = np.where(options[best] > 0, inherited, row * size + index)
    return totals[2:, 2:], origins[2:, 2:]


def repeat_endpoints(similarity: np.ndarray, min_lag: int) -> np.ndarray:
    """(2, columns + 1): the score of the best repeat that starts at each edge, and of the best that ends.

    Local alignment of the (columns, columns) similarity follows rubato where the beat tracker did not.
    """
    size = len(similarity)
    index = np.arange(size)
    median, high = np.percentile(similarity, [50, 90], axis=1).astype(np.float32)
    scores = np.clip((similarity - (high[:, None] + high) / 2) / ((high - median).mean() + 1e-6), -1, 1)
    scores[np.abs(index[:, None] - index) < min_lag] = -size
    totals, origins = (each.ravel() for each in _local_alignments(scores))
    # Of all the paths from one first cell, keep the best. librosa's `rqa` gives only one path.
    best = np.zeros_like(totals)
    np.maximum.at(best, origins, totals)
    lasts = np.flatnonzero((totals > 0) & (totals == best[origins]))
    endpoints = np.zeros((2, size + 1))
    np.maximum.at(endpoints[0], origins[lasts] // size, totals[lasts])
    np.maximum.at(endpoints[1], lasts // size + 1, totals[lasts])
    return endpoints


def _regularity(matrices: SimilarityMatrices, grid: Grid) -> float:
    """From 0 to 1: how similar bars are to their neighbours, as they are over a steady accompaniment."""
    lags = [lag for lag in (3, 4, 6, 8, 12, 16) if lag < grid.size]
    medians = [max(np.median(each.diagonal(lag)) for lag in lags) for each in (matrices.mel, matrices.onsets)]
    return float(np.clip(np.mean(medians) / _REGULAR, 0, 1))


def beat_level_logits(network: BoundaryLogits, matrices: SimilarityMatrices, grid: Grid) -> BoundaryLogits:
    """Sharpen the network's bar-level logits to the beat, with the endpoints of repeats and with novelty.

    Without a regular accompaniment the timbre varies within sections too, so the repeats alone count.
    """
    starts, ends = np.minimum(repeat_endpoints(matrices.ridge, 4 * grid.bar) / _LONG_REPEAT, 1) ** 2
    regularity = _regularity(matrices, grid)
    start, end, trust = (
        np.interp(regularity, _ACCOMPANIED, each) for each in (_START_OF_REPEAT, _END_OF_REPEAT, (0, 1))
    )
    repeats = start * starts + end * ends - _BOUNDARY_PENALTY
    repeats[grid.edges > grid.edges[-2] - MIN_SECONDS] = _NEAR_THE_END
    novelty = _NOVELTY_WEIGHT * foote_novelty(matrices.mel)
    changes = _NETWORK_WEIGHT * network.section + novelty + _ACCOMPANIED_BIAS
    section = repeats + trust * regularity * changes
    return BoundaryLogits(section, repeats + network.phrase + novelty / 2)
