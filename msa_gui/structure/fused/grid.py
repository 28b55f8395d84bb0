"""The time grid: the columns that are compared, and the lines, which are the candidate boundaries."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.features.beat_sync import MAX_COLUMNS

MIN_SECONDS = 3.0  # anything briefer is a fill or a pause

_MAX_BEATS = 2600  # that the network can compare at once
_MIN_COLUMN_SECONDS = 0.2  # a beat this near an end of the music starts no column


@dataclass(frozen=True, eq=False)
class Grid:
    """Covers the music, without the silence before and after it. Cuts and lines are indices into `edges`."""

    edges: np.ndarray  # (columns + 1,) seconds
    lines: np.ndarray  # the bar lines and both ends; every edge without firm bars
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
        """Edge indices of the bar lines where they are firm; else of bars counted from each of the `cuts`."""
        if self.firm:
            return self.lines
        spans = pairwise((0, self.size) if cuts is None else cuts)
        return np.concatenate([*(np.arange(first, stop, self.bar) for first, stop in spans), [self.size]])

    def nearest_line(self, indices: np.ndarray) -> np.ndarray:
        """From edge indices to indices into `lines`."""
        return np.searchsorted((self.lines[1:] + self.lines[:-1]) / 2, indices)


def make_grid(beats: Beats, start: float, end: float, joins: Iterable[float] = ()) -> Grid:
    """A column for each beat; for a very long piece, for each bar or every few bars. `joins` become lines."""
    inside = (beats.times > start + _MIN_COLUMN_SECONDS) & (beats.times < end - _MIN_COLUMN_SECONDS)
    times, is_line = beats.times[inside], beats.positions[inside] == 1
    firm = bool(beats.firm_bars and is_line.sum() >= 2)
    bar = beats.metre if firm and beats.metre else 4
    is_line |= not firm
    is_long = len(times) > _MAX_BEATS
    if is_long:
        times = times[is_line][:: int(is_line.sum()) // MAX_COLUMNS + 1]
        is_line, bar = np.ones(len(times), bool), 1
    for join in joins:
        first, stop = np.searchsorted(times, [join - _MIN_COLUMN_SECONDS, join + _MIN_COLUMN_SECONDS])
        times = np.concatenate([times[:first], [join], times[stop:]])
        is_line = np.concatenate([is_line[:first], [True], is_line[stop:]])
    edges = np.concatenate([[start], times, [end]])
    return Grid(edges, np.flatnonzero([True, *is_line, True]), bar, firm, is_long)
