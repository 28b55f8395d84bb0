"""The parts of a project as JSON, and back. Reading raises ValueError, KeyError or TypeError."""

import math
import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from msa_gui.annotations.arrangement import Arrangement, Passages
from msa_gui.annotations.forms import FORMS
from msa_gui.annotations.model import Beats, Hierarchy, Segment, Segments
from msa_gui.document.work import Reference
from msa_gui.learned.form_network import NAMES

_TEXTS = ("suggestion", "name", "note", "colour")
_BEAT_STARTS = ("piece_starts", "loose_starts")


def require(condition: object, fault: str) -> None:
    if not condition:
        raise ValueError(fault)


def read_text(value: Any) -> str:
    require(isinstance(value, str), f"{value!r} is not text")
    return str(value)


def read_flag(value: Any) -> bool:
    require(isinstance(value, bool), f"{value!r} is not true or false")
    return bool(value)


def read_time(value: Any) -> float:
    require(isinstance(value, int | float) and math.isfinite(value), f"{value!r} is not a time")
    return float(value)


def read_times(values: Any) -> tuple[float, ...]:
    times = tuple(map(read_time, values))
    require(all(a < b for a, b in pairwise(times)), "times are out of order")
    return times


def read_passages(rows: Any) -> Passages:
    passages = tuple((read_time(start), read_time(end)) for start, end in rows)
    require(all(0 <= start < end for start, end in passages), "a passage ends before it starts")
    return passages


def read_arrangement(entry: Any) -> Arrangement:
    length = None if entry["exact_length"] is None else read_time(entry["exact_length"])
    arrangement = Arrangement(read_passages(entry["passages"]), read_time(entry["fade"]), length)
    require(arrangement.passages and arrangement.fade >= 0, "the arrangement is empty")
    require(0.5 <= arrangement.speed <= 1.5, "the arrangement's speed is out of range")
    return arrangement


def segments_json(segments: Segments | None) -> list[dict[str, Any]] | None:
    if segments is None:
        return None
    return [
        {"start": each.start, "end": each.end, "label": each.label}
        | {name: getattr(each, name) for name in _TEXTS if getattr(each, name)}
        | ({"phrases": segments_json(each.phrases)} if each.phrases else {})
        for each in segments
    ]


def _read_segment(row: Any, nested: bool) -> Segment:
    start, end = read_time(row["start"]), read_time(row["end"])
    suggestion, name, note, colour = (read_text(row.get(name, "")) for name in _TEXTS)
    require(start <= end, "a section ends before it starts")
    require(re.fullmatch("(#[0-9a-fA-F]{6})?", colour), "a colour is invalid")
    require(not (nested and "phrases" in row), "a phrase has phrases")
    phrases = read_segments(row.get("phrases", ()), nested=True)
    require(
        all(start <= each.start and each.end <= end for each in phrases), "a phrase is outside its section"
    )
    return Segment(start, end, read_text(row["label"]), suggestion, name, note, colour, phrases)


def read_segments(rows: Any, *, nested: bool = False) -> Segments:
    segments = tuple(_read_segment(row, nested) for row in rows)
    require(all(a.start <= b.start for a, b in pairwise(segments)), "sections are out of order")
    return segments


def read_labelled(rows: Any, parse: Callable[[str], object]) -> Segments:
    """Chords or keys, whose labels `parse` must accept."""
    segments = read_segments(rows)
    require(all(a.end <= b.start + 1e-6 for a, b in pairwise(segments)), "chords or keys overlap")
    for each in segments:
        parse(each.label)
    return segments


def reference_json(reference: Reference) -> dict[str, Any]:
    return vars(reference) | {"segments": segments_json(reference.segments)}


def read_reference(entry: Any) -> Reference:
    segments = read_segments(entry["segments"])
    require(segments, "a reference has no sections")
    title, annotator, name = (read_text(entry[key]) for key in ("title", "annotator", "name"))
    return Reference(segments, title, annotator, name, read_flag(entry["found"]))


def beats_json(beats: Beats | None) -> dict[str, Any] | None:
    if beats is None:
        return None
    return (
        {"times": beats.times.tolist(), "positions": beats.positions.tolist(), "pulse": beats.has_pulse}
        | ({} if beats.firm_bars else {"firm_bars": False})
        | {name: getattr(beats, name) for name in _BEAT_STARTS if getattr(beats, name)}
    )


def read_beats(entry: Any) -> Beats | None:
    if entry is None:
        return None
    times, positions = np.array(read_times(entry["times"])), np.array(entry["positions"], int)
    require(times.shape == positions.shape, "beats lack their places in the bar")
    starts, loose = (read_times(entry.get(name, ())) for name in _BEAT_STARTS)
    return Beats(times, positions, bool(entry["pulse"]), bool(entry.get("firm_bars", True)), starts, loose)


def hierarchy_json(hierarchy: Hierarchy | None) -> dict[str, Any] | None:
    if hierarchy is None:
        return None
    levels = {str(m): segments_json(level) for m, level in hierarchy.levels.items()}
    optional: dict[str, Any] = {"doubtful": hierarchy.doubtful, "pieces": segments_json(hierarchy.pieces)}
    optional |= {name: getattr(hierarchy, name) for name in ("form", "other_form", "readings")}
    return {"suggested": hierarchy.suggested, "levels": levels} | {k: v for k, v in optional.items() if v}


def read_hierarchy(entry: Any) -> Hierarchy | None:
    if entry is None:
        return None
    levels = {int(m): read_segments(rows) for m, rows in entry["levels"].items()}
    require(entry["suggested"] in levels, "the suggested level is missing")
    doubtful, pieces = (
        tuple(map(read_time, entry.get("doubtful", ()))),
        read_segments(entry.get("pieces", ())),
    )
    suggested, form, other = int(entry["suggested"]), entry.get("form", ""), entry.get("other_form", "")
    readings = {kind: tuple(names) for kind, names in entry.get("readings", {}).items()}
    require(not readings or readings.keys() == FORMS.keys(), "the kinds of form are wrong")
    require({form, other} <= {"", *readings}, "the kind of form is unknown")
    require(
        all(len(each) == len(levels[suggested]) and set(each) <= {"", *NAMES} for each in readings.values()),
        "a kind of form has wrong names",
    )
    return Hierarchy(dict(sorted(levels.items())), suggested, doubtful, pieces, form, other, readings or None)
