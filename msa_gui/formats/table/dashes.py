"""Tables that are separated by dashes: `0 - 10 Intro`, or `0 - Intro`."""

import re
from dataclasses import replace

from msa_gui.formats.reading.source import Source

_CLOCK = r"\d{1,5}(?::\d\d){1,2}(?:[.,]\d{1,9})?"
_SECONDS = r"(?!0\d )\d{1,9}(?:[.,]\d{1,9})?"  # 01 is a track number
_DASH = "[-\u2013\u2014]"
_BETWEEN = f"(?:{_DASH}| {_DASH} )"  # in "0.0 -1" the dash is the label's sign
_BEFORE_LABEL = rf"(?:[:,;]?[ \t]+(?:(?:{_DASH}|\|) +)?|$)"
_SPANS = [
    re.compile(rf"^ {{0,8}}({time}){_BETWEEN}({time}){_BEFORE_LABEL}", re.M) for time in (_CLOCK, _SECONDS)
]
_INSTANT = re.compile(rf"^ {{0,8}}({_CLOCK}|{_SECONDS}) {_DASH} (?=\S)", re.M)
_TIMED = re.compile(r"^ {0,8}\d", re.M)
_SAMPLED_CHARACTERS = 20_000


def dashes_to_tabs(source: Source) -> Source | None:
    """Tabs in place of the dashes, or None unless most rows are written with them."""
    sample = source.text[:_SAMPLED_CHARACTERS]

    def is_majority(pattern: re.Pattern[str]) -> bool:
        return 2 * len(pattern.findall(sample)) > len(_TIMED.findall(sample))

    if span := next(filter(is_majority, _SPANS), None):
        return replace(source, text=_INSTANT.sub(r"\1\t\t", span.sub(r"\1\t\2\t", source.text)))
    return replace(source, text=_INSTANT.sub(r"\1\t", source.text)) if is_majority(_INSTANT) else None
