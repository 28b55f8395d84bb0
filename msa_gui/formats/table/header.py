"""Finding the role of each column from its name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

TIME_ROLES = ("start", "length", "end")

# For each role, its names in order of preference.
_NAMES = {
    "start": ("start", "begin", "beginning", "onset", "from", "in", "time", "timestamp", "boundary"),
    "end": ("end", "stop", "finish", "offset", "to", "out"),
    "length": ("duration", "length", "dur"),
    "label": (
        *("label", "name", "structure", "section", "segment", "part", "function"),
        *("title", "text", "annotation", "marker", "type", "description", "value"),
    ),
    "note": ("note", "notes", "comment", "comments"),
    "level": ("level",),
    "position": ("position", "beatinbar", "placeinbar", "beatposition", "beat"),
}
_KNOWN = {name: (role, rank) for role, names in _NAMES.items() for rank, name in enumerate(names)}
_SECONDS_PER_UNIT = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millisecond", "milliseconds"), 0.001),
    **dict.fromkeys(("min", "mins", "minutes"), 60.0),
}
_OTHER_UNIT = re.compile(
    r"(start|begin|onset|time|first|from)?(in)?(frame|sample|bar|beat|measure|takt|tick)[se]?"
    r"(beats?|n[or]|num|number|start)?"
)


@dataclass(frozen=True)
class TableHeader:
    """The roles and units of a table's columns."""

    names: tuple[str, ...]
    columns: dict[str, int]  # by role
    scales: dict[str, float]  # seconds for each unit, by role
    non_seconds_column: str | None  # a column that counts frames or bars, which are not seconds

    @property
    def time_role(self) -> str:
        """The role of the column that places the rows. An album's tracks may have only lengths or ends."""
        return next((role for role in TIME_ROLES if role in self.columns), "start")


def parse_header(cells: Sequence[str]) -> TableHeader:
    found = []
    other_unit = None
    for column, cell in enumerate(cells):
        name, scale = _name_and_scale(cell)
        if name in _KNOWN:
            role, rank = _KNOWN[name]
            found.append((rank, column, role, scale))
        elif _OTHER_UNIT.fullmatch(name):
            other_unit = other_unit or cell
    found.sort(reverse=True)  # so that the best name for a role is the one that stays
    columns = {role: column for _, column, role, _ in found}
    return TableHeader(tuple(cells), columns, {role: scale for _, _, role, scale in found}, other_unit)


def unit_scale(cell: str) -> float | None:
    """Seconds for each unit, if the cell is only a unit such as '[ms]' or a dash."""
    unit = cell.strip("()[] ").lower()
    return 1.0 if re.fullmatch(r"-+|(h+:)?m+:s+(\.\w+)?", unit) else _SECONDS_PER_UNIT.get(unit)


def _name_and_scale(cell: str) -> tuple[str, float]:
    """'Section start (ms)' and 'startTime' both come to 'start'."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell[:80]).lower()
    words = re.findall(r"[^\W_]+", re.sub(r"\b(h+:)?m+(in)?:s+(ec)?(\.\w+)?", "", text))
    scale = 1.0
    if words and words[-1] in _SECONDS_PER_UNIT:
        scale = _SECONDS_PER_UNIT[words.pop()]
        words = words[:-1] if words[1:][-1:] == ["in"] else words or ["time"]
    name = "".join(words)
    if name in _KNOWN:
        return name, scale
    return re.sub(r"^(section|segment|region|time|beat(?=time))(?=.)|(?<=.)time$", "", name), scale
