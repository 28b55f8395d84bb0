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
from msa_gui.ui.files.opener import MAX_CACHED_SECONDS, Opener, carried_over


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
        self._song: Song | None = None  # the open one, once `_on_song_changed` has run
        self._direction = 0  # in which to go on if the song that is being opened turns out bad
        self._histories: dict[int, History] = {}
        self._just_left: set[int] = set()  # rows to summarise again, as their edits may not have been saved
        self._read_ahead: set[Path] = set()  # tried since the last move
        self._summary_queue = IdleQueue(self._tasks, self._next_summary)
        self._decode_queue = IdleQueue(self._tasks, self._next_neighbour)
        self._connections = [
            (self._document.song_changed, self._on_song_changed),
            (self._document.lanes.changed, self._update_open_row),
            (self._document.settings_changed, self._on_settings_changed),
            (self._tasks.changed, self._on_tasks_changed),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)
        opener.song_failed.connect(self._on_song_failed)
        self._on_song_changed()
        self._update_open_row()
        self._summary_queue.poll()

    def close(self) -> None:
        for signal, slot in self._connections:
            signal.disconnect(slot)
        self._opener.song_failed.disconnect(self._on_song_failed)
        self._summary_queue.close()
        self._decode_queue.close()
        self._opener.decoded.clear()
        self._song = None  # or it would stay in memory until this is collected
        self.deleteLater()

    @property
    def busy(self) -> bool:
        return self._summary_queue.busy or self._decode_queue.busy

    # Moving

    def step(self, direction: int) -> None:
        if (row := self.songs.neighbour(direction)) is not None:
            self.go_to(row, direction)

    def go_to(self, row: int, direction: int = 0) -> None:
        self._opener.cancel()
        self._decode_queue.restart()
        self.songs.current, self._direction = row, direction
        if row != self.shown:
            path = self.songs.songs[row]
            self._opener.open_song(path, parameters=self.parameters, play=self._transport.playing)
        self.moved.emit()

    def _on_song_failed(self, song: Path, message: str) -> None:
        if (row := self.songs.rows.get(song)) is not None:
            self.songs.record(row, Summary(failure=message))
            self.changed.emit()
            if self._direction and self.songs.neighbour(self._direction) is not None:
                self.step(self._direction)

    def _on_tasks_changed(self) -> None:
        """A move that failed or was cancelled leaves the list on the open song."""
        if not self._tasks.running(Priority.OPEN) and self.shown not in (None, self.songs.current):
            assert self.shown is not None
            self.songs.current = self.shown
            self.moved.emit()

    def _on_song_changed(self) -> None:
        document, left = self._document, self.shown
        self.shown = row = self.songs.rows.get(document.song.path.absolute()) if document.song else None
        self._song, self._song_parameters = document.song, carried_over(document.parameters)
        self._direction = 0
        if left is not None and left not in self.songs.stale:
            self._just_left.add(left)
        if row is not None:
            self.songs.current = row
            if (earlier := self._histories.get(row)) and earlier.state == document.history.state:
                document.history = earlier
            self._histories[row] = document.history
        if self._summary_queue.subject in (left, row):
            self._summary_queue.restart()
        self._read_ahead.clear()
        self._release_distant_songs()
        self.moved.emit()

    # The list

    def pause(self, paused: bool) -> None:
        self.paused = paused
        self._summary_queue.restart()
        self.changed.emit()

    def _update_open_row(self) -> None:
        if self.songs.blind != self._document.lanes.blind:
            self.songs.blind = self._document.lanes.blind
            self.changed.emit()
        is_known = self._document.analysis or (
            self.songs.blind and self._document.work.annotation is not None
        )
        if self.shown is None or self._document.song is not self._song or not is_known:
            return
        summary = summary_of(self._document)
        is_final = self._document.work.annotation or self._document.as_project().hierarchy
        has_changed = summary != self.songs.summaries[self.shown] or self.shown in self.songs.stale
        if is_final and has_changed:
            self.songs.record(self.shown, summary)
            self.changed.emit()

    def _on_settings_changed(self) -> None:
        if self._document.song is not self._song:  # another song brought its own; the user changed nothing
            return
        before, now = vars(self._song_parameters), carried_over(self._document.parameters)
        changes = {name: value for name, value in vars(now).items() if value != before[name]}
        self._song_parameters = now
        if (parameters := replace(self.parameters, **changes)) != self.parameters:
            self.parameters = parameters
            self.songs.stale.update(row for row in self.songs.rows.values() if row != self.shown)
            self._summary_queue.restart()
            self.parameters_changed.emit()
            self.changed.emit()

    def _next_summary(self) -> Task[Summary] | None:
        row = next(iter(self._just_left), None)
        if row is None and not (self.paused or self._tasks.running(Priority.MATRICES)):
            row = self.songs.most_urgent(self.songs.stale, self.visible)
        if row is None:
            return None
        work = partial(summarise, self.songs.songs[row], self.parameters)
        return Task(Priority.IDLE, work, partial(self._record, row), subject=row)

    def _record(self, row: int, summary: Summary) -> None:
        self._just_left.discard(row)
        self.songs.record(row, summary)
        self.changed.emit()
        self._update_open_row()

    def _next_neighbour(self) -> Task[SongFile | None] | None:
        for row in self.songs.near:
            path, summary = self.songs.songs[row], self.songs.summaries[row]
            wanted = row != self.shown and summary and summary.duration <= MAX_CACHED_SECONDS
            if wanted and path not in self._opener.decoded and path not in self._read_ahead:
                return Task(Priority.IDLE, partial(_read_quietly, path), partial(self._cache, path))
        return None

    def _cache(self, path: Path, source: SongFile | None) -> None:
        self._read_ahead.add(path)
        if source:
            self._opener.decoded[path] = source
            self._release_distant_songs()

    def _release_distant_songs(self) -> None:
        for path in self._opener.decoded.keys() - {self.songs.songs[each] for each in self.songs.near}:
            del self._opener.decoded[path]


def _read_quietly(path: Path) -> SongFile | None:
    """A failure is reported only if the song is opened."""
    source = SongFile(path, playable=True)
    with contextlib.suppress(Exception):
        return source if source.decode() and source.digest else None
    return None
