"""TiLiA's CSV for a hierarchy timeline, in which level 1 is the finest."""

from msa_gui.annotations.formats.csv_rows import csv_bytes, text_cell
from msa_gui.annotations.formats.labels import UNLABELLED
from msa_gui.annotations.formats.times import seconds_text
from msa_gui.annotations.model import Annotation, Segments


def write(annotation: Annotation) -> bytes:
    rows = [
        (seconds_text(each.start), seconds_text(each.end), level, text_cell(each.label) or UNLABELLED)
        for level, segments in enumerate(_finest_first(annotation), 1)
        for each in segments
    ]
    return csv_bytes(("start", "end", "level", "label"), rows)


def _finest_first(annotation: Annotation) -> list[Segments]:
    """The hierarchy, with the chosen sections on top if no level holds them, so no edit is left out."""
    hierarchy = annotation.hierarchy
    levels = [hierarchy.levels[m] for m in sorted(hierarchy.levels, reverse=True)] if hierarchy else []
    if _rows(annotation.segments) not in map(_rows, levels):
        levels.append(annotation.segments)
    return levels


def _rows(segments: Segments) -> list[tuple[float, float, str]]:
    return [(each.start, each.end, each.label) for each in segments]
