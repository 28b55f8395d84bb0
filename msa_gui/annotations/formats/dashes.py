"""Lists as people type them: `0:00 - 0:10 Intro`, or `0:00 - Intro`."""

import re
from dataclasses import replace

from msa_gui.annotations.formats.source import Source

_TIME = r"(?!0\d )\d{1,9}(?:[:.,]\d{1,9}){0,3}"  # 01 is a track number
_DASH = "[-\u2013\u2014]"
_TIMED = re.compile(r"^ {0,8}\d", re.M)
_SPAN = re.compile(rf"^ {{0,8}}({_TIME}) ?{_DASH} ?({_TIME})(?::?[ \t]+(?:{_DASH} +)?|$)", re.M)
_INSTANT = re.compile(rf"^ {{0,8}}({_TIME}) {_DASH} (?=\S)", re.M)
_SAMPLED_CHARACTERS = 20_000


def without_dashes(source: Source) -> Source:
    """Tabs in place of the dashes, where most rows are written with them."""
    sample = source.text[:_SAMPLED_CHARACTERS]
    for pattern, cells in ((_SPAN, r"\1\t\2\t"), (_INSTANT, r"\1\t")):
        if 2 * len(pattern.findall(sample)) > len(_TIMED.findall(sample)):
            return replace(source, text=pattern.sub(cells, source.text))
    return source
