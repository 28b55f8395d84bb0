"""The count-in: a bar of clicks before playback starts."""

from typing import NamedTuple

import numpy as np

from msa_gui.annotations.bars import beats_around
from msa_gui.annotations.model import Beats

_DEFAULT_PERIOD = 0.6  # seconds, where there is no pulse to follow
_DEFAULT_METRE = 4
_BEAT_TOLERANCE = 0.1  # of a beat


class CountIn(NamedTuple):
    """(n,) click times in seconds of the song, so they can be negative."""

    beats: np.ndarray
    accents: np.ndarray


def count_in(beats: Beats | None, start: float) -> CountIn:
    """One bar at the local tempo and metre; for a `start` in mid-bar, also that bar's earlier beats."""
    period, metre, downbeat = _DEFAULT_PERIOD, _DEFAULT_METRE, start
    beats = beats and beats_around(beats, start)
    if beats and beats.has_pulse and len(beats.times) > 1:
        nearest = int(np.abs(beats.times - start).argmin())
        first = max(min(nearest, len(beats.times) - 5), 0)
        period = float(np.median(np.diff(beats.times[first : first + 5])))
        metre = _metre_at(beats, nearest)
        if abs(beats.times[nearest] - start) <= metre * period:  # else this is a silence, or free time
            downbeat = beats.times[nearest] - max(beats.positions[nearest] - 1, 0) * period
    into_bar = ((start - downbeat) / period + _BEAT_TOLERANCE) % metre - _BEAT_TOLERANCE
    count = metre + np.ceil(into_bar - _BEAT_TOLERANCE - 1e-6)
    times = start + (np.arange(count) - metre - into_bar) * period
    return CountIn(times, times[::metre])


def _metre_at(beats: Beats, index: int) -> int:
    """From this bar and the next two, so that one short bar does not set it."""
    lines = np.flatnonzero(beats.positions == 1)
    bar = max(min(int(lines.searchsorted(index, side="right")) - 1, len(lines) - 2), 0)
    lengths = np.sort(np.diff(lines[bar : bar + 4]))
    return int(lengths[len(lengths) // 2]) if len(lengths) else _DEFAULT_METRE
