"""Background work that is done one task at a time, so that what comes next can be decided late."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QTimer

from msa_gui.document.document import Document
from msa_gui.ui.process import return_free_memory
from msa_gui.ui.state.jobs import Job


@dataclass(frozen=True)
class Task:
    subject: Hashable
    work: Callable[[], Any]  # in a worker; it returns its failures, or the task would come up for ever
    done: Callable[[Any], None]


class Chore(QObject):
    def __init__(self, parent: QObject, document: Document, next_task: Callable[[], Task | None]) -> None:
        super().__init__(parent)
        self._document, self._next_task = document, next_task
        self._job: Job | None = None
        self._stopped = False
        self.subject: Hashable = None  # of the task under way
        # Later, when whatever prompted it has finished changing the state.
        self._soon = QTimer(self, singleShot=True)
        self._soon.timeout.connect(self._start)
        document.analyser.progress_changed.connect(self.nudge)

    @property
    def busy(self) -> bool:
        return self._job is not None or self._soon.isActive()

    @property
    def _may_start(self) -> bool:
        """Until its sections are shown, the open song needs every core."""
        analyser = self._document.analyser
        return self._job is None and (analyser.is_current("sections") or not analyser.busy)

    def nudge(self) -> None:
        """There may be something to do now."""
        if not self._stopped:
            self._soon.start()

    def restart(self) -> None:
        """Drop the task under way."""
        if self._job:
            self._job.cancel()
        self._ended()

    def stop(self) -> None:
        """For good."""
        self._stopped = True
        self._soon.stop()
        self.restart()

    def _start(self) -> None:
        if self._may_start and (task := self._next_task()):

            def work(job: Job) -> None:
                job.post(task.done, task.work())
                return_free_memory()

            self.subject = task.subject
            self._job = self._document.jobs.start(
                work, partial(self._document.notices.error, "chore"), self._ended
            )

    def _ended(self) -> None:
        self._job = self.subject = None
        self.nudge()
