"""Songs that are decoded before they are asked for, so that moving on to one is immediate."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path

from msa_gui.audio.decode import Song, decode
from msa_gui.files.fingerprint import fingerprint, stamp

# With the decoder's own limit on samples in memory, such a song takes at most about 220 MB.
LONGEST_AHEAD_SECONDS = 600


@dataclass(frozen=True)
class Decoded:
    song: Song
    digest: str
    stamp: tuple[int, ...] | None  # of the file before it was read


def read_song(path: Path, progress: Callable[[float], None] | None = None) -> Decoded:
    before = stamp(path)
    song = decode(path, progress=progress)
    return Decoded(song, fingerprint(path), before)


class DecodedSongs:
    def __init__(self) -> None:
        self._songs: dict[Path, Decoded] = {}

    def __contains__(self, path: Path) -> bool:
        return path in self._songs

    def get(self, path: Path) -> Decoded | None:
        """None unless the file is as it was."""
        held = self._songs.get(path)
        return held if held and held.stamp == stamp(path) else None

    def put(self, decoded: Decoded) -> None:
        if decoded.song.duration <= LONGEST_AHEAD_SECONDS:
            self._songs[decoded.song.path] = decoded

    def keep_only(self, paths: Collection[Path]) -> None:
        self._songs = {path: each for path, each in self._songs.items() if path in paths}
