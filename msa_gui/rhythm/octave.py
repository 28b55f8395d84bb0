"""Corrects beats that were tracked at half or twice their tempo."""

import numpy as np

from msa_gui.features.beat_sync import moving_average
from msa_gui.features.spectra import FRAME_RATE
from msa_gui.rhythm.accents import beat_chroma, harmonic_change, onsets_at
from msa_gui.rhythm.activations import BeatActivations
from msa_gui.rhythm.bars import track_downbeats
from msa_gui.rhythm.odd_metres import odd_metres, split_odd_beats
from msa_gui.rhythm.onsets import CHORDS, KICK, SNARE, max_near
from msa_gui.rhythm.viterbi import smoothed_mask

# A fast song may be tracked at half tempo, with its snare on the off-beats.
_DRUM_MARGIN = 1.0  # standard deviations by which each drum must be stronger in its own position
_DOUBLING_COST = 12.0  # about a quarter of a minute of clear evidence
_MIN_PERIOD = FRAME_RATE * 60 / 215  # frames

# A slow song may be tracked in its eighth notes.
_MAX_EIGHTH = 60 / 140  # seconds
_MIN_BARS = 8
_CLEAR_BACKBEAT = 0.3  # the lead of the snare on two and four that outweighs all else
_SNARE_WEIGHT, _SUBDIVISION_WEIGHT, _HARMONY_WEIGHT = 0.5, 1.5, 3.0
_HALVING_MARGIN = 0.5  # of evidence: fast songs stay under 0.2, unless their drums play in half time


def double_half_time(frames: np.ndarray, onsets: np.ndarray) -> np.ndarray:
    """Add a beat between `frames` where (frames, 5) `onsets` go kick, then snare."""
    if len(frames) < 2:
        return frames
    midpoints = (frames[1:] + frames[:-1]) // 2
    between = max_near(onsets, midpoints, 1)
    on_beat_lead = max_near(onsets, frames[:-1], 1) - between
    evidence = np.minimum(on_beat_lead[:, KICK], -on_beat_lead[:, SNARE]) - _DRUM_MARGIN
    # A backbeat falls midway in every beat. Reggaeton's snare does in every other, and is later in the rest.
    late = max_near(onsets[:, SNARE], (midpoints + frames[1:]) // 2, 1)
    evidence[late > between[:, SNARE]] = -1
    evidence = np.where(np.diff(frames) > 2 * _MIN_PERIOD, np.clip(evidence, -1, 1), -1)
    return np.union1d(frames, midpoints[smoothed_mask(evidence, _DOUBLING_COST)])


def fit_beats_to_bars(times: np.ndarray, activations: BeatActivations) -> np.ndarray:
    """The (beats,) seconds: split where odd bars end between them, or halved if they are eighth notes."""
    if len(times) < 2 * _MIN_BARS:
        return times
    metres = odd_metres(times, activations)
    if metres.any():
        return split_odd_beats(times, metres, activations)
    intervals = np.diff(times, append=np.inf)
    period = np.median(intervals)
    if period > _MAX_EIGHTH:
        return times
    bars = track_downbeats(times, activations)
    if bars.metre != 4:
        return times
    # Passages that already have the slower tempo keep it.
    is_fast = np.minimum(intervals, np.roll(intervals, 1)) < 1.4 * period
    positions = bars.positions * is_fast
    if np.bincount(positions, minlength=5)[1:5].min() < _MIN_BARS:
        return times
    is_doubled = _halving_evidence(times, positions, activations) > _HALVING_MARGIN
    return times[~np.isin(positions, (2, 4))] if is_doubled else times


def _halving_evidence(times: np.ndarray, positions: np.ndarray, activations: BeatActivations) -> float:
    """How much the beats, at `positions` 1 to 4 in their bars, sound like eighth notes."""
    onsets, counted, first = onsets_at(times, activations), positions > 0, positions == 1
    accents = np.array([onsets[positions == each].mean(axis=0) for each in (1, 2, 3, 4)])
    # A backbeat accents two and four. Counted in eighth notes, it falls on one or three.
    half_time = accents[::2].max(axis=0) - accents[1::2].mean(axis=0)
    if half_time[SNARE] < -_CLEAR_BACKBEAT:
        return -np.inf
    # Beats have notes between them, straight or swung, more often than eighth notes do.
    between = (onsets_at(times[:-1] + share * np.diff(times), activations) for share in (1 / 2, 2 / 3))
    subdivision = max(each[counted[:-1]].mean() for each in between) / max(onsets[counted].mean(), 0.1)
    # Where bars are really twice as long, every other downbeat is weak, and the harmony changes at fewer.
    downbeats = activations.downbeat[activations.frames_near(times[first])].max(axis=1)
    steps = np.diff(downbeats) * (-1) ** np.arange(len(downbeats) - 1)
    alternation = np.abs(moving_average(steps, 8)).mean() / max(downbeats.mean(), 0.3)
    harmony = harmonic_change(beat_chroma(times, activations), 4)[first].mean()
    backbeat = half_time[CHORDS] + _SNARE_WEIGHT * half_time[SNARE]
    return float(backbeat + alternation - _SUBDIVISION_WEIGHT * subdivision - _HARMONY_WEIGHT * harmony)
