"""Finding the songs in folders."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from msa_gui.audio.decode import AUDIO_SUFFIXES, looks_like_audio
from msa_gui.errors import cause_of
from msa_gui.files.folders import place_of
from msa_gui.files.litter import is_litter_file, is_litter_folder
from msa_gui.files.matching import is_folder


@dataclass
class FoundSongs:
    """Each song once, and a sentence on each folder that failed and each file that was passed over."""

    songs: list[Path] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def find_songs(inputs: Sequence[Path]) -> FoundSongs:
    """The files named, and those in the folders named, but not in their bins and the like."""
    found, songs = FoundSongs(), dict[Path, Path]()
    for given in inputs:
        paths, failed = [given], len(found.failures)
        if is_folder(given):
            paths = sorted(_songs_in(given, found, set()))
            if not paths and len(found.failures) == failed:
                found.failures.append(f"There are no audio files in {given}.")
        for path in paths:
            songs.setdefault(place_of(path), path)
    found.songs += songs.values()
    return found


def _songs_in(folder: Path, found: FoundSongs, seen: set[str]) -> Iterator[Path]:
    """Links to folders are followed, but not round in a circle."""
    seen.add(os.path.realpath(folder))
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        found.failures.append(f"Cannot read the folder {folder}: {cause_of(error)}.")
        return
    for path in paths:
        if not is_folder(path):
            if is_litter_file(path):
                continue
            if path.suffix.lower() in AUDIO_SUFFIXES:
                yield path
            elif looks_like_audio(path):
                found.warnings.append(f"Passed over {path} for its ending; name it to have it analysed.")
        elif not is_litter_folder(path) and os.path.realpath(path) not in seen:
            yield from _songs_in(path, found, seen)
