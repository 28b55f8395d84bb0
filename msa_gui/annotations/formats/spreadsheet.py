"""CSV for spreadsheets and scripts: start, end and label, then bars and notes where there are any."""

from msa_gui.annotations.bars import bar_at, bars_between, has_bars
from msa_gui.annotations.model import Annotation
from msa_gui.annotations.text.csv_rows import csv_bytes, spreadsheet_cell
from msa_gui.annotations.text.times import seconds_text


def write(annotation: Annotation) -> bytes:
    segments, beats = annotation.segments, annotation.beats
    columns = {
        "start": [seconds_text(each.start) for each in segments],
        "end": [seconds_text(each.end) for each in segments],
        "label": [spreadsheet_cell(each.label) for each in segments],
    }
    if has_bars(beats):
        columns["bar"] = [_bars_text(bar_at(beats, each.start)) for each in segments]
        columns["bars"] = [_bars_text(bars_between(beats, each.start, each.end)) for each in segments]
    if any(each.note for each in segments):
        columns["note"] = [spreadsheet_cell(each.note) for each in segments]
    return csv_bytes(list(columns), zip(*columns.values(), strict=True))


def _bars_text(bars: float | None) -> str:
    return "" if bars is None else f"{round(bars, 2) + 0.0:.8g}"  # adding zero turns -0 into 0
