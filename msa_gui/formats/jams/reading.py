"""Reading the sections, phrases, hierarchies and beats of a JAMS file."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from msa_gui.annotations.model import Annotation, Beats, Hierarchy, Segments
from msa_gui.annotations.phrases import stands_for_itself
from msa_gui.annotations.plausibility import length_warning
from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.text.times import LONGEST_SECONDS, parse_time
from msa_gui.formats.jams.parts import (
    EDITED,
    LEVELS,
    SANDBOX_KEY,
    JamsPart,
    JsonObject,
    exports_in,
    parameters_of,
    parts_of,
)
from msa_gui.formats.reading.beats import beats_from, optional_beats
from msa_gui.formats.reading.choices import try_reading
from msa_gui.formats.reading.entries import Entry, attach_phrases, nest_phrases, to_segments
from msa_gui.formats.reading.json_values import is_json, label, lookup, number, optional_number
from msa_gui.formats.reading.source import FormatReader, Source

_BEAT_NAMESPACES = ("beat", "beat_position")
_UPPER, _LOWER = "segment_salami_upper", "segment_salami_lower"


def recognises(source: Source) -> bool:
    return is_json(source) and isinstance(lookup(source.json, dict).get("annotations"), list)


def stated_duration(document: JsonObject) -> float | None:
    stated = parse_time(str(lookup(document, dict, "file_metadata").get("duration")))
    return stated if stated and 0 < stated <= LONGEST_SECONDS else None


def song_of(source: Source, duration: float | None) -> Annotation:
    """What the file's annotations have in common."""
    document = source.json
    sandbox = lookup(document, dict, "sandbox", SANDBOX_KEY)
    return Annotation(
        (),
        stated_duration(document) or duration or 0.0,
        title=lookup(document, str, "file_metadata", "title"),
        artist=lookup(document, str, "file_metadata", "artist"),
        beats=optional_beats(read_beats, source),
        audio_name=lookup(sandbox, str, "audio_name"),
        sample_rate=_whole(sandbox.get("sample_rate")) or None,
    )


def section_parts(source: Source) -> list[JamsPart]:
    return [each for each in filled_parts(source) if re.match("segment|multi_segment$", each.namespace)]


def read(source: Source, duration: float | None) -> list[Annotation]:
    document, shared = source.json, song_of(source, duration)
    stated = stated_duration(document)
    duration = stated or duration
    if not (parts := section_parts(source)):
        raise source.error("it holds no segment annotation")
    exports = exports_in(parts)
    phrases = {each[0]: each[1] for each in exports if each[1:] and each[1].sandbox.get("phrases")}
    parameters = {part: parameters_of(document, each) for each in exports for part in each}
    parts = [each for each in parts if each not in phrases.values()]

    def read_part(part: JamsPart) -> Annotation:
        hierarchy = _hierarchy(source, part, duration) if part.namespace == LEVELS else None
        segments = hierarchy.levels[hierarchy.suggested] if hierarchy else _segments(source, part, duration)
        if part in phrases:
            segments = _with_phrases(source, segments, phrases[part])
        warning = stated and length_warning(source.path.name, segments, stated)
        return replace(
            shared, segments=segments, duration=max(shared.duration, segments[-1].end), hierarchy=hierarchy,
            parameters=parameters.get(part, {}), warnings=(warning,) if warning else (), edited=part.edited,
            annotator=part.annotator, blind=lookup(part.sandbox, bool, "blind"),
        )  # fmt: skip

    named = zip(parts, _names(parts, parameters), strict=True)
    found = {part: try_reading(name, partial(read_part, part)) for part, name in named}
    for first, *_, last in (each for each in exports if each[1:]):
        if last in found:  # the chosen level and its hierarchy belong together
            found[first] = replace(found[first], hierarchy=found[last].hierarchy)
    for upper, lower in _upper_and_lower(parts):
        nested = nest_phrases([found[upper].segments, found[lower].segments])
        found[upper] = replace(found[upper], segments=nested[0])
    return list(found.values())


def _whole(value: object) -> int:
    """0 for what is no positive number."""
    found = optional_number(value)
    return int(found) if found and 0 < found < math.inf else 0


def filled_parts(source: Source) -> list[JamsPart]:
    """The document's non-empty annotations."""
    return [each for each in parts_of(source.json) if _has_data(lookup(each.fields, dict).get("data"))]


def _has_data(data: object) -> bool:
    return any(data.values()) if isinstance(data, dict) else bool(data)


def _upper_and_lower(parts: list[JamsPart]) -> list[tuple[JamsPart, JamsPart]]:
    """Each annotator's two levels, as SALAMI and SPAM keep them. Namesakes' are paired in order."""
    levels = defaultdict(list)
    for part in parts:
        levels[part.annotator, part.namespace].append(part)
    annotators = dict.fromkeys(part.annotator for part in parts)
    return [
        pair for who in annotators for pair in zip(levels[who, _UPPER], levels[who, _LOWER], strict=False)
    ]


def _names(parts: list[JamsPart], parameters: dict[JamsPart, JsonObject]) -> list[str]:
    """Whose each is, unless all are the analysis's, and its namespace."""
    owners = [
        part.annotator or (EDITED if part.edited else "the analysis" if parameters.get(part) else "")
        for part in parts
    ]
    is_all_analysis = set(owners) == {"the analysis"}
    names = [
        f"{who}, {one_line(part.namespace)}" if who and not is_all_analysis else one_line(part.namespace)
        for who, part in zip(owners, parts, strict=True)
    ]
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name} ({index})" for index, name in enumerate(names, 1)]


def _labeller(source: Source, part: JamsPart) -> Callable[[Entry, object, float], Entry]:
    """Gives an entry its value as its label, and the note and type that the sandbox has at its level."""
    extras = {
        (key, optional_number(each.get("level", 0)), optional_number(each.get("time"))): lookup(
            each, str, key
        )
        for key in ("note", "type")
        for each in lookup(part.sandbox, list, f"{key}s")
        if isinstance(each, dict)
    }

    def labelled(entry: Entry, value: object, level: float) -> Entry:
        note, kind = (extras.get((key, level, entry.start), "") for key in ("note", "type"))
        return replace(entry, label=label(source, value, entry.location), note=note, type=kind)

    return labelled


def observations(source: Source, part: JamsPart) -> list[tuple[Entry, Any]]:
    """Each observation's times, and its value."""
    data = part.fields["data"]
    if isinstance(data, dict):  # the dense layout: an array for each field
        columns = {key: data[key] for key in ("time", "duration", "value") if isinstance(data.get(key), list)}
        if len({len(column) for column in columns.values()}) != 1:
            raise source.error("its arrays are missing or differ in length", f"annotation {part.number}")
        data = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    if not isinstance(data, list):
        raise source.error("its data is not a list", f"annotation {part.number}")
    found = []
    for index, fields in enumerate(data, 1):
        location = f"annotation {part.number}, observation {index}"
        fields = lookup(fields, dict)
        start = number(source, fields.get("time"), "time", location)
        length = number(source, fields.get("duration") or 0, "duration", location)
        end = round(start + length, 9) if length else start
        found.append((Entry(location, start, end, ""), fields.get("value")))
    return found


def _segments(source: Source, part: JamsPart, duration: float | None) -> Segments:
    labelled = _labeller(source, part)
    entries = [labelled(entry, value, 0) for entry, value in observations(source, part)]
    return to_segments(source, entries, duration, from_lengths=True)


def _layers(source: Source, part: JamsPart) -> list[list[Entry]]:
    """A multi_segment annotation's levels, coarsest first."""
    layers, labelled = defaultdict(list), _labeller(source, part)
    for entry, value in observations(source, part):
        fields = lookup(value, dict)
        level = number(source, fields.get("level"), "level", str(entry.location))
        layers[level].append(labelled(entry, fields.get("label"), level))
    if not layers:
        raise source.error("it holds no sections", f"annotation {part.number}")
    return [layers[level] for level in sorted(layers)]


def _with_phrases(source: Source, sections: Segments, part: JamsPart) -> Segments:
    """A section with no phrases was written as its own phrase, since a level has no gaps."""
    with_own = attach_phrases(source, sections, _layers(source, part)[-1])
    return tuple(replace(each, phrases=()) if stands_for_itself(each) else each for each in with_own)


def _hierarchy(source: Source, part: JamsPart, duration: float | None) -> Hierarchy:
    layers = _layers(source, part)
    ms = sorted(set(filter(None, map(_whole, lookup(part.sandbox, list, "levels")))))
    if len(ms) != len(layers):
        ms = list(range(2, len(layers) + 2))
    found = [to_segments(source, layer, duration, from_lengths=True) for layer in layers]
    levels = dict(zip(ms, found if part.sandbox else nest_phrases(found), strict=True))
    suggested = _whole(part.sandbox.get("suggested"))
    return Hierarchy(levels, suggested if suggested in levels else ms[0], pieces=_pieces(source, part))


def _pieces(source: Source, part: JamsPart) -> Segments:
    rows = lookup(part.sandbox, list, "pieces")
    spans = observations(source, replace(part, fields={"data": rows}))
    entries = [
        replace(entry, label=label(source, value, entry.location), type=lookup(row, str, "type"))
        for (entry, value), row in zip(spans, rows, strict=True)
    ]
    return to_segments(source, entries, None, from_lengths=True) if entries else ()


def read_beats(source: Source) -> Beats:
    part = next((each for each in filled_parts(source) if each.namespace in _BEAT_NAMESPACES), None)
    if part is None:
        raise source.error("it holds no beat annotation")
    instants = []
    for entry, value in observations(source, part):
        position = value.get("position") if isinstance(value, dict) else value
        instants.append(replace(entry, label=label(source, position, entry.location)))

    def times(key: str) -> tuple[float, ...]:
        return tuple(sorted(number(source, each, "time", key) for each in lookup(part.sandbox, list, key)))

    beats = beats_from(source, instants)
    return replace(beats, piece_starts=times("piece_starts"), loose_starts=times("loose_starts"))


READER = FormatReader(recognises, read, read_beats)
