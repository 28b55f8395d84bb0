"""From the instants of any format to beats and their positions in the bar."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.annotations.text.times import number_text
from msa_gui.errors import AnnotationError
from msa_gui.formats.reading.entries import Entry, checked_time
from msa_gui.formats.reading.source import Source, quote
from msa_gui.formats.reading.units import TOLERANCE_SECONDS

_MAX_BAR_BEATS = 32
_MAX_BEAT_SECONDS = 5.0
_MIN_BEAT_SECONDS = 0.05
_POSITION = re.compile(r"(\d{1,6})(?:[.,]0+)?")
_BAR_AND_POSITION = re.compile(r"\d{1,6}[.:|](\d{1,2})")  # as Sonic Visualiser numbers instants
_DOWNBEAT = re.compile(r"1(\.0+)?|true|yes|x|db(,.*)?|down ?beat|bar", re.IGNORECASE)
_OTHER_BEAT = re.compile(r"|0(\.0+)?|false|no|br?(,.*)?|beat", re.IGNORECASE)


def beats_from(source: Source, instants: Sequence[Entry]) -> Beats:
    """The labels may give each beat's position in the bar. Beats before 0 s are dropped."""
    source.check_rows(len(instants))
    for each in instants:
        checked_time(source, max(each.start, 0.0), each.location)
    by_time = {round(each.start, 6): each for each in instants}
    every = np.array(sorted(by_time))
    first = int(every.searchsorted(0))
    if first and every[first - 1] >= -TOLERANCE_SECONDS and 0 not in by_time:
        first -= 1  # a tracker's first beat may be a little early
    times = np.maximum(every[first:], 0.0)
    if len(times) < 2:
        raise source.error("it holds fewer than two beats")
    spacing = float(np.median(np.diff(times)))
    if spacing > _MAX_BEAT_SECONDS:
        raise source.error(f"its times are about {spacing:.0f} s apart, too far to be beats in seconds")
    if spacing < _MIN_BEAT_SECONDS:
        apart = number_text(spacing, 2)
        raise source.error(f"its times are about {apart} s apart, too close to be beats in seconds")
    return Beats(times, np.array(_positions(source, [by_time[time] for time in every.tolist()])[first:]))


def optional_beats(read_beats: Callable[[Source], Beats], source: Source) -> Beats | None:
    """For a file whose sections are of use even if its beats are missing or unreadable."""
    try:
        return read_beats(source)
    except AnnotationError:
        return None


def _positions_from_downbeats(is_downbeat: Sequence[bool]) -> list[int]:
    """A pickup is counted back from the first bar line."""
    downbeats = [index for index, flag in enumerate(is_downbeat) if flag]
    if not downbeats:
        return [0] * len(is_downbeat)
    lengths = Counter(after - before for before, after in pairwise(downbeats))
    metre = lengths.most_common(1)[0][0] if lengths else 0
    positions = [(index - downbeats[0]) % metre + 1 if metre else 0 for index in range(downbeats[0])]
    for start, end in pairwise([*downbeats, len(is_downbeat)]):
        positions += [position if position <= _MAX_BAR_BEATS else 0 for position in range(1, end - start + 1)]
    return positions


def bar_score(labels: Sequence[str]) -> float:
    """How well a column gives bars: positions score most, then downbeat flags, then bar numbers."""
    if _marked_downbeats(labels):
        return 0.5 * len(labels)
    if _numbered_downbeats(labels):
        return 0.4 * len(labels)
    positions = _parse_positions(labels)
    is_too_high = max(filter(None, positions), default=0) > _MAX_BAR_BEATS
    return -1 if is_too_high or _is_running_count(positions) else _count_steps(positions)


def _is_running_count(positions: Sequence[int | None]) -> bool:
    return len(positions) > 12 and _count_steps(positions, first=-1) == len(positions) - 1


def _parse_positions(labels: Sequence[str]) -> list[int | None]:
    plain, numbered = (
        [int(match[1]) if (match := pattern.fullmatch(label)) else None for label in labels]
        for pattern in (_POSITION, _BAR_AND_POSITION)
    )
    is_regular = _count_steps(numbered) > 0.8 * (len(labels) - 1)
    return numbered if is_regular and numbered.count(None) < plain.count(None) else plain


def _count_steps(positions: Sequence[int | None], first: int = 1) -> int:
    """How often the position goes up by one or returns to `first`."""
    return sum(
        before is not None and after != before and after in (before + 1, first)
        for before, after in pairwise(positions)
    )


def _marked_downbeats(labels: Sequence[str]) -> list[bool] | None:
    flags = [bool(_DOWNBEAT.fullmatch(label)) for label in labels]
    others = all(flag or _OTHER_BEAT.fullmatch(label) for flag, label in zip(flags, labels, strict=True))
    return flags if others and any(flags) and not all(flags) else None


def _numbered_downbeats(labels: Sequence[str]) -> list[bool] | None:
    """Downbeat flags from bar numbers, given beside every beat or beside downbeats alone."""
    numbers = _parse_positions(labels)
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
    if max(lengths) > _MAX_BAR_BEATS:
        return None
    return [lengths[0] >= lengths[1], *changes]  # a short first bar is a pickup


def _positions(source: Source, instants: Sequence[Entry]) -> list[int]:
    labels = [each.label for each in instants]
    if downbeats := _marked_downbeats(labels) or _numbered_downbeats(labels):
        return _positions_from_downbeats(downbeats)
    positions = _parse_positions(labels)
    usable = [position is not None and position <= _MAX_BAR_BEATS for position in positions]
    if 2 * sum(usable) <= len(positions) or _is_running_count(positions):
        return [0] * len(positions)
    for instant, fits in zip(instants, usable, strict=True):
        if instant.label and not fits:
            raise source.error(f"{quote(instant.label)} is not a place in the bar", instant.location)
    filled = [position or 0 for position in positions]
    wraps_to_zero = any(before > 1 and after == 0 for before, after in pairwise(filled[:-1]))
    counts_from_zero = wraps_to_zero and _count_steps(positions, first=0) == len(positions) - 1
    known = [position for position in filled if position]
    if not counts_from_zero and set(known) != {1} and 2 * _count_steps(known) < len(known) - 1:
        return [0] * len(positions)  # small numbers that count nothing, such as the metre or a strength
    return [position + counts_from_zero for position in filled]
