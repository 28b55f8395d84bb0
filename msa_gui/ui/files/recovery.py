"""A copy of unsaved edits, rewritten after each one, that outlives a crash."""

import contextlib
import uuid
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject

from msa_gui.document.project.file import Project, load_project, save_project
from msa_gui.errors import MsaError
from msa_gui.files.fingerprint import stamp
from msa_gui.files.folders import PROJECT_SUFFIX, state_folder
from msa_gui.ui.context import Context


def _lock(copy: Path) -> QLockFile | None:
    """A copy belongs to the running window that holds its lock. Qt breaks the locks of dead processes."""
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock if lock.tryLock(0) else None


class Recovery(QObject):
    """Keeps this window's copy, and finds those that crashed windows left."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._document = context.document
        self._folder = state_folder() / "unsaved"
        self._copy = self._folder / f"{uuid.uuid4().hex}{PROJECT_SUFFIX}"
        self._own_lock: QLockFile | None = None
        self.is_current = True  # False after the copy could not be written
        self._document.work_changed.connect(self.keep)

    def keep(self) -> None:
        document = self._document
        if not document.has_unsaved_work:
            self.drop()
            return
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            self._own_lock = self._own_lock or _lock(self._copy)
            project, origin = document.as_project(), document.project_path
            save_project(replace(project, origin=origin, origin_stamp=document.project_stamp), self._copy)
        except (MsaError, OSError) as error:
            self.is_current = False
            document.notices.error("safety", f"Save soon, since edits would not survive a crash. {error}")
        else:
            self.is_current = True
            document.notices.dismiss("safety")

    def drop(self) -> None:
        self.is_current = True
        forget(self._copy)
        if self._own_lock:
            self._own_lock.unlock()
            self._own_lock = None

    def orphans(self) -> list[tuple[Path, Project]]:
        """The copies that no running window owns, newest first. One that cannot be read is pointed out."""
        found = []
        for copy in self._folder.glob(f"*{PROJECT_SUFFIX}"):
            if copy != self._copy and (lock := _lock(copy)):
                try:
                    found.append((stamp(copy) or (), copy, load_project(copy)))
                except MsaError as error:
                    text = f"Some unsaved edits cannot be recovered from {self._folder}. {error}"
                    self._document.notices.tell("damaged copy", text, "Discard them", partial(forget, copy))
                lock.unlock()
        return [(copy, project) for _, copy, project in sorted(found, key=lambda each: each[0], reverse=True)]


def forget(copy: Path) -> None:
    with contextlib.suppress(OSError):
        copy.unlink()
