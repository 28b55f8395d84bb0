"""The markers in Pro Tools' Session Info as Text."""

import re
from collections.abc import Mapping
from dataclasses import replace

from msa_gui.annotations.model import Annotation
from msa_gui.annotations.text.times import parse_time
from msa_gui.formats.reading.entries import Entry
from msa_gui.formats.reading.row_order import annotation_of
from msa_gui.formats.reading.source import FormatReader, Source, quote
from msa_gui.formats.reading.units import IN_BARS
from msa_gui.formats.table.rows import split_cells

_COLUMNS = re.compile(r'(?i)LOCATION([\s",;]{1,40})TIME\sREFERENCE')
_SETTING = re.compile(r'(?im)^[ "]*(SAMPLE\sRATE|SESSION\sSTART\sTIMECODE|TIMECODE\sFORMAT):[\t ,;"]*(\d.*)')
_HEADING = re.compile(r'"?(?:[A-Z-] {1,2}){6}')  # T R A C K  L I S T I N G
_TIMECODE = re.compile(r"(\d\d?):(\d\d):(\d\d)[:;](\d{2,3}(?:\.\d+)?)")
_NUMBER = re.compile(r"[1-9]\d{0,6}(?:[.,]\d+)?")


def recognises(source: Source) -> bool:
    is_session = re.match(r'\s*"?SESSION NAME:', source.text) and _SETTING.search(source.text[:1000])
    return bool(is_session or _COLUMNS.search(source.text))


def read(source: Source, duration: float | None) -> list[Annotation]:
    if not (columns := _COLUMNS.search(source.text)):
        raise source.error("it is a Pro Tools session with no markers, so export it with Include Markers")
    settings = {_plain(key): value for key, value in _SETTING.findall(source.text[: columns.start()])}
    delimiter = next((each for each in "\t,;" if each in columns[1]), None)

    def cells(line: str) -> list[str]:
        return split_cells(line, delimiter) if delimiter else re.split(r"(?<=\S)\s{2,}", line)

    first = source.line_at(columns.start())
    header, *lines = source.lines()[first - 1 :]
    names = [_plain(name) for name in cells(header)]
    entries: list[Entry] = []
    for number, line in enumerate(lines, first + 1):
        if _HEADING.match(line):
            break
        row = dict(zip(names, cells(line), strict=False))
        if row.get("LOCATION") or row.get("TIME REFERENCE"):
            start = _seconds(source, row, settings, number)
            entries.append(Entry(number, round(start, 6), None, row.get("NAME", ""), row.get("COMMENTS", "")))
        elif entries and (comment := line.strip('\t ,;"')):  # its further lines
            entries[-1] = replace(entries[-1], note=f"{entries[-1].note}\n{comment}".strip())
    return [annotation_of(source, entries, duration)]


def _seconds(source: Source, row: Mapping[str, str], settings: Mapping[str, str], line: int) -> float:
    """From the session's start. A marker that is tied to a bar counts ticks, so its location is used."""
    rate = _number(settings.get("SAMPLE RATE", ""))
    location, reference = row.get("LOCATION", ""), row.get("TIME REFERENCE", "")
    samples = reference if row.get("UNITS", "").lower() == "samples" else location
    if rate and re.fullmatch(r"\d{1,15}", samples):
        return int(samples) / rate
    if ":" in location and (seconds := parse_time(location)) is not None:
        return seconds
    kind = settings.get("TIMECODE FORMAT", "")
    time, start = (_TIMECODE.match(each) for each in (location, settings.get("SESSION START TIMECODE", "")))
    if time and start and _number(kind):
        return _timecode_seconds(time, kind) - _timecode_seconds(start, kind)
    if "|" in location and (rate or samples == location):
        raise source.error(f"times such as {quote(location)} {IN_BARS}", line)
    cause = f"{quote(location)} is not a time" if rate else "the session's SAMPLE RATE is missing"
    raise source.error(cause, line)


def _timecode_seconds(time: re.Match[str], kind: str) -> float:
    """`kind` is such as '25 Frame' or '29.97 Drop Frame'."""
    rate, minutes = _number(kind), int(time[1]) * 60 + int(time[2])
    frames = (minutes * 60 + int(time[3])) * round(rate) + float(time[4])
    if re.search(r"(?i)(?<!non.)drop", kind):  # two numbers in 30 are skipped, but in every tenth minute
        frames -= round(rate / 15) * (minutes - minutes // 10)
    return frames / rate


def _plain(name: str) -> str:
    return " ".join(name.upper().split())


def _number(text: str) -> float:
    return float(match[0].replace(",", ".")) if (match := _NUMBER.match(text)) else 0.0


READER = FormatReader(recognises, read, heuristic=True)
