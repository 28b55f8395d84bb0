"""Writing an annotation as a JAMS document."""

import json
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from msa_gui.annotations.model import BLIND, Annotation, Segment, Segments
from msa_gui.annotations.phrases import phrase_level
from msa_gui.annotations.words import display_name
from msa_gui.formats.jams.parts import (
    AUTOMATIC,
    CHORDS,
    EDITED,
    KEYS,
    LEVELS,
    SANDBOX_KEY,
    SECTIONS,
    JsonObject,
)
from msa_gui.version import VERSION


def write(annotation: Annotation) -> bytes:
    return encoded(document_of(annotation, is_shared=False))


def encoded(document: JsonObject) -> bytes:
    """ASCII with escapes, as the jams package reads in the locale's encoding."""
    return (json.dumps(document, indent=1, default=lambda numpy_value: numpy_value.tolist()) + "\n").encode()


def document_of(annotation: Annotation, *, is_shared: bool) -> JsonObject:
    """`is_shared`: it will stand among other annotations, so the analysis must say that it is one."""
    segments, hierarchy, beats = annotation.segments, annotation.hierarchy, annotation.beats
    duration = round(max([annotation.duration, *(each.end for each in segments)]), 6)
    spans = (_observation(each, each.text) for each in segments)
    parts = [_part(SECTIONS, spans, duration, **_notes_and_types([segments]))]
    if annotation.chords and not segments:
        parts = []
    annotator = "" if annotation.is_analysis and annotation.names_chord_editor else annotation.annotator
    if phrases := phrase_level(segments):
        parts.append(_layered([segments, phrases], duration, phrases=True))
    edited = parts.copy() if annotation.edited or annotation.blind else []
    if hierarchy is not None:
        ms = sorted(hierarchy.levels)
        pieces = [_observation(each, display_name(each)) | {"type": each.label} for each in hierarchy.pieces]
        levels = [hierarchy.levels[m] for m in ms]
        parts.append(_layered(levels, duration, levels=ms, suggested=hierarchy.suggested, pieces=pieces))
    for part in parts:
        credits, sandbox = part["annotation_metadata"], part["sandbox"][SANDBOX_KEY]
        if part in edited:
            credits["data_source"], sandbox["edited"] = EDITED, True
        elif annotation.parameters and (is_shared or annotator):
            credits["data_source"] = AUTOMATIC
        if annotator and (part in edited or not edited):
            credits["annotator"] = {"name": annotator}
        if annotation.blind:
            credits["annotation_rules"], sandbox["blind"] = BLIND, True
    if parts and beats is not None and beats.has_pulse:
        instants = (
            {"time": _time(time), "duration": 0.0, "value": int(position) or None, "confidence": None}
            for time, position in zip(beats.times, beats.positions, strict=True)
        )
        starts = {"piece_starts": beats.piece_starts, "loose_starts": beats.loose_starts}
        parts.append(_part("beat", instants, duration, **starts))
    parts += _harmony(annotation, duration)
    metadata = {"title": annotation.title, "duration": duration, "jams_version": "0.3.4"}
    metadata |= {"artist": annotation.artist} if annotation.artist else {}
    song = {"audio_name": annotation.audio_name, "sample_rate": annotation.sample_rate}
    sandbox = {SANDBOX_KEY: song | {"parameters": dict(annotation.parameters)}}
    return {"file_metadata": metadata, "annotations": parts, "sandbox": sandbox}


def _harmony(annotation: Annotation, duration: float) -> Iterator[JsonObject]:
    if not (track := annotation.chords):
        return
    name = annotation.annotator if annotation.chord_annotator is None else annotation.chord_annotator
    is_a_persons = annotation.edited or annotation.blind or annotation.names_chord_editor
    for namespace, spans, origin in (
        (CHORDS, track.chords, annotation.chords_by),
        (KEYS, track.keys, annotation.keys_by),
    ):
        part = _part(namespace, (_observation(each, each.label) for each in spans), duration)
        credits = part["annotation_metadata"]
        part["sandbox"][SANDBOX_KEY]["edited"] = origin == "user"
        if origin != "file":
            credits["data_source"] = EDITED if origin == "user" else AUTOMATIC
        if name and not (origin == "analysis" and is_a_persons):
            credits["annotator"] = {"name": name}
        if spans:
            yield part


def _time(seconds: float) -> float:
    return max(0.0, round(float(seconds), 6))


def _observation(segment: Segment, value: object) -> JsonObject:
    start, end = _time(segment.start), _time(segment.end)
    duration = _time(end - start)
    # mir_eval rounds to five places, and would make two boundaries of an end that falls the other way.
    nearly = (duration, round(duration - 1e-6, 6), round(duration + 1e-6, 6))
    duration = next((x for x in nearly if x >= 0 and np.round(start + x, 5) == np.round(end, 5)), duration)
    return {"time": start, "duration": duration, "value": value, "confidence": None}


def _notes_and_types(layers: Sequence[Segments]) -> dict[str, object]:
    """The fields that a JAMS observation lacks, to go in the sandbox."""
    keyed = [({"time": _time(x.start), "level": n}, x) for n, layer in enumerate(layers) for x in layer]
    return {
        "notes": [key | {"note": each.note} for key, each in keyed if each.note],
        "types": [key | {"type": each.label} for key, each in keyed if each.text != each.label],
    }


def _layered(layers: Sequence[Segments], duration: float, **sandbox: object) -> JsonObject:
    spans = (_observation(x, {"label": x.text, "level": n}) for n, layer in enumerate(layers) for x in layer)
    return _part(LEVELS, spans, duration, **sandbox, **_notes_and_types(layers))


def _part(namespace: str, data: Iterable[JsonObject], duration: float, **sandbox: object) -> JsonObject:
    return {
        "namespace": namespace,
        "annotation_metadata": {"annotation_tools": f"msa-gui {VERSION}"},
        "time": 0.0,
        "duration": duration,
        "data": list(data),
        "sandbox": {SANDBOX_KEY: sandbox},
    }
