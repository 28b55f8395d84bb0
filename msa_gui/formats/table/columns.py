"""The role of each of a table's columns, and its rows as items."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

from msa_gui.annotations.text.labels import unguard_formula
from msa_gui.annotations.text.times import NEARLY_ZERO, parse_time
from msa_gui.formats.csv_rows import SONIC_VISUALISER, TYPE_COLUMN
from msa_gui.formats.reading.source import quote
from msa_gui.formats.reading.units import SUM_TOLERANCE, reject_named_units
from msa_gui.formats.table.items import TOTAL, Item
from msa_gui.formats.table.layout import Table
from msa_gui.formats.table.numbering import are_item_numbers
from msa_gui.formats.table.rows import SPACES, TableRow
from msa_gui.formats.table.timing import Span, are_lengths, meet

_CREDIT = re.compile("artist|performer|composer|album")  # in the name of a column that has no titles
_DECIMAL_COMMAS = "if commas mark decimals, separate the columns with semicolons"


def table_items(table: Table, preferred: Sequence[str] = ()) -> list[Item]:
    """A column with one of the `preferred` names has the labels."""
    rows, role = table.rows, table.header.time_role if table.header else "start"
    if role != "start" and rows and any(map(TOTAL.fullmatch, rows[-1].cells)):
        rows = rows[:-1]
    if not rows:
        raise table.source.error("it has a header but no rows")
    reject_named_units(table.source, rows[0].line, dict(zip(plain_names(table), rows[0].cells, strict=False)))
    columns = _named_columns(table, preferred) if table.header else _guessed_columns(table)
    return [_item(table, row, columns, role) for row in rows]


def plain_names(table: Table) -> list[str]:
    return [name.lower().replace(" ", "_") for name in table.header.names] if table.header else []


def _item(table: Table, row: TableRow, columns: Mapping[str, int], role: str) -> Item:
    cells = {each: row.cell(column) for each, column in columns.items()}
    start, end = table.time(row, columns[role], role), None
    if role == "start" and cells.get("end"):
        end = table.time(row, columns["end"], "end")
    elif role == "start" and cells.get("length"):
        end = round(start + table.time(row, columns["length"], "length"), 9)
    label, note, kind = _label(table, row, columns), cells.get("note", ""), cells.get("type", "")
    if table.quoted:
        label, note, kind = map(unguard_formula, (label, note, kind))
    if table.header and table.header.names == SONIC_VISUALISER:  # undo the escapes of `write_csv`
        start, label = 0.0 if start == NEARLY_ZERO else start, re.sub(r"\\([\\'])", r"\1", label)
    written = cells[role], cells.get("end", cells.get("length", ""))
    level = cells.get("level", "").lower().removesuffix(".0")
    return Item(row.line, start, end, label, note, kind, written, level, "end" not in cells and bool(end))


def _label(table: Table, row: TableRow, columns: Mapping[str, int]) -> str:
    """With more cells than columns, the label holds the delimiter, or the times do."""
    column, delimiter = columns.get("label"), table.delimiter
    width = len(table.header.names) if table.header else max(columns.values()) + 1
    if len(row.cells) <= width:
        return row.cell(column)
    split_times = delimiter == "," and row.cell(column).isdigit()
    if column != width - 1 or split_times:
        advice = _DECIMAL_COMMAS if split_times else "put any text that holds the separator in quotes"
        raise table.source.error(
            f"the row has {len(row.cells)} cells for {width} columns; {advice}", row.line
        )
    if delimiter == SPACES:
        return row.text.split(None, column)[column].strip()
    if delimiter == "\t":
        return " ".join(filter(None, row.cells[column:]))
    if '"' in row.text:
        return f"{delimiter} ".join(row.cells[column:])
    return row.text.split(delimiter, column)[-1].rstrip(delimiter + " ").strip()


def _named_columns(table: Table, preferred: Sequence[str]) -> dict[str, int]:
    """Columns by role. Those with unknown names fill the remaining roles, by their contents."""
    assert table.header is not None
    columns, names = dict(table.header.columns), plain_names(table)
    if TYPE_COLUMN in names and "label" in columns:
        columns["type"] = names.index(TYPE_COLUMN)
    if name := next((each for each in preferred if each in names), None):
        columns["label"] = names.index(name)
    unused = [column for column in range(len(names)) if column not in columns.values()]
    numeric = [each for each in unused if all(parse_time(row.cell(each)) is not None for row in table.rows)]
    if (
        not columns.keys() & {"end", "length"}
        and (second := columns["start"] + 1) in numeric
        and _are_ends(table, second)
    ):
        columns["end"] = second
        unused.remove(second)
    filled = [each for each in unused if any(row.cell(each) for row in table.rows)]
    if filled:
        best = min(filled, key=lambda each: (each in numeric, bool(_CREDIT.search(names[each]))))
        columns.setdefault("label", best)
    elif "label" not in columns and "note" in columns:
        columns["label"] = columns.pop("note")
    return columns


def _guessed_columns(table: Table) -> dict[str, int]:
    """Columns by role, for a table with no header."""
    rows, spans, has_cells = table.rows, _spans(table, 1), table.delimiter != SPACES
    width = max(len(row.cells) for row in rows)
    numbers = [[time for time in map(parse_time, row.cells[:3]) if time is not None] for row in rows]
    if has_cells and width <= 4 and all(len(each) == 3 for each in numbers):
        if width == 4 and all(abs(end - start - length) < SUM_TOLERANCE for start, end, length in numbers):
            return {"start": 0, "end": 1, "label": 3}
        are_regions = meet([(start, start + length) for start, _, length in numbers])
        if are_regions and (width == 4 or not meet(spans)):  # Sonic Visualiser's time, value and duration
            return {"start": 0, "length": 2, "label": 3 if width == 4 else 1}
    if are_lengths(spans):
        return {"start": 0, "length": 1, "label": 2}
    are_named = all(row.cell(2) for row in rows) and any(len(each) < 3 for each in numbers)
    if has_cells and are_named and are_item_numbers([row.cell(1) for row in rows]) and not _lead_on(spans):
        return {"start": 0, "label": 2}
    if _are_ends(table, 1):
        return {"start": 0, "end": 1, "label": 2}
    for row in rows:
        if has_cells and parse_time(row.cell(1)) is not None and len(row.cells) > 2:
            cause = f"{quote(row.cell(1))} could be an end, a length or a label, so add a header row"
            raise table.source.error(f"{cause} that names the columns", row.line)
    return {"start": 0, "label": 1}


def _are_ends(table: Table, column: int) -> bool:
    """Whether the column after the starts has ends, and not labels that are or begin with numbers."""
    rows, spans = table.rows, _spans(table, column)
    ends = [(row, start, end) for row, (start, end) in zip(rows, spans, strict=True) if end is not None]
    are_clocks = all(":" in row.cell(column - 1) for row in rows)
    are_few = table.delimiter == SPACES and 2 * len(ends) <= len(rows)
    are_whole = all(re.fullmatch(r"\d+(\.0)?", row.cell(column)) for row, _, _ in ends)
    if are_whole and (are_clocks or are_few) and not _lead_on(spans):
        return False  # a whole number may as well be a year, a tempo or '8 bars'
    votes = sum(end >= start or (not table.header and len(row.cells) > 2) for row, start, end in ends)
    return 2 * votes >= len(rows)


def _spans(table: Table, column: int) -> list[Span]:
    return [(table.time(row, column - 1, "start"), parse_time(row.cell(column))) for row in table.rows]


def _lead_on(spans: Sequence[Span]) -> bool:
    return any(end == start for (_, end), (start, _) in pairwise(spans))
