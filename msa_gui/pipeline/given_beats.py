"""Beats that come from the user or from a project, and not from the tracker."""

import hashlib

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.features.spectra import Spectra
from msa_gui.rhythm.activations import beat_activations
from msa_gui.rhythm.bars import track_downbeats
from msa_gui.rhythm.beats import track_at_tempo
from msa_gui.structure.pieces import Span

_CONTEXT = 8.0  # seconds on each side of a passage, for the network
_EARLY = 0.07  # seconds: a beat this far before a boundary belongs to what follows


def digest(beats: Beats) -> str:
    flags = [beats.has_pulse, beats.firm_bars, *beats.piece_starts, *beats.loose_starts]
    return hashlib.sha256(np.concatenate([beats.times, beats.positions, flags]).tobytes()).hexdigest()


def _shifted(beats: Beats, shift: int) -> np.ndarray:
    """The positions with each bar line `shift` beats later. Past either end they go on counting."""
    if not (shift and len(beats.times)):
        return beats.positions
    wanted = np.arange(len(beats.times)) - shift
    nearest = wanted.clip(0, len(wanted) - 1)
    positions = beats.positions[nearest]
    metre = np.maximum(positions, beats.metre or max(beats.positions.max(), 1))
    return np.where(positions > 0, (positions - 1 + wanted - nearest) % metre + 1, 0)


def corrected_beats(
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
    if tempo_factor == 1 and not metre and ((positions == 1).any() or not given.has_pulse):
        return Beats(
            times, _shifted(Beats(times, positions), downbeat_shift), given.has_pulse, given.firm_bars
        )
    if len(times):
        first = int(np.argmax(positions == 1)) % max(1 / tempo_factor, 1)
        times = np.interp(
            np.arange(first, len(times) - 0.999, 1 / tempo_factor), np.arange(len(times)), times
        )
    return track_downbeats(
        times, beat_activations(spectra.mel, cqt), metre=metre, downbeat_shift=downbeat_shift
    )


def beats_at_tempo(
    spectra: Spectra, cqt: np.ndarray, duration: float, *, start: float, end: float, tempo: float,
    taps: tuple[float, ...], metre: int,
) -> Beats:  # fmt: skip
    """Of one passage of a recording, at the user's `tempo`. All times are the recording's, in seconds."""
    span = Span(max(start - _CONTEXT, 0), min(end + _CONTEXT, duration))
    origin = span.end - span.duration
    frames = span.cut_spectra(spectra), span.cut_levels(cqt, spectra.loudness)
    first, last = max(start - _EARLY - origin, 0), end - _EARLY - origin
    return span.place_beats(track_at_tempo(*frames, first, last, tempo, np.array(taps) - origin, metre))
