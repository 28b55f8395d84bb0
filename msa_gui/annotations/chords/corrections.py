"""The user's chords and keys, which lie over those that were found and so outlast a new analysis."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from msa_gui.annotations import snapping
from msa_gui.annotations.chords.chord import chord_from
from msa_gui.annotations.chords.notes import Key, pitch_class, plainly
from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.annotations.model import MIN_DURATION, Beats, Segment, Segments
from msa_gui.annotations.overlap import index_at, overlapping, shared_seconds

_SLIVER = 0.15  # seconds: what is left of a found chord beside a correction, if the beats have moved a little


def _joined(segments: Sequence[Segment]) -> Segments:
    joined: list[Segment] = []
    for each in segments:
        if joined and joined[-1].label == each.label and each.start - joined[-1].end < 1e-3:
            joined[-1] = replace(joined[-1], end=each.end)
        else:
            joined.append(each)
    return tuple(joined)


def laid_over(under: Segments, over: Segments) -> Segments:
    """`over`, and what is left of `under`. Equal neighbours are joined, and so is a sliver to its own."""
    parts: list[Segment] = list(over)
    for each in under:
        edges = [
            each.start,
            *(t for top in overlapping(over, each.start, each.end) for t in (top.start, top.end)),
        ]
        gaps = zip(edges[::2], [*edges[1::2], each.end], strict=True)
        parts += [replace(each, start=start, end=end) for start, end in gaps if end > start]
    kept: list[Segment] = []
    whole, start = {*under, *over}, None
    for each in sorted(parts, key=lambda each: each.start):
        if each in whole or each.duration >= _SLIVER:
            kept.append(each if start is None else replace(each, start=start))
            start = None
        elif kept and each.start - kept[-1].end < 1e-3:
            kept[-1] = replace(kept[-1], end=each.end)
        else:
            start = each.start
    return _joined(kept)


def _in_key(chord: Segment, keys: Segments) -> Segment:
    """A found chord, spelt by the key that the user gave it."""
    index, parsed = index_at(keys, (chord.start + chord.end) / 2), chord_from(chord.label)
    if index is None or parsed is None or not (key := Key.from_label(keys[index].label)):
        return chord
    return replace(chord, label=replace(parsed, root=key.spell(pitch_class(parsed.root))).label)


def corrected(found: ChordTrack, chords: Segments, keys: Segments) -> ChordTrack:
    """With the user's `chords` and `keys`. No chord is doubtful where the user has been."""
    if not (chords or keys):
        return found
    merged = laid_over(tuple(_in_key(each, keys) for each in found.chords), chords)

    def is_doubtful(chord: Segment) -> bool:
        index = index_at(found.chords, (chord.start + chord.end) / 2)
        is_own = any(
            shared_seconds(chord, each) > _SLIVER for each in overlapping(chords, chord.start, chord.end)
        )
        return not is_own and index is not None and found.chords[index].start in found.doubtful

    doubtful = frozenset(each.start for each in merged if is_doubtful(each))
    return replace(found, chords=merged, keys=laid_over(found.keys, keys), doubtful=doubtful)


def spread(labels: Sequence[str], start: float, end: float, beats: Beats | None) -> Segments:
    """The chords share the span evenly, changing on beats if there are enough."""
    times = np.linspace(start, end, len(labels) + 1)[1:-1].tolist()
    edges = [start, *(snapping.snap(time, beats, "beat", start, end) for time in times), end]
    edges = edges if len(set(edges)) == len(edges) else [start, *times, end]
    return tuple(Segment(*span, label) for span, label in zip(pairwise(edges), labels, strict=True))


def repeats_at(sections: Segments, time: float) -> tuple[Segment | None, Segments]:
    """The section at `time`, and the others of its type."""
    if (index := index_at(sections, time)) is None:
        return None, ()
    own = sections[index]
    return own, tuple(each for each in sections if each.label == own.label and each is not own)


def in_repeats(chords: Segments, sections: Segments, track: ChordTrack, beats: Beats | None) -> Segments:
    """`chords` as many beats into each repeat of their section, and in that repeat's key."""
    own, others = repeats_at(sections, (chords[0].start + chords[-1].end) / 2)
    copies: list[Segment] = []
    for other in others:
        assert own
        for each in chords:
            start, end = (
                snapping.shifted_by_beats(time, own.start, other.start, beats)
                for time in (each.start, each.end)
            )
            start, end = max(start, other.start), min(end, other.end)
            if end - start >= MIN_DURATION:
                keys = (track.key_at((each.start + each.end) / 2), track.key_at((start + end) / 2))
                copies.append(Segment(start, end, _moved(each.label, *keys)))
    return tuple(copies)


def _moved(label: str, old_key: str, new_key: str) -> str:
    """Along with the tonic. A change of mode is no transposition, and moves nothing."""
    chord, old, new = chord_from(label), Key.from_label(old_key), Key.from_label(new_key)
    if not (chord and old and new) or old.minor != new.minor:
        return label
    return replace(chord, root=plainly(chord.root + new.tonic - old.tonic)).label
