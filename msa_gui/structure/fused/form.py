"""From a grid to sections with types and names. docs/default-method.md gives the reasons."""

from dataclasses import dataclass

import numpy as np

from msa_gui.annotations.forms import VERSE_CHORUS
from msa_gui.annotations.model import Beats
from msa_gui.features.spectra import Spectra
from msa_gui.structure.fused.boundaries import section_cuts
from msa_gui.structure.fused.clustering import compare_sections, merge_above
from msa_gui.structure.fused.grid import Grid
from msa_gui.structure.fused.kinds import FoundSections, KindsOfForm, kinds_of_form
from msa_gui.structure.fused.long_pieces import strongest_changes, windowed_logits
from msa_gui.structure.fused.names import likeliest_names, section_types
from msa_gui.structure.fused.predictions import BoundaryLogits, FormPredictions
from msa_gui.structure.fused.repeats import beat_level_logits
from msa_gui.structure.fused.similarity import SimilarityMatrices, similarity_matrices
from msa_gui.structure.fused.singing import find_singing, returning_words

_MAX_SONG_SECONDS = 12 * 60  # a longer piece has no verses and choruses
_MAX_COLUMN_SECONDS = 5.0  # wider columns cannot locate the start of a verse
_EXACT, _CLOSE = 0.9, 0.75  # similarities that make two sections surely, and perhaps, of one type
_MERGE_THRESHOLD = 0.5  # the similarity from which a long piece's sections are of one type


@dataclass(frozen=True, eq=False)
class Form:
    """The suggested sections, and the intermediate results that the other levels are built from."""

    matrices: SimilarityMatrices
    logits: BoundaryLogits
    cuts: np.ndarray  # (sections + 1,) edge indices
    aligned: tuple[np.ndarray, np.ndarray]  # (sections, sections) similarity and shift, from compare_sections
    same: np.ndarray  # (sections, sections): the probability of being of one type
    types: np.ndarray  # (sections,)
    names: np.ndarray | None  # (sections,) indices into NAMES, for a song, read as verse and chorus
    kinds: KindsOfForm | None = None  # None for a very long piece


def find_form(spectra: Spectra, cqt: np.ndarray, beats: Beats, grid: Grid, joins: np.ndarray) -> Form:
    """Segment and label the music on the `grid`. `joins` are times in seconds that must be boundaries."""
    matrices = similarity_matrices(spectra.mel, cqt, spectra.loudness, grid.edges, grid.bar)
    if grid.is_long:
        logits = windowed_logits(spectra, cqt, beats, grid)
        if np.median(np.diff(grid.edges)) > _MAX_COLUMN_SECONDS:
            logits = strongest_changes(logits, matrices)
        cuts = section_cuts(logits, grid, joins)
        similarity, _ = aligned = compare_sections(matrices, cuts)
        types = merge_above(_MERGE_THRESHOLD, similarity, np.diff(cuts), np.arange(len(similarity)))
        return Form(matrices, logits, cuts, aligned, np.clip(similarity, 0, 1), types, None)
    predictions = FormPredictions(matrices, grid, grid.bar_lines())
    logits = predictions.logits if grid.firm else beat_level_logits(predictions.logits, matrices, grid)
    cuts = section_cuts(logits, grid, joins)
    if grid.firm:
        cuts = predictions.split_exact_repeats(cuts)
    else:
        predictions = FormPredictions(matrices, grid, grid.bar_lines(cuts))
    name_probabilities, same = predictions.section_probabilities(cuts)
    similarity, _ = aligned = compare_sections(matrices, cuts)
    same = np.maximum(same, np.interp(similarity, [_CLOSE, _EXACT], [0, 1]))
    song = grid.firm and grid.edges[-1] - grid.edges[0] <= _MAX_SONG_SECONDS
    seconds, singing = np.diff(grid.edges[cuts]), find_singing(spectra.mel, grid.edges[cuts])
    types, is_song_form = section_types(name_probabilities, same, seconds, song=song)
    if singing:
        name_probabilities = singing.weighed(name_probabilities, seconds)
    likeliest = likeliest_names(name_probabilities, types, seconds)
    words = returning_words(matrices, cuts, aligned[1])
    sections = FoundSections(types, likeliest, seconds, name_probabilities, words)
    kinds = kinds_of_form(sections, singing, is_song_form=is_song_form)
    names = kinds.names[VERSE_CHORUS] if is_song_form else None
    return Form(matrices, logits, cuts, aligned, same, types, names, kinds)
