"""The matrices that the window shows, each as a stage on top of the pipeline's."""

from collections.abc import Set
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from msa_gui.affinity.pictures import Picture, affinity_picture, distance_picture, shades_between
from msa_gui.affinity.recurrence import RecurrenceGraph
from msa_gui.annotations.model import Hierarchy
from msa_gui.document.results import Result, Wanted
from msa_gui.pipeline.methods import AFFINITY_METHODS
from msa_gui.pipeline.piece_plan import PiecePlan
from msa_gui.pipeline.stage import Stage
from msa_gui.structure.spectral import LaplacianSpectrum, median_filter

MATRIX_METHODS = ("sdm", "ridge", "elastic-net", "l1")
EXTRA_MATRICES = ("fused", "low-rank")  # shown, and computed, only when asked for


@dataclass(frozen=True, eq=False)
class MatrixResult:
    """A method's matrix, and the sections that it leads to."""

    picture: Picture
    hierarchy: Hierarchy


@dataclass(frozen=True, eq=False)
class LaplacianResult:
    """The steps of McFee and Ellis (2014)."""

    recurrence: Picture
    filtered: Picture
    affinity: Picture
    balance: float
    eigenvalues: np.ndarray
    vectors: np.ndarray  # (beats, eigenvectors), as clustered: after the median filter
    edges: np.ndarray  # (beats + 1,), seconds


LAPLACIAN: Result[LaplacianResult] = Result("laplacian")
HARMONY: Result[tuple[np.ndarray, np.ndarray]] = Result("harmony")  # beat-synchronous CQT, and its edges


def matrix_of(method: str) -> Result[MatrixResult]:
    return Result(f"{method} matrix")


PIECE_MATRICES: list[Result[Any]] = [HARMONY, LAPLACIAN, *map(matrix_of, MATRIX_METHODS + EXTRA_MATRICES)]


def _distances(hierarchy: Hierarchy, edges: np.ndarray, *distances: np.ndarray) -> MatrixResult:
    return MatrixResult(distance_picture(np.mean(distances, axis=0), edges), hierarchy)


def _affinity(hierarchy: Hierarchy, edges: np.ndarray, affinity: np.ndarray) -> MatrixResult:
    return MatrixResult(affinity_picture(affinity, edges), hierarchy)


def _fused(hierarchy: Hierarchy, affinity: tuple[np.ndarray, np.ndarray]) -> MatrixResult:
    values, edges = affinity
    return MatrixResult(Picture(values, edges, shades_between(values, 0, 0.85)), hierarchy)


def _laplacian(
    graph: RecurrenceGraph, spectrum: LaplacianSpectrum, edges: np.ndarray, *, smoothing: int
) -> LaplacianResult:
    recurrence, filtered = (
        Picture(links, edges, links * np.uint8(255)) for links in (graph.recurrence, graph.filtered)
    )
    affinity, vectors = affinity_picture(graph.affinity, edges), median_filter(spectrum.vectors, smoothing)
    return LaplacianResult(recurrence, filtered, affinity, graph.balance, spectrum.values, vectors, edges)


def matrix_stages(plan: PiecePlan, features: tuple[str, ...], extras: Set[str]) -> Wanted:
    """In the order in which they are begun."""
    stage = partial(Stage, stored=False)
    wanted: Wanted = {}
    if "fused" in extras:
        wanted[matrix_of("fused")] = stage(
            "fused picture", "Fused affinity", _fused, plan.hierarchy_by("fused"), plan.fused_affinity
        )
    wanted[HARMONY] = stage("harmony", "", lambda *both: both, plan.beat_cqt, plan.edges)  # to find repeats
    if "laplacian" in extras:
        parts, smoothing = (plan.graph, plan.spectrum, plan.edges), plan.parameters.eigenvector_smoothing
        wanted[LAPLACIAN] = stage("laplacian pictures", "Laplacian", _laplacian, *parts, smoothing=smoothing)
    # Staggered, so that one's solver runs beside another's clustering, which needs the interpreter.
    for method in (*sorted(MATRIX_METHODS, key=lambda name: name == "ridge"), *(extras & {"low-rank"})):
        shown = partial(stage, f"{method} picture", AFFINITY_METHODS[method].title)
        common = (plan.cuts(method, features), plan.edges)
        if AFFINITY_METHODS[method].to_similarity:
            wanted[matrix_of(method)] = shown(
                _distances, *common, *(plan.matrix(method, each) for each in features)
            )
        else:
            wanted[matrix_of(method)] = shown(_affinity, *common, plan.cut_affinity(method, features))
    return wanted
