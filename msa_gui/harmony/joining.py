"""Putting the chords of a recording's pieces together."""

from collections.abc import Iterable, Sequence

from msa_gui.annotations.chords.track import NO_CHORD, ChordTrack
from msa_gui.annotations.model import Segments
from msa_gui.structure.pieces import Span
from msa_gui.structure.pieces.joining import fill_gaps


def placed_chords(span: Span, track: ChordTrack) -> ChordTrack:
    """From a piece's own time to the recording's."""
    chords = span.place_segments(track.chords)
    doubtful = (
        new.start for old, new in zip(track.chords, chords, strict=True) if old.start in track.doubtful
    )
    return ChordTrack(chords, span.place_segments(track.keys), frozenset(doubtful))


def joined_chords(pieces: Segments, tracks: Sequence[ChordTrack], duration: float) -> ChordTrack:
    """Between pieces there is no chord and no key."""

    def joined(lanes: Iterable[Segments]) -> Segments:
        return fill_gaps(
            (each for lane in lanes for each in lane if each.label != NO_CHORD), duration, NO_CHORD
        )

    chords, keys = joined(each.chords for each in tracks), joined(each.keys for each in tracks)
    return ChordTrack(chords, keys, frozenset().union(*(each.doubtful for each in tracks)))
