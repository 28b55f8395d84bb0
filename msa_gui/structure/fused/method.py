"""The method's results, in the recording's own time: the hierarchy, and the steps behind it."""

from dataclasses import replace

import numpy as np

from msa_gui.annotations.model import Beats, Hierarchy, Segment
from msa_gui.features.spectra import Spectra
from msa_gui.learned.form_network import NAMES
from msa_gui.learned.layers import sigmoid
from msa_gui.structure.fused.form import Form, find_form
from msa_gui.structure.fused.grid import MIN_SECONDS, make_grid
from msa_gui.structure.fused.inputs import MATRICES
from msa_gui.structure.fused.names import with_form, with_names
from msa_gui.structure.fused.nesting import GridSegmentation, nested_levels
from msa_gui.structure.fused.silences import Gaps, music_span, with_noise_named
from msa_gui.structure.levels import SILENT, hierarchy_from_labels

_MIN_BARS = 3
_DOUBTFUL = 0.0  # log odds: under this the network alone would put no boundary


class _SilenceFreeForm:
    """The form of a recording with its silences cut out, and the mapping back to the recording's time."""

    def __init__(self, spectra: Spectra, cqt: np.ndarray, beats: Beats, duration: float) -> None:
        span = music_span(spectra.loudness, cqt, beats, duration)
        gaps = Gaps.find(spectra.loudness, span)
        spectra, cqt, beats = gaps.removed(spectra, cqt, beats)
        start, end = span[0], span[1] - float(gaps.lengths.sum())
        self.grid = grid = make_grid(beats, start, end, gaps.joins)
        self.form: Form | None = None
        if len(grid.bar_lines()) > _MIN_BARS and grid.size > grid.bar and end - start >= 2 * MIN_SECONDS:
            self.form = find_form(spectra, cqt, beats, grid, gaps.joins)
        self.joins = gaps.joins
        edges, silent = gaps.restored(grid.edges)
        edges[-1] = span[1]  # exactly, whatever was rounded
        before, after = int(span[0] > 0), int(span[1] < duration)
        self.edges = np.pad(edges, (before, after), constant_values=(0, duration))
        self.silent = np.concatenate([np.zeros(before, int), silent, np.full(after, grid.size)])

    def columns(self, indices: np.ndarray) -> np.ndarray:
        """From edge indices of the grid to indices into `edges`, where each silence has a column."""
        return indices + np.searchsorted(self.silent, indices, side="right")

    def with_silences(self, matrix: np.ndarray) -> np.ndarray:
        """From the grid's columns to those of `edges`, with zeros for each silence."""
        return np.insert(np.insert(matrix, self.silent, 0, axis=0), self.silent, 0, axis=1)

    def hierarchy(self, levels: dict[int, GridSegmentation], suggested: int) -> Hierarchy:
        labels = {m: np.insert(level.by_column(), self.silent, SILENT) for m, level in levels.items()}
        starts = {m: self.columns(level.cuts) for m, level in levels.items()}
        return hierarchy_from_labels(labels, self.edges, suggested, starts=starts)


def fused_hierarchy(
    spectra: Spectra, cqt: np.ndarray, beats: Beats, duration: float, *, max_level: int = 10
) -> Hierarchy:
    """Levels 2 to `max_level`, each of which only splits the one above."""
    found = _SilenceFreeForm(spectra, cqt, beats, duration)
    form, grid = found.form, found.grid
    if form is None:
        whole = GridSegmentation(np.array([0, grid.size]), np.zeros(1, int))
        return found.hierarchy(dict.fromkeys(range(2, max_level + 1), whole), 2)
    inner = form.cuts[1:-1]
    unsure = form.logits.section[np.searchsorted(grid.lines, inner)] < _DOUBTFUL
    doubtful = found.edges[found.columns(inner[unsure & ~np.isin(grid.edges[inner], found.joins)])]
    nested, suggested = nested_levels(form, grid, max_level)
    levels = found.hierarchy(nested, suggested).levels
    with_noise = {m: with_noise_named(level, spectra.loudness) for m, level in levels.items()}
    hierarchy = Hierarchy(with_noise, suggested, tuple(doubtful.tolist()))
    if not form.kinds:
        return hierarchy
    starts, ends = (
        found.edges[found.columns(form.cuts[:-1])],
        found.edges[found.columns(form.cuts[1:] - 1) + 1],
    )

    def suggestions(names: np.ndarray | None) -> tuple[str, ...]:
        named = () if names is None else tuple(map(Segment, starts, ends, (NAMES[each] for each in names)))
        return tuple(each.suggestion for each in with_names(levels[suggested], named))

    readings = {kind: suggestions(names) for kind, names in form.kinds.names.items()}
    return with_form(replace(hierarchy, other_form=form.kinds.rival, readings=readings), None)


def fused_affinity(
    spectra: Spectra, cqt: np.ndarray, beats: Beats, duration: float
) -> tuple[np.ndarray, np.ndarray]:
    """A (columns, columns) affinity from 0 to 1, and its (columns + 1,) edges in seconds.

    Half is beat similarity, which gives stripes; half is the probability of one type, which gives blocks.
    """
    found = _SilenceFreeForm(spectra, cqt, beats, duration)
    values = np.eye(found.grid.size, dtype=np.float32)
    if form := found.form:
        matrices, section = form.matrices, np.repeat(np.arange(len(form.types)), np.diff(form.cuts))
        similarity = (matrices.mel + matrices.vocal + matrices.melody + matrices.chroma) / 4
        values = ((np.clip(similarity, 0, 1) + form.same[np.ix_(section, section)]) / 2).astype(np.float32)
    return found.with_silences(values), found.edges


def fused_similarities(
    spectra: Spectra, cqt: np.ndarray, beats: Beats, duration: float
) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """The (columns, columns) matrices that the network reads, by name, and their edges."""
    found = _SilenceFreeForm(spectra, cqt, beats, duration)
    matrices = vars(found.form.matrices) if found.form else {}
    return {
        name: found.with_silences(each) for name, each in matrices.items() if name in MATRICES
    }, found.edges


def boundary_odds(
    spectra: Spectra, cqt: np.ndarray, beats: Beats, duration: float
) -> tuple[np.ndarray, np.ndarray]:
    """(columns + 1, 2) probabilities that a section and a phrase begin at each edge, and the edges.

    They are NaN where an edge is no candidate: between bar lines, and at the ends.
    """
    found = _SilenceFreeForm(spectra, cqt, beats, duration)
    odds = np.full((len(found.edges), 2), np.nan)
    if form := found.form:
        logits = np.column_stack([form.logits.section, form.logits.phrase])
        odds[found.columns(found.grid.lines[1:-1])] = sigmoid(logits[1:-1])
    return odds, found.edges
