"""A project's sections on their way out, with no window and no need of the song."""

import contextlib
from dataclasses import replace
from pathlib import Path

from msa_gui.annotations.model import Annotation, Segments, for_export
from msa_gui.annotations.phrases import all_phrases
from msa_gui.audio.decode import decode, sample_rate
from msa_gui.document.project.clock import for_song
from msa_gui.document.project.file import Project, load_project
from msa_gui.errors import MsaError
from msa_gui.files.fingerprint import fingerprint


def load_for_export(path: Path) -> Project:
    """An early project is moved to a player's clock, if its song is there to tell how."""
    project = load_project(path)
    if not project.player_clock:
        with contextlib.suppress(MsaError):
            if fingerprint(project.audio) == project.fingerprint:
                return for_song(project, decode(project.audio, playable=False), project.fingerprint)
    return project


def annotation_of_project(project: Project, segments: Segments | None = None, *, names: bool) -> Annotation:
    """Everything that an export can hold, with `segments`, or else the main lane, as the chosen sections."""
    segments = project.main_lane if segments is None else segments
    hierarchy, beats = project.hierarchy, project.beats or project.work.given_beats
    own = project.work.annotation or ()
    if hierarchy:
        levels = {m: for_export(level, names=names) for m, level in hierarchy.levels.items()}
        hierarchy = replace(hierarchy, levels=levels, pieces=project.pieces)
    return Annotation(
        for_export(segments, names=names),
        project.duration,
        title=project.audio.stem,
        hierarchy=hierarchy,
        beats=beats if beats and beats.has_pulse else None,
        audio_name=project.audio.name,
        parameters=project.parameters.as_used() if hierarchy else {},
        sample_rate=sample_rate(project.audio),
        edited=segments in (own, all_phrases(own), project.work.pieces),
    )
