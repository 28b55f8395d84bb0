"""From a grid to sections with types and names. docs/default-method.md gives the reasons."""

from dataclasses import dataclass

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.features.spectra import Spectra
from msa_gui.structure.fused.boundaries import section_cuts
from msa_gui.structure.fused.clustering import compare_sections, joined_down_to
from msa_gui.structure.fused.grid import Grid
from msa_gui.structure.fused.long_pieces import evidence_by_stretches, greatest_changes
from msa_gui.structure.fused.names import types_and_names
from msa_gui.structure.fused.predictions import Evidence, Judgement
from msa_gui.structure.fused.repeats import evidence_on_any_beat
from msa_gui.structure.fused.similarity import Views, compute_views

_LONGEST_SONG = 12 * 60  # seconds: a longer piece has no verses and choruses
_WIDE = 5.0  # seconds: columns longer than this cannot place the start of a verse
_EXACT, _CLOSE = 0.9, 0.75  # likenesses that make two sections surely, and perhaps, of one type
_REPEAT = 0.5  # of the likeness of a long piece's good repeats: sections that reach it are of one type


@dataclass(frozen=True, eq=False)
class Form:
    views: Views
    evidence: Evidence
    cuts: np.ndarray  # places on the grid, with both ends
    aligned: tuple[np.ndarray, np.ndarray]  # each two sections' likeness and shift, from compare_sections
    same: np.ndarray  # (sections, sections): from 0 to 1, how surely two are of one type
    types: np.ndarray
    names: np.ndarray | None  # indices into NAMES, for a song


def find_form(spectra: Spectra, cqt: np.ndarray, beats: Beats, grid: Grid, joins: np.ndarray) -> Form:
    views = compute_views(spectra.mel, cqt, spectra.loudness, grid.edges, grid.bar)
    if grid.is_long:
        evidence = evidence_by_stretches(spectra, cqt, beats, grid)
        if np.median(np.diff(grid.edges)) > _WIDE:
            evidence = greatest_changes(evidence, views)
        cuts = section_cuts(evidence, grid, joins)
        likeness, _ = aligned = compare_sections(views, cuts)
        types = joined_down_to(_REPEAT, likeness, np.diff(cuts), np.arange(len(likeness)))
        return Form(views, evidence, cuts, aligned, np.clip(likeness, 0, 1), types, None)
    judgement = Judgement(views, grid, grid.bar_lines())
    evidence = judgement.evidence if grid.firm else evidence_on_any_beat(judgement.evidence, views, grid)
    cuts = section_cuts(evidence, grid, joins)
    if grid.firm:
        cuts = judgement.with_repeats_apart(cuts)
    else:
        judgement = Judgement(views, grid, grid.bar_lines(cuts))
    odds, same = judgement.of_sections(cuts)
    likeness, _ = aligned = compare_sections(views, cuts)
    same = np.maximum(same, np.interp(likeness, [_CLOSE, _EXACT], [0, 1]))
    song = grid.firm and grid.edges[-1] - grid.edges[0] <= _LONGEST_SONG
    types, names = types_and_names(odds, same, np.diff(cuts), song=song)
    return Form(views, evidence, cuts, aligned, same, types, names)
