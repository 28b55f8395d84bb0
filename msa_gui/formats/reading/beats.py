"""From the instants of any format to beats and their places in the bar."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.annotations.text.times import number_text
from msa_gui.errors import AnnotationError
from msa_gui.formats.reading.entries import SLIP_SECONDS, Entry, checked_time
from msa_gui.formats.reading.source import Source, excerpt

_LONGEST_BAR_BEATS = 32
_SLOWEST_BEAT_SECONDS = 5.0
_FASTEST_BEAT_SECONDS = 0.05
_PLACE = re.compile(r"(\d{1,6})(?:[.,]0+)?")
_BAR_AND_PLACE = re.compile(r"\d{1,6}[.:|](\d{1,2})")  # as Sonic Visualiser numbers instants
_DOWNBEAT = re.compile(r"1(\.0+)?|true|yes|x|db(,.*)?|down ?beat|bar", re.IGNORECASE)
_OTHER_BEAT = re.compile(r"|0(\.0+)?|false|no|br?(,.*)?|beat", re.IGNORECASE)


def beats_from(source: Source, instants: Sequence[Entry]) -> Beats:
    """The labels may give each beat's place in the bar. A count-in before 0 is dropped."""
    for each in instants:
        checked_time(source, max(each.start, 0.0), each.place)
    by_time = {round(each.start, 6): each for each in instants}
    every = np.array(sorted(by_time))
    first = int(every.searchsorted(0))
    if first and every[first - 1] >= -SLIP_SECONDS and 0 not in by_time:
        first -= 1  # a tracker's first beat may be a little early
    times = np.maximum(every[first:], 0.0)
    if len(times) < 2:
        raise source.error("it holds fewer than two beats")
    spacing = float(np.median(np.diff(times)))
    if spacing > _SLOWEST_BEAT_SECONDS:
        raise source.error(f"its times are about {spacing:.0f} s apart, too far to be beats in seconds")
    if spacing < _FASTEST_BEAT_SECONDS:
        apart = number_text(spacing, 2)
        raise source.error(f"its times are about {apart} s apart, too close to be beats in seconds")
    return Beats(times, np.array(_positions(source, [by_time[time] for time in every.tolist()])[first:]))


def optional_beats(read_beats: Callable[[Source], Beats], source: Source) -> Beats | None:
    """For a file whose sections are of use even if its beats are missing or unreadable."""
    try:
        return read_beats(source)
    except AnnotationError:
        return None


def places_from_downbeats(is_downbeat: Sequence[bool]) -> list[int]:
    """A pickup is counted back from the first bar line."""
    lines = [index for index, flag in enumerate(is_downbeat) if flag]
    if not lines:
        return [0] * len(is_downbeat)
    lengths = Counter(after - before for before, after in pairwise(lines))
    metre = lengths.most_common(1)[0][0] if lengths else 0
    places = [(index - lines[0]) % metre + 1 if metre else 0 for index in range(lines[0])]
    for start, end in pairwise([*lines, len(is_downbeat)]):
        places += [place if place <= _LONGEST_BAR_BEATS else 0 for place in range(1, end - start + 1)]
    return places


def bar_evidence(labels: Sequence[str]) -> float:
    """How well a column tells of bars: places best, then marks on the downbeats, then bar numbers."""
    if _marked_downbeats(labels):
        return 0.5 * len(labels)
    if _numbered_downbeats(labels):
        return 0.4 * len(labels)
    places = _places(labels)
    is_too_high = max(filter(None, places), default=0) > _LONGEST_BAR_BEATS
    return -1 if is_too_high or _is_running_count(places) else _steps(places)


def _is_running_count(places: Sequence[int | None]) -> bool:
    return len(places) > 12 and _steps(places, first=-1) == len(places) - 1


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


def _marked_downbeats(labels: Sequence[str]) -> list[bool] | None:
    marks = [bool(_DOWNBEAT.fullmatch(label)) for label in labels]
    others = all(mark or _OTHER_BEAT.fullmatch(label) for mark, label in zip(marks, labels, strict=True))
    return marks if others and any(marks) and not all(marks) else None


def _numbered_downbeats(labels: Sequence[str]) -> list[bool] | None:
    """From a bar's number, beside each of its beats or beside its first alone."""
    numbers = _places(labels)
    given = [number for number in numbers if number is not None]
    if len(given) != sum(map(bool, labels)):
        return None
    steps = Counter(after - before for before, after in pairwise(given))
    if len(given) < len(labels):
        is_count = steps.keys() == {1} and 2 * len(given) <= len(labels) + 1
        return [number is not None for number in numbers] if is_count else None
    # Numbers go back at a repeat sign.
    if steps[0] < 0.4 * len(labels) or steps[1] < max(0.8 * (steps.total() - steps[0]), 1):
        return None
    changes = [before != after for before, after in pairwise(given)]
    lengths = [len(run) + 1 for run in "".join("|" if change else "." for change in changes).split("|")]
    if max(lengths) > _LONGEST_BAR_BEATS:
        return None
    return [lengths[0] >= lengths[1], *changes]  # a short first bar is a pickup


def _positions(source: Source, instants: Sequence[Entry]) -> list[int]:
    labels = [each.label for each in instants]
    if downbeats := _marked_downbeats(labels) or _numbered_downbeats(labels):
        return places_from_downbeats(downbeats)
    places = _places(labels)
    usable = [place is not None and place <= _LONGEST_BAR_BEATS for place in places]
    if 2 * sum(usable) <= len(places) or _is_running_count(places):
        return [0] * len(places)
    for instant, fits in zip(instants, usable, strict=True):
        if instant.label and not fits:
            raise source.error(f"{excerpt(instant.label)} is not a place in the bar", instant.place)
    positions = [place or 0 for place in places]
    counts_from_zero = _steps(places, first=0) == len(places) - 1 and any(
        before > 1 and after == 0 for before, after in pairwise(positions[:-1])
    )
    known = [position for position in positions if position]
    if not counts_from_zero and set(known) != {1} and 2 * _steps(known) < len(known) - 1:
        return [0] * len(places)  # small numbers that count nothing, such as the metre or a strength
    return [position + counts_from_zero for position in positions]
