"""An arrangement: passages of a song, played in turn. Times are in seconds."""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import accumulate, pairwise

import numpy as np

from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.annotations.model import MIN_DURATION, Annotation, Beats, Segment, Segments
from msa_gui.annotations.overlap import overlapping

Passage = tuple[float, float]  # a start and an end in the song
Passages = tuple[Passage, ...]
Jump = tuple[float, float]  # from, and to

_TOUCHING = 1e-6
_BEAT_TOLERANCE = 0.06  # a passage begins with the beat that is this near its start


@dataclass(frozen=True)
class Arrangement:
    """The fields' names are keys of the project file. No passage begins where the one before it ends."""

    passages: Passages
    fade: float = 0.0  # the length of a fade at the end
    exact_length: float | None = None  # reached by a change of speed

    @cached_property
    def offsets(self) -> tuple[float, ...]:
        """When each passage begins in the arrangement, and then when the last one ends."""
        return tuple(accumulate((end - start for start, end in self.passages), initial=0.0))

    @property
    def duration(self) -> float:
        """At the song's own speed."""
        return self.offsets[-1]

    @property
    def speed(self) -> float:
        return self.duration / self.exact_length if self.exact_length else 1.0

    @property
    def jumps(self) -> tuple[Jump, ...]:
        return tuple((before[1], after[0]) for before, after in pairwise(self.passages))

    def placed(self) -> Iterator[tuple[float, float, float]]:
        """Each passage's start and end, and what must be added to a time in it to give the arrangement's."""
        for (start, end), offset in zip(self.passages, self.offsets, strict=False):
            yield start, end, offset - start

    def song_time(self, time: float) -> float:
        index = int(np.searchsorted(self.offsets[1:-1], time, "right"))
        return min(self.passages[index][0] + time - self.offsets[index], self.passages[index][1])

    def arranged(self, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each time that one of the (n,) increasing `times` is heard, and its index among them."""
        heard, indices = [], []
        for start, end, shift in self.placed():
            own = np.arange(*np.searchsorted(times, (start - _BEAT_TOLERANCE, end - _BEAT_TOLERANCE)))
            heard.append(np.maximum(times[own], start) + shift)
            indices.append(own)
        return np.concatenate(heard), np.concatenate(indices)


@dataclass(frozen=True)
class Wishes:
    """For fitting to a length: passages that must be played whole, and passages that must not be played."""

    pinned: Passages = ()
    banned: Passages = ()


def arrangement_of(passages: Iterable[Passage], fade: float = 0.0) -> Arrangement:
    """Passages that follow each other in the song become one."""
    merged: list[Passage] = []
    for start, end in passages:
        if merged and abs(merged[-1][1] - start) < _TOUCHING:
            start = merged.pop()[0]
        merged.append((float(start), float(end)))
    return Arrangement(tuple(merged), fade)


def cut_to(arrangement: Arrangement, length: float, fade: float = 0.0) -> Arrangement:
    """Its first `length` seconds."""
    placed = arrangement.placed()
    kept = ((start, min(end, length - shift)) for start, end, shift in placed if start + shift < length)
    return arrangement_of(kept, fade)


def without(passages: Passages, removed: Passage) -> Passages:
    sides = (((start, min(end, removed[0])), (max(start, removed[1]), end)) for start, end in passages)
    return tuple((start, end) for pair in sides for start, end in pair if end - start >= MIN_DURATION)


def covers(passages: Passages, passage: Passage) -> bool:
    rest: Passages = (passage,)
    return not reduce(without, passages, rest)


def blocks_of(arrangement: Arrangement, sections: Segments) -> Segments:
    """The sections, or parts of them, in the order in which they are played, and with the song's times.

    They fill every passage, so a gap between sections is a block with no label.
    """
    blocks = []
    for start, end in arrangement.passages:
        inside = overlapping(sections, start, end)
        edges = sorted({time for each in inside for time in (each.start, each.end)})
        cuts = [start]
        for time in edges:
            cuts += [time] * (cuts[-1] + MIN_DURATION <= time <= end - MIN_DURATION)
        for first, last in pairwise([*cuts, end]):
            middle = (first + last) / 2
            section = next((each for each in inside if each.start <= middle < each.end), Segment(0, 0, ""))
            blocks.append(replace(section, start=first, end=last, phrases=_clipped(section, first, last)))
    return tuple(blocks)


def _clipped(section: Segment, start: float, end: float) -> Segments:
    return tuple(
        replace(each, start=max(each.start, start), end=min(each.end, end))
        for each in overlapping(section.phrases, start + MIN_DURATION, end - MIN_DURATION)
    )


def end_to_end(blocks: Sequence[Segment]) -> Segments:
    """The blocks with the arrangement's times."""
    ends = list(accumulate(each.duration for each in blocks))
    return tuple(_moved(each, start, end) for each, start, end in zip(blocks, [0, *ends], ends, strict=False))


def _moved(block: Segment, start: float, end: float) -> Segment:
    shift = start - block.start
    phrases = (replace(each, start=each.start + shift, end=each.end + shift) for each in block.phrases)
    return replace(block, start=start, end=end, phrases=tuple(phrases))


def arranged_beats(arrangement: Arrangement, beats: Beats) -> Beats:
    times, indices = arrangement.arranged(beats.times)
    times, kept = np.unique(times, return_index=True)
    return Beats(times, beats.positions[indices[kept]], beats.has_pulse, beats.firm_bars)


def arranged_chords(arrangement: Arrangement, track: ChordTrack) -> ChordTrack:
    chords, keys = (
        tuple(each for each in end_to_end(blocks_of(arrangement, lane)) if each.label)
        for lane in (track.chords, track.keys)
    )
    doubtful = arrangement.arranged(np.array(sorted(track.doubtful)))[0]
    starts = (each.start for each in chords if np.abs(doubtful - each.start).min(initial=1) < MIN_DURATION)
    return ChordTrack(chords, _joined(keys), frozenset(starts))


def _joined(segments: Segments, apart: Container[int] = ()) -> Segments:
    """Neighbours with one label become one, unless the second's index is in `apart`."""
    merged: list[Segment] = []
    for index, each in enumerate(segments):
        if merged and merged[-1].label == each.label and index not in apart:
            before = merged.pop()
            phrases = before.phrases + each.phrases if before.phrases and each.phrases else ()
            each = replace(before, end=each.end, phrases=phrases)
        merged.append(each)
    return tuple(merged)


def arranged_annotation(arrangement: Arrangement, annotation: Annotation) -> Annotation:
    """As if the arrangement were the song, at the song's own speed."""
    blocks, starts = (
        blocks_of(arrangement, annotation.segments),
        np.array([each.start for each in annotation.segments]),
    )
    # A jump into the middle of a repeat carries on the section that it left.
    beginnings = {
        index
        for index, each in enumerate(blocks)
        if np.abs(starts - each.start).min(initial=1) < MIN_DURATION
    }
    sections = _joined(end_to_end(blocks), beginnings)
    return replace(
        annotation,
        segments=tuple(each for each in sections if each.label),
        duration=arrangement.duration,
        hierarchy=None,
        beats=annotation.beats and arranged_beats(arrangement, annotation.beats),
        chords=annotation.chords and arranged_chords(arrangement, annotation.chords),
    )
