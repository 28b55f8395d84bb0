"""The project file: versioned JSON, described in docs/projects.md."""

import json
import os
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from msa_gui.annotations.arrangement import Wishes
from msa_gui.annotations.chords.chord import chord_from
from msa_gui.annotations.chords.notes import Key
from msa_gui.annotations.chords.symbols import HIGHEST_FRET
from msa_gui.annotations.model import Beats, Hierarchy
from msa_gui.annotations.snapping import SNAP_MODES
from msa_gui.audio.playback.pace import MAX_PERCENT, Pace
from msa_gui.document.project.upgrades import VERSION, upgraded
from msa_gui.document.project.values import (
    beats_json,
    hierarchy_json,
    read_arrangement,
    read_beats,
    read_flag,
    read_hierarchy,
    read_labelled,
    read_passages,
    read_reference,
    read_segments,
    read_text,
    read_time,
    read_times,
    reference_json,
    require,
    segments_json,
)
from msa_gui.document.work import BEAT_SETTINGS, Work
from msa_gui.errors import ProjectError, cause_of
from msa_gui.files.atomic import write_atomically
from msa_gui.files.fingerprint import Stamp
from msa_gui.files.folders import PROJECT_SUFFIX, path_from
from msa_gui.pipeline.parameters import SPECS, Parameters, checked

_KIND = "msa-gui project"
_LARGEST = 50_000_000  # bytes


@dataclass(frozen=True)
class Practice:
    """How the song is being played. The fields' names are keys of the project file."""

    loop: tuple[float, ...] = ()  # its start and end
    pace: Pace = field(default_factory=Pace)
    count_in: bool = False


@dataclass(frozen=True)
class SavedView:
    """Times are in seconds. The fields' names are keys of the project file."""

    level: int | None = None  # None follows the suggestion
    start: float = 0.0
    end: float | None = None  # None shows the whole song
    position: float = 0.0
    features: tuple[str, ...] = ("atm",)
    snap: str = "bar"
    practice: Practice = field(default_factory=Practice)
    capo: int = 0


@dataclass(frozen=True)
class Project:
    """What a project file holds. A `Document` works out what to show of it."""

    audio: Path  # absolute
    fingerprint: str
    duration: float
    work: Work = field(default_factory=Work)
    parameters: Parameters = field(default_factory=Parameters)
    beats: Beats | None = None  # this and the hierarchy are what `parameters` gave
    hierarchy: Hierarchy | None = None
    view: SavedView = field(default_factory=SavedView)
    origin: Path | None = None  # in a recovery file: the project that the edits belong to
    origin_stamp: Stamp = None  # and that file's stamp before the edits
    player_clock: bool = True  # False in early files; see clock.py


def view_json(view: SavedView) -> dict[str, Any]:
    usual = {"practice": asdict(Practice()), "capo": 0}
    return {key: value for key, value in asdict(view).items() if key not in usual or value != usual[key]}


def save_project(project: Project, path: Path) -> None:
    """Raises WriteError, leaving any older file whole."""
    relative = path_from(path, Path(os.path.realpath(project.audio)))
    work = project.work
    content: dict[str, Any] = {
        "format": _KIND,
        "version": VERSION,
        "audio": {"path": relative, "sha256": project.fingerprint, "duration": project.duration},
        "clock": "player" if project.player_clock else "decoded",
        "title": work.title,
        "artist": work.artist,
        "annotation": segments_json(work.annotation),
        "blind": work.blind,
        "chords": segments_json(work.chords),
        "keys": segments_json(work.keys),
        "pieces": segments_json(work.pieces),
        "bar_anchors": work.bar_anchors,
        "references": [reference_json(each) for each in work.references],
        "chosen_reference": work.chosen_reference,
        "parameters": project.parameters.as_json() | {name: getattr(work, name) for name in BEAT_SETTINGS},
        "view": view_json(project.view),
        "imported_beats": beats_json(work.given_beats),
        "beats": beats_json(project.beats),
        "hierarchy": hierarchy_json(project.hierarchy),
    }
    if work.arrangement:
        content["arrangement"] = asdict(work.arrangement)
    if work.wishes != Wishes():
        content["wishes"] = asdict(work.wishes)
    if project.origin:
        content["origin"] = str(project.origin)
        content["origin_stamp"] = project.origin_stamp
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
    write_atomically(path, ("{\n" + ",\n".join(lines) + "\n}\n").encode())


def is_project(path: Path) -> bool:
    return path.suffix.lower() == PROJECT_SUFFIX


def load_project(path: Path) -> Project:
    """Raises ProjectError. The file is only ever read."""

    def refusal(cause: str) -> ProjectError:
        return ProjectError(f"Cannot open {path.name}: {cause}.")

    try:
        if path.stat().st_size > _LARGEST or not path.is_file():
            raise refusal("it is not a project file")
        content = json.loads(path.read_bytes())
    except FileNotFoundError as error:
        raise refusal("it does not exist") from error
    except OSError as error:
        raise refusal(cause_of(error)) from error
    except (ValueError, RecursionError) as error:
        raise refusal("it is damaged, or not a project file") from error
    if not isinstance(content, dict) or content.get("format") != _KIND:
        raise refusal("it is not a project file")
    version = content.get("version")
    if isinstance(version, int) and version > VERSION:
        raise refusal(f"a newer version of this app saved it (format {version}; this one reads {VERSION})")
    if isinstance(names := content.get("parameters"), dict) and (unknown := names.keys() - SPECS.keys()):
        raise refusal(f"a newer version of this app saved it (with the parameter {min(unknown)})")
    try:
        require(version in range(1, VERSION + 1), "its version is unknown")
        return _project(upgraded(content, int(content["version"])), path.resolve().parent)
    except KeyError as error:
        raise refusal(f"it is damaged ({error} is missing)") from error
    except (ValueError, TypeError, AttributeError, OverflowError) as error:
        raise refusal(f"it is damaged ({str(error).rstrip('.')})") from error


def _practice(entry: Any) -> Practice:
    loop, pace = read_times(entry["loop"]), Pace(**{key: int(value) for key, value in entry["pace"].items()})
    require(len(loop) in (0, 2), "the loop has no start and end")
    is_possible = (
        pace.sounds_like(pace.at(pace.percent).transposed(pace.semitones)) and pace.goal <= MAX_PERCENT
    )
    require(is_possible, "the speed or pitch is out of range")
    return Practice(loop, pace, bool(entry["count_in"]))


def read_view(entry: Any) -> SavedView:
    require(entry["snap"] in SNAP_MODES, "the snap mode is unknown")
    require(entry.get("capo", 0) in range(HIGHEST_FRET + 1), "the capo is on no fret")
    return SavedView(
        None if entry["level"] is None else int(entry["level"]),
        read_time(entry["start"]),
        None if entry["end"] is None else read_time(entry["end"]),
        read_time(entry["position"]),
        checked("features", entry["features"]),
        entry["snap"],
        _practice(entry["practice"]) if "practice" in entry else Practice(),
        int(entry.get("capo", 0)),
    )


def _project(content: dict[str, Any], folder: Path) -> Project:
    audio, parameters = content["audio"], Parameters.from_mapping(content["parameters"])
    annotation, pieces = (
        None if content[key] is None else read_segments(content[key]) for key in ("annotation", "pieces")
    )
    references, chosen = tuple(map(read_reference, content["references"])), content["chosen_reference"]
    require(chosen in range(max(len(references), 1)), "the chosen reference is missing")
    title, artist = (None if content[key] is None else read_text(content[key]) for key in ("title", "artist"))
    work = Work(
        annotation,
        references,
        int(chosen),
        read_beats(content["imported_beats"]),
        bar_anchors=read_times(content["bar_anchors"]),
        pieces=pieces,
        title=title,
        artist=artist,
        chords=read_labelled(content["chords"], chord_from),
        keys=read_labelled(content["keys"], Key.from_label),
        arrangement=read_arrangement(content["arrangement"]) if "arrangement" in content else None,
        wishes=Wishes(**{key: read_passages(each) for key, each in content.get("wishes", {}).items()}),
        blind=read_flag(content["blind"]),
    )
    return Project(
        Path(os.path.normpath(folder / read_text(audio["path"]))),
        read_text(audio["sha256"]),
        read_time(audio["duration"]),
        replace(work, **{name: getattr(parameters, name) for name in BEAT_SETTINGS}),
        parameters,
        read_beats(content["beats"]),
        read_hierarchy(content["hierarchy"]),
        read_view(content["view"]),
        Path(read_text(content["origin"])) if "origin" in content else None,
        tuple(map(int, content.get("origin_stamp") or ())) or None,
        content["clock"] == "player",
    )
