"""Evidence for a long recording, gathered from overlapping stretches that are heard beat by beat."""

from dataclasses import replace

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.concurrency import parallel_map
from msa_gui.features.spectra import FRAME_RATE, Spectra
from msa_gui.structure.fused.cues import boundary_evidence, groove
from msa_gui.structure.fused.grid import Grid, make_grid
from msa_gui.structure.fused.similarity import compute_views

_STRETCH = 128  # bars: about a song


def evidence_by_stretches(spectra: Spectra, cqt: np.ndarray, beats: Beats, grid: Grid) -> np.ndarray:
    """At the lines of a grid whose columns are bars. A stretch has most say in its middle."""

    def listen(first: int) -> tuple[np.ndarray, np.ndarray]:
        start, end = grid.edges[[first, min(first + _STRETCH, grid.size)]]
        frames = slice(int(start * FRAME_RATE), int(end * FRAME_RATE) + 1)
        offset = frames.start / FRAME_RATE
        own = make_grid(replace(beats, times=beats.times - offset), start - offset, end - offset)
        views = compute_views(replace(spectra, mel=spectra.mel[frames]), cqt[frames], own.edges)
        evidence = boundary_evidence(views, own, groove(views, own))
        say = np.maximum(np.minimum(grid.times - start, end - grid.times), 0)
        return say * np.interp(grid.times, own.times + offset, evidence), say

    firsts = range(0, max(grid.size - _STRETCH // 2, 1), _STRETCH // 2)
    votes, says = np.sum(parallel_map(listen, firsts), axis=0)
    return votes / np.maximum(says, 1e-9)
