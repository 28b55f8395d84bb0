"""TiLiA: writes the CSV that it imports as a hierarchy, and reads its .tla file and JSON export."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import partial
from typing import Any

from msa_gui.annotations.model import Annotation, Beats, Hierarchy, Segments
from msa_gui.annotations.phrases import all_phrases
from msa_gui.annotations.text.labels import UNLABELLED, one_line, unguard_formula
from msa_gui.annotations.text.times import seconds_text
from msa_gui.formats.csv_rows import TILIA, csv_bytes, text_cell
from msa_gui.formats.reading.beats import beats_from, optional_beats
from msa_gui.formats.reading.choices import try_reading
from msa_gui.formats.reading.entries import Entry, nest_phrases, to_annotation, to_segments
from msa_gui.formats.reading.json_values import is_json, label, lookup, number
from msa_gui.formats.reading.source import FormatReader, Source

_Fields = dict[str, Any]


def write(annotation: Annotation) -> bytes:
    # TiLiA knows the song's length in whole milliseconds, and refuses a unit that ends after it.
    last = math.floor(round(annotation.duration * 1000, 6)) / 1000
    rows = [
        (seconds_text(x.start), seconds_text(min(x.end, last)), level, text_cell(x.text) or UNLABELLED)
        for level, segments in enumerate(_finest_first(annotation), 1)
        for x in segments
        if x.start < last
    ]
    return csv_bytes(TILIA, rows)


def _finest_first(annotation: Annotation) -> list[Segments]:
    """The levels to write. The chosen sections replace the level with their boundaries, or go on top."""
    hierarchy, chosen = annotation.hierarchy, annotation.segments
    if phrases := all_phrases(chosen):  # the analysis's levels would not nest with them
        return [phrases, chosen]
    if annotation.edited:  # among the analysis's levels, nothing would say which is the user's
        return [chosen]
    levels = [hierarchy.levels[m] for m in sorted(hierarchy.levels, reverse=True)] if hierarchy else []
    own, *spans = ([(each.start, each.end) for each in level] for level in (chosen, *levels))
    matching = [index for index, each in enumerate(spans) if each == own]
    if not matching:
        return [*levels, chosen]
    # Levels may share their boundaries and differ only in which sections are repeats.
    levels[min(matching, key=lambda index: _label_mismatches(levels[index], chosen))] = chosen
    return levels


def _label_mismatches(level: Segments, chosen: Segments) -> int:
    """Zero where the labels of the two correspond one to one."""
    pairs = {(one.label, other.label) for one, other in zip(level, chosen, strict=True)}
    return 2 * len(pairs) - len({one for one, _ in pairs}) - len({other for _, other in pairs})


def recognises(source: Source) -> bool:
    return is_json(source) and "timelines" in lookup(source.json, dict)


def read(source: Source, duration: float | None) -> list[Annotation]:
    metadata = lookup(source.json, dict, "media_metadata")
    stated = metadata.get("media length")
    if isinstance(stated, int | float) and 0 < stated < 1e5:
        duration = float(stated)
    beats = optional_beats(read_beats, source)
    annotations = [
        try_reading(name, partial(reader, source, name, components, duration))
        for kind, reader in (("hierarchy", _hierarchy), ("marker", _markers))
        for name, _, components in _timelines(source, kind)
    ]
    if not annotations:
        raise source.error("it is a TiLiA file with nothing in a hierarchy or marker timeline")
    return [replace(each, title=lookup(metadata, str, "title"), beats=beats) for each in annotations]


def read_beats(source: Source) -> Beats:
    for name, timeline, components in _timelines(source, "beat"):
        times = sorted(number(source, each.get("time"), "time", name) for each in components)
        stated = lookup(timeline, list, "beats_in_measure")
        lengths = [n for n in stated if isinstance(n, int) and n <= len(times)]
        positions = (str(position) for length in lengths for position in range(1, length + 1))
        return beats_from(source, [Entry(name, time, None, next(positions, "")) for time in times])
    raise source.error("it is a TiLiA file with no beat timeline")


def _values(collection: object) -> list[Any]:
    """A saved file has objects keyed by id where an export has lists."""
    return list(collection.values()) if isinstance(collection, dict) else lookup(collection, list)


def _timelines(source: Source, kind: str) -> list[tuple[str, _Fields, list[_Fields]]]:
    """The name, fields and components of each non-empty timeline of a kind."""
    found = []
    for index, timeline in enumerate(_values(source.json["timelines"]), 1):
        is_wanted = lookup(timeline, str, "kind").lower().startswith(kind)
        if is_wanted and (components := _components(timeline, kind)):
            name = one_line(lookup(timeline, str, "name")) or f"timeline {index}"
            found.append((name, timeline, components))
    return found


def _components(timeline: _Fields, kind: str) -> list[_Fields]:
    if names := lookup(timeline, list, "component_attributes", kind.upper()):  # some versions export a table
        rows = lookup(timeline, list, "components", kind.upper())
        return [dict(zip(map(str, names), lookup(row, list), strict=False)) for row in rows]
    components = (lookup(each, dict) for each in _values(timeline.get("components")))
    return [each for each in components if lookup(each, str, "kind").lower() in (kind, "")]


def _entry(source: Source, fields: _Fields, location: str, start: str, end: str | None = None) -> Entry:
    text, note = (unguard_formula(label(source, fields.get(key), location)) for key in ("label", "comments"))
    end_time = number(source, fields.get(end), end, location) if end else None
    return Entry(location, number(source, fields.get(start), start, location), end_time, text, note)


def _markers(source: Source, name: str, components: list[_Fields], duration: float | None) -> Annotation:
    entries = [_entry(source, each, f"{name}, marker {n}", "time") for n, each in enumerate(components, 1)]
    return to_annotation(to_segments(source, entries, duration), duration)


def _hierarchy(source: Source, name: str, components: list[_Fields], duration: float | None) -> Annotation:
    layers = defaultdict(list)
    for index, fields in enumerate(components, 1):
        location = f"{name}, unit {index}"
        level = number(source, fields.get("level"), "level", location)
        layers[level].append(_entry(source, fields, location, "start", "end"))
    coarsest_first = [to_segments(source, layers[level], duration) for level in sorted(layers, reverse=True)]
    levels = dict(enumerate(nest_phrases(coarsest_first), 2))
    # People put one unit over the whole piece, or group only some of the units below.
    covered = {m: sum(each.duration for each in level) for m, level in levels.items()}
    longest = max(covered.values())
    full = (m for m, level in levels.items() if len(level) > 1 and covered[m] >= 0.8 * longest)
    chosen = next(full, 2)
    hierarchy = Hierarchy(levels, chosen) if len(levels) > 1 else None
    return to_annotation(levels[chosen], duration, hierarchy=hierarchy)


READER = FormatReader(recognises, read, read_beats)
