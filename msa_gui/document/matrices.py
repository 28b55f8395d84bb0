"""The results that the window shows, each as a stage on top of the pipeline's."""

from collections.abc import Set
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from msa_gui.affinity.pictures import Picture, affinity_picture, distance_picture, shades_between
from msa_gui.affinity.recurrence import RecurrenceGraph
from msa_gui.annotations.model import Beats, Hierarchy
from msa_gui.pipeline.analysis import Analysis
from msa_gui.pipeline.methods import AFFINITY_METHODS
from msa_gui.pipeline.piece_plan import PiecePlan
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Stage
from msa_gui.structure.spectral import Spectrum, median_filter

MATRIX_METHODS = ("sdm", "ridge", "elastic-net", "l1")
EXTRA_MATRICES = ("fused", "low-rank")  # shown, and computed, only when asked for
PICTURES = ("harmony", "laplacian", *MATRIX_METHODS, *EXTRA_MATRICES)


@dataclass(frozen=True, eq=False)
class MatrixResult:
    picture: Picture
    hierarchy: Hierarchy


@dataclass(frozen=True, eq=False)
class LaplacianResult:
    recurrence: Picture
    filtered: Picture
    affinity: Picture
    balance: float
    eigenvalues: np.ndarray
    vectors: np.ndarray  # as clustered: after the median filter
    edges: np.ndarray


def _analysis(
    path: Path, hierarchy: Hierarchy, duration: float, beats: Beats, notes: tuple[str, ...], **used: Any
) -> Analysis:
    return Analysis(path, duration, hierarchy, beats, used, notes)


def _distances(hierarchy: Hierarchy, edges: np.ndarray, *distances: np.ndarray) -> MatrixResult:
    return MatrixResult(distance_picture(np.mean(distances, axis=0), edges), hierarchy)


def _affinity(hierarchy: Hierarchy, edges: np.ndarray, affinity: np.ndarray) -> MatrixResult:
    return MatrixResult(affinity_picture(affinity, edges), hierarchy)


def _fused(hierarchy: Hierarchy, affinity: tuple[np.ndarray, np.ndarray]) -> MatrixResult:
    values, edges = affinity
    return MatrixResult(Picture(values, edges, shades_between(values, 0, 0.85)), hierarchy)


def _laplacian(
    graph: RecurrenceGraph, spectrum: Spectrum, edges: np.ndarray, *, smoothing: int
) -> LaplacianResult:
    recurrence, filtered = (
        Picture(links, edges, links * np.uint8(255)) for links in (graph.recurrence, graph.filtered)
    )
    affinity, vectors = affinity_picture(graph.affinity, edges), median_filter(spectrum.vectors, smoothing)
    return LaplacianResult(recurrence, filtered, affinity, graph.balance, spectrum.values, vectors, edges)


def section_results(plan: Plan, hierarchy: Stage[Hierarchy], path: Path) -> dict[str, Stage[Any]]:
    parts, used = (hierarchy, plan.duration, plan.beats, plan.notes), plan.parameters.as_used()
    sections = Stage("analysis", "Sections", partial(_analysis, path), *parts, stored=False, **used)
    return {"beats": plan.beats, "sections": sections}


def matrix_results(plan: PiecePlan, features: tuple[str, ...], extras: Set[str]) -> dict[str, Stage[Any]]:
    """By name, in the order in which they are begun."""
    stage = partial(Stage, stored=False)
    wanted: dict[str, Stage[Any]] = {}
    if "fused" in extras:
        wanted["fused"] = stage(
            "fused picture", "Fused affinity", _fused, plan.hierarchy_by("fused"), plan.fused_affinity
        )
    wanted["harmony"] = stage("harmony", "", lambda *both: both, plan.beat_cqt, plan.edges)  # to find repeats
    if "laplacian" in extras:
        parts, smoothing = (plan.graph, plan.spectrum, plan.edges), plan.parameters.eigenvector_smoothing
        wanted["laplacian"] = stage(
            "laplacian pictures", "Laplacian", _laplacian, *parts, smoothing=smoothing
        )
    # Staggered, so that one's solver runs beside another's clustering, which needs the interpreter.
    for method in (*sorted(MATRIX_METHODS, key=lambda name: name == "ridge"), *(extras & {"low-rank"})):
        shown = partial(stage, f"{method} picture", AFFINITY_METHODS[method].title)
        common = (plan.cuts(method, features), plan.edges)
        if AFFINITY_METHODS[method].to_similarity:
            wanted[method] = shown(_distances, *common, *(plan.matrix(method, each) for each in features))
        else:
            wanted[method] = shown(_affinity, *common, plan.cut_affinity(method, features))
    return wanted
