"""Taking values from JSON that may hold anything."""

import re
from typing import Any

from msa_gui.annotations.text.times import parse_time
from msa_gui.formats.reading.source import Source, excerpt


def is_json(source: Source) -> bool:
    return re.match(r'\s*(\{\s*("|\}|$)|\[\s*[{\[\]])', source.text) is not None


def at(value: Any, kind: type, *keys: str) -> Any:
    """An optional field of the given kind, or an empty one."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value if isinstance(value, kind) else kind()


def number(source: Source, value: object, name: str, place: str) -> float:
    found = parse_time(str(value)) if isinstance(value, int | float | str) else None
    if found is None:
        cause = "is missing" if value is None else f"{excerpt(value)} is not a number"
        raise source.error(f"the {name} {cause}", place)
    return found


def label(source: Source, value: object, place: int | str) -> str:
    if isinstance(value, dict | list):
        raise source.error(f"the value {excerpt(value)} is not a label", place)
    return "" if value is None else str(value)
