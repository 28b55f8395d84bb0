"""Annotation and beat files."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from msa_gui.annotations.model import Annotation, Beats
from msa_gui.errors import AnnotationError
from msa_gui.formats.reading.choices import readable
from msa_gui.formats.reading.source import open_source
from msa_gui.formats.registry import ANNOTATION_SUFFIXES, FORMATS, Format, format_for

__all__ = ["ANNOTATION_SUFFIXES", "FORMATS", "Format", "format_for"]  # and what is defined below

ONLY_FOR_SECTIONS = (".jams", ".lab", ".svl")  # a text, a table or a MIDI file may hold anything
USUAL_ENDINGS = (".jams", ".lab", ".txt", ".csv", ".svl", ".tsv")
# Of a song's annotation, best first: JAMS may hold a hierarchy. RWC has song.CHORUS.TXT.
SECTION_ENDINGS = (*dict.fromkeys([*USUAL_ENDINGS, *ANNOTATION_SUFFIXES]), ".chorus.txt")


def read_annotations(
    path: str | PathLike[str], *, duration: float | None = None, with_flawed: bool = False
) -> list[Annotation]:
    """Every annotation in a file that can be read, at least one. The content decides the format.

    `duration` is the song's. It closes the last section of a list of instants that has no End row.
    `with_flawed` keeps the others in their places, each with its `flaw`.
    """
    from msa_gui.formats.readers import reader_for

    source = open_source(Path(path))
    annotations = reader_for(source).sections(source, duration)
    sound = readable(annotations)
    return annotations if with_flawed else sound


def read_beats(path: str | PathLike[str]) -> Beats:
    from msa_gui.formats.readers import reader_for

    source = open_source(Path(path))
    return reader_for(source).beats(source)


def render(annotation: Annotation, format_name: str) -> bytes:
    writer = FORMATS[format_name].writer if format_name in FORMATS else None
    if writer is None:
        names = ", ".join(each.name for each in FORMATS.values() if each.writable)
        raise AnnotationError(f"Cannot write the format {format_name!r}: choose one of {names}.")
    return writer(without_analysis_if_blind(annotation))


def without_analysis_if_blind(annotation: Annotation) -> Annotation:
    return replace(annotation, hierarchy=None, parameters={}) if annotation.blind else annotation
