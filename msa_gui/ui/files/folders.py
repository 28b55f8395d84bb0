"""Opening and closing a folder of songs, and exporting them all. Most of that is loaded on first use."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from msa_gui.document.tasks import Priority, Task
from msa_gui.ui.context import Context
from msa_gui.ui.files.opener import Opener
from msa_gui.ui.panels import dialogs
from msa_gui.ui.preferences import Preferences

if TYPE_CHECKING:
    from msa_gui.library.song_list import SongList
    from msa_gui.ui.folder.open_folder import OpenFolder


class Folders(QObject):
    """At most one is open, as `current`."""

    changed = Signal()  # another folder is open, or none
    moved = Signal()

    def __init__(self, window: QWidget, context: Context, opener: Opener, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._context, self._opener = window, context, opener
        self._document, self._places, self._preferences = context.document, opener.places, preferences
        self.current: OpenFolder | None = None
        self._tasks = context.tasks
        opener.folder_requested.connect(self.open)

    @property
    def busy(self) -> bool:
        return bool(self._tasks.running(Priority.LIST_FOLDER, Priority.EXPORT_FOLDER))

    def choose(self) -> None:
        if folder := dialogs.choose_folder(self._window, "Open a folder", self._places.beside_song().parent):
            self.open(folder)

    def open(self, *paths: Path) -> None:
        """A folder, or several songs and folders to list together."""
        from msa_gui.library.song_list import list_songs

        failed = partial(self._document.notices.error, "open")
        if self._tasks.running(Priority.EXPORT_FOLDER):
            failed("Wait for the export to end, or cancel it, to open a folder.")
        else:
            self._document.notices.dismiss("open")
            listing, title = partial(list_songs, *paths), f"Listing {paths[0].name}"
            self._tasks.replace(Task(Priority.LIST_FOLDER, listing, self._on_listed, failed, title))

    def close(self) -> None:
        """The open song stays."""
        if folder := self.current:
            self._opener.saving.leave_folder()
            self.current = self._places.folder = None
            folder.close()
            self.changed.emit()

    def can_step(self, direction: int) -> bool:
        return self.current is not None and self.current.songs.neighbour(direction) is not None

    def step(self, direction: int) -> None:
        if self.current:
            self.current.step(direction)

    def export_all(self) -> None:
        from msa_gui.ui.folder.exporting import ask_what_to_export

        assert self.current
        task = ask_what_to_export(self._window, self._document, self.current, self._places, self._preferences)
        if task:
            self._document.notices.dismiss("write")
            self._tasks.replace(task)

    def _on_listed(self, songs: "SongList") -> None:
        from msa_gui.ui.folder.open_folder import OpenFolder

        self.close()
        self._places.folder = songs.folder
        self._places.remember(songs.folder)
        self.current = folder = OpenFolder(self._context, self._opener, songs)
        folder.moved.connect(self._on_moved)
        self.changed.emit()
        if folder.shown is None:
            last = self._preferences.for_folder("last song", songs.folder)
            folder.go_to(songs.rows.get(last or songs.folder, 0), 1)

    def _on_moved(self) -> None:
        if (folder := self.current) and folder.shown is not None:
            song = folder.songs.songs[folder.shown]
            self._preferences.set_for_folder("last song", folder.songs.folder, song)
        self.moved.emit()
