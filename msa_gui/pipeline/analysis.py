"""What `analyze` returns. Users have pickled it, so it keeps this module path."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from threadpoolctl import threadpool_limits

from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.annotations.model import Annotation, Beats, Hierarchy, Segments, for_export
from msa_gui.audio.decode import Song, decode
from msa_gui.audio.song import warnings_about
from msa_gui.audio.tags import read_tags
from msa_gui.errors import AudioError, ParameterError
from msa_gui.files.replacing import copy_remark
from msa_gui.formats import FORMATS, format_for
from msa_gui.pipeline.export import ending_warning, export
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Runner, Stage
from msa_gui.structure.pieces.joining import numbered_piece
from msa_gui.terminal import warn

LevelChoice = int | Literal["pieces"] | None
_SAME_SONG_SECONDS = 0.5


@dataclass(frozen=True)
class Analysis:
    """The form of one song. Times are in seconds, and `parameters` are as used, with defaults filled in."""

    path: Path
    duration: float
    hierarchy: Hierarchy
    beats: Beats
    parameters: dict[str, Any]
    warnings: tuple[str, ...]
    sample_rate: int | None = None

    def segments(self, level: LevelChoice = None) -> Segments:
        """The sections at `level`, or at the suggested level. "pieces" gives one for each piece."""
        if level == "pieces":
            return tuple(
                replace(each, name=each.name or each.suggestion)
                for each in self.hierarchy.pieces or (numbered_piece(1, 0.0, self.duration),)
            )
        if level is not None and level not in self.hierarchy.levels:
            raise ParameterError(f"level must be from 2 to {max(self.hierarchy.levels)}, not {level!r}.")
        return self.hierarchy.levels[self.hierarchy.nearest_level(level)]

    @property
    def chords(self) -> Segments:
        """Labelled as by Harte et al. (2005), such as F#:min7, and N for no chord. Found on first use."""
        return self._harmony[0]

    @property
    def key(self) -> str:
        """The one that lasts longest, such as C:major, or N. Found on first use."""
        return ChordTrack(*self._harmony).key

    @cached_property
    def _harmony(self) -> tuple[Segments, Segments]:
        """The chords and the keys. Not as a ChordTrack, so that users' pickles hold only public classes."""
        from msa_gui.pipeline.chords import chords_stage

        song = decode(self.path, playable=False)
        if abs(song.duration - self.duration) > _SAME_SONG_SECONDS:
            raise AudioError(f"Cannot find the chords of {self.path}: it has changed since it was analysed.")
        pieces = [(each.start, each.end) for each in self.hierarchy.pieces]
        parameters = Parameters.from_mapping(self.parameters)
        plan = Plan(song_stage(lambda: song, ""), parameters, saved_beats=self.beats, given_pieces=pieces)
        with threadpool_limits(1):
            track = Runner().get(chords_stage(plan))
        return track.chords, track.keys

    def export(
        self,
        path: str | os.PathLike[str],
        *,
        level: LevelChoice = None,
        format: str | None = None,
        names: bool = False,
        chords: bool = False,
    ) -> None:
        """Write an annotation file, in `format` or the one that the file's ending stands for.

        `chords` adds those and the key to JAMS. Somebody else's file of that name is kept as a copy.
        """
        if format is not None and not (format in FORMATS and FORMATS[format].writable):
            raise ParameterError(f"There is no writable format named {format}.")
        annotation = annotation_of(self, self.segments(level), names=names)
        kind = FORMATS[format] if format else format_for(path, self.path)
        if chords and not kind.may_hold_chords:
            raise ParameterError(f"The format {kind.name} has no place for chords.")
        if chords or kind.needs_chords:
            annotation = replace(annotation, chords=ChordTrack(*self._harmony))
        if kind.has_credits:
            title, artist = read_tags(self.path)
            annotation = replace(annotation, title=title, artist=artist)
        output = Path(path)
        backup = export(annotation, kind.name, output, song=self.path).backup
        doubt = "" if format else ending_warning(output, kind).replace("--format json", 'format="json"')
        warn(doubt, copy_remark(output, backup))


def annotation_of(analysis: Analysis, segments: Segments, *, names: bool) -> Annotation:
    """Everything that an export can hold, with `segments` as the chosen lane."""
    levels = {m: for_export(level, names=names) for m, level in analysis.hierarchy.levels.items()}
    return Annotation(
        for_export(segments, names=names),
        analysis.duration,
        title=analysis.path.stem,
        hierarchy=replace(analysis.hierarchy, levels=levels),
        beats=analysis.beats if analysis.beats.has_pulse else None,
        audio_name=analysis.path.name,
        parameters=analysis.parameters,
        sample_rate=analysis.sample_rate,
    )


def song_stage(load: Callable[[], Song], digest: str) -> Stage[Song]:
    return Stage("song", "Reading", load, stored=False, identity=digest)


def analysis_stage(plan: Plan, saved: Stage[Hierarchy] | None, path: Path) -> Stage[Analysis]:
    """With the `saved` hierarchy, if there is one, and then without working out its automatic tau again."""

    def collect(
        found: Hierarchy, duration: float, beats: Beats, faults: tuple[str, ...], notes: tuple[str, ...],
        rate: int, *tau: float | None, **used: Any,
    ) -> Analysis:  # fmt: skip
        used |= {"tau": tau[0]} if tau else {}
        return Analysis(path, duration, found, beats, used, warnings_about(path, faults) + notes, rate)

    rate = plan.song.part("rate", stored=True)
    tau: list[Stage[Any]] = [] if saved else [plan.used_tau]
    parts = (saved or plan.hierarchy, plan.duration, plan.beats, plan.faults, plan.notes, rate)
    return Stage("analysis", "Sections", collect, *parts, *tau, stored=False, **plan.parameters.as_used())
