"""An item of a table or a list, and the marks that people type around its time and its name."""

import re
from dataclasses import dataclass

from msa_gui.annotations.text.labels import ZERO_WIDTH
from msa_gui.annotations.text.times import parse_time
from msa_gui.formats.reading.entries import Entry

SECONDS = r"\d{1,9}(?:[.,]\d{1,9})?(?:[eE][+-]\d\d)?(?: ?s(?:ecs?|econds)?\b)?"
NEVER = "(?!)"
DASHES = "-\u2013\u2014"
UNTIL = rf"(?: ?(?:-{{1,2}}>|[{DASHES}~\u301c\uff5e\u2192]|\.{{2,3}}) ?| (?:to|until|till|bis|à) )"
OPEN = r"[*_`]{0,2}(?:[\[({<\uff08\u3010] ?)?"
CLOSE = r"(?: ?[\])}>\uff09\u3011])?(?:\(\w+://\S+\))?[*_`]{0,2}"  # with a Markdown link's address
TOTAL = re.compile(r"(?i)(total|(total )?(run(ning)?|play(ing)?) ?time|total (time|length|duration)):?")

_BEFORE_LABEL = re.compile(
    rf"(?:[{DASHES}]| to )(?i:end)[\s:,]+(?=\S)|[:,;.\uff1a]|\s*(?:[{DASHES}|=]|[-=]>)\s|[{DASHES}|](?=\w)"
)
_AFTER_LABEL = re.compile(rf"(?:\s[{DASHES}]+|[-=]>|\.\.|\u2026|\s(?:starts at|at|from))$")
_WRAPPED = re.compile(r'\*\*(.+?):?\*\*|"(.+)"|\[(.+)\]')


@dataclass(frozen=True)
class Item(Entry):
    """An entry and how it was written. Until `timing` has decided, `start` may be a length or an end."""

    location: int
    written: tuple[str, str] = ("", "")  # its first time, and any second
    level: str = ""
    has_length: bool = False  # its end is a sum, which may be off by rounding
    is_name_first: bool = False
    is_doubtful: bool = False  # another time on the line could as well be its start


def most_match(pattern: str, texts: list[str]) -> bool:
    """Of those that are not blank."""
    return 2 * sum(map(bool, map(re.compile(pattern).match, texts))) > sum(bool(x.strip()) for x in texts)


def span_pattern(time: str, between: str) -> str:
    """A start and perhaps an end, each perhaps in brackets."""
    return rf"{OPEN}(?P<start>{time})(?:{CLOSE}(?:{between}){OPEN}(?P<end>{time}))?{CLOSE}"


def typed_item(line: int, span: re.Match[str], *, is_name_first: bool, is_doubtful: bool = False) -> Item:
    """`span` is a match of a `span_pattern` in the line. Words after a name and its time are a note."""
    text, written = span.string, (span["start"], span["end"] or "")
    if is_name_first:
        label, note = _name(text[: span.start()]), text[span.end() :].strip(f' \t,;:.|"{DASHES}')
    else:
        label, note = text[(_BEFORE_LABEL.match(text, span.end()) or span).end() :].strip(), ""
    return Item(
        line, parse_time(written[0]) or 0.0, parse_time(written[1]), label.removeprefix(ZERO_WIDTH), note,
        written=written, is_name_first=is_name_first, is_doubtful=is_doubtful,
    )  # fmt: skip


def _name(text: str) -> str:
    label, padding = text.rstrip(DASHES), " \t\u3000\xa0,;:|=@\uff1a"
    while tail := _AFTER_LABEL.search(label := label.rstrip(padding), max(len(label) - 12, 0)):
        label = label[: tail.start()].rstrip("." if tail[0] == ".." else "")
    if wrapped := _WRAPPED.fullmatch(label):
        label = wrapped[wrapped.lastindex or 0]
    return "End" if TOTAL.fullmatch(label) or label.lower() in ("running", "length", "duration") else label
