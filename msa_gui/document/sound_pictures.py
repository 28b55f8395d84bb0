"""The sound as a picture along the timeline, and the default method's boundary odds."""

from dataclasses import dataclass

import numpy as np

from msa_gui.affinity.pictures import Picture, shades_between
from msa_gui.document.results import Result, Wanted
from msa_gui.document.steps.fused import candidate_odds
from msa_gui.document.steps.step import NOTES, BoundaryOdds
from msa_gui.features.ear.cochlea import COCHLEA_RATE, channel_frequencies
from msa_gui.features.spectra import FRAME_RATE
from msa_gui.features.spectrogram import PITCHES, pitch_spectrogram
from msa_gui.pipeline.piece_plan import PiecePlan
from msa_gui.pipeline.stage import Stage

_DECIBELS = (-77, -27)  # darkest and brightest; every song is analysed at one loudness
_CHUNK = 8192  # frames, so that a long piece needs no copy in floating point


@dataclass(frozen=True, eq=False)
class SoundPicture:
    """Pitch by time, with what its axis and its colour bar say."""

    picture: Picture  # the highest row first
    notes: dict[str, float]  # each note's height, in rows from the lower edge
    legend: tuple[str, str] = ("weak", "strong")


CHROMA: Result[SoundPicture] = Result("chroma picture")
EAR: Result[SoundPicture] = Result("ear picture")
ODDS: Result[BoundaryOdds] = Result("odds curve")


def _note_heights(pitches: np.ndarray) -> dict[str, float]:
    """Of the notes among rows with these rising MIDI numbers."""
    numbers = range(int(np.ceil(pitches[0])), int(pitches[-1]) + 1)
    heights = np.interp(numbers, pitches, np.arange(len(pitches)) + 0.5).tolist()
    return {f"{NOTES[each % 12]}{each // 12 - 1}": at for each, at in zip(numbers, heights, strict=True)}


def spectrogram_picture(mono: np.ndarray, start: float, span: float, columns: int) -> SoundPicture:
    levels, edges = pitch_spectrogram(mono, start, span, columns)
    picture = Picture(levels[::-1], edges, shades_between(levels[::-1], *_DECIBELS), ("",) * len(levels))
    return SoundPicture(picture, _note_heights(PITCHES), (f"\u2212{np.ptp(_DECIBELS)}", "0 dB"))


def _frame_picture(frames: np.ndarray, start: float, rate: float, quantiles: tuple[float, float]) -> Picture:
    """Of (frames, rows), `rate` to a second from `start`. The `quantiles` are the darkest and brightest."""
    if not len(frames):
        frames = np.zeros((1, frames.shape[1]), np.float32)
    limits = np.quantile(frames[:: 1 + len(frames) // _CHUNK], quantiles)
    parts = [shades_between(frames[at : at + _CHUNK].T, *limits) for at in range(0, len(frames), _CHUNK)]
    return Picture(
        frames.T, start + np.arange(len(frames) + 1) / rate, np.hstack(parts), ("",) * frames.shape[1]
    )


def _chroma(chroma: np.ndarray, edges: np.ndarray) -> SoundPicture:
    """Each frame against its own mean, so that the notes show and not the loudness."""
    relative = chroma[:, ::-1] / np.maximum(chroma.mean(axis=1, keepdims=True), 0.1 * chroma.mean() + 1e-12)
    picture = _frame_picture(relative, edges[0] - 0.5 / FRAME_RATE, FRAME_RATE, (0.25, 0.99))
    return SoundPicture(picture, {note: row + 0.5 for row, note in enumerate(NOTES)})


def _ear(cochleagram: np.ndarray, edges: np.ndarray) -> SoundPicture:
    picture = _frame_picture(cochleagram, edges[0] + 0.5 / COCHLEA_RATE, COCHLEA_RATE, (0.02, 0.99))
    return SoundPicture(picture, _note_heights(69 + 12 * np.log2(channel_frequencies()[::-1] / 440)))


def chroma_stages(plan: PiecePlan) -> Wanted:
    return {CHROMA: Stage(CHROMA.name, "Chroma", _chroma, plan.frame_chroma, plan.edges, stored=False)}


def ear_stages(plan: PiecePlan) -> Wanted:
    return {EAR: Stage(EAR.name, "Ear model", _ear, plan.cochleagram, plan.edges, stored=False)}


def odds_stages(plan: PiecePlan) -> Wanted:
    return {ODDS: Stage(ODDS.name, "", candidate_odds, plan.boundary_odds, stored=False)}
