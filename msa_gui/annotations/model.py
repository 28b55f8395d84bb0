"""Sections, hierarchies and beats: the data that analysis, editing and formats share."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

if TYPE_CHECKING:
    from msa_gui.annotations.chords.symbols import ChordStyle
    from msa_gui.annotations.chords.track import ChordTrack

SILENCE = "silence"
BLIND = "Annotated without seeing the automatic analysis."  # as files record it
MIN_DURATION = 0.1  # seconds: no edit makes a section or a phrase shorter

ChordOrigin = Literal["analysis", "user", "file"]  # as found, corrected, or converted from another's


@dataclass(frozen=True)
class Segment:
    """An interval of a song, in seconds. Segments with one `label` are repeats of one section type."""

    start: float
    end: float
    label: str
    suggestion: str = ""  # "Chorus", as the analysis guessed it
    name: str = ""  # what the user called it
    note: str = ""
    colour: str = ""  # "#rrggbb", where the user chose one
    phrases: tuple["Segment", ...] = ()  # the user's; they fill the section, and have none of their own

    @property
    def duration(self) -> float:
        return self.end - self.start

    @property
    def text(self) -> str:
        """The label to export: the user's name if there is one. Some formats keep `label` as well."""
        return self.name or self.label


# In order of time, not overlapping; there may be gaps.
Segments = tuple[Segment, ...]


def for_export(segments: Iterable[Segment], *, names: bool = False) -> Segments:
    """With `names`, the suggestions stand in for names that the user has not given."""
    return tuple(replace(each, name=each.name or each.suggestion) if names else each for each in segments)


@dataclass(frozen=True)
class Hierarchy:
    """One segmentation for each number of section types m, and the m that the method suggests."""

    levels: Mapping[int, Segments]
    suggested: int
    doubtful: tuple[float, ...] = ()  # the times of boundaries of low confidence
    pieces: Segments = ()  # of a recording that holds several; what lies between them is left out
    form: str = ""  # the key in FORMS of the kind that the suggestions follow
    other_form: str = ""  # a kind that is nearly as likely as the one that was found
    # For each kind, the likeliest first: a name for each section of the suggested level.
    readings: Mapping[str, tuple[str, ...]] | None = None

    def nearest_level(self, m: int | None) -> int:
        """The level that exists nearest to `m`, or the suggested one for None."""
        if m is None:
            return self.suggested
        return m if m in self.levels else min(self.levels, key=lambda level: abs(level - m))


@dataclass(frozen=True, eq=False)
class Beats:
    """A beat grid with its bars."""

    times: np.ndarray  # (beats,) seconds, increasing
    positions: np.ndarray  # (beats,) position in the bar: 1 is the downbeat, 0 unknown
    has_pulse: bool = True  # False where no beat was found, and `times` is a fixed grid
    firm_bars: bool = True  # False where the downbeats are uncertain
    piece_starts: tuple[float, ...] = ()  # where, in a recording of several pieces, bars count from 1 again
    loose_starts: tuple[float, ...] = ()  # those of `piece_starts` whose pieces have uncertain downbeats

    @cached_property
    def downbeats(self) -> np.ndarray:
        return self.times[self.positions == 1]

    @property
    def tempo(self) -> float | None:
        """In BPM, from the mean of the inter-beat intervals within 10% of the median."""
        if not self.has_pulse or len(self.times) < 2:
            return None
        gaps = np.sort(np.diff(self.times))
        typical = gaps[np.abs(gaps / gaps[len(gaps) // 2] - 1) < 0.1]
        return 60 / float(typical.mean())

    @cached_property
    def metre(self) -> int | None:
        """The commonest number of beats in a bar."""
        lengths = np.diff(np.flatnonzero(self.positions == 1))
        return int(np.bincount(lengths).argmax()) if len(lengths) else None


def _plain_style() -> "ChordStyle":
    from msa_gui.annotations.chords.symbols import ChordStyle  # which imports this module

    return ChordStyle()


@dataclass(frozen=True)
class Annotation:
    """The contents of an annotation file. Each format writes the fields that it supports."""

    segments: Segments
    duration: float  # of the song; where a file does not say, the last segment's end
    title: str = ""  # the song's
    source: str = ""  # tells apart the annotations of one file: annotator and namespace
    hierarchy: Hierarchy | None = None
    beats: Beats | None = None
    audio_name: str = ""  # the song's file, from the annotation's folder, for formats that point to it
    parameters: Mapping[str, Any] = field(default_factory=dict)  # of the analysis, as JSON values
    sample_rate: int | None = None  # the song's, for formats that count frames
    edited: bool = False  # the segments are the user's, and not a level of the analysis
    warnings: tuple[str, ...] = ()  # from reading it
    flaw: str = ""  # why this one of a file's annotations cannot be read; it then has no segments
    annotator: str = ""  # the person who made the segments
    artist: str = ""  # the song's
    blind: bool = False  # the segments were made without seeing the analysis
    chords: "ChordTrack | None" = None  # None unless they were asked for
    chord_style: "ChordStyle" = field(default_factory=_plain_style)  # for formats that musicians play from
    chords_by: ChordOrigin = "analysis"
    keys_by: ChordOrigin = "analysis"
    chord_annotator: str | None = None  # where a file names one apart from the sections'

    @property
    def names_chord_editor(self) -> bool:
        """Whether the `annotator` is somebody who corrected the chords or the keys."""
        return bool(self.chords) and self.chord_annotator is None and "user" in (self.chords_by, self.keys_by)

    @property
    def is_analysis(self) -> bool:
        """Whether the segments are this app's own result."""
        return bool(self.parameters) and not (self.edited or self.blind)
