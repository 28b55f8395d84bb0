"""Evidence for a very long piece, gathered from overlapping stretches that are each as long as a song."""

from dataclasses import replace

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.concurrency import parallel_map
from msa_gui.features.spectra import FRAME_RATE, Spectra
from msa_gui.structure.fused.grid import Grid, make_grid
from msa_gui.structure.fused.predictions import Evidence, Judgement
from msa_gui.structure.fused.similarity import Views, compute_views, contrast

_RARITY = 3.0  # standard deviations
_STRETCH, _STEP = 512, 384  # beats


def evidence_by_stretches(spectra: Spectra, cqt: np.ndarray, beats: Beats, grid: Grid) -> Evidence:
    """At the lines of a grid whose columns are bars or longer. A stretch has most say in its middle."""
    times = beats.times[(beats.times > grid.edges[0]) & (beats.times < grid.edges[-1])]

    def listen(first: int) -> np.ndarray:
        start, end = times[[first, min(first + _STRETCH, len(times) - 1)]]
        frames = slice(int(start * FRAME_RATE), int(end * FRAME_RATE) + 1)
        offset = frames.start / FRAME_RATE
        own = make_grid(replace(beats, times=beats.times - offset), start - offset, end - offset)
        views = compute_views(spectra.mel[frames], cqt[frames], spectra.loudness[frames], own.edges, own.bar)
        heard = Judgement(views, own, own.bar_lines()).evidence
        nearest = np.searchsorted((grid.times[1:] + grid.times[:-1]) / 2, own.times + offset)
        votes = np.full((3, len(grid.lines)), -9.0)
        np.maximum.at(votes[0], nearest, heard.section)
        np.maximum.at(votes[1], nearest, heard.phrase)
        votes[2] = 1
        return votes * np.maximum(np.minimum(grid.times - start, end - grid.times), 0) ** 2

    firsts = range(0, max(len(times) - (_STRETCH - _STEP), 1), _STEP)
    section, phrase, say = np.sum(parallel_map(listen, firsts), axis=0)
    return Evidence(*(votes / np.maximum(say, 1e-9) for votes in (section, phrase)))


def greatest_changes(heard: Evidence, views: Views) -> Evidence:
    """For hours of music, where nearly every column holds a boundary, and only the plainest can be shown."""
    cues = np.array([heard.section, contrast(views.sound)])
    standing = ((cues - cues.mean(axis=1, keepdims=True)) / (cues.std(axis=1, keepdims=True) + 1e-9)).sum(
        axis=0
    )
    return Evidence(standing - _RARITY, standing - _RARITY)
