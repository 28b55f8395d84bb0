"""Sonic Visualiser's CSV of regions."""

import re

from msa_gui.annotations.model import Annotation, Segments
from msa_gui.annotations.text.times import NEARLY_ZERO, seconds_text
from msa_gui.formats.csv_rows import SONIC_VISUALISER, csv_bytes, text_cell


def region_values(segments: Segments) -> dict[str, int]:
    """A number for each section type: Sonic Visualiser draws equal values at one height."""
    return {label: value for value, label in enumerate(dict.fromkeys(each.label for each in segments), 1)}


def write(annotation: Annotation) -> bytes:
    values = region_values(annotation.segments)
    rows = []
    for each in annotation.segments:
        start = max(round(each.start, 6), NEARLY_ZERO)
        length = seconds_text(round(each.end, 6) - start)
        label = re.sub(
            r"(?=\\)|^(?=')", r"\\", text_cell(each.text)
        )  # or it takes them for an escape and a quote
        rows.append((seconds_text(start), values[each.label], length, label))
    return csv_bytes(SONIC_VISUALISER, rows)
