"""The table of methods and features."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from msa_gui.affinity.distance import self_distance, similarity
from msa_gui.affinity.low_rank import low_rank_affinity
from msa_gui.affinity.subspace import elastic_net_affinity, l1_affinity, ridge_affinity

FEATURES = {"mfcc": "MFCC", "chroma": "Chroma", "atm": "ATM"}


@dataclass(frozen=True)
class Method:
    """A method with an `affinity` is followed by normalised cuts; the others have stages of their own."""

    title: str
    help: str
    affinity: Callable[[np.ndarray, Any], np.ndarray] | None = None  # of a feature and a setting
    setting: str = ""  # the parameter that holds that setting; {} stands for the feature
    to_similarity: Callable[[np.ndarray], np.ndarray] | None = None  # where `affinity` gives distances
    features: tuple[str, ...] = ("atm",)  # the paper's best
    usual_tau: float = 0.5  # where the paper gives none: what finds about five types in a pop song
    published_taus: Mapping[tuple[str, ...], float] = field(default_factory=dict)

    def tau(self, features: tuple[str, ...]) -> float:
        return self.published_taus.get(features, self.usual_tau)


METHODS = {
    "fused": Method("Fused (best)", "Sections on bar lines, with repeats matched and named"),
    "laplacian": Method("Laplacian", "Repeats of harmony joined by continuity of sound (McFee and Ellis)"),
    "ridge": Method(
        "Ridge",
        "Each beat as a blend of all the beats that sound like it",
        ridge_affinity,
        "ridge_{}",
        features=("mfcc", "atm"),
        published_taus={
            ("mfcc",): 0.7,
            ("chroma",): 0.64,
            ("atm",): 0.64,
            ("mfcc", "chroma"): 0.7,
            ("mfcc", "atm"): 0.23,
            ("chroma", "atm"): 0.27,
            ("mfcc", "chroma", "atm"): 0.33,
        },
    ),
    "elastic-net": Method(
        "Elastic net", "Each beat as a blend of a few groups of beats", elastic_net_affinity, "elastic_net_{}"
    ),
    "l1": Method(
        "l1 graph",
        "Each beat as a blend of as few other beats as possible",
        l1_affinity,
        "l1_{}",
        usual_tau=0.8,
    ),
    "low-rank": Method(
        "Low rank",
        "All beats as blends of a few shared patterns",
        low_rank_affinity,
        "low_rank_{}",
        usual_tau=0.15,
    ),
    "sdm": Method(
        "Self-distance",
        "Each beat compared directly with every other",
        self_distance,
        "distance",
        similarity,
        usual_tau=0.95,
    ),
}
