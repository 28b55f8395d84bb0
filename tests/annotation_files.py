"""Annotation files as another program would leave them: not known as the app's own."""

from pathlib import Path

from msa_gui.formats import format_for
from msa_gui.pipeline.export import export


def write_annotation(annotation, path, format_name=None):
    export(annotation, format_name or format_for(path).name, Path(path), own=False)
