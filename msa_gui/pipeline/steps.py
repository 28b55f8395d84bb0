"""What each stage computes: thin joins between the layers below."""

from dataclasses import replace
from typing import Any

import numpy as np

from msa_gui.affinity.enhance import cross_feature, gabor_enhance
from msa_gui.affinity.recurrence import RecurrenceGraph, recurrence_graph
from msa_gui.annotations.model import Beats, Hierarchy
from msa_gui.audio.decode import Song
from msa_gui.features.bars import with_bars
from msa_gui.features.beat_sync import beat_means, grid_edges, pooling_factor, subspace_feature
from msa_gui.features.beats import track_beats
from msa_gui.features.cochlea import compute_cochleagram
from msa_gui.features.cqt import compute_cqt
from msa_gui.features.harmonic import harmonic_part
from msa_gui.features.listening import listen
from msa_gui.features.spectra import FRAME_RATE, Spectra, cepstrum, compute_spectra
from msa_gui.pipeline.methods import METHODS
from msa_gui.structure.formless import formless_reason
from msa_gui.structure.fused import fused_hierarchy
from msa_gui.structure.levels import single_section
from msa_gui.structure.spectral import (
    Spectrum,
    laplacian_hierarchy,
    laplacian_spectrum,
    normalised_cuts_hierarchy,
)


def duration(song: Song) -> float:
    return song.duration


def spectra(song: Song) -> Spectra:
    return compute_spectra(song.mono)


def cqt(song: Song, *, harmonic: bool = False) -> np.ndarray:
    return compute_cqt(harmonic_part(song.mono) if harmonic else song.mono)


def cochleagram(song: Song) -> np.ndarray:
    return compute_cochleagram(song.mono)


def tracked_beats(spectra: Spectra, cqt: np.ndarray, duration: float, **options: Any) -> Beats:
    return track_beats(spectra, cqt, duration, **options)


def imported_beats(
    given: Beats,
    spectra: Spectra,
    cqt: np.ndarray,
    duration: float,
    *,
    tempo_factor: float,
    metre: int,
    downbeat_shift: int,
) -> Beats:
    """The user's beats, with the file's own bar lines unless it has none or the user overrules them."""
    inside = (given.times >= 0) & (given.times < duration)
    times, positions = given.times[inside], given.positions[inside]
    if tempo_factor == 1 and not metre and (positions == 1).any():
        return replace(given, times=times, positions=np.roll(positions, downbeat_shift))
    if len(times):
        first = int(np.argmax(positions == 1)) % max(1 / tempo_factor, 1)
        times = np.interp(
            np.arange(first, len(times) - 0.999, 1 / tempo_factor), np.arange(len(times)), times
        )
    return with_bars(times, listen(spectra.mel, cqt), metre=metre, downbeat_shift=downbeat_shift)


def edges(beats: Beats, duration: float) -> np.ndarray:
    first_downbeat = int(np.argmax(beats.positions == 1)) if len(beats.times) else 0
    return grid_edges(beats.times, duration, pool=pooling_factor(len(beats.times)), phase=first_downbeat)


def formless(spectra: Spectra, cqt: np.ndarray, beats: Beats, duration: float) -> str | None:
    return formless_reason(spectra, cqt, beats, duration)


def faults(song: Song) -> tuple[str, ...]:
    return song.faults


def notes(beats: Beats, formless: str | None) -> tuple[str, ...]:
    """What the user should know about this analysis."""
    if formless:
        return (formless,)
    pool = pooling_factor(len(beats.times))
    return (f"This is a long recording, so beats are compared in groups of {pool}.",) if pool > 1 else ()


def beat_mfcc(spectra: Spectra, edges: np.ndarray) -> np.ndarray:
    return beat_means(spectra.mfcc[::2], edges, rate=FRAME_RATE / 2)  # the papers' hop is 1024


def beat_chroma(spectra: Spectra, edges: np.ndarray) -> np.ndarray:
    return beat_means(spectra.chroma, edges)


def beat_cqt(cqt: np.ndarray, edges: np.ndarray) -> np.ndarray:
    return beat_means(cqt[:, :72], edges)


def beat_timbre(spectra: Spectra, edges: np.ndarray) -> np.ndarray:
    return cepstrum(beat_means(spectra.mel, edges), 13)


def smoothed(rows: np.ndarray, *, smoothing: int) -> np.ndarray:
    return subspace_feature(rows, smoothing=smoothing)


def matrix(rows: np.ndarray, *, method: str, setting: Any) -> np.ndarray:
    affinity = METHODS[method].affinity
    assert affinity is not None
    return affinity(rows, setting)


def graph(harmony: np.ndarray, timbre: np.ndarray, *, neighbours: int, window: int) -> RecurrenceGraph:
    return recurrence_graph(harmony, timbre, neighbours=neighbours, window=window)


def graph_spectrum(graph: RecurrenceGraph) -> Spectrum:
    return laplacian_spectrum(graph.affinity)


def cut_affinity(*matrices: np.ndarray, method: str, gabor_length: int) -> np.ndarray:
    """What normalised cuts is given. A `gabor_length` of 0 leaves out the filter."""
    convert = METHODS[method].to_similarity
    combined = cross_feature([convert(each) for each in matrices] if convert else matrices)
    return gabor_enhance(combined, gabor_length) if gabor_length else combined


def laplacian(
    formless: str | None, spectrum: Spectrum, edges: np.ndarray, *, most: int, smoothing: int
) -> Hierarchy:
    if formless:
        return single_section(float(edges[-1]), most)
    return laplacian_hierarchy(spectrum, edges, most=most, smoothing=smoothing)


def cuts(formless: str | None, spectrum: Spectrum, edges: np.ndarray, *, most: int, tau: float) -> Hierarchy:
    if formless:
        return single_section(float(edges[-1]), most)
    return normalised_cuts_hierarchy(spectrum, edges, most=most, tau=tau)


def fused(
    formless: str | None, spectra: Spectra, cqt: np.ndarray, beats: Beats, duration: float, *, most: int
) -> Hierarchy:
    if formless:
        return single_section(duration, most)
    return fused_hierarchy(spectra, cqt, beats, duration, most=most)
