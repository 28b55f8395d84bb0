"""Tempo changes and time signatures that put a DAW's grid on a song's beats and bars."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from msa_gui.annotations.model import Beats

TICKS_PER_BEAT = 960
_MAX_BEAT_SECONDS = 6.0  # DAWs go no slower than about 10 BPM
_MAX_BAR_BEATS = 32
_MIN_BEAT_SECONDS = 0.2  # and some no faster than 300


@dataclass(frozen=True)
class TempoMap:
    """Seconds against MIDI ticks. The tempo is constant between anchors, and after the last."""

    seconds: np.ndarray  # (anchors,)
    ticks: np.ndarray  # (anchors,)
    signatures: list[tuple[int, int]]  # tick, and quarter notes in a bar

    def tick_at(self, time: float) -> int:
        if time <= self.seconds[-1]:
            return round(float(np.interp(time, self.seconds, self.ticks)))
        rate = (self.ticks[-1] - self.ticks[-2]) / (self.seconds[-1] - self.seconds[-2])
        return round(float(self.ticks[-1] + (time - self.seconds[-1]) * rate))

    def tempos(self) -> list[tuple[int, int]]:
        """Tick and microseconds a beat. Rounding absolute times keeps errors from adding up."""
        microseconds = np.diff(np.round(self.seconds * 1e6)) * TICKS_PER_BEAT / np.diff(self.ticks)
        changes: list[tuple[int, int]] = []
        for tick, tempo in zip(self.ticks.tolist(), microseconds.tolist(), strict=False):
            if not changes or changes[-1][1] != max(1, round(tempo)):
                changes.append((tick, max(1, round(tempo))))
        return changes


def tempo_map(beats: Beats | None) -> TempoMap:
    if beats is None or not beats.has_pulse or len(beats.times) < 2:
        return TempoMap(np.array([0.0, 0.5]), np.array([0, TICKS_PER_BEAT]), [(0, 4)])
    period = min(float(np.median(np.diff(beats.times))), _MAX_BEAT_SECONDS / 2)
    times = beats.times.astype(float)
    # Ardour counts every bar in quarter notes, so a lead-in shorter than a beat is one short beat.
    # If that would be too fast a tempo, the first beat moves to 0 instead; the others keep their times.
    if times[0] < _MIN_BEAT_SECONDS:
        times[0] = 0.0
    lead_in = max(round(times[0] / period), 1) if times[0] else 0

    gaps = np.diff(times)
    steps = np.where(gaps > _MAX_BEAT_SECONDS, np.round(gaps / period), 1).astype(int)
    counts = lead_in + np.concatenate([[0], np.cumsum(steps)])
    downbeats = counts[beats.positions == 1].tolist() or [lead_in]
    metre = beats.metre if beats.metre and beats.metre <= _MAX_BAR_BEATS else 4

    signatures: list[tuple[int, int]] = []
    for count, length in _bars(downbeats, metre):
        if not signatures or signatures[-1][1] != length:
            signatures.append((count * TICKS_PER_BEAT, length))
    ticks = counts * TICKS_PER_BEAT
    if times[0] > 0:
        times, ticks = np.concatenate([[0.0], times]), np.concatenate([[0], ticks])
    return TempoMap(times, ticks, signatures)


def _bars(downbeats: list[int], metre: int) -> list[tuple[int, int]]:
    """The first beat and the length of each bar from beat 0 on; a run of equal bars may be given once."""
    bars = []
    for first, following in pairwise([0, *downbeats]):
        length = following - first
        is_real_bar = first >= downbeats[0] and length <= _MAX_BAR_BEATS
        odd = length if is_real_bar else length % metre
        if odd:
            bars.append((first, odd))
        if length > odd:
            bars.append((first + odd, metre))
    return [*bars, (downbeats[-1], metre)]
