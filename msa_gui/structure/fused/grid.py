"""The columns that the method compares, and the edges between them at which a section may begin."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.features.beat_sync import MAX_COLUMNS

SHORTEST = 3.0  # seconds: anything briefer is a fill or a breath, not a section

_MOST_BEATS = 2600  # that the network can compare at once
_NEAR = 0.2  # seconds: a beat this near an end of the music makes no column of its own


@dataclass(frozen=True, eq=False)
class Grid:
    """Covers the music, without the silence before and after it. Places are indices into `edges`."""

    edges: np.ndarray  # seconds
    lines: np.ndarray  # the places of the bar lines and of both ends; every place without firm bars
    bar: int  # columns in a bar
    firm: bool  # whether there are bar lines that can be trusted
    is_long: bool = False  # then a column is a bar or several, and not a beat

    @property
    def size(self) -> int:
        return len(self.edges) - 1

    @property
    def times(self) -> np.ndarray:
        return self.edges[self.lines]

    def bar_lines(self, cuts: np.ndarray | None = None) -> np.ndarray:
        """The bar lines where they are firm. Elsewhere, any will do that keep to the `cuts`."""
        if self.firm:
            return self.lines
        spans = pairwise((0, self.size) if cuts is None else cuts)
        return np.concatenate([*(np.arange(first, stop, self.bar) for first, stop in spans), [self.size]])

    def nearest_line(self, places: np.ndarray) -> np.ndarray:
        """Indices into `lines`."""
        return np.searchsorted((self.lines[1:] + self.lines[:-1]) / 2, places)


def make_grid(beats: Beats, start: float, end: float, joins: Iterable[float] = ()) -> Grid:
    """A column for each beat; for a very long piece, for each bar or every few bars. `joins` become lines."""
    inside = (beats.times > start + _NEAR) & (beats.times < end - _NEAR)
    times, is_line = beats.times[inside], beats.positions[inside] == 1
    firm = bool(beats.firm_bars and is_line.sum() >= 2)
    bar = beats.metre if firm and beats.metre else 4
    is_line |= not firm
    is_long = len(times) > _MOST_BEATS
    if is_long:
        times = times[is_line][:: int(is_line.sum()) // MAX_COLUMNS + 1]
        is_line, bar = np.ones(len(times), bool), 1
    for join in joins:
        first, stop = np.searchsorted(times, [join - _NEAR, join + _NEAR])
        times = np.concatenate([times[:first], [join], times[stop:]])
        is_line = np.concatenate([is_line[:first], [True], is_line[stop:]])
    edges = np.concatenate([[start], times, [end]])
    return Grid(edges, np.flatnonzero([True, *is_line, True]), bar, firm, is_long)
