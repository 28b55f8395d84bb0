"""Corrects a tempo octave error: a fast song tracked at half tempo, with its snare on the off-beats."""

import numpy as np

from msa_gui.features.spectra import FRAME_RATE
from msa_gui.rhythm.onsets import max_near
from msa_gui.rhythm.viterbi import smoothed_mask

_KICK, _SNARE = 0, 2  # bands of the onsets
_MARGIN = 1.0  # standard deviations by which each drum must be stronger in its own position
_SWITCH_COST = 12.0  # about a quarter of a minute of clear evidence
_MIN_PERIOD = FRAME_RATE * 60 / 215  # frames


def double_half_time(frames: np.ndarray, onsets: np.ndarray) -> np.ndarray:
    """Add a beat midway between beat `frames` where the (frames, 5) `onsets` alternate kick and snare."""
    if len(frames) < 2:
        return frames
    midpoints = (frames[1:] + frames[:-1]) // 2
    on_beat_lead = max_near(onsets, frames[:-1], 1) - max_near(onsets, midpoints, 1)
    evidence = np.minimum(on_beat_lead[:, _KICK], -on_beat_lead[:, _SNARE]) - _MARGIN
    evidence = np.where(np.diff(frames) > 2 * _MIN_PERIOD, np.clip(evidence, -1, 1), -1)
    return np.union1d(frames, midpoints[smoothed_mask(evidence, _SWITCH_COST)])
