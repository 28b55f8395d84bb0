"""The stages that are more than one call to a layer below. The plans name the others directly.

Frame-level arrays are (frames, dimensions) at FRAME_RATE, and beat-synchronous ones (beats, dimensions).
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from msa_gui.affinity.enhance import cross_feature, gabor_enhance
from msa_gui.annotations.model import Beats, Hierarchy
from msa_gui.features.beat_sync import beat_means, grid_edges, pooling_factor
from msa_gui.features.cqt import compute_cqt
from msa_gui.features.harmonic import harmonic_part
from msa_gui.features.spectra import FRAME_RATE, Spectra, cepstrum
from msa_gui.structure.fused import fused_hierarchy
from msa_gui.structure.levels import single_section
from msa_gui.structure.no_structure import speech_warning


def harmonic_cqt(mono: np.ndarray) -> np.ndarray:
    return compute_cqt(harmonic_part(mono))


def edges(beats: Beats, duration: float) -> np.ndarray:
    first_downbeat = int(np.argmax(beats.positions == 1)) if len(beats.times) else 0
    return grid_edges(beats.times, duration, pool=pooling_factor(len(beats.times)), phase=first_downbeat)


def notes(no_structure: str | None, spectra: Spectra, cqt: np.ndarray, beats: Beats) -> tuple[str, ...]:
    """What the user should know about this analysis."""
    if no_structure:
        return (no_structure,)
    pool = pooling_factor(len(beats.times))
    pooled = f"This is a long piece, so its matrices compare beats in groups of {pool}." * (pool > 1)
    return tuple(filter(None, [speech_warning(spectra, cqt, beats), pooled]))


def beat_mfcc(spectra: Spectra, edges: np.ndarray) -> np.ndarray:
    return beat_means(spectra.mfcc[::2], edges, rate=FRAME_RATE / 2)  # the papers' hop is 1024


def beat_cqt(cqt: np.ndarray, edges: np.ndarray) -> np.ndarray:
    return beat_means(cqt[:, :72], edges)


def beat_timbre(spectra: Spectra, edges: np.ndarray) -> np.ndarray:
    return cepstrum(beat_means(spectra.mel, edges), 13)


def cut_affinity(*matrices: np.ndarray, gabor_length: int) -> np.ndarray:
    """The (beats, beats) input of normalised cuts. A `gabor_length` of 0 leaves out the filter."""
    combined = cross_feature(matrices)
    return gabor_enhance(combined, gabor_length) if gabor_length else combined


def sections(
    segment: Callable[..., Hierarchy],
    no_structure: str | None,
    edges: np.ndarray,
    *inputs: Any,
    max_level: int,
    **options: Any,
) -> Hierarchy:
    if no_structure:
        return single_section(float(edges[0]), float(edges[-1]), max_level)
    return segment(*inputs, edges, max_level=max_level, **options)


def fused(
    no_structure: str | None,
    spectra: Spectra,
    cqt: np.ndarray,
    beats: Beats,
    duration: float,
    *,
    max_level: int,
) -> Hierarchy:
    if no_structure:
        return single_section(0.0, duration, max_level)
    return fused_hierarchy(spectra, cqt, beats, duration, max_level=max_level)
