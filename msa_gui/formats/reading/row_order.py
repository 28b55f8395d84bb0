"""Warnings for rows that were moved or left out."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from msa_gui.annotations.model import SILENCE, Annotation
from msa_gui.formats.reading.entries import Entry, to_annotation, to_segments
from msa_gui.formats.reading.source import Source, location_text, quote
from msa_gui.formats.reading.units import TOLERANCE_SECONDS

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
