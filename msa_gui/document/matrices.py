"""The matrices that the window shows, each as a stage on top of the pipeline's."""

from collections.abc import Set
from dataclasses import dataclass
from functools import partial

import numpy as np

from msa_gui.affinity.pictures import Picture, affinity_picture, distance_picture, shades_between
from msa_gui.annotations.model import Hierarchy
from msa_gui.document.results import Result, Wanted
from msa_gui.pipeline.methods import AFFINITY_METHODS, METHODS
from msa_gui.pipeline.piece_plan import PiecePlan
from msa_gui.pipeline.stage import Stage

MATRIX_METHODS = ("sdm", "ridge", "elastic-net", "l1")
EXTRA_MATRICES = ("fused", "low-rank")  # shown, and computed, only when asked for


@dataclass(frozen=True, eq=False)
class MatrixResult:
    """A method's matrix, and the sections that it leads to."""

    picture: Picture
    hierarchy: Hierarchy


HARMONY: Result[tuple[np.ndarray, np.ndarray]] = Result("harmony")  # beat-synchronous CQT, and its edges


def matrix_of(method: str) -> Result[MatrixResult]:
    return Result(f"{method} matrix")


def _distances(hierarchy: Hierarchy, edges: np.ndarray, *distances: np.ndarray) -> MatrixResult:
    return MatrixResult(distance_picture(np.mean(distances, axis=0), edges), hierarchy)


def _affinity(hierarchy: Hierarchy, edges: np.ndarray, affinity: np.ndarray) -> MatrixResult:
    return MatrixResult(affinity_picture(affinity, edges), hierarchy)


def _fused(hierarchy: Hierarchy, affinity: tuple[np.ndarray, np.ndarray]) -> MatrixResult:
    values, edges = affinity
    return MatrixResult(Picture(values, edges, shades_between(values, 0, 0.85)), hierarchy)


def matrix_stage(plan: PiecePlan, method: str, features: tuple[str, ...]) -> Stage[MatrixResult]:
    shown = partial(Stage, f"{method} picture", METHODS[method].title, stored=False)
    if method == "fused":
        return shown(_fused, plan.hierarchy_by(method), plan.fused_affinity)
    if method not in AFFINITY_METHODS:  # the Laplacian's affinity is the nearest thing for any other
        return shown(_affinity, plan.hierarchy_by(method), plan.edges, plan.graph.part("affinity"))
    common = (plan.cuts(method, features), plan.edges)
    if method == "sdm":
        return shown(_distances, *common, *(plan.comparison(method, each) for each in features))
    return shown(_affinity, *common, plan.cut_affinity(method, features))


def matrix_stages(plan: PiecePlan, features: tuple[str, ...], extras: Set[str]) -> Wanted:
    """In an order that runs one's solver beside another's clustering, which holds the GIL."""
    methods = (*sorted(extras), "sdm", "elastic-net", "l1", "laplacian", "ridge")
    harmony = Stage(
        "harmony", "", lambda *both: both, plan.beat_cqt, plan.edges, stored=False
    )  # to find repeats
    return {HARMONY: harmony, **{matrix_of(each): matrix_stage(plan, each, features) for each in methods}}
