"""Annotation and beat files. A new format is a module here and a line in `registry.FORMATS`."""

from os import PathLike
from pathlib import Path

from msa_gui.annotations.formats.registry import FORMATS, Format, format_for, reader_for
from msa_gui.annotations.model import Annotation, Beats
from msa_gui.annotations.reading.source import open_source
from msa_gui.atomic import write_atomically
from msa_gui.errors import AnnotationError

__all__ = ["FORMATS", "Format", "format_for", "read_annotations", "read_beats", "render", "write_annotation"]


def read_annotations(path: str | PathLike[str], *, duration: float | None = None) -> list[Annotation]:
    """Every annotation in a file, at least one. The content decides the format, not the ending.

    `duration` is the song's. It closes the last section of a list of instants that has no End row.
    """
    source = open_source(Path(path))
    return reader_for(source).sections(source, duration)


def read_beats(path: str | PathLike[str]) -> Beats:
    source = open_source(Path(path))
    return reader_for(source).beats(source)


def render(annotation: Annotation, format_name: str) -> bytes:
    writer = FORMATS[format_name].writer if format_name in FORMATS else None
    if writer is None:
        names = ", ".join(each.name for each in FORMATS.values() if each.writable)
        raise AnnotationError(f"Cannot write the format {format_name!r}: choose one of {names}.")
    return writer(annotation)


def write_annotation(
    annotation: Annotation, path: str | PathLike[str], format_name: str | None = None
) -> None:
    """Write the whole file or leave the old one as it was. The format follows the ending unless named."""
    write_atomically(Path(path), render(annotation, format_name or format_for(path).name))
