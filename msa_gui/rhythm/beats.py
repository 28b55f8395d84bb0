"""Beat tracking by dynamic programming (Ellis 2007) on the network's activations, with a varying tempo."""

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.concurrency import checkpoint
from msa_gui.features.beat_sync import moving_average, subdivided
from msa_gui.features.spectra import FRAME_RATE, SILENT_LOUDNESS, Spectra
from msa_gui.rhythm.activations import BeatActivations, beat_activations
from msa_gui.rhythm.bars import track_downbeats
from msa_gui.rhythm.octave import double_half_time, fit_beats_to_bars
from msa_gui.rhythm.onsets import band_flux, has_onsets, local_zscore, max_near
from msa_gui.rhythm.sustained_pitch import has_sustained_pitch
from msa_gui.rhythm.taps import tapped_phase
from msa_gui.rhythm.tempo import TempoCurve, estimate_tempo, tempo_near

GRID_STEP = 0.5  # seconds, where there is no pulse

_MIN_SECONDS = 3.0  # of sound, for a pulse to show
_MIN_BEATS = 4
_MIN_CLARITY = 0.085  # pulse clarity: speech and free time stay under 0.07; a ballad or rubato passes 0.13
_ONSET_RADIUS = 2  # frames between a beat and its onset
_CONFIDENT_BEAT = 0.35  # a beat activation
_MIN_ONSET = 0.15  # as a fraction of the median beat's onset

_NETWORK_WEIGHT, _ONSET_WEIGHT = 4.0, 0.4  # onsets take over where the network fails
_CHANCE_ACTIVATION = 0.15  # an activation that is no evidence of a beat

_PHASE_TOLERANCE = 0.12  # beats from the phase that was tapped
_OFF_PHASE_COST = 20.0

# Tightness is the cost of a squared log ratio between an inter-beat interval and the period.
_MIN_TIGHTNESS, _MAX_TIGHTNESS = 100, 1500


def track_beats(
    spectra: Spectra,
    cqt: np.ndarray,
    duration: float,
    *,
    tempo_factor: float = 1.0,
    metre: int = 0,
    downbeat_shift: int = 0,
) -> Beats:
    """Beats and their positions in the bar, or a fixed grid where there is no pulse.

    `tempo_factor`, a power of two, multiplies the tempo that was found. For the rest, see `track_downbeats`.
    """
    activations = beat_activations(spectra.mel, cqt)
    times = _find_beats(spectra, cqt, activations, duration)
    if len(times) < _MIN_BEATS:
        grid = np.arange(GRID_STEP, duration, GRID_STEP)
        return Beats(grid, np.zeros(len(grid), int), has_pulse=False)
    if tempo_factor > 1:
        times = subdivided(times, round(tempo_factor))
    elif tempo_factor < 1:
        times = track_downbeats(times, activations, metre=round(1 / tempo_factor)).downbeats
    return track_downbeats(times, activations, metre=metre, downbeat_shift=downbeat_shift)


def _find_beats(
    spectra: Spectra, cqt: np.ndarray, activations: BeatActivations, duration: float
) -> np.ndarray:
    """(beats,) times in seconds, from the first sound to the last; none without a pulse."""
    sounding = np.flatnonzero(spectra.loudness > SILENT_LOUDNESS)
    if len(sounding) < _MIN_SECONDS * FRAME_RATE:
        return np.empty(0)
    span = slice(sounding[0], sounding[-1] + 1)
    flux = band_flux(spectra.mel[span], cqt[span])
    onsets = local_zscore(flux)
    tempo = estimate_tempo(onsets, activations.sliced(span))
    if not _has_pulse(tempo.clarity * has_onsets(flux, spectra.mel[span])):
        return np.empty(0)
    strength = _beat_strength(flux, onsets, activations.sliced(span))
    frames = double_half_time(_best_beat_sequence(strength, tempo), onsets)
    frames = frames[_trim_weak_beats(frames, flux.sum(axis=1))]
    times = np.maximum(span.start + _refine_frames(frames, activations.beat[span]), 0) / FRAME_RATE
    times = times[times < duration]
    return fit_beats_to_bars(times[_trim_applause(times, activations, cqt)], activations)


def track_at_tempo(
    spectra: Spectra, cqt: np.ndarray, start: float, end: float, tempo: float, taps: np.ndarray, metre: int
) -> Beats:
    """The beats from `start` to `end` seconds at about `tempo` BPM, in step with any (taps,) seconds.

    They follow the sound. Where that has no pulse near this tempo, they are a grid at exactly `tempo`.
    """
    activations = beat_activations(spectra.mel, cqt)
    first = int(start * FRAME_RATE)
    sounding = first + np.flatnonzero(spectra.loudness[first : round(end * FRAME_RATE)] > SILENT_LOUDNESS)
    times = np.empty(0)
    if len(sounding) >= _MIN_SECONDS * FRAME_RATE:
        span = slice(sounding[0], sounding[-1] + 1)
        times = _follow_tempo(spectra, cqt, activations, span, tempo, taps)
    if len(times) < 2:
        period = 60 / tempo
        through = np.angle(np.exp(2j * np.pi * (taps - start) / period).sum()) / (2 * np.pi) % 1
        times = np.arange(start + through * period, end, period)
    return track_downbeats(times[times < end], activations, metre=metre)


def _follow_tempo(
    spectra: Spectra, cqt: np.ndarray, activations: BeatActivations, span: slice, bpm: float, taps: np.ndarray
) -> np.ndarray:
    """(beats,) times in seconds within the `span` of frames; none without a pulse."""
    flux = band_flux(spectra.mel, cqt)[span]
    onsets = local_zscore(flux)
    tempo = tempo_near(onsets, bpm)
    if not _has_pulse(tempo.clarity * has_onsets(flux, spectra.mel[span])):
        return np.empty(0)
    strength = _beat_strength(flux, onsets, activations.sliced(span))
    frames = _best_beat_sequence(strength, tempo)
    if phase := tapped_phase((span.start + frames) / FRAME_RATE, taps):
        # Everywhere, and not only under the taps, or the beats would drift back to the stronger phase.
        edges = [frames[0] - tempo.periods[0], *frames, frames[-1] + tempo.periods[-1]]
        counts = np.interp(np.arange(len(strength)), edges, np.arange(len(edges)))
        is_off = np.abs((counts - phase + 0.5) % 1 - 0.5) > _PHASE_TOLERANCE
        frames = _best_beat_sequence(np.where(is_off, -_OFF_PHASE_COST, strength), tempo)
    frames = frames[_trim_weak_beats(frames, flux.sum(axis=1))]
    return np.maximum(span.start + _refine_frames(frames, activations.beat[span]), 0) / FRAME_RATE


def _beat_strength(flux: np.ndarray, onsets: np.ndarray, activations: BeatActivations) -> np.ndarray:
    """(frames,) evidence of a beat, from (frames, bands) `flux` and its z-scores."""
    onset_envelope = (local_zscore(flux[:, :-1].sum(axis=1)) + onsets[:, -1]) / 2
    network = activations.beat + activations.downbeat - _CHANCE_ACTIVATION
    return _NETWORK_WEIGHT * network + _ONSET_WEIGHT * onset_envelope


def _has_pulse(clarity: np.ndarray) -> bool:
    """Threshold the (frames,) pulse clarity over its best half minute, or twentieth of a long recording."""
    length = min(len(clarity), max(round(30 * FRAME_RATE), len(clarity) // 20))
    totals = np.cumsum(np.insert(clarity, 0, 0))
    clearest = (totals[length:] - totals[:-length]).max() / length
    # Chance correlations grow as a clip gets shorter than the tempogram's window.
    return bool(clearest > _MIN_CLARITY * max(1, np.sqrt(15 * FRAME_RATE / length)))


def _best_beat_sequence(strength: np.ndarray, tempo: TempoCurve) -> np.ndarray:
    """The beats' frames that maximise (frames,) `strength`, less a cost for deviating from the period."""
    tightness = _tightness(tempo)
    totals, previous = np.zeros(len(strength)), np.full(len(strength), -1)
    first = 0
    while first < len(strength):
        checkpoint()
        period = tempo.periods[first]
        intervals = np.arange(round(0.7 * period), round(1.5 * period) + 1)
        # Frames closer together than the shortest interval do not depend on each other.
        frames = np.arange(first, min(first + intervals[0], len(strength)))
        origins = frames[:, None] - intervals
        options = np.where(origins < 0, 0, totals[np.maximum(origins, 0)])
        options -= tightness[first] * np.log(intervals / period) ** 2
        totals[frames] = strength[frames] + options.max(axis=1)
        previous[frames] = frames - intervals[options.argmax(axis=1)]
        first += intervals[0]
    tail = max(len(strength) - round(tempo.periods[-1]), 0)
    chain = [tail + int(totals[tail:].argmax())]
    while previous[chain[-1]] >= 0:
        chain.append(previous[chain[-1]])
    return np.array(chain[::-1])


def _tightness(tempo: TempoCurve) -> np.ndarray:
    """(frames,): high where the pulse is clear, to bridge breaks, and low where the tempo changes."""
    clarity = moving_average(tempo.clarity, round(60 * FRAME_RATE))
    steady = np.maximum(_MAX_TIGHTNESS * clarity, _MIN_TIGHTNESS)
    radius = round(2 * FRAME_RATE)
    periods = np.pad(tempo.periods, radius, "edge")
    tempo_change = np.log(periods[2 * radius :] / periods[: -2 * radius]) / 2
    return 1 / (1 / steady + tempo_change**2)


def _trim_weak_beats(frames: np.ndarray, flux: np.ndarray) -> slice:
    """Drop the beats in the room noise before the music and in the last chord's decay."""
    peaks = max_near(flux, frames, _ONSET_RADIUS)
    strong = np.flatnonzero(peaks >= _MIN_ONSET * np.median(peaks))
    return slice(strong[0], strong[-1] + 1)


def _trim_applause(times: np.ndarray, activations: BeatActivations, cqt: np.ndarray) -> slice:
    """Drop the beats at either end that have neither sustained pitch nor a run of confident beats."""
    confident = activations.beat[activations.frames_near(times)].max(axis=1) > _CONFIDENT_BEAT
    confident &= moving_average(confident, 9) > 0.2
    musical = np.flatnonzero(confident | has_sustained_pitch(cqt, times))
    return slice(musical[0], musical[-1] + 1) if len(musical) else slice(None)


def _refine_frames(frames: np.ndarray, beat: np.ndarray) -> np.ndarray:
    """Fractional frames: the centroid of each beat's activation, since a frame lasts an audible 23 ms."""
    offsets = np.arange(-_ONSET_RADIUS, _ONSET_RADIUS + 1)
    weights = np.pad(beat, _ONSET_RADIUS)[frames[:, None] + _ONSET_RADIUS + offsets] ** 2
    return frames + weights @ offsets / (weights.sum(axis=1) + 0.02)
