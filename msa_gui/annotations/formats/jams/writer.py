"""Writing JAMS: the chosen level, the whole hierarchy and the beats."""

import json
from collections.abc import Iterable
from typing import Any

from msa_gui.annotations.model import Annotation, Segment
from msa_gui.version import VERSION

# JAMS allows no keys of ours outside a sandbox, and other tools share those.
SANDBOX_KEY = "msa_gui"


def write(annotation: Annotation) -> bytes:
    segments, hierarchy, beats = annotation.segments, annotation.hierarchy, annotation.beats
    duration = round(max([annotation.duration, *(each.end for each in segments)]), 6)
    notes = [{"time": _time(each.start), "note": each.note} for each in segments if each.note]
    parts = [_part("segment_open", (_span(each, each.label) for each in segments), duration, notes=notes)]
    if hierarchy is not None:
        ms = sorted(hierarchy.levels)
        spans = (
            _span(each, {"label": each.label, "level": level})
            for level, m in enumerate(ms)
            for each in hierarchy.levels[m]
        )
        parts.append(_part("multi_segment", spans, duration, levels=ms, suggested=hierarchy.suggested))
    if beats is not None and beats.has_pulse:
        instants = (
            {"time": _time(time), "duration": 0.0, "value": int(place) or None, "confidence": None}
            for time, place in zip(beats.times, beats.positions, strict=True)
        )
        parts.append(_part("beat", instants, duration))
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


def _part(namespace: str, data: Iterable[dict[str, Any]], duration: float, **ours: object) -> dict[str, Any]:
    return {
        "namespace": namespace,
        "annotation_metadata": {"annotation_tools": f"msa-gui {VERSION}"},
        "time": 0.0,
        "duration": duration,
        "data": list(data),
        "sandbox": {SANDBOX_KEY: ours},
    }
