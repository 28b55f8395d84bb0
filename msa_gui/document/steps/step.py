"""A step of a method, and the kinds of thing that one can show."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from msa_gui.affinity.pictures import Picture
from msa_gui.annotations.model import Hierarchy
from msa_gui.document.matrices import matrix_of, matrix_stage
from msa_gui.document.results import Result, Wanted
from msa_gui.pipeline.piece_plan import PiecePlan
from msa_gui.pipeline.stage import Stage

NOTES = ("C", "C♯", "D", "D♯", "E", "F", "F♯", "G", "G♯", "A", "A♯", "B")
TAU: Result[float] = Result("tau")  # of the step that is shown

Features = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Panel:
    """One picture of a step."""

    title: str
    picture: Picture
    quantity: str  # what its values are
    signed: bool = False  # drawn with zero in the middle of the colour map


@dataclass(frozen=True, eq=False)
class Eigenvalues:
    """Of a normalised Laplacian. With `tau`, they decide the number of types."""

    values: np.ndarray  # (beats,), rising
    tau: float | None = None


@dataclass(frozen=True, eq=False)
class Eigenvectors:
    """As they are clustered."""

    vectors: np.ndarray  # (beats, eigenvectors)
    edges: np.ndarray  # (beats + 1,), seconds


@dataclass(frozen=True, eq=False)
class Embeddings:
    """What Y Yᵀ is drawn from for each m, and the levels that came of them."""

    eigenvectors: Eigenvectors
    hierarchy: Hierarchy


@dataclass(frozen=True, eq=False)
class BoundaryOdds:
    """The default method's probabilities that a section and a phrase begin at each candidate."""

    times: np.ndarray  # (candidates,), seconds
    probabilities: np.ndarray  # (candidates, 2)


Shown = tuple[Panel, ...] | Eigenvalues | Eigenvectors | Embeddings | BoundaryOdds | Hierarchy


@dataclass(frozen=True)
class Step:
    """`show` is given the values of the stages that `inputs` chooses."""

    name: str  # short, for the chain
    title: str
    sentence: str  # in a musician's words
    equation: str  # rich text
    source: str  # the paper, and where in it
    inputs: Callable[[PiecePlan, Features], tuple[Stage[Any], ...]]
    show: Callable[..., Shown]
    parameters: tuple[str, ...] = ()  # in which {} stands for each feature

    def result(self, method: str) -> Result[Shown]:
        return Result(f"{method} step {self.name}")

    def stages(self, plan: PiecePlan, method: str, features: Features) -> Wanted:
        """With the method's sections, which are drawn beneath."""
        result = self.result(method)
        stage = Stage(result.name, self.title, self.show, *self.inputs(plan, features), stored=False)
        wanted: Wanted = {result: stage, matrix_of(method): matrix_stage(plan, method, features)}
        return wanted | {TAU: plan.tau(method, features)} if "tau" in self.parameters else wanted


def constant(value: object) -> Stage[Any]:
    """An input that needs no computing."""
    return Stage(f"constant {type(value).__name__}", "", lambda: value, stored=False, identity=repr(value))


def sections_step(method: str, sentence: str, equation: str = "", source: str = "", *parameters: str) -> Step:
    def inputs(plan: PiecePlan, features: Features) -> tuple[Stage[Any], ...]:
        return (matrix_stage(plan, method, features).part("hierarchy"),)

    return Step(
        "Sections",
        "Sections at every level",
        sentence,
        equation,
        source,
        inputs,
        lambda found: found,
        parameters,
    )
