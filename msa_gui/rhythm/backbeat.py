"""Mend a fast song counted at half its tempo, where the network took the snare for an afterbeat."""

import numpy as np

from msa_gui.features.spectra import FRAME_RATE
from msa_gui.rhythm.viterbi import best_path

_KICK, _SNARE = 0, 2  # bands of the onsets
_PLAINLY = 1.0  # standard deviations by which each drum must prefer its own place
_SWITCH_COST = 12.0  # about a quarter of a minute of clear evidence
_SHORTEST_BEAT = FRAME_RATE * 60 / 215  # frames


def with_backbeats(frames: np.ndarray, onsets: np.ndarray) -> np.ndarray:
    """Add a beat midway between `frames` in passages with the kick drum on them and the snare between."""
    if len(frames) < 2:
        return frames
    halves = (frames[1:] + frames[:-1]) // 2
    on, between = (
        onsets[np.clip(each[:, None] + np.arange(-1, 2), 0, len(onsets) - 1)].max(axis=1)
        for each in (frames[:-1], halves)
    )
    lead = np.minimum(on[:, _KICK] - between[:, _KICK], between[:, _SNARE] - on[:, _SNARE]) - _PLAINLY
    lead = np.where(np.diff(frames) > 2 * _SHORTEST_BEAT, np.clip(lead, -1, 1), -1)
    doubled, _ = best_path(np.column_stack([np.zeros(len(lead)), lead]), _SWITCH_COST * (1 - np.eye(2)))
    return np.union1d(frames, halves[doubled == 1])
