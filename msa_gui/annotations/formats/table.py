"""Splitting text into a header and rows, whatever separates the cells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

from msa_gui.annotations.formats.header import Header, parse_header
from msa_gui.annotations.formats.source import Source, excerpt
from msa_gui.annotations.formats.times import parse_time

MOST_ROWS = 200_000
SPACES = " "  # as a delimiter: any run of white space

_DELIMITERS = ("\t", ";", "|", SPACES, ",")  # on a tie the first wins: commas may be decimal
_SAMPLED_LINES = 60
_SAMPLED_CHARACTERS = 2000
_FILLED_LINE = re.compile(r'^[^\S\n]*+(?:[,;|"]|[^\S\n])*+[^\n]+', re.MULTILINE)
_BLANK_LINES = re.compile(r'(?:(?:[,;|]|""|[^\S\n])*+(?:\n|\Z))*+')
# A comment, or Audacity's frequency range for the label before.
_ASIDE = ("#", "\\")


@dataclass(frozen=True)
class Row:
    line: int
    cells: tuple[str, ...]  # trimmed, with no empty ones at the end
    text: str

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    source: Source
    delimiter: str
    header: Header | None
    rows: list[Row]
    preamble: list[Row]  # titles above a table with no header
    quoted: bool  # written as CSV, so a cell may be in quotes or guarded against spreadsheets

    def rest(self, row: Row, column: int) -> str:
        """The row from `column` on, for a label that holds the delimiter."""
        if len(row.cells) <= column + 1:
            return row.cell(column)
        if self.delimiter == SPACES:
            return row.text.split(None, column)[column].strip()
        if self.delimiter == "\t":
            return " ".join(filter(None, row.cells[column:]))
        return row.text.split(self.delimiter, column)[-1].rstrip(self.delimiter + " ").strip()

    def time(self, row: Row, column: int, role: str) -> float:
        cell = row.cell(column)
        seconds = parse_time(cell)
        if seconds is None:
            cause = f"the {role} {excerpt(cell)} is not a time such as 83.5 or 1:23.5"
            raise self.source.error(cause if cell else f"the {role} is missing", row.line)
        scale = self.header.scales.get(role, 1.0) if self.header and ":" not in cell else 1.0
        return seconds if scale == 1 else round(seconds * scale, 9)


def parse_table(source: Source) -> Table:
    lines = [
        (match.start(), match[0][:_SAMPLED_CHARACTERS])
        for match in islice(_filled_lines(source.text), _SAMPLED_LINES)
    ]
    found = _find_header(source, lines)
    return _with_header(source, *found) if found else _without_header(source, lines)


def _filled_lines(text: str) -> Iterator[re.Match[str]]:
    """Lines with more than delimiters in them, and no comment unless it could be a header."""
    for match in _FILLED_LINE.finditer(text):
        line = match[0].lstrip()
        if not line.startswith(_ASIDE) or re.search("(?i)start|time|begin|onset", line):
            yield match


def _rough_cells(line: str, delimiter: str) -> list[str]:
    """Good enough to tell a file's layout by."""
    if delimiter == SPACES:
        return [cell.strip('"') for cell in line.split()]
    cells = re.findall(rf'(\s*"[^"]*"\s*|[^{delimiter}]*)(?:[{delimiter}]|$)', line.rstrip())
    return [cell.strip().strip('"').strip() for cell in cells[:-1]] or [""]


def _leading_times(line: str, delimiter: str) -> int:
    """How well a delimiter explains a line: 1 for a time, 2 for a time and more, 3 for a span."""
    first, *others = _rough_cells(line, delimiter)
    start = parse_time(first)
    if start is None or (delimiter == SPACES and others and others[0].startswith(",")):
        return 0
    if not others:
        return 1
    end = parse_time(others[0])
    return 3 if end is not None and end >= start else 2


def _starts_with_time(line: str) -> bool:
    return any(_leading_times(line, delimiter) for delimiter in _DELIMITERS)


def _find_header(source: Source, lines: Sequence[tuple[int, str]]) -> tuple[int, str, Header] | None:
    """The header nearest above the first rows, as a title may look like one too."""
    best = None
    timed_lines = 0
    for index, (offset, line) in enumerate(lines):
        if _starts_with_time(line):
            timed_lines += 1
            if best or timed_lines > 2:  # "1999 (live)" can be a title, but not three of them
                break
            continue
        below = next((text for _, text in lines[index + 1 :] if not text.lstrip().startswith(_ASIDE)), "")
        for delimiter in ("\t", ";", ",", "|", SPACES):
            header = parse_header(_rough_cells(line, delimiter))
            if header.counted_start and "start" not in header.columns and len(header.names) > 1:
                if delimiter == SPACES:
                    continue
                cause = f"the column {excerpt(header.counted_start)} is not in seconds"
                raise source.error(cause, source.text.count("\n", 0, offset) + 1)
            if _is_header(header, line, below, delimiter):
                if best and best[2].columns == header.columns:
                    return best  # repeated further down
                best = (offset, delimiter, header)
                break
    return best


def _is_header(header: Header, line: str, below: str, delimiter: str) -> bool:
    if "start" not in header.columns:
        return False
    if delimiter == SPACES and len(header.columns) < len(header.names):
        return False
    cells = _rough_cells(below, delimiter)
    column = header.columns["start"]
    fits = column < len(cells) and parse_time(cells[column]) is not None
    if len(header.columns) == 1:
        return fits and len(cells) == len(header.names) and not line.lstrip().startswith("#")
    return fits or not (line.lstrip().startswith("#") or (len(cells) == 1 and _starts_with_time(below)))


def _with_header(source: Source, offset: int, delimiter: str, header: Header) -> Table:
    quoted = delimiter != SPACES
    names, *rows = _split(source, offset, delimiter, quoted, header.columns["start"], keep_first=True)
    repeated = [name.lower() for name in names.cells]
    rows = [row for row in rows if [cell.lower() for cell in row.cells] != repeated]
    table = Table(source, delimiter, header, rows, [], quoted)
    _refuse_thousands(
        table, [header.columns[role] for role in ("start", "end", "length") if role in header.columns]
    )
    return table


def _without_header(source: Source, lines: Sequence[tuple[int, str]]) -> Table:
    timed = [(offset, line) for offset, line in lines if _starts_with_time(line)]
    if not timed:
        raise source.error("no row starts with a time, and no header names a start or time column")
    delimiter = max(_DELIMITERS, key=lambda each: sum(_leading_times(line, each) for _, line in timed))
    if delimiter == "," and all(re.fullmatch(r"\s*\d+(,\d+)?\s*", line) for _, line in timed):
        delimiter = _delimiter_of_bare_pairs(source, timed)
    first, line = timed[0]
    # Audacity and lab files take quotes literally.
    quoted = delimiter != SPACES and (delimiter != "\t" or line.lstrip().startswith('"'))
    preamble = [
        Row(source.text.count("\n", 0, offset) + 1, tuple(_rough_cells(text, delimiter)), text)
        for offset, text in lines
        if offset < first and not text.lstrip().startswith(_ASIDE)
    ]
    table = Table(source, delimiter, None, _split(source, first, delimiter, quoted, 0), preamble, quoted)
    _refuse_thousands(table, [0, 1] if _leading_times(line, delimiter) == 3 else [0])
    return table


def _delimiter_of_bare_pairs(source: Source, lines: Sequence[tuple[int, str]]) -> str:
    """Whether '12,5' on a line of its own is one time or two cells."""
    pairs = [line.strip().partition(",")[::2] for _, line in lines]
    if len(pairs) > 1 and all(before[1] == after[0] for before, after in pairwise(pairs)):
        return ","
    wholes = {whole for whole, _ in pairs}
    if len(wholes) < len(pairs) or any(re.match(r"0\d|\d{3}|$", digits) for _, digits in pairs):
        return SPACES
    offset, line = lines[0]
    cause = f"{excerpt(line.strip())} could be one time or two columns, so add a header or use decimal points"
    raise source.error(cause, source.text.count("\n", 0, offset) + 1)


def _split(
    source: Source, offset: int, delimiter: str, quoted: bool, start_column: int, *, keep_first: bool = False
) -> list[Row]:
    text = source.text
    rows: list[Row] = []
    line = text.count("\n", 0, offset) + 1
    for _ in range(MOST_ROWS + 1):
        blank = _BLANK_LINES.match(text, offset)
        if blank:
            line += blank[0].count("\n")
            offset = blank.end()
        if offset >= len(text):
            return rows
        end = text.find("\n", offset)
        end = len(text) if end < 0 else end
        raw = text[offset:end]
        if not _is_aside(raw, delimiter, start_column) or (keep_first and not rows):
            if quoted and '"' in raw:
                cells, end = _quoted_cells(source, offset, delimiter, line)
            else:
                cells = raw.split(None if delimiter == SPACES else delimiter)
            cells = [cell.strip() for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if not quoted and raw.startswith("\t") and start_column == 0 and len(cells) > 3:
                cells = cells[next(index for index, cell in enumerate(cells) if cell) :]  # indented
            if cells:
                rows.append(Row(line, tuple(cells), text[offset:end]))
        line += text.count("\n", offset, end) + 1
        offset = min(end + 1, len(text))
    raise source.error(f"it has more than {MOST_ROWS:,} rows")


def _is_aside(line: str, delimiter: str, start_column: int) -> bool:
    """A row whose label comes first may start with # and be no comment."""
    if not line.lstrip().lstrip('"').startswith(_ASIDE):
        return False
    if start_column == 0:
        return True
    cells = _rough_cells(line[:_SAMPLED_CHARACTERS], delimiter)
    opens_quote = line.lstrip().startswith('"')
    return not opens_quote and (start_column >= len(cells) or parse_time(cells[start_column]) is None)


def _quoted_cells(source: Source, offset: int, delimiter: str, line: int) -> tuple[list[str], int]:
    """One CSV row and where it ends. The csv module either refuses padding or swallows an open quote."""
    pattern = re.compile(rf' *"((?:[^"]++|"")*+)" *(?=[{delimiter}\n]|\Z)|([^{delimiter}\n]*)')
    cells = []
    while match := pattern.match(source.text, offset):
        inside, bare = match.groups()
        if inside is None and bare.lstrip().startswith('"') and bare.count('"') % 2:
            raise source.error("a quote is opened and never closed", line)
        cells.append(bare if inside is None else inside.replace('""', '"'))
        offset = match.end() + 1
        if source.text[match.end() : offset] != delimiter:
            break
    return cells, offset - 1


def _refuse_thousands(table: Table, columns: Sequence[int]) -> None:
    """Among times such as 83.5, '1,234' may be 1234 s or 1.234 s."""
    cells = [(row.line, row.cell(column)) for row in table.rows for column in columns]
    grouped = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
    marks = {
        match[1]
        for _, cell in cells
        if (match := re.fullmatch(r"\d*([.,])\d+", cell)) and not grouped.fullmatch(cell)
    }
    for line, cell in cells:
        if marks and grouped.fullmatch(cell) and cell[-4] not in marks:
            cause = f"{excerpt(cell)} could mean thousands or decimals, so write every time the same way"
            raise table.source.error(cause, line)
