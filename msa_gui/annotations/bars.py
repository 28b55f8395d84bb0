"""Bar numbers and counts, the same wherever they are shown or written.

Every bar line begins a bar, however short. The first is bar 1, and a pickup is the end of bar 0: one beat
before a bar of four is 0.75. Times go to the nearest beat. Each piece of a recording counts afresh.
"""

from bisect import bisect_right
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from unicodedata import numeric

import numpy as np

from msa_gui.annotations.model import Beats

PICKUP = "pickup"

_MAX_BEAT_GAP = 2.5  # in median beat periods; after a longer gap the music has stopped
_TOLERANCE = 1e-3  # seconds: the playhead is on a sample, which may be just before a beat
_FRACTIONS = {Fraction(0): ""} | {Fraction(numeric(sign)).limit_denominator(6): sign for sign in "⅙¼⅓½⅔¾⅚"}


class PieceGrid:
    """One piece's part of a beat grid, with fractional bar numbers."""

    def __init__(self, whole: Beats, number: int, first: int, stop: int) -> None:
        self.number = number  # 0 for what lies before the first of `piece_starts`
        self.start = whole.piece_starts[number - 1] if number else None
        self.indices = range(first, stop)  # into the whole grid
        firm = whole.firm_bars and self.start not in whole.loose_starts
        self.beats = Beats(whole.times[first:stop], whole.positions[first:stop], whole.has_pulse, firm)
        self.times, self.bars = _bar_numbers(self.beats)

    def at(self, time: float) -> float | None:
        return float(self.bars[np.abs(self.times - time).argmin()]) if len(self.bars) else None


def _bar_numbers(beats: Beats) -> tuple[np.ndarray, np.ndarray]:
    """(n,) seconds and bar numbers of the beats, and of their ends before a silence. Empty without bars."""
    lines, metre = np.flatnonzero(beats.positions == 1), beats.metre
    if not beats.has_pulse or not metre:
        return np.empty(0), np.empty(0)
    total, gaps = len(beats.times), np.diff(beats.times)
    first_metre = max(lines[1] - lines[0], metre, lines[0] + 1)
    bars = np.interp(np.arange(total + 1), [lines[0] - first_metre, *lines, total], range(len(lines) + 2))
    period = float(np.median(gaps))
    last_beats = np.append(np.flatnonzero(gaps > _MAX_BEAT_GAP * period), total - 1)
    times = np.concatenate([beats.times, beats.times[last_beats] + period])
    return times, np.concatenate([bars[:-1], bars[last_beats + 1]])


@lru_cache(maxsize=4)
def piece_grids(beats: Beats) -> list[PieceGrid]:
    cuts = [0, *beats.times.searchsorted(beats.piece_starts).tolist(), len(beats.times)]
    return [PieceGrid(beats, number, *span) for number, span in enumerate(pairwise(cuts))]


def piece_at(beats: Beats, time: float) -> PieceGrid:
    """The last piece that has begun by `time`."""
    return piece_grids(beats)[bisect_right(beats.piece_starts, time)]


def beats_around(beats: Beats, time: float) -> Beats:
    """The beats of the piece at the playhead's `time`, with its own tempo and metre."""
    return piece_at(beats, time + _TOLERANCE).beats


def has_bars(beats: Beats | None) -> bool:
    return beats is not None and any(len(each.bars) for each in piece_grids(beats))


def bar_at(beats: Beats | None, time: float) -> float | None:
    """The fractional bar number at `time`: 9 on the downbeat of bar 9, and 9.5 halfway through it."""
    return None if beats is None else piece_at(beats, time + _TOLERANCE).at(time)


def bars_between(beats: Beats | None, start: float, end: float) -> float | None:
    """The number of bars from `start` to `end`, summed over pieces. None without bars."""
    if beats is None:
        return None
    low, high = (piece_at(beats, time + _TOLERANCE) for time in (start, max(end - 2 * _TOLERANCE, start)))
    spans = [(each.at(start), each.at(end)) for each in piece_grids(beats)[low.number : high.number + 1]]
    counts = [last - first for first, last in spans if first is not None and last is not None]
    return sum(counts) if counts else None


def bar_range(beats: Beats | None, start: float, end: float) -> tuple[int, int] | None:
    """The numbers of the first and the last bar that a section has a beat in."""
    first, length = bar_at(beats, start), bars_between(beats, start, end)
    if first is None or not length:
        return None
    return int(first + 1e-9), int(first + length - 1e-9)


def bar_and_beat(beats: Beats | None, time: float) -> tuple[int, int] | None:
    """The bar number and beat position at `time`. None before the first beat, and without bars."""
    if beats is None:
        return None
    grid = piece_at(beats, time + _TOLERANCE)
    beat = int(grid.beats.times.searchsorted(time + _TOLERANCE)) - 1
    if beat < 0 or not len(grid.bars):
        return None
    return int(grid.bars[beat] + 1e-9), int(grid.beats.positions[beat])


def bar_lines(beats: Beats | None) -> list[tuple[float, int]]:
    """The time at which each bar begins, and its number. A pickup begins at its first beat."""
    lines: list[tuple[float, int]] = []
    for grid in piece_grids(beats) if beats else ():
        if len(grid.bars):
            if grid.beats.positions[0] != 1:
                lines.append((float(grid.beats.times[0]), 0))
            lines += [(time, number) for number, time in enumerate(grid.beats.downbeats.tolist(), 1)]
    return lines


def bar_lengths(beats: Beats) -> list[tuple[float, int, int]]:
    """Start, number and beat count of each bar of one piece but the last. Empty unless `firm_bars`."""
    lengths = np.diff(np.flatnonzero(beats.positions == 1)).tolist() if beats.firm_bars else []
    return [(float(beats.downbeats[bar]), bar + 1, length) for bar, length in enumerate(lengths)]


def metre_changes(beats: Beats | None) -> list[tuple[float, int]]:
    """The start time and beat count of each bar whose count differs from the one before."""
    return [
        (time, length)
        for grid in (piece_grids(beats) if beats else ())
        for (_, _, before), (time, _, length) in pairwise(bar_lengths(grid.beats))
        if length != before
    ]


def count_text(bars: float) -> str:
    """As 8, 8½ or ¾, or with a decimal where Unicode has no such fraction."""
    whole, part = divmod(Fraction(bars).limit_denominator(48), 1)
    return f"{whole or ''}{_FRACTIONS[part]}" or "0" if part in _FRACTIONS else f"{bars:.1f}"


def bar_number_text(bar: float) -> str:
    """As 9 or 9½, which begin with the number that the ruler shows, or "pickup" before bar 1."""
    return PICKUP if bar < 1 - 1e-9 else count_text(bar)


def bars_text(bars: float) -> str:
    return f"{count_text(bars)} bar{'s' if bars > 1 + 1e-9 else ''}"
