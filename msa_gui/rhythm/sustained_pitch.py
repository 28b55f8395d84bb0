"""Whether notes are held, which tells music from applause, talk and the noise of a room."""

import numpy as np

from msa_gui.features.beat_sync import moving_average, unit_rows
from msa_gui.features.spectra import FRAME_RATE

_STEP = 8  # frames between two looks: longer than the noise of one lasts
_AROUND = 11  # looks: two seconds
_HELD = 0.17  # a correlation that noise does not keep up


def holds_notes(cqt: np.ndarray, times: np.ndarray) -> np.ndarray:
    """For each of the rising times, whether the spectral peaks around it last from one moment to the next."""
    if not len(times):
        return np.zeros(0, bool)
    looks = times * FRAME_RATE / _STEP
    first = max(min(int(looks[0]), len(cqt) // _STEP) - _AROUND, 0)
    levels = cqt[::_STEP, 30:][first : int(looks[-1]) + _AROUND]
    levels = np.maximum(levels, levels.max(axis=1, keepdims=True) - 40)
    peaks = unit_rows(levels - moving_average(levels.T, 5).T)
    lasting = moving_average(np.append(np.einsum("ij,ij->i", peaks[1:], peaks[:-1]), 0), _AROUND)
    return np.interp(looks - first, np.arange(len(lasting)), lasting) > _HELD
