"""Reading a place in the bars as a person types it."""

import re
from unicodedata import numeric

import numpy as np

from msa_gui.annotations.bars import PICKUP, PieceGrid, bar_number_text

_BAR = r"(?:bar ?)?(\d{1,6})"
_DECIMAL = re.compile(rf"{_BAR}(?:[.,](\d{{1,9}}))?")
_FRACTION = re.compile(rf"{_BAR}(?: ?([¼-¾⅐-⅞])| (\d\d?)/([1-9]\d?))")
_BEAT = re.compile(rf"{_BAR}(?: ?[:|] ?|,? beat ?| )(\d\d?)")
_ROUNDING = 0.051  # bars: a fifth or a seventh of a bar is shown to one decimal


def _bar_number(text: str) -> float | None:
    if found := _DECIMAL.fullmatch(text):
        return float(f"{found[1]}.{found[2] or 0}")
    if found := _FRACTION.fullmatch(text):
        return int(found[1]) + (numeric(found[2]) if found[2] else int(found[3]) / int(found[4]))
    return None


def parse_bar(text: str, grid: PieceGrid) -> float | None:
    """Seconds from 9, 9½, 9.5, 9 1/2, "pickup", or bar and beat as 9:3. None where `grid` has no such."""
    text, times = " ".join(text.casefold().split()), grid.beats.times
    bars = grid.bars[: len(times)]
    if not len(bars):
        return None
    if text == PICKUP:
        return float(times[0]) if bar_number_text(bars[0]) == PICKUP else None
    if found := _BEAT.fullmatch(text):
        beats = times[((bars + 1e-9).astype(int) == int(found[1])) & (grid.beats.positions == int(found[2]))]
        return float(beats[0]) if len(beats) else None
    if (bar := _bar_number(text)) is None:
        return None
    if np.abs(grid.bars - bar).min() < _ROUNDING:
        return float(grid.times[np.abs(grid.bars - bar).argmin()])
    return float(np.interp(bar, bars, times)) if bars[0] < bar < bars[-1] else None


def bar_range_text(grid: PieceGrid, low: float, high: float) -> str:
    """The first and the last beat from `low` to `high` seconds, as "5¼ to 12¾". Empty if there is none."""
    bars = grid.bars[(grid.times >= low) & (grid.times <= high)]
    return " to ".join(bar_number_text(float(each)) for each in (bars.min(), bars.max())) if len(bars) else ""
