"""Text with no header, which may be a list typed by hand: bulleted or numbered, its names or times first."""

import re
from dataclasses import replace
from itertools import dropwhile, pairwise

from msa_gui.annotations.text.times import CLOCK, parse_time
from msa_gui.formats.reading.source import MAX_ROWS, Source, quote
from msa_gui.formats.reading.units import BAR_WORDS, IN_BARS, SPREADSHEET_ERROR, TOLERANCE_SECONDS
from msa_gui.formats.table.clock_times import clock_items
from msa_gui.formats.table.columns import table_items
from msa_gui.formats.table.items import NEVER, SECONDS, UNTIL, Item, most_match, span_pattern, typed_item
from msa_gui.formats.table.layout import table_without_header
from msa_gui.formats.table.numbering import with_numbers_apart, without_numbers
from msa_gui.formats.table.remarks import without_remarks
from msa_gui.formats.table.rows import Line
from msa_gui.formats.table.timing import are_lengths, neighbours, with_ends

_MAX_LINE_LENGTH = 1000
_CLOCK = re.compile(CLOCK)
_BULLET = re.compile(r"[-*+>|\u2013\u2014\u00b7\u25aa\u25e6]\s+|[\u2022\u25b6\u25ba\u25cf]\s*")
_COMMENT = re.compile(rf"(?!{SPREADSHEET_ERROR})#(?!\d)|\\|```|//|\[[a-z]+:[^\]]*\]$|[\W_]*$")  # or a tag
_TO_ASCII = {code: code - 0xFEE0 for code in range(0xFF10, 0xFF1B)}
_ROW_OF_SECONDS = r"\s*\d+(\.(\d{2,}|0)|(\.\d)?(\s+| ?- ?)\d+(\.\d+)?)\s"  # any clock is its label's
_CELL = re.compile(rf'"?(?:{CLOCK}|{SECONDS})"? *(?:[\t;|]|,(?! ))')


def items_without_header(source: Source, duration: float | None) -> tuple[list[Item], list[Line]]:
    """The items, and the lines among which are any titles and remarks."""
    source = with_numbers_apart(source)
    raw = source.lines()
    is_too_long = len(raw) > MAX_ROWS or any(len(x) > _MAX_LINE_LENGTH and _CLOCK.search(x) for x in raw)
    if not is_too_long and not most_match(_ROW_OF_SECONDS, raw) and (lines := _plain_lines(raw)):
        has_clocks = _has_clocks(lines)
        texts = without_numbers(lines, has_clocks=has_clocks)
        if has_clocks:
            items = [] if _are_cells(lines, texts) else clock_items(texts, duration)
        else:
            items = _items_in_seconds(source, texts, raw)
        items = without_remarks(items, dict(texts), raw, duration)
        if items and not (has_clocks and _has_row_of_seconds(lines, items, duration)):
            return with_ends(items), lines
    table = table_without_header(source)
    return table_items(table), table.titles


def _plain_lines(raw: list[str]) -> list[Line]:
    """Without comments and bullets. Copied from a web page, each time and its name are on two lines."""
    stripped = ((number, _stripped(line[:_MAX_LINE_LENGTH])) for number, line in enumerate(raw, 1))
    lines = [(number, text) for number, text in stripped if not _COMMENT.match(text)]
    pairs = list(zip(lines[::2], lines[1::2], strict=False))
    for side in (0, 1) if len(lines) == 2 * len(pairs) > 2 else ():
        if all(_CLOCK.fullmatch(pair[side][1]) and not _CLOCK.search(pair[1 - side][1]) for pair in pairs):
            return [(number, f"{one} {other}") for (number, one), (_, other) in pairs]
    return lines


def _stripped(line: str) -> str:
    text = line.strip()
    if text.startswith('"') and text.endswith('"') and '"' not in text[1:-1].replace('""', ""):
        text = text[1:-1].replace('""', '"')  # a spreadsheet's lone cell
    if bullet := _BULLET.match(text):
        text = text[bullet.end() :].removesuffix("|" if bullet[0].startswith("|") else "").strip()
    text = re.sub(r"\d+\uff1a\d+", lambda clock: clock[0].translate(_TO_ASCII), text)
    return re.sub(r"(?<![\w:'\".)\]]):(?=[0-5]\d\b)", "0:", text)


def _has_clocks(lines: list[Line]) -> bool:
    """Whether times such as 1:23 are the list's, and not a few labels' own."""
    others = [text for _, text in lines if not _CLOCK.search(text)]
    clocks, numbers = len(lines) - len(others), sum(bool(re.search(r"\d", text)) for text in others)
    return clocks > 2 or (
        clocks > 0 and 2 * clocks >= numbers and clocks >= sum(x[0].isdigit() for x in others)
    )


def _are_cells(lines: list[Line], unnumbered: list[Line]) -> bool:
    """In '1,0:12,8 bars' the commas are a table's, and none is a decimal one."""
    if unnumbered != lines and not all(re.match(r"\d+,\d", text) for _, text in lines[1:]):
        return False
    return all(_CELL.match(text) for _, text in unnumbered if _CLOCK.search(text))


def _has_row_of_seconds(lines: list[Line], items: list[Item], duration: float | None) -> bool:
    """Whether a line is like '45 Chorus', and in order, as in a table. '99 Luftballons' may be a title."""
    starts = {each.location: each.start for each in items}
    around = neighbours(starts, duration)
    numbers = ((n, re.match(r"([1-9]\d{0,8})(?:[.,]\d+)?\s", text)) for n, text in lines if n not in starts)
    return any(number and around(n)[0] <= int(number[1]) < around(n)[1] for n, number in numbers)


def _items_in_seconds(source: Source, lines: list[Line], raw: list[str]) -> list[Item]:
    """Names may come first, perhaps under a title with a number; or it is a table with bullets."""
    rows = list(dropwhile(lambda line: not re.search(r"\d", line[1]), lines))
    items = _names_first(source, rows) or _names_first(source, rows[1:])
    if items or 2 * sum(text != raw[line - 1].strip() for line, text in rows) <= len(rows):
        return items
    plain = dict(rows)
    text = "\n".join(plain.get(line, "") for line, _ in enumerate(raw, 1))
    return table_items(table_without_header(replace(source, text=text)))


def _names_first(source: Source, rows: list[Line]) -> list[Item]:
    """Plain seconds count as times only if every line ends with them."""
    texts = [text for _, text in rows]
    timed = sum(parse_time(re.split(r"[\s,;|]", text)[0].strip('"[]()')) is not None for text in texts)
    if len(rows) < 2 or 2 * timed >= len(rows):
        return []
    commas_separate = most_match(r'.*([^\d\s],\s*"?\d|,\d+(\.\d+)?,)', texts)
    time = SECONDS.replace("[.,]", r"\.") if commas_separate else SECONDS
    # 'Verse 1 12' has one time and 'Verse 12 45' two, which only the other lines can tell.
    for between in (rf'{UNTIL}|"?\s*[,;|]\s*"?|\s+', NEVER):
        pattern = re.compile(rf'(?:(?<=[\s,;:|=@])|(?<=.)(?=[\[(]))"?{span_pattern(time, between)}"?[,;\s]*$')
        items = [
            typed_item(line, span, is_name_first=True) for line, x in rows if (span := pattern.search(x))
        ]
        if len(items) < len(rows):
            return []
        spans = [(item.start, item.end) for item in items]
        if are_lengths(spans) or all(
            b and a < b <= at + TOLERANCE_SECONDS for (a, b), (at, _) in pairwise(spans)
        ):
            break
    if all(re.search(rf"{BAR_WORDS}$", each.label) for each in items):  # Verse, bar 9
        raise source.error(f"the times seem to {IN_BARS}", items[0].location)
    if any(each.end is not None for each in items):
        return items
    for item, text in zip(items, texts, strict=True):
        if (cell := re.search(r"([\t;]|(?<=\S),(?=\S))[^\t;,]+$", text)) and cell[1] in item.label:
            raise source.error("the rows do not all have a name, a start and a later end", item.location)
    if items[0].start and all(each.written[0].isdecimal() for each in items):
        cause = f"{quote(items[0].written[0])} could be seconds, a bar or a length; write times as 0:12"
        raise source.error(cause, items[0].location)
    return items
