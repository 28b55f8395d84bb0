"""Reading a text list, and checking that its lines are consistent."""

import re
from dataclasses import replace
from itertools import pairwise

from msa_gui.annotations.text.times import CLOCK, clock_text
from msa_gui.formats.reading.entries import Entry
from msa_gui.formats.reading.source import MAX_ROWS, Source, quote
from msa_gui.formats.reading.units import are_durations, reject_bar_numbers
from msa_gui.formats.text_list.clock_times import ONE_TO_A_LINE, clock_items
from msa_gui.formats.text_list.items import CLOSE, DASHES, OPEN, Line, ListItem
from msa_gui.formats.text_list.lines import MAX_LINE_LENGTH, nonblank_lines, without_numbers
from msa_gui.formats.text_list.plain_seconds import SECONDS, second_items

_CLOCK = re.compile(CLOCK)
_ROW_OF_SECONDS = re.compile(r"\s*\d+(\.(\d{2,}|0)|(\.\d)?\s+\d+(\.\d+)?)\s")
_CELL = re.compile(rf'"?(?:{CLOCK}|{SECONDS})"? *(?:[\t;|]|,(?! ))')
_TRAILING_END = re.compile(rf"(?:\s[{DASHES}])?\s{OPEN}({CLOCK}){CLOSE}$")
_LATE_START_SECONDS = 3


def read_text_list(source: Source) -> tuple[list[Entry], tuple[str, ...]] | None:
    """The list's entries and any warnings. None if the text is better read as a table."""
    raw = source.text.split("\n", MAX_ROWS)
    if len(raw) > MAX_ROWS or any(len(line) > MAX_LINE_LENGTH and _CLOCK.search(line) for line in raw):
        return None
    if 2 * sum(_ROW_OF_SECONDS.match(line) is not None for line in raw) > sum(map(bool, map(str.strip, raw))):
        return None  # a clock in such a row is part of its label
    if not (lines := nonblank_lines(raw)):
        return None
    clocks = sum(_CLOCK.search(text) is not None for _, text in lines)
    has_clocks = clocks > 2 or (clocks > 0 and 3 * clocks >= sum(bool(re.search(r"\d", t)) for _, t in lines))
    unnumbered = without_numbers(lines, has_clocks=has_clocks)
    if not has_clocks:
        is_marked = unnumbered is not None or not re.match(r'\s*"?\d', raw[lines[-1][0] - 1])
        items = second_items(source, unnumbered or lines, is_marked=is_marked)
    else:
        items = [] if _are_cells(lines, unnumbered) else clock_items(source, unnumbered or lines)
    items = _without_title(items)
    timed = {item.line for item in items}
    untimed = [(line, text) for line, text in lines if line not in timed]
    if not items or any(_is_table_row(each, items[0]) for each in untimed):
        return None
    reject_bar_numbers(source, [(item.line, item.start, item.end) for item in items])
    warnings = (*_untimed_line_warnings(source, untimed, items), *_duration_warnings(source, items))
    entries = [item.entry for item in _with_trailing_ends(items)]
    if are_durations([(each.start, each.end) for each in entries]):
        entries = [replace(each, end=round(each.start + (each.end or 0), 9)) for each in entries]
    return entries, warnings


def _are_cells(lines: list[Line], unnumbered: list[Line] | None) -> bool:
    """In '1,0:12,8 bars' the commas are a table's, and none is a decimal one."""
    if unnumbered and not all(re.match(r"\d+,\d", text) for _, text in lines[1:]):
        return False
    return all(_CELL.match(text) for _, text in unnumbered or lines if _CLOCK.search(text))


def _without_title(items: list[ListItem]) -> list[ListItem]:
    """Drops a title such as 'My song (3:45)' above sections that start earlier."""
    if len(items) < 3 or not items[0].is_name_first or items[0].end:
        return items
    title, first, *others = items
    if first.is_name_first:
        is_title = first.entry.start < 1 and title.entry.start > others[-1].entry.start
    else:
        is_title = title.entry.start > first.entry.start and not any(each.is_name_first for each in others)
    return items[1:] if is_title else items


def _is_table_row(untimed: Line, first: ListItem) -> bool:
    """Whether it is like '45 Chorus', in seconds. Above the list it may be a title: '99 Luftballons'."""
    line, text = untimed
    seconds = re.match(r"([1-9]\d{0,8})(?:[.,]\d+)?\s", text)
    return seconds is not None and (line > first.line or int(seconds[1]) < first.entry.start)


def _untimed_line_warnings(source: Source, untimed: list[Line], items: list[ListItem]) -> list[str]:
    """Text above the list is a title, unless the list lacks a section at the song's start."""
    first = items[0]
    starts_late = min(item.entry.start for item in items) > _LATE_START_SECONDS
    skipped = [(line, text) for line, text in untimed if line >= first.line - starts_late]
    for line, text in skipped:
        if line > first.line and re.search(r"\d[.,:;]\w|\w[.,:;]\d", text):
            raise source.error(f"{quote(text)} has no time such as 1:23.5", line)
    if not skipped:
        return []
    line, text = skipped[0]
    if line > first.line and not any(item.label for item in items):
        raise source.error(f"times and names are on separate lines, {ONE_TO_A_LINE}", line)
    more = f" and {len(skipped) - 1} more" if skipped[1:] else ""
    return [f"{source.path.name} has no time on line {line} ({quote(text)}){more}, which was left out."]


def _duration_warnings(source: Source, items: list[ListItem]) -> list[str]:
    """Names with times, none of them 0:00, may be an album's track lengths."""
    if not all(item.is_name_first and item.entry.start and not item.end for item in items):
        return []
    for before, item in pairwise(items):
        if item.entry.start <= before.entry.start:
            cause = "the times do not rise, so they seem to be lengths; give the time at which each starts"
            raise source.error(cause, item.line)
    if (start := items[0].entry.start) <= _LATE_START_SECONDS:
        return []
    advice = "Its times were taken as starts, not as lengths."
    return [f"{source.path.name} begins at {clock_text(start)}. {advice}"]


def _with_trailing_ends(items: list[ListItem]) -> list[ListItem]:
    """In '0:00 Intro 0:12' the last time is an end or a length if it leads to the next section."""
    closed = [
        replace(item, end=end[1], label=item.label[: end.start()].strip())
        if not item.end and (end := _TRAILING_END.search(item.label))
        else item
        for item in items
    ]
    spans = [(item.entry.start, item.entry.end) for item in closed]
    meet = len(items) > 1 and all(end == start for (_, end), (start, _) in pairwise(spans))
    return closed if meet or are_durations(spans) else items
