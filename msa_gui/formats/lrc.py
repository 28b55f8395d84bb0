"""LRC lyrics. A file with nothing but one time and its text on each line is read as a typed list."""

import re
from dataclasses import replace
from itertools import pairwise

from msa_gui.annotations.model import Annotation
from msa_gui.annotations.text.times import parse_time
from msa_gui.formats.reading.entries import Entry
from msa_gui.formats.reading.row_order import annotation_of, left_out
from msa_gui.formats.reading.source import FormatReader, Source, quote
from msa_gui.formats.reading.units import count_hours

_TIME = r"\d{1,3}:\d\d(?::\d{1,3})?(?:[.,]\d{1,6})?"
_TIMED_LINE = re.compile(rf"((?:\[ ?{_TIME} ?\]\s*)+)(.*)")
_WORD_TIME = re.compile(rf"<{_TIME}>|\[{_TIME}\]")  # of karaoke
_TAG = re.compile(r"(?i)\[ ?([a-z#]+) ?:([^\]]*)\]\s*")
_OFFSET = re.compile(r"([+-]?) ?(\d{1,9}(?:\.\d+)?) ?(?:ms)?")


def _lines(source: Source) -> tuple[dict[str, tuple[int, str]], dict[int, tuple[list[str], str]]]:
    """The line and value of each tag; and the leading times and the text of the other lines, by number."""
    tags, rows = {}, {}
    for number, line in enumerate(source.lines(), 1):
        line, end = line.strip(), 0
        while tag := _TAG.match(line, end):
            tags[tag[1].lower()], end = (number, tag[2].strip()), tag.end()
        line = line[end:]
        if timed := _TIMED_LINE.match(line):
            rows[number] = re.findall(_TIME, timed[1]), timed[2]
        elif line and not line.startswith("#"):
            rows[number] = [], line
    return tags, rows


def recognises(source: Source) -> bool:
    if not re.search(rf"\[ ?{_TIME} ?\]", source.text[:5000]):
        return False
    tags, rows = _lines(source)
    timed = [(times, text) for times, text in rows.values() if times]
    are_spans = all(len(times) == 2 for times, _ in timed) and all(
        one[1] == other[0] for (one, _), (other, _) in pairwise(timed)
    )
    has_repeats = not are_spans and any(times[1:] for times, _ in timed)
    is_marked = bool(tags) or source.path.suffix.lower() == ".lrc" or re.search(f"<{_TIME}>", source.text)
    # Among lines such as [0:00] [0:12] Intro, one that leaves a gap is no repeat.
    is_typed = not is_marked and not re.search(r"\d\]\[\d|\[\d\d:\d\d\.\d\d\]", source.text)
    return 2 * len(timed) > len(rows) and not is_typed and bool(has_repeats or (is_marked and not are_spans))


def read(source: Source, duration: float | None) -> list[Annotation]:
    tags, rows = _lines(source)
    line, text = tags.get("offset", (0, ""))
    if not (offset := _OFFSET.fullmatch(text or "0")):
        raise source.error(f"the offset {quote(text)} is not a number of milliseconds", line)
    earlier = float(offset[1] + offset[2]) / 1000
    in_hours = count_hours([time for times, _ in rows.values() for time in times], duration)
    entries = []
    for line, (times, text) in rows.items():
        label = " ".join(_WORD_TIME.sub("", text).split())
        for time in times:
            seconds = parse_time(time if in_hours else re.sub(r"^(\d+:\d+):(\d+)$", r"\1.\2", time))
            if seconds is None:
                raise source.error(f"{quote(time)} is not a time such as 01:23.50", line)
            entries.append(Entry(line, max(round(seconds - earlier, 6), 0.0), None, label))
    if any(times[1:] for times, _ in rows.values()):  # a line stands once for all its repeats
        entries.sort(key=lambda each: each.start)
    untimed = [(line, text) for line, (times, text) in rows.items() if not times]
    duration = duration or parse_time(tags.get("length", (0, ""))[1])
    found = annotation_of(source, entries, duration, warnings=left_out(source, "no time", untimed))
    return [replace(found, title=tags.get("ti", (0, ""))[1])]


READER = FormatReader(recognises, read, heuristic=True)
