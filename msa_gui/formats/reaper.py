"""The CSV of REAPER's Region/Marker Manager."""

from msa_gui.annotations.model import Annotation
from msa_gui.formats.csv_rows import csv_bytes, text_cell


def write(annotation: Annotation) -> bytes:
    rows = []
    for number, each in enumerate(annotation.segments, 1):
        start, end = round(each.start * 1000), round(each.end * 1000)
        rows.append((f"R{number}", text_cell(each.text), _clock(start), _clock(end), _clock(end - start)))
    return csv_bytes(("#", "Name", "Start", "End", "Length"), rows)


def _clock(milliseconds: int) -> str:
    minutes, rest = divmod(milliseconds, 60_000)
    return f"{minutes}:{rest / 1000:06.3f}"
