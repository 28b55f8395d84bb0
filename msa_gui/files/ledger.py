"""The record of the files that this app wrote. Trouble with it is never an error.

In the state folder:

- exports.txt has the digest of each export, so that none is taken for somebody's reference.
- written.txt has the digest of each file written for the user, and what it holds.
- results.txt pairs each export of a batch with its song, and marks those that hold corrections.
- projects/DIGEST/places lists where a song's projects were saved.
"""

import contextlib
import hashlib
import os
from enum import IntEnum
from pathlib import Path

from msa_gui.files.folders import place_of, song_state_folder, state_folder

_SAMPLED_BYTES = 1 << 18


class Holding(IntEnum):
    """What a file of ours holds, from the easiest to make again to the hardest."""

    RESULT = 0
    CORRECTIONS = 1
    SEVERAL_AUTHORS = 2  # JAMS that we added to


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


def content_digest(path: Path) -> str:
    """Of every byte, since an edit may be anywhere. Empty if the file cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:16]
    except OSError:
        return ""


def record_written(digest: str, holding: Holding) -> None:
    _append(state_folder() / "written.txt", f"{digest} {holding:d}\n")


def holding_of(path: Path, digest: str) -> Holding | None:
    """None for a file that we did not write, or that has been changed since."""
    lines = set(_read(state_folder() / "written.txt"))
    held = [each for each in Holding if f"{digest} {each:d}" in lines]
    return max(held) if held else BatchResults().holding_of(path)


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

    def holding_of(self, path: Path) -> Holding | None:
        """For what earlier releases wrote. The sample of a large file may have missed an edit."""
        with contextlib.suppress(OSError):
            if path in self and path.stat().st_size <= _SAMPLED_BYTES:
                is_corrected = f"{_sampled_digest(path)} corrected" in self._lines
                return Holding.CORRECTIONS if is_corrected else Holding.RESULT
        return None


def projects_of(digest: str) -> list[Path]:
    """Where projects of the song with this SHA-256 were saved, whatever it is called by now."""
    return [Path(name) for name in _read(song_state_folder(digest) / "places", b"\0")]


def record_project(path: Path, digest: str) -> None:
    if path not in projects_of(digest):
        _append(song_state_folder(digest) / "places", f"\0{path}")
