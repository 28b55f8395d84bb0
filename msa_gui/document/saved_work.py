"""Finding the project that holds a song's saved work, and a place for a new one."""

import contextlib
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

from msa_gui.audio.song import Song
from msa_gui.document.project.file import Project, is_project, load_project
from msa_gui.errors import MsaError, ProjectError
from msa_gui.files.fingerprint import Stamp, fingerprint, stamp
from msa_gui.files.folders import PROJECT_SUFFIX, song_state_folder
from msa_gui.files.ledger import projects_of, record_project
from msa_gui.files.matching import project_names

_SAME_LENGTH = 0.05  # seconds: new tags change a file's digest, but not its length


@dataclass(frozen=True)
class SavedWork:
    """A project that belongs to a song."""

    path: Path
    project: Project
    stamp: Stamp  # of the file when it was read


def find_saved_work(
    song: Path, digest: str, decoded: Callable[[], Song], recent: Iterable[Path] = ()
) -> tuple[SavedWork | None, str]:
    """The newest project made from `song`, and what is wrong with a newer one that seemed to be its own."""
    beside = list(takewhile(os.path.lexists, _numbered(song.parent, song)))
    # Only those of a like name: any other may be on a slow or absent drive.
    alike = [each for each in recent if is_project(each) and each.name.startswith(song.stem)]
    own = [*beside, *projects_of(digest)]
    stamps = {path: stamp(path) for path in (*own, *alike)}
    trouble = ""
    for path in sorted(filter(stamps.get, stamps), key=lambda path: stamps[path] or (), reverse=True):
        try:
            project = load_project(path)
        except ProjectError as error:
            if path in own:
                trouble = trouble or f"Saved work on this song is not shown. {error}"
            continue
        if project.fingerprint == digest:
            copied_along = path in beside and project.audio.name == song.name
            found = copied_along or is_work_on(project, song, digest)
        else:
            named = _names(project, song)
            found = named and abs(project.duration - decoded().duration) <= _SAME_LENGTH
            if named and not found:
                trouble = trouble or f"{path.name} is not shown: it was made with another {song.name}."
        if found:
            return SavedWork(path.resolve(), project, stamps[path]), trouble
    return None, trouble


def is_work_on(project: Project, song: Path, digest: str) -> bool:
    """A copy of a song does not take the work of the original, but a song that has moved does."""
    if project.fingerprint != digest:
        return False
    with contextlib.suppress(MsaError, OSError):  # another song may have taken its old name
        return _names(project, song) or not project.audio.is_file() or fingerprint(project.audio) != digest
    return True


def record_projects(paths: Iterable[Path]) -> None:
    """Have the projects among `paths` found by their songs' content from now on."""
    for path in filter(is_project, paths):
        with contextlib.suppress(ProjectError):
            record_project(path.resolve(), load_project(path).fingerprint)


def _names(project: Project, song: Path) -> bool:
    return os.path.realpath(project.audio) == os.path.realpath(song)


def free_project_path(folder: Path, song: Path) -> Path:
    """STEM.msa, or STEM 2.msa and so on where that would replace other work."""
    return next(path for path in _numbered(folder, song) if not os.path.lexists(path))


def project_folder(song: Path, digest: str) -> Path:
    """The song's own folder or, where that is read-only, one of the app's."""
    with contextlib.suppress(OSError):
        if not (os.access(song.parent, os.W_OK) and song.parent.stat().st_mode & 0o222):
            song_state_folder(digest).mkdir(parents=True, exist_ok=True)
            return song_state_folder(digest)
    return song.parent


def _numbered(folder: Path, song: Path) -> Iterator[Path]:
    return (folder / name for name in project_names(song, PROJECT_SUFFIX))
