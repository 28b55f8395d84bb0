"""JSON that lists sections, as allin1 and SongFormer write it. Also the fallback for any other JSON."""

import json
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any

from msa_gui.annotations.model import Annotation, Beats, Segment
from msa_gui.annotations.text.labels import one_line
from msa_gui.formats.csv_rows import TYPE_COLUMN
from msa_gui.formats.reading.beats import beats_from, optional_beats
from msa_gui.formats.reading.entries import Entry, attach_phrases
from msa_gui.formats.reading.json_values import is_json, label, lookup, number
from msa_gui.formats.reading.row_order import annotation_of
from msa_gui.formats.reading.source import FormatReader, Source, quote
from msa_gui.formats.table.header import parse_header

_LISTS = ("segments", "sections", "labels", "chapters")


def write(annotation: Annotation) -> bytes:
    document: dict[str, Any] = {"path": annotation.audio_name} if annotation.audio_name else {}
    credits = {"annotator": annotation.annotator, "blind": annotation.blind}
    document |= {key: value for key, value in credits.items() if value}
    document["segments"] = [_fields(each) for each in annotation.segments]
    if (beats := annotation.beats) and beats.has_pulse:
        document |= {"beats": beats.times.round(6).tolist(), "beat_positions": beats.positions.tolist()}
    return (json.dumps(document, indent=1) + "\n").encode()


def _fields(segment: Segment) -> dict[str, Any]:
    optional = {
        TYPE_COLUMN: segment.label if segment.label != segment.text else "",
        "note": segment.note,
        "phrases": [_fields(each) for each in segment.phrases],
    }
    start, end = (round(float(time), 6) for time in (segment.start, segment.end))
    return {"start": start, "end": end, "label": segment.text} | {k: v for k, v in optional.items() if v}


def read(source: Source, duration: float | None) -> list[Annotation]:
    document = source.json
    rows = lookup(document, list) or next(filter(None, (lookup(document, list, key) for key in _LISTS)), None)
    if not rows:
        raise source.error("it is JSON, but not JAMS or TiLiA's, and it has no list of segments")
    source.check_rows(len(rows))
    entries = [_entry(source, row, f"segment {index}") for index, row in enumerate(rows, 1)]
    phrases = [
        _entry(source, phrase, f"segment {index}, phrase {n}")
        for index, row in enumerate(rows, 1)
        for n, phrase in enumerate(lookup(row, list, "phrases"), 1)
        if {"start", "end"} <= lookup(phrase, dict).keys()  # other programs' phrases may be lyrics
    ]
    audio, beats = PureWindowsPath(lookup(document, str, "path")).name, optional_beats(read_beats, source)
    found = annotation_of(source, entries, duration, from_lengths=True, beats=beats, audio_name=audio)
    sections = attach_phrases(source, found.segments, phrases)
    annotator, blind = one_line(lookup(document, str, "annotator")), lookup(document, bool, "blind")
    return [replace(found, segments=sections, annotator=annotator, blind=blind, edited=blind)]


def _entry(source: Source, row: Any, location: str) -> Entry:
    if isinstance(row, list) and len(row) in (2, 3):
        names = ("start", "label") if len(row) == 2 and isinstance(row[1], str) else ("start", "end", "label")
        row = dict(zip(names, row, strict=False))
    if not isinstance(row, dict):
        raise source.error(f"{quote(row)} is not a start, an end and a label", location)
    if "time_base" in row:  # ffprobe's chapters, whose start and end count ticks
        title = lookup(row, str, "tags", "title")
        row = {"start": row.get("start_time"), "end": row.get("end_time"), "label": title}
    header, values = parse_header(list(row)), list(row.values())
    fields = {role: values[column] for role, column in header.columns.items() if values[column] is not None}
    if "start" not in fields and header.non_seconds_column:
        raise source.error(f"{quote(header.non_seconds_column)} is not in seconds", location)

    def time(role: str) -> float:
        return round(number(source, fields.get(role), role, location) * header.scales.get(role, 1.0), 9)

    start = time("start")
    end = time("end") if "end" in fields else round(start + time("length"), 9) if "length" in fields else None
    text, note = (label(source, fields.get(role), location) for role in ("label", "note"))
    return Entry(location, start, end, text, note, lookup(row, str, TYPE_COLUMN))


def read_beats(source: Source) -> Beats:
    times, positions = lookup(source.json, list, "beats"), lookup(source.json, list, "beat_positions")
    if not times:
        raise source.error("it is JSON, but has no list of beats")
    source.check_rows(len(times))
    if len(positions) != len(times):
        lines = {str(time) for time in lookup(source.json, list, "downbeats")}
        positions = [str(time) in lines if lines else None for time in times]
    instants = [
        Entry(f"beat {n}", number(source, time, "time", f"beat {n}"), None, label(source, beat, f"beat {n}"))
        for n, (time, beat) in enumerate(zip(times, positions, strict=True), 1)
    ]
    return beats_from(source, instants)


READER = FormatReader(is_json, read, read_beats, heuristic=True)
