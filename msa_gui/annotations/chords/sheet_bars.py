"""The bars of a lead sheet: which chords stand on which beats."""

from dataclasses import dataclass, field
from itertools import groupby, pairwise

import numpy as np

from msa_gui.annotations.bars import PieceGrid, piece_grids
from msa_gui.annotations.chords.track import NO_CHORD, UNKNOWN, ChordTrack
from msa_gui.annotations.model import Beats, Segment
from msa_gui.annotations.overlap import index_at

_SAMPLED_AT = 0.4  # of a beat, so that a chord that comes half a beat early is written on the next
_MAX_BEAT_LENGTH = 2.0  # in median beat periods; the rest of a longer one is a pause


@dataclass(frozen=True)
class SheetChord:
    """A chord's label, and for how many beats of its bar it lasts."""

    label: str
    beats: int
    doubtful: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class SheetBar:
    """Equal bars are played alike. Where there is no beat, each chord has one of its own, of no beats."""

    chords: tuple[SheetChord, ...]
    key: str
    start: float = field(compare=False)
    end: float = field(compare=False)
    number: int | None = field(default=None, compare=False)  # as in the window: 0 is a pickup
    phrase: Segment | None = field(default=None, compare=False)  # that begins here

    @property
    def beats(self) -> int:
        return sum(each.beats for each in self.chords)

    @property
    def has_chords(self) -> bool:
        return any(each.label not in (NO_CHORD, UNKNOWN) for each in self.chords)


def sheet_bars(track: ChordTrack, beats: Beats | None) -> list[SheetBar]:
    """All of a recording's, in order. A chord that is shorter than a beat may be left out."""
    found: list[SheetBar] = []
    counted = np.empty((0, 2))
    for grid in piece_grids(beats) if beats else ():
        if len(grid.bars):
            spans = _beat_spans(grid.beats)
            found += _counted_bars(track, grid, spans)
            counted = np.concatenate([counted, spans])
    for each in track.chords:
        is_counted = ((counted[:, 0] < each.end) & (counted[:, 1] > each.start)).any()
        if not is_counted and each.label != NO_CHORD:
            chord = SheetChord(each.label, 0, each.start in track.doubtful)
            found.append(SheetBar((chord,), track.key_at((each.start + each.end) / 2), each.start, each.end))
    return sorted(found, key=lambda bar: bar.start)


def _beat_spans(beats: Beats) -> np.ndarray:
    """(beats, 2) starts and ends in seconds."""
    gaps = np.diff(beats.times)
    period = np.median(gaps)
    lengths = np.minimum(np.append(gaps, period), _MAX_BEAT_LENGTH * period)
    return np.column_stack([beats.times, beats.times + lengths])


def _counted_bars(track: ChordTrack, grid: PieceGrid, spans: np.ndarray) -> list[SheetBar]:
    indices = (index_at(track.chords, time) for time in (spans @ [1 - _SAMPLED_AT, _SAMPLED_AT]).tolist())
    heard = [Segment(0, 0, NO_CHORD) if index is None else track.chords[index] for index in indices]
    found = []
    lines = np.flatnonzero(grid.beats.positions == 1).tolist()
    for number, (first, stop) in enumerate(pairwise([0, *lines, len(heard)])):
        if not (own := heard[first:stop]):
            continue
        if stop == len(heard):  # the beats may end before the last bar does
            own += own[-1:] * ((grid.beats.metre or 0) - len(own))
        runs = (list(run) for _, run in groupby(own, key=lambda each: each.label))
        chords = tuple(
            SheetChord(run[0].label, len(run), all(x.duration and x.start in track.doubtful for x in run))
            for run in runs
        )
        start, end = float(spans[first, 0]), float(spans[stop - 1, 1])
        found.append(SheetBar(chords, track.key_at((start + end) / 2), start, end, number))
    return found
