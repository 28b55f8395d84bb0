"""The levels above and below the suggested one. Each finer level only splits the one above."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, compress, islice, pairwise

import numpy as np

from msa_gui.concurrency import checkpoint
from msa_gui.structure.fused.boundaries import phrase_bonus, phrase_cuts
from msa_gui.structure.fused.clustering import agglomerate, block_means
from msa_gui.structure.fused.form import Form
from msa_gui.structure.fused.grid import MIN_SECONDS, Grid
from msa_gui.structure.fused.names import PRE_CHORUS, VERSE


@dataclass(frozen=True, eq=False)
class GridSegmentation:
    """One level of the hierarchy, on the grid."""

    cuts: np.ndarray  # (sections + 1,) edge indices
    types: np.ndarray  # (sections,)

    @property
    def type_count(self) -> int:
        return len(np.unique(self.types))

    def by_column(self) -> np.ndarray:
        return np.repeat(self.types, np.diff(self.cuts))

    def cut_at(self, cuts: np.ndarray) -> "GridSegmentation":
        """With more boundaries, and no more types."""
        cuts = np.union1d(self.cuts, cuts)
        return GridSegmentation(cuts, self.by_column()[cuts[:-1]])


def _coarsened(level: GridSegmentation, types: np.ndarray) -> GridSegmentation:
    """Give the sections merged `types`. Neighbours of one type become one, unless they were repeats."""
    begins = np.insert((np.diff(types) != 0) | (np.diff(level.types) == 0), 0, True)
    return GridSegmentation(level.cuts[np.append(begins, True)], types[begins])


@dataclass(frozen=True, eq=False)
class _Splitter:
    """Finds the next finer level among the lines of its grid."""

    grid: Grid
    logits: np.ndarray  # (lines,)
    offsets: np.ndarray  # (columns,), from _aligned_offsets

    def best_split(self, level: GridSegmentation) -> GridSegmentation | None:
        """Cut one type in two, at the same point of the music in each of its sections."""
        best, chosen = -np.inf, None
        for label in np.unique(level.types):
            checkpoint()
            spans = list(compress(pairwise(level.cuts), level.types == label))
            start, end = sorted(spans, key=lambda span: span[1] - span[0])[len(spans) // 2]
            for line in self.grid.lines[(self.grid.lines > start) & (self.grid.lines < end)]:
                if not start < self._cut(start, end, self.offsets[line]) < end:
                    continue
                cuts = [cut for a, b in spans if a < (cut := self._cut(a, b, self.offsets[line])) < b]
                # The prior favours long sections, cuts near their middle, and whole phrases.
                prior = np.log((line - start) * (end - line)) + phrase_bonus(line - start, self.grid)
                score = float(self.logits[np.searchsorted(self.grid.lines, cuts)].mean()) + float(prior)
                if score > best:
                    best, chosen = score, (label, self.offsets[line])
        return self._split(level, *chosen) if chosen else None

    def _cut(self, start: int, end: int, offset: int) -> int:
        """The line nearest `offset` in a section, or its nearer end where a part would be too short."""
        column = np.clip(start + offset - self.offsets[start], start, end)
        line = int(self.grid.lines[self.grid.nearest_line(column)])
        before, after = np.diff(self.grid.edges[[start, line, end]])
        if min(before, after) >= MIN_SECONDS:
            return line
        return start if before < after else end

    def _split(self, level: GridSegmentation, label: int, offset: int) -> GridSegmentation:
        cuts, types, new = [0], [], level.types.max() + 1
        for (start, end), own in zip(pairwise(level.cuts), level.types, strict=True):
            cut = self._cut(start, end, offset) if own == label else end
            for stop, part in ((cut, own), (end, new)):
                if stop > cuts[-1]:
                    cuts.append(stop)
                    types.append(part)
        return GridSegmentation(np.array(cuts), np.array(types))


def _aligned_offsets(level: GridSegmentation, similarity: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """(columns,): each column's offset from the start of its type's most typical section, once aligned."""
    lengths = np.diff(level.cuts)
    same_type = level.types == level.types[:, None]
    typical = np.where(same_type, (same_type * similarity) @ lengths, -np.inf).argmax(axis=1)
    origins = shifts[np.arange(len(lengths)), typical] - level.cuts[:-1]
    return np.arange(level.cuts[-1]) + np.repeat(origins, lengths)


def _finer_levels(
    level: GridSegmentation, form: Form, grid: Grid, phrases: np.ndarray, offsets: np.ndarray
) -> Iterator[GridSegmentation]:
    """Each with one more type: first cut between phrases, then within them, until all are too short."""
    for lines in (phrases, grid.lines):
        logits = form.logits.section[np.searchsorted(grid.lines, lines)]
        splitter = _Splitter(replace(grid, lines=lines), logits, offsets)
        while finer := splitter.best_split(level):
            yield (level := finer)
        level = level.cut_at(phrases)


def _phrases(form: Form, grid: Grid, offsets: np.ndarray) -> np.ndarray:
    """Edge indices of the phrase boundaries. Repeats share their logits, so every chorus is cut alike."""
    inner = grid.lines[:-1]
    types = GridSegmentation(form.cuts, form.types).by_column()
    points = np.unique(np.column_stack([types, offsets])[inner], axis=0, return_inverse=True)[1].ravel()
    shared = np.bincount(points, form.logits.phrase[:-1]) / np.bincount(points)
    return phrase_cuts(np.append(shared[points], 0), grid, form.cuts)


def _merged_types(form: Form) -> Iterator[np.ndarray]:
    """(sections,) types, one fewer each time. A pre-chorus joins its verse first; then Ward's linkage."""
    types, names, lengths = form.types, form.names, np.diff(form.cuts)
    if names is not None and VERSE in names:
        verses = np.flatnonzero(names == VERSE)
        for label in dict.fromkeys(types[names == PRE_CHORUS].tolist()):
            before = np.maximum(np.searchsorted(verses, np.argmax(types == label)) - 1, 0)
            yield (types := np.where(types == label, types[verses[before]], types))
    similarity = form.same + block_means(form.matrices.mfcc, form.cuts) / 2
    if names is not None:
        similarity += names == names[:, None]
    yield from (merged for _, merged in agglomerate(similarity, lengths, types, ward=True))


def nested_levels(form: Form, grid: Grid, max_level: int) -> tuple[dict[int, GridSegmentation], int]:
    """Levels 2 to `max_level`, and the one to suggest. The finest has every phrase, unless it is that one."""
    found = GridSegmentation(form.cuts, form.types)
    coarser = [_coarsened(found, types) for types in _merged_types(form)]
    offsets = _aligned_offsets(found, *form.aligned)
    phrases = _phrases(form, grid, offsets)
    finer = islice(_finer_levels(found, form, grid, phrases, offsets), max(max_level - found.type_count, 0))
    by_count = {level.type_count: level for level in chain(coarser, [found], finer)}
    levels = {m: by_count[min(m, max(by_count))] for m in range(2, max_level + 1)}
    suggested = min(max(found.type_count, 2), max_level)
    # With too many types to tell apart, every boundary is still worth showing.
    levels[max_level] = levels[max_level].cut_at(phrases if suggested < max_level else form.cuts)
    return levels, suggested
