"""Parsing a list in plain seconds. Numbers count as times only if every line has the same layout."""

import re
from itertools import pairwise

from msa_gui.annotations.text.times import parse_time
from msa_gui.formats.reading.source import Source, quote
from msa_gui.formats.reading.units import TOLERANCE_SECONDS, are_durations, reject_bar_labels
from msa_gui.formats.text_list.items import NEVER, UNTIL, Line, ListItem, name_first, span_pattern, time_first

SECONDS = r"\d{1,9}(?:[.,]\d{1,9})?(?:[eE][+-]\d\d)?(?: ?s(?:ecs?|econds)?\b)?"

_LEADING = [re.compile(span_pattern(SECONDS, each) + r"(?![\d.])") for each in (rf"{UNTIL}|\s+", NEVER)]
_LAST_CELL = re.compile(r"([\t;]|(?<=\S),(?=\S))[^\t;,]+$")


def second_items(source: Source, lines: list[Line], *, is_marked: bool) -> list[ListItem]:
    """`is_marked` says that a bullet, a number or a bracket came first, which a table does not have."""
    body = lines[next((index for index, (_, text) in enumerate(lines) if re.search(r"\d", text)), 0) :]
    for rows in (body, body[1:]):  # the first may be a title with a number in it
        if len(rows) < 2:
            continue
        if is_marked and (items := _times_first(rows)):
            return items
        timed = sum(parse_time(re.split(r"[\s,;|]", text)[0].strip('"')) is not None for _, text in rows)
        if 2 * timed < len(rows) and (items := _names_first(source, rows)):
            return items
    return []


def _times_first(rows: list[Line]) -> list[ListItem]:
    """'0 8 bar intro' has one time and '0 8 Intro' two, which only the other lines can tell."""
    for pattern in _LEADING:
        items = [time_first(line, text, span) for line, text in rows if (span := pattern.match(text))]
        if len(items) < len(rows) or any("|" in text for _, text in rows):
            return []
        if _are_consistent(items):
            return items
    return []


def _names_first(source: Source, rows: list[Line]) -> list[ListItem]:
    """'Verse 1 12' has one time and 'Verse 12 45' two, which only the other lines can tell."""
    with_commas = sum(bool(re.search(r'[^\d\s],\s*"?\d|,\d+(\.\d+)?,', text)) for _, text in rows)
    commas_separate = 2 * with_commas > len(rows)
    time = SECONDS.replace("[.,]", r"\.") if commas_separate else SECONDS
    for between in (rf'{UNTIL}|"?\s*[,;|]\s*"?|\s+', NEVER):
        pattern = re.compile(rf'(?:(?<=[\s,;:|=@])|(?<=.)(?=[\[(]))"?{span_pattern(time, between)}"?[,;\s]*$')
        items = [name_first(line, text, span) for line, text in rows if (span := pattern.search(text))]
        if len(items) < len(rows):
            return []
        if _are_consistent(items):
            break
    reject_bar_labels(source, [(item.line, item.label) for item in items])
    if any(item.end for item in items):
        return items
    for item, (_, text) in zip(items, rows, strict=True):
        if (cell := _LAST_CELL.search(text)) and cell[1] in item.label:
            raise source.error("the rows do not all have a name, a start and a later end", item.line)
    if items[0].entry.start and all(item.start.isdecimal() for item in items):
        cause = f"{quote(items[0].start)} could be seconds, a bar or a length; write times as 0:12"
        raise source.error(cause, items[0].line)
    return items


def _are_consistent(items: list[ListItem]) -> bool:
    """Whether no line has a second time, or each has one that leads to the next line."""
    spans = [(item.entry.start, item.entry.end) for item in items]
    are_ends = all(end and start < end <= at + TOLERANCE_SECONDS for (start, end), (at, _) in pairwise(spans))
    return not any(item.end for item in items) or are_durations(spans) or are_ends
