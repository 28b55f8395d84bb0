"""Beat tracking: dynamic programming (Ellis 2007) along a changing tempo."""

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.concurrency import checkpoint
from msa_gui.features.bars import with_bars
from msa_gui.features.onsets import band_onsets, standing_out
from msa_gui.features.spectra import FRAME_RATE, Spectra
from msa_gui.features.tempo import follow_tempo


def track_beats(
    spectra: Spectra,
    cqt: np.ndarray,
    duration: float,
    *,
    tempo_factor: float = 1.0,
    metre: int = 0,
    downbeat_shift: int = 0,
) -> Beats:
    """Beats and their places in the bar, or a fixed grid where there is no pulse."""
    sounding = np.flatnonzero(spectra.loudness > -60)
    onsets = band_onsets(spectra.mel).mean(axis=1)
    if len(sounding) < 3 * FRAME_RATE or onsets[sounding].std() < 0.1:
        grid = np.arange(0.5, duration, 0.5)
        return Beats(grid, np.zeros(len(grid), int), has_pulse=False)
    strength = standing_out(onsets)[sounding[0] : sounding[-1] + 1]
    frames = _chain(strength, follow_tempo(strength) / tempo_factor) + sounding[0]
    times = frames / FRAME_RATE
    return with_bars(times[times < duration], spectra, cqt, metre=metre, downbeat_shift=downbeat_shift)


def _chain(strength: np.ndarray, periods: np.ndarray) -> np.ndarray:
    totals, previous = np.zeros(len(strength)), np.full(len(strength), -1)
    first = 0
    while first < len(strength):
        checkpoint()
        period = periods[first]
        gaps = np.arange(max(round(0.6 * period), 1), round(1.6 * period) + 1)
        frames = np.arange(first, min(first + gaps[0], len(strength)))
        origins = frames[:, None] - gaps
        options = np.where(origins < 0, 0, totals[np.maximum(origins, 0)]) - 150 * np.log(gaps / period) ** 2
        totals[frames] = strength[frames] + options.max(axis=1)
        previous[frames] = frames - gaps[options.argmax(axis=1)]
        first += gaps[0]
    tail = max(len(strength) - round(periods[-1]), 0)
    chain = [tail + int(totals[tail:].argmax())]
    while previous[chain[-1]] >= 0:
        chain.append(previous[chain[-1]])
    return np.array(chain[::-1])
