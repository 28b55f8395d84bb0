"""What explains a beat: its column of Z, for ridge, elastic net and l1."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from msa_gui.affinity.exact_column import exact_column
from msa_gui.affinity.pictures import column_at
from msa_gui.document.results import Result, Wanted
from msa_gui.pipeline.methods import AFFINITY_METHODS
from msa_gui.pipeline.piece_plan import PiecePlan
from msa_gui.pipeline.stage import Stage

EXPLAINING_METHODS = ("ridge", "elastic-net", "l1")
_PASSAGE_BEATS = 4


@dataclass(frozen=True, eq=False)
class Explanation:
    """For each method, the (beats,) weights with which the beats add up to one of them."""

    beat: int
    edges: np.ndarray  # (beats + 1,), seconds
    columns: dict[str, np.ndarray]  # of several `features`, the mean
    features: tuple[str, ...]
    is_exact: bool  # solved to the minimum; else as in the Z that the method uses

    def strongest(self, count: int = 3) -> list[int]:
        """The highest peaks over the three methods, each at least a passage from the beat and the others."""
        columns = np.array([*self.columns.values()])
        weights = (columns / np.maximum(np.abs(columns).max(axis=1, keepdims=True), 1e-30)).sum(axis=0)
        windows = np.lib.stride_tricks.sliding_window_view(
            np.pad(weights, _PASSAGE_BEATS), 2 * _PASSAGE_BEATS + 1
        )
        peaks = np.flatnonzero((windows.argmax(axis=1) == _PASSAGE_BEATS) & (weights > 0))
        peaks = peaks[np.abs(peaks - self.beat) >= _PASSAGE_BEATS]
        return peaks[np.argsort(-weights[peaks])][:count].tolist()

    def passage(self, beat: int, before: int = 0) -> tuple[float, float]:
        """In seconds: a few beats from this one, after `before` that lead up to it."""
        first, last = max(beat - before, 0), min(beat + _PASSAGE_BEATS, len(self.edges) - 1)
        return float(self.edges[first]), float(self.edges[last])


EXPLANATION: Result[Explanation] = Result("explanation")


def _beat_at(edges: np.ndarray, time: float | None) -> int:
    if time is None or not edges[0] <= time <= edges[-1]:
        return (len(edges) - 1) // 2
    return column_at(edges, time)


def _column_stage(
    plan: PiecePlan, method: str, feature: str, beat: Stage[int], exact: bool
) -> Stage[np.ndarray]:
    name = f"{method} {feature} column"
    if not exact or method == "ridge":  # which has a closed form
        return Stage(
            name, "", lambda z, at: z[:, at].copy(), plan.comparison(method, feature), beat, stored=False
        )
    value = getattr(plan.parameters, AFFINITY_METHODS[method].parameter.format(feature))
    weights = (1.0, 0.0, value) if method == "l1" else value
    return Stage(name, "Explaining", exact_column, plan.feature(feature), beat, stored=False, weights=weights)


def _gather(
    beat: int, edges: np.ndarray, *columns: np.ndarray, features: tuple[str, ...], exact: bool
) -> Explanation:
    means = np.reshape(columns, (len(EXPLAINING_METHODS), len(features), -1)).mean(axis=1)
    return Explanation(beat, edges, dict(zip(EXPLAINING_METHODS, means, strict=True)), features, exact)


def explanation_stages(plan: PiecePlan, features: tuple[str, ...], time: float | None, exact: bool) -> Wanted:
    """Of the beat at `time`; or if that is not in the plan's piece, of the one in its middle."""
    beat = Stage("explained beat", "", _beat_at, plan.edges, stored=False, time=time)
    columns = (
        _column_stage(plan, method, each, beat, exact) for method in EXPLAINING_METHODS for each in features
    )
    inputs: tuple[Stage[Any], ...] = (beat, plan.edges, *columns)
    return {
        EXPLANATION: Stage("explanation", "", _gather, *inputs, stored=False, features=features, exact=exact)
    }
