"""The method's two results, in the recording's own time: the hierarchy, and the affinity behind it."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from msa_gui.annotations.model import Beats, Hierarchy, Segment
from msa_gui.features.spectra import Spectra
from msa_gui.learned.form_network import NAMES
from msa_gui.structure.fused.form import Form, find_form
from msa_gui.structure.fused.grid import SHORTEST, make_grid
from msa_gui.structure.fused.names import with_names
from msa_gui.structure.fused.nesting import Level, nested_levels
from msa_gui.structure.fused.silences import Gaps, music_span, with_noise_named
from msa_gui.structure.levels import SILENT, hierarchy_from_labels

_FEWEST_BARS = 3
_DOUBTFUL = 0.0  # log odds: under this the network alone would put no boundary


class _Music:
    """The form of a recording without its silences, and the way back to one with a column for each."""

    def __init__(self, spectra: Spectra, cqt: np.ndarray, beats: Beats, duration: float) -> None:
        span = music_span(spectra.loudness, cqt, beats, duration)
        gaps = Gaps.find(spectra.loudness, span)
        spectra, cqt, beats = gaps.closed(spectra, cqt, beats)
        start, end = span[0], span[1] - float(gaps.lengths.sum())
        self.grid = grid = make_grid(beats, start, end, gaps.joins)
        self.form: Form | None = None
        if len(grid.bar_lines()) > _FEWEST_BARS and grid.size > grid.bar and end - start >= 2 * SHORTEST:
            self.form = find_form(spectra, cqt, beats, grid, gaps.joins)
        self.joins = gaps.joins
        edges, silent = gaps.reopened(grid.edges)
        edges[-1] = span[1]  # exactly, whatever was rounded
        before, after = int(span[0] > 0), int(span[1] < duration)
        self.edges = np.pad(edges, (before, after), constant_values=(0, duration))
        self.silent = np.concatenate([np.zeros(before, int), silent, np.full(after, grid.size)])

    def columns(self, places: np.ndarray) -> np.ndarray:
        return places + np.searchsorted(self.silent, places, side="right")

    def hierarchy(self, levels: dict[int, Level], suggested: int) -> Hierarchy:
        labels = {m: np.insert(level.by_column(), self.silent, SILENT) for m, level in levels.items()}
        starts = {m: self.columns(level.cuts) for m, level in levels.items()}
        return hierarchy_from_labels(labels, self.edges, suggested, starts=starts)


def fused_hierarchy(
    spectra: Spectra, cqt: np.ndarray, beats: Beats, duration: float, *, most: int = 10
) -> Hierarchy:
    """Levels 2 to `most`, each of which only splits the one above."""
    music = _Music(spectra, cqt, beats, duration)
    form, grid = music.form, music.grid
    if form is None:
        whole = Level(np.array([0, grid.size]), np.zeros(1, int))
        return music.hierarchy(dict.fromkeys(range(2, most + 1), whole), 2)
    inner = form.cuts[1:-1]
    unsure = form.evidence.section[np.searchsorted(grid.lines, inner)] < _DOUBTFUL
    doubtful = music.edges[music.columns(inner[unsure & ~np.isin(grid.edges[inner], music.joins)])]
    hierarchy = replace(music.hierarchy(*nested_levels(form, grid, most)), doubtful=tuple(doubtful.tolist()))
    if form.names is not None:
        named = tuple(
            Segment(music.edges[music.columns(first)], music.edges[music.columns(stop - 1) + 1], NAMES[name])
            for (first, stop), name in zip(pairwise(form.cuts), form.names, strict=True)
        )
        hierarchy = with_names(hierarchy, named)
    return with_noise_named(hierarchy, spectra.loudness)


def fused_affinity(
    spectra: Spectra, cqt: np.ndarray, beats: Beats, duration: float
) -> tuple[np.ndarray, np.ndarray]:
    """From 0 to 1, and the edges of its columns. Half is how alike two beats sound, which gives stripes;
    half is how surely their sections are of one type, which gives blocks."""
    music = _Music(spectra, cqt, beats, duration)
    values = np.eye(music.grid.size, dtype=np.float32)
    if form := music.form:
        views, section = form.views, np.repeat(np.arange(len(form.types)), np.diff(form.cuts))
        alike = (views.sound + views.words + views.melody + views.chroma) / 4
        values = ((np.clip(alike, 0, 1) + form.same[np.ix_(section, section)]) / 2).astype(np.float32)
    return np.insert(np.insert(values, music.silent, 0, axis=0), music.silent, 0, axis=1), music.edges
