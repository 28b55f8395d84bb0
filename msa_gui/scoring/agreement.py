"""How far several annotations of one song agree, and where they differ."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, groupby, pairwise
from typing import NamedTuple

from msa_gui.annotations.model import MIN_DURATION, Annotation, Segment, Segments
from msa_gui.annotations.overlap import index_at, overlaps
from msa_gui.annotations.phrases import all_phrases, phrase_level

Pair = tuple[int, int]  # indices of two annotations, the lower first


class DisputedBoundary(NamedTuple):
    """A boundary that only some annotations have."""

    time: float  # seconds, the mean of theirs
    marked_by: tuple[int, ...]


class DisputedStretch(NamedTuple):
    """A stretch, in seconds, that some annotations group with different music."""

    start: float
    end: float
    pairs: tuple[Pair, ...]  # those that differ


def one_per_annotator(annotations: Sequence[Annotation]) -> list[Annotation]:
    """Of one file: each annotator's first with phrases, or else their first.

    A second of the same kind is a namesake's, or that of another without a name. The analysis that this app
    writes beside a person's sections is nobody's.
    """
    sound = [each for each in annotations if not each.flaw]
    people = [each for each in sound if each.annotator or not each.is_analysis] or sound
    kinds: dict[str, str] = {}
    for each in sorted(people, key=lambda each: not all_phrases(each.segments)):
        kinds.setdefault(each.annotator, _kind(each))
    return [each for each in people if _kind(each) == kinds[each.annotator]]


def _kind(annotation: Annotation) -> str:
    """Its source, without the number that tells equal ones apart."""
    return re.sub(r" \(\d+\)$", "", annotation.source)


def distinct_names(names: Sequence[str]) -> list[str]:
    """A name that comes again is numbered."""
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return distinct


def at_level(annotations: Sequence[Segments], *, phrases: bool) -> dict[int, Segments]:
    """The sections or the phrases, by index, of those that have any."""
    levels = map(phrase_level, annotations) if phrases else annotations
    return {index: level for index, level in enumerate(levels) if level}


def disputed_boundaries(levels: dict[int, Segments], window: float) -> list[DisputedBoundary]:
    """Boundaries of different annotations within `window` seconds are one; the nearest are joined first."""
    marks = sorted((time, index) for index, level in levels.items() for time in _inner_boundaries(level))
    near = []
    for first, (time, _) in enumerate(marks):
        for second in range(first + 1, len(marks)):
            if (distance := marks[second][0] - time) > window:
                break
            near.append((distance, first, second))
    groups: list[tuple[int, ...]] = [(number,) for number in range(len(marks))]  # the group of each mark
    for _, first, second in sorted(near):
        joined = tuple(sorted(groups[first] + groups[second]))
        has_each_once = len({marks[number][1] for number in joined}) == len(joined)
        if has_each_once and marks[joined[-1]][0] - marks[joined[0]][0] <= window:
            for number in joined:
                groups[number] = joined
    return sorted(
        DisputedBoundary(
            sum(marks[number][0] for number in group) / len(group),
            tuple(sorted(marks[number][1] for number in group)),
        )
        for group in set(groups)
        if len(group) < len(levels)
    )


def _inner_boundaries(level: Segments) -> list[float]:
    """Without the song's start and end. The two edges of a tiny gap are one."""
    edges = sorted({0.0, *(time for each in level for time in (each.start, each.end))})
    return [time for before, time in pairwise(edges[:-1]) if time - before >= MIN_DURATION / 2]


def disputed_stretches(levels: dict[int, Segments], shortest: float) -> list[DisputedStretch]:
    """Two annotations' types are matched one to one by overlap; they differ where the types do not match.

    A difference of under `shortest` seconds is left out, since it is one boundary placed in two ways.
    """
    differing = {
        (a, b): tuple(each for each in _unmatched(levels[a], levels[b]) if each.duration >= shortest)
        for a, b in combinations(levels, 2)
    }
    edges = sorted(
        {time for spans in differing.values() for each in spans for time in (each.start, each.end)}
    )
    stretches = (
        DisputedStretch(start, end, tuple(p for p in differing if index_at(differing[p], start) is not None))
        for start, end in pairwise(edges)
    )
    return [each for each in stretches if each.pairs]


def _unmatched(first: Segments, second: Segments) -> Iterator[Segment]:
    end = min(first[-1].end, second[-1].end)
    first, second = _filled(first), _filled(second)
    matches: dict[str, str] = {}
    for (own, theirs), _ in overlaps(first, second):
        if own not in matches and theirs not in matches.values():
            matches[own] = theirs

    def differs(span: tuple[float, float]) -> bool:
        own, theirs = (level[index_at(level, span[0]) or 0].label for level in (first, second))
        return matches.get(own) != theirs

    edges = sorted({end, *(each.start for each in (*first, *second) if each.start < end)})
    for is_different, run in groupby(pairwise(edges), differs):
        if is_different:
            spans = list(run)
            yield Segment(spans[0][0], spans[-1][1], "")


def _filled(level: Segments) -> Segments:
    """From 0, in lower case as the scores take labels. Gaps are one more type, and tiny ones are closed."""
    starts: list[tuple[float, str]] = []
    for before, each in zip((0.0, *(each.end for each in level)), level, strict=False):
        is_gap = each.start - before >= MIN_DURATION
        starts += [(before, ""), (each.start, each.label)] if is_gap else [(before, each.label)]
    ends = [*(start for start, _ in starts[1:]), level[-1].end]
    return tuple(Segment(start, end, label.lower()) for (start, label), end in zip(starts, ends, strict=True))
