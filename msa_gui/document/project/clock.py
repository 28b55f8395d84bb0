"""Fitting a project to its song: to a player's clock, which early files did not use, and to its length."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from msa_gui.annotations.arrangement import Wishes, arrangement_of, without
from msa_gui.annotations.edits import editable
from msa_gui.annotations.model import Beats, Hierarchy, Segments
from msa_gui.audio.song import Anchor, Song
from msa_gui.document.project.file import Project

SAME_LENGTH = 0.5  # seconds


def for_song(project: Project, song: Song, digest: str) -> Project:
    """The project on the song's clock, and without an analysis that was made of more or less sound."""
    fits = abs(_moved(project.duration, song.anchors) - song.duration) <= SAME_LENGTH
    if not project.player_clock and song.anchors and (fits or digest == project.fingerprint):
        project = _moved_project(project, song.anchors)
    is_same_sound = project.player_clock and digest == project.fingerprint
    if not is_same_sound and abs(project.duration - song.duration) > SAME_LENGTH:
        project = replace(_trimmed(project, song.duration), beats=None, hierarchy=None)
    return replace(project, fingerprint=digest, player_clock=True)


def _trimmed(project: Project, duration: float) -> Project:
    """Without what lies past the end of a shorter song."""
    if duration > project.duration:
        return project
    work, view = project.work, project.view
    if work.given_beats and (work.given_beats.times < duration).sum() < 2:
        work = work.with_beats(None)
    pieces = work.pieces and editable(work.pieces, duration)
    annotation = work.annotation and (editable(work.annotation, duration) or None)
    work = replace(work, chords=editable(work.chords, duration), keys=editable(work.keys, duration))
    work = replace(work, annotation=annotation, pieces=() if pieces and len(pieces) < 2 else pieces)
    beyond = (duration, math.inf)
    kept = without(work.arrangement.passages, beyond) if work.arrangement else ()
    if work.arrangement and kept != work.arrangement.passages:
        work = replace(work, arrangement=arrangement_of(kept, work.arrangement.fade) if kept else None)
    pinned, banned = (without(each, beyond) for each in (work.wishes.pinned, work.wishes.banned))
    work = replace(work, wishes=Wishes(pinned, banned))
    return replace(project, work=work, view=replace(view, practice=replace(view.practice, loop=())))


def _moved_project(project: Project, anchors: Sequence[Anchor]) -> Project:
    work, view, hierarchy = project.work, project.view, project.hierarchy
    if hierarchy:
        levels = {m: _from_zero(_moved_segments(level, anchors)) for m, level in hierarchy.levels.items()}
        hierarchy = Hierarchy(levels, hierarchy.suggested)
    return replace(
        project,
        duration=_moved(project.duration, anchors),
        work=replace(
            work,
            annotation=work.annotation and _moved_segments(work.annotation, anchors),
            chords=_moved_segments(work.chords, anchors),
            keys=_moved_segments(work.keys, anchors),
            references=tuple(
                replace(each, segments=_moved_segments(each.segments, anchors)) for each in work.references
            ),
            given_beats=work.given_beats and _moved_beats(work.given_beats, anchors),
        ),
        beats=project.beats and _moved_beats(project.beats, anchors),
        hierarchy=hierarchy,
        view=replace(
            view,
            start=view.start and _moved(view.start, anchors),
            end=view.end and _moved(view.end, anchors),
            position=view.position and _moved(view.position, anchors),
        ),
    )


def _moved(time: float, anchors: Sequence[Anchor]) -> float:
    index = bisect_right(anchors, time, key=lambda anchor: anchor[0])
    decoded, shown = anchors[index - 1] if index else (0.0, 0.0)
    moved = shown + time - decoded
    return min(moved, anchors[index][1]) if index < len(anchors) else moved  # sound that overlapped is gone


def _moved_segments(segments: Segments, anchors: Sequence[Anchor]) -> Segments:
    return tuple(
        replace(each, start=_moved(each.start, anchors), end=_moved(each.end, anchors)) for each in segments
    )


def _from_zero(level: Segments) -> Segments:
    """An analysis covers the whole song."""
    return tuple(replace(each, start=0.0) if index == 0 else each for index, each in enumerate(level))


def _moved_beats(beats: Beats, anchors: Sequence[Anchor]) -> Beats:
    times, kept = np.unique([_moved(time, anchors) for time in beats.times.tolist()], return_index=True)
    return replace(beats, times=times, positions=beats.positions[kept])
