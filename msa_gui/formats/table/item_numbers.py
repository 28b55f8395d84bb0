"""Track numbers after the time, which look like its decimals or like an end: `3:45,02 Low Tide`."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from msa_gui.formats.reading.source import Source, quote

# A time that begins the line or follows a name, a comma and digits, and then a name or nothing.
_AFTER_COMMA = re.compile(
    r"(?m)^(?P<time> *\d+(?=,\d+[ \xa0])|(?:[^\t;:\n]{0,200},)? *\d+:[\d:]+),"
    r"(?P<digits>\d{1,4})(?=[ \xa0]+[^\s;]| *$)"
)
_TIMED_LINE = re.compile(r"(?m)^ *\d|,\d+:\d")


def are_item_numbers(cells: Sequence[str]) -> bool:
    """Whether they count, though a few may be skipped or a second disc may begin again."""
    numbers = [int(float(cell)) for cell in cells if re.fullmatch(r"\d{1,4}(\.0)?", cell)]
    if len(numbers) < max(len(cells), 2):
        return False
    steps = [after - before for before, after in pairwise(numbers)]
    is_count = 2 * steps.count(1) > len(steps) and (numbers[0] == 1 or steps.count(1) > 2)
    return is_count or (cells[0] == "01" and min(steps) > 0)


def with_numbers_apart(source: Source) -> Source:
    """With a tab after each comma that parts a time from its item number."""
    found = list(_AFTER_COMMA.finditer(source.text))
    if 2 * len(found) <= len(_TIMED_LINE.findall(source.text)):
        return source
    if are_item_numbers([each["digits"] for each in found]):
        return replace(source, text=_AFTER_COMMA.sub(r"\g<time>,\t\g<digits>", source.text))
    # As decimals they would be of one length, or zeros at 0:00; and a CSV file would have a column more.
    first, lengths = found[0], {len(each["digits"]) for each in found}
    is_odd = len(lengths) > 1 or source.path.suffix.lower() == ".csv"
    if is_odd and re.fullmatch(r" *0+:[0:]+", first["time"]) and int(first["digits"]):
        cause = f"the comma in {quote(first[0].strip())} may be a decimal one or part two columns"
        raise source.error(f"{cause}, so add a header or use decimal points", source.line_at(first.start()))
    return source
