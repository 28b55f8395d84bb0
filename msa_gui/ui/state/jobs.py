"""Background work whose results reach the window's thread, unless it was cancelled first."""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from msa_gui.concurrency import Cancelled, cancellable, give_way
from msa_gui.errors import MsaError


class Job:
    def __init__(self, send: Callable[["Job", Callable[[], None]], None]) -> None:
        self.stop = threading.Event()
        self._send = send

    def cancel(self) -> None:
        """From this moment nothing more is heard of the job, even what it has already posted."""
        self.stop.set()

    def post(self, function: Callable[..., None], *arguments: Any) -> None:
        """Have the window's thread call `function`."""
        if not self.stop.is_set():
            self._send(self, partial(function, *arguments))


class Errand(QObject):
    """Whatever runs one job at a time for the status bar to show and cancel."""

    progress_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._job: Job | None = None
        self.progress = ("", -1.0)  # a title, and the fraction done if that is known

    @property
    def busy(self) -> bool:
        return self._job is not None

    def cancel(self) -> None:
        if self._job:
            self._job.cancel()
            self._ended()

    def _report(self, title: str, fraction: float) -> None:
        self.progress = (title, fraction)
        self.progress_changed.emit()

    def _ended(self) -> None:
        self._job = None
        self.progress_changed.emit()


class Jobs(QObject):
    _posted = Signal(object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._threads: dict[threading.Thread, Job] = {}
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def start(
        self, work: Callable[[Job], None], failed: Callable[[str], None], ended: Callable[[], None]
    ) -> Job:
        """Run `work`. An MsaError's message goes to `failed`; any other error is raised in the window."""
        job = Job(self._posted.emit)

        def run() -> None:
            give_way()  # to the window and the sound
            try:
                with cancellable(job.stop):
                    work(job)
            except Cancelled:
                pass
            except MsaError as error:
                job.post(failed, str(error))
            except Exception as error:
                job.post(_raise, error)
            job.post(ended)

        self._threads = {thread: each for thread, each in self._threads.items() if thread.is_alive()}
        thread = threading.Thread(target=run, name="msa-job", daemon=True)
        self._threads[thread] = job
        thread.start()
        return job

    def cancel_all(self) -> None:
        for job in self._threads.values():
            job.cancel()

    def wait(self, seconds: float | None = None) -> None:
        for thread in self._threads:
            thread.join(seconds)

    def _deliver(self, job: Job, call: Callable[[], None]) -> None:
        if not job.stop.is_set():
            call()


def _raise(error: Exception) -> None:
    raise error
