"""Detecting a table's header, its delimiter and its first row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from msa_gui.annotations.text.times import CLOCK, parse_time
from msa_gui.formats.reading.source import Source, quote
from msa_gui.formats.reading.units import SPREADSHEET_ERROR, other_unit, reject_other_units
from msa_gui.formats.table.header import TIME_ROLES, TableHeader, parse_header, unit_scale
from msa_gui.formats.table.items import CLOSE, DASHES, OPEN, SECONDS, UNTIL, most_match
from msa_gui.formats.table.numbering import has_row_numbers
from msa_gui.formats.table.rows import (
    SPACES,
    Line,
    TableRow,
    is_comment,
    sample_lines,
    split_cells,
    split_rows,
    time_in,
)

_DELIMITERS = ("\t", ";", "|", SPACES, ",")  # on a tie the first wins: commas may be decimal
_HEADER_DELIMITERS = ("\t", ";", "|", ",", SPACES)  # here spaces may be padding
_TIME = rf"(?!0\d )(?:{CLOCK}|{SECONDS})"  # 01 is a track number
_BEFORE_LABEL = rf"{CLOSE}(?:[:,;]?[ \t]+(?:[{DASHES}|] +)?|$|(?<=[\])]))"
_TYPED_SPAN = rf"(?m)^ *{OPEN}({_TIME})(?! -\d)(?:{CLOSE}{UNTIL}{OPEN}|\] ?\[)({_TIME}){_BEFORE_LABEL}"
_TYPED_START = rf"(?m)^ *(?=[\[(*]|{_TIME}(?: [{DASHES}]|:) ){OPEN}({_TIME}){_BEFORE_LABEL}"
_BROKEN_TIME = re.compile(
    rf"{SPREADSHEET_ERROR}|###+|Err:\d+|(?i:nan|-?inf|n/?a|null|none)|(?=.*\d)[\dOol]*[.,:;]+[\dOol]+[^\d\s]?"
)


@dataclass(frozen=True)
class Table:
    """A text file split into rows and cells."""

    source: Source
    delimiter: str
    header: TableHeader | None
    rows: list[TableRow]
    titles: list[Line]  # above a table with no header
    quoted: bool  # written as CSV, so a cell may be in quotes or guarded against spreadsheets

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


def table_with_header(source: Source) -> Table | None:
    """The header is the one nearest above the first row, as a title may look like one too."""
    lines, best, timed_lines = sample_lines(source), None, 0
    for index, (number, line) in enumerate(lines):
        if best and _fits(line, *best[1:]):
            break
        if score := _best_score(line):
            timed_lines += 1
            if timed_lines > 2 or score == 3:  # "1999 (live)" can be a title, but not a whole row, nor three
                break
            continue
        below = next((text for _, text in lines[index + 1 :] if not is_comment(text)), "")
        for delimiter in _HEADER_DELIMITERS:
            header = parse_header(split_cells(line, delimiter))
            if _is_header(line, below, delimiter, header):
                best = (number, delimiter, header)
                break
            if _counts_other_units(delimiter, header):
                cause = f"the column {quote(header.non_seconds_column)} is not in seconds"
                raise source.error(f"{cause}, so export seconds instead", number)
    if best is None:
        return None
    number, delimiter, header = best
    tabbed = _with_tabs(source) if header.columns.get("start") == 0 else None  # else "1-8" may be bars
    if tabbed and "end" not in header.columns and header.scales["start"] == 1:
        return None  # a typed list, about which the header says nothing more
    return _table_below(tabbed or source, number, delimiter, header)


def _with_tabs(source: Source) -> Source | None:
    """If most rows are such as `0 - 10 Intro`, `0 - Intro` or `[0] Intro`, with tabs for those marks."""
    rows = re.findall(r"(?m)^[ \[(*]*\d.*", source.text[:20_000])
    if most_match(_TYPED_SPAN, rows):
        text = re.sub(_TYPED_SPAN, r"\1\t\2\t", source.text)
        return replace(source, text=re.sub(_TYPED_START, r"\1\t\t", text))
    if most_match(_TYPED_START, rows):
        return replace(source, text=re.sub(_TYPED_START, r"\1\t", source.text))
    return None


def _fits(line: str, delimiter: str, header: TableHeader) -> bool:
    return time_in(line, delimiter, header.columns[header.time_role]) is not None


def _is_header(line: str, below: str, delimiter: str, header: TableHeader) -> bool:
    column, cells = header.columns.get(header.time_role), split_cells(below, delimiter)
    if column is None or (delimiter == SPACES and len(header.columns) < len(header.names)):
        return False
    if header.time_role != "start":  # then no cell may be a start under a name that is not known
        others = [cell for n, cell in enumerate(cells) if n not in map(header.columns.get, TIME_ROLES)]
        is_clock = ":" in "".join(cells[column : column + 1])  # beside it, a whole number is a year or so
        harmless = (None, 1) if header.time_role == "length" else (None,)  # 1 is the first track's number
        if not all(parse_time(x) in harmless or (is_clock and re.fullmatch(r"[1-9]\d*", x)) for x in others):
            return False
    fits, commented = _fits(below, delimiter, header), is_comment(line) and header.names[0] != "#"
    if len(header.columns) == 1:
        return fits and len(cells) == len(header.names) and not commented
    # A damaged first row must be reported as that, unless the rows are separated in another way.
    return fits or not (commented or (len(cells) == 1 and _best_score(below)))


def _counts_other_units(delimiter: str, header: TableHeader) -> bool:
    """Bars and beats alone may stand beside times under a name that is not known."""
    roles = header.columns.keys()
    is_all_names = delimiter != SPACES or len(header.names) == len(roles) + 1
    are_beats = "position" in roles and not roles & {"label", "end"}
    lacks_start = bool(roles) and "start" not in roles
    return bool(header.non_seconds_column) and lacks_start and is_all_names and not are_beats


def _table_below(source: Source, line: int, delimiter: str, header: TableHeader) -> Table:
    quoted, names = delimiter != SPACES, [name.lower() for name in header.names]
    rows = split_rows(source, line + 1, delimiter, quoted=quoted, column=header.columns[header.time_role])
    rows = [row for row in rows if [cell.lower() for cell in row.cells] != names]  # in joined files
    roles = [role for role in TIME_ROLES if role in header.columns]
    units = {role: unit_scale(row.cell(header.columns[role])) for role in roles for row in rows[:1]}
    if None not in units.values():  # a row of units under the names
        scales = header.scales | {role: scale for role, scale in units.items() if scale and scale != 1}
        header, rows = replace(header, scales=scales), rows[1:]
    return Table(source, delimiter, header, rows, [], quoted)


def table_without_header(source: Source) -> Table:
    tabbed = _with_tabs(source)
    lines = sample_lines(source := tabbed or source)
    timed = [(number, line) for number, line in lines if _best_score(line)]
    reject_other_units(source, (timed or lines)[:3], is_table=bool(timed))
    if not timed:
        raise source.error("no row starts with a time, and no header names a start or time column")
    if timed[1:] and _is_numbered_title(*(line for _, line in timed)):
        timed = timed[1:]
    delimiter, (first, line) = "\t" if tabbed else _delimiter(source, timed), timed[0]
    quoted = delimiter != SPACES and (delimiter != "\t" or line.lstrip().startswith('"'))
    rows = split_rows(source, first, delimiter, quoted=quoted, column=0)
    titles = [(number, text) for number, text in lines if number < first and not is_comment(text)]
    table = Table(source, delimiter, None, rows, titles, quoted)
    if has_row_numbers(rows):
        separator = None if delimiter == SPACES else delimiter
        unnumbered = [TableRow(row.line, row.cells[1:], row.text.split(separator, 1)[1]) for row in rows]
        return replace(table, rows=unnumbered)
    _reject_damaged_starts(table)
    return table


def _score(line: str, delimiter: str) -> int:
    """How well a delimiter fits a line: 1 for a time, 2 for a time and more, 3 for an interval."""
    first, *others = split_cells(line, delimiter)
    start = parse_time(first)
    if start is None or (delimiter == SPACES and others and others[0].startswith(",")):
        return 0
    if not others:
        return 1
    end = parse_time(others[0])
    return 3 if end is not None and end >= start else 2


def _best_score(line: str) -> int:
    return max(_score(line, delimiter) for delimiter in _DELIMITERS)


def _delimiter(source: Source, lines: Sequence[Line]) -> str:
    """The one that fits best. But '12,5' on a line of its own may be one time or two cells."""
    best = max(_DELIMITERS, key=lambda each: sum(_score(line, each) for _, line in lines))
    if best != "," or not all(re.fullmatch(r"\s*\d+(,\d+)?\s*", line) for _, line in lines):
        return best
    pairs = [line.strip().partition(",")[::2] for _, line in lines]
    if len(pairs) > 1 and all(before[1] == after[0] for before, after in pairwise(pairs)):
        return ","
    decimals = {len(digits) for _, digits in pairs}
    has_leading_zero = any(re.match(r"0\d", digits) for _, digits in pairs)
    if len({whole for whole, _ in pairs}) < len(pairs) or min(decimals) not in (1, 2) or has_leading_zero:
        return SPACES
    cause = f"{quote(lines[0][1].strip())} could be one time or two columns"
    raise source.error(f"{cause}, so add a header or use decimal points", lines[0][0])


def _is_numbered_title(line: str, *rows: str) -> bool:
    """'99 Luftballons' or '1979', which is no interval as all rows are, or is out of order and unlike any."""
    title = re.fullmatch(r"(\d{1,9})(\.? +[^\d\s][^\t;]*)?", line.rstrip(",;\t ").strip())
    if not title or not int(title[1]) or re.search(r"\d[.,:]\d", line):
        return False
    if any(all(_score(row, each) == 3 for row in rows) for each in _DELIMITERS):
        return True
    shape, *shapes = (re.sub(r"\d+", "0", re.split(r"(?<=\s)|[^\W\d]", x.strip())[0]) for x in (line, *rows))
    is_late = int(title[1]) > (parse_time(re.findall(r"\d[\d.:]*", rows[0])[0]) or 0)
    return is_late and shape not in shapes


def _reject_damaged_starts(table: Table) -> None:
    """A row whose start is mistyped or failed to compute is no title, and an empty cell is no indent."""
    tabs = {row.text.count("\t") for row in table.rows if not row.text.startswith("\t")}
    for row in table.rows:
        if row.text.startswith("\t") and tabs == {row.text.count("\t")}:
            raise table.source.error("the start is missing", row.line)
    for line, text in table.titles:
        row = TableRow(line, split_cells(text, table.delimiter), text)
        if _BROKEN_TIME.fullmatch(row.cell(0)) or (line == table.titles[-1][0] and _is_like_rows(row, table)):
            table.time(row, 0, "start")


def _is_like_rows(row: TableRow, table: Table) -> bool:
    """Whether its second cell is an end or a place in the bar, as in the rows below."""
    second, below = parse_time(row.cell(1)), parse_time(table.rows[0].cell(1))
    if second is None or below is None:
        return False
    if table.delimiter == SPACES and row.cell(0).isalpha() and row.cell(1).isdigit():  # or a title: Take 2
        return second + 1 == below
    return len(row.cells) > 2 or any(each.cell(1) == row.cell(1) for each in table.rows)
