"""The one function that exports annotations, and the files that it must never write over."""

import contextlib
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from msa_gui.annotations.model import Annotation
from msa_gui.audio.decode import AUDIO_SUFFIXES
from msa_gui.errors import WriteError
from msa_gui.files.atomic import write_atomically
from msa_gui.files.folders import PROJECT_SUFFIX, path_from
from msa_gui.files.ledger import is_own_export, record_export, record_result
from msa_gui.files.output_names import back_up
from msa_gui.formats import FORMATS, render


class Exported(NamedTuple):
    """What `export` wrote, and what the user should be told of it."""

    content: bytes
    caveat: str | None  # what the format could not hold
    backup: Path | None  # of the file that was replaced


def export(
    annotation: Annotation,
    format_name: str,
    output: Path | None,
    *,
    song: Path | None = None,
    own: bool = True,
    in_batch: bool = False,
    corrected: bool = False,
) -> Exported:
    """Write the whole file or leave the old one as it was. Without `output`, the caller prints the content.

    `song`: the file points to it, and never replaces it.
    `own`: it holds this app's sections, so is never taken for a reference.
    `in_batch`: the app chose the name, so a file of that name is backed up if it may be somebody's work.
    `corrected`: it holds the user's corrections, which only newer ones replace without a backup.
    """
    if output:
        check_output(output, song)
    if song:
        annotation = pointing_to(song, annotation, output)
    content, backup = render(annotation, format_name), None
    if output:
        if in_batch and not (corrected and is_own_export(output)):
            backup = back_up(output, content)
        write_atomically(output, content)
        if in_batch and song:
            record_result(song, output, corrected=corrected)
    if own:
        record_export(content)
    return Exported(content, FORMATS[format_name].caveat(annotation), backup)


def pointing_to(song: Path, annotation: Annotation, output: Path | None) -> Annotation:
    """With the way to the song from the folder of `output`, so that a CUE sheet finds it from anywhere."""
    is_file = output is not None and (output.is_file() or not output.exists())
    return replace(annotation, audio_name=path_from(output, song) if output and is_file else song.name)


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
