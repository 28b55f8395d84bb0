"""The beat period at each moment."""

import numpy as np

from msa_gui.concurrency import checkpoint
from msa_gui.features.spectra import FRAME_RATE, centred_frames

STEP = 43
_WINDOW = 512
PERIODS = FRAME_RATE * 60 / np.geomspace(220, 50, 150)


def follow_tempo(strength: np.ndarray) -> np.ndarray:
    """Frames to a beat, at each frame."""
    count = len(strength) // STEP + 1
    windows = centred_frames(strength, 0, count, length=_WINDOW, hop=STEP) * np.hanning(_WINDOW)
    lags = np.fft.irfft(np.abs(np.fft.rfft(windows, 2 * _WINDOW)) ** 2)[:, :_WINDOW]
    lags /= lags[:, :1] + 1e-9
    comb = sum(np.maximum(1 - np.abs(np.arange(_WINDOW)[:, None] - k * PERIODS), 0) for k in (1, 2, 3, 4))
    octaves = np.log2(PERIODS / FRAME_RATE / 0.55)
    salience = np.maximum(lags @ comb / 4, 0) * np.exp(-0.5 * (octaves / 0.8) ** 2)
    costs = np.minimum(8 * np.abs(octaves[:, None] - octaves), 4)
    best, origins = np.zeros(len(PERIODS)), np.empty(salience.shape, int)
    for step, row in enumerate(salience):
        checkpoint()
        options = best - costs
        origins[step], best = options.argmax(axis=1), options.max(axis=1) + row
    path = [int(best.argmax())]
    for row in origins[:0:-1]:
        path.append(row[path[-1]])
    return np.interp(np.arange(len(strength)), np.arange(count) * STEP, PERIODS[path[::-1]])
