"""Finding sections by time, and matching one lane's types to another's."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from itertools import count

from msa_gui.annotations.letters import letter
from msa_gui.annotations.model import SILENCE, Segment, Segments

PLAYHEAD_TOLERANCE = 0.01  # seconds: the playhead stands on a sample, which may be just beside a boundary


def index_at(segments: Segments, time: float) -> int | None:
    """The index of the segment that holds `time`; None in a gap."""
    index = bisect_right(segments, time, key=lambda each: each.start) - 1
    return index if index >= 0 and time < segments[index].end else None


def latest_begun(segments: Segments, time: float) -> int:
    """The index of the last segment that has begun by the playhead's `time`, or else of the first."""
    return max(bisect_right(segments, time + PLAYHEAD_TOLERANCE, key=lambda each: each.start) - 1, 0)


def overlapping(segments: Segments, start: float, end: float) -> Segments:
    first = bisect_right(segments, start, key=lambda each: each.end)
    return segments[first : bisect_left(segments, end, first, key=lambda each: each.start)]


def shared_seconds(first: Segment, second: Segment) -> float:
    return max(min(first.end, second.end) - max(first.start, second.start), 0)


def overlaps(first: Iterable[Segment], second: Segments) -> list[tuple[tuple[str, str], float]]:
    """The seconds that each pair of labels shares, most first."""
    shared: dict[tuple[str, str], float] = defaultdict(float)
    for each in first:
        for other in overlapping(second, each.start, each.end):
            shared[each.label, other.label] += shared_seconds(each, other)
    return sorted(shared.items(), key=lambda item: -item[1])


def free_letter(taken: Iterable[str], prefix: str = "") -> str:
    used = {label.upper() for label in taken}  # scores ignore letter case
    return next(label for index in count() if (label := prefix + letter(index)) not in used)


def matched_labels(segments: Segments, model: Segments) -> dict[str, str]:
    """For each type, the label of the type in `model` that it most overlaps, one each, or a new letter."""
    labels = {SILENCE: SILENCE}
    for (own, theirs), _ in overlaps(segments, model):
        if own not in labels and theirs not in labels.values():
            labels[own] = theirs
    for each in segments:
        if each.label not in labels:
            labels[each.label] = free_letter([*labels.values(), *(other.label for other in model)])
    return labels


@lru_cache(maxsize=8)  # each zoom step asks again for the strip under every matrix
def lettered_like(segments: Segments, model: Segments) -> Segments:
    labels = matched_labels(segments, model)
    return tuple(replace(each, label=labels[each.label]) for each in segments)
