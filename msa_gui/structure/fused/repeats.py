"""Evidence for music without firm bars, such as a solo dance movement, whose long repeats tell its form."""

import numpy as np

from msa_gui.concurrency import checkpoint
from msa_gui.structure.fused.grid import SHORTEST, Grid
from msa_gui.structure.fused.predictions import Evidence
from msa_gui.structure.fused.similarity import Views, contrast

_SLIP = 2  # what a beat gained or lost between two playings costs, in well-matched beats
_LONG_REPEAT = 16  # well-matched beats, which chance does not give

_START_OF_REPEAT, _END_OF_REPEAT, _NEW_SOUND = 7.0, 4.0, 2.5  # log odds
_IN_THE_LAST_CHORD = -20.0
_FULL_GROOVE = 0.25  # the similarity of one bar to the next in a sparse ballad
_RELUCTANCE = 2.7  # log odds against any one beat, as there are more of them than of bars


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


def _groove(views: Views, grid: Grid) -> float:
    """From 0 to 1: how far bars resemble their neighbours, as they do over an accompaniment."""
    lags = [lag for lag in (3, 4, 6, 8, 12, 16) if lag < grid.size]
    alike = [max(np.median(np.diagonal(view, lag)) for lag in lags) for view in (views.sound, views.rhythm)]
    return float(np.clip(np.mean(alike) / _FULL_GROOVE, 0, 1))


def evidence_on_any_beat(heard: Evidence, views: Views, grid: Grid) -> Evidence:
    """The network knows roughly where, since it works in bars. Repeats and changes of sound say exactly.

    Without a groove the sound wanders within a section too, and little but the repeats can be trusted.
    """
    starts, ends = np.minimum(long_repeat_tips(views.ridge, 4 * grid.bar) / _LONG_REPEAT, 1) ** 2
    signs = _START_OF_REPEAT * starts + _END_OF_REPEAT * ends - _RELUCTANCE
    signs[grid.edges > grid.edges[-2] - SHORTEST] = _IN_THE_LAST_CHORD
    groove, change = _groove(views, grid), _NEW_SOUND * contrast(views.sound)
    return Evidence(signs + groove * (heard.section + change), signs + heard.phrase + change)
