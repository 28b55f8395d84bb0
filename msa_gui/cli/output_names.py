"""Naming the results in `--out-dir` so that no song takes another's, in this run or a later one."""

import contextlib
import hashlib
import json
import os
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path

from msa_gui.atomic import write_atomically
from msa_gui.errors import WriteError
from msa_gui.folders import state_folder


def place_of(song: Path) -> str:
    """One spelling of its path. A link to a song counts as a song of its own, as it has its own name."""
    return str(Path(os.path.realpath(song.parent), song.name))


def output_paths(songs: Sequence[Path], folder: Path, suffix: str) -> list[Path]:
    """STEM + suffix. Where that is taken, even in letter case alone, the song's ending and a number too."""
    key = hashlib.sha256(os.fsencode(os.path.realpath(folder))).hexdigest()[:32]
    record = state_folder() / "outputs" / f"{key}.json"
    owners = _standing_results(record, folder)
    places = [place_of(song) for song in songs]
    earlier = {place: name for name, place in owners.items() if name.endswith(suffix)}
    taken = {_folded(name) for name, place in owners.items() if os.path.lexists(place)}
    stems = Counter(_folded(song.stem) for song in songs)

    def is_free(name: str, song: Path) -> bool:
        # An annotation that lies beside its song, and that we did not write, is somebody's work.
        beside = os.path.realpath(song.parent) == os.path.realpath(folder)
        is_foreign = beside and name not in owners and os.path.lexists(folder / name)
        return _folded(name) not in taken and not is_foreign

    paths = []
    for song, place in zip(songs, places, strict=True):
        choices = (each + suffix for each in _names(song, plain=stems[_folded(song.stem)] == 1))
        name = earlier.get(place) or next(each for each in choices if is_free(each, song))
        taken.add(_folded(name))
        owners[name] = place
        paths.append(folder / name)
    with contextlib.suppress(OSError, WriteError):
        record.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(record, json.dumps(owners).encode())
    return paths


def _names(song: Path, *, plain: bool) -> Iterator[str]:
    if plain:
        yield song.stem
    yield song.name
    yield from (f"{song.name}-{number}" for number in count(2))


def _standing_results(record: Path, folder: Path) -> dict[str, str]:
    """The results of earlier runs that are still in the folder, each with the path of its song."""
    try:
        entries = json.loads(record.read_bytes()).items()
    except (OSError, ValueError, AttributeError):
        return {}
    return {name: str(place) for name, place in entries if os.path.lexists(folder / name)}


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
