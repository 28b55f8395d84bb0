"""Reading JAMS: every annotator's sections and hierarchies, and the beats."""

import contextlib
import json
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from typing import Any

from msa_gui.annotations.formats.jams.writer import SANDBOX_KEY
from msa_gui.annotations.model import Annotation, Beats, Hierarchy, Segments
from msa_gui.annotations.reading.beats import beats_from
from msa_gui.annotations.reading.entries import Entry, assemble, checked_time
from msa_gui.annotations.reading.source import Source, excerpt
from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.text.times import parse_time
from msa_gui.errors import AnnotationError

_BEAT_NAMESPACES = ("beat", "beat_position")


@dataclass(frozen=True)
class _Part:
    """One of a file's annotations."""

    number: int
    namespace: str
    fields: dict[str, Any]

    @property
    def ours(self) -> dict[str, Any]:
        return _at(self.fields, dict, "sandbox", SANDBOX_KEY)


def recognises(source: Source) -> bool:
    return re.match(r'\s*(\{\s*("|\}|$)|\[\s*[{\[\]])', source.text) is not None


def read(source: Source, duration: float | None) -> list[Annotation]:
    document, parts = _load(source)
    stated = _at(document, dict, "file_metadata").get("duration")
    if stated:
        duration = checked_time(source, _number(source, stated, "duration", "file_metadata"), "file_metadata")
    shared = Annotation(
        (),
        duration or 0.0,
        title=_at(document, str, "file_metadata", "title"),
        audio_name=_at(document, str, "sandbox", SANDBOX_KEY, "audio_name"),
        parameters=_at(document, dict, "sandbox", SANDBOX_KEY, "parameters"),
    )
    with contextlib.suppress(AnnotationError):  # sections are of use without beats
        shared = replace(shared, beats=_beats(source, parts))

    parts = [each for each in parts if re.match("segment|multi_segment$", each.namespace)]
    if not parts:
        raise source.error("it holds no segment annotation")
    hierarchies = {
        part.number: _hierarchy(source, part, duration) for part in parts if part.namespace == "multi_segment"
    }
    # In our own files the chosen level and the hierarchy belong together.
    own = next((hierarchies[part.number] for part in parts if part.number in hierarchies and part.ours), None)
    annotations = []
    for part, name in zip(parts, _names(parts), strict=True):
        if hierarchy := hierarchies.get(part.number):
            segments = hierarchy.levels[hierarchy.suggested]
        else:
            segments, hierarchy = _segments(source, part, duration), own if part.ours else None
        end = max(shared.duration, segments[-1].end)
        annotations.append(replace(shared, segments=segments, duration=end, source=name, hierarchy=hierarchy))
    return annotations


def read_beats(source: Source) -> Beats:
    return _beats(source, _load(source)[1])


def _at(value: Any, kind: type, *keys: str) -> Any:
    """An optional field of the given kind, or an empty one."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value if isinstance(value, kind) else kind()


def _load(source: Source) -> tuple[dict[str, Any], list[_Part]]:
    """The document, and those of its annotations that hold anything."""
    try:
        document = json.loads(source.text)
    except json.JSONDecodeError as error:
        raise source.error(f"the JSON is damaged ({error.msg.lower()})", error.lineno) from error
    except (RecursionError, ValueError) as error:
        raise source.error("the JSON is nested too deeply or holds an overlong number") from error
    if not isinstance(document, dict) or not isinstance(document.get("annotations"), list):
        raise source.error("it is JSON, but not JAMS, as it has no list of annotations")
    return document, [
        _Part(number, _at(fields, str, "namespace"), fields)
        for number, fields in enumerate(document["annotations"], 1)
        if isinstance(fields, dict) and _is_filled(fields.get("data"))
    ]


def _is_filled(data: object) -> bool:
    return any(data.values()) if isinstance(data, dict) else bool(data)


def _names(parts: list[_Part]) -> list[str]:
    names = []
    for part in parts:
        annotator = _at(part.fields, dict, "annotation_metadata").get("annotator")
        who = one_line(annotator if isinstance(annotator, str) else _at(annotator, str, "name"))
        names.append(f"{who}, {one_line(part.namespace)}" if who else one_line(part.namespace))
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name} ({number})" for number, name in enumerate(names, 1)]


def _number(source: Source, value: object, name: str, place: str) -> float:
    number = parse_time(str(value)) if isinstance(value, int | float | str) else None
    if number is None:
        cause = "is missing" if value is None else f"{excerpt(value)} is not a number"
        raise source.error(f"the {name} {cause}", place)
    return number


def _observations(source: Source, part: _Part) -> list[tuple[Entry, Any]]:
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
    for number, fields in enumerate(data, 1):
        place = f"annotation {part.number}, observation {number}"
        fields = _at(fields, dict)
        start = _number(source, fields.get("time"), "time", place)
        length = _number(source, fields.get("duration") or 0, "duration", place)
        end = round(start + length, 9) if length else start
        observations.append((Entry(place, start, end, ""), fields.get("value")))
    return observations


def _text(source: Source, value: object, entry: Entry) -> str:
    if isinstance(value, dict | list):
        raise source.error(f"the value {excerpt(value)} is not a label", entry.place)
    return "" if value is None else str(value)


def _segments(source: Source, part: _Part, duration: float | None) -> Segments:
    notes = {_at(each, float, "time"): _at(each, str, "note") for each in _at(part.ours, list, "notes")}
    entries = [
        replace(entry, label=_text(source, value, entry), note=notes.get(entry.start, ""))
        for entry, value in _observations(source, part)
    ]
    return assemble(source, entries, duration, from_lengths=True)


def _hierarchy(source: Source, part: _Part, duration: float | None) -> Hierarchy:
    layers = defaultdict(list)
    for entry, value in _observations(source, part):
        fields = _at(value, dict)
        level = _number(source, fields.get("level"), "level", str(entry.place))
        layers[level].append(replace(entry, label=_text(source, fields.get("label"), entry)))
    if not layers:
        raise source.error("it holds no sections", f"annotation {part.number}")
    ms = sorted({m for m in _at(part.ours, list, "levels") if isinstance(m, int)})
    if len(ms) != len(layers):
        ms = list(range(2, len(layers) + 2))
    levels = {
        m: assemble(source, layers[level], duration, from_lengths=True)
        for m, level in zip(ms, sorted(layers), strict=True)
    }
    suggested = _at(part.ours, int, "suggested")
    return Hierarchy(levels, suggested if suggested in levels else ms[0])


def _beats(source: Source, parts: list[_Part]) -> Beats:
    part = next((each for each in parts if each.namespace in _BEAT_NAMESPACES), None)
    if part is None:
        raise source.error("it holds no beat annotation")
    instants = []
    for entry, value in _observations(source, part):
        place = value.get("position") if isinstance(value, dict) else value
        instants.append(replace(entry, label=_text(source, place, entry)))
    return beats_from(source, instants)
