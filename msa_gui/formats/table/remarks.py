"""The lines that are no items: titles, remarks that may mention a time, and mistyped rows."""

import re
from collections.abc import Mapping, Sequence
from statistics import mode

from msa_gui.annotations.text.times import CLOCK
from msa_gui.formats.reading.row_order import left_out
from msa_gui.formats.reading.source import Source, quote
from msa_gui.formats.table.items import Item
from msa_gui.formats.table.rows import Line
from msa_gui.formats.table.timing import LATE_START_SECONDS, neighbours

_ONE_TO_A_LINE = "so put one section on each line, such as 0:12 Verse"

_CLOCK = re.compile(CLOCK)
_SMALL_WORDS = ("a", "and", "in", "of", "on", "the", "to")  # lower case even in a title
# \0 stands for the time.
_IN_SENTENCE = re.compile(r"\b(at|around|about|from|after|until|is|was) \0|\0([!?]| (is|was|and)\b)")
# How much it tells that a line differs from the others in each way. Any other way weighs 1.
_WEIGHTS = {"order": 3, "layout": 3, "wording": 3, "bullet or number": 2, "lower case": 2}
_REMARK_WEIGHT = 4


def without_remarks(
    items: list[Item], texts: Mapping[int, str], raw: Sequence[str], duration: float | None
) -> list[Item]:
    """A remark differs from most items in several ways.

    `raw` has the file's lines, and `texts` has them by number without bullets and item numbers.
    """
    if len(items) < 2:
        return items
    is_longest = items[2:] and items[1].start <= LATE_START_SECONDS and items[0].start > items[-1].start
    if is_longest and items[0].is_name_first and items[0].end is None and "." not in items[0].written[0]:
        return without_remarks(items[1:], texts, raw, duration)  # My song (3:45)
    traits = [_traits(item, texts[item.location], raw) for item in items]
    start, earliest = min((item.start, index) for index, item in enumerate(items))  # it settles a tie
    usual = {name: mode(each[name] for each in traits[earliest:] + traits[:earliest]) for name in traits[0]}
    unusual = [{name for name in each if each[name] != usual[name]} for each in traits]
    regular = {n: items[n].start for n, names in enumerate(unusual) if not names & {"layout", "wording"}}
    around, last_regular = neighbours(regular, duration), max(regular, default=0)
    has_order = len(items) > 2 and start <= LATE_START_SECONDS  # lengths have none
    kept = []
    for index, (item, names) in enumerate(zip(items, unusual, strict=True)):
        before, after = around(index)
        if has_order and before <= after and not before <= item.start <= after:
            names.add("order")
        if index < last_regular:  # among the items, these are a title's own
            names -= {"lower case", "more times"}
        if sum(_WEIGHTS.get(name, 1) for name in names) < _REMARK_WEIGHT or item.label.lower() == "end":
            kept.append(item)
    return kept


def _traits(item: Item, text: str, raw: Sequence[str]) -> dict[str, bool]:
    others = _CLOCK.findall(f"{item.label} {item.note}")  # one may be a title's own: Live at 11:11
    marked = _CLOCK.sub("\0", text) if others[1:] else text.replace(item.written[0], "\0")
    return {
        "layout": item.is_name_first,
        "wording": bool(_IN_SENTENCE.search(marked)),
        "words on both sides": bool(item.note),
        "bullet or number": raw[item.location - 1].strip()[:4] not in text[:5],
        "blank line above": item.location > 1 and not raw[item.location - 2].strip(),
        "lower case": any(word[0].islower() for word in item.label.split() if word not in _SMALL_WORDS),
        "more times": item.is_doubtful or bool(others),
    }


def other_lines(source: Source, items: list[Item], lines: list[Line], start: float) -> list[str]:
    """Warnings for the `lines` that are no items. Those above are titles, unless the `start` is late."""
    if doubtful := next((item for item in items if item.is_doubtful), None):
        raise source.error(f"the line has several times, {_ONE_TO_A_LINE}", doubtful.location)
    used, first, is_late = {each.location for each in items}, items[0].location, start > LATE_START_SECONDS
    others = [(line, text) for line, text in lines if line not in used and (line > first or is_late)]
    remarks = [(line, text) for line, text in others if _CLOCK.search(text)]
    untimed = [(line, text) for line, text in others if line >= first - 1 and not _CLOCK.search(text)]
    for line, text in untimed:
        if line > first and re.search(
            r"\d[.,:;]\w|\w[.,:;]\d", re.sub(r"\S+[/@]\S+", "", text)
        ):  # no address
            raise source.error(f"{quote(text)} has no time such as 1:23.5", line)
        if line > first and not any(item.label for item in items):
            raise source.error(f"times and names are on separate lines, {_ONE_TO_A_LINE}", line)
    return [*left_out(source, "no time", untimed), *left_out(source, "a remark", remarks)]
