"""Levels above and below the suggested one, such that each finer level only splits the one above."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice, pairwise

import numpy as np

from msa_gui.concurrency import checkpoint
from msa_gui.structure.fused.boundaries import phrase_bonus, phrase_cuts
from msa_gui.structure.fused.clustering import block_means, mergers, ward_linkage
from msa_gui.structure.fused.form import Form
from msa_gui.structure.fused.grid import SHORTEST, Grid
from msa_gui.structure.fused.names import PRE_CHORUS, VERSE


@dataclass(frozen=True, eq=False)
class Level:
    cuts: np.ndarray  # places on the grid, with both ends
    types: np.ndarray  # of the sections between them

    @property
    def type_count(self) -> int:
        return len(np.unique(self.types))

    def by_column(self) -> np.ndarray:
        return np.repeat(self.types, np.diff(self.cuts))

    def cut_at(self, cuts: np.ndarray) -> "Level":
        """With more boundaries, and no more types."""
        cuts = np.union1d(self.cuts, cuts)
        return Level(cuts, self.by_column()[cuts[:-1]])


def _coarsened(level: Level, types: np.ndarray) -> Level:
    """Give the sections merged `types`. Neighbours of one type become one, unless they were repeats."""
    begins = np.insert((np.diff(types) != 0) | (np.diff(level.types) == 0), 0, True)
    return Level(level.cuts[np.append(begins, True)], types[begins])


@dataclass(frozen=True, eq=False)
class _Splitter:
    grid: Grid
    evidence: np.ndarray  # at each line
    places: np.ndarray  # for each column, where it falls in the most typical playing of its first type

    def best_split(self, level: Level) -> Level | None:
        """Cut one type in two, at the same point of the music in each of its sections."""
        best, chosen = -np.inf, None
        for kind in np.unique(level.types):
            checkpoint()
            spans = [span for span, own in zip(pairwise(level.cuts), level.types, strict=True) if own == kind]
            start, end = sorted(spans, key=lambda span: span[1] - span[0])[len(spans) // 2]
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


def _places(level: Level, likeness: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    lengths = np.diff(level.cuts)
    kin = level.types == level.types[:, None]
    typical = np.where(kin, (kin * likeness) @ lengths, -np.inf).argmax(axis=1)
    offsets = shifts[np.arange(len(lengths)), typical] - level.cuts[:-1]
    return np.arange(level.cuts[-1]) + np.repeat(offsets, lengths)


def _finer_levels(
    level: Level, form: Form, grid: Grid, phrases: np.ndarray, places: np.ndarray
) -> Iterator[Level]:
    """Each with one more type: first cut between phrases, then within them, until all are too short."""
    for lines in (phrases, grid.lines):
        evidence = form.evidence.section[np.searchsorted(grid.lines, lines)]
        splitter = _Splitter(replace(grid, lines=lines), evidence, places)
        while finer := splitter.best_split(level):
            yield (level := finer)
        level = level.cut_at(phrases)


def _phrases(form: Form, grid: Grid, places: np.ndarray) -> np.ndarray:
    """The cuts of phrases. Repeats pool their evidence, so that every chorus is cut alike."""
    inner = grid.lines[:-1]
    types = Level(form.cuts, form.types).by_column()
    points = np.unique(np.column_stack([types, places])[inner], axis=0, return_inverse=True)[1].ravel()
    shared = np.bincount(points, form.evidence.phrase[:-1]) / np.bincount(points)
    return phrase_cuts(np.append(shared[points], 0), grid, form.cuts)


def _merged_types(form: Form) -> Iterator[np.ndarray]:
    """One type fewer each time. A pre-chorus joins its verse first, and then brief types join their kin."""
    types, names, lengths = form.types, form.names, np.diff(form.cuts)
    if names is not None and VERSE in names:
        verses = np.flatnonzero(names == VERSE)
        for kind in dict.fromkeys(types[names == PRE_CHORUS].tolist()):
            before = np.maximum(np.searchsorted(verses, np.argmax(types == kind)) - 1, 0)
            yield (types := np.where(types == kind, types[verses[before]], types))
    kinship = form.same + block_means(form.views.timbre, form.cuts) / 2
    if names is not None:
        kinship += names == names[:, None]
    yield from (merged for _, merged in mergers(kinship, lengths, types, ward_linkage))


def nested_levels(form: Form, grid: Grid, most: int) -> tuple[dict[int, Level], int]:
    """Levels 2 to `most`, and the one to suggest. The finest has every phrase, unless it is that one."""
    found = Level(form.cuts, form.types)
    coarser = [_coarsened(found, types) for types in _merged_types(form)]
    places = _places(found, *form.aligned)
    phrases = _phrases(form, grid, places)
    finer = islice(_finer_levels(found, form, grid, phrases, places), max(most - found.type_count, 0))
    by_count = {level.type_count: level for level in chain(coarser, [found], finer)}
    levels = {m: by_count[min(m, max(by_count))] for m in range(2, most + 1)}
    suggested = min(max(found.type_count, 2), most)
    # With too many types to tell apart, every boundary is still worth showing.
    levels[most] = levels[most].cut_at(phrases if suggested < most else form.cuts)
    return levels, suggested
