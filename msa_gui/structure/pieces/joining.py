"""Joining the pieces' results into the recording's. None stands for one still being computed."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from msa_gui.annotations.model import SILENCE, Beats, Hierarchy, Segment, Segments

PIECE_LEVEL = 2


def numbered_piece(number: int, start: float, end: float) -> Segment:
    return Segment(start, end, str(number), f"Piece {number}")


def numbered_pieces(spans: Sequence[tuple[float, float]], titles: Sequence[str] = ()) -> Segments:
    """The pieces that have these starts and ends; none for a recording that is one piece."""
    if len(spans) < 2:
        return ()
    both = enumerate(zip(spans, titles or [""] * len(spans), strict=True), 1)
    return tuple(replace(numbered_piece(number, *span), name=title) for number, (span, title) in both)


def fill_gaps(segments: Iterable[Segment], duration: float, label: str = SILENCE) -> Segments:
    """Whatever lies between two passages of music, speech and applause too, is one segment of silence."""
    filled: list[Segment] = []
    reached = 0.0
    for each in segments:
        if each.start > reached:
            filled.append(Segment(reached, each.start, label))
        filled.append(each)
        reached = each.end
    return (*filled, Segment(reached, duration, label)) if reached < duration else tuple(filled)


def joined_hierarchy(
    pieces: Segments, hierarchies: Sequence[Hierarchy | None], duration: float, *, max_level: int
) -> Hierarchy:
    """The coarsest level is the pieces, and the middle one has each piece's own suggestion.

    The levels on either side of it run through each piece's coarser and finer ones. A section's label is
    its piece's number and its letter, such as 3A.
    """
    suggested = min(max((PIECE_LEVEL + max_level) // 2, PIECE_LEVEL + 1), max_level)

    def sections(piece: Segment, own: Hierarchy | None, m: int) -> Iterable[Segment]:
        if own is None or m == PIECE_LEVEL != suggested:
            return [replace(piece, name="")]  # a title stands in one place, where it can be changed
        if m < suggested:
            level = float(np.interp(m, [PIECE_LEVEL + 1, suggested], [min(own.levels), own.suggested]))
        else:
            steps = max(max_level - suggested, 1)
            level = own.suggested + (max_level - own.suggested) * (m - suggested) / steps
        music = (each for each in own.levels[round(level)] if each.label != SILENCE)
        return (replace(each, label=piece.label + each.label) for each in music)

    both = list(zip(pieces, hierarchies, strict=True))
    levels = {
        m: fill_gaps((each for piece, own in both for each in sections(piece, own, m)), duration)
        for m in range(PIECE_LEVEL, max_level + 1)
    }
    doubtful = tuple(time for own in hierarchies if own for time in own.doubtful)
    return Hierarchy(levels, suggested, doubtful, pieces)


def joined_beats(pieces: Segments, beats: Sequence[Beats | None], *, given: Beats | None = None) -> Beats:
    """Between pieces there are no beats but those `given`. Nor are there in a piece that has no pulse."""
    ready = [(piece, own) for piece, own in zip(pieces, beats, strict=True) if own]
    has_pulse = any(own.has_pulse for _, own in ready)
    parts = [own for _, own in ready if own.has_pulse == has_pulse]
    if given:
        bounds = [time for each in pieces for time in (each.start, each.end)]
        passed = np.searchsorted(bounds, given.times, "right")
        between = (passed % 2 == 0) & (passed < 2 * len(pieces))
        parts.append(Beats(given.times[between], given.positions[between]))
    times = np.concatenate([np.empty(0), *(own.times for own in parts)])
    positions = np.concatenate([np.empty(0, int), *(own.positions for own in parts)])
    order = np.argsort(times, kind="stable")
    loose = tuple(piece.start for piece, own in ready if not (own.has_pulse and own.firm_bars))
    starts = tuple(piece.start for piece in pieces)
    return Beats(times[order], positions[order], has_pulse, len(loose) < len(ready), starts, loose)


def joined_notes(pieces: Segments, notes: Sequence[tuple[str, ...]]) -> tuple[str, ...]:
    return tuple(f"{one.suggestion}: {note}" for one, own in zip(pieces, notes, strict=True) for note in own)
