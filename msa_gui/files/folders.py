"""The user's folders. MSA_GUI_HOME moves all of them into one, for portable installs and tests."""

import os
from pathlib import Path

import platformdirs

PROJECT_SUFFIX = ".msa"

_APP = "msa-gui"


def _folder(name: str, default: Path) -> Path:
    home = os.environ.get("MSA_GUI_HOME")
    return Path(home, name) if home else default


def cache_folder() -> Path:
    return _folder("cache", platformdirs.user_cache_path(_APP, appauthor=False))


def config_folder() -> Path:
    return _folder("config", platformdirs.user_config_path(_APP, appauthor=False))


def state_folder() -> Path:
    """Where the log and unsaved edits are kept."""
    return _folder("state", platformdirs.user_state_path(_APP, appauthor=False))


def song_state_folder(digest: str) -> Path:
    """For what is remembered of the song with this SHA-256."""
    return state_folder() / "projects" / digest[:16]


def place_of(path: Path) -> Path:
    """One spelling of a path. A link to a song counts as a song of its own, as it has its own name."""
    return Path(os.path.realpath(path.parent), path.name)


def path_from(file: Path, target: Path) -> str:
    """The way from the folder of `file` to `target`, with forward slashes, which every system takes."""
    place = place_of(target)
    try:
        return Path(os.path.relpath(place, Path(os.path.realpath(file)).parent)).as_posix()
    except ValueError:  # another drive
        return place.as_posix()
