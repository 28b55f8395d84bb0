"""Detecting a table's header and delimiter."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from msa_gui.annotations.text.times import parse_time
from msa_gui.formats.reading.row_order import TOTAL
from msa_gui.formats.reading.source import Source, quote
from msa_gui.formats.reading.units import SPREADSHEET_ERROR, TOLERANCE_SECONDS, other_unit, reject_other_units
from msa_gui.formats.table.dashes import dashes_to_tabs
from msa_gui.formats.table.header import TableHeader, parse_header, unit_scale
from msa_gui.formats.table.rows import SPACES, TableRow, is_comment, sample_lines, split_cells, split_rows

_DELIMITERS = ("\t", ";", "|", SPACES, ",")  # on a tie the first wins: commas may be decimal
_HEADER_DELIMITERS = ("\t", ";", "|", ",", SPACES)  # here spaces may be padding
_TIME_ROLES = ("start", "end", "length")
_NUMBERED_TITLE = re.compile(r"(\d{1,9})(\.? +[^\d\s][^\t;]*)?")
_BROKEN_TIME = re.compile(
    rf"{SPREADSHEET_ERROR}|###+|Err:\d+|(?i:nan|-?inf|n/?a|null|none)|(?=.*\d)[\dOol]*[.,:;]+[\dOol]+[^\d\s]?"
)

_Lines = Sequence[tuple[int, str]]  # each line's character offset, and its text


@dataclass(frozen=True)
class Table:
    """A text file split into rows and cells."""

    source: Source
    delimiter: str
    header: TableHeader | None
    rows: list[TableRow]
    preamble: list[TableRow]  # titles above a table with no header
    quoted: bool  # written as CSV, so a cell may be in quotes or guarded against spreadsheets

    def rest(self, row: TableRow, column: int) -> str:
        """The row from `column` on, for a label that holds the delimiter."""
        if self.delimiter == SPACES:
            return row.text.split(None, column)[column].strip()
        if self.delimiter == "\t":
            return " ".join(filter(None, row.cells[column:]))
        if '"' in row.text:
            return f"{self.delimiter} ".join(row.cells[column:])
        return row.text.split(self.delimiter, column)[-1].rstrip(self.delimiter + " ").strip()

    def time(self, row: TableRow, column: int, role: str) -> float:
        """The cell in seconds. `role` is "start", "end" or "length"."""
        cell = row.cell(column)
        seconds = parse_time(cell)
        if seconds is None:
            cause = f"the {role} {quote(cell)} is not a time such as 83.5 or 1:23.5"
            if unit := other_unit(cell):
                cause = f"times such as {quote(cell)} seem to {unit}"
            raise self.source.error(cause if cell else f"the {role} is missing", row.line)
        scale = self.header.scales.get(role, 1.0) if self.header and ":" not in cell else 1.0
        return seconds if scale == 1 else round(seconds * scale, 9)


def parse_table(source: Source) -> Table:
    lines, delimiters = sample_lines(source), list(_DELIMITERS)
    found = _find_header(source, lines)
    times_come_first = not found or found[2].columns["start"] == 0  # else "1-8" may be bars
    if times_come_first and (tabbed := dashes_to_tabs(source)):
        source, lines, delimiters = tabbed, sample_lines(tabbed), ["\t"]
        found = _find_header(source, lines)
    return _with_header(source, *found) if found else _without_header(source, lines, delimiters)


def has_header(source: Source) -> bool:
    return _find_header(source, sample_lines(source)) is not None


def _delimiter_score(line: str, delimiter: str) -> int:
    """How well a delimiter fits a line: 1 for a time, 2 for a time and more, 3 for an interval."""
    first, *others = split_cells(line, delimiter)
    start = parse_time(first)
    if start is None or (delimiter == SPACES and others and others[0].startswith(",")):
        return 0
    if not others:
        return 1
    end = parse_time(others[0])
    return 3 if end is not None and end >= start else 2


def _starts_with_time(line: str) -> bool:
    return any(_delimiter_score(line, delimiter) for delimiter in _DELIMITERS)


def _find_header(source: Source, lines: _Lines) -> tuple[int, str, TableHeader] | None:
    """The header nearest above the first row, as a title may look like one too."""
    best = None
    timed_lines = 0
    for index, (offset, line) in enumerate(lines):
        if best and _has_start(best[2], line, best[1]):
            break
        if _starts_with_time(line):
            timed_lines += 1
            # "1999 (live)" can be a title, but not a whole row, nor three of them.
            if timed_lines > 2 or any(_delimiter_score(line, each) == 3 for each in _DELIMITERS):
                break
            continue
        below = next((text for _, text in lines[index + 1 :] if not is_comment(text)), "")
        for delimiter in _HEADER_DELIMITERS:
            header = _header(line, below, delimiter)
            if _is_header(header, line, below, delimiter):
                best = (offset, delimiter, header)
                break
            is_all_names = delimiter != SPACES or len(header.names) == len(header.columns) + 1
            lacks_start = header.columns and "start" not in header.columns
            if header.non_seconds_column and lacks_start and is_all_names:
                if "position" in header.columns and not header.columns.keys() & {"label", "end"}:
                    continue  # bars and beats, beside times under a name that is not known
                cause = f"the column {quote(header.non_seconds_column)} is not in seconds"
                raise source.error(f"{cause}, so export seconds instead", source.line_at(offset))
    return best


def _header(line: str, below: str, delimiter: str) -> TableHeader:
    """An album's tracks may have lengths, and nothing that could be starts under another name."""
    header = parse_header(split_cells(line, delimiter))
    if header.columns.keys() & {"start", "end", "length"} == {"length"}:
        columns, cells = dict(header.columns), split_cells(below, delimiter)
        columns["start"] = column = columns.pop("length")
        others = cells[:column] + cells[column + 1 :]
        is_clock = ":" in "".join(cells[column : column + 1])  # beside it, a whole number is a year or so
        if all(parse_time(x) in (None, 1) or (is_clock and re.fullmatch(r"[1-9]\d*", x)) for x in others):
            return replace(
                header, columns=columns, scales={"start": header.scales["length"]}, has_only_lengths=True
            )
    return header


def _has_start(header: TableHeader, line: str, delimiter: str) -> bool:
    cells, column = split_cells(line, delimiter), header.columns["start"]
    return column < len(cells) and parse_time(cells[column]) is not None


def _is_header(header: TableHeader, line: str, below: str, delimiter: str) -> bool:
    if "start" not in header.columns or (delimiter == SPACES and len(header.columns) < len(header.names)):
        return False
    fits = _has_start(header, below, delimiter)
    width = len(split_cells(below, delimiter))
    commented = is_comment(line) and header.names[0] != "#"
    if len(header.columns) == 1:
        return fits and width == len(header.names) and not commented
    # A damaged first row must be reported as that, unless the rows are separated in another way.
    return fits or not (commented or (width == 1 and _starts_with_time(below)))


def _with_header(source: Source, offset: int, delimiter: str, header: TableHeader) -> Table:
    quoted = delimiter != SPACES
    below = source.text.find("\n", offset) + 1 or len(source.text)
    rows = split_rows(source, below, delimiter, quoted=quoted, start_column=header.columns["start"])
    names = [name.lower() for name in header.names]
    rows = [row for row in rows if [cell.lower() for cell in row.cells] != names]
    if header.has_only_lengths and rows and any(map(TOTAL.fullmatch, rows[-1].cells)):
        rows.pop()
    columns = {role: header.columns[role] for role in _TIME_ROLES if role in header.columns}
    if rows:
        units = {role: unit_scale(rows[0].cell(column)) for role, column in columns.items()}
        if None not in units.values():  # a row of units under the names
            scales = header.scales | {role: scale for role, scale in units.items() if scale and scale != 1}
            header, rows = replace(header, scales=scales), rows[1:]
    table = Table(source, delimiter, header, rows, [], quoted)
    _reject_thousands(table, list(columns.values()))
    return table


def _without_header(source: Source, lines: _Lines, delimiters: Sequence[str]) -> Table:
    timed = [(offset, line) for offset, line in lines if _starts_with_time(line)]
    first_lines = [(source.line_at(offset), line) for offset, line in (timed or lines)[:3]]
    reject_other_units(source, first_lines, is_table=bool(timed))
    if not timed:
        raise source.error("no row starts with a time, and no header names a start or time column")
    if len(timed) > 1 and _is_numbered_title(timed[0][1], [line for _, line in timed[1:]]):
        timed = timed[1:]
    delimiter = max(delimiters, key=lambda each: sum(_delimiter_score(line, each) for _, line in timed))
    if delimiter == "," and all(re.fullmatch(r"\s*\d+(,\d+)?\s*", line) for _, line in timed):
        delimiter = _delimiter_of_bare_pairs(source, timed)
    first, line = timed[0]
    quoted = delimiter != SPACES and (delimiter != "\t" or line.lstrip().startswith('"'))
    preamble = [
        TableRow(source.line_at(offset), tuple(split_cells(text, delimiter)), text)
        for offset, text in lines
        if offset < first and not is_comment(text)
    ]
    rows = split_rows(source, first, delimiter, quoted=quoted, start_column=0)
    table = Table(source, delimiter, None, rows, preamble, quoted)
    if _has_row_numbers(rows):
        separator = None if delimiter == SPACES else delimiter
        unnumbered = [TableRow(row.line, row.cells[1:], row.text.split(separator, 1)[1]) for row in rows]
        return replace(table, rows=unnumbered, preamble=[])
    _reject_damaged_starts(table)
    _reject_thousands(table, [0, 1] if _delimiter_score(line, delimiter) == 3 else [0])
    return table


def _reject_damaged_starts(table: Table) -> None:
    """A row whose start is mistyped or failed to compute is no title, and an empty cell is no indent."""
    tabs = {row.text.count("\t") for row in table.rows if not row.text.startswith("\t")}
    for row in table.rows:
        if row.text.startswith("\t") and tabs == {row.text.count("\t")}:
            raise table.source.error("the start is missing", row.line)
    for row in table.preamble:
        if _BROKEN_TIME.fullmatch(row.cell(0)) or (row is table.preamble[-1] and _is_like_rows(row, table)):
            table.time(row, 0, "start")


def _is_like_rows(row: TableRow, table: Table) -> bool:
    """Whether its second cell is an end or a place in the bar, as in the rows below."""
    second, below = parse_time(row.cell(1)), parse_time(table.rows[0].cell(1))
    if second is None or below is None:
        return False
    if table.delimiter == SPACES and row.cell(0).isalpha() and row.cell(1).isdigit():  # or a title: Take 2
        return second + 1 == below
    return len(row.cells) > 2 or any(each.cell(1) == row.cell(1) for each in table.rows)


def _has_row_numbers(rows: Sequence[TableRow]) -> bool:
    """Whether the first column numbers the rows and the second has their times."""
    counts = [row.cell(0) for row in rows]
    numberings = ([str(first + n) for n in range(len(rows))] for first in (0, 1))
    if len(rows) < 2 or counts not in numberings:
        return False
    times = [time for row in rows if (time := parse_time(row.cell(1))) is not None]
    if len(times) < len(rows) or (len(rows) == 2 and times[0] > 0):
        return False
    if any(before >= after for before, after in pairwise(times)):
        return False
    # Sections of one second, or beats a second apart with their positions, look much the same.
    are_ends = all(abs(time - int(counts[n]) - 1) <= TOLERANCE_SECONDS for n, time in enumerate(times[:-1]))
    return not (are_ends or times == [times[0] + n for n in range(len(times))]) or times[0] < int(counts[0])


def _is_numbered_title(line: str, rows: Sequence[str]) -> bool:
    """'99 Luftballons' or '1979', above rows that are written in another way."""
    title = _NUMBERED_TITLE.fullmatch(line.rstrip(",;\t ").strip())
    if not title or not int(title[1]) or re.search(r"\d[.,:]\d", line):
        return False
    if any(all(_delimiter_score(row, each) == 3 for row in rows) for each in _DELIMITERS):
        return True
    starts = [match[0] if (match := re.search(r"\d[\d.:]*", row)) else "" for row in rows]
    if int(title[1]) <= (parse_time(starts[0]) or 0):
        return False  # it is in order, as a first row would be
    if title[2]:
        unlike = not any(re.match(r"\s*[\d.,:]+ ", row) for row in rows)  # it alone uses a space
    else:
        unlike = all(re.match(r"\s*[\d.,:]+\W+[^\W\d]", row) for row in rows)  # it alone has no label
    return unlike or not any(start.isdecimal() for start in starts)


def _delimiter_of_bare_pairs(source: Source, lines: _Lines) -> str:
    """Whether '12,5' on a line of its own is one time or two cells."""
    pairs = [line.strip().partition(",")[::2] for _, line in lines]
    if len(pairs) > 1 and all(before[1] == after[0] for before, after in pairwise(pairs)):
        return ","
    wholes = {whole for whole, _ in pairs}
    decimals = {len(digits) for _, digits in pairs}
    has_leading_zero = any(re.match(r"0\d", digits) for _, digits in pairs)
    if len(wholes) < len(pairs) or 0 in decimals or min(decimals) > 2 or has_leading_zero:
        return SPACES
    offset, line = lines[0]
    cause = f"{quote(line.strip())} could be one time or two columns, so add a header or use decimal points"
    raise source.error(cause, source.line_at(offset))


def _reject_thousands(table: Table, columns: Sequence[int]) -> None:
    """Among times such as 83.5, '1,234' may be 1234 s or 1.234 s."""
    cells = [(row.line, row.cell(column)) for row in table.rows for column in columns]
    grouped = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
    unambiguous = (re.fullmatch(r"\d*([.,])\d+", cell) for _, cell in cells if not grouped.fullmatch(cell))
    separators = {match[1] for match in unambiguous if match}
    for line, cell in cells:
        if separators and grouped.fullmatch(cell) and cell[-4] not in separators:
            cause = f"{quote(cell)} could mean thousands or decimals, so write every time the same way"
            raise table.source.error(cause, line)
