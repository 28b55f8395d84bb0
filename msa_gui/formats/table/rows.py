"""Splitting text into rows and cells, once the delimiter is known."""

import re
from dataclasses import dataclass
from itertools import islice

from msa_gui.annotations.text.times import parse_time
from msa_gui.formats.reading.source import Source
from msa_gui.formats.reading.units import SPREADSHEET_ERROR

SPACES = " "  # as a delimiter: any run of white space

_MAX_ROW_LENGTH = 100_000
_SAMPLED_LINES = 200
_SAMPLED_CHARACTERS = 2000
_NONBLANK = re.compile(r'[^,;|"\s]')
# A comment, a Markdown fence, or Audacity's frequency range for the label before.
_COMMENT = re.compile(rf'\s*"?(?!{SPREADSHEET_ERROR}|###+"?[\t,;]\s*"?\w)(#|\\|```)')
_QUOTED = r'"([^"]*(?:""[^"]*)*)"'

Line = tuple[int, str]  # its number, and its text


@dataclass(frozen=True)
class TableRow:
    """A row's line number, cells and raw text."""

    line: int
    cells: list[str]  # trimmed, with no empty ones at the end
    text: str

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def sample_lines(source: Source) -> list[Line]:
    """The first lines that are not blank. A comment may be a header, as in REAPER."""
    timelike = re.compile("(?i)start|time|begin|onset|length|duration")
    lines = ((number, text[:_SAMPLED_CHARACTERS]) for number, text in enumerate(source.lines(), 1))
    wanted = ((n, x) for n, x in lines if _NONBLANK.search(x) and (not is_comment(x) or timelike.search(x)))
    return list(islice(wanted, _SAMPLED_LINES))


def split_cells(line: str, delimiter: str) -> list[str]:
    """A lenient split of one line, for detecting the layout."""
    if delimiter == SPACES:
        return [cell.strip('"') for cell in line.split()] or [""]
    cells = re.findall(rf'( *"[^"]*" *|[^{delimiter}]*)[{delimiter}]', line + delimiter)
    return _trimmed([cell.strip().strip('"') for cell in cells]) or [""]


def time_in(line: str, delimiter: str, column: int) -> float | None:
    return parse_time("".join(split_cells(line, delimiter)[column : column + 1]))


def split_rows(source: Source, first: int, delimiter: str, *, quoted: bool, column: int) -> list[TableRow]:
    """The rows from the line `first` on, without blank ones or comments. Their times are in `column`."""
    rows, end = list[TableRow](), 0
    for line, match in enumerate(re.finditer("(?m)^.*", source.text.rstrip()), 1):
        start, raw = match.start(), match[0]
        if line < first or start < end or not _NONBLANK.search(raw):
            continue
        if len(raw) > _MAX_ROW_LENGTH:
            raise source.error(f"the row has more than {_MAX_ROW_LENGTH:,} characters", line)
        # A label that comes first may start with #, and run over several lines.
        if is_comment(raw) and not (
            column and (raw.count('"') % 2 or time_in(raw, delimiter, column) is not None)
        ):
            continue
        if '"' in raw and (quoted or (delimiter == "\t" and _saved_by_spreadsheet(match))):
            cells, end = _quoted_cells(source, start, delimiter, line)
        else:
            cells, end = raw.split(None if delimiter == SPACES else delimiter), match.end()
        rows.append(TableRow(line, _trimmed(cells), source.text[start:end]))
        source.check_rows(len(rows))
    return rows


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _saved_by_spreadsheet(line: re.Match[str]) -> bool:
    """Whether a last cell has CSV quoting that it needs. Other quotes are literal, as in Audacity."""
    opening = line.string.find('\t"', *line.span())
    match = re.compile(rf"\t{_QUOTED}\t*(?:\n|\Z)").match(line.string, opening) if opening > 0 else None
    if match is None or not re.search(r'["\t\n]', match[1]):
        return False
    return all(time_in(each, "\t", 0) is None for each in match[1].split("\n")[1:])


def _quoted_cells(source: Source, offset: int, delimiter: str, line: int) -> tuple[list[str], int]:
    """One CSV row and where it ends. The csv module either refuses padding or swallows an open quote."""
    pattern = re.compile(rf" *{_QUOTED} *(?=[{delimiter}\n]|\Z)|([^{delimiter}\n]*)")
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
