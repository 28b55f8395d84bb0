"""Finding the song of an annotation, for its length, its sample rate or the way to it."""

import contextlib
import os
from dataclasses import replace
from pathlib import Path

from msa_gui.annotations.model import Annotation
from msa_gui.annotations.text.times import LONGEST_SECONDS
from msa_gui.audio.decode import AUDIO_SUFFIXES, decode, sample_rate
from msa_gui.audio.tags import read_tags
from msa_gui.errors import MsaError
from msa_gui.files.matching import named_like
from msa_gui.formats import read_annotations
from msa_gui.formats.chord_lab import has_chord_ending
from msa_gui.pipeline.export import pointing_to


def linked(
    annotation: Annotation, source: Path, given: str | None, output: Path | None, *, tagged: bool
) -> Annotation:
    """`given` is taken as typed where no such file is found, since the song may be yet to come.

    `tagged`: an annotation without a title takes the song's tags.
    """
    song = _find_song(annotation, source, given, output)
    annotation = replace(annotation, audio_name=given or annotation.audio_name)
    if song is None:
        return annotation
    annotation = replace(annotation, sample_rate=sample_rate(song) or annotation.sample_rate)
    if tagged and not annotation.title:
        title, artist = read_tags(song)
        annotation = replace(annotation, title="" if title == song.stem else title, artist=artist)
    return annotation if given and not output else pointing_to(song, annotation, output)


def song_length(source: Path, given: str | None) -> float | None:
    """For a file that can be read once its last section has an end."""
    with contextlib.suppress(MsaError):
        annotation = read_annotations(source, duration=LONGEST_SECONDS, any_labels=True)[0]
        if song := _find_song(annotation, source, given, None):
            return decode(song, playable=False).duration
    return None


def _find_song(annotation: Annotation, source: Path, given: str | None, output: Path | None) -> Path | None:
    if given:
        places = [folder / given for folder in ((output or source).parent, Path(), source.parent)]
    elif name := annotation.audio_name:
        # To look for a server's file, Windows would log in to a server that someone else has named.
        places = [] if name.replace("\\", "/").startswith("//") else [source.parent / name]
    else:
        places = []
        with contextlib.suppress(OSError):
            places = named_like(source, source.parent, AUDIO_SUFFIXES)
            if has_chord_ending(source):
                places += named_like(Path(source.stem), source.parent, AUDIO_SUFFIXES)
    return next(filter(os.path.isfile, places), None)
