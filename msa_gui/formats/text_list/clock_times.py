"""Parsing a list whose times are such as 1:23, anywhere on the line."""

import re
from itertools import pairwise

from msa_gui.annotations.text.times import CLOCK
from msa_gui.formats.reading.source import Source
from msa_gui.formats.text_list.items import UNTIL, Line, ListItem, name_first, span_pattern, time_first

ONE_TO_A_LINE = "so put one section on each line, such as 0:12 Verse"

# Not part of a longer number or timecode, though it may follow "Verse 1:".
_SPAN = re.compile(
    r"(?<!\d)(?<!\d\d:)(?<!^\d:)" + span_pattern(CLOCK, rf"{UNTIL}|\s*[,;|]\s*|\s+") + r"(?:(?<!\d)|(?!:?\d))"
)
_FIRST_MINUTE = r"0|\d{1,2} ?s(?:ec)?"  # which people write without its minutes
_LEADING = re.compile(rf"(?P<start>{_FIRST_MINUTE})(?:(?:{UNTIL}|\s+)(?P<end>{CLOCK}))?(?=\s)")
_TRAILING = re.compile(rf"(?<=\s)(?P<start>{_FIRST_MINUTE})(?P<end>(?!))?$")
_BETWEEN_SECTIONS = re.compile(r"[,;]\s|\s[|/\u2022\u00b7]\s")


def clock_items(source: Source, lines: list[Line]) -> list[ListItem]:
    timed = [line for line in lines if _SPAN.search(line[1])]
    parts = [part for line in lines for part in _sections_on(*line, is_only=timed == [line])]
    return [item for part in parts if (item := _item(source, *part))]


def _sections_on(line: int, text: str, *, is_only: bool) -> list[Line]:
    """Splits a line that holds a whole list: '0:00 Intro, 0:12 Verse' or 'Intro 0:00 Verse 0:12'."""
    spans = list(_SPAN.finditer(text))
    if len(spans) < 2:
        return [(line, text)]
    splits = [_BETWEEN_SECTIONS.split(text.rstrip("."))]
    if is_only:
        cuts = [span.start() if spans[0].start() == 0 else span.end() for span in spans]
        splits.append([text[start:end] for start, end in pairwise([0, *cuts, len(text)]) if text[start:end]])
    for parts in splits:
        are_named = all(re.search(r"[^\W\d]", _SPAN.sub("", each)) for each in parts)
        if are_named and all(len(_SPAN.findall(each)) == 1 for each in parts):
            return [(line, each.strip()) for each in parts]
    return [(line, text)]


def _item(source: Source, line: int, text: str) -> ListItem | None:
    spans = list(_SPAN.finditer(text))
    if (leading := _LEADING.match(text)) and (leading["end"] or not spans):
        return time_first(line, text, leading)
    if not spans:
        trailing = _TRAILING.search(text)
        return name_first(line, text, trailing) if trailing else None
    first, *others = spans
    is_time_first = not re.search(r"\w", text[: first.start()])
    # A name may mention one more time, but not begin with it.
    if others and (not is_time_first or others[1:] or others[0].start() == first.end()):
        raise source.error(f"the line has several times, {ONE_TO_A_LINE}", line)
    return (time_first if is_time_first else name_first)(line, text, first)
