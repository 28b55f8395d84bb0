"""One item of a text list, and the separators between its time and its name."""

import re
from dataclasses import dataclass
from functools import cached_property

from msa_gui.annotations.text.labels import ZERO_WIDTH
from msa_gui.annotations.text.times import parse_time
from msa_gui.formats.reading.entries import Entry
from msa_gui.formats.reading.row_order import TOTAL

NEVER = "(?!)"
DASHES = "-\u2013\u2014"
UNTIL = rf"(?: ?(?:-{{1,2}}>|[{DASHES}~\u301c\uff5e\u2192]|\.{{2,3}}) ?| (?:to|until|till|bis|à) )"
OPEN = r"[*_`]{0,2}(?:[\[({<\uff08\u3010] ?)?"
CLOSE = r"(?: ?[\])}>\uff09\u3011])?(?:\(\w+://\S+\))?[*_`]{0,2}"  # with a Markdown link's address

_BEFORE_LABEL = re.compile(
    rf"(?:[{DASHES}]| to )(?i:end)[\s:,]+(?=\S)|[:,;.\uff1a]|\s*(?:[{DASHES}|=]|[-=]>)\s|[{DASHES}|](?=\w)"
)
_AFTER_LABEL = re.compile(rf"(?:\s[{DASHES}]+|[-=]>|\.\.|\u2026|\s(?:starts at|at|from))$")
_WRAPPED = re.compile(r'\*\*(.+?):?\*\*|"(.+)"|\[(.+)\]')

Line = tuple[int, str]  # its number, and its text


@dataclass(frozen=True)
class ListItem:
    """A line's times, as they were typed, and its label."""

    line: int
    start: str
    end: str | None
    label: str
    is_name_first: bool = False
    note: str = ""
    is_doubtful: bool = False  # another time on the line could as well be its start

    @cached_property
    def entry(self) -> Entry:
        start, end = parse_time(self.start) or 0.0, parse_time(self.end or "")
        return Entry(self.line, start, end, self.label.removeprefix(ZERO_WIDTH), self.note)


def span_pattern(time: str, between: str) -> str:
    """A start and perhaps an end, each perhaps in brackets."""
    return rf"{OPEN}(?P<start>{time})(?:{CLOSE}(?:{between}){OPEN}(?P<end>{time}))?{CLOSE}"


def time_first(line: int, text: str, span: re.Match[str]) -> ListItem:
    separator = _BEFORE_LABEL.match(text, span.end())
    return ListItem(line, span["start"], span["end"], text[(separator or span).end() :].strip())


def name_first(line: int, text: str, span: re.Match[str]) -> ListItem:
    label, padding = text[: span.start()].rstrip(DASHES), " \t\u3000\xa0,;:|=@\uff1a"
    while tail := _AFTER_LABEL.search(label := label.rstrip(padding), max(len(label) - 12, 0)):
        label = label[: tail.start()].rstrip("." if tail[0] == ".." else "")
    if wrapped := _WRAPPED.fullmatch(label):
        label = wrapped[wrapped.lastindex or 0]
    note = text[span.end() :].strip(f' \t,;:.|"{DASHES}')
    is_total = TOTAL.fullmatch(label) or label.lower() in ("running", "length", "duration")
    return ListItem(line, span["start"], span["end"], "End" if is_total else label, True, note)
