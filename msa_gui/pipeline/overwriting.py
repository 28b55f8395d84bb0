"""Files that an annotation must never be written over."""

import contextlib
from pathlib import Path

from msa_gui.audio.decode import AUDIO_SUFFIXES
from msa_gui.errors import WriteError
from msa_gui.files.folders import PROJECT_SUFFIX


def check_output(output: Path, *inputs: Path | None) -> None:
    """Raise WriteError for a song, a project or an input. `-o *.ogg` names one of them by mistake."""
    for each in filter(None, inputs):
        with contextlib.suppress(OSError):
            if output.is_file() and output.samefile(each):
                raise WriteError(f"Cannot write {output}: it is the file being read.")
    ending = output.suffix.lower()
    if ending in (*AUDIO_SUFFIXES, PROJECT_SUFFIX):
        kind = "projects" if ending == PROJECT_SUFFIX else "sound"
        raise WriteError(f"Cannot write {output}: the ending {ending} is for {kind}, not for annotations.")
