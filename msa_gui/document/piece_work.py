"""What becomes of the user's sections and mended beats when the pieces of a recording are corrected."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from msa_gui.annotations import edits
from msa_gui.annotations.letters import piece_prefix, without_piece
from msa_gui.annotations.model import MIN_DURATION, Beats, Segment, Segments
from msa_gui.annotations.overlap import free_letter, index_at, overlapping, shared_seconds
from msa_gui.document.work import Work
from msa_gui.structure.pieces import numbered_pieces

_MOST_GROWTH = 5.0  # seconds by which a piece may outgrow its mended beats


def _inside(times: np.ndarray, pieces: Iterable[Segment]) -> np.ndarray:
    inside = np.zeros(len(times), bool)
    for each in pieces:
        inside |= (times >= each.start) & (times < each.end)
    return inside


def pieces_with_given_beats(work: Work, pieces: Segments) -> Segments:
    given = work.given_beats
    return tuple(each for each in pieces if given and _inside(given.times, [each]).sum() > 1)


def with_beats_of(work: Work, beats: Beats, pieces: Iterable[Segment], anchors: Iterable[float]) -> Work:
    """Only these pieces take their beats from `beats`. Those of the others are found."""
    pieces = tuple(pieces)
    kept = _inside(beats.times, pieces)
    if not kept.any():
        return work.with_beats(None)
    within = [each for each in sorted(anchors) if any(piece.start <= each <= piece.end for piece in pieces)]
    return work.with_beats(
        replace(beats, times=beats.times[kept], positions=beats.positions[kept]), tuple(within)
    )


def _renumbered(sections: Segments, pieces: Segments) -> Segments:
    """Each label begins with the number of the piece that it is now in. Types stay apart."""
    labels: dict[tuple[str, str], str] = {}
    result = []
    for each in sections:
        index = index_at(pieces, (each.start + each.end) / 2)
        if piece_prefix(each.label) and index is not None:
            number = pieces[index].label
            if (number, each.label) not in labels:
                wish = number + without_piece(each.label)
                labels[number, each.label] = (
                    free_letter(labels.values(), number) if wish in labels.values() else wish
                )
            each = replace(each, label=labels[number, each.label])
        result.append(each)
    return tuple(result)


def _cut_at_pieces(sections: Segments, old: Segments, new: Segments, duration: float) -> Segments:
    """Every edge of a piece is a boundary. A dragged one takes its boundary along, if there is room."""
    before, after = set(edits.boundaries(old)), set(edits.boundaries(new))
    if len(before - after) == len(after - before) == 1:
        [source], [target] = before - after, after - before
        low, high = edits.boundary_range(sections, source, duration)
        if low <= target <= high:
            sections = edits.move_boundary(sections, source, target, duration)
    for time in sorted(after):
        nearest = min(edits.boundaries(sections), key=lambda each: abs(each - time))
        is_near = abs(nearest - time) < MIN_DURATION
        sections = (
            edits.move_boundary(sections, nearest, time, duration) if is_near else edits.split(sections, time)
        )
    return sections


def with_pieces(work: Work, old: Segments, new: Segments, duration: float) -> Work:
    """A piece that outgrows its mended beats has them found again, or its new part would have none."""
    spans = zip(numbered_pieces([(each.start, each.end) for each in new]), new, strict=False)
    pieces = tuple(replace(piece, name=each.name) for piece, each in spans)
    if work.given_beats and work.bar_anchors and not work.has_beat_settings:
        whole = (Segment(0, duration, ""),)
        mended, now = (pieces_with_given_beats(work, each or whole) for each in (old, pieces))
        kept = [
            each
            for each in now
            if each.duration - sum(shared_seconds(each, one) for one in mended) <= _MOST_GROWTH
        ]
        if len(kept) < len(now):
            work = with_beats_of(work, work.given_beats, kept, work.bar_anchors)
    sections = work.annotation and _renumbered(_cut_at_pieces(work.annotation, old, pieces, duration), pieces)
    return replace(work, pieces=pieces, annotation=sections)


def titled_like(pieces: Segments, old: Segments) -> Segments:
    """Each without a title takes that of an old piece which lies mostly inside it."""

    def title(piece: Segment) -> str:
        return next(
            (each.name for each in old if each.name and shared_seconds(piece, each) > each.duration / 2), ""
        )

    return tuple(replace(each, name=each.name or title(each)) for each in pieces)


def without_placeholders(work: Work, placeholders: Segments, pieces: Segments, level: Segments) -> Work:
    """The work with the `level`'s sections in place of the `placeholders` of pieces that are now analysed.

    A name given to a placeholder was meant as the piece's title.
    """
    spans = {(each.start, each.end) for each in placeholders}
    if not (placeholders and work.annotation):
        return work
    sections: list[Segment] = []
    for each in work.annotation:
        if (each.start, each.end) not in spans or not each.label.isdigit():
            sections.append(each)
            continue
        first, *rest = (
            replace(part, start=max(part.start, each.start), end=min(part.end, each.end))
            for part in overlapping(level, each.start, each.end)
        )
        sections += [replace(first, note=each.note), *rest]
        if each.name:
            work = replace(work, pieces=titled_like(pieces if work.pieces is None else work.pieces, (each,)))
    return replace(work, annotation=tuple(sections))
