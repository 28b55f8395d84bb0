"""The columns that the method compares, and the edges between them at which a section may begin."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.features.beat_sync import MAX_COLUMNS

SHORTEST = 3.0  # seconds: anything briefer is a fill or a breath, not a section

_NEAR = 0.2  # seconds: a beat this near an end of the music makes no column of its own


@dataclass(frozen=True, eq=False)
class Grid:
    """Covers the music, without the silence before and after it. Places are indices into `edges`."""

    edges: np.ndarray  # seconds
    lines: np.ndarray  # the places of the bar lines and of both ends; every place where there is no pulse
    bar: int  # columns in a bar
    has_bars: bool
    bars_pooled: int = 0  # in each column, or 0 where a column is a beat

    @property
    def size(self) -> int:
        return len(self.edges) - 1

    @property
    def times(self) -> np.ndarray:
        return self.edges[self.lines]

    def nearest_line(self, places: np.ndarray) -> np.ndarray:
        """Indices into `lines`."""
        return np.searchsorted((self.lines[1:] + self.lines[:-1]) / 2, places)


def make_grid(beats: Beats, start: float, end: float, joins: Iterable[float] = ()) -> Grid:
    """A column for each beat; for a long recording, for each bar or every few bars. `joins` become lines."""
    inside = (beats.times > start + _NEAR) & (beats.times < end - _NEAR)
    times, is_line = beats.times[inside], beats.positions[inside] == 1
    bar = beats.metre or 4
    has_bars = bool(is_line.sum() >= 2)
    is_line |= not has_bars
    pooled = 0
    if len(times) >= MAX_COLUMNS:
        pooled = int(is_line.sum()) // MAX_COLUMNS + 1
        times = times[is_line][::pooled]
        is_line, bar = np.ones(len(times), bool), 1
    for join in joins:
        first, stop = np.searchsorted(times, [join - _NEAR, join + _NEAR])
        times = np.concatenate([times[:first], [join], times[stop:]])
        is_line = np.concatenate([is_line[:first], [True], is_line[stop:]])
    edges = np.concatenate([[start], times, [end]])
    return Grid(edges, np.flatnonzero([True, *is_line, True]), bar, has_bars, pooled * has_bars)
