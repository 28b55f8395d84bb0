"""Finding the project that holds a song's saved work, and a place for a new one."""

import contextlib
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count, takewhile
from pathlib import Path

from msa_gui.audio.song import Song
from msa_gui.document.project.file import Project, is_project, load_project, stamp
from msa_gui.errors import MsaError, ProjectError
from msa_gui.files.atomic import write_atomically
from msa_gui.files.folders import PROJECT_SUFFIX, state_folder

_SAME_LENGTH = 0.05  # seconds: new tags change a file's digest, but not its length


@dataclass(frozen=True)
class SavedWork:
    path: Path
    project: Project
    stamp: tuple[int, ...] | None  # of the file when it was read


def find_saved_work(
    song: Path, digest: str, decoded: Callable[[], Song], recent: Iterable[Path] = ()
) -> tuple[SavedWork | None, str]:
    """The newest project made from `song`, and what is wrong with a newer one that seemed to be its own."""
    beside = list(takewhile(os.path.lexists, _numbered(song.parent, song)))
    # Only those of a like name: any other may be on a slow or absent drive.
    alike = [each for each in recent if is_project(each) and each.name.startswith(song.stem)]
    own = [*beside, *_noted(digest)]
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
    return project.fingerprint == digest and (_names(project, song) or not stamp(project.audio))


def _names(project: Project, song: Path) -> bool:
    return os.path.realpath(project.audio) == os.path.realpath(song)


def note_project(path: Path, digest: str) -> None:
    """So that it is found wherever it was saved, and whatever its song is called by then."""
    noted = _noted(digest)
    if path not in noted:
        with contextlib.suppress(OSError, MsaError):
            _home(digest).mkdir(parents=True, exist_ok=True)
            write_atomically(_index(digest), b"\0".join(map(os.fsencode, [*noted, path])))


def free_project_path(folder: Path, song: Path) -> Path:
    """STEM.msa, or STEM 2.msa and so on where that would replace other work."""
    return next(path for path in _numbered(folder, song) if not os.path.lexists(path))


def project_folder(song: Path, digest: str) -> Path:
    """The song's own folder or, where that is read-only, one of the app's."""
    with contextlib.suppress(OSError):
        if not (os.access(song.parent, os.W_OK) and song.parent.stat().st_mode & 0o222):
            _home(digest).mkdir(parents=True, exist_ok=True)
            return _home(digest)
    return song.parent


def _numbered(folder: Path, song: Path) -> Iterator[Path]:
    yield folder / f"{song.stem}{PROJECT_SUFFIX}"
    yield from (folder / f"{song.stem} {number}{PROJECT_SUFFIX}" for number in count(2))


def _home(digest: str) -> Path:
    return state_folder() / "projects" / digest[:16]


def _index(digest: str) -> Path:
    return _home(digest) / "places"


def _noted(digest: str) -> list[Path]:
    try:
        return [Path(os.fsdecode(name)) for name in _index(digest).read_bytes().split(b"\0") if name]
    except OSError:
        return []
