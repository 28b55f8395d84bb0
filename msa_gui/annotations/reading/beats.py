"""From the instants of any format to beats and their places in the bar."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.annotations.reading.entries import Entry, checked_time
from msa_gui.annotations.reading.source import Source, excerpt

_LONGEST_BAR_BEATS = 32
_SLOWEST_BEAT_SECONDS = 5.0
_PLACE = re.compile(r"(\d{1,6})(?:[.,]0+)?")
_BAR_AND_PLACE = re.compile(r"\d{1,6}[.:|](\d{1,2})")  # as Sonic Visualiser numbers instants


def beats_from(source: Source, instants: Sequence[Entry]) -> Beats:
    """Beats from instants whose labels may give each one's place in the bar."""
    by_time = {round(checked_time(source, each.start, each.place), 6): each for each in instants}
    times = sorted(by_time)
    if len(times) < 2:
        raise source.error("it holds fewer than two beats")
    spacing = float(np.median(np.diff(times)))
    if spacing > _SLOWEST_BEAT_SECONDS:
        raise source.error(f"its times are about {spacing:.0f} s apart, too far to be beats in seconds")
    return Beats(np.array(times), np.array(_positions(source, [by_time[time] for time in times])))


def _places(labels: Sequence[str]) -> list[int | None]:
    plain, numbered = (
        [int(match[1]) if (match := pattern.fullmatch(label)) else None for label in labels]
        for pattern in (_PLACE, _BAR_AND_PLACE)
    )
    counts_bars = numbered.count(None) < plain.count(None) and _steps(numbered) > 0.8 * (len(labels) - 1)
    return numbered if counts_bars else plain


def _steps(places: Sequence[int | None], first: int = 1) -> int:
    """How often the places go up by one or start a new bar."""
    return sum(
        before is not None and after != before and after in (before + 1, first)
        for before, after in pairwise(places)
    )


def counting_steps(labels: Sequence[str]) -> int:
    places = _places(labels)
    return -1 if max(filter(None, places), default=0) > _LONGEST_BAR_BEATS else _steps(places)


def _positions(source: Source, instants: Sequence[Entry]) -> list[int]:
    places = _places([each.label for each in instants])
    usable = [place is not None and place <= _LONGEST_BAR_BEATS for place in places]
    is_running_count = len(places) > 12 and _steps(places, first=-1) == len(places) - 1
    if 2 * sum(usable) <= len(places) or is_running_count:
        return [0] * len(places)
    for instant, fits in zip(instants, usable, strict=True):
        if instant.label and not fits:
            raise source.error(f"{excerpt(instant.label)} is not a place in the bar", instant.place)
    positions = [place or 0 for place in places]
    counts_from_zero = _steps(places, first=0) == len(places) - 1 and any(
        before > 1 and after == 0 for before, after in pairwise(positions[:-1])
    )
    return [position + counts_from_zero for position in positions]
