"""Opening a song or a project without a window. The document that comes back has its sections."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from msa_gui.document.document import Document
from msa_gui.document.project.clock import for_song
from msa_gui.document.project.file import Project, is_project, load_project
from msa_gui.document.results import ANALYSIS
from msa_gui.document.saved_work import find_saved_work
from msa_gui.document.work import BEAT_SETTINGS, Work
from msa_gui.errors import MsaError, ProjectError
from msa_gui.pipeline.analysis import Analysis
from msa_gui.pipeline.beat_sources import BeatSource, OwnBeats, own_beats
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.song_file import SongFile
from msa_gui.pipeline.stage import OnStart


def new_project(source: SongFile, parameters: Parameters, on_start: OnStart = None) -> Project:
    duration = source.runner.get(source.stage.part("duration", stored=True), on_start)
    work = Work(**{name: getattr(parameters, name) for name in BEAT_SETTINGS})
    return Project(source.path.absolute(), source.digest, duration, work, parameters)


def resume(
    source: SongFile, project: Project, warnings: tuple[str, ...] = (), on_start: OnStart = None
) -> Document:
    """As the window shows `project` once any analysis that it lacks has run."""
    if not (project.player_clock and project.fingerprint == source.digest):
        project = for_song(project, source.decode(), source.digest)
    document = Document()
    document.open(source, project, warnings=warnings)
    if not document.analysis:
        document.results.compute(ANALYSIS, on_start)
    return document


def open_song(
    path: Path,
    parameters: Parameters,
    *,
    cache: bool = True,
    given: OwnBeats | None = None,
    on_start: OnStart = None,
) -> Document:
    """Analysed afresh, without any saved work."""
    source = SongFile(path, cache=cache)
    # Our own threads fill the cores, and a single-threaded BLAS gives the same sums on every machine.
    with threadpool_limits(1):
        project = new_project(source, parameters, on_start)
        if given:
            project = replace(project, work=replace(project.work, given_beats=given.beats))
        return resume(source, project, given.warnings(project.duration) if given else (), on_start)


def open_with_saved_work(path: Path, parameters: Parameters) -> Document:
    """`parameters` are for a song that has no saved work."""
    source = SongFile(path)
    saved, _ = find_saved_work(path, source.digest, source.decode)
    return resume(source, saved.project if saved else new_project(source, parameters))


def open_project(path: Path) -> Document:
    """The song is read only to finish an analysis or upgrade an early file. Saved work opens without it."""
    project = load_project(path)
    source, work = SongFile(project.audio), project.work
    has_sections = bool(project.hierarchy) or work.annotation is not None
    try:
        is_complete = project.hierarchy and project.player_clock
        if not has_sections or (not is_complete and source.digest == project.fingerprint):
            return resume(source, project)
    except MsaError as error:
        if not (has_sections or work.given_beats):
            raise ProjectError(f"Cannot use {path}: it holds no sections yet. {error}") from error
    document = Document()
    document.open(source, project)
    return document


def open_file(path: Path) -> Document:
    """A project, or a song with the default parameters."""
    return open_project(path) if is_project(path) else open_song(path, Parameters())


def analyze(
    path: str | os.PathLike[str], *, cache: bool = True, beats: BeatSource | None = None, **parameters: Any
) -> Analysis:
    """Find the form of a song.

    `beats` replace those that would be found: a file, a folder in which one has the song's stem, a Beats,
    or times in seconds. `parameters` are those that `msa analyze --help` lists as such, with underscores
    for dashes: `method="ridge"`, `features=("mfcc", "atm")`, `max_level=12`.
    Raises MsaError for an unreadable file or a bad parameter.
    """
    settings = Parameters.from_mapping(parameters)
    given = None if beats is None else own_beats(beats, Path(path))
    document = open_song(Path(path), settings, cache=cache, given=given)
    assert document.analysis
    return replace(document.analysis, warnings=document.warnings)
