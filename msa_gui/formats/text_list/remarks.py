"""Telling a list's items from the titles and remarks around them that mention a time."""

import math
import re
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from statistics import mode

from msa_gui.annotations.text.times import CLOCK
from msa_gui.formats.reading.row_order import LATE_START_SECONDS
from msa_gui.formats.text_list.items import ListItem

_IN_SENTENCE = r"\b(at|around|about|from|after|until|is|was) \0|\0([!?]| (is|was|and)\b)"  # \0: the time
_TELLING = {"order", "layout", "wording"}


def without_remarks(
    items: list[ListItem], texts: Mapping[int, str], raw: Sequence[str], duration: float | None
) -> list[ListItem]:
    """A remark differs from most items in two ways, of which one is its order, layout or wording.

    `raw` has the file's lines, and `texts` has them by number without bullets and item numbers.
    """
    if len(items) < 3:
        return items
    starts = [item.entry.start for item in items]
    if (
        items[0].is_name_first
        and not items[0].end
        and starts[1] <= LATE_START_SECONDS
        and starts[0] > starts[-1]
    ):
        return without_remarks(items[1:], texts, raw, duration)  # My song (3:45)
    traits = [_traits(item, texts[item.line], raw) for item in items]
    usual = {name: mode(each[name] for each in traits) for name in traits[0]}
    unusual = [{name for name in each if each[name] != usual[name]} for each in traits]
    regular = [index for index, names in enumerate(unusual) if not names & _TELLING]
    around = [0.0, *(starts[index] for index in regular), duration or math.inf]
    are_starts = min(starts) <= LATE_START_SECONDS  # lengths have no order
    for index, names in enumerate(unusual):
        before, after = around[bisect_left(regular, index)], around[bisect_left(regular, index + 1) + 1]
        if are_starts and before <= after and not before <= starts[index] <= after:
            names.add("order")
        if regular and index < regular[-1]:  # among the items, these are a title's own
            names -= {"lower case", "more times"}
    return [
        item
        for item, names in zip(items, unusual, strict=True)
        if len(names) < 2 or not names & _TELLING or item.label.lower() == "end"
    ]


def _traits(item: ListItem, text: str, raw: Sequence[str]) -> dict[str, bool]:
    others = re.findall(CLOCK, f"{item.label} {item.note}")  # one may be a title's own: Live at 11:11
    marked = re.sub(CLOCK, "\0", text) if others[1:] else text.replace(item.start, "\0")
    return {
        "layout": item.is_name_first,
        "wording": bool(re.search(_IN_SENTENCE, marked)),
        "words on both sides": bool(item.note),
        "bullet or number": not raw[item.line - 1].strip().startswith(text[:4]),
        "blank line above": item.line > 1 and not raw[item.line - 2].strip(),
        "lower case": any(word[0].islower() for word in item.label.split()),
        "more times": item.is_doubtful or bool(others),
    }
