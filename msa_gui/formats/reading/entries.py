"""From the rows of any format to sections that are in order and do not overlap."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from msa_gui.annotations.model import SILENCE, Annotation, Segment, Segments
from msa_gui.annotations.overlap import overlapping
from msa_gui.annotations.phrases import all_phrases, with_phrases
from msa_gui.annotations.text.times import LONGEST_SECONDS, number_text
from msa_gui.formats.reading.source import Source, describe

# An overlap this small is a slip of the mouse; a larger one may be a second layer of labels.
SLIP_SECONDS = 0.1
# A start and a length, each rounded to milliseconds, can miss the next start by this much.
ROUNDING_SECONDS = 0.0011


@dataclass(frozen=True)
class Entry:
    """One row as the file gives it. With no `end`, it is an instant."""

    place: int | str
    start: float
    end: float | None
    label: str
    note: str = ""
    type: str = ""  # where the file keeps it beside the label, which is then a name

    def until(self, end: float) -> Segment:
        name = self.label if self.type not in ("", self.label) else ""
        return Segment(self.start, end, self.type or self.label, name=name, note=self.note)


def checked_time(source: Source, seconds: float, place: int | str) -> float:
    if -SLIP_SECONDS <= seconds <= LONGEST_SECONDS:
        return max(0.0, seconds)
    cause = "is negative" if seconds < 0 else "is not a number of seconds within 24 hours"
    if not abs(seconds) < 1e12:  # too long to quote
        raise source.error(f"the time {cause}", place)
    hint = "; if it counts samples or milliseconds, export seconds instead" * (seconds > 0)
    raise source.error(f"the time {number_text(seconds)} {cause}{hint}", place)


def assemble(
    source: Source, entries: Sequence[Entry], duration: float | None, *, from_lengths: bool = False
) -> Segments:
    """`duration` closes a last instant. `from_lengths` says that each end is a start plus a length."""
    checked = [_checked(source, entry) for entry in entries]
    if duration is None:
        _refuse_open_end(source, entries)
    # Of instants at one time the last counts, so those that say least go first.
    checked.sort(key=lambda entry: (entry.start, entry.end is not None, entry.label.lower() != SILENCE))
    if all(entry.end is None for entry in checked):
        checked, duration = _close_instants(source, checked, duration)
    spans = _spans(checked, duration)
    if not spans:
        raise source.error("it holds no sections")
    return _without_overlaps(source, spans, ROUNDING_SECONDS if from_lengths else 0.0)


def nested(source: Source, sections: Segments, phrases: Sequence[Entry]) -> Segments:
    """The sections holding those phrases, which are cut or stretched to fill them."""
    if not phrases:
        return sections
    for each in phrases:
        if not overlapping(sections, each.start, max(each.end or 0, each.start + SLIP_SECONDS)):
            raise source.error("the phrase lies in no section", each.place)
    return with_phrases(sections, assemble(source, phrases, sections[-1].end, from_lengths=True))


def annotation_of(segments: Segments, duration: float | None, **fields: Any) -> Annotation:
    return Annotation(segments, max(duration or 0.0, segments[-1].end), **fields)


def _checked(source: Source, entry: Entry) -> Entry:
    start = checked_time(source, entry.start, entry.place)
    end = None if entry.end is None else checked_time(source, entry.end, entry.place)
    if end is not None and end < start - SLIP_SECONDS:
        cause = f"the section ends at {number_text(end)} s, before it starts at {number_text(start)} s"
        raise source.error(cause, entry.place)
    return replace(entry, start=start, end=end if end is not None and end > start else None)


def _refuse_open_end(source: Source, entries: Sequence[Entry]) -> None:
    """Among rows with an end, a last one without must not vanish."""
    ends = [entry.end for entry in entries if entry.end is not None]
    if ends:
        last = max(entries, key=lambda entry: entry.start)
        if last.end is None and last.start >= max(ends) and last.label.lower() != "end":
            raise source.error("the end of the last section is missing", last.place)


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
        cause = "the last section has no end, so add a row labelled End or give the song's duration"
        raise source.error(cause, last.place)
    return instants, duration


def _spans(entries: Sequence[Entry], duration: float | None) -> list[tuple[Segment, int | str]]:
    """An instant runs to the next row, unless it is a mere marker inside a section."""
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
            spans.append((entry.until(end), entry.place))
    return spans


def _without_overlaps(source: Source, spans: list[tuple[Segment, int | str]], rounding: float) -> Segments:
    spans.sort(key=lambda span: (span[0].start, span[0].end))
    kept: list[Segment] = []
    for index, (segment, place) in enumerate(spans):
        if kept:
            previous = kept[-1]
            if segment == previous:
                continue
            overlap = previous.end - segment.start
            if overlap > SLIP_SECONDS:
                other, seconds = describe(spans[index - 1][1]), number_text(overlap, 3)
                raise source.error(f"the section overlaps the one at {other} by {seconds} s", place)
            if segment.start == previous.start:
                kept.pop()
            elif overlap >= -rounding:
                kept[-1] = replace(previous, end=segment.start)
        kept.append(segment)
    return tuple(kept)


def two_as_phrases(levels: list[Segments]) -> list[Segments]:
    """Coarsest first. Where there are two and the finer fits the other exactly, that one holds it too."""
    if len(levels) == 2 and all_phrases(holding := with_phrases(*levels)) == levels[1]:
        return [holding, levels[1]]
    return levels
