"""The one function that exports annotations, and the files that it must never write over."""

import contextlib
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from msa_gui.annotations.model import Annotation
from msa_gui.annotations.type_labels import label_conflict, labelled_by_type
from msa_gui.audio.decode import AUDIO_SUFFIXES
from msa_gui.errors import AnnotationError, WriteError
from msa_gui.files.atomic import is_device, write_atomically
from msa_gui.files.folders import PROJECT_SUFFIX, path_from
from msa_gui.files.ledger import Holding, record_export, record_result
from msa_gui.files.replacing import write_keeping_copy
from msa_gui.formats import FORMATS, Format, render, without_analysis_if_blind
from msa_gui.formats.jams.merging import Merged, merged
from msa_gui.formats.registry import SCORED_BY_LABEL

_NOT_LAB = (".json", ".xml", ".mxl", ".tla", ".lrc", ".xls", ".xlsx", ".ods", ".html", ".pdf", ".svg", ".png")


class Exported(NamedTuple):
    """What `export` wrote, and what the user should be told of it."""

    content: bytes
    caveat: str | None  # what the format could not hold, or what became of the file's other annotations
    backup: Path | None  # of the file that was replaced
    misread: str  # how the labels of the user's sections go against their types; `by_type` mends that


def export(
    annotation: Annotation,
    format_name: str,
    output: Path | None,
    *,
    song: Path | None = None,
    own: bool = True,
    in_batch: bool = False,
    corrected: bool = False,
    by_type: bool = False,
    asked: bool = False,
) -> Exported:
    """Write the whole file or leave the old one as it was. Without `output`, the caller prints the content.

    An existing JAMS file keeps its other annotations. Any other file that may be somebody's work is backed
    up, unless the user was `asked`.

    `song`: the file points to it, and never replaces it.
    `own`: it holds this app's sections, so is never taken for a reference.
    `in_batch`: the app chose the name, so a JAMS file of that name that cannot be added to is replaced.
    `corrected`: it holds the user's corrections, which only newer ones replace without a backup.
    `by_type`: each type gets one label of its own, in place of its sections' names.
    """
    if output:
        check_output(output, song)
    if FORMATS[format_name].has_chord_style:
        _check_harmony(annotation)
    if song:
        annotation = pointing_to(song, annotation, output)
    if by_type:
        annotation = replace(annotation, segments=labelled_by_type(annotation.segments))
    try:
        new = _content(annotation, format_name, output)
    except WriteError:
        if not in_batch:
            raise
        new = Merged(render(annotation, format_name))
    backup = None
    if output:
        holding = Holding.CORRECTIONS if corrected or annotation.edited or not own else Holding.RESULT
        holding = Holding.SEVERAL_AUTHORS if new.is_shared else holding
        write = partial(write_atomically, output, new.content)
        backup = write_keeping_copy(output, write, holding=holding, asked=asked or new.only_adds)
        if in_batch and song:
            record_result(song, output, corrected=corrected)
    if own and not new.holds_others:
        record_export(new.content)
    caveat = FORMATS[format_name].caveat(annotation) or new.remark or None
    conflict = annotation.edited and format_name in SCORED_BY_LABEL and label_conflict(annotation.segments)
    misread = f"Programs that score by label will take {conflict}." if conflict else ""
    return Exported(new.content, caveat, backup, misread)


def ending_warning(output: Path, kind: Format) -> str:
    """Where lab was taken for want of a format with this ending, though the ending promises another."""
    ending = output.suffix.lower()
    if kind.name != "lab" or ending not in _NOT_LAB:
        return ""
    advice = "For JSON, add --format json." if ending == ".json" else f"No format is written as {ending}."
    return f"Writing {output} as lab. {advice}"


def _check_harmony(annotation: Annotation) -> None:
    if not (annotation.chords and annotation.chords.has_chords):
        cause = "no harmony was found in it" if annotation.chords_by == "analysis" else "it has no chords"
        raise AnnotationError(
            f"There is no lead sheet to write for {annotation.title or 'this song'}: {cause}."
        )


def _content(annotation: Annotation, format_name: str, output: Path | None) -> Merged:
    if format_name == "jams" and output and _is_plain_file(output):
        return merged(without_analysis_if_blind(annotation), output)
    return Merged(render(annotation, format_name))


def _is_plain_file(path: Path) -> bool:
    try:
        return path.is_file() and not is_device(path)
    except OSError:  # writing it will say why
        return False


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
