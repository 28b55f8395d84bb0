"""How strongly notes begin at each frame."""

import numpy as np

from msa_gui.concurrency import checkpoint
from msa_gui.features.beat_sync import moving_average
from msa_gui.features.spectra import FRAME_RATE

BAND_STARTS = np.array([0, 5, 14, 38, 68, 98])  # mel bins: from 0, 150, 400, 1000, 2200 and 4900 Hz

_CHUNK = 8192  # frames


def band_onsets(mel: np.ndarray) -> np.ndarray:
    """(frames, bands) mean rise in dB since the frame before."""
    widths = np.diff(BAND_STARTS, append=mel.shape[1])
    rises = np.zeros((len(mel), len(widths)), np.float32)
    for first in range(1, len(mel), _CHUNK):
        checkpoint()
        rise = np.maximum(np.diff(np.maximum(mel[first - 1 : first + _CHUNK], -45), axis=0), 0)
        rises[first : first + _CHUNK] = np.add.reduceat(rise, BAND_STARTS, axis=1) / widths
    return rises


def standing_out(strength: np.ndarray) -> np.ndarray:
    """Strength over its local mean, in local standard deviations, so that quiet passages count too."""
    excess = strength - moving_average(strength, round(FRAME_RATE) | 1)
    return excess / np.sqrt(moving_average(excess**2, round(6 * FRAME_RATE)) + 1e-3)
