"""The table of methods, whose entries build their own stages."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from msa_gui.affinity.distance import self_distance, similarity
from msa_gui.affinity.low_rank import low_rank_representation
from msa_gui.affinity.subspace import (
    absolute_affinity,
    column_space_affinity,
    elastic_net_coefficients,
    l1_coefficients,
    ridge_representation,
    squared_affinity,
)
from msa_gui.annotations.model import Hierarchy
from msa_gui.pipeline.stage import Stage
from msa_gui.structure.spectral import laplacian_hierarchy

if TYPE_CHECKING:
    from msa_gui.pipeline.piece_plan import PiecePlan

FEATURES = {"mfcc": "MFCC", "chroma": "Chroma", "atm": "ATM"}


@dataclass(frozen=True)
class Method:
    """A way to find sections. `build` gives the stage of one piece's hierarchy."""

    name: str  # as given to --method
    title: str
    help: str
    build: Callable[[PiecePlan], Stage[Hierarchy]]


@dataclass(frozen=True)
class AffinityMethod:
    """An affinity between beats, followed by normalised cuts."""

    name: str
    title: str
    help: str
    compare: Callable[..., np.ndarray]  # (beats, beats) from (beats, dimensions) and any parameter's value
    parameter: str = ""  # its name, in which {} stands for the feature
    to_affinity: Callable[[np.ndarray], np.ndarray] = np.asarray  # where `compare` gives Z or distances
    features: tuple[str, ...] = ("atm",)  # the paper's best
    solver_parameters: tuple[str, ...] = ()  # whose values `compare` takes after that of `parameter`
    tau_factor: float = 1.0  # for `automatic_tau`: what finds about five types in a pop song

    def parameters_for(self, feature: str) -> tuple[str, ...]:
        return tuple(filter(None, (self.parameter.format(feature), *self.solver_parameters)))

    def build(self, plan: PiecePlan) -> Stage[Hierarchy]:
        return plan.cuts(self.name, plan.parameters.features or self.features)


def _laplacian(plan: PiecePlan) -> Stage[Hierarchy]:
    smoothing = plan.parameters.eigenvector_smoothing
    return plan.sections("laplacian", laplacian_hierarchy, plan.spectrum, smoothing=smoothing)


_TABLE: tuple[Method | AffinityMethod, ...] = (
    Method(
        "fused",
        "Fused (best)",
        "Sections on bar lines, with repeats matched and named",
        lambda plan: plan.fused,
    ),
    Method(
        "laplacian",
        "Laplacian",
        "Repeats of harmony joined by continuity of sound (McFee and Ellis)",
        _laplacian,
    ),
    AffinityMethod(
        "ridge",
        "Ridge",
        "Each beat as a blend of all the beats that sound like it",
        ridge_representation,
        "ridge_{}",
        squared_affinity,
        features=("mfcc", "atm"),
    ),
    AffinityMethod(
        "elastic-net",
        "Elastic net",
        "Each beat as a blend of a few groups of beats",
        elastic_net_coefficients,
        "elastic_net_{}",
        column_space_affinity,
        solver_parameters=("solver_growth",),
        tau_factor=0.9,
    ),
    AffinityMethod(
        "l1",
        "l1 graph",
        "Each beat as a blend of as few other beats as possible",
        l1_coefficients,
        "l1_{}",
        absolute_affinity,
        solver_parameters=("solver_growth",),
        tau_factor=1.05,
    ),
    AffinityMethod(
        "low-rank",
        "Low rank",
        "All beats as blends of a few shared patterns",
        low_rank_representation,
        "low_rank_{}",
        column_space_affinity,
        tau_factor=0.9,
    ),
    AffinityMethod(
        "sdm",
        "Self-distance",
        "Each beat compared directly with every other",
        self_distance,
        "distance",
        similarity,
        tau_factor=1.08,
    ),
)
METHODS = {each.name: each for each in _TABLE}
AFFINITY_METHODS = {each.name: each for each in _TABLE if isinstance(each, AffinityMethod)}
