"""Naming the results in `--out-dir` so that no song takes another's, in this run or a later one."""

import contextlib
import hashlib
import os
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count
from pathlib import Path

from msa_gui.errors import WriteError, cause_of
from msa_gui.files.atomic import write_atomically
from msa_gui.files.folders import state_folder

_SAMPLED_BYTES = 1 << 18


def place_of(song: Path) -> str:
    """One spelling of its path. A link to a song counts as a song of its own, as it has its own name."""
    return str(Path(os.path.realpath(song.parent), song.name))


def output_paths(songs: Sequence[Path], folder: Path, suffix: str) -> list[Path]:
    """STEM + suffix. Where that is taken, even in letter case alone, the song's ending and a number too."""
    standing = {_folded(path.name): path for path in folder.iterdir()}
    known = set(_read_record())
    ours = _contents(known)
    stems = Counter(_folded(song.stem) for song in songs)
    taken: set[str] = set()

    def earlier_result(song: Path) -> Path | None:
        for number, name in enumerate(_names(song, suffix)):
            if path := standing.get(_folded(name)):
                if _folded(name) not in taken and known & set(_record_lines(song, path)):
                    return path
            elif number > 1:
                break
        return None

    def is_free(name: str, song: Path) -> bool:
        if _folded(name) in taken or (name == song.stem + suffix and stems[_folded(song.stem)] > 1):
            return False
        if (path := standing.get(_folded(name))) is None:
            return True
        # What we wrote is another song's. What we did not, if it lies beside the song, is somebody's work.
        return _content(path) not in ours and os.path.realpath(song.parent) != os.path.realpath(folder)

    paths = []
    for song in songs:
        free = (folder / name for name in _names(song, suffix) if is_free(name, song))
        paths.append(earlier_result(song) or next(free))
        taken.add(_folded(paths[-1].name))
    return paths


def back_up_foreign(result: Path, replacement: bytes) -> Path | None:
    """Copy a file that was edited, or that another program wrote, before it is replaced."""
    try:
        standing = result.read_bytes() if result.is_file() else replacement
    except OSError as error:
        raise WriteError(f"Cannot keep a copy of {result}: {cause_of(error)}.") from error
    record, content = _read_record(), _content(result)
    if standing == replacement or (content in _contents(record) and f"{content} corrected" not in record):
        return None
    names = chain([f"{result}.bak"], (f"{result}.{number}.bak" for number in count(2)))
    copy = Path(next(name for name in names if not os.path.lexists(name)))
    write_atomically(copy, standing)
    return copy


def record_result(song: Path, result: Path, *, corrected: bool = False) -> None:
    """A result that holds the user's corrections is never replaced without a copy."""
    lines = _record_lines(song, result) + [f"{_content(result)} corrected"] * corrected
    with contextlib.suppress(OSError):
        state_folder().mkdir(parents=True, exist_ok=True)
        with _record().open("a") as record:
            record.write("".join(f"{line}\n" for line in lines))


def _record() -> Path:
    return state_folder() / "results.txt"


def _read_record() -> list[str]:
    try:
        return _record().read_text(errors="replace").splitlines()
    except OSError:
        return []


def _contents(record: Iterable[str]) -> set[str]:
    return {line.partition(" ")[0] for line in record}


def _record_lines(song: Path, result: Path) -> list[str]:
    """A result is known by its content, and its song by place or by content, so that either may move."""
    content = _content(result)
    return [f"{content} {each}" for each in (_digest(os.fsencode(place_of(song))), _content(song))]


def _content(path: Path) -> str:
    with contextlib.suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                size = os.fstat(file.fileno()).st_size
                file.seek(max(size - _SAMPLED_BYTES, 0) // 2)  # the middle: ends are often silent
                return _digest(b"%d " % size + file.read(_SAMPLED_BYTES))
    return ""


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _names(song: Path, suffix: str) -> Iterator[str]:
    yield song.stem + suffix
    yield song.name + suffix
    yield from (f"{song.name}-{number}{suffix}" for number in count(2))


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
