"""From the rows of any format to sections that are in order and do not overlap."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from msa_gui.annotations.model import SILENCE, Annotation, Segment, Segments
from msa_gui.annotations.overlap import overlapping
from msa_gui.annotations.phrases import all_phrases, with_phrases
from msa_gui.annotations.text.times import LONGEST_SECONDS, number_text
from msa_gui.formats.reading.source import Source, location_text
from msa_gui.formats.reading.units import TOLERANCE_SECONDS

# A start and a length, each rounded to milliseconds, can miss the next start by this much.
_ROUNDING_SECONDS = 0.0011


@dataclass(frozen=True)
class Entry:
    """One row as the file gives it, in seconds. With no `end`, it is an instant."""

    location: int | str
    start: float
    end: float | None
    label: str
    note: str = ""
    type: str = ""  # the section type, if the file has one; `label` is then the section's name


def checked_time(source: Source, seconds: float, location: int | str) -> float:
    if -TOLERANCE_SECONDS <= seconds <= LONGEST_SECONDS:
        return max(0.0, seconds)
    cause = "is negative" if seconds < 0 else "is not a number of seconds within 24 hours"
    hint = "; if it counts samples or milliseconds, export seconds instead" * (0 < seconds < 1e12)
    shown = "" if 1e12 <= abs(seconds) < math.inf else f" {number_text(seconds)}"  # too many digits to quote
    raise source.error(f"the time{shown} {cause}{hint}", location)


def to_segments(
    source: Source, entries: Sequence[Entry], duration: float | None, *, from_lengths: bool = False
) -> Segments:
    """Checks and sorts the entries.

    `duration` ends a last instant. `from_lengths` says that ends were computed as start plus length.
    """
    source.check_rows(len(entries))
    checked = [_checked(source, entry) for entry in entries]
    if duration is None:
        _reject_open_end(source, entries)
    # Of instants at one time the last is kept, so silence sorts first.
    checked.sort(key=lambda entry: (entry.start, entry.end is not None, entry.label.lower() != SILENCE))
    if all(entry.end is None for entry in checked):
        checked, duration = _close_instants(source, checked, duration)
    spans = _spans(checked, duration)
    if not spans:
        raise source.error(f"it holds no {source.item}s")
    return _without_overlaps(source, spans, _ROUNDING_SECONDS if from_lengths else 0.0)


def attach_phrases(source: Source, sections: Segments, phrases: Sequence[Entry]) -> Segments:
    """The sections with those phrases, which are trimmed or extended to fill them."""
    if not phrases:
        return sections
    for each in phrases:
        if not overlapping(sections, each.start, max(each.end or 0, each.start + TOLERANCE_SECONDS)):
            raise source.error("the phrase lies in no section", each.location)
    return with_phrases(sections, to_segments(source, phrases, sections[-1].end, from_lengths=True))


def to_annotation(segments: Segments, duration: float | None, **fields: Any) -> Annotation:
    return Annotation(segments, max(duration or 0.0, segments[-1].end), **fields)


def _checked(source: Source, entry: Entry) -> Entry:
    start = checked_time(source, entry.start, entry.location)
    end = None if entry.end is None else checked_time(source, entry.end, entry.location)
    if end is not None and end < start - TOLERANCE_SECONDS:
        cause = f"the {source.item} ends at {number_text(end)} s, before it starts at {number_text(start)} s"
        raise source.error(cause, entry.location)
    end = end if end is not None and end > start else None
    return entry if (start, end) == (entry.start, entry.end) else replace(entry, start=start, end=end)


def _reject_open_end(source: Source, entries: Sequence[Entry]) -> None:
    """Where other rows have ends, a last row without one is an error, and not dropped."""
    ends = [entry.end for entry in entries if entry.end is not None]
    if ends:
        last = max(entries, key=lambda entry: entry.start)
        if last.end is None and last.start >= max(ends) and last.label.lower() != "end":
            raise source.error(f"the end of the last {source.item} is missing", last.location)


def _close_instants(
    source: Source, instants: list[Entry], duration: float | None
) -> tuple[list[Entry], float | None]:
    """The instants that start a section, and the time at which the last one ends."""
    if not instants:
        return instants, duration
    last = instants[-1]
    for index in reversed(range(len(instants))):
        instant = instants[index]
        if instant.start < last.start - 1:  # SALAMI has stray rows a moment after its End
            break
        if instant.label.lower() == "end":
            return instants[:index], instant.start
    if duration is None and last.label:
        cause = f"the last {source.item} has no end, so add a row labelled End or give the song's duration"
        raise source.error(cause, last.location)
    return instants, duration


def _spans(entries: Sequence[Entry], duration: float | None) -> list[tuple[Segment, int | str]]:
    """An instant lasts until the next row, unless it is a marker inside a section."""
    spans = []
    covered = 0.0
    for index, entry in enumerate(entries):
        end = entry.end
        if end is None:
            if entry.start < covered:
                continue
            if index + 1 < len(entries):
                end = entries[index + 1].start
            elif not (covered and entry.label.lower() in ("", "end")):
                end = duration
        else:
            covered = max(covered, end)
        if end is not None and end > entry.start:
            name = entry.label if entry.type not in ("", entry.label) else ""
            segment = Segment(entry.start, end, entry.type or entry.label, name=name, note=entry.note)
            spans.append((segment, entry.location))
    return spans


def _without_overlaps(source: Source, spans: list[tuple[Segment, int | str]], rounding: float) -> Segments:
    spans.sort(key=lambda span: (span[0].start, span[0].end))
    kept: list[Segment] = []
    for index, (segment, location) in enumerate(spans):
        if kept:
            previous = kept[-1]
            if segment == previous:
                continue
            overlap = previous.end - segment.start
            if overlap > TOLERANCE_SECONDS:
                other, seconds = location_text(spans[index - 1][1]), number_text(overlap, 3)
                raise source.error(f"the {source.item} overlaps the one at {other} by {seconds} s", location)
            if segment.start == previous.start:
                kept.pop()
            elif overlap and overlap >= -rounding:
                kept[-1] = replace(previous, end=segment.start)
        kept.append(segment)
    return tuple(kept)


def nest_phrases(levels: list[Segments]) -> list[Segments]:
    """Of two levels, coarsest first, the finer also becomes the other's phrases if it nests exactly."""
    if len(levels) != 2:
        return levels
    sections, finer = with_phrases(*levels), levels[1]
    phrases = all_phrases(sections)
    nests = len(phrases) == len(finer) and all(
        max(abs(one.start - other.start), abs(one.end - other.end)) <= _ROUNDING_SECONDS
        for one, other in zip(phrases, finer, strict=True)
    )
    return [sections, finer] if nests else levels
