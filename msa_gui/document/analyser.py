"""Keeps the open song's results up to date in the background."""

import logging
from collections.abc import Iterable, Set
from functools import partial
from operator import call
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from msa_gui.concurrency import give_way, parallel_map
from msa_gui.document.notices import Notices
from msa_gui.pipeline.cache import DiskCache
from msa_gui.pipeline.stage import Runner, Stage
from msa_gui.ui.state.jobs import Job, Jobs

_log = logging.getLogger(__name__)


class Analyser(QObject):
    result_changed = Signal(str)
    progress_changed = Signal()
    ended = Signal()  # not after Cancel

    def __init__(self, jobs: Jobs, notices: Notices, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._jobs, self._notices = jobs, notices
        self._job: Job | None = None
        self._wanted: dict[str, Stage[Any]] = {}
        self._first: Set[str] = frozenset()
        self._results: dict[str, tuple[str, Any]] = {}
        self.runner = Runner()
        self.failed: set[str] = set()
        self.progress = ("", 0, 0)  # the stage under way, results done, results to do
        # Most stages take less time than the window would need to announce them.
        self._announcement = QTimer(self, interval=150, singleShot=True)
        self._announcement.timeout.connect(self.progress_changed)
        self.progress_changed.connect(self._announcement.stop)

    @property
    def busy(self) -> bool:
        return self._job is not None

    @property
    def is_unfinished(self) -> bool:
        """Whether a cancel or a failure left something to do."""
        return not self.busy and not all(map(self.is_current, self._wanted))

    def result(self, name: str) -> Any:
        """The latest result, or None. It stays in view while its successor is computed."""
        return self._results.get(name, ("", None))[1]

    def is_current(self, name: str) -> bool:
        return name in self._wanted and self._results.get(name, ("", None))[0] == self._wanted[name].key

    def reset(self, runner: Runner | None = None) -> None:
        """Forget the song. A `runner` has already begun on the next."""
        self._stop()
        self._wanted, self._results, self.runner = {}, {}, runner or Runner(DiskCache())
        self.failed.clear()

    def preload(self, name: str, value: Any) -> None:
        """Show a saved or partial result until its stage has run."""
        self._results[name] = ("", value)

    def forget(self, names: Iterable[str]) -> None:
        """Drop results that must not stay in view."""
        for name in names:
            self._results.pop(name, None)

    def want(self, first: dict[str, Stage[Any]], rest: dict[str, Stage[Any]]) -> None:
        """The `first` are computed one after the other, and the `rest` with the time that they leave."""
        wanted = first | rest
        unchanged = {each.key for each in wanted.values()} == {each.key for each in self._wanted.values()}
        self._wanted, self._first = wanted, first.keys()
        if not unchanged:
            self.resume()

    def resume(self) -> None:
        self._stop()
        self.failed.clear()
        self._notices.dismiss("cancelled", "stage")
        missing = {name: stage for name, stage in self._wanted.items() if not self.is_current(name)}
        if missing:
            self.progress = ("Analysing", 0, len(missing))
            work = partial(self._compute, self.runner, missing, self._first)
            self._job = self._jobs.start(work, partial(self._notices.error, "stage"), self._ended)
        self.progress_changed.emit()

    def cancel(self) -> None:
        if self.busy:
            self._stop()
            self._notices.tell("cancelled", "The analysis was cancelled.", "Resume", self.resume)
            self.progress_changed.emit()

    def _stop(self) -> None:
        if self._job:
            self._job.cancel()
        self._job = None

    def _compute(self, runner: Runner, missing: dict[str, Stage[Any]], first: Set[str], job: Job) -> None:
        """In the worker."""

        def compute(name: str) -> None:
            def on_start(begun: Stage[Any]) -> None:
                job.post(self._started, name, begun.title)

            stage = missing[name]
            try:
                job.post(self._arrived, name, stage.key, runner.get(stage, on_start))
            except Exception as error:  # the other results are still worth having
                _log.exception("The stage %s failed", stage.name)
                job.post(self._failed, name, stage.title, f"{type(error).__name__}: {error}")

        def sections() -> None:
            for name in missing:
                if name in first:
                    compute(name)

        def matrices() -> None:
            give_way()  # they have the cores that the sections leave idle
            parallel_map(compute, [name for name in missing if name not in first])

        parallel_map(call, (sections, matrices))

    def _started(self, name: str, title: str) -> None:
        """The status follows the sections until they are there, and then the matrices."""
        if title and (name in self._first or self.is_current("sections") or "sections" in self.failed):
            self.progress = (title, *self.progress[1:])
            if not self._announcement.isActive():
                self._announcement.start()

    def _advance(self, name: str) -> None:
        title, done, total = self.progress
        self.progress = (title, done + 1, total)
        self.result_changed.emit(name)
        self.progress_changed.emit()

    def _arrived(self, name: str, key: str, value: Any) -> None:
        self._results[name] = (key, value)
        self._advance(name)

    def _failed(self, name: str, title: str, cause: str) -> None:
        if not self.failed:  # later failures mostly follow from the first
            self._notices.error("stage", f"{title} could not be computed ({cause}). Other results stand.")
        self.failed.add(name)
        self._advance(name)

    def _ended(self) -> None:
        self._job = None
        self.progress_changed.emit()
        self.ended.emit()
