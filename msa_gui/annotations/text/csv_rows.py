"""Writing rows as CSV that a spreadsheet shows and never runs."""

import csv
import io
from collections.abc import Iterable, Sequence

from msa_gui.annotations.text.labels import guard_formula, one_line, printable


def text_cell(text: str, *, multiline: bool = False) -> str:
    return guard_formula(printable(text) if multiline else one_line(text))


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue().encode()
