"""The record of the files that this app wrote. Trouble with it is never an error.

In the state folder:

- exports.txt has the digest of each export, so that none is taken for somebody's reference.
- results.txt pairs each export of a batch with its song, and marks those that hold corrections.
- projects/DIGEST/places lists where a song's projects were saved.
"""

import contextlib
import hashlib
import os
from pathlib import Path

from msa_gui.files.folders import place_of, song_state_folder, state_folder

_SAMPLED_BYTES = 1 << 18


def _read(path: Path, separator: bytes = b"\n") -> list[str]:
    try:
        return [os.fsdecode(each.rstrip(b"\r")) for each in path.read_bytes().split(separator) if each]
    except (OSError, UnicodeError):
        return []


def _append(path: Path, text: str) -> None:
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("ab") as file:
            file.write(os.fsencode(text))


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _sampled_digest(path: Path) -> str:
    """Of the size and the middle, since songs are large and their ends often silent."""
    with contextlib.suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                size = os.fstat(file.fileno()).st_size
                file.seek(max(size - _SAMPLED_BYTES, 0) // 2)
                return _digest(b"%d " % size + file.read(_SAMPLED_BYTES))
    return ""


def record_export(content: bytes) -> None:
    _append(state_folder() / "exports.txt", f"{_digest(content)}\n")


def is_own_export(path: Path) -> bool:
    """False once another program has changed it."""
    try:
        return _digest(path.read_bytes()) in _read(state_folder() / "exports.txt")
    except OSError:
        return False


def _result_lines(song: Path, result: Path) -> list[str]:
    """A result is known by its content, and its song by place or by content, so that either may move."""
    content = _sampled_digest(result)
    return [f"{content} {each}" for each in (_digest(os.fsencode(place_of(song))), _sampled_digest(song))]


def record_result(song: Path, result: Path, *, corrected: bool) -> None:
    lines = [*_result_lines(song, result), *[f"{_sampled_digest(result)} corrected"] * corrected]
    _append(state_folder() / "results.txt", "".join(f"{line}\n" for line in lines))


class BatchResults:
    """What batches have written so far."""

    def __init__(self) -> None:
        self._lines = set(_read(state_folder() / "results.txt"))
        self._digests = {line.partition(" ")[0] for line in self._lines}

    def __contains__(self, path: Path) -> bool:
        return _sampled_digest(path) in self._digests

    def belongs_to(self, song: Path, path: Path) -> bool:
        return not self._lines.isdisjoint(_result_lines(song, path))

    def holds_corrections(self, path: Path) -> bool:
        return f"{_sampled_digest(path)} corrected" in self._lines


def projects_of(digest: str) -> list[Path]:
    """Where projects of the song with this SHA-256 were saved, whatever it is called by now."""
    return [Path(name) for name in _read(song_state_folder(digest) / "places", b"\0")]


def record_project(path: Path, digest: str) -> None:
    if path not in projects_of(digest):
        _append(song_state_folder(digest) / "places", f"\0{path}")
