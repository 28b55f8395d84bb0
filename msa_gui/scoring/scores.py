"""How well an estimate agrees with a reference, by mir_eval's definitions."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from msa_gui.annotations.model import Annotation, Hierarchy, Segments
from msa_gui.errors import AnnotationError
from msa_gui.scoring.frame_metrics import LabelledIntervals, f_measure, l_measure, pairwise

_WINDOWS_SECONDS = (0.5, 3.0)
_PRECISION_RECALL_F = ("Precision", "Recall", "F-measure")
_FRAME_SECONDS = 0.1
_BENCHMARK_FRAME_SECONDS = 0.5
_WRITTEN_DECIMALS = 6  # of the times in an export


class HeadlineScores(NamedTuple):
    """F-measures. The two for boundaries leave out the song's start and end."""

    boundary_half_second: float
    boundary_three_seconds: float
    pairwise: float


# Their keys in the result of `score`.
HEADLINE_NAMES = ("F-measure@0.5 (trimmed)", "F-measure@3.0 (trimmed)", "Pairwise F-measure")


def headline_scores(
    reference: Segments, estimate: Segments, frame_seconds: float = _BENCHMARK_FRAME_SECONDS
) -> HeadlineScores:
    """Quick enough for the GUI thread, as it avoids mir_eval, which takes seconds to import."""
    if not reference or reference[-1].end <= 0:
        return HeadlineScores(0.0, 0.0, 0.0)
    ref, est = (_intervals(segments, reference[-1].end) for segments in (reference, estimate))
    inner_ref, inner_est = (np.unique(each.intervals.round(5))[1:-1].tolist() for each in (ref, est))
    half, three = (_boundary_f(inner_ref, inner_est, window) for window in _WINDOWS_SECONDS)
    return HeadlineScores(half, three, pairwise(ref, est, frame_seconds)[2])


def export_scores(reference: Segments, estimate: Segments) -> HeadlineScores:
    """Exactly the scores that `msa evaluate` gives for an export of `estimate`."""
    written = tuple(
        replace(each, start=round(each.start, _WRITTEN_DECIMALS), end=round(each.end, _WRITTEN_DECIMALS))
        for each in estimate
    )
    return headline_scores(reference, written, _FRAME_SECONDS)


def level_scores(reference: Segments, hierarchy: Hierarchy) -> dict[int, HeadlineScores]:
    return {m: export_scores(reference, level) for m, level in hierarchy.levels.items()}


def best_level(scores: Mapping[int, HeadlineScores], suggested: int) -> int:
    """The level with the highest mean of the three scores; on a tie, the nearest to `suggested`."""
    return max(scores, key=lambda m: (sum(scores[m]), -abs(m - suggested)))


def score(reference: Annotation, estimate: Annotation) -> dict[str, float]:
    """Every measure, under mir_eval's names. The estimate is cut or padded to the reference's length."""
    from mir_eval import segment

    end = reference.segments[-1].end if reference.segments else 0.0
    if end < 2 * _FRAME_SECONDS:
        raise AnnotationError("The reference is too short to score against.")
    ref, est = _intervals(reference.segments, end), _intervals(estimate.segments, end)
    measures = {}  # from names to values
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* intervals are empty")  # one section has no inner boundary
        for trim, window in product((False, True), _WINDOWS_SECONDS):
            names = tuple(f"{name}@{window}{' (trimmed)' * trim}" for name in _PRECISION_RECALL_F)
            measures[names] = segment.detection(ref.intervals, est.intervals, window=window, trim=trim)
    deviations = segment.deviation(ref.intervals, est.intervals)
    measures["Ref-to-est deviation", "Est-to-ref deviation"] = deviations
    names = tuple(f"Pairwise {name}" for name in _PRECISION_RECALL_F)
    measures[names] = pairwise(ref, est, _FRAME_SECONDS)
    labelled = (ref.intervals, ref.types.tolist(), est.intervals, est.types.tolist())
    measures["NCE Over", "NCE Under", "NCE F-measure"] = segment.nce(*labelled, _FRAME_SECONDS)
    if reference.hierarchy or estimate.hierarchy:
        levels = _levels(reference, end), _levels(estimate, end)
        measures["L-Precision", "L-Recall", "L-Measure"] = l_measure(*levels, _FRAME_SECONDS)
    measures["Reference segments", "Estimated segments"] = len(reference.segments), len(estimate.segments)
    return {key: float(x) for keys, values in measures.items() for key, x in zip(keys, values, strict=True)}


def _intervals(segments: Segments, end: float) -> LabelledIntervals:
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
    intervals = np.array([row[:2] for row in rows], dtype=float)
    return LabelledIntervals(intervals, np.array([types[row[2]] for row in rows]))


def _levels(annotation: Annotation, end: float) -> list[LabelledIntervals]:
    levels = annotation.hierarchy.levels if annotation.hierarchy else {0: annotation.segments}
    return [_intervals(levels[m], end) for m in sorted(levels)]


def _boundary_f(ref: list[float], est: list[float], window: float) -> float:
    """Boundary F-measure within `window` seconds. In one dimension, greedy matching is optimal."""
    hits = index = 0
    for time in est:
        while index < len(ref) and ref[index] < time - window:
            index += 1
        if index < len(ref) and ref[index] <= time + window:
            hits += 1
            index += 1
    return f_measure(hits / len(est), hits / len(ref)) if hits else 0.0
