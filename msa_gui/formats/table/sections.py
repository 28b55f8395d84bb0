"""Reading sections from a table: lab, Audacity, SALAMI, Harmonix and every kind of CSV."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import pairwise

from msa_gui.annotations.model import Annotation, Hierarchy
from msa_gui.annotations.text.labels import unguard_formula
from msa_gui.annotations.text.times import NEARLY_ZERO, parse_time
from msa_gui.formats.csv_rows import PHRASE, SONIC_VISUALISER, TILIA, TYPE_COLUMN
from msa_gui.formats.reading import units
from msa_gui.formats.reading.choices import try_reading
from msa_gui.formats.reading.entries import Entry, attach_phrases, nest_phrases, to_annotation, to_segments
from msa_gui.formats.reading.row_order import (
    LATE_START_SECONDS,
    added_up,
    annotation_of,
    left_out,
    starts_or_lengths,
)
from msa_gui.formats.reading.source import Source, quote
from msa_gui.formats.table.item_numbers import are_item_numbers, with_numbers_apart
from msa_gui.formats.table.label_tracks import split_levels, split_tracks
from msa_gui.formats.table.layout import Table, has_header, parse_table
from msa_gui.formats.table.rows import SPACES, TableRow
from msa_gui.formats.text_list.reader import read_text_list

_DECIMAL_COMMAS = "if commas mark decimals, separate the columns with semicolons"


def read_sections(source: Source, duration: float | None, preferred: Sequence[str] = ()) -> list[Annotation]:
    """A column with one of the `preferred` names has the labels."""
    if not has_header(source):
        source = with_numbers_apart(source)
        if listed := read_text_list(source, duration):
            return _tracks(source, *listed, duration)
    table = parse_table(source)
    if not table.rows:
        raise source.error("it has a header but no rows")
    _reject_other_units(table)
    columns = _named_columns(table, preferred) if table.header else _guessed_columns(table)
    times = [(row.line, row.cell(columns["start"]), row.cell(columns.get("end"))) for row in table.rows]
    units.reject_bar_numbers(source, times)
    entries = [_entry(table, row, columns) for row in table.rows]
    from_lengths = "length" in columns and "end" not in columns
    level_cells = [row.cell(columns.get("level")).lower().removesuffix(".0") for row in table.rows]
    phrases = [entry for entry, cell in zip(entries, level_cells, strict=True) if cell == PHRASE]
    if 0 < len(phrases) < len(entries):
        others = [entry for entry, cell in zip(entries, level_cells, strict=True) if cell != PHRASE]
        sections = to_segments(source, others, duration, from_lengths=from_lengths)
        return [to_annotation(attach_phrases(source, sections, phrases), duration)]
    layers = split_levels(entries, level_cells)
    if len(layers) == 1:
        return _tracks(source, *_with_starts(table, entries, duration), duration, from_lengths=from_lengths)
    levels = [to_segments(source, layer, duration, from_lengths=from_lengths) for layer in layers]
    if set(TILIA) <= set(_plain_names(table)):
        levels = nest_phrases(levels)
    end = max(duration or 0.0, *(level[-1].end for level in levels))
    return [to_annotation(levels[0], end, hierarchy=Hierarchy(dict(enumerate(levels, 2)), 2))]


def _with_starts(table: Table, entries: list[Entry], duration: float | None) -> tuple[list[Entry], list[str]]:
    """The entries and any warnings. A column with no name, or named Time, may hold lengths."""
    header, warnings = table.header, list[str]()
    if header and header.has_only_lengths:
        return added_up(entries), []
    if not header or not re.search("(?i)start|begin|onset|from|stamp", header.names[header.columns["start"]]):
        entries, warnings = starts_or_lengths(table.source, entries, duration)
    if (
        min(each.start for each in entries) > LATE_START_SECONDS
    ):  # then what stands above may be its first row
        rows = [row for row in table.preamble[-1:] if len(row.cells) == len(table.rows[0].cells) > 1]
        warnings += left_out(table.source, "no time", [(row.line, row.text) for row in rows])
    return entries, warnings


def _tracks(
    source: Source, entries: list[Entry], warnings: list[str], duration: float | None, *,
    from_lengths: bool = False,
) -> list[Annotation]:  # fmt: skip
    read = partial(annotation_of, source, duration=duration, from_lengths=from_lengths, warnings=warnings)
    tracks = split_tracks(entries)
    if len(tracks) == 1:
        return [read(tracks[0])]
    return [try_reading(f"track {n}", partial(read, each)) for n, each in enumerate(tracks, 1)]


def _reject_other_units(table: Table) -> None:
    names = [name.lower() for name in table.header.names] if table.header else []
    first = table.rows[0]
    if "time format" in names:
        units.reject_time_format(table.source, first.line, first.cell(names.index("time format")))
    if "start_fraction" in names:  # TiLiA's import by measure
        raise table.source.error(f"the times {units.IN_BARS}", first.line)
    counts = [row.cell(0).rstrip(".") for row in table.rows]
    is_count = len(counts) > 2 and counts == [str(n) for n in range(1, len(counts) + 1)]
    if is_count and not names and not _are_spans(table, 0):
        cause = "the rows are numbered, but have no times, so add when each starts, such as 0:12"
        raise table.source.error(cause, first.line)


def _entry(table: Table, row: TableRow, columns: Mapping[str, int]) -> Entry:
    start = table.time(row, columns["start"], "start")
    end = None
    if row.cell(columns.get("end")):
        end = table.time(row, columns["end"], "end")
    elif row.cell(columns.get("length")):
        end = round(start + table.time(row, columns["length"], "length"), 9)
    label, note, kind = _label(table, row, columns), *(row.cell(columns.get(key)) for key in ("note", "type"))
    if table.quoted:
        label, note, kind = map(unguard_formula, (label, note, kind))
    if table.header and table.header.names == SONIC_VISUALISER:  # undo the escapes of `write_csv`
        start, label = 0.0 if start == NEARLY_ZERO else start, re.sub(r"\\([\\'])", r"\1", label)
    return Entry(row.line, start, end, label, note, kind)


def _plain_names(table: Table) -> list[str]:
    return [name.lower().replace(" ", "_") for name in table.header.names] if table.header else []


def _label(table: Table, row: TableRow, columns: Mapping[str, int]) -> str:
    column = columns.get("label")
    width = len(table.header.names) if table.header else max(columns.values()) + 1
    if len(row.cells) <= width:
        return row.cell(column)
    # More cells than columns: the label holds the delimiter, or the times do.
    split_times = table.delimiter == "," and row.cell(column).isdigit()
    if column == width - 1 and not split_times:
        return table.rest(row, column)
    advice = _DECIMAL_COMMAS if split_times else "put any text that holds the separator in quotes"
    raise table.source.error(f"the row has {len(row.cells)} cells for {width} columns; {advice}", row.line)


def _named_columns(table: Table, preferred: Sequence[str]) -> dict[str, int]:
    """Columns by role. Those with unknown names fill the remaining roles, by their contents."""
    assert table.header is not None
    columns = dict(table.header.columns)
    if TYPE_COLUMN in (names := _plain_names(table)) and "label" in columns:
        columns["type"] = names.index(TYPE_COLUMN)
    if name := next((each for each in preferred if each in names), None):
        columns["label"] = names.index(name)
    unused = [column for column in range(len(table.header.names)) if column not in columns.values()]
    numeric = [each for each in unused if all(parse_time(row.cell(each)) is not None for row in table.rows)]
    after_start = columns["start"] + 1
    has_end = "end" in columns or "length" in columns
    if not has_end and after_start in numeric and _are_spans(table, columns["start"]):
        columns["end"] = after_start
        unused.remove(after_start)
    if "label" not in columns:
        filled = [each for each in unused if any(row.cell(each) for row in table.rows)]
        candidates = [each for each in filled if each not in numeric] or filled
        if candidates:
            columns["label"] = candidates[0]
        elif "note" in columns:
            columns["label"] = columns.pop("note")
    return columns


def _guessed_columns(table: Table) -> dict[str, int]:
    """Columns by role, for a table with no header."""
    if columns := _three_number_columns(table):
        return columns
    pairs = _pairs(table, 0)
    if units.are_durations(pairs):
        return {"start": 0, "length": 1, "label": 2}
    are_named = all(row.cell(2) for row in table.rows) and any(third is None for _, third in _pairs(table, 1))
    are_numbered = are_item_numbers([row.cell(1) for row in table.rows]) and not _lead_on(pairs)
    if are_numbered and are_named and table.delimiter != SPACES:
        return {"start": 0, "label": 2}
    if _are_spans(table, 0):
        return {"start": 0, "end": 1, "label": 2}
    for row in table.rows:
        if parse_time(row.cell(1)) is not None and len(row.cells) > 2 and table.delimiter != SPACES:
            cause = f"{quote(row.cell(1))} could be an end, a length or a label, so add a header row"
            raise table.source.error(f"{cause} that names the columns", row.line)
    return {"start": 0, "label": 1}


def _three_number_columns(table: Table) -> dict[str, int] | None:
    """The layout of rows with three numbers and perhaps a label, where their sums leave no doubt."""
    width = max(len(row.cells) for row in table.rows)
    if table.delimiter == SPACES or width not in (3, 4):
        return None
    numbers = sorted([t for t in map(parse_time, row.cells[:3]) if t is not None] for row in table.rows)
    if any(len(row) < 3 for row in numbers):
        return None
    if width == 4 and all(abs(end - start - length) < units.SUM_TOLERANCE for start, end, length in numbers):
        return {"start": 0, "end": 1, "label": 3}
    neighbours = list(pairwise(numbers))
    are_spans = all(one[0] < one[1] <= other[0] + units.TOLERANCE_SECONDS for one, other in neighbours)
    if width == 3 and are_spans and any(one[1] == other[0] for one, other in neighbours):
        return None  # a start, an end and a label that is a number
    gaps = [following[0] - start - length for (start, _, length), following in neighbours]
    if gaps and abs(min(gaps)) < units.SUM_TOLERANCE:  # Sonic Visualiser's time, value and duration
        return {"start": 0, "length": 2, "label": 3} if width == 4 else {"start": 0, "label": 1, "length": 2}
    return None


def _are_spans(table: Table, start_column: int) -> bool:
    """Whether the cell after the start is an end, and not a label that happens to be a number."""
    pairs, votes = _pairs(table, start_column), 0
    cells = [(row.cell(start_column), row.cell(start_column + 1)) for row in table.rows]
    if all(":" in start and re.fullmatch(r"(\d+(\.0)?)?", end) for start, end in cells) and not _lead_on(
        pairs
    ):
        return False  # beside 3:45, a whole number may as well be a year or a tempo
    for row, (start, end) in zip(table.rows, pairs, strict=True):
        if start is not None and end is not None:
            votes += end >= start or (table.header is None and len(row.cells) > 2)
    return 2 * votes >= len(table.rows)


def _pairs(table: Table, column: int) -> list[tuple[float | None, float | None]]:
    return [(parse_time(row.cell(column)), parse_time(row.cell(column + 1))) for row in table.rows]


def _lead_on(pairs: Sequence[tuple[float | None, float | None]]) -> bool:
    """Whether any row's second number is the next row's first."""
    return any(end == start for (_, end), (start, _) in pairwise(pairs))
