"""Stripping a list's bullets, item numbers, rules and comments."""

import re
from collections.abc import Callable
from itertools import pairwise

from msa_gui.annotations.text.times import CLOCK
from msa_gui.formats.reading.units import SPREADSHEET_ERROR
from msa_gui.formats.text_list.items import DASHES, Line

MAX_LINE_LENGTH = 1000

_BULLET = re.compile(r"[-*+>|\u2013\u2014\u00b7\u25aa\u25e6]\s+|[\u2022\u25b6\u25ba\u25cf]\s*")
_COMMENT = re.compile(rf"(?!{SPREADSHEET_ERROR})#(?!\d)|\\|```|//|\[[a-z]+:[^\]]*\]$|[\W_]*$")  # or a tag
_FULL_WIDTH_CLOCK = re.compile(r"\d+\uff1a\d+")
_TO_ASCII = {code: code - 0xFEE0 for code in range(0xFF10, 0xFF1B)}
_AFTER_MARK = rf"\s*(?:[{DASHES}|,;]\s*)?"
_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"]
_NUMERALS = [tens + ones for tens in ("", "x", "xx") for ones in ("", *_ROMAN)]
_ANY_NUMERAL = "|".join(_NUMERALS[1:])
_NUMBER = re.compile(rf"[#\[(]?(\d{{1,3}})(?:[)\]]|[.:](?!\d)|(?=[\s,;|])){_AFTER_MARK}")
# These may also be section names, so they are removed only if consecutive and followed by a name.
_OTHER_NUMBERINGS: tuple[tuple[re.Pattern[str], Callable[[str], int]], ...] = (
    (re.compile(rf"(?i)(?:track|section|part|chapter|no\.) ?(\d{{1,3}})\b[.:)]?{_AFTER_MARK}"), int),
    (re.compile(rf"\(?([a-z])[.)]\s{_AFTER_MARK}"), lambda mark: ord(mark) - ord("a") + 1),
    (re.compile(rf"(?i)\(?({_ANY_NUMERAL})[.)]\s{_AFTER_MARK}"), lambda mark: _NUMERALS.index(mark.lower())),
)


def nonblank_lines(raw: list[str]) -> list[Line]:
    lines = ((number, _stripped(line[:MAX_LINE_LENGTH])) for number, line in enumerate(raw, 1))
    return _join_line_pairs([(number, text) for number, text in lines if not _COMMENT.match(text)])


def _stripped(line: str) -> str:
    text = line.strip()
    if text.startswith('"') and text.endswith('"') and '"' not in text[1:-1].replace('""', ""):
        text = text[1:-1].replace('""', '"')  # a spreadsheet's lone cell
    if bullet := _BULLET.match(text):
        text = text[bullet.end() :].removesuffix("|" if bullet[0].startswith("|") else "").strip()
    text = _FULL_WIDTH_CLOCK.sub(lambda clock: clock[0].translate(_TO_ASCII), text)
    return re.sub(r"(?<![\w:'\".)\]]):(?=[0-5]\d\b)", "0:", text)


def _join_line_pairs(lines: list[Line]) -> list[Line]:
    """In a list copied from a web page, each time and its name are on two lines."""
    is_time = [re.fullmatch(CLOCK, text) is not None for _, text in lines]
    has_time = [re.search(CLOCK, text) is not None for _, text in lines]
    if len(lines) < 4 or len(lines) % 2 or is_time != has_time or any(a == b for a, b in pairwise(is_time)):
        return lines
    pairs = zip(lines[::2], lines[1::2], strict=True)
    return [(number, f"{one} {other}") for (number, one), (_, other) in pairs]


def without_numbers(lines: list[Line], *, has_clocks: bool) -> list[Line] | None:
    """The lines without their item numbers. None unless they are numbered and also have times."""
    time = CLOCK if has_clocks else r"\d"

    def marks_of(pattern: re.Pattern[str]) -> dict[int, re.Match[str]]:
        found = ((number, pattern.match(text)) for number, text in lines)
        return {number: mark for number, mark in found if mark and re.search(time, _rest(mark))}

    def without(marks: dict[int, re.Match[str]]) -> list[Line]:
        return [(number, _rest(marks[number]) if number in marks else text) for number, text in lines]

    timed = sum(re.search(time, text) is not None for _, text in lines)
    marks = marks_of(_NUMBER)
    if marks and 2 * len(marks) >= timed and _are_item_numbers(list(marks.values()), has_clocks):
        return without(marks)
    for pattern, ordinal in _OTHER_NUMBERINGS:
        marks = marks_of(pattern)
        is_count = [ordinal(mark[1]) for mark in marks.values()] == list(range(1, len(marks) + 1))
        is_named = all(re.search(r"[^\W\d]", re.sub(CLOCK, "", _rest(mark))) for mark in marks.values())
        if len(marks) > 1 and 2 * len(marks) >= timed and is_count and is_named:
            return without(marks)
    return None


def _rest(mark: re.Match[str]) -> str:
    return mark.string[mark.end() :]


def _are_item_numbers(marks: list[re.Match[str]], has_clocks: bool) -> bool:
    counts = [int(mark[1]) for mark in marks]
    is_count = {after - before for before, after in pairwise(counts)} == {1}
    is_punctuated = all(re.search(r"[^\d\s,;|]", mark[0]) for mark in marks)
    if has_clocks:  # Markdown numbers every item 1, and people skip or repeat a number
        return is_count or is_punctuated
    # A bare count before seconds is a table's column, unless a name comes between them.
    is_named = all(re.match(r"[^\W\d]|\d+ [^\W\d].*[,;\t]", _rest(mark)) for mark in marks)
    return is_count and counts[0] <= 1 and (is_punctuated or is_named)
