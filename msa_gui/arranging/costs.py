"""What a jump from each bar line of a piece to each other one costs. See jumps.py for the measure."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from msa_gui.annotations.arrangement import Jump

Quality = Literal["good", "fair", "poor"]

_GOOD, _FAIR = 0.5, 0.8  # the highest cost of each
_INSIDE_SECTION = 0.02  # for each end of a jump that is not at the start of a section or phrase
_AT_BOUNDARY = 0.15  # seconds


@dataclass(frozen=True, eq=False)
class JumpCosts:
    """Times are in seconds. A cost is 0 between two bar lines with the same sound on both sides."""

    times: np.ndarray  # (points,) where a passage can begin or end: the piece's ends, and its bar lines
    costs: np.ndarray  # (points, points) from a row's to a column's; infinite where there can be no jump
    music: tuple[float, float]  # the first and last sound

    def nearest(self, time: float) -> int:
        return int(np.abs(self.times - time).argmin())

    def cost(self, jump: Jump) -> float:
        """Infinite unless both ends are at cut points."""
        cell = source, target = self.nearest(jump[0]), self.nearest(jump[1])
        is_on_points = np.abs(self.times[[source, target]] - jump).max() <= _AT_BOUNDARY
        return float(self.costs[cell]) if is_on_points else np.inf

    def quality(self, jump: Jump) -> Quality:
        cost = self.cost(jump)
        return "good" if cost <= _GOOD else "fair" if cost <= _FAIR else "poor"

    def shifted(self, seconds: float) -> "JumpCosts":
        return JumpCosts(self.times + seconds, self.costs, (self.music[0] + seconds, self.music[1] + seconds))

    def preferring(self, boundaries: Iterable[float]) -> "JumpCosts":
        """With a jump costing a little more for each end that is not at one of the `boundaries`."""
        distances = np.abs(self.times[:, None] - np.array([*boundaries, np.inf])).min(axis=1)
        extra = np.float32(_INSIDE_SECTION) * (distances > _AT_BOUNDARY)
        return replace(self, costs=self.costs + extra[:, None] + extra)
