"""Where the user's files are: the recent ones, and the places to suggest for new ones."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from msa_gui.folders import PROJECT_SUFFIX, state_folder
from msa_gui.project.file import is_project
from msa_gui.ui.preferences import Preferences
from msa_gui.ui.state.session import Session


class Places(QObject):
    recent_changed = Signal()

    def __init__(self, session: Session, preferences: Preferences) -> None:
        super().__init__(session)
        self._session, self._preferences = session, preferences
        self.export_folder: Path | None = None  # the last one used for this song
        session.song_changed.connect(self._forget_export_folder)

    def _forget_export_folder(self) -> None:
        self.export_folder = None

    def beside_song(self, ending: str = "") -> Path:
        """Where to suggest that a file about the open song goes."""
        song, project = self._session.song, self._session.project_path
        model = project or (song.path if song else next(iter(self._preferences.recent), Path.home() / "song"))
        folder = Path.home() if model.is_relative_to(state_folder()) else model.absolute().parent
        return folder / (model.stem + ending)

    def for_export(self, ending: str = "") -> Path:
        path = self.beside_song(ending)
        return (self.export_folder or path.parent) / path.name

    def likely_projects(self, song: Path) -> list[Path]:
        return [song.with_suffix(PROJECT_SUFFIX), *filter(is_project, self._preferences.recent)]

    def remember(self, path: Path) -> None:
        if not path.is_relative_to(state_folder()):
            self._preferences.recent = [path.absolute(), *self._preferences.recent]
            self.recent_changed.emit()
