"""A chapter list for a video's description: `0:00 Intro`. It is read back as a text list."""

import re
from itertools import pairwise

from msa_gui.annotations.model import Annotation
from msa_gui.annotations.text.labels import UNLABELLED, ZERO_WIDTH, one_line
from msa_gui.annotations.text.times import CLOCK, clock_text

_FIRST_TITLE = "Start"
_NEAR_START_SECONDS = 5
_MIN_SECONDS, _MIN_CHAPTERS = 10, 3  # YouTube's rules
# A label that starts so would be read back as a separator or an end time.
_AMBIGUOUS_START = rf"[-\u2013\u2014|=~>]+\s|[=+@,;|.~\u2192]|\W*{CLOCK}|(to|until|till|bis|à) \d"


def _chapters(annotation: Annotation) -> dict[int, str]:
    """Titles by whole second. The first must be at 0:00; of two in one second, the later is kept."""
    chapters = {0: _FIRST_TITLE}
    for index, each in enumerate(annotation.segments):
        second = 0 if index == 0 and each.start < _NEAR_START_SECONDS else round(each.start)
        chapters[second] = one_line(each.text) or UNLABELLED
    return chapters


def write(annotation: Annotation) -> bytes:
    return "".join(
        f"{clock_text(second)} {ZERO_WIDTH * bool(re.match(_AMBIGUOUS_START, label))}{label}\n"
        for second, label in _chapters(annotation).items()
    ).encode()


def caveat(annotation: Annotation) -> str | None:
    starts = list(_chapters(annotation))
    rule = "YouTube shows chapters only if"
    if len(starts) < _MIN_CHAPTERS:
        return f"{rule} there are at least {_MIN_CHAPTERS}."
    for start, end in pairwise([*starts, annotation.duration]):
        if end - start < _MIN_SECONDS:
            return f"{rule} each lasts {_MIN_SECONDS} s; the one at {clock_text(start)} is shorter."
    return None
