"""Annotation and beat files."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Literal

from msa_gui.annotations.model import Annotation, Beats
from msa_gui.errors import AnnotationError
from msa_gui.formats.chord_lab import has_chord_ending
from msa_gui.formats.reading.choices import readable
from msa_gui.formats.reading.source import open_source
from msa_gui.formats.registry import ANNOTATION_SUFFIXES, FORMATS, Format, format_for

__all__ = ["ANNOTATION_SUFFIXES", "FORMATS", "Format", "format_for"]  # and what is defined below

Content = Literal["sections", "chords", "both"]

ONLY_FOR_SECTIONS = (".jams", ".lab", ".svl")  # a text, a table or a MIDI file may hold anything
USUAL_ENDINGS = (".jams", ".lab", ".txt", ".csv", ".svl", ".tsv")
# Of a song's annotation, best first: JAMS may hold a hierarchy. RWC has song.CHORUS.TXT.
SECTION_ENDINGS = (*dict.fromkeys([*USUAL_ENDINGS, *ANNOTATION_SUFFIXES]), ".chorus.txt")


def read_annotations(
    path: str | PathLike[str], *, duration: float | None = None, with_flawed: bool = False,
    any_labels: bool = False,
) -> list[Annotation]:  # fmt: skip
    """Every annotation in a file that can be read, at least one. The content decides the format.

    `duration` is the song's. It closes the last section of a list of instants that has no End row.
    `with_flawed` keeps the others in their places, each with its `flaw`.
    Without `any_labels`, chords or keys get a warning, and an error if the file's ending names them too.
    """
    from msa_gui.formats.readers import reader_for
    from msa_gui.formats.reading.chord_labels import are_chords_or_keys

    source = open_source(Path(path))
    annotations = reader_for(source).sections(source, duration)
    first = readable(annotations)[0]
    if not any_labels and are_chords_or_keys(source.path, first.segments):
        if has_chord_ending(source.path):
            raise source.error("it holds chords or keys, not sections")
        warning = f"{source.path.name} seems to hold chords or keys, not sections."
        annotations[annotations.index(first)] = replace(first, warnings=(*first.warnings, warning))
    return annotations if with_flawed else readable(annotations)


def read_chords(path: str | PathLike[str], *, duration: float | None = None) -> list[Annotation]:
    """A file's annotations of chords or keys, each with `chords` or a `flaw`. At least one has none."""
    from msa_gui.formats import chord_reading

    annotations = chord_reading.read(open_source(Path(path)), duration)
    readable(annotations)
    return annotations


def content_of(path: str | PathLike[str]) -> Content:
    """Keys count as chords, and a file that cannot be read as sections."""
    from msa_gui.formats import chord_reading

    try:
        return chord_reading.content_of(open_source(Path(path)))
    except AnnotationError:
        return "sections"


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
