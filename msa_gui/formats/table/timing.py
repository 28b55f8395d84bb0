"""What the times of a table or a list mean: starts, lengths or ends."""

import math
import re
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from msa_gui.annotations.text.times import CLOCK, clock_text, parse_time
from msa_gui.formats.reading.source import Source
from msa_gui.formats.reading.units import SUM_TOLERANCE, TOLERANCE_SECONDS
from msa_gui.formats.table.header import TableHeader
from msa_gui.formats.table.items import CLOSE, DASHES, OPEN, TOTAL, Item

LATE_START_SECONDS = 3
SONG_END_SECONDS = 5  # how far a typed end may be from the song's
# The starts of a song's few sections may add up to its length by chance, but the first is earlier than this.
_SHORT_TRACK_SECONDS = 45
_END_MARK = re.compile(r"(?i)|(the )?end\w?|fi[nm]e?|stop|silence")
_TRAILING_END = re.compile(rf"(?:\s[{DASHES}])?\s{OPEN}({CLOCK}){CLOSE}$")

Span = tuple[float, float | None]  # a row's first time, and its second if it has one


def are_lengths(spans: Sequence[Span]) -> bool:
    """Whether the second times are implausible as ends, and add up to the next start."""
    numbers = [(start, length) for start, length in spans if length is not None]
    # For a section that starts at 0, its end and its length are the same.
    late_starts = sum(start > TOLERANCE_SECONDS for start, _ in numbers[:-1])
    return (
        len(numbers) == len(spans)
        and (late_starts > 2 or (late_starts > 0 and any(length <= start for start, length in numbers)))
        and all(abs(sum(one) - other[0]) < SUM_TOLERANCE for one, other in pairwise(numbers))
    )


def meet(spans: Sequence[Span]) -> bool:
    """Whether the second times are ends: none passes the next start, and one is at it."""
    ordered = sorted(spans, key=lambda span: span[0])
    gaps = [following - end for (_, end), (following, _) in pairwise(ordered) if end is not None]
    return bool(gaps) and min(gaps) >= -TOLERANCE_SECONDS and min(map(abs, gaps)) < SUM_TOLERANCE


def neighbours(starts: dict[int, float], duration: float | None) -> Callable[[int], tuple[float, float]]:
    """Given the starts that are in no doubt, by line: a function from a line to the starts around it."""
    lines, times = list(starts), [0.0, *starts.values(), duration or math.inf]
    return lambda line: (times[bisect_left(lines, line)], times[bisect_left(lines, line + 1) + 1])


def with_ends(items: list[Item]) -> list[Item]:
    """A typed second time may be a length. After the name, it counts only if it leads to the next start."""
    closed = [
        replace(item, end=parse_time(end[1]), label=item.label[: end.start()].strip())
        if item.end is None and (end := _TRAILING_END.search(item.label))
        else item
        for item in items
    ]
    if are_lengths([(each.start, each.end) for each in closed]):
        return [replace(each, end=round(each.start + (each.end or 0), 9)) for each in closed]
    return closed if items[1:] and all(one.end == other.start for one, other in pairwise(closed)) else items


def with_starts(
    source: Source, items: list[Item], duration: float | None, header: TableHeader | None
) -> tuple[list[Item], list[str]]:
    """The items and any warning. Where each has one time, it is what the header says, or else what fits."""
    role = header.time_role if header else "start"
    name = header.names[header.columns[role]].lower() if header else ""
    if re.search("start|begin|onset|from|stamp", name) or any(each.end is not None for each in items):
        return items, []
    if role == "length":
        return _from_zero(_in_minutes(items, duration)), []
    if any(each.start <= 0 for each in items):
        return items, []
    if role == "end" and "offset" not in name:  # an offset may as well be a start
        return _from_zero(items, are_ends=True), []
    return _by_fit(source, _in_minutes(items, duration), duration)


def _by_fit(source: Source, items: list[Item], duration: float | None) -> tuple[list[Item], list[str]]:
    """Lengths add up to the whole, ends rise to it, and starts rise from the song's first seconds."""
    name, (tracks, total) = source.path.name, _tracks_and_total(items, duration)
    fall = next((b for a, b in pairwise(tracks) if b.start <= a.start and b.label != a.label), None)
    shortest, summed = min(each.start for each in tracks), clock_text(sum(each.start for each in tracks))
    fits, are_long = _add_up_to(tracks, total), shortest >= _SHORT_TRACK_SECONDS
    if fits and (fall or are_long):
        return _from_zero(tracks), [f"The times in {name} add up to {summed}, so they were taken as lengths."]
    if shortest <= LATE_START_SECONDS:
        return items, []
    if fall:
        misfit = f", but they add up to {summed}, not {clock_text(total)}" if total else ""
        advice = "give the time at which each starts" + ("" if total else ", or the song's duration")
        cause = f"the times do not rise, so they seem to be lengths{misfit}; {advice}"
        raise source.error(cause, fall.location)
    last = tracks[-1]
    are_typed = (are_long or ":" in last.written[0]) and not _END_MARK.fullmatch(last.label)
    if are_typed and total and -1 <= last.start - total <= SONG_END_SECONDS:
        warning = f"The times in {name} begin late and run to the song's end, so they were taken as ends."
        return _from_zero(tracks, are_ends=True), [warning]
    if fits or (are_long and tracks[2:]) or all(each.is_name_first for each in items):
        advice = "Its times were taken as starts, not as lengths."
        return items, [f"{name} begins at {clock_text(shortest)}. {advice}"]
    return items, []


def _in_minutes(items: list[Item], duration: float | None) -> list[Item]:
    """3.45 is 3:45 if such lengths add up to the whole."""
    if not all(re.fullmatch(r"\d\d?[.,][0-5]\d", each.written[0]) for each in items):
        return items
    clocks = [replace(each, start=parse_time(re.sub("[.,]", ":", each.written[0])) or 0.0) for each in items]
    return clocks if _add_up_to(*_tracks_and_total(clocks, duration)) else items


def _tracks_and_total(items: list[Item], duration: float | None) -> tuple[list[Item], float | None]:
    """A last row may give the length of the whole, and so may the album's title."""
    *others, last = items
    is_sum = len(others) > 2 and _add_up_to(others, last.start) and _add_up_to(others, duration)
    if len(others) > 1 and (is_sum or last.label.lower() == "end" or TOTAL.fullmatch(last.label)):
        return others, last.start
    if len(others) > 2 and _add_up_to(items[1:], items[0].start):
        return items[1:], items[0].start
    return items, duration


def _add_up_to(lengths: list[Item], total: float | None) -> bool:
    """Each may be rounded by up to a second."""
    return total is not None and abs(sum(x.start for x in lengths) - total) <= min(len(lengths), 0.02 * total)


def _from_zero(items: list[Item], *, are_ends: bool = False) -> list[Item]:
    """Each begins where the one before ends, for items whose `start` is really a length or an end."""
    times = [each.start for each in items]
    spans = pairwise(round(time, 9) for time in (0.0, *(times if are_ends else accumulate(times))))
    return [replace(each, start=start, end=end) for each, (start, end) in zip(items, spans, strict=True)]
