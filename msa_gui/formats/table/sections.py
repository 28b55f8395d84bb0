"""Reading sections from a table or a typed list."""

from collections.abc import Sequence
from functools import partial

from msa_gui.annotations.model import Annotation, Hierarchy
from msa_gui.formats.csv_rows import PHRASE, TILIA
from msa_gui.formats.reading import units
from msa_gui.formats.reading.choices import try_reading
from msa_gui.formats.reading.entries import attach_phrases, nest_phrases, to_annotation, to_segments
from msa_gui.formats.reading.row_order import annotation_of
from msa_gui.formats.reading.source import Source
from msa_gui.formats.table.columns import plain_names, table_items
from msa_gui.formats.table.label_tracks import split_levels, split_tracks
from msa_gui.formats.table.layout import table_with_header
from msa_gui.formats.table.remarks import other_lines
from msa_gui.formats.table.timing import with_starts
from msa_gui.formats.table.typed import items_without_header


def read_sections(source: Source, duration: float | None, preferred: Sequence[str] = ()) -> list[Annotation]:
    """A column with one of the `preferred` names has the labels."""
    table, known = table_with_header(source), units.known_duration(duration)
    found, lines = (table_items(table, preferred), []) if table else items_without_header(source, known)
    units.reject_counts(source, [(each.location, *each.written) for each in found], has_header=bool(table))
    units.reject_thousands(source, [(each.location, time) for each in found for time in each.written])
    items, remark = with_starts(source, found, known, table.header if table else None)
    warnings = [*other_lines(source, found, lines, min(each.start for each in items)), *remark]
    from_lengths = any(each.has_length for each in items)
    segments = partial(to_segments, source, duration=duration, from_lengths=from_lengths)
    phrases = [each for each in items if each.level == PHRASE]
    if 0 < len(phrases) < len(items):
        sections = segments([each for each in items if each.level != PHRASE])
        return [to_annotation(attach_phrases(source, sections, phrases), duration)]
    if table and len(layers := split_levels(items)) > 1:
        levels = [segments(layer) for layer in layers]
        if set(TILIA) <= set(plain_names(table)):
            levels = nest_phrases(levels)
        end = max(duration or 0.0, *(level[-1].end for level in levels))
        return [to_annotation(levels[0], end, hierarchy=Hierarchy(dict(enumerate(levels, 2)), 2))]
    read = partial(annotation_of, source, duration=duration, from_lengths=from_lengths, warnings=warnings)
    if len(tracks := split_tracks(items)) == 1:
        return [read(items)]
    return [try_reading(f"track {n}", partial(read, each)) for n, each in enumerate(tracks, 1)]
