"""Parsing a list whose times are such as 1:23. Where a line has several, the other lines tell them apart."""

import math
import re
from itertools import pairwise

from msa_gui.annotations.text.times import CLOCK, clock_text, parse_time
from msa_gui.formats.table.items import NEVER, UNTIL, Item, span_pattern, typed_item
from msa_gui.formats.table.rows import Line
from msa_gui.formats.table.timing import SONG_END_SECONDS, neighbours

# Not part of a longer number or timecode, though it may follow "Verse 1:".
_SPAN, _TIME = (
    re.compile(r"(?<!\d)(?<!\d\d:)(?<!^\d:)" + span_pattern(CLOCK, between) + r"(?:(?<!\d)|(?!:?\d))")
    for between in (rf"{UNTIL}|\s*[,;|]\s*|\s+|(?<=\])(?=\[)", NEVER)
)
_FIRST_MINUTE = r"(?:0|\d{1,2} ?s(?:ec)?)"  # which people write without its minutes
_BEFORE_END = re.compile(rf"^{_FIRST_MINUTE}(?=(?:{UNTIL}|\s+){CLOCK}\s)")
_ALONE = re.compile(rf"^{_FIRST_MINUTE}(?=\s)|(?<=\s){_FIRST_MINUTE}$")
_BETWEEN_SECTIONS = re.compile(r"[,;]\s|\s[|/\u2022\u00b7]\s")
_BRACKET = re.compile(r"[\[\](){}*]")

_Match = re.Match[str]


class _ListLayout:
    """How most of a list's lines are written, given the spans on each."""

    def __init__(self, lines: list[list[_Match]]) -> None:
        leading = 2 * sum(_begins_line(spans[0]) for spans in lines)
        self.is_name_first = leading < len(lines) + all(_ends_line(spans[-1]) for spans in lines)
        self.has_ends = 2 * sum(any(span["end"] for span in spans) for spans in lines) > len(lines)
        lone = [spans[0] for spans in lines if len(spans) == 1 and not spans[0]["end"]]
        self.brackets = set(map(_brackets, lone))
        self.separators = {  # between a time and its name
            re.split(r"\w", x.string[: x.start()])[-1]
            if self.is_name_first
            else re.split(r"\w", x.string[x.end() :])[0]
            for x in lone
        }


def clock_items(lines: list[Line], duration: float | None) -> list[Item]:
    timed = [(line, spans) for line, text in lines if (spans := _spans(text))]
    parts = [(line, part) for line, spans in timed for part in _sections_on(spans, is_only=len(timed) == 1)]
    layout = _ListLayout([spans for _, spans in parts])
    sure = {n: x[0] for n, (_, x) in enumerate(parts) if len(x) == 1 and (layout.has_ends or not x[0]["end"])}
    around, last = neighbours({n: _seconds(span) for n, span in sure.items()}, duration), max(sure, default=0)
    items = []
    for index, (line, spans) in enumerate(parts):
        if index in sure:
            items.append(typed_item(line, spans[0], is_name_first=not _begins_line(spans[0])))
        else:
            following = min(around(index)[1], duration or math.inf)
            choices = _choices(spans[0].string, layout, following, is_last=index >= last)
            items.append(_item(line, choices, layout, *around(index)))
    return items


def _spans(text: str) -> list[_Match]:
    spans = list(_SPAN.finditer(text))
    text, found = (_BEFORE_END if spans else _ALONE).subn(
        lambda x: clock_text(parse_time(x[0]) or 0), text, 1
    )
    return list(_SPAN.finditer(text)) if found else spans


def _sections_on(spans: list[_Match], *, is_only: bool) -> list[list[_Match]]:
    """Splits a line that holds a whole list: '0:00 Intro, 0:12 Verse' or 'Intro 0:00 Verse 0:12'."""
    if len(spans) < 2:
        return [spans]
    text = spans[0].string
    splits = [_BETWEEN_SECTIONS.split(text.rstrip("."))]
    if is_only:
        cuts = [span.start() if spans[0].start() == 0 else span.end() for span in spans]
        splits.append([text[start:end] for start, end in pairwise([0, *cuts, len(text)]) if text[start:end]])
    for texts in splits:
        parts = [list(_SPAN.finditer(each.strip())) for each in texts]
        are_named = all(re.search(r"[^\W\d]", _SPAN.sub("", each)) for each in texts)
        are_single = are_named and all(len(each) == 1 for each in parts)
        if are_single and (is_only or len({each[0].start() == 0 for each in parts}) == 1):
            return parts
    return [spans]


def _choices(text: str, layout: _ListLayout, following: float, *, is_last: bool) -> list[_Match]:
    """Each time that could be the line's start, with the next one if that is its end."""

    def is_end(span: _Match) -> bool:
        start, end = _seconds(span), _seconds(span, "end")
        if layout.has_ends or abs(end - following) <= (SONG_END_SECONDS if is_last else 1):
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


def _item(line: int, choices: list[_Match], layout: _ListLayout, before: float, after: float) -> Item:
    """`before` and `after` are the starts of its neighbours."""
    first, last, text = choices[0], choices[-1], choices[0].string
    if _begins_line(first) and not (layout.is_name_first and choices[1:]):
        # A name may mention one more time.
        others = [each for each in choices if each.start() >= first.end()]
        is_doubtful = len(others) > 1 or any(each.start() == first.end() for each in others)
        return typed_item(line, first, is_name_first=False, is_doubtful=is_doubtful)
    *others, chosen = [each for each in choices if _brackets(each) in layout.brackets] or choices

    def is_rival(other: _Match) -> bool:
        """Whether it too could follow a whole name, and be in order."""
        if _begins_line(other) or not before <= _seconds(other) < after:
            return False
        ends_name = not re.match(r"\s*[^\W\d]", text[other.end() :]) and _seconds(other) < _seconds(chosen)
        return ends_name or not before <= _seconds(chosen) < after

    is_doubtful = bool(others) and (chosen is not last or not _ends_line(last) or any(map(is_rival, others)))
    return typed_item(line, chosen, is_name_first=not _begins_line(chosen), is_doubtful=is_doubtful)


def _seconds(span: _Match, which: str = "start") -> float:
    return parse_time(span[which]) or 0.0


def _brackets(span: _Match) -> str:
    return "".join(_BRACKET.findall(span[0]))


def _begins_line(span: _Match) -> bool:
    return not re.search(r"\w", span.string[: span.start()])


def _ends_line(span: _Match) -> bool:
    return not re.search(r"\w", span.string[span.end() :])
