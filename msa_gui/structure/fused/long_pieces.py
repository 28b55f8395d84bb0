"""Boundary logits for a very long piece, from overlapping windows that are each as long as a song."""

from dataclasses import replace

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.concurrency import parallel_map
from msa_gui.features.spectra import FRAME_RATE, Spectra
from msa_gui.structure.fused.grid import Grid, make_grid
from msa_gui.structure.fused.predictions import BoundaryLogits, FormPredictions
from msa_gui.structure.fused.similarity import SimilarityMatrices, foote_novelty, similarity_matrices

_THRESHOLD = 2.83  # standard deviations
_WINDOW, _HOP = 512, 384  # beats


def windowed_logits(spectra: Spectra, cqt: np.ndarray, beats: Beats, grid: Grid) -> BoundaryLogits:
    """At the lines of a grid whose columns are bars or longer. A window has most weight in its middle."""
    times = beats.times[(beats.times > grid.edges[0]) & (beats.times < grid.edges[-1])]

    def weighted_logits(first: int) -> np.ndarray:
        start, end = times[[first, min(first + _WINDOW, len(times) - 1)]]
        frames = slice(int(start * FRAME_RATE), int(end * FRAME_RATE) + 1)
        offset = frames.start / FRAME_RATE
        window = make_grid(replace(beats, times=beats.times - offset), start - offset, end - offset)
        features = spectra.mel[frames], cqt[frames], spectra.loudness[frames]
        matrices = similarity_matrices(*features, window.edges, window.bar)
        network = FormPredictions(matrices, window, window.bar_lines(), is_whole=False).logits
        nearest = np.searchsorted((grid.times[1:] + grid.times[:-1]) / 2, window.times + offset)
        votes = np.full((3, len(grid.lines)), -9.0)
        np.maximum.at(votes[0], nearest, network.section)
        np.maximum.at(votes[1], nearest, network.phrase)
        votes[2] = 1
        return votes * np.maximum(np.minimum(grid.times - start, end - grid.times), 0) ** 2

    firsts = range(0, max(len(times) - (_WINDOW - _HOP), 1), _HOP)
    section, phrase, weight = np.sum(parallel_map(weighted_logits, firsts), axis=0)
    return BoundaryLogits(*(votes / np.maximum(weight, 1e-9) for votes in (section, phrase)))


def strongest_changes(network: BoundaryLogits, matrices: SimilarityMatrices) -> BoundaryLogits:
    """For hours of music, where nearly every column holds a boundary and only the strongest can be shown."""
    curves = np.array([network.section, foote_novelty(matrices.mel)])
    zscores = (curves - curves.mean(axis=1, keepdims=True)) / (curves.std(axis=1, keepdims=True) + 1e-9)
    logits = zscores.sum(axis=0) - _THRESHOLD
    return BoundaryLogits(logits, logits)
