"""Levels above and below the suggested one, such that each finer level only splits the one above."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from msa_gui.concurrency import checkpoint
from msa_gui.structure.fused.boundaries import phrase_bonus
from msa_gui.structure.fused.grid import SHORTEST, Grid


@dataclass(frozen=True, eq=False)
class Level:
    cuts: np.ndarray  # places on the grid, with both ends
    types: np.ndarray  # of the sections between them

    @property
    def type_count(self) -> int:
        return len(np.unique(self.types))

    def by_column(self) -> np.ndarray:
        return np.repeat(self.types, np.diff(self.cuts))


def coarsened(level: Level, types: np.ndarray, *, keep_repeats: bool) -> Level:
    """Give the sections merged `types`. Neighbours of one type become one, but for repeats that are kept."""
    begins = np.insert((np.diff(types) != 0) | (keep_repeats & (np.diff(level.types) == 0)), 0, True)
    return Level(level.cuts[np.append(begins, True)], types[begins])


@dataclass(frozen=True, eq=False)
class _Splitter:
    grid: Grid
    evidence: np.ndarray  # at each line
    places: np.ndarray  # for each column, where it falls in the longest playing of its first type

    def best_split(self, level: Level) -> Level | None:
        """Cut one type in two, at the same point of the music in each of its sections."""
        best, chosen = -np.inf, None
        for kind in np.unique(level.types):
            checkpoint()
            spans = [span for span, own in zip(pairwise(level.cuts), level.types, strict=True) if own == kind]
            start, end = max(spans, key=lambda span: span[1] - span[0])
            for line in self.grid.lines[(self.grid.lines > start) & (self.grid.lines < end)]:
                if not start < self._cut(start, end, self.places[line]) < end:
                    continue
                score = self._score(spans, self.places[line]) + self._shape(start, line, end)
                if score > best:
                    best, chosen = score, (kind, self.places[line])
        return self._split(level, *chosen) if chosen else None

    def _cut(self, start: int, end: int, place: int) -> int:
        """The line of a section at `place`, or its nearer end where that would leave a sliver."""
        column = np.clip(start + place - self.places[start], start, end)
        line = int(self.grid.lines[self.grid.nearest_line(column)])
        before, after = np.diff(self.grid.edges[[start, line, end]])
        if min(before, after) >= SHORTEST:
            return line
        return start if before < after else end

    def _score(self, spans: list[tuple[int, int]], place: int) -> float:
        cuts = [cut for start, end in spans if start < (cut := self._cut(start, end, place)) < end]
        return float(self.evidence[np.searchsorted(self.grid.lines, cuts)].mean())

    def _shape(self, start: int, line: int, end: int) -> float:
        """Long sections go first, near their middle, at the end of a phrase."""
        return float(
            np.log((line - start) * (end - line)) + phrase_bonus(np.asarray(line - start), self.grid)
        )

    def _split(self, level: Level, kind: int, place: int) -> Level:
        cuts, types, new = [0], [], level.types.max() + 1
        for (start, end), own in zip(pairwise(level.cuts), level.types, strict=True):
            cut = self._cut(start, end, place) if own == kind else end
            for stop, part in ((cut, own), (end, new)):
                if stop > cuts[-1]:
                    cuts.append(stop)
                    types.append(part)
        return Level(np.array(cuts), np.array(types))


def _places(level: Level, shifts: np.ndarray) -> np.ndarray:
    lengths = np.diff(level.cuts)
    longest = ((level.types == level.types[:, None]) * lengths).argmax(axis=1)
    offsets = shifts[np.arange(len(lengths)), longest] - level.cuts[:-1]
    return np.arange(level.cuts[-1]) + np.repeat(offsets, lengths)


def splits(level: Level, grid: Grid, evidence: np.ndarray, shifts: np.ndarray) -> Iterator[Level]:
    """Ever finer levels, each with one more type, until every section is too short to cut."""
    splitter = _Splitter(grid, evidence, _places(level, shifts))
    while finer := splitter.best_split(level):
        yield (level := finer)
