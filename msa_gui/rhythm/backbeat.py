"""Corrects a tempo octave error: a fast song tracked at half tempo, with its snare on the off-beats."""

import numpy as np

from msa_gui.features.spectra import FRAME_RATE
from msa_gui.rhythm.viterbi import viterbi

_KICK, _SNARE = 0, 2  # bands of the onsets
_MARGIN = 1.0  # standard deviations by which each drum must be stronger in its own position
_SWITCH_COST = 12.0  # about a quarter of a minute of clear evidence
_MIN_PERIOD = FRAME_RATE * 60 / 215  # frames


def double_half_time(frames: np.ndarray, onsets: np.ndarray) -> np.ndarray:
    """Add a beat midway between beat `frames` where the (frames, 5) `onsets` alternate kick and snare."""
    if len(frames) < 2:
        return frames
    midpoints = (frames[1:] + frames[:-1]) // 2
    on_beat, off_beat = (
        onsets[np.clip(each[:, None] + np.arange(-1, 2), 0, len(onsets) - 1)].max(axis=1)
        for each in (frames[:-1], midpoints)
    )
    evidence = (
        np.minimum(on_beat[:, _KICK] - off_beat[:, _KICK], off_beat[:, _SNARE] - on_beat[:, _SNARE]) - _MARGIN
    )
    evidence = np.where(np.diff(frames) > 2 * _MIN_PERIOD, np.clip(evidence, -1, 1), -1)
    doubled, _ = viterbi(np.column_stack([np.zeros(len(evidence)), evidence]), _SWITCH_COST * (1 - np.eye(2)))
    return np.union1d(frames, midpoints[doubled == 1])
