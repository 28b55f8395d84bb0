"""A chapter list for a video's description: `0:00 Intro`. It is read as any typed list is."""

import re
from itertools import pairwise

from msa_gui.annotations.model import Annotation
from msa_gui.annotations.text.labels import UNLABELLED, ZERO_WIDTH, one_line
from msa_gui.annotations.text.times import CLOCK, clock_text

_OPENING = "Start"
_NEAR_START_SECONDS = 5
_SHORTEST_SECONDS, _FEWEST = 10, 3  # YouTube's rules
_MISREAD = rf"[-\u2013\u2014|=~>]+\s|[=+@,;|.~\u2192]|\W*{CLOCK}|(to|until|till|bis|à) \d"


def _chapters(annotation: Annotation) -> dict[int, str]:
    """By second. The list must start at 0:00, and of sections that start in one second the last counts."""
    chapters = {0: _OPENING}
    for index, each in enumerate(annotation.segments):
        second = 0 if index == 0 and each.start < _NEAR_START_SECONDS else round(each.start)
        chapters[second] = one_line(each.text) or UNLABELLED
    return chapters


def write(annotation: Annotation) -> bytes:
    return "".join(
        f"{clock_text(second)} {ZERO_WIDTH * bool(re.match(_MISREAD, label))}{label}\n"
        for second, label in _chapters(annotation).items()
    ).encode()


def caveat(annotation: Annotation) -> str | None:
    starts = list(_chapters(annotation))
    rule = "YouTube shows chapters only if"
    if len(starts) < _FEWEST:
        return f"{rule} there are at least {_FEWEST}."
    for start, end in pairwise([*starts, annotation.duration]):
        if end - start < _SHORTEST_SECONDS:
            return f"{rule} each lasts {_SHORTEST_SECONDS} s; the one at {clock_text(start)} is shorter."
    return None
