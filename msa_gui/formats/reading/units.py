"""Detecting numbers that look like times in seconds but are bars, frames or counts."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

from msa_gui.annotations.text.times import LONGEST_SECONDS, parse_time
from msa_gui.formats.reading.source import Source, quote

# An overlap this small is imprecise annotation; a larger one may be a second layer of labels.
TOLERANCE_SECONDS = 0.1
SUM_TOLERANCE = 0.002  # seconds
IN_BARS = "count in bars and beats, so export them in seconds instead"
_IN_FRAMES = "count in timecode frames, so export them in seconds instead"
_IN_SAMPLES = "count in samples, so export them in seconds instead"
# What a spreadsheet shows for a formula that failed, in any language.
SPREADSHEET_ERROR = (
    r"#(?:N/A|(?:DIV/0|VALUE|REF|NUM|NULL)!|NAME\?"
    r'|(?:N/D|NV|\u00a1?[A-Z\u0410-\u042f/0]+[!?])(?="?(?:[\t,;]|\s+\d|\s*$)))'
)

_BARS_BEATS_TICKS = re.compile(r"\d{1,4}([.| ]) ?\d{1,2}\1 ?\d{1,4}(\1 ?\d{1,4})?|\d{1,4}\| ?\d{1,2}")
_TIMECODE = re.compile(r"\d{1,2}:\d\d:\d\d[:;]\d\d(\.\d+)?")
_BAR_AND_BEAT = re.compile(r"[1-9]\d*:([1-9]|1[0-6])([.:]\d+)?")  # no clock has seconds of one digit
BAR_WORDS = r"(?:^|[\s(])(?i:bars?|measures?|mm?\.|takte?|beats?)"


def known_duration(duration: float | None) -> float | None:
    """Callers that only want any last section closed give the longest duration."""
    return duration if duration and duration < LONGEST_SECONDS else None


def count_hours(times: Sequence[str], duration: float | None) -> bool:
    """Whether times such as 00:03:45, in a format that puts a fraction last, fit the song as h:mm:ss."""
    seconds = [parse_time(time) if time.count(":") == 2 else None for time in times]
    return None not in seconds and 0 < max(filter(None, seconds), default=0) < (known_duration(duration) or 0)


def other_unit(cell: str) -> str | None:
    """The advice for a cell that counts bars or timecode frames; None for any other."""
    return IN_BARS if _BARS_BEATS_TICKS.fullmatch(cell) else _IN_FRAMES if _TIMECODE.fullmatch(cell) else None


def reject_counts(source: Source, rows: Sequence[tuple[int, str, str]], *, has_header: bool) -> None:
    """Each row is a line, a start and an end. Bars look like times as 5:1, 5.1 or 5-12."""
    starts = [start for _, start, _ in rows]
    is_count = len(rows) > 2 and all(
        start.strip(".").lstrip("0") == str(n) for n, start in enumerate(starts, 1)
    )
    if is_count and not has_header and not any(end for _, _, end in rows):
        cause = "the rows are numbered, but have no times, so add when each starts, such as 0:12"
        raise source.error(cause, rows[0][0])
    has_one_digit = any(re.search(r":\d(\D|$)", start) for start in starts)
    with_colons = has_one_digit and all(map(_BAR_AND_BEAT.fullmatch, starts))
    with_points = len(rows) > 2 and starts[0] == "1.1" and all(re.fullmatch(r"\d+\.1", s) for s in starts)
    ranges = len(rows) > 2 and starts[0] == "1"
    ranges = ranges and all(
        end.isdecimal() and start == str(int(end) + 1) for (_, _, end), (_, start, _) in pairwise(rows)
    )
    if with_colons or with_points or ranges:
        raise source.error(f"times such as {quote(starts[0])} seem to {IN_BARS}", rows[0][0])


def reject_other_units(source: Source, lines: Sequence[tuple[int, str]], *, is_table: bool) -> None:
    """Runs before a delimiter is chosen, since 5|1|000 would be split into cells."""
    for line, text in lines:
        if re.match(r"\s*\d+\| ?\d+\| ?\d{3}\s+[^\s|]", text):
            raise source.error(f"the times seem to {IN_BARS}", line)
        if not is_table:
            units = filter(None, map(other_unit, re.split(r"[\s,;]+", text)))
            is_named = re.search(rf"{BAR_WORDS} ?\d", text)
            if unit := IN_BARS if is_named else next(units, None):
                raise source.error(f"the times seem to {unit}", line)


def reject_named_units(source: Source, line: int, cells: Mapping[str, str]) -> None:
    """Given a row by its columns' names. Audition names each marker's unit, and TiLiA may count measures."""
    name = "bars" if "start_fraction" in cells else cells.get("time_format", "")
    for pattern, unit in (("bpm|bars", IN_BARS), ("fps|smpte", _IN_FRAMES), ("hz|sample", _IN_SAMPLES)):
        if re.search(pattern, name, re.IGNORECASE):
            raise source.error(f"the times {unit}", line)


def reject_thousands(source: Source, times: Sequence[tuple[int, str]]) -> None:
    """Each is a line and a cell. Among times such as 83.5, '1,234' may be 1234 s or 1.234 s."""
    grouped = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
    unambiguous = (re.fullmatch(r"\d*([.,])\d+", cell) for _, cell in times if not grouped.fullmatch(cell))
    separators = {match[1] for match in unambiguous if match}
    for line, cell in times:
        if separators and grouped.fullmatch(cell) and cell[-4] not in separators:
            cause = f"{quote(cell)} could mean thousands or decimals, so write every time the same way"
            raise source.error(cause, line)
