"""Sanitising labels for a row, a spreadsheet cell or a file name."""

import re
import unicodedata

# For formats whose readers refuse an empty label.
UNLABELLED = "unlabelled"
# Keeps text from being taken for a formula or markup, in formats that have no escapes.
ZERO_WIDTH = "\u200b"
LONGEST_TITLE = 300  # characters

_UNPRINTABLE = r"\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff"
_FORMULA = re.compile(rf"['{ZERO_WIDTH}]*[=+\-@]")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)
_STEM_BYTES = 100  # leaves room for a song's name within the usual limit of 255


def printable(text: str) -> str:
    """The text with tabs and line feeds kept, and a space for any other control character."""
    return re.sub(f"[{_UNPRINTABLE}]+", " ", re.sub(r"\r\n?", "\n", text)).strip()


def one_line(text: str) -> str:
    """The text with a space for each run of line breaks, tabs or other control characters."""
    return re.sub(r"[\t\n]+", " ", printable(text))


def shortened(text: str, length: int) -> str:
    """At most `length` characters, of which the last is an ellipsis if any were cut."""
    return text if len(text) <= length else text[: length - 1].rstrip() + "…"


def tab_cell(text: str) -> str:
    """For a tab-separated file. A trailing space keeps literal quotes from being read as CSV quoting."""
    line = one_line(text)
    return f"{line} " if line.startswith('"') and line.endswith('"') and '""' in line[1:-1] else line


def guard_formula(cell: str, guard: str) -> str:
    """Prefix `guard` to what a spreadsheet would run as a formula, or what already looks guarded."""
    return guard + cell if _FORMULA.match(cell) else cell


def unguard_formula(cell: str) -> str:
    return cell[1:] if cell.startswith(("'", ZERO_WIDTH)) and _FORMULA.match(cell) else cell


def safe_file_stem(label: str) -> str:
    """The label as part of a file name that is harmless on Linux, macOS and Windows. Never empty."""
    text = unicodedata.normalize("NFC", one_line(label))
    text = "".join(each for each in text if not unicodedata.category(each).startswith("C"))
    text = re.sub(r'(?:[<>:"/\\|?*]|\.{2,})+', "_", text)
    text = text.encode()[:_STEM_BYTES].decode(errors="ignore")
    text = re.sub(r"^[\s._~-]+|[\s._]+$", "", text)
    return f"_{text}" if _WINDOWS_DEVICE.match(text) else text or "section"
