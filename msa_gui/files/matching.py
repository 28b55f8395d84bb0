"""Which files belong to a song, going by their names."""

import contextlib
import os
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import count
from pathlib import Path

from msa_gui.files.litter import is_litter_file


def folded(name: str) -> str:
    """For comparing names: file systems differ on letter case, and macOS may decompose accents."""
    return unicodedata.normalize("NFC", name).casefold()


def is_folder(path: str | os.PathLike[str]) -> bool:
    return os.path.isdir(path)  # noqa: PTH112 - Path.is_dir raises where permission is denied


def named_like(song: Path, folder: Path, endings: Sequence[str]) -> list[Path]:
    """The files in `folder` that have the song's name and one of `endings`, best first. Raises OSError.

    song.mp3.lab, which tells song.mp3 from song.wav, comes before song.lab, and exact case before any other.
    """
    wanted = [folded(stem + ending) for stem in (song.name, song.stem) for ending in endings]
    ranks = {name: rank for rank, name in enumerate(wanted)}
    names = [name for name in os.listdir(folder) if folded(name) in ranks]  # noqa: PTH208 - far quicker
    names.sort(key=lambda name: (not name.startswith(song.stem), ranks[folded(name)], name))
    return [folder / name for name in names if not is_folder(folder / name)]


def mirrored(song: Path, root: Path, endings: Sequence[str], songs: Path | None = None) -> list[Path]:
    """`named_like`, but first in a subfolder of `root` that is named as the song's is: albums share stems.

    With `songs`, only the song's path below that folder counts. Raises OSError if `root` cannot be read.
    """
    parts = song.absolute().parent.parts[1:]
    subfolders = [Path(*parts[at:]) for at in range(len(parts)) if ".." not in parts[at:]]
    if songs:
        subfolders = [song.parent.relative_to(songs)] if songs in song.parent.parents else []
    for folder in subfolders:
        with contextlib.suppress(OSError):
            if found := named_like(song, root / folder, endings):
                return found
    return named_like(song, root, endings)


def files_by_song(folder: Path, endings: Sequence[str]) -> dict[str, list[Path]]:
    """Every file with one of `endings`, best first, by its name without that. Raises OSError."""
    ranked = []
    for path in folder.iterdir():
        fitting = [each for each in endings if path.name.lower().endswith(each)]
        if fitting and not is_litter_file(path) and not is_folder(path):
            ending = max(fitting, key=len)
            stem = unicodedata.normalize("NFC", path.name[: -len(ending)])
            ranked.append((stem, endings.index(ending), path))
    files: dict[str, list[Path]] = {}
    for stem, _, path in sorted(ranked):
        files.setdefault(stem, []).append(path)
    return files


def partners(
    stems: Collection[str], others: Collection[str], song_endings: Collection[str]
) -> dict[str, list[str]]:
    """For each of `stems`, those of `others` that stand for the same song: several if that is unclear.

    Equal names pair first, then those that differ in letter case, then Song.mp3 and Song.
    """

    def bare(stem: str) -> str:
        name, dot, ending = folded(stem).rpartition(".")
        return name if name and dot + ending in song_endings else folded(stem)

    found: dict[str, list[str]] = {}
    for spelling in (str, folded, bare):
        taken, free = {each for paired in found.values() for each in paired}, defaultdict(list)
        for other in sorted(set(others) - taken):
            free[spelling(other)].append(other)
        for stem in set(stems) - found.keys():
            key = spelling(stem)
            # Song.mp3 is not Song.wav.
            if fitting := [x for x in free[key] if spelling is not bare or key in (folded(stem), folded(x))]:
                found[stem] = fitting
    return found


def project_names(song: Path, suffix: str) -> Iterator[str]:
    """The names that a song's projects take, in turn."""
    yield song.stem + suffix
    yield from (f"{song.stem} {number}{suffix}" for number in count(2))


def export_names(song: Path, suffix: str) -> Iterator[str]:
    """The names that a batch tries for a song's export, in turn."""
    yield song.stem + suffix
    yield song.name + suffix
    yield from (f"{song.name}-{number}{suffix}" for number in count(2))
