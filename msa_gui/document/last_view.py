"""How each song was left: its loop, speed, pitch, zoom and playhead. That is not work, so nobody is asked."""

import contextlib
import json
from dataclasses import replace

from msa_gui.document.project.file import Project, read_view, view_json
from msa_gui.errors import MsaError
from msa_gui.files.atomic import write_atomically
from msa_gui.files.fingerprint import Stamp
from msa_gui.files.folders import song_state_folder

_NAME = "view.json"


def save_last_view(project: Project, stamp: Stamp) -> None:
    """`stamp` is that of the song's project file, if it has one."""
    with contextlib.suppress(OSError, MsaError):
        (folder := song_state_folder(project.fingerprint)).mkdir(parents=True, exist_ok=True)
        content = json.dumps({"stamp": list(stamp or ()), "view": view_json(project.view)})
        write_atomically(folder / _NAME, content.encode(), durable=False)


def with_last_view(project: Project, stamp: Stamp) -> Project:
    """Unless the project has been saved since. The level is left alone, as it decides what is exported."""
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        content = json.loads((song_state_folder(project.fingerprint) / _NAME).read_bytes())
        if content["stamp"] == list(stamp or ()):
            own = {name: getattr(project.view, name) for name in ("level", "features", "snap")}
            return replace(project, view=replace(read_view(content["view"]), **own))
    return project
