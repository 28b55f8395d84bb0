"""Reading values from JSON that has not been validated."""

import re
from typing import Any

from msa_gui.annotations.text.times import parse_time
from msa_gui.formats.reading.source import Source, quote


def is_json(source: Source) -> bool:
    return re.match(r'\s*(\{\s*("|\}|$)|\[\s*[{\[\]])', source.json_text) is not None


def lookup(value: Any, kind: type, *keys: str) -> Any:
    """The value under the nested `keys` if it is of type `kind`, else an empty `kind()`."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value if isinstance(value, kind) else kind()


def optional_number(value: object) -> float | None:
    """Programs that save JSON again spell a number as 2, 2.0 or "2"."""
    return parse_time(str(value)) if isinstance(value, int | float | str) else None


def number(source: Source, value: object, name: str, location: str) -> float:
    if (found := optional_number(value)) is None:
        cause = "is missing" if value is None else f"{quote(value)} is not a number"
        raise source.error(f"the {name} {cause}", location)
    return found


def label(source: Source, value: object, location: int | str) -> str:
    if isinstance(value, dict | list):
        raise source.error(f"the value {quote(value)} is not a label", location)
    return "" if value is None else str(value)
