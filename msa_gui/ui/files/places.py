"""Where the user's files are: the recent ones, and the places to suggest for new ones."""

import os
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from msa_gui.document.document import Document
from msa_gui.files.folders import state_folder
from msa_gui.library.references import ReferencePlace
from msa_gui.ui.preferences import Preferences


class Places(QObject):
    """Kept in the preferences, by folder."""

    recent_changed = Signal()
    references_changed = Signal()

    def __init__(self, document: Document, preferences: Preferences) -> None:
        super().__init__()
        self._document, self._preferences = document, preferences
        self.folder: Path | None = None  # the open one
        self.export_folder: Path | None = None  # the last one used for this song
        document.song_changed.connect(self._forget_export_folder)

    def _forget_export_folder(self) -> None:
        self.export_folder = None

    def beside_song(self, ending: str = "") -> Path:
        """Where to suggest that a file about the open song goes."""
        song, project = self._document.song, self._document.project_path
        model = project or (song.path if song else next(iter(self._preferences.recent), Path.home() / "song"))
        folder = Path.home() if model.is_relative_to(state_folder()) else model.absolute().parent
        return folder / (model.stem + ending)

    def for_export(self, ending: str = "") -> Path:
        path = self.beside_song(ending)
        return (self.export_folder or path.parent) / path.name

    def is_in_folder(self, path: Path) -> bool:
        return self.folder in path.absolute().parents

    def _collection_of(self, song: Path) -> Path:
        return self.folder if self.folder and self.is_in_folder(song) else Path(os.path.realpath(song.parent))

    def references_for(self, song: Path) -> ReferencePlace:
        songs = self._collection_of(song)
        return ReferencePlace(self._preferences.for_folder("references", songs), songs)

    def choose_references(self, song: Path, chosen: Path | None) -> None:
        """For all the songs of its folder, from now on. None is beside each."""
        self._preferences.set_for_folder("references", self._collection_of(song), chosen)
        self.references_changed.emit()

    def remember(self, path: Path, song: Path | None = None) -> None:
        """Add to the recent files. A project replaces its `song`; the open folder's songs are left out."""
        if path.is_relative_to(state_folder()):  # list the song, not a file in the app's own folder
            path = song or path
        if not (path.is_relative_to(state_folder()) or self.is_in_folder(song or path)):
            others = [each for each in self._preferences.recent if not (song and each == song.absolute())]
            self._preferences.recent = [path.absolute(), *others]
            self.recent_changed.emit()
