"""The RWC database's CHORUS and BEAT files, which count in hundredths of a second."""

import re
from statistics import median

from msa_gui.annotations.model import Annotation, Beats
from msa_gui.formats.reading.beats import beats_from
from msa_gui.formats.reading.entries import Entry, to_annotation, to_segments
from msa_gui.formats.reading.source import FormatReader, Source

_SECTION = re.compile(r'\s*(\d{1,7})[\t ,;]+(\d{1,7})[\t ,;]+("?)(.*?)\3(?:[\t ,;]+(\([+-]?\d+\)))?[\t ,;]*')
_BEAT = re.compile(r"\s*(\d{1,7})\s+(\d{1,7})\s+(-1|\d{2,4})\s*")
_NAME = re.compile(r"(intro|ending|nothing|pre-chorus|(verse|chorus|bridge)( [A-Z])?)")
_DOWNBEAT = "384"
_MAX_ROW_LENGTH = 200


def _rows(source: Source, pattern: re.Pattern[str]) -> dict[int, re.Match[str]]:
    """Matches by line number; empty unless every line from the first match on matches."""
    rows = {}
    for number, line in enumerate(source.text.split("\n"), 1):
        if match := pattern.fullmatch(line[:_MAX_ROW_LENGTH]):
            rows[number] = match
        elif (rows or number > 3) and line.strip(" \t,;"):
            return {}
    return rows


def _holds_beats(source: Source) -> bool:
    kinds = [row[3] for row in _rows(source, _BEAT).values()]
    return _DOWNBEAT in kinds and all(kind == "-1" or int(kind) % 12 == 0 for kind in kinds)


def recognises(source: Source) -> bool:
    """Other tables have integers and quotes too, but not RWC's labels with lengths of 200 and more."""
    rows = _rows(source, _SECTION).values()
    if not rows or _holds_beats(source):
        return bool(rows)
    length = median(int(row[2]) - int(row[1]) for row in rows)
    if source.path.name.upper().endswith(".CHORUS.TXT"):
        return length >= 100
    is_marked = all(row[3] for row in rows) or any(row[5] for row in rows)
    named = sum(bool(_NAME.fullmatch(row[4])) for row in rows)
    return 200 <= length < 8000 and is_marked and 2 * named > len(rows)


def read(source: Source, duration: float | None) -> list[Annotation]:
    if _holds_beats(source):
        raise source.error("it is an RWC beat file, so import it as beats")
    entries = [
        Entry(line, int(row[1]) / 100, int(row[2]) / 100, row[4], f"key {row[5]}" if row[5] else "")
        for line, row in _rows(source, _SECTION).items()
    ]
    return [to_annotation(to_segments(source, entries, duration), duration, source="RWC")]


def read_beats(source: Source) -> Beats:
    if not _holds_beats(source):
        raise source.error("it holds RWC's sections, not its beats")
    rows = _rows(source, _BEAT).items()
    instants = [Entry(line, int(row[1]) / 100, None, str(row[3] == _DOWNBEAT)) for line, row in rows]
    return beats_from(source, instants)


READER = FormatReader(recognises, read, read_beats, heuristic=True)
