"""What the order of a file's rows means, and warnings for rows that were moved or left out."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any

from msa_gui.annotations.model import SILENCE, Annotation
from msa_gui.annotations.text.times import clock_text
from msa_gui.formats.reading.entries import Entry, to_annotation, to_segments
from msa_gui.formats.reading.source import Source, location_text, quote
from msa_gui.formats.reading.units import TOLERANCE_SECONDS, known_duration

LATE_START_SECONDS = 3
TOTAL = re.compile(r"(?i)(total|(total )?(run(ning)?|play(ing)?) ?time|total (time|length|duration)):?")

# The starts of a song's few sections may add up to its length by chance, but the first is earlier than this.
_SHORT_TRACK_SECONDS = 45
_NOT_SECTIONS = ("", "end", SILENCE)

_Row = tuple[int | str, str]  # its location, and its text


def annotation_of(
    source: Source, entries: Sequence[Entry], duration: float | None, *, from_lengths: bool = False,
    warnings: Sequence[str] = (), **fields: Any,
) -> Annotation:  # fmt: skip
    """The entries as sections, with a further warning if any was moved or makes no section."""
    sections = to_segments(source, entries, duration, from_lengths=from_lengths)
    starts = {(each.start, each.text) for each in sections}
    boundaries = {round(time) for each in sections for time in (each.start, each.end)}
    kept, late, unused = list[Entry](), list[_Row](), list[_Row]()
    for each in entries:
        if (key := (max(each.start, 0.0), each.label or each.type)) in starts:
            kept.append(each)
        elif each.label.lower() not in _NOT_SECTIONS or round(key[0]) not in boundaries:
            is_late = duration is not None and each.start >= duration
            (late if is_late else unused).append((each.location, each.label))
    warnings = [
        *warnings,
        *left_out(source, "a row past the song's end", late),
        *left_out(source, f"a row that starts no {source.item}", unused),
    ]
    rows = {(each.start, each.label): each for each in kept}.values()  # a duplicate is not out of order
    if moved := next((b for a, b in pairwise(rows) if b.start < a.start - TOLERANCE_SECONDS), None):
        where = f"{location_text(moved.location)} ({quote(moved.label)})"
        warnings.append(f"{source.path.name} goes back in time on {where}, so its rows were sorted.")
    return to_annotation(sections, duration, warnings=tuple(warnings), **fields)


def left_out(source: Source, what: str, rows: Sequence[_Row]) -> list[str]:
    """One warning for all the rows, if there are any."""
    if not rows:
        return []
    where = f"{location_text(rows[0][0])} ({quote(rows[0][1])})"
    more = f" and {len(rows) - 1} more" if rows[1:] else ""
    return [f"{source.path.name} has {what} on {where}{more}, which was left out."]


def starts_or_lengths(
    source: Source, entries: list[Entry], duration: float | None, *, may_be_lengths: bool = False
) -> tuple[list[Entry], list[str]]:
    """The entries and any warning, where each row has one time and nothing says that it is a start.

    `may_be_lengths` is for a layout in which albums list their tracks' lengths.
    """
    if any(each.end is not None or each.start <= 0 for each in entries):
        return entries, []
    name, tracks, total = source.path.name, entries, known_duration(duration)
    if len(entries) > 2 and (entries[-1].label.lower() == "end" or TOTAL.fullmatch(entries[-1].label)):
        tracks, total = entries[:-1], entries[-1].start
    elif len(entries) > 3 and _add_up_to(entries[1:], entries[0].start):  # the album's title
        tracks, total = entries[1:], entries[0].start
    fall = next((b for a, b in pairwise(tracks) if b.start <= a.start and b.label != a.label), None)
    shortest, summed = min(each.start for each in tracks), sum(each.start for each in tracks)
    fits, are_long = bool(total and _add_up_to(tracks, total)), shortest >= _SHORT_TRACK_SECONDS
    if fits and (fall or are_long):
        warning = f"The times in {name} add up to {clock_text(summed)}, so they were taken as lengths."
        return added_up(tracks), [warning]
    if shortest <= LATE_START_SECONDS:
        return entries, []
    if fall:
        misfit = f", but they add up to {clock_text(summed)}, not {clock_text(total)}" if total else ""
        advice = "give the time at which each starts" + ("" if total else ", or the song's duration")
        raise source.error(
            f"the times do not rise, so they seem to be lengths{misfit}; {advice}", fall.location
        )
    if may_be_lengths or fits or (are_long and tracks[2:]):
        advice = "Its times were taken as starts, not as lengths."
        return entries, [f"{name} begins at {clock_text(shortest)}. {advice}"]
    return entries, []


def added_up(lengths: Sequence[Entry]) -> list[Entry]:
    """Spans from 0, for entries whose `start` is really a length."""
    spans = pairwise(round(time, 9) for time in accumulate((each.start for each in lengths), initial=0.0))
    return [replace(each, start=start, end=end) for each, (start, end) in zip(lengths, spans, strict=True)]


def _add_up_to(lengths: Sequence[Entry], total: float) -> bool:
    """Each may be rounded by up to a second."""
    return abs(sum(each.start for each in lengths) - total) <= min(len(lengths), 0.02 * total)
