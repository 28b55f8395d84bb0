"""JAMS, the JSON annotation format of MIR: sections, phrases, hierarchies and beats."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

from msa_gui.annotations.model import Annotation, Beats, Hierarchy, Segment, Segments
from msa_gui.annotations.phrases import phrase_level
from msa_gui.annotations.plausibility import length_warning
from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.text.times import LONGEST_SECONDS, parse_time
from msa_gui.annotations.words import display_name
from msa_gui.formats.reading.beats import beats_from, optional_beats
from msa_gui.formats.reading.choices import try_reading
from msa_gui.formats.reading.entries import Entry, attach_phrases, to_segments
from msa_gui.formats.reading.json_values import is_json, label, lookup, number
from msa_gui.formats.reading.source import FormatReader, Source
from msa_gui.version import VERSION

# JAMS allows custom keys only in a sandbox, which other tools share.
_SANDBOX_KEY = "msa_gui"
_EDITED = "edited by hand"
_BEAT_NAMESPACES = ("beat", "beat_position")


def write(annotation: Annotation) -> bytes:
    segments, hierarchy, beats = annotation.segments, annotation.hierarchy, annotation.beats
    duration = round(max([annotation.duration, *(each.end for each in segments)]), 6)
    spans = (_observation(each, each.text) for each in segments)
    parts = [_to_json("segment_open", spans, duration, **_notes_and_types([segments]))]
    if phrases := phrase_level(segments):
        parts.append(_layered_json([segments, phrases], duration, phrases=True))
    if annotation.edited:
        for part in parts:
            part["annotation_metadata"]["data_source"] = _EDITED
            part["sandbox"][_SANDBOX_KEY]["edited"] = True
    if hierarchy is not None:
        ms = sorted(hierarchy.levels)
        pieces = [_observation(each, display_name(each)) | {"type": each.label} for each in hierarchy.pieces]
        levels = [hierarchy.levels[m] for m in ms]
        parts.append(_layered_json(levels, duration, levels=ms, suggested=hierarchy.suggested, pieces=pieces))
    if beats is not None and beats.has_pulse:
        instants = (
            {"time": _time(time), "duration": 0.0, "value": int(position) or None, "confidence": None}
            for time, position in zip(beats.times, beats.positions, strict=True)
        )
        starts = {"piece_starts": beats.piece_starts, "loose_starts": beats.loose_starts}
        parts.append(_to_json("beat", instants, duration, **starts))
    metadata = {"title": annotation.title, "duration": duration, "jams_version": "0.3.4"}
    song = {"audio_name": annotation.audio_name, "sample_rate": annotation.sample_rate}
    sandbox = {_SANDBOX_KEY: song | {"parameters": dict(annotation.parameters)}}
    document = {"file_metadata": metadata, "annotations": parts, "sandbox": sandbox}
    # ASCII with escapes, as the jams package reads in the locale's encoding.
    return (json.dumps(document, indent=1, default=lambda numpy_value: numpy_value.tolist()) + "\n").encode()


def _time(seconds: float) -> float:
    return max(0.0, round(float(seconds), 6))


def _observation(segment: Segment, value: object) -> dict[str, Any]:
    start = _time(segment.start)
    return {"time": start, "duration": _time(_time(segment.end) - start), "value": value, "confidence": None}


def _notes_and_types(layers: Sequence[Segments]) -> dict[str, object]:
    """The fields that a JAMS observation lacks, to go in the sandbox."""
    keyed = [({"time": _time(x.start), "level": n}, x) for n, layer in enumerate(layers) for x in layer]
    return {
        "notes": [key | {"note": each.note} for key, each in keyed if each.note],
        "types": [key | {"type": each.label} for key, each in keyed if each.text != each.label],
    }


def _layered_json(layers: Sequence[Segments], duration: float, **sandbox: object) -> dict[str, Any]:
    spans = (_observation(x, {"label": x.text, "level": n}) for n, layer in enumerate(layers) for x in layer)
    return _to_json("multi_segment", spans, duration, **sandbox, **_notes_and_types(layers))


def _to_json(
    namespace: str, data: Iterable[dict[str, Any]], duration: float, **sandbox: object
) -> dict[str, Any]:
    return {
        "namespace": namespace,
        "annotation_metadata": {"annotation_tools": f"msa-gui {VERSION}"},
        "time": 0.0,
        "duration": duration,
        "data": list(data),
        "sandbox": {_SANDBOX_KEY: sandbox},
    }


@dataclass(frozen=True)
class _JamsAnnotation:
    """One of a file's annotations."""

    number: int
    namespace: str
    fields: dict[str, Any]

    @property
    def sandbox(self) -> dict[str, Any]:
        return lookup(self.fields, dict, "sandbox", _SANDBOX_KEY)

    @cached_property
    def _notes_and_types(self) -> dict[tuple[str, float, float], str]:
        """Notes and types, by level and time."""
        return {
            (key, lookup(each, int, "level"), lookup(each, float, "time")): lookup(each, str, key)
            for key in ("note", "type")
            for each in lookup(self.sandbox, list, f"{key}s")
        }

    def labelled(self, source: Source, entry: Entry, value: object, level: float = 0) -> Entry:
        note, kind = (self._notes_and_types.get((key, level, entry.start), "") for key in ("note", "type"))
        return replace(entry, label=label(source, value, entry.location), note=note, type=kind)


def recognises(source: Source) -> bool:
    return is_json(source) and isinstance(lookup(source.json, dict).get("annotations"), list)


def read(source: Source, duration: float | None) -> list[Annotation]:
    document = source.json
    stated = parse_time(str(lookup(document, dict, "file_metadata").get("duration")))
    stated = stated if stated and 0 < stated <= LONGEST_SECONDS else None
    duration = stated or duration
    sandbox = lookup(document, dict, "sandbox", _SANDBOX_KEY)
    shared = Annotation(
        (),
        duration or 0.0,
        title=lookup(document, str, "file_metadata", "title"),
        beats=optional_beats(read_beats, source),
        audio_name=lookup(sandbox, str, "audio_name"),
        parameters=lookup(sandbox, dict, "parameters"),
        sample_rate=max(lookup(sandbox, int, "sample_rate"), 0) or None,
    )
    parts = [each for each in _annotations(source) if re.match("segment|multi_segment$", each.namespace)]
    if not parts:
        raise source.error("it holds no segment annotation")
    # In this program's files, the phrases follow their sections as a separate annotation.
    phrased = {a.number: b for a, b in pairwise(parts) if a.sandbox and b.sandbox.get("phrases")}
    parts = [each for each in parts if each not in phrased.values()]

    def read_part(part: _JamsAnnotation) -> Annotation:
        hierarchy = _hierarchy(source, part, duration) if part.namespace == "multi_segment" else None
        segments = hierarchy.levels[hierarchy.suggested] if hierarchy else _segments(source, part, duration)
        if part.number in phrased:
            segments = _with_phrases(source, segments, phrased[part.number])
        warning = stated and length_warning(source.path.name, segments, stated)
        end, edited = max(shared.duration, segments[-1].end), lookup(part.sandbox, bool, "edited")
        found = replace(shared, segments=segments, duration=end, hierarchy=hierarchy, edited=edited)
        return replace(found, warnings=(warning,)) if warning else found

    named = zip(parts, _names(parts), strict=True)
    pairs = [(part, try_reading(name, partial(read_part, part))) for part, name in named]
    # In our own files the chosen level and the hierarchy belong together.
    own = next((each.hierarchy for part, each in pairs if each.hierarchy and part.sandbox), None)
    return [replace(each, hierarchy=each.hierarchy or own) if part.sandbox else each for part, each in pairs]


def _annotations(source: Source) -> list[_JamsAnnotation]:
    """The document's non-empty annotations."""
    return [
        _JamsAnnotation(index, lookup(fields, str, "namespace"), fields)
        for index, fields in enumerate(source.json["annotations"], 1)
        if isinstance(fields, dict) and _has_data(fields.get("data"))
    ]


def _has_data(data: object) -> bool:
    return any(data.values()) if isinstance(data, dict) else bool(data)


def _names(parts: list[_JamsAnnotation]) -> list[str]:
    names = []
    for part in parts:
        annotator = lookup(part.fields, dict, "annotation_metadata").get("annotator")
        who = one_line(annotator if isinstance(annotator, str) else lookup(annotator, str, "name"))
        names.append(f"{who}, {one_line(part.namespace)}" if who else one_line(part.namespace))
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name} ({index})" for index, name in enumerate(names, 1)]


def _observations(source: Source, part: _JamsAnnotation) -> list[tuple[Entry, Any]]:
    """Each observation's times, and its value."""
    data = part.fields["data"]
    if isinstance(data, dict):  # the dense layout: an array for each field
        columns = {key: data[key] for key in ("time", "duration", "value") if isinstance(data.get(key), list)}
        if len({len(column) for column in columns.values()}) != 1:
            raise source.error("its arrays are missing or differ in length", f"annotation {part.number}")
        data = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    if not isinstance(data, list):
        raise source.error("its data is not a list", f"annotation {part.number}")
    observations = []
    for index, fields in enumerate(data, 1):
        location = f"annotation {part.number}, observation {index}"
        fields = lookup(fields, dict)
        start = number(source, fields.get("time"), "time", location)
        length = number(source, fields.get("duration") or 0, "duration", location)
        end = round(start + length, 9) if length else start
        observations.append((Entry(location, start, end, ""), fields.get("value")))
    return observations


def _segments(source: Source, part: _JamsAnnotation, duration: float | None) -> Segments:
    entries = [part.labelled(source, entry, value) for entry, value in _observations(source, part)]
    return to_segments(source, entries, duration, from_lengths=True)


def _layers(source: Source, part: _JamsAnnotation) -> list[list[Entry]]:
    """A multi_segment annotation's levels, coarsest first."""
    layers = defaultdict(list)
    for entry, value in _observations(source, part):
        fields = lookup(value, dict)
        level = number(source, fields.get("level"), "level", str(entry.location))
        layers[level].append(part.labelled(source, entry, fields.get("label"), level))
    if not layers:
        raise source.error("it holds no sections", f"annotation {part.number}")
    return [layers[level] for level in sorted(layers)]


def _with_phrases(source: Source, sections: Segments, part: _JamsAnnotation) -> Segments:
    """A section with no phrases was written as its own phrase, since a level has no gaps."""
    with_own = attach_phrases(source, sections, _layers(source, part)[-1])
    return tuple(
        replace(each, phrases=()) if [one.text for one in each.phrases] == [each.text] else each
        for each in with_own
    )


def _hierarchy(source: Source, part: _JamsAnnotation, duration: float | None) -> Hierarchy:
    layers = _layers(source, part)
    ms = sorted({m for m in lookup(part.sandbox, list, "levels") if isinstance(m, int)})
    if len(ms) != len(layers):
        ms = list(range(2, len(layers) + 2))
    levels = {m: to_segments(source, layers[n], duration, from_lengths=True) for n, m in enumerate(ms)}
    suggested = lookup(part.sandbox, int, "suggested")
    return Hierarchy(levels, suggested if suggested in levels else ms[0], pieces=_pieces(source, part))


def _pieces(source: Source, part: _JamsAnnotation) -> Segments:
    rows = lookup(part.sandbox, list, "pieces")
    observations = _observations(source, replace(part, fields={"data": rows}))
    entries = [
        replace(entry, label=label(source, value, entry.location), type=lookup(row, str, "type"))
        for (entry, value), row in zip(observations, rows, strict=True)
    ]
    return to_segments(source, entries, None, from_lengths=True) if entries else ()


def read_beats(source: Source) -> Beats:
    part = next((each for each in _annotations(source) if each.namespace in _BEAT_NAMESPACES), None)
    if part is None:
        raise source.error("it holds no beat annotation")
    instants = []
    for entry, value in _observations(source, part):
        position = value.get("position") if isinstance(value, dict) else value
        instants.append(replace(entry, label=label(source, position, entry.location)))

    def times(key: str) -> tuple[float, ...]:
        return tuple(sorted(number(source, each, "time", key) for each in lookup(part.sandbox, list, key)))

    beats = beats_from(source, instants)
    return replace(beats, piece_starts=times("piece_starts"), loose_starts=times("loose_starts"))


READER = FormatReader(recognises, read, read_beats)
