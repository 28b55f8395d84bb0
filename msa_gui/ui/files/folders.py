"""Opening and closing a folder of songs, and exporting them all. Most of that is loaded on first use."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from msa_gui.ui.context import Context
from msa_gui.ui.files.opener import Opener
from msa_gui.ui.panels import dialogs
from msa_gui.ui.preferences import Preferences
from msa_gui.ui.state.jobs import Errand, Job

if TYPE_CHECKING:
    from msa_gui.library.song_list import SongList
    from msa_gui.ui.folder.open_folder import OpenFolder


class Folders(Errand):
    changed = Signal()  # another folder is open, or none
    moved = Signal()

    def __init__(self, window: QWidget, context: Context, opener: Opener, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._context, self._opener = window, context, opener
        self._document, self._places, self._preferences = context.document, opener.places, preferences
        self.current: OpenFolder | None = None
        self._exporting = False
        opener.folder_requested.connect(self.open)

    @property
    def exporting(self) -> bool:
        return self.busy and self._exporting

    def choose(self) -> None:
        if folder := dialogs.folder_to_fill(self._window, "Open a folder", self._places.beside_song().parent):
            self.open(folder)

    def open(self, folder: Path) -> None:
        def work(job: Job) -> None:
            from msa_gui.library.song_list import list_songs

            job.post(self._listed, list_songs(folder.resolve()))

        if self.exporting:
            self._document.notices.error(
                "open", "Wait for the export to end, or cancel it, to open a folder."
            )
        else:
            self._start(work, "open", f"Listing {folder.name}")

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
        work = ask_what_to_export(self._window, self._document, self.current, self._places, self._preferences)
        if work:
            self._start(partial(work, self._report), "write", "Exporting")

    def _start(self, work: Callable[[Job], None], topic: str, title: str) -> None:
        self.cancel()
        self._document.notices.dismiss(topic)
        self._exporting = topic == "write"
        self._job = self._document.jobs.start(work, partial(self._document.notices.error, topic), self._ended)
        self._report(title, -1.0)

    def _listed(self, songs: "SongList") -> None:
        from msa_gui.ui.folder.open_folder import OpenFolder

        self.close()
        self._places.folder = songs.folder
        self._places.remember(songs.folder)
        self.current = folder = OpenFolder(self._context, self._opener, songs)
        folder.moved.connect(self._moved)
        self.changed.emit()
        if folder.shown is None:
            last = self._preferences.for_folder("last song", songs.folder)
            folder.go_to(songs.rows.get(last or songs.folder, 0), 1)

    def _moved(self) -> None:
        if (folder := self.current) and folder.shown is not None:
            self._preferences.set_for_folder(
                "last song", folder.songs.folder, folder.songs.songs[folder.shown]
            )
        self.moved.emit()
