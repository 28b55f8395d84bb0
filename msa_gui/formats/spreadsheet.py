"""CSV for spreadsheets and scripts: start, end and label, then whatever else the sections have."""

from msa_gui.annotations.bars import bar_at, bars_between, has_bars
from msa_gui.annotations.model import Annotation
from msa_gui.annotations.text.times import number_text, seconds_text
from msa_gui.formats.csv_rows import PHRASE, SECTION, TYPE_COLUMN, csv_bytes, spreadsheet_cell


def write(annotation: Annotation) -> bytes:
    sections, beats = annotation.segments, annotation.beats
    rows = [each for section in sections for each in (section, *section.phrases)]
    columns = {
        "start": [seconds_text(each.start) for each in rows],
        "end": [seconds_text(each.end) for each in rows],
        "label": [spreadsheet_cell(each.text) for each in rows],
    }
    if has_bars(beats):
        columns["bar"] = [_bars_text(bar_at(beats, each.start)) for each in rows]
        columns["bars"] = [_bars_text(bars_between(beats, each.start, each.end)) for each in rows]
    if any(each.note for each in rows):
        columns["note"] = [spreadsheet_cell(each.note) for each in rows]
    if any(each.text != each.label for each in rows):
        columns[TYPE_COLUMN] = [spreadsheet_cell(each.label) for each in rows]
    if len(rows) > len(sections):
        columns["level"] = [level for each in sections for level in (SECTION, *[PHRASE] * len(each.phrases))]
    return csv_bytes(list(columns), zip(*columns.values(), strict=True))


def _bars_text(bars: float | None) -> str:
    return "" if bars is None else number_text(round(bars, 2), 8)
