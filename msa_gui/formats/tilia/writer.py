"""TiLiA's CSV for a hierarchy timeline, in which level 1 is the finest."""

import math

from msa_gui.annotations.model import Annotation, Segments
from msa_gui.annotations.phrases import all_phrases
from msa_gui.annotations.text.labels import UNLABELLED
from msa_gui.annotations.text.times import seconds_text
from msa_gui.formats.csv_rows import TILIA, csv_bytes, text_cell


def write(annotation: Annotation) -> bytes:
    # TiLiA knows the song's length in whole milliseconds, and refuses a unit that ends after it.
    last = math.floor(round(annotation.duration * 1000, 6)) / 1000
    rows = [
        (
            seconds_text(each.start),
            seconds_text(min(each.end, last)),
            level,
            text_cell(each.text) or UNLABELLED,
        )
        for level, segments in enumerate(_finest_first(annotation), 1)
        for each in segments
        if each.start < last
    ]
    return csv_bytes(TILIA, rows)


def _finest_first(annotation: Annotation) -> list[Segments]:
    """The chosen sections stand in for the level with their boundaries, or go on top, so no edit is lost."""
    hierarchy, chosen = annotation.hierarchy, annotation.segments
    if phrases := all_phrases(chosen):  # the analysis would cut across them
        return [phrases, chosen]
    levels = [hierarchy.levels[m] for m in sorted(hierarchy.levels, reverse=True)] if hierarchy else []
    alike = [index for index, level in enumerate(levels) if _spans(level) == _spans(chosen)]
    if not alike:
        return [*levels, chosen]
    # Levels may share their boundaries and differ only in which sections are repeats.
    levels[min(alike, key=lambda index: _differences(levels[index], chosen))] = chosen
    return levels


def _spans(segments: Segments) -> list[tuple[float, float]]:
    return [(each.start, each.end) for each in segments]


def _differences(level: Segments, chosen: Segments) -> int:
    """Zero where the labels of the two correspond one to one."""
    pairs = {(one.label, other.label) for one, other in zip(level, chosen, strict=True)}
    return 2 * len(pairs) - len({one for one, _ in pairs}) - len({other for _, other in pairs})
