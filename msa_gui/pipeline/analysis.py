"""What `analyze` returns. Users have pickled it, so it keeps this module path."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from msa_gui.annotations.model import Annotation, Beats, Hierarchy, Segments, for_export
from msa_gui.audio.decode import Song
from msa_gui.audio.song import warnings_about
from msa_gui.audio.tags import read_tags
from msa_gui.errors import ParameterError
from msa_gui.formats import FORMATS, format_for
from msa_gui.pipeline.export import export
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Stage
from msa_gui.structure.pieces.joining import numbered_piece

LevelChoice = int | Literal["pieces"] | None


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
                replace(each, name=each.suggestion)
                for each in self.hierarchy.pieces or (numbered_piece(1, 0.0, self.duration),)
            )
        if level is not None and level not in self.hierarchy.levels:
            raise ParameterError(f"level must be from 2 to {max(self.hierarchy.levels)}, not {level!r}.")
        return self.hierarchy.levels[self.hierarchy.nearest_level(level)]

    def export(
        self,
        path: str | os.PathLike[str],
        *,
        level: LevelChoice = None,
        format: str | None = None,
        names: bool = False,
    ) -> None:
        """Write an annotation file, in `format` or the one that the file's ending stands for."""
        if format is not None and not (format in FORMATS and FORMATS[format].writable):
            raise ParameterError(f"There is no writable format named {format}.")
        annotation = annotation_of(self, self.segments(level), names=names)
        kind = FORMATS[format] if format else format_for(path)
        if kind.has_credits:
            title, artist = read_tags(self.path)
            annotation = replace(annotation, title=title, artist=artist)
        export(annotation, kind.name, Path(path), song=self.path)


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
