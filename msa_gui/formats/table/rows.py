"""Splitting text into rows and cells, once the delimiter is known."""

import re
from dataclasses import dataclass

from msa_gui.annotations.text.times import parse_time
from msa_gui.formats.reading.source import MAX_ROWS, Source
from msa_gui.formats.reading.units import SPREADSHEET_ERROR

SPACES = " "  # as a delimiter: any run of white space

_MAX_ROW_LENGTH = 100_000
_SAMPLED_LINES = 200
_SAMPLED_CHARACTERS = 2000
_NONBLANK = re.compile(r'[^,;|"\s]')
# A comment, a Markdown fence, or Audacity's frequency range for the label before.
_COMMENT = re.compile(r'\s*"?(#|\\|```)')
_SPREADSHEET_ERROR = re.compile(rf'\s*"?(?:{SPREADSHEET_ERROR}|###+"?[\t,;]\s*"?\w)')


@dataclass(frozen=True)
class TableRow:
    """A row's line number, cells and raw text."""

    line: int
    cells: tuple[str, ...]  # trimmed, with no empty ones at the end
    text: str

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line)) and not _SPREADSHEET_ERROR.match(line)


def sample_lines(source: Source) -> list[tuple[int, str]]:
    """Offset and text of the first lines that are not blank. A comment may be a header, as in REAPER."""
    lines: list[tuple[int, str]] = []
    end = 0
    for _ in range(MAX_ROWS):
        if len(lines) == _SAMPLED_LINES or not (span := _next_nonblank_line(source.text, end)):
            break
        start, end = span
        line = source.text[start:end]
        if not is_comment(line) or re.search("(?i)start|time|begin|onset|length|duration", line):
            lines.append((start, line[:_SAMPLED_CHARACTERS]))
    return lines


def split_cells(line: str, delimiter: str) -> list[str]:
    """A lenient split of one line, for detecting the layout."""
    if delimiter == SPACES:
        return [cell.strip('"') for cell in line.split()] or [""]
    cells = re.findall(rf'( *"[^"]*" *|[^{delimiter}]*)[{delimiter}]', line + delimiter)
    cells = [cell.strip().strip('"').strip() for cell in cells]
    return list(_trimmed(cells)) or [""]


def split_rows(
    source: Source, offset: int, delimiter: str, *, quoted: bool, start_column: int
) -> list[TableRow]:
    """The rows from `offset` on, without blank ones or comments."""
    text = source.text
    rows: list[TableRow] = []
    line, counted, end = source.line_at(offset), offset, offset
    for _ in range(MAX_ROWS + 1):
        span = _next_nonblank_line(text, end)
        if span is None:
            return rows
        start, end = span
        line, counted = line + text.count("\n", counted, start), start
        raw = text[start:end]
        if len(raw) > _MAX_ROW_LENGTH:
            raise source.error(f"the row has more than {_MAX_ROW_LENGTH:,} characters", line)
        if _is_skipped(raw, delimiter, start_column):
            continue
        if '"' in raw and (quoted or (delimiter == "\t" and _saved_by_spreadsheet(text, start, end))):
            cells, end = _quoted_cells(source, start, delimiter, line)
        else:
            cells = raw.split(None if delimiter == SPACES else delimiter)
        rows.append(TableRow(line, _trimmed([cell.strip() for cell in cells]), text[start:end]))
    raise source.error(f"it has more than {MAX_ROWS:,} rows")


def _next_nonblank_line(text: str, offset: int) -> tuple[int, int] | None:
    match = _NONBLANK.search(text, offset)
    if match is None:
        return None
    end = text.find("\n", match.start())
    return text.rfind("\n", 0, match.start()) + 1, len(text) if end < 0 else end


def _trimmed(cells: list[str]) -> tuple[str, ...]:
    while cells and not cells[-1]:
        cells.pop()
    return tuple(cells)


def _is_skipped(line: str, delimiter: str, start_column: int) -> bool:
    """A row whose label comes first may start with # and be no comment."""
    if not is_comment(line):
        return False
    if start_column == 0:
        return True
    cells = split_cells(line, delimiter)
    is_multiline = line.count('"') % 2 == 1
    return not is_multiline and (start_column >= len(cells) or parse_time(cells[start_column]) is None)


def _saved_by_spreadsheet(text: str, start: int, end: int) -> bool:
    """Whether a last cell has CSV quoting that it needs. Other quotes are literal, as in Audacity."""
    opening = text.find('\t"', start, end)
    match = re.compile(r'\t"([^"]*(?:""[^"]*)*)"\t*(?:\n|\Z)').match(text, opening) if opening > 0 else None
    if match is None or not re.search(r'["\t\n]', match[1]):
        return False
    return all(parse_time(line.partition("\t")[0]) is None for line in match[1].split("\n")[1:])


def _quoted_cells(source: Source, offset: int, delimiter: str, line: int) -> tuple[list[str], int]:
    """One CSV row and where it ends. The csv module either refuses padding or swallows an open quote."""
    pattern = re.compile(rf' *"([^"]*(?:""[^"]*)*)" *(?=[{delimiter}\n]|\Z)|([^{delimiter}\n]*)')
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
