"""Writing CSV, guarded against formula injection in spreadsheets."""

import csv
import io
from collections.abc import Iterable, Sequence

from msa_gui.annotations.text.labels import ZERO_WIDTH, guard_formula, one_line, printable

SONIC_VISUALISER = ("time", "value", "duration", "label")  # the header of its regions
TILIA = ("start", "end", "level", "label")
TYPE_COLUMN = "section_type"  # other programs' columns named "type" tell regions from markers
SECTION, PHRASE = "section", "phrase"  # in the column "level"


def spreadsheet_cell(text: str) -> str:
    return guard_formula(printable(text), "'")


def text_cell(text: str) -> str:
    """For programs other than spreadsheets, which would show the guarding apostrophe."""
    return guard_formula(one_line(text), ZERO_WIDTH)


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue().encode()
