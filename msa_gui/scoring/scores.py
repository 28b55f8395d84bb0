"""How well an estimate agrees with a reference, by mir_eval's definitions."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from msa_gui.annotations.model import Annotation, Hierarchy, Segments
from msa_gui.errors import AnnotationError
from msa_gui.scoring.frame_metrics import Level, f_measure, l_measure, pairwise

_WINDOWS_SECONDS = (0.5, 3.0)
_PRECISION_RECALL_F = ("Precision", "Recall", "F-measure")
_FRAME_SECONDS = 0.1
_BENCHMARK_FRAME_SECONDS = 0.5
_WRITTEN_DECIMALS = 6  # of the times in an export


class Headline(NamedTuple):
    """F-measures. The two for boundaries leave out the song's start and end."""

    boundary_half_second: float
    boundary_three_seconds: float
    pairwise: float


# What `score` calls them.
HEADLINE_NAMES = ("F-measure@0.5 (trimmed)", "F-measure@3.0 (trimmed)", "Pairwise F-measure")


def headline_scores(
    reference: Segments, estimate: Segments, frame_seconds: float = _BENCHMARK_FRAME_SECONDS
) -> Headline:
    """Quick enough for the window's thread, as it does without mir_eval, which takes seconds to load."""
    if not reference or reference[-1].end <= 0:
        return Headline(0.0, 0.0, 0.0)
    true, found = (_level(segments, reference[-1].end) for segments in (reference, estimate))
    boundaries = _inner_boundaries(true), _inner_boundaries(found)
    half, three = (_boundary_f(*boundaries, window) for window in _WINDOWS_SECONDS)
    return Headline(half, three, pairwise(true, found, frame_seconds)[2])


def evaluated(reference: Segments, estimate: Segments) -> Headline:
    """The very figures that `msa evaluate` gives for an export of `estimate`."""
    written = tuple(
        replace(each, start=round(each.start, _WRITTEN_DECIMALS), end=round(each.end, _WRITTEN_DECIMALS))
        for each in estimate
    )
    return headline_scores(reference, written, _FRAME_SECONDS)


def level_scores(reference: Segments, hierarchy: Hierarchy) -> dict[int, Headline]:
    return {m: evaluated(reference, level) for m, level in hierarchy.levels.items()}


def best_level(scores: Mapping[int, Headline], suggested: int) -> int:
    """The one with the highest mean of the three scores; of equals, the nearest to `suggested`."""
    return max(scores, key=lambda m: (sum(scores[m]), -abs(m - suggested)))


def score(reference: Annotation, estimate: Annotation) -> dict[str, float]:
    """Every measure, under mir_eval's names. The estimate is cut or padded to the reference's length."""
    from mir_eval import segment

    end = reference.segments[-1].end if reference.segments else 0.0
    if end < 2 * _FRAME_SECONDS:
        raise AnnotationError("The reference is too short to score against.")
    true, found = _level(reference.segments, end), _level(estimate.segments, end)
    measures = {}  # from names to values
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* intervals are empty")  # one section has no inner boundary
        for trim, window in product((False, True), _WINDOWS_SECONDS):
            names = tuple(f"{name}@{window}{' (trimmed)' * trim}" for name in _PRECISION_RECALL_F)
            measures[names] = segment.detection(true.intervals, found.intervals, window=window, trim=trim)
    deviations = segment.deviation(true.intervals, found.intervals)
    measures["Ref-to-est deviation", "Est-to-ref deviation"] = deviations
    names = tuple(f"Pairwise {name}" for name in _PRECISION_RECALL_F)
    measures[names] = pairwise(true, found, _FRAME_SECONDS)
    labelled = (true.intervals, true.types.tolist(), found.intervals, found.types.tolist())
    measures["NCE Over", "NCE Under", "NCE F-measure"] = segment.nce(*labelled, _FRAME_SECONDS)
    if reference.hierarchy or estimate.hierarchy:
        levels = _levels(reference, end), _levels(estimate, end)
        measures["L-Precision", "L-Recall", "L-Measure"] = l_measure(*levels, _FRAME_SECONDS)
    measures["Reference segments", "Estimated segments"] = len(reference.segments), len(estimate.segments)
    return {key: float(x) for keys, values in measures.items() for key, x in zip(keys, values, strict=True)}


def _level(segments: Segments, end: float) -> Level:
    """From 0 to `end`. As in mir_eval, letter case is ignored and each padding is a type of its own."""
    rows: list[tuple[float, float, object]] = [
        (max(each.start, 0.0), min(each.end, end), each.label.lower())
        for each in segments
        if max(each.start, 0.0) < min(each.end, end)
    ]
    first = rows[0][0] if rows else end
    if first > 0:
        rows.insert(0, (0.0, first, ("before",)))
    if rows[-1][1] < end:
        rows.append((rows[-1][1], end, ("after",)))
    types = {label: number for number, label in enumerate(dict.fromkeys(row[2] for row in rows))}
    return Level(np.array([row[:2] for row in rows], dtype=float), np.array([types[row[2]] for row in rows]))


def _levels(annotation: Annotation, end: float) -> list[Level]:
    levels = annotation.hierarchy.levels if annotation.hierarchy else {0: annotation.segments}
    return [_level(levels[m], end) for m in sorted(levels)]


def _inner_boundaries(level: Level) -> list[float]:
    return np.unique(level.intervals.round(5))[1:-1].tolist()


def _boundary_f(true: list[float], found: list[float], window: float) -> float:
    """On a line, giving each boundary the earliest free partner finds the largest matching."""
    hits = index = 0
    for time in found:
        while index < len(true) and true[index] < time - window:
            index += 1
        if index < len(true) and true[index] <= time + window:
            hits += 1
            index += 1
    return f_measure(hits / len(found), hits / len(true)) if hits else 0.0
