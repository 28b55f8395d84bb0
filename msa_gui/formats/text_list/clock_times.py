"""Parsing a list whose times are such as 1:23. Where a line has several, the other lines tell them apart."""

import math
import re
from bisect import bisect_left
from dataclasses import dataclass, replace
from itertools import pairwise

from msa_gui.annotations.text.times import CLOCK, parse_time
from msa_gui.formats.text_list.items import NEVER, UNTIL, Line, ListItem, name_first, span_pattern, time_first

# Not part of a longer number or timecode, though it may follow "Verse 1:".
_SPAN, _TIME = (
    re.compile(r"(?<!\d)(?<!\d\d:)(?<!^\d:)" + span_pattern(CLOCK, between) + r"(?:(?<!\d)|(?!:?\d))")
    for between in (rf"{UNTIL}|\s*[,;|]\s*|\s+|(?<=\])(?=\[)", NEVER)
)
_FIRST_MINUTE = r"0|\d{1,2} ?s(?:ec)?"  # which people write without its minutes
_LEADING = re.compile(rf"(?P<start>{_FIRST_MINUTE})(?:(?:{UNTIL}|\s+)(?P<end>{CLOCK}))?(?=\s)")
_TRAILING = re.compile(rf"(?<=\s)(?P<start>{_FIRST_MINUTE})(?P<end>(?!))?$")
_BETWEEN_SECTIONS = re.compile(r"[,;]\s|\s[|/\u2022\u00b7]\s")
_BRACKET = re.compile(r"[\[\](){}*]")
_SONG_END_SECONDS = 5  # how far a typed end may be from the song's

_Match = re.Match[str]


@dataclass(frozen=True)
class _ListLayout:
    """How a list's lines are written."""

    is_name_first: bool
    has_ends: bool
    separators: set[str]  # between a lone time and its name
    brackets: set[str]  # around a lone time


def clock_items(lines: list[Line], duration: float | None) -> list[ListItem]:
    timed = [line for line in lines if _SPAN.search(line[1])]
    parts = [part for line in lines for part in _sections_on(*line, is_only=timed == [line])]
    spans = [list(_SPAN.finditer(text)) for _, text in parts]
    layout = _layout([each for each in spans if each])
    # The starts that are in no doubt, and the indexes of their parts.
    sure = [n for n, each in enumerate(spans) if len(each) == 1 and (layout.has_ends or not each[0]["end"])]
    starts = [0.0, *(_seconds(spans[n][0]) for n in sure), duration or math.inf]
    items = []
    for index, (line, text) in enumerate(parts):
        if (leading := _LEADING.match(text)) and (leading["end"] or not spans[index]):
            items.append(time_first(line, text, leading))
        elif spans[index]:
            before, after = starts[bisect_left(sure, index)], starts[bisect_left(sure, index + 1) + 1]
            choices = _choices(text, layout, after, is_last=not sure or index > sure[-1])
            items.append(_item(line, choices, layout, before, after))
        elif trailing := _TRAILING.search(text):
            items.append(name_first(line, text, trailing))
    return items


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
        are_alike = is_only or len({not _SPAN.match(each.strip()) for each in parts}) == 1
        if are_named and are_alike and all(len(_SPAN.findall(each)) == 1 for each in parts):
            return [(line, each.strip()) for each in parts]
    return [(line, text)]


def _layout(lines: list[list[_Match]]) -> _ListLayout:
    """What holds for most lines, given the spans on each."""
    leading = sum(_begins_line(spans[0]) for spans in lines)
    all_trail = all(_ends_line(spans[-1]) for spans in lines)
    is_name_first = 2 * leading < len(lines) or (2 * leading == len(lines) and all_trail)
    has_ends = 2 * sum(any(span["end"] for span in spans) for spans in lines) > len(lines)
    lone = [spans[0] for spans in lines if len(spans) == 1 and not spans[0]["end"]]
    sides = (
        re.split(r"\w", each.string[: each.start()])[-1] if is_name_first
        else re.split(r"\w", each.string[each.end() :])[0]
        for each in lone
    )  # fmt: skip
    return _ListLayout(is_name_first, has_ends, set(sides), set(map(_brackets, lone)))


def _choices(text: str, layout: _ListLayout, following: float, *, is_last: bool) -> list[_Match]:
    """Each time that could be the line's start, with the next one if that is its end."""

    def is_end(span: _Match) -> bool:
        start, end = _seconds(span), _seconds(span, "end")
        if layout.has_ends or abs(end - following) <= (_SONG_END_SECONDS if is_last else 1):
            return True
        between = _BRACKET.sub("", text[span.end("start") : span.start("end")])
        is_range = bool(between.strip()) and between not in layout.separators
        is_named = not (_begins_line(span) and _ends_line(span))
        return is_range or (following == math.inf and end > start and is_named)

    choices: list[_Match] = []
    for time in _TIME.finditer(text):
        if (span := _SPAN.match(text, time.start())) and span["end"] and is_end(span):
            choices.append(span)
        elif not choices or time.start() >= choices[-1].end():
            choices.append(time)
    return choices


def _item(line: int, choices: list[_Match], layout: _ListLayout, before: float, after: float) -> ListItem:
    """`before` and `after` are the starts of its neighbours."""
    first, last, text = choices[0], choices[-1], choices[0].string
    if _begins_line(first) and not (layout.is_name_first and choices[1:]):
        # A name may mention one more time.
        others = [each for each in choices if each.start() >= first.end()]
        is_doubtful = len(others) > 1 or any(each.start() == first.end() for each in others)
        return replace(time_first(line, text, first), is_doubtful=is_doubtful)
    *others, chosen = [each for each in choices if _brackets(each) in layout.brackets] or choices

    def is_rival(other: _Match) -> bool:
        """Whether it too could follow a whole name, and be in order."""
        if _begins_line(other) or not before <= _seconds(other) < after:
            return False
        ends_name = not re.match(r"\s*[^\W\d]", text[other.end() :]) and _seconds(other) < _seconds(chosen)
        return ends_name or not before <= _seconds(chosen) < after

    is_doubtful = bool(others) and (chosen is not last or not _ends_line(last) or any(map(is_rival, others)))
    read = time_first if _begins_line(chosen) else name_first
    return replace(read(line, text, chosen), is_doubtful=is_doubtful)


def _seconds(span: _Match, which: str = "start") -> float:
    return parse_time(span[which]) or 0.0


def _brackets(span: _Match) -> str:
    return "".join(_BRACKET.findall(span[0]))


def _begins_line(span: _Match) -> bool:
    return not re.search(r"\w", span.string[: span.start()])


def _ends_line(span: _Match) -> bool:
    return not re.search(r"\w", span.string[span.end() :])
