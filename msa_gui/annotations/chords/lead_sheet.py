"""A lead sheet: each section's bars in lines of four, and what need not be written again.

Only equal bars stand for each other, so playing the sheet as written gives every chord of every bar.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from msa_gui.annotations.bars import beats_around
from msa_gui.annotations.chords.sheet_bars import SheetBar, sheet_bars
from msa_gui.annotations.chords.track import NO_CHORD, ChordTrack
from msa_gui.annotations.model import SILENCE, Annotation, Segment, Segments
from msa_gui.annotations.pieces import sections_by_piece
from msa_gui.annotations.words import ordinal

BARS_PER_LINE = 4
_CHORDS_PER_LINE = 8  # where there is no beat
_MAX_REPEATED_LINES = 4  # between repeat signs
_MAX_CHANGES = BARS_PER_LINE - 1  # they share a line with the words that refer back
_MAX_NAME_LENGTH = 20  # of a section that is referred to by name

Line = tuple[SheetBar, ...]


class Passage(NamedTuple):
    """Lines that are played so many times in a row."""

    lines: tuple[Line, ...]
    times: int = 1


class BackReference(NamedTuple):
    """A section begins as an earlier one of its type, which is written out."""

    occurrence: int  # of that one, from 1
    length: int  # the bars that are taken from it
    is_whole: bool  # whether those are all that it has
    changes: tuple[int, ...] = ()  # the indices among them of the bars that differ
    times: int = 1  # that one is played in a row to make up `length`


@dataclass(frozen=True)
class SheetSection:
    """A section, from the bar line nearest to its start."""

    segment: Segment
    pickup: SheetBar | None
    bars: Line
    reference: BackReference | None = None

    @property
    def all_bars(self) -> Line:
        return (self.pickup, *self.bars) if self.pickup else self.bars

    @cached_property
    def metre(self) -> int:
        """The commonest number of beats in its bars, and 0 if it has none."""
        return _metre(self.bars)

    @property
    def is_plain_repeat(self) -> bool:
        taken = self.reference
        return bool(taken and taken.is_whole and taken.length == len(self.bars) and not taken.changes)


@dataclass(frozen=True)
class SheetPiece:
    """A song, or one piece of a recording of several."""

    span: Segment
    sections: tuple[SheetSection, ...]
    tempo: float | None

    @property
    def bars(self) -> Line:
        return tuple(bar for each in self.sections for bar in each.all_bars)

    @cached_property
    def metre(self) -> int:
        return _metre(self.bars)

    @property
    def key(self) -> str:
        """The first."""
        return next((bar.key for bar in self.bars if bar.key != NO_CHORD), NO_CHORD)

    @cached_property
    def key_changes(self) -> dict[float, str]:
        """By the start of the bar."""
        keyed = (bar for bar in self.bars if bar.key != NO_CHORD)
        return {bar.start: bar.key for before, bar in pairwise(keyed) if bar.key != before.key}

    def reference_text(self, section: Segment, taken: BackReference, name: Callable[[Segment], str]) -> str:
        """Such as "As 1st time", or "As Intro" where that name tells the section from all others."""
        segments = [each.segment for each in self.sections]
        source = name([each for each in segments if each.label == section.label][taken.occurrence - 1])
        is_unique = len(source) <= _MAX_NAME_LENGTH and [*map(name, segments)].count(source) == 1
        text = f"As {source}" if is_unique else f"As {ordinal(taken.occurrence)} time"
        return text + f", \u00d7{taken.times}" * (taken.times > 1)


def _metre(bars: Line) -> int:
    counts = Counter(bar.beats for bar in bars if bar.beats)
    return max(counts, key=lambda beats: (counts[beats], beats), default=0)


def time_signature(metre: int) -> tuple[int, int]:
    """Sound does not say what note a beat is. It is taken for an eighth in bars of 6, 9 or 12."""
    return metre, 8 if metre in (6, 9, 12) else 4


def lead_sheet(annotation: Annotation) -> list[SheetPiece]:
    """Chords that come with no sections are one section."""
    bars = sheet_bars(annotation.chords or ChordTrack(), annotation.beats)
    # Just before its middle, so that a section that begins halfway through a bar leaves it to the one before.
    middles = [0.55 * bar.start + 0.45 * bar.end for bar in bars]
    pieces = []
    for span, segments in sections_by_piece(annotation):
        sections: list[SheetSection] = []
        whole = (Segment(span.start, span.end, ""),)
        for segment, is_gap in _with_gaps(segments if annotation.segments else whole):
            first, stop = (bisect_left(middles, time) for time in (segment.start, segment.end))
            own = bars[first:stop]
            for phrase in reversed(segment.phrases):
                if (index := bisect_left(middles, phrase.start, first, stop) - first) < len(own):
                    own[index] = replace(own[index], phrase=phrase)
            if own or not is_gap:
                pickup = own.pop(0) if own and own[0].number == 0 else None
                section = SheetSection(segment, pickup, tuple(own))
                sections.append(replace(section, reference=_reference(section, sections)))
        beats = annotation.beats and beats_around(annotation.beats, (span.start + span.end) / 2)
        pieces.append(SheetPiece(span, tuple(sections), beats.tempo if beats else None))
    return pieces


def _with_gaps(segments: Segments) -> Iterator[tuple[Segment, bool]]:
    """The bars between two sections have to be played too."""
    for before, each in pairwise((*segments[:1], *segments)):
        if before.end < each.start:
            yield Segment(before.end, each.start, ""), True
        yield each, False


def _reference(section: SheetSection, earlier: Sequence[SheetSection]) -> BackReference | None:
    """The one that leaves least to write. One with differences has to save a line."""
    label, bars = section.segment.label, section.bars
    if label in ("", SILENCE) or section.pickup or not bars:
        return None
    options = []
    for occurrence, source in enumerate((each for each in earlier if each.segment.label == label), 1):
        if source.reference or not source.bars:
            continue
        if source.bars == bars:
            return BackReference(occurrence, len(bars), True)
        if source.bars * (times := len(bars) // len(source.bars)) == bars:
            options.append(BackReference(occurrence, len(bars), True, times=times))
        alike = [own == other and own.beats > 0 for own, other in zip(bars, source.bars, strict=False)]
        differing = [index for index, is_alike in enumerate(alike) if not is_alike]
        for count, length in enumerate([*differing, len(alike)][: _MAX_CHANGES + 1]):
            if length >= BARS_PER_LINE * (1 + count) and alike[length - 1]:
                is_whole = length == len(source.bars)
                options.append(BackReference(occurrence, length, is_whole, tuple(differing[:count])))

    def cost(option: BackReference) -> tuple[int, int]:
        """Lines, and then bars. A change is harder to follow than another bar of an ending."""
        _, below = written_after(option, bars)
        return 1 + _line_count(below), len(bars) - option.length + 2 * len(option.changes)

    best = min(options, key=cost, default=None)
    return best if best and cost(best)[0] < _line_count(passages(bars)) else None


def written_after(reference: BackReference, bars: Line) -> tuple[list[int], list[Passage]]:
    """The indices of the bars on the line of the reference, and what follows on whole lines."""
    ending = range(reference.length, len(bars))
    room = _MAX_CHANGES - len(reference.changes)
    if len(ending) > room:  # as many as complete a line, so that the rest keep their columns
        ending = ending[: count if (count := -reference.length % BARS_PER_LINE) <= room else 0]
    return [*reference.changes, *ending], passages(bars[reference.length + len(ending) :])


def lines_of(bars: Line) -> list[Line]:
    """A phrase begins a line unless it fits in the rest of one."""
    width = line_length(bars)
    starts = [index for index, bar in enumerate(bars) if bar.phrase or not index]
    lines: list[Line] = []
    for first, stop in pairwise([*starts, len(bars)]):
        if lines and len(lines[-1]) + stop - first <= width:
            lines[-1] += bars[first:stop]
        else:
            lines += _divided(bars[first:stop], width)
    return lines


def line_length(bars: Line) -> int:
    return BARS_PER_LINE if any(bar.beats for bar in bars) else _CHORDS_PER_LINE


def _divided(bars: Line, width: int) -> list[Line]:
    """The short line comes last, unless more lines are alike with it elsewhere."""
    full, rest = divmod(len(bars), width)

    def with_short_line_at(place: int) -> list[Line]:
        edges = [*range(0, place * width + 1, width), *range(place * width + rest, len(bars) + 1, width)]
        return [bars[first:stop] for first, stop in pairwise(edges) if first < stop]

    places = range(full, -1, -1) if rest and width == BARS_PER_LINE else [full]
    return min(map(with_short_line_at, places), key=lambda lines: len(set(lines)))


def passages(bars: Line) -> list[Passage]:
    """The lines, with those that are played again at once between repeat signs."""
    lines = lines_of(bars)
    marks = [[bar.phrase and (bar.phrase.label, bar.phrase.name) for bar in line] for line in lines]
    written = list(zip(lines, marks, strict=True))

    def times(first: int, count: int) -> int:
        found, unit = 1, written[first : first + count]
        while written[first + found * count : first + (found + 1) * count] == unit:
            found += 1
        return found

    result, first = [], 0
    while first < len(lines):
        count = max(range(1, _MAX_REPEATED_LINES + 1), key=lambda n: (times(first, n) - 1) * n)
        result.append(Passage(tuple(lines[first : first + count]), times(first, count)))
        first += count * result[-1].times
    return result


def _line_count(written: Sequence[Passage]) -> int:
    return sum(len(each.lines) for each in written)
