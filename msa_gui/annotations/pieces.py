"""A recording's sections, piece by piece."""

from dataclasses import replace

from msa_gui.annotations.letters import without_piece
from msa_gui.annotations.model import SILENCE, Annotation, Segment, Segments
from msa_gui.annotations.overlap import latest_begun


def sections_by_piece(annotation: Annotation) -> list[tuple[Segment, Segments]]:
    """Each piece and its sections, without the silence around them. A single piece has no label."""
    hierarchy = annotation.hierarchy
    spans = hierarchy.pieces if hierarchy and hierarchy.pieces else (Segment(0.0, annotation.duration, ""),)
    groups: list[list[Segment]] = [[] for _ in spans]
    for each in annotation.segments:  # what lies between two pieces goes with the earlier
        groups[latest_begun(spans, (each.start + each.end) / 2)].append(each)
    return [
        (span, _without_piece_prefix(_without_outer_silence(group), span))
        for span, group in zip(spans, groups, strict=True)
    ]


def _without_outer_silence(sections: list[Segment]) -> Segments:
    audible = [n for n, each in enumerate(sections) if each.label != SILENCE or each.name or each.note]
    return tuple(sections[audible[0] : audible[-1] + 1] if audible else sections)


def _without_piece_prefix(sections: Segments, piece: Segment) -> Segments:
    """Under the heading of piece 3, 3A is just A, unless it has an A as well."""
    labels = {each.label for each in sections}
    short = {label: without_piece(label) if piece.label else label for label in labels}
    if len(set(short.values())) < len(labels):
        return sections
    return tuple(replace(each, label=short[each.label]) for each in sections)
