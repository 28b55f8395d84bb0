"""The evidence that a section begins at each bar line, in standard deviations."""

from collections.abc import Iterable

import numpy as np

from msa_gui.concurrency import checkpoint
from msa_gui.structure.fused.grid import Grid
from msa_gui.structure.fused.repeats import along_diagonals, links, long_repeat_tips, starts_and_ends
from msa_gui.structure.fused.similarity import Views

# Every cue has one vote, and the start of a repeat has two.
WEIGHTS = {"groove change": 1, "sudden change": 1, "starts": 2, "ends": 1, "laplacian": 1}

_PHRASE = 4  # bars
_OUTLIER = 2.5  # standard deviations: a fade or a silent bar must not flatten all other evidence
_FULL_GROOVE = 0.25  # the similarity of one bar to the next in a sparse ballad
_GROOVELESS_TRUST = 0.3  # what the cues still count for without a groove
_REPEAT_SIGN = 2.0  # standard deviations
_LONG_REPEAT = 6  # well-matched bars, which chance does not give


def groove(views: Views, grid: Grid) -> float:
    """From 0 to 1: how far bars resemble their neighbours, as they do over a band's accompaniment."""
    lags = [lag for lag in grid.bar * np.array([1, 2, 4]) if lag < grid.size]
    alike = [max(np.median(np.diagonal(view, lag)) for lag in lags) for view in (views.sound, views.rhythm)]
    return float(np.clip(np.mean(alike) / _FULL_GROOVE, 0, 1))


def _standard(values: np.ndarray) -> np.ndarray:
    """Of one value for each line. The two ends are no candidates, so they do not set the scale."""
    return (values - values[1:-1].mean()) / (values[1:-1].std() + 1e-9)


def _together(curves: Iterable[np.ndarray], grid: Grid) -> np.ndarray:
    """The sum of curves over the edges, each with the same say, at the lines."""
    total = np.zeros(len(grid.lines))
    for curve in curves:
        checkpoint()
        values = _standard(curve[grid.lines])
        for _ in range(3):
            values = _standard(np.clip(values, -_OUTLIER, _OUTLIER))
        total += values
    return _standard(total)


def contrast(similarity: np.ndarray, reach: int, step: int = 1) -> np.ndarray:
    """Checkerboard novelty at each edge. With a bar as `step`, downbeats meet only downbeats, and so on."""
    offsets = np.arange(-reach, reach) + 0.5
    taper = np.sign(offsets) * np.exp(-((offsets / reach) ** 2))
    lags = offsets[:, None] - offsets
    kernel = np.outer(taper, taper) * ((lags % step == 0) & (lags != 0))
    kernel /= np.where(kernel > 0, kernel[kernel > 0].sum(), -kernel[kernel < 0].sum())
    squares = np.lib.stride_tricks.sliding_window_view(np.pad(similarity, reach, "symmetric"), kernel.shape)
    return np.einsum("ttij,ij->t", squares, kernel.astype(np.float32))


def shared_among_repeats(evidence: np.ndarray, views: Views, grid: Grid) -> np.ndarray:
    """Average each line with the lines that have the same music on both sides of them."""
    inner = grid.lines[1:-1]
    same = along_diagonals(links(views.sound + views.melody), -2 * grid.bar, 2 * grid.bar)
    votes = same[np.ix_(inner, inner)] ** 3 * (np.abs(inner[:, None] - inner) >= 2 * _PHRASE * grid.bar)
    shared = evidence.copy()
    shared[1:-1] = (evidence[1:-1] + votes @ evidence[1:-1]) / (1 + votes.sum(axis=1))
    return _standard(shared)


def repeat_signs(views: Views, grid: Grid) -> np.ndarray:
    """At the lines: 1 where a long passage that is played again starts or ends, 2 where both happen."""
    tips = long_repeat_tips(views.ridge, _PHRASE * grid.bar)
    at_lines = np.zeros((2, len(grid.lines)))
    for row, values in zip(at_lines, tips, strict=True):
        np.maximum.at(row, grid.nearest_line(np.arange(len(values))), values)
    return (np.minimum(at_lines / (_LONG_REPEAT * grid.bar), 1) ** 2).sum(axis=0)


def boundary_evidence(views: Views, grid: Grid, groove: float) -> np.ndarray:
    """Without a groove the sound wanders within a section too, and long repeats tell the form instead."""
    bar, phrase = grid.bar, _PHRASE * grid.bar
    linked = [links(view) for view in (views.sound, views.melody, views.ridge)]
    short, long = ([starts_and_ends(each, reach) for each in linked] for reach in (2 * bar, phrase))
    cues = {
        "groove change": [contrast(view, phrase, bar) for view in (views.sound, views.timbre, views.rhythm)],
        "sudden change": [contrast(view, 2 * bar) for view in (views.sound, views.timbre)],
        "starts": [starts for starts, _ in short + long],
        "ends": [ends for _, ends in long],
        "laplacian": [contrast(views.laplacian, phrase, bar)],
    }
    summed = np.sum([WEIGHTS[name] * _together(curves, grid) for name, curves in cues.items()], axis=0)
    evidence = shared_among_repeats(summed, views, grid)
    if groove == 1:
        return evidence
    grooveless = _GROOVELESS_TRUST * evidence + _REPEAT_SIGN * repeat_signs(views, grid)
    return groove * evidence + (1 - groove) * grooveless
