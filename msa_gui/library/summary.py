"""What the list shows of a song, which is also what Export all writes for it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

from msa_gui.annotations.model import Segments
from msa_gui.audio.decode import Song, check_length, check_readable, decode
from msa_gui.document.piece_work import filled_in
from msa_gui.document.planning import plan_for
from msa_gui.document.project.clock import for_song
from msa_gui.document.project.file import Project
from msa_gui.document.saved_work import find_saved_work
from msa_gui.document.work import Work
from msa_gui.files.fingerprint import fingerprint
from msa_gui.library.batch import failure_text
from msa_gui.pipeline.analysis import song_stage
from msa_gui.pipeline.cache import DiskCache
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.stage import Runner


@dataclass(frozen=True)
class Summary:
    """Small, since there is one for every song of the folder."""

    sections: Segments = ()
    duration: float = 0.0
    tempo: float | None = None
    corrected: bool = False
    pieces: int = 0  # of a recording that holds several, which has no one tempo
    failure: str = ""


def summary_of(project: Project) -> Summary:
    tempo = project.beats.tempo if project.beats else None
    return Summary(
        project.main_lane, project.duration, tempo, project.work.edits != Work(), len(project.pieces)
    )


def checked_digest(song: Path) -> str:
    """Refuses what is too long before reading it through."""
    check_readable(song)
    check_length(song)
    return fingerprint(song)


def project_of(song: Path, parameters: Parameters) -> Project:
    """The song's saved work or, if it has none, its analysis with `parameters`. Raises MsaError."""
    digest, decoded = checked_digest(song), cache(partial(decode, song, playable=False))
    saved, _ = find_saved_work(song, digest, decoded)
    project = replace(saved.project, audio=song) if saved else Project(song, digest, 0, parameters=parameters)
    if not project.player_clock:
        project = for_song(project, decoded(), digest)
    return analysed(replace(project, fingerprint=digest), decoded)


def analysed(project: Project, decoded: Callable[[], Song]) -> Project:
    """With its analysis, which is missing from one that was taken while that was running."""
    if project.hierarchy:
        return project
    plan = plan_for(song_stage(decoded, project.fingerprint), project, project.work, project.parameters)
    get = Runner(DiskCache()).get
    hierarchy = get(plan.hierarchy)
    level = hierarchy.levels[hierarchy.nearest_level(project.view.level)]
    work = filled_in(project.work, hierarchy.pieces, hierarchy.pieces, level)
    return replace(
        project, work=work, hierarchy=hierarchy, beats=get(plan.beats), duration=get(plan.duration)
    )


def summarise(song: Path, parameters: Parameters) -> Summary:
    try:
        return summary_of(project_of(song, parameters))
    except Exception as error:  # one odd song must not stop the list
        return Summary(failure=failure_text(song, error))
