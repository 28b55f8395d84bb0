"""The method's stages, in order. docs/default-method.md gives the reasons."""

from itertools import chain, islice

import numpy as np

from msa_gui.annotations.model import Beats, Hierarchy
from msa_gui.features.spectra import Spectra
from msa_gui.structure.fused.boundaries import choose_boundaries, length_scores
from msa_gui.structure.fused.cues import boundary_evidence, groove
from msa_gui.structure.fused.grid import SHORTEST, Grid, make_grid
from msa_gui.structure.fused.likeness import block_means, compare_sections, mergers, ward_linkage
from msa_gui.structure.fused.nesting import Level, coarsened, splits
from msa_gui.structure.fused.silences import Gaps, music_span
from msa_gui.structure.fused.similarity import Views, compute_views
from msa_gui.structure.fused.stretches import evidence_by_stretches
from msa_gui.structure.levels import SILENT, hierarchy_from_labels
from msa_gui.structure.names import LONGEST_SONG, with_names

_REPEAT = 0.5  # of the likeness of the song's good repeats: sections that reach it are of one type
_PLAIN_REPEAT = 0.65  # under this they are variants, which the next finer levels tell apart
_SONG_GROOVE = 2 / 3  # under this, music is not taken to be a song with verses and choruses
_FEWEST_LINES = 4
_CERTAIN = 100  # evidence that no length outweighs


def fused_hierarchy(
    spectra: Spectra, cqt: np.ndarray, beats: Beats, duration: float, *, most: int = 10
) -> Hierarchy:
    """Levels 2 to `most`, each of which only splits the one above."""
    span, gaps = music_span(spectra.loudness, duration), Gaps.find(spectra.loudness)
    music, cqt, beats = gaps.closed(spectra, cqt, beats)
    start, end = span[0], span[1] - float(gaps.lengths.sum())
    grid = make_grid(beats, start, end, gaps.joins)
    if len(grid.lines) < _FEWEST_LINES or grid.size <= grid.bar or end - start < 2 * SHORTEST:
        whole = Level(np.array([0, grid.size]), np.zeros(1, int))
        return _as_hierarchy(dict.fromkeys(range(2, most + 1), whole), 2, grid, gaps, span, duration)
    views = compute_views(music, cqt, grid.edges)
    steadiness = groove(views, grid)
    if grid.bars_pooled == 1:
        evidence = evidence_by_stretches(music, cqt, beats, grid)
    else:
        evidence = boundary_evidence(views, grid, steadiness)
    certain = np.where(np.isin(grid.times, gaps.joins), _CERTAIN, evidence)
    cuts = grid.lines[choose_boundaries(certain, length_scores(grid, steadiness))]
    levels, suggested = _nested_levels(views, grid, evidence, cuts, most)
    hierarchy = _as_hierarchy(levels, suggested, grid, gaps, span, duration)
    return with_names(hierarchy, spectra) if grid.has_bars and steadiness >= _SONG_GROOVE else hierarchy


def _nested_levels(
    views: Views, grid: Grid, evidence: np.ndarray, cuts: np.ndarray, most: int
) -> tuple[dict[int, Level], int]:
    lengths, apart = np.diff(cuts), np.arange(len(cuts) - 1)
    likeness, shifts = compare_sections(views, cuts)
    tree = [(np.inf, apart), *mergers(likeness, lengths, apart)]
    repeats = [(alike, Level(cuts, types)) for alike, types in tree if alike >= _REPEAT]
    variants = [level for alike, level in repeats if alike >= _PLAIN_REPEAT][-1:]
    variants += [level for alike, level in repeats if alike < _PLAIN_REPEAT]
    found = variants[-1]

    # The Laplacian knows which sections follow each other, which joins those that are no repeats.
    kinship = likeness + block_means(views.laplacian, cuts)
    merged = mergers(kinship, lengths, found.types, ward_linkage)
    # In a long set a coarse type is a whole song, which its repeats would only cut to pieces.
    keep_repeats = grid.edges[-1] - grid.edges[0] <= LONGEST_SONG
    coarser = [coarsened(found, types, keep_repeats=keep_repeats) for _, types in merged]
    finer = islice(splits(variants[0], grid, evidence, shifts), max(most - variants[0].type_count, 0))
    by_count = {level.type_count: level for level in chain(coarser, variants, finer)}
    if found.type_count > most:  # too many types to tell apart, but every boundary is still worth showing
        by_count[most] = Level(cuts, by_count[most].by_column()[cuts[:-1]])
    levels = {m: by_count[min(m, max(by_count))] for m in range(2, most + 1)}
    return levels, min(max(found.type_count, 2), most)


def _as_hierarchy(
    levels: dict[int, Level],
    suggested: int,
    grid: Grid,
    gaps: Gaps,
    span: tuple[float, float],
    duration: float,
) -> Hierarchy:
    """Put the silences back in, each as a column of its own."""
    edges, silent = gaps.reopened(grid.edges)
    edges[-1] = span[1]  # exactly, whatever was rounded
    before, after = int(span[0] > 0), int(span[1] < duration)
    edges = np.pad(edges, (before, after), constant_values=(0, duration))
    silent = np.concatenate([np.zeros(before, int), silent, np.full(after, grid.size)])
    columns = {m: np.insert(level.by_column(), silent, SILENT) for m, level in levels.items()}
    starts = {
        m: level.cuts + np.searchsorted(silent, level.cuts, side="right") for m, level in levels.items()
    }
    return hierarchy_from_labels(columns, edges, suggested, starts=starts)
