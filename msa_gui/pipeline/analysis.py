"""`analyze`, and what it returns."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from threadpoolctl import threadpool_limits

from msa_gui.annotations.model import Annotation, Beats, Hierarchy, Segments, for_export
from msa_gui.audio.decode import Song, check_length, check_readable, decode
from msa_gui.audio.song import warnings_about
from msa_gui.errors import ParameterError
from msa_gui.files.fingerprint import fingerprint
from msa_gui.formats import FORMATS, format_for
from msa_gui.pipeline.beat_sources import BeatSource, OwnBeats, own_beats
from msa_gui.pipeline.cache import DiskCache
from msa_gui.pipeline.export import export
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Runner, Stage
from msa_gui.structure.pieces.joining import numbered_piece

Level = int | Literal["pieces"] | None

_SLOW_TO_HASH = 50_000_000  # bytes; a smaller file is hashed sooner than a decoder is loaded


@dataclass(frozen=True)
class Analysis:
    path: Path
    duration: float
    hierarchy: Hierarchy
    beats: Beats
    parameters: dict[str, Any]
    warnings: tuple[str, ...]
    sample_rate: int | None = None

    def segments(self, level: Level = None) -> Segments:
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
        level: Level = None,
        format: str | None = None,
        names: bool = False,
    ) -> None:
        """Write an annotation file, in `format` or the one that the file's ending stands for."""
        if format is not None and not (format in FORMATS and FORMATS[format].writable):
            raise ParameterError(f"There is no writable format named {format}.")
        annotation = annotation_of(self, self.segments(level), names=names)
        export(annotation, format or format_for(path).name, Path(path), song=self.path)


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


def run_analysis(
    path: Path,
    parameters: Parameters,
    *,
    cache: bool,
    given: OwnBeats | None = None,
    on_start: Callable[[Stage[Any]], None] | None = None,
) -> Analysis:
    check_readable(path)
    if cache and path.stat().st_size > _SLOW_TO_HASH:
        check_length(path)
    song = song_stage(lambda: decode(path, playable=False), fingerprint(path) if cache else "")
    plan = Plan(song, parameters, given.beats if given else None)
    runner = Runner(DiskCache() if cache else None)
    # Our own threads fill the cores, and a single-threaded BLAS gives the same sums on every machine.
    with threadpool_limits(1):
        duration = runner.get(plan.duration, on_start)
        misfits = given.warnings(duration) if given else ()
        hierarchy, beats = runner.get(plan.hierarchy, on_start), runner.get(plan.beats)
        warnings = warnings_about(path, runner.get(plan.faults)) + misfits + runner.get(plan.notes)
        rate = runner.get(song.part("rate", stored=True))
    return Analysis(path, duration, hierarchy, beats, parameters.as_used(), warnings, rate)


def analyze(
    path: str | os.PathLike[str], *, cache: bool = True, beats: BeatSource | None = None, **parameters: Any
) -> Analysis:
    """Find the form of a song.

    `beats` replace those that would be found: a file, a folder in which one has the song's stem, a Beats,
    or times in seconds. `parameters` are those that `msa analyze --help` lists as such, with underscores
    for dashes: `method="ridge"`, `features=("mfcc", "atm")`, `max_level=12`.
    Raises MsaError for an unreadable file or a bad parameter.
    """
    settings = Parameters.from_mapping(parameters)
    given = None if beats is None else own_beats(beats, Path(path))
    return run_analysis(Path(path), settings, cache=cache, given=given)
