"""Annotation and beat files. A new format is a module here and a line in `registry.FORMATS`."""

from msa_gui.annotations.formats.files import read_annotations, read_beats, render, write_annotation
from msa_gui.annotations.formats.labels import safe_file_stem
from msa_gui.annotations.formats.registry import FORMATS, Format, format_for

__all__ = [
    "FORMATS",
    "Format",
    "format_for",
    "read_annotations",
    "read_beats",
    "render",
    "safe_file_stem",
    "write_annotation",
]
