"""Tempo and phase from a person's taps, which are uneven, may miss a beat, and come early or late."""

import numpy as np

MIN_TAPS = 4
_MAX_LAG = 0.22  # beats by which taps may be early or late
_OFF_BEATS = np.array([1 / 3, 1 / 2, 2 / 3])
_MIN_AGREEMENT = 0.6  # the mean resultant length of the taps' phases


def tapped_tempo(taps: np.ndarray) -> float | None:
    """In BPM, by a line through the rising (taps,) seconds. None while there are too few."""
    if len(taps) < MIN_TAPS:
        return None
    gaps = np.diff(taps)
    counts = np.cumsum([0, *np.round(gaps / np.median(gaps))])
    return 60 / float(np.polyfit(counts, taps, 1)[0])


def tapped_phase(beats: np.ndarray, taps: np.ndarray) -> float:
    """The part of a beat by which (taps,) seconds follow (beats,): 0 unless clearly a half or a third."""
    taps = taps[(taps >= beats[0]) & (taps <= beats[-1])]
    if len(taps) < 2:
        return 0.0
    mean = np.exp(2j * np.pi * np.interp(taps, beats, np.arange(len(beats)))).mean()
    phase = np.angle(mean) / (2 * np.pi)
    if abs(mean) < _MIN_AGREEMENT or abs(phase) < _MAX_LAG:
        return 0.0
    return float(_OFF_BEATS[np.abs(_OFF_BEATS - phase % 1).argmin()])
