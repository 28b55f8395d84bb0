"""The project file: versioned JSON, described in docs/projects.md.

What a released version wrote must open in every later one. To change the format, raise VERSION, upgrade
older documents at the top of `_project`, and add a sample beside the others in the tests.
"""

import json
import math
import os
import re
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from msa_gui.annotations.model import Beats, Hierarchy, Segment, Segments
from msa_gui.annotations.snapping import SNAP_MODES
from msa_gui.atomic import write_atomically
from msa_gui.errors import ProjectError, cause_of
from msa_gui.folders import PROJECT_SUFFIX, path_from
from msa_gui.pipeline.parameters import Parameters, checked
from msa_gui.project.work import BEAT_SETTINGS, Work

VERSION = 1

_KIND = "msa-gui project"
_LARGEST = 50_000_000  # bytes
_TEXTS = ("suggestion", "name", "note", "colour")


@dataclass(frozen=True)
class SavedView:
    level: int | None = None  # None follows the suggestion
    start: float = 0.0
    end: float | None = None  # None shows the whole song
    position: float = 0.0
    features: tuple[str, ...] = ("atm",)
    snap: str = "bar"


@dataclass(frozen=True)
class Project:
    audio: Path  # absolute
    fingerprint: str
    duration: float
    work: Work = field(default_factory=Work)
    parameters: Parameters = field(default_factory=Parameters)
    beats: Beats | None = None  # this and the hierarchy are what `parameters` gave
    hierarchy: Hierarchy | None = None
    view: SavedView = field(default_factory=SavedView)
    origin: Path | None = None  # in a recovery file: the project that the edits belong to
    origin_stamp: tuple[int, ...] | None = None  # and that file's stamp before the edits
    player_clock: bool = True  # False in early files; see clock.py

    @property
    def main_lane(self) -> Segments:
        """The user's sections if there are any, else the level that was shown."""
        if self.work.annotation is not None or self.hierarchy is None:
            return self.work.annotation or ()
        return self.hierarchy.levels[self.hierarchy.nearest_level(self.view.level)]


def _segments_json(segments: Segments | None) -> list[dict[str, Any]] | None:
    if segments is None:
        return None
    return [
        {"start": each.start, "end": each.end, "label": each.label}
        | {name: getattr(each, name) for name in _TEXTS if getattr(each, name)}
        for each in segments
    ]


def _beats_json(beats: Beats | None) -> dict[str, Any] | None:
    if beats is None:
        return None
    entry = {"times": beats.times.tolist(), "positions": beats.positions.tolist(), "pulse": beats.has_pulse}
    return entry if beats.firm_bars else entry | {"firm_bars": False}


def save_project(project: Project, path: Path) -> None:
    """Raises WriteError, leaving any older file whole."""
    relative = path_from(path, Path(os.path.realpath(project.audio)))
    hierarchy, work = project.hierarchy, project.work
    document: dict[str, Any] = {
        "format": _KIND,
        "version": VERSION,
        "audio": {"path": relative, "sha256": project.fingerprint, "duration": project.duration},
        "annotation": _segments_json(work.annotation),
        "reference": _segments_json(work.reference),
        "reference_title": work.reference_title,
        "parameters": project.parameters.as_json() | {name: getattr(work, name) for name in BEAT_SETTINGS},
        "view": vars(project.view),
        "imported_beats": _beats_json(work.given_beats),
        "beats": _beats_json(project.beats),
        "hierarchy": hierarchy
        and {
            "suggested": hierarchy.suggested,
            "levels": {str(m): _segments_json(level) for m, level in hierarchy.levels.items()},
        },
    }
    if hierarchy and hierarchy.doubtful:
        document["hierarchy"]["doubtful"] = hierarchy.doubtful
    if project.player_clock:
        document["clock"] = "player"
    if project.origin:
        document["origin"] = str(project.origin)
        document["origin_stamp"] = project.origin_stamp
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in document.items())
    write_atomically(path, ("{\n" + ",\n".join(lines) + "\n}\n").encode())


def stamp(path: Path) -> tuple[int, ...] | None:
    """Differs after the file was written again. None where there is no file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def is_project(path: Path) -> bool:
    return path.suffix.lower() == PROJECT_SUFFIX


def load_project(path: Path) -> Project:
    """Raises ProjectError. The file is only ever read."""

    def refusal(cause: str) -> ProjectError:
        return ProjectError(f"Cannot open {path.name}: {cause}.")

    try:
        if path.stat().st_size > _LARGEST or not path.is_file():
            raise refusal("it is not a project file")
        document = json.loads(path.read_bytes())
    except FileNotFoundError as error:
        raise refusal("it does not exist") from error
    except OSError as error:
        raise refusal(cause_of(error)) from error
    except (ValueError, RecursionError) as error:
        raise refusal("it is damaged, or not a project file") from error
    if not isinstance(document, dict) or document.get("format") != _KIND:
        raise refusal("it is not a project file")
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise refusal(f"a newer version of this app saved it (format {version}; this one reads {VERSION})")
    try:
        _require(version == VERSION, "its version is unknown")
        return _project(document, path.resolve().parent)
    except KeyError as error:
        raise refusal(f"it is damaged ({error} is missing)") from error
    except (ValueError, TypeError, AttributeError, OverflowError) as error:
        raise refusal(f"it is damaged ({str(error).rstrip('.')})") from error


def _require(condition: object, fault: str) -> None:
    if not condition:
        raise ValueError(fault)


def _text(value: Any) -> str:
    _require(isinstance(value, str), f"{value!r} is not text")
    return str(value)


def _time(value: Any) -> float:
    _require(isinstance(value, int | float) and math.isfinite(value), f"{value!r} is not a time")
    return float(value)


def _segments(rows: Any) -> Segments:
    segments = tuple(
        Segment(
            _time(row["start"]),
            _time(row["end"]),
            _text(row["label"]),
            _text(row.get("suggestion", "")),
            _text(row.get("name", "")),
            _text(row.get("note", "")),
            _text(row.get("colour", "")),
        )
        for row in rows
    )
    _require(all(each.start <= each.end for each in segments), "a section ends before it starts")
    _require(all(a.start <= b.start for a, b in pairwise(segments)), "sections are out of order")
    _require(all(re.fullmatch("(#[0-9a-fA-F]{6})?", each.colour) for each in segments), "a colour is invalid")
    return segments


def _beats(entry: Any) -> Beats | None:
    if entry is None:
        return None
    times, positions = np.array([_time(each) for each in entry["times"]]), np.array(entry["positions"], int)
    _require(times.shape == positions.shape and (np.diff(times) > 0).all(), "the beats are out of order")
    return Beats(times, positions, bool(entry["pulse"]), bool(entry.get("firm_bars", True)))


def _hierarchy(entry: Any) -> Hierarchy | None:
    if entry is None:
        return None
    levels = {int(m): _segments(rows) for m, rows in entry["levels"].items()}
    _require(entry["suggested"] in levels, "the suggested level is missing")
    doubtful = tuple(_time(each) for each in entry.get("doubtful", ()))
    return Hierarchy(dict(sorted(levels.items())), int(entry["suggested"]), doubtful)


def _view(entry: Any) -> SavedView:
    _require(entry["snap"] in SNAP_MODES, "the snap mode is unknown")
    return SavedView(
        None if entry["level"] is None else int(entry["level"]),
        _time(entry["start"]),
        None if entry["end"] is None else _time(entry["end"]),
        _time(entry["position"]),
        checked("features", entry["features"]),
        entry["snap"],
    )


def _project(document: dict[str, Any], folder: Path) -> Project:
    audio, parameters = document["audio"], Parameters.from_mapping(document["parameters"])
    annotation, reference = (
        None if document[key] is None else _segments(document[key]) for key in ("annotation", "reference")
    )
    work = Work(annotation, reference, _text(document["reference_title"]), _beats(document["imported_beats"]))
    return Project(
        Path(os.path.normpath(folder / _text(audio["path"]))),
        _text(audio["sha256"]),
        _time(audio["duration"]),
        replace(work, **{name: getattr(parameters, name) for name in BEAT_SETTINGS}),
        parameters,
        _beats(document["beats"]),
        _hierarchy(document["hierarchy"]),
        _view(document["view"]),
        Path(_text(document["origin"])) if "origin" in document else None,
        tuple(map(int, document.get("origin_stamp") or ())) or None,
        document.get("clock") == "player",
    )
