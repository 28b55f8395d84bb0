"""Fitting a song to a length and finding its loops, without a window: `fit` and `loop`."""

import os
from dataclasses import dataclass
from pathlib import Path

from threadpoolctl import threadpool_limits

from msa_gui.annotations.arrangement import Arrangement, Passages
from msa_gui.annotations.text.times import clock_text
from msa_gui.arranging.costs import JumpCosts
from msa_gui.arranging.fitting import fits
from msa_gui.arranging.loops import best_loops
from msa_gui.arranging.reports import checked_length, shortfall
from msa_gui.audio.encoding import check_format
from msa_gui.audio.excerpts import check_target
from msa_gui.audio.loop_file import loop_splice, write_loop
from msa_gui.audio.playback.pace import Pace
from msa_gui.audio.practice_track import write_as_heard
from msa_gui.audio.splice import Splice
from msa_gui.document.document import Document
from msa_gui.document.opening import new_project, resume
from msa_gui.document.project.file import is_project, load_project
from msa_gui.errors import MsaError, ParameterError
from msa_gui.files.replacing import copy_remark
from msa_gui.pipeline.jumps import jumps_stage
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.song_file import SongFile

FilePath = str | os.PathLike[str]


@dataclass(frozen=True)
class Fit:
    """An edit of a song. Times are in seconds."""

    passages: Passages  # each one's start and end in the song
    duration: float  # as it is written
    speed: float  # 1 unless the length is exact
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Loops:
    """A song's best loops. Times are in seconds."""

    passages: Passages  # each one's start and end, the best first
    warnings: tuple[str, ...]


def _open(path: Path, output: Path | None, *, cache: bool, looped: bool = False) -> Document:
    if output:
        check_format(output, looped=looped)
    project = load_project(path) if is_project(path) else None
    source = SongFile(project.audio if project else path, playable=True, cache=cache or bool(project))
    song = source.decode()
    if output:
        check_target(song, output, looped=looped)
    has_changed = project and source.digest != project.fingerprint
    warnings = (f"{source.path.name} has changed since {path.name} was saved.",) * bool(has_changed)
    return resume(source, project or new_project(source, Parameters()), warnings)


def _costs(document: Document) -> JumpCosts:
    """Of the whole recording, however many pieces it has."""
    return document.results.runner.get(jumps_stage(document.plan()))


def _chosen(document: Document, length: float, *, exact: bool, fade: bool) -> tuple[Arrangement, str]:
    costs, wishes = _costs(document), document.work.wishes
    found = fits(costs.preferring(document.seams.boundaries), length, wishes, exact=exact, count=1)
    best = next(iter(found.edits), None)
    offer = " With --fade, it is cut off and faded instead." * bool(found.faded)
    remark = shortfall(best, costs, length, wishes)
    if fade and found.faded:
        return found.faded, shortfall(found.faded, costs, length, wishes)
    if best is None:
        raise MsaError(f"Cannot fit {document.source.path}. {remark}{offer}")
    return best, remark and remark + offer


def fit(
    path: FilePath,
    length: float | str | None = None,
    output: FilePath | None = None,
    *,
    exact: bool = False,
    fade: bool = False,
    cache: bool = True,
) -> Fit:
    """Shorten or lengthen a song, or a project's, to within 3 s of `length`: seconds, or text as "2:30".

    The sound is written to `output`, if one is given. `exact` reaches the length by a small change of
    speed. `fade` cuts the song off there instead of keeping its ending. Without a length, the edit is the
    project's own arrangement. Raises MsaError.
    """
    path, target = Path(path), None if output is None else Path(output)
    seconds = None if length is None else checked_length(length)
    if seconds is None and (exact or fade or not is_project(path)):
        raise ParameterError("Give a length. Only a project's own arrangement needs none.")
    with threadpool_limits(1):
        document = _open(path, target, cache=cache)
        arrangement, remark = document.work.arrangement, ""
        if seconds is not None:
            arrangement, remark = _chosen(document, seconds, exact=exact, fade=fade)
    if arrangement is None:
        raise ParameterError(f"{path} holds no arrangement, so give a length.")
    splice, copied = Splice(document.source.decode(), arrangement), ""
    if target:
        sound, pace = splice.song, Pace(100 * splice.arrangement.speed)
        copy = write_as_heard(sound, 0, sound.duration, target, pace=pace, tags=document.sound_tags())
        copied = copy_remark(target, copy)
    done, warnings = splice.arrangement, tuple(filter(None, (*document.warnings, remark, copied)))
    return Fit(done.passages, done.duration / done.speed, done.speed, warnings)


def loop(
    path: FilePath, output: FilePath | None = None, *, shortest: float | str | None = None, cache: bool = True
) -> Loops:
    """Find a song's best seamless loops, of at least 15 s or `shortest`. Raises MsaError.

    `output` gets the song up to the end of the best one, with the tags by which games loop it.
    """
    target, seconds = None if output is None else Path(output), shortest and checked_length(shortest)
    with threadpool_limits(1):
        document = _open(Path(path), target, cache=cache, looped=True)
        costs, song = _costs(document), document.source.decode()
    if not (found := best_loops(costs.preferring(document.seams.boundaries), seconds or None)):
        raise MsaError(f"Cannot loop {path}: it has no two bar lines that are far enough apart.")
    splices, remarks = [loop_splice(song, each, 0.0) for each in found], list(document.warnings)
    if costs.quality((found[0][1], found[0][0])) == "poor":
        remarks.append(
            f"{song.path.name} has no good loop: the seam at {clock_text(found[0][1])} may be heard."
        )
    if target:
        remarks.append(copy_remark(target, write_loop(splices[0], target, document.sound_tags())))
    jumps = (each.arrangement.jumps[0] for each in splices)
    return Loops(tuple((start, end) for end, start in jumps), tuple(filter(None, remarks)))
