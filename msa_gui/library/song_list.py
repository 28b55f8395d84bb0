"""The songs of a folder: which one is open, what is known of each, and which to look at next."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

from msa_gui.annotations.model import Segments
from msa_gui.errors import AudioError
from msa_gui.files.matching import is_folder
from msa_gui.library.finding import find_songs
from msa_gui.library.summary import Summary


def list_songs(*paths: Path) -> "SongList":
    """Those that `msa analyze` would take from a folder, or from several files and folders; 2 before 10."""
    places = [each.resolve() if is_folder(each) else each.parent.resolve() / each.name for each in paths]
    found = find_songs(places)
    if not found.songs:
        raise AudioError(found.failures[0])
    try:
        folder = Path(os.path.commonpath([each if is_folder(each) else each.parent for each in places]))
    except ValueError:
        raise AudioError("Songs on different drives cannot be listed together.") from None
    return SongList(folder, sorted(found.songs, key=_reading_order), found.failures)


def _reading_order(song: Path) -> list[tuple[bool, list[str | int]]]:
    """A folder's own songs come before its subfolders."""

    def chunks(name: str) -> list[str | int]:
        parts = re.split("([0-9]+)", name.casefold())
        return [int(part) if index % 2 else part for index, part in enumerate(parts)]

    return [*((True, chunks(name)) for name in song.parts[:-1]), (False, chunks(song.stem))]


class SongList:
    """A song is known by its row."""

    def __init__(self, folder: Path, songs: Sequence[Path], unread: Sequence[str] = ()) -> None:
        self.folder, self.songs = folder, songs
        self.unread = unread  # why, for each subfolder that cannot be read
        self.rows = {song: row for row, song in enumerate(songs)}
        self._stems = Counter((song.parent, song.stem) for song in songs)
        self.summaries: list[Summary | None] = [None] * len(songs)
        self.stale = set(range(len(songs)))  # an old summary stays in view until its successor is ready
        self.blind = False  # only the user's own sections are shown
        self.current = 0  # the song that is open, is being opened, or was open last

    def name(self, row: int) -> str:
        return self.songs[row].relative_to(self.folder).as_posix()

    def title(self, row: int) -> str:
        """Its name without the ending, unless that is what tells it from another song."""
        song = self.songs[row]
        shared = self._stems[song.parent, song.stem] > 1
        return self.name(row).removesuffix("" if shared else song.suffix)

    def record(self, row: int, summary: Summary) -> None:
        self.summaries[row] = summary
        self.stale.discard(row)

    def sections(self, row: int) -> Segments:
        summary = self.summaries[row]
        return summary.sections if summary and (summary.annotated or not self.blind) else ()

    def has_failed(self, row: int) -> bool:
        summary = self.summaries[row]
        return bool(summary and summary.failure)

    def neighbour(self, step: int) -> int | None:
        """The next song, or for -1 the previous one, that is not known to be bad."""
        rows = range(self.current + step, len(self.songs) if step > 0 else -1, step)
        return next((row for row in rows if not self.has_failed(row)), None)

    @property
    def near(self) -> list[int]:
        """The rows that one key reaches, the likeliest first."""
        return [row for row in (self.current, self.neighbour(1), self.neighbour(-1)) if row is not None]

    def most_urgent(self, rows: set[int], visible: Iterable[int] = ()) -> int | None:
        """Of `rows`: the open song, its neighbours, those on screen, and then onwards from the open one."""
        order = chain(self.near, visible, range(self.current, len(self.songs)), range(self.current))
        return next((row for row in order if row in rows), None)
