"""Saving the project, and asking before edits or somebody else's changes would be lost."""

from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from msa_gui.document.project.file import save_project
from msa_gui.document.saved_work import free_project_path, project_folder
from msa_gui.errors import MsaError
from msa_gui.files.fingerprint import stamp
from msa_gui.files.folders import PROJECT_SUFFIX, state_folder
from msa_gui.files.ledger import record_project
from msa_gui.ui.context import Context
from msa_gui.ui.files.places import Places
from msa_gui.ui.panels import dialogs
from msa_gui.ui.preferences import Preferences

_AS_I_GO = "save as I go"


class Saving(QObject):
    """Each method that asks returns False if the user cancels, or the write fails."""

    def __init__(self, window: QWidget, context: Context, places: Places, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._places, self._preferences = window, places, preferences
        self._document, self._notices = context.document, context.document.notices

    @property
    def as_i_go(self) -> bool:
        """Whether edits to a folder's songs are saved without a question."""
        return self._preferences.get(_AS_I_GO, False)

    def set_as_i_go(self, on: bool) -> None:
        self._preferences.set(_AS_I_GO, on)

    @property
    def _project_is_gone(self) -> bool:
        return self._document.project_path is not None and stamp(self._document.project_path) is None

    def may_leave(self) -> bool:
        """Whether the open song may go, after asking about unsaved edits."""
        song, project, is_gone = self._document.song, self._document.project_path, self._project_is_gone
        if not (song and (is_gone or self._document.has_unsaved_work)):
            return True
        if self._places.is_in_folder(song.path) and not is_gone:
            return self._may_leave_folder_song(song.path)
        if not project:
            question = f"Save your work on {song.path.stem} as a project? The song itself is never changed."
        elif is_gone:
            question = f"{project.name} has been deleted or moved. Save your work there again?"
        else:
            question = f"Save your changes to {project.name}?"
        answer = dialogs.ask(self._window, "Unsaved changes", question, "Save", "Don't save")
        return self.save() if answer == "Save" else answer is not None

    def leave_folder(self) -> None:
        """Save now if that needs no question: once its folder has closed, the song would be asked about."""
        song = self._document.song
        if self.as_i_go and song and self._places.is_in_folder(song.path) and not self._project_is_gone:
            self.may_leave()

    def _may_leave_folder_song(self, song: Path) -> bool:
        if not self.as_i_go:
            path = self._document.project_path or self._default_path(song)
            where = f"They go into {path.name}" + " beside the song" * (path.parent == song.parent)
            if path.is_relative_to(state_folder().resolve()):
                where = "Its folder is read-only, so they are kept among the app's own files"
            text = f"Save your corrections to {song.stem}?\n\n{where}, and come back whenever you open it."
            always = "Always save"
            answer = dialogs.ask(self._window, "Unsaved changes", text, always, "Save", "Don't save")
            if answer not in (always, "Save"):
                return answer is not None
            self.set_as_i_go(answer == always)
        return self.save()

    def _default_path(self, song: Path) -> Path:
        return free_project_path(project_folder(song, self._document.source.digest), song)

    def save(self) -> bool:
        song, path = self._document.song, self._document.project_path
        if newer := self._document.project_saved_elsewhere():
            verb = "changed" if path else "saved"
            question = f"{newer.name} was {verb} outside this window. Replacing it loses those changes."
            answer = dialogs.ask(self._window, "The project has changed", question, "Save as…", "Replace")
            return self._save_to(newer) if answer == "Replace" else answer is not None and self.save_as()
        if not path and song and self._places.is_in_folder(song.path):
            return self._save_to(self._default_path(song.path))
        return self._save_to(path) if path else self.save_as()

    def save_as(self) -> bool:
        song, suggestion = self._document.song, self._places.beside_song(PROJECT_SUFFIX)
        if song and not self._document.project_path:
            suggestion = free_project_path(suggestion.parent, song.path)
        path = dialogs.file_to_save(self._window, "Save project", suggestion, {PROJECT_SUFFIX: "Project"})
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        project = self._document.as_project()
        try:
            save_project(project, path)
        except MsaError as error:
            self._notices.error(
                "write", f"{error} Your edits are still here: save the project somewhere else."
            )
            return False
        record_project(path.resolve(), project.fingerprint)
        self._document.mark_saved(path.resolve())
        self._notices.dismiss("write", "recovered", "saved project")
        self._document.hint(f"Saved {path.name}.")
        self._places.remember(path, project.audio)
        return True
