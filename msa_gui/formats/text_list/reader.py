"""Reading a text list, and checking that its lines are consistent."""

import math
import re
from bisect import bisect_left
from dataclasses import replace
from itertools import pairwise

from msa_gui.annotations.text.times import CLOCK
from msa_gui.formats.reading.entries import Entry
from msa_gui.formats.reading.row_order import LATE_START_SECONDS, left_out, starts_or_lengths
from msa_gui.formats.reading.source import MAX_ROWS, Source, quote
from msa_gui.formats.reading.units import are_durations, known_duration, reject_bar_numbers
from msa_gui.formats.text_list.clock_times import clock_items
from msa_gui.formats.text_list.items import CLOSE, DASHES, OPEN, Line, ListItem
from msa_gui.formats.text_list.lines import MAX_LINE_LENGTH, nonblank_lines, without_numbers
from msa_gui.formats.text_list.plain_seconds import SECONDS, second_items
from msa_gui.formats.text_list.remarks import without_remarks

_CLOCK = re.compile(CLOCK)
_ROW_OF_SECONDS = re.compile(r"\s*\d+(\.(\d{2,}|0)|(\.\d)?\s+\d+(\.\d+)?)\s")
_CELL = re.compile(rf'"?(?:{CLOCK}|{SECONDS})"? *(?:[\t;|]|,(?! ))')
_TRAILING_END = re.compile(rf"(?:\s[{DASHES}])?\s{OPEN}({CLOCK}){CLOSE}$")
_ONE_TO_A_LINE = "so put one section on each line, such as 0:12 Verse"


def read_text_list(source: Source, duration: float | None) -> tuple[list[Entry], list[str]] | None:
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
    duration = known_duration(duration)
    if not has_clocks:
        is_marked = unnumbered is not None or not re.match(r'\s*"?\d', raw[lines[-1][0] - 1])
        found = second_items(source, unnumbered or lines, is_marked=is_marked)
    else:
        found = [] if _are_cells(lines, unnumbered) else clock_items(unnumbered or lines, duration)
    items = without_remarks(found, dict(unnumbered or lines), raw, duration)
    timed, kept = {item.line for item in found}, set(items)
    untimed = [(line, text) for line, text in lines if line not in timed]
    if not items or _has_table_row(untimed, items, duration):
        return None
    if doubtful := next((item for item in items if item.is_doubtful), None):
        raise source.error(f"the line has several times, {_ONE_TO_A_LINE}", doubtful.line)
    reject_bar_numbers(source, [(item.line, item.start, item.end) for item in items])
    entries = [item.entry for item in _with_trailing_ends(items)]
    if are_durations([(each.start, each.end) for each in entries]):
        entries = [replace(each, end=round(each.start + (each.end or 0), 9)) for each in entries]
    are_names_first = all(item.is_name_first for item in items)
    entries, warnings = starts_or_lengths(source, entries, duration, may_be_lengths=are_names_first)
    # Text above the list is a title, unless the list lacks a section at the song's start.
    start = min(each.start for each in entries)
    top = items[0].line - (start > LATE_START_SECONDS)
    dropped = [x.line for x in found if x not in kept and (x.line >= top or x.entry.start < start)]
    remarks = [(line, raw[line - 1].strip()) for line in dropped]
    untimed = [(line, text) for line, text in untimed if line >= top]
    _reject_mistyped(source, untimed, items)
    return entries, [*left_out(source, "no time", untimed), *left_out(source, "a remark", remarks), *warnings]


def _are_cells(lines: list[Line], unnumbered: list[Line] | None) -> bool:
    """In '1,0:12,8 bars' the commas are a table's, and none is a decimal one."""
    if unnumbered and not all(re.match(r"\d+,\d", text) for _, text in lines[1:]):
        return False
    return all(_CELL.match(text) for _, text in unnumbered or lines if _CLOCK.search(text))


def _has_table_row(untimed: list[Line], items: list[ListItem], duration: float | None) -> bool:
    """Whether a line is like '45 Chorus', in seconds and in order. '99 Luftballons' may be a title."""
    lines, starts = [item.line for item in items], [0, *(x.entry.start for x in items), duration or math.inf]
    for line, text in untimed:
        seconds, index = re.match(r"([1-9]\d{0,8})(?:[.,]\d+)?\s", text), bisect_left(lines, line)
        if seconds and starts[index] <= int(seconds[1]) < starts[index + 1]:
            return True
    return False


def _reject_mistyped(source: Source, untimed: list[Line], items: list[ListItem]) -> None:
    below = [(line, text) for line, text in untimed if line > items[0].line]
    for line, text in below:
        if re.search(r"\d[.,:;]\w|\w[.,:;]\d", re.sub(r"\S+[/@]\S+", "", text)):  # not in an address
            raise source.error(f"{quote(text)} has no time such as 1:23.5", line)
    if below and not any(item.label for item in items):
        raise source.error(f"times and names are on separate lines, {_ONE_TO_A_LINE}", below[0][0])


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
