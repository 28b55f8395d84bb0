"""Saving the project, and asking before edits or somebody else's changes would be lost."""

from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from msa_gui.errors import MsaError
from msa_gui.folders import PROJECT_SUFFIX
from msa_gui.project.file import save_project, stamp
from msa_gui.ui.files.places import Places
from msa_gui.ui.panels import dialogs
from msa_gui.ui.state.context import Context


class Saving(QObject):
    def __init__(self, window: QWidget, context: Context, places: Places) -> None:
        super().__init__(window)
        self._window, self._places = window, places
        self._session, self._notices = context.session, context.session.notices

    def may_leave(self) -> bool:
        """Whether the open song may go, after asking about unsaved edits."""
        song, project = self._session.song, self._session.project_path
        if not (song and self._session.has_unsaved_work):
            return True
        question = (
            f"Save your changes to {project.name}?"
            if project
            else f"Save your work on {song.path.stem} as a project? The song itself is never changed."
        )
        answer = dialogs.ask(self._window, "Unsaved changes", question, "Save", "Don't save")
        return self.save() if answer == "Save" else answer is not None

    def save(self) -> bool:
        path = self._session.project_path
        if path and stamp(path) not in (None, self._session.project_stamp):
            question = f"{path.name} was changed outside this window. Replacing it loses those changes."
            answer = dialogs.ask(self._window, "The project has changed", question, "Save as…", "Replace")
            if answer != "Replace":
                return answer is not None and self.save_as()
        return self._save_to(path) if path else self.save_as()

    def save_as(self) -> bool:
        suggestion = self._places.beside_song(PROJECT_SUFFIX)
        path = dialogs.file_to_save(self._window, "Save project", suggestion, {PROJECT_SUFFIX: "Project"})
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        try:
            save_project(self._session.as_project(), path)
        except MsaError as error:
            self._notices.error("write", f"{error} Your edits are still here: use Save As for another place.")
            return False
        self._session.mark_saved(path.resolve())
        self._notices.dismiss("write", "recovered", "saved project")
        self._notices.hinted.emit(f"Saved {path.name}.")
        self._places.remember(path)
        return True
