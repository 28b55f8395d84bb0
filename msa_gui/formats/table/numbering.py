"""Item numbers, which look like times, ends or decimals, but count."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

from msa_gui.annotations.text.times import CLOCK, parse_time
from msa_gui.formats.reading.source import Source, quote
from msa_gui.formats.reading.units import TOLERANCE_SECONDS
from msa_gui.formats.table.items import DASHES
from msa_gui.formats.table.rows import Line, TableRow

_AFTER_MARK = rf"\s*(?:[{DASHES}|,;]\s*)?"
_ROMAN = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"]
_NUMERALS = [tens + ones for tens in ("", "x", "xx") for ones in _ROMAN]
_DIGITS = re.compile(rf"[#\[(]?(\d{{1,3}})(?:[)\]]|[.:](?!\d)|(?=[\s,;|])){_AFTER_MARK}")
_NUMBERINGS: dict[re.Pattern[str], Callable[[str], int]] = {
    _DIGITS: int,
    re.compile(rf"(?i)(?:track|section|part|chapter|no\.) ?(\d{{1,3}})\b[.:)]?{_AFTER_MARK}"): int,
    re.compile(rf"\(?([a-z])[.)]\s{_AFTER_MARK}"): " abcdefghijklmnopqrstuvwxyz".index,
    re.compile(rf"\(?(?ai:({'|'.join(_NUMERALS[1:])}))[.)]\s{_AFTER_MARK}"): _NUMERALS.index,
}
# A time that begins the line, a comma and digits, and then a name or nothing.
_AFTER_COMMA = re.compile(r"(?m)^( *\d+(?=,\d+[ \xa0])| *\d+:[\d:]+),(\d{1,4})(?=[ \xa0]+[^\s;]| *$)")
_BESIDE_CLOCK = re.compile(r":\d\d,[^\d\s]|,\d+:\d\d")  # a comma that cannot be a decimal one


def without_numbers(lines: list[Line], *, has_clocks: bool) -> list[Line]:
    """The lines of a typed list without their item numbers, if most that have a time have one."""
    time = re.compile(CLOCK if has_clocks else r"\d")
    timed = [(line, text) for line, text in lines if time.search(text)]
    for pattern, ordinal in _NUMBERINGS.items():
        marks = {
            n: mark for n, text in timed if (mark := pattern.match(text)) and time.search(text, mark.end())
        }
        if not marks or 2 * len(marks) < len(timed):
            continue
        rests = {line: mark.string[mark.end() :] for line, mark in marks.items()}
        counts = [ordinal(mark[1].lower()) for mark in marks.values()]
        is_count = {after - before for before, after in pairwise(counts)} == {1}
        is_punctuated = all(re.search(r"[^\d\s,;|]", mark[0]) for mark in marks.values())
        if pattern is not _DIGITS:  # these may be the names themselves
            are_named = all(re.search(r"[^\W\d]", re.sub(CLOCK, "", each)) for each in rests.values())
            are_numbers = is_count and counts[0] == 1 and are_named
        elif has_clocks:  # Markdown numbers every item 1, and people skip or repeat a number
            are_numbers = is_count or is_punctuated
        else:  # a bare count before seconds is a table's column, unless a name comes between them
            are_named = all(re.match(r"[^\W\d]|\d+ [^\W\d].*[,;\t]", each) for each in rests.values())
            are_numbers = is_count and counts[0] <= 1 and (is_punctuated or are_named)
        if are_numbers:
            return [(line, rests.get(line, text)) for line, text in lines]
    return lines


def has_row_numbers(rows: Sequence[TableRow]) -> bool:
    """Whether a table's first column numbers the rows and the second has their times."""
    first = int(rows[0].cell(0) == "1") if rows else 0
    if len(rows) < 2 or any(row.cell(0) != str(n) for n, row in enumerate(rows, first)):
        return False
    times = [time for row in rows if (time := parse_time(row.cell(1))) is not None]
    if len(times) < len(rows) or (len(rows) == 2 and times[0] > 0) or times != sorted(set(times)):
        return False
    # Sections of one second, or beats a second apart with their positions, look much the same.
    are_ends = all(abs(time - n - 1) <= TOLERANCE_SECONDS for n, time in enumerate(times[:-1], first))
    return not (are_ends or times == [times[0] + n for n in range(len(times))]) or times[0] < first


def are_item_numbers(cells: Sequence[str]) -> bool:
    """Whether cells that follow the times count, though a few may be skipped or a second disc begin again."""
    numbers = [int(float(cell)) for cell in cells if re.fullmatch(r"\d{1,4}(\.0)?", cell)]
    if len(numbers) < max(len(cells), 2):
        return False
    steps = [after - before for before, after in pairwise(numbers)]
    is_count = 2 * steps.count(1) > len(steps) and (numbers[0] == 1 or steps.count(1) > 2)
    return is_count or (cells[0] == "01" and min(steps) > 0)


def with_numbers_apart(source: Source) -> Source:
    """With a tab after each comma that parts a time from a number: `3:45,02 Tide`, `Tide,3:45,1999`."""
    lines = [line for line in source.lines() if re.match(r" *\d|.*:\d", line)]
    if 2 * sum(map(bool, map(_BESIDE_CLOCK.search, lines))) >= len(lines):
        return replace(source, text=re.sub(r"(:\d\d),(?=\d+(?![\d:]))", r"\1,\t", source.text))
    found = list(_AFTER_COMMA.finditer(source.text))
    if 2 * len(found) <= len(lines):
        return source
    if are_item_numbers([each[2] for each in found]):
        return replace(source, text=_AFTER_COMMA.sub(r"\1,\t\2", source.text))
    # As decimals they would be of one length, or zeros at 0:00; and a CSV file would have a column more.
    first, is_odd = (
        found[0],
        len({len(each[2]) for each in found}) > 1 or source.path.suffix.lower() == ".csv",
    )
    if is_odd and re.fullmatch(r" *0+:[0:]+", first[1]) and int(first[2]):
        cause = f"the comma in {quote(first[0].strip())} may be a decimal one or part two columns"
        raise source.error(f"{cause}, so add a header or use decimal points", source.line_at(first.start()))
    return source
