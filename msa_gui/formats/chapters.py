"""A chapter list for a video's description: `0:00 Intro`. It is read back as a text list."""

import re
from itertools import combinations, pairwise
from typing import NamedTuple

from msa_gui.annotations.model import Annotation
from msa_gui.annotations.text.labels import UNLABELLED, ZERO_WIDTH, one_line
from msa_gui.annotations.text.times import CLOCK, clock_text

_FIRST_TITLE = "Start"
_NEAR_START_SECONDS = 5
_MIN_SECONDS, _MIN_CHAPTERS = 10, 3  # YouTube's rules
_MAX_SHIFT_SECONDS, _MAX_SHIFT_SHARE = 5, 0.05  # of the song
# A label that starts so would be read back as a separator or an end time.
_AMBIGUOUS_START = rf"[-\u2013\u2014|=~>]+\s|[=+@,;|.~\u2192]|\W*{CLOCK}|(to|until|till|bis|à) \d"


class _ChapterList(NamedTuple):
    titles: dict[int, str]  # by whole second
    caveat: str | None = None


def _sections(annotation: Annotation) -> dict[int, str]:
    """Titles by whole second. The first must be at 0:00; of two in one second, the later is kept."""
    titles = {0: _FIRST_TITLE}
    for index, each in enumerate(annotation.segments):
        second = 0 if index == 0 and each.start < _NEAR_START_SECONDS else round(each.start)
        titles[second] = one_line(each.text) or UNLABELLED
    return titles


def _chapters(annotation: Annotation) -> _ChapterList:
    """A short section joins a neighbour. Where YouTube's rules cannot be met, every section stays."""
    titles, end = _sections(annotation), int(annotation.duration)
    lengths = {start: after - start for start, after in pairwise([*titles, end])}
    kept = _most_starts(lengths, end)
    places = dict(zip(kept, kept, strict=True)) if len(kept) >= _MIN_CHAPTERS else _shifted(list(titles), end)
    if not places:
        rule = f"there are at least {_MIN_CHAPTERS} of {_MIN_SECONDS} s or more"
        return _ChapterList(titles, f"YouTube shows chapters only if {rule}, and these sections make fewer.")
    longest: dict[int, int] = {}  # of each chapter's sections
    chapter = 0
    for start in titles:
        chapter = places.get(start, chapter)
        longest[chapter] = max(longest.get(chapter, start), start, key=lengths.__getitem__)
    moves = [
        f"{clock_text(old)} is written as {clock_text(new)}" for old, new in places.items() if old != new
    ]
    caveat = f"To make {_MIN_CHAPTERS} chapters of {_MIN_SECONDS} s or more, {' and '.join(moves)}."
    return _ChapterList({place: titles[start] for place, start in longest.items()}, caveat if moves else None)


def _most_starts(lengths: dict[int, int], end: int) -> list[int]:
    """As many as can be far enough apart, and of equal choices those of the longest sections."""
    starts = [each for each in lengths if _MIN_SECONDS <= each <= end - _MIN_SECONDS]
    scores, before = {0: (0, 0)}, {}  # of the best choice that ends with each start, and the start before it
    best, index = 0, 0  # among the starts that are early enough, and the first that is not yet
    for start in starts:
        while starts[index] <= start - _MIN_SECONDS:
            best, index = max(best, starts[index], key=scores.__getitem__), index + 1
        scores[start], before[start] = (scores[best][0] + 1, scores[best][1] + lengths[start]), best
    kept = [max(scores, key=scores.__getitem__)]
    while kept[-1]:
        kept.append(before[kept[-1]])
    return kept[::-1]


def _shifted(starts: list[int], end: int) -> dict[int, int]:
    """Three starts, each with its place after the least shift that parts them. Empty if that is too far."""
    choices = []
    for second, third in combinations(starts[1:], 2):
        last = min(max(third, 2 * _MIN_SECONDS), end - _MIN_SECONDS)
        middle = min(max(second, _MIN_SECONDS), last - _MIN_SECONDS)
        if middle >= _MIN_SECONDS:
            choices.append(
                (max(abs(middle - second), abs(last - third)), {0: 0, second: middle, third: last})
            )
    shift, places = min(choices, key=lambda each: each[0], default=(0, {}))
    return places if shift <= min(_MAX_SHIFT_SECONDS, _MAX_SHIFT_SHARE * end) else {}


def write(annotation: Annotation) -> bytes:
    return "".join(
        f"{clock_text(second)} {ZERO_WIDTH * bool(re.match(_AMBIGUOUS_START, label))}{label}\n"
        for second, label in _chapters(annotation).titles.items()
    ).encode()


def caveat(annotation: Annotation) -> str | None:
    return _chapters(annotation).caveat
