"""Sonic Visualiser's CSV of regions."""

from msa_gui.annotations.model import Annotation, Segments
from msa_gui.annotations.text.csv_rows import csv_bytes, text_cell
from msa_gui.annotations.text.times import seconds_text


def region_values(segments: Segments) -> dict[str, int]:
    """A number for each section type: Sonic Visualiser draws equal values at one height."""
    return {label: value for value, label in enumerate(dict.fromkeys(each.label for each in segments), 1)}


def write(annotation: Annotation) -> bytes:
    values = region_values(annotation.segments)
    rows = [
        (
            seconds_text(each.start),
            values[each.label],
            seconds_text(round(each.end, 6) - round(each.start, 6)),
            text_cell(each.label),
        )
        for each in annotation.segments
    ]
    return csv_bytes(("time", "value", "duration", "label"), rows)
