"""Writing JAMS: the chosen sections and their phrases, the whole hierarchy and the beats."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from msa_gui.annotations.model import Annotation, Segment, Segments
from msa_gui.annotations.phrases import phrase_level
from msa_gui.annotations.words import display_name
from msa_gui.version import VERSION

# JAMS allows no keys of ours outside a sandbox, and other tools share those.
SANDBOX_KEY = "msa_gui"
_EDITED = "edited by hand"


def write(annotation: Annotation) -> bytes:
    segments, hierarchy, beats = annotation.segments, annotation.hierarchy, annotation.beats
    duration = round(max([annotation.duration, *(each.end for each in segments)]), 6)
    spans = (_span(each, each.text) for each in segments)
    parts = [_part("segment_open", spans, duration, **_details([segments]))]
    if phrases := phrase_level(segments):
        parts.append(_layered([segments, phrases], duration, phrases=True))
    if annotation.edited:
        for part in parts:
            part["annotation_metadata"]["data_source"] = _EDITED
            part["sandbox"][SANDBOX_KEY]["edited"] = True
    if hierarchy is not None:
        ms = sorted(hierarchy.levels)
        pieces = [_span(each, display_name(each)) | {"type": each.label} for each in hierarchy.pieces]
        levels = [hierarchy.levels[m] for m in ms]
        parts.append(_layered(levels, duration, levels=ms, suggested=hierarchy.suggested, pieces=pieces))
    if beats is not None and beats.has_pulse:
        instants = (
            {"time": _time(time), "duration": 0.0, "value": int(place) or None, "confidence": None}
            for time, place in zip(beats.times, beats.positions, strict=True)
        )
        starts = {"piece_starts": beats.piece_starts, "loose_starts": beats.loose_starts}
        parts.append(_part("beat", instants, duration, **starts))
    document = {
        "file_metadata": {"title": annotation.title, "duration": duration, "jams_version": "0.3.4"},
        "annotations": parts,
        "sandbox": {
            SANDBOX_KEY: {
                "audio_name": annotation.audio_name,
                "sample_rate": annotation.sample_rate,
                "parameters": dict(annotation.parameters),
            }
        },
    }
    # ASCII with escapes, as the jams package reads in the locale's encoding.
    return (json.dumps(document, indent=1, default=lambda numpy_value: numpy_value.tolist()) + "\n").encode()


def _time(seconds: float) -> float:
    return max(0.0, round(float(seconds), 6))


def _span(segment: Segment, value: object) -> dict[str, Any]:
    start = _time(segment.start)
    return {"time": start, "duration": _time(_time(segment.end) - start), "value": value, "confidence": None}


def _details(layers: Sequence[Segments]) -> dict[str, object]:
    """What an observation has no room for."""
    placed = [
        ({"time": _time(each.start), "level": level}, each)
        for level, layer in enumerate(layers)
        for each in layer
    ]
    return {
        "notes": [place | {"note": each.note} for place, each in placed if each.note],
        "types": [place | {"type": each.label} for place, each in placed if each.text != each.label],
    }


def _layered(layers: Sequence[Segments], duration: float, **ours: object) -> dict[str, Any]:
    spans = (
        _span(each, {"label": each.text, "level": level})
        for level, layer in enumerate(layers)
        for each in layer
    )
    return _part("multi_segment", spans, duration, **ours, **_details(layers))


def _part(namespace: str, data: Iterable[dict[str, Any]], duration: float, **ours: object) -> dict[str, Any]:
    return {
        "namespace": namespace,
        "annotation_metadata": {"annotation_tools": f"msa-gui {VERSION}"},
        "time": 0.0,
        "duration": duration,
        "data": list(data),
        "sandbox": {SANDBOX_KEY: ours},
    }
