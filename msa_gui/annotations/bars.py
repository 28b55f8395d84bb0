"""Bar numbers and counts, the same wherever they are shown or written.

Every bar line begins a bar, however short. The first is bar 1, and a pickup is the end of bar 0: one beat
before a bar of four is 0.75. Times go to the nearest beat. Each piece of a recording counts afresh.
"""

from bisect import bisect_right
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from unicodedata import numeric

import numpy as np

from msa_gui.annotations.model import Beats

_REST = 2.5  # usual gaps between beats; after a longer one the music has stopped
_EARLY = 1e-3  # seconds: the playhead stands on a sample, which may be just before a beat
_FRACTIONS = {Fraction(0): ""} | {Fraction(numeric(sign)).limit_denominator(6): sign for sign in "⅙¼⅓½⅔¾⅚"}


@dataclass(frozen=True)
class _Count:
    """One piece's beats, and the ends of those that no beat follows, each with its place in bars."""

    beats: Beats
    times: np.ndarray
    places: np.ndarray  # empty without bars

    def at(self, time: float) -> float | None:
        return float(self.places[np.abs(self.times - time).argmin()]) if len(self.places) else None


def _count(beats: Beats) -> _Count:
    lines, metre = np.flatnonzero(beats.positions == 1), beats.metre
    if not beats.has_pulse or not metre:
        return _Count(beats, np.empty(0), np.empty(0))
    total, gaps = len(beats.times), np.diff(beats.times)
    first_metre = max(lines[1] - lines[0], metre, lines[0] + 1)
    places = np.interp(np.arange(total + 1), [lines[0] - first_metre, *lines, total], range(len(lines) + 2))
    usual = float(np.median(gaps))
    lasts = np.append(np.flatnonzero(gaps > _REST * usual), total - 1)
    times = np.concatenate([beats.times, beats.times[lasts] + usual])
    return _Count(beats, times, np.concatenate([places[:-1], places[lasts + 1]]))


@lru_cache(maxsize=4)
def _counts(beats: Beats) -> list[_Count]:
    if not beats.piece_starts:
        return [_count(beats)]
    cuts = [0, *beats.times.searchsorted(beats.piece_starts), len(beats.times)]
    firm = [beats.firm_bars and each not in beats.loose_starts for each in (None, *beats.piece_starts)]
    return [
        _count(Beats(beats.times[a:b], beats.positions[a:b], beats.has_pulse, is_firm))
        for (a, b), is_firm in zip(pairwise(cuts), firm, strict=True)
    ]


def _piece_at(beats: Beats, time: float) -> int:
    return bisect_right(beats.piece_starts, time + _EARLY)


def beats_around(beats: Beats, time: float) -> Beats:
    """Those of the piece at `time`, with its own tempo and metre."""
    return _counts(beats)[_piece_at(beats, time)].beats


def has_bars(beats: Beats | None) -> bool:
    return beats is not None and any(len(each.places) for each in _counts(beats))


def bar_at(beats: Beats | None, time: float) -> float | None:
    """Where a section that starts at `time` starts: 9 on the line of bar 9, and 9.5 halfway through it."""
    return None if beats is None else _counts(beats)[_piece_at(beats, time)].at(time)


def bars_between(beats: Beats | None, start: float, end: float) -> float | None:
    """Within a piece this, added to the bar at `start`, is the bar at `end`. None without bars."""
    if beats is None:
        return None
    pieces = _counts(beats)[_piece_at(beats, start) : _piece_at(beats, max(end - 2 * _EARLY, start)) + 1]
    spans = [(each.at(start), each.at(end)) for each in pieces]
    counts = [last - first for first, last in spans if first is not None and last is not None]
    return sum(counts) if counts else None


def bar_range(beats: Beats | None, start: float, end: float) -> tuple[int, int] | None:
    """The numbers of the first and the last bar that a section has a beat in."""
    first, length = bar_at(beats, start), bars_between(beats, start, end)
    if first is None or not length:
        return None
    return int(first + 1e-9), int(first + length - 1e-9)


def bar_and_beat(beats: Beats | None, time: float) -> tuple[int, int] | None:
    """What is sounding at `time`. None before the first beat, and without bars."""
    if beats is None:
        return None
    count = _counts(beats)[_piece_at(beats, time)]
    beat = int(count.beats.times.searchsorted(time + _EARLY)) - 1
    if beat < 0 or not len(count.places):
        return None
    return int(count.places[beat] + 1e-9), int(count.beats.positions[beat])


def bar_lines(beats: Beats | None) -> list[tuple[float, int]]:
    """The time at which each bar begins, and its number. A pickup begins at its first beat."""
    lines: list[tuple[float, int]] = []
    for count in _counts(beats) if beats else ():
        if len(count.places):
            if count.beats.positions[0] != 1:
                lines.append((float(count.beats.times[0]), 0))
            lines += [(time, number) for number, time in enumerate(count.beats.downbeats.tolist(), 1)]
    return lines


def bar_lengths(beats: Beats) -> list[tuple[float, int, int]]:
    """Of one piece: each bar's start, number and beats, but the last's. Nothing where bars are guesses."""
    lengths = np.diff(np.flatnonzero(beats.positions == 1)).tolist() if beats.firm_bars else []
    return [(float(beats.downbeats[bar]), bar + 1, length) for bar, length in enumerate(lengths)]


def metre_changes(beats: Beats | None) -> list[tuple[float, int]]:
    """The start and the beats of each bar that has more or fewer than the one before."""
    return [
        (time, length)
        for count in (_counts(beats) if beats else ())
        for (_, _, before), (time, _, length) in pairwise(bar_lengths(count.beats))
        if length != before
    ]


def count_text(bars: float) -> str:
    """As 8, 8½ or ¾, or with a decimal where the fraction has no sign."""
    whole, part = divmod(Fraction(bars).limit_denominator(48), 1)
    return f"{whole or ''}{_FRACTIONS[part]}" or "0" if part in _FRACTIONS else f"{bars:.1f}"


def place_text(bar: float) -> str:
    """As 9, 9½ or, in a pickup, 0¾: it begins with the number that the ruler shows."""
    text = count_text(bar)
    return text if text[0] in "0123456789" else f"0{text}"


def bars_text(bars: float) -> str:
    return f"{count_text(bars)} bar{'s' if bars > 1 + 1e-9 else ''}"
