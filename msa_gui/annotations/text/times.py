"""Parsing and formatting times."""

import re
from decimal import Decimal

LONGEST_SECONDS = 24 * 3600
NEARLY_ZERO = 0.0001  # Sonic Visualiser takes a CSV row at frame 0 for one that it could not read

# A time that no one would take for a plain number: 1:23.5, 0:01:23, 1m23s or 1'23".
CLOCK = (
    r"(?:\d{1,5}(?::[0-5]\d)?:[0-5]?\d(?:[.,]\d{1,9}(?!:?\d))?(?!\d)"
    r"|(?:\d{1,2} ?h ?)?\d{1,3} ?m(?:in)? ?[0-5]?\d(?:\.\d{1,9})? ?s(?:ec)?\b|\d{1,3}m[0-5]\d\b"
    r"|\d{1,3}['\u2019\u2032][0-5]\d(?!\d)(?:\.\d{1,9})?(?:[\"\u201d\u2033]|'')?)"
)

_FULL_WIDTH = str.maketrans("\uff0e\uff0c\uff1a", ".,:")
_SECONDS = re.compile(r"([+-]?(?:\d+(?:[.,]\d+|\.)?|\.\d+)(?:e[+-]?\d+)?)\s?(?:s|secs?|seconds)?", re.I)
_CLOCK = re.compile(r"(?:(\d{1,3}):(?=[0-5]?\d:))?(\d{1,5}):([0-5]?\d(?:[.,]\d+)?)")
_WORDED = re.compile(
    r"(?:(\d{1,2}) ?h ?)?(\d{1,3}) ?(?:m|min|['\u2019\u2032]) ?([0-5]?\d(?:\.\d+)?)"
    r" ?(?:s|sec|[\"\u201d\u2033]|'')?"
)
_GROUPED = re.compile(r"(\d{1,3}(?:([,.'\u2019\s])\d{3})(?:\2\d{3})*)(?!\2)[.,](\d+)")


def parse_time(cell: str) -> float | None:
    """Seconds from 83.5, 83,5, 1:23.5, 0:01:23,5, 1m23s or 1,083.5. None for anything else."""
    cell = cell.strip()
    if len(cell) > 64:
        return None
    if not cell.isascii():
        cell = cell.translate(_FULL_WIDTH)
    if match := _SECONDS.fullmatch(cell):
        return float(match[1].replace(",", "."))
    if match := _CLOCK.fullmatch(cell) or _WORDED.fullmatch(cell):
        return round(int(match[1] or 0) * 3600 + int(match[2]) * 60 + float(match[3].replace(",", ".")), 9)
    if match := _GROUPED.fullmatch(cell):
        return float(f"{match[1].replace(match[2], '')}.{match[3]}")
    return None


def seconds_text(seconds: float) -> str:
    """Microseconds are finer than a sample at any usual rate."""
    return f"{max(0.0, seconds):.6f}"


def number_text(value: float, digits: int = 6) -> str:
    """To `digits` significant digits, but with the integer part whole and never with an exponent."""
    if abs(value) >= 10**digits:
        return f"{value:.0f}"
    return f"{Decimal(f'{round(value, 9):.{digits}g}'):f}"


def clock_text(seconds: float, decimals: int = 0) -> str:
    """m:ss, or h:mm:ss from an hour on."""
    whole, fraction = divmod(round(max(seconds, 0) * 10**decimals), 10**decimals)
    minutes, rest = divmod(whole, 60)
    text = f"{minutes // 60}:{minutes % 60:02d}:{rest:02d}" if minutes >= 60 else f"{minutes}:{rest:02d}"
    return f"{text}.{fraction:0{decimals}d}" if decimals else text
