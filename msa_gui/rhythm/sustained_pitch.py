"""Detects sustained pitch, which tells music from applause, speech and room noise."""

import numpy as np

from msa_gui.features.beat_sync import moving_average, unit_rows
from msa_gui.features.spectra import FRAME_RATE

_HOP = 8  # frames: far enough apart for noise to be uncorrelated
_WINDOW = 11  # hops: two seconds
_MIN_CORRELATION = 0.17  # of successive spectral peaks, which noise does not reach


def has_sustained_pitch(cqt: np.ndarray, times: np.ndarray) -> np.ndarray:
    """(times,) booleans: whether spectral peaks persist around each of the increasing times, in seconds."""
    if not len(times):
        return np.zeros(0, bool)
    hops = times * FRAME_RATE / _HOP
    first = max(min(int(hops[0]), len(cqt) // _HOP) - _WINDOW, 0)
    levels = cqt[::_HOP, 30:][first : int(hops[-1]) + _WINDOW]
    levels = np.maximum(levels, levels.max(axis=1, keepdims=True) - 40)
    peaks = unit_rows(levels - moving_average(levels.T, 5).T)
    correlation = moving_average(np.append(np.einsum("ij,ij->i", peaks[1:], peaks[:-1]), 0), _WINDOW)
    return np.interp(hops - first, np.arange(len(correlation)), correlation) > _MIN_CORRELATION
