"""A folder that is open: moving between its songs, and filling its list in the background."""

import contextlib
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from msa_gui.audio.song import Song
from msa_gui.document.history import History
from msa_gui.document.tasks import IdleQueue, Priority, Task
from msa_gui.library.song_list import SongList
from msa_gui.library.summary import Summary, summarise, summary_of
from msa_gui.pipeline.song_file import SongFile
from msa_gui.ui.context import Context
from msa_gui.ui.files.opener import LONGEST_HELD_SECONDS, Opener, carried_over


class OpenFolder(QObject):
    """It keeps each song's undo history, and decodes the neighbours of the open song ahead."""

    changed = Signal()  # a row, or the progress
    moved = Signal()
    parameters_changed = Signal()

    def __init__(self, context: Context, opener: Opener, songs: SongList) -> None:
        super().__init__(context)
        self._document, self._transport, self._opener = context.document, context.transport, opener
        self.songs, self._tasks = songs, context.tasks
        # For songs without saved work. A project brings its own, which must not spread to the others.
        self.parameters = self._song_parameters = carried_over(self._document.parameters)
        self.visible = range(0)  # the rows on screen
        self.paused = False
        self.shown: int | None = None  # the open song's row
        self._song: Song | None = None  # the open one, once it has been taken
        self._direction = 0  # in which to go on if the song that is being opened turns out bad
        self._histories: dict[int, History] = {}
        self._left: set[int] = set()  # rows that still show the window's state, which may not have been saved
        self._read_ahead: set[Path] = set()  # tried since the last move
        self._filling = IdleQueue(self._tasks, self._next_summary)
        self._decoding = IdleQueue(self._tasks, self._next_neighbour)
        self._links = [
            (self._document.song_changed, self._take_song),
            (self._document.lanes.changed, self._follow_song),
            (self._document.settings_changed, self._follow_parameters),
            (self._tasks.changed, self._follow_loading),
        ]
        for signal, slot in self._links:
            signal.connect(slot)
        opener.song_failed.connect(self._take_failure)
        self._take_song()
        self._follow_song()
        self._filling.poll()

    def close(self) -> None:
        for signal, slot in self._links:
            signal.disconnect(slot)
        self._opener.song_failed.disconnect(self._take_failure)
        self._filling.close()
        self._decoding.close()
        self._opener.decoded.clear()
        self._song = None  # or it would stay in memory until this is collected
        self.deleteLater()

    @property
    def busy(self) -> bool:
        return self._filling.busy or self._decoding.busy

    # Moving

    def step(self, direction: int) -> None:
        if (row := self.songs.neighbour(direction)) is not None:
            self.go_to(row, direction)

    def go_to(self, row: int, direction: int = 0) -> None:
        self._opener.cancel()
        self._decoding.restart()
        self.songs.current, self._direction = row, direction
        if row != self.shown:
            path = self.songs.songs[row]
            self._opener.open_song(path, parameters=self.parameters, play=self._transport.playing)
        self.moved.emit()

    def _take_failure(self, song: Path, message: str) -> None:
        if (row := self.songs.rows.get(song)) is not None:
            self.songs.record(row, Summary(failure=message))
            self.changed.emit()
            if self._direction and self.songs.neighbour(self._direction) is not None:
                self.step(self._direction)

    def _follow_loading(self) -> None:
        """A move that failed or was cancelled leaves the list on the open song."""
        if not self._tasks.running(Priority.OPEN) and self.shown not in (None, self.songs.current):
            assert self.shown is not None
            self.songs.current = self.shown
            self.moved.emit()

    def _take_song(self) -> None:
        document, left = self._document, self.shown
        self.shown = row = self.songs.rows.get(document.song.path.absolute()) if document.song else None
        self._song, self._song_parameters = document.song, carried_over(document.parameters)
        self._direction = 0
        if left is not None and left not in self.songs.stale:
            self._left.add(left)
        if row is not None:
            self.songs.current = row
            if (earlier := self._histories.get(row)) and earlier.state == document.history.state:
                document.history = earlier
            self._histories[row] = document.history
        if self._filling.subject in (left, row):
            self._filling.restart()
        self._read_ahead.clear()
        self._release_distant_songs()
        self.moved.emit()

    # The list

    def pause(self, paused: bool) -> None:
        self.paused = paused
        self._filling.restart()
        self.changed.emit()

    def _follow_song(self) -> None:
        if self.shown is None or self._document.song is not self._song or not self._document.analysis:
            return
        summary = summary_of(self._document)
        is_final = self._document.work.annotation or self._document.as_project().hierarchy
        is_news = summary != self.songs.summaries[self.shown] or self.shown in self.songs.stale
        if is_final and is_news:
            self.songs.record(self.shown, summary)
            self.changed.emit()

    def _follow_parameters(self) -> None:
        if self._document.song is not self._song:  # a new song's own are no change
            return
        before, now = vars(self._song_parameters), carried_over(self._document.parameters)
        changes = {name: value for name, value in vars(now).items() if value != before[name]}
        self._song_parameters = now
        if (parameters := replace(self.parameters, **changes)) != self.parameters:
            self.parameters = parameters
            self.songs.stale.update(row for row in self.songs.rows.values() if row != self.shown)
            self._filling.restart()
            self.parameters_changed.emit()
            self.changed.emit()

    def _next_summary(self) -> Task[Summary] | None:
        row = next(iter(self._left), None)
        if row is None and not (self.paused or self._tasks.running(Priority.MATRICES)):
            row = self.songs.most_urgent(self.songs.stale, self.visible)
        if row is None:
            return None
        work = partial(summarise, self.songs.songs[row], self.parameters)
        return Task(Priority.IDLE, work, partial(self._record, row), subject=row)

    def _record(self, row: int, summary: Summary) -> None:
        self._left.discard(row)
        self.songs.record(row, summary)
        self.changed.emit()
        self._follow_song()

    def _next_neighbour(self) -> Task[SongFile | None] | None:
        for row in self.songs.near:
            path, summary = self.songs.songs[row], self.songs.summaries[row]
            wanted = row != self.shown and summary and summary.duration <= LONGEST_HELD_SECONDS
            if wanted and path not in self._opener.decoded and path not in self._read_ahead:
                return Task(Priority.IDLE, partial(_read_quietly, path), partial(self._hold, path))
        return None

    def _hold(self, path: Path, source: SongFile | None) -> None:
        self._read_ahead.add(path)
        if source:
            self._opener.decoded[path] = source
            self._release_distant_songs()

    def _release_distant_songs(self) -> None:
        for path in self._opener.decoded.keys() - {self.songs.songs[each] for each in self.songs.near}:
            del self._opener.decoded[path]


def _read_quietly(path: Path) -> SongFile | None:
    """A failure is told if and when the song is opened."""
    source = SongFile(path, playable=True)
    with contextlib.suppress(Exception):
        return source if source.decode() and source.digest else None
    return None
