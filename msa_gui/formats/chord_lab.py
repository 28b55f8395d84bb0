"""Chords and keys as lab text, in the syntax of Harte et al. (2005) and at sounding pitch."""

from dataclasses import replace
from pathlib import Path

from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.annotations.model import Annotation, Segments
from msa_gui.errors import AnnotationError
from msa_gui.formats import lab

CHORDS_SUFFIX, KEY_SUFFIX = ".chords.lab", ".key.lab"


def has_chord_ending(path: Path) -> bool:
    return path.name.lower().endswith((CHORDS_SUFFIX, KEY_SUFFIX))


def song_stem(path: Path) -> str:
    """Of song.lab and song.chords.lab alike."""
    return Path(path.stem).stem if has_chord_ending(path) else path.stem


def _write(annotation: Annotation, segments: Segments, what: str) -> bytes:
    if not segments:
        raise AnnotationError(f"There {what} to write for {annotation.title or 'this song'}.")
    return lab.write(replace(annotation, segments=segments))


def write_chords(annotation: Annotation) -> bytes:
    return _write(annotation, (annotation.chords or ChordTrack()).chords, "are no chords")


def write_keys(annotation: Annotation) -> bytes:
    return _write(annotation, (annotation.chords or ChordTrack()).keys, "is no key")


def caveat(annotation: Annotation) -> str | None:
    track = annotation.chords
    if track and not track.has_chords and annotation.chords_by == "analysis":
        return f"No harmony was found in {annotation.title or 'this song'}, so its label is N."
    return None
