"""Keeps the open song's results up to date in the background."""

import logging
from functools import partial
from typing import Any

from msa_gui.concurrency import parallel_map
from msa_gui.document.document import Document
from msa_gui.document.results import ANALYSIS, Result, Wanted
from msa_gui.document.tasks import Priority, Task, TaskRunner, post
from msa_gui.pipeline.stage import Runner, Stage

_log = logging.getLogger(__name__)


class Analyser:
    """One task computes all that is missing, and starts again when something else is wanted."""

    def __init__(self, document: Document, tasks: TaskRunner) -> None:
        self._results, self._notices, self._tasks = document.results, document.notices, tasks
        self._task: Task[None] | None = None
        self._title, self._done, self._total = "", 0, 0  # the stage under way, and a count of results
        self._results.wanted_changed.connect(self.resume)

    @property
    def busy(self) -> bool:
        return self._task in self._tasks.running()

    @property
    def is_unfinished(self) -> bool:
        """Whether a cancel or a failure left something to do."""
        return not self.busy and bool(self._results.missing)

    def resume(self) -> None:
        results, missing, superseded = self._results, self._results.missing, self._task
        results.failed.clear()
        self._notices.dismiss("cancelled", "stage")
        if missing:
            self._title, self._done, self._total = "Analysing", 0, len(missing)
            self._task = Task(
                Priority.SECTIONS if ANALYSIS in missing else Priority.MATRICES,
                partial(self._compute, results.runner, missing, results.urgent),
                failed=partial(self._notices.error, "stage"),
                interrupted=partial(
                    self._notices.tell, "cancelled", "The analysis was cancelled.", "Resume", self.resume
                ),
            )
            self._report()
            self._tasks.start(self._task)
        self._tasks.cancel(*filter(None, [superseded]))

    def _compute(self, runner: Runner, missing: Wanted, urgent: list[Result[Any]]) -> None:
        """In the worker. One thread takes the urgent results in order, and the others share the rest."""

        def compute(results: list[Result[Any]]) -> None:
            for result in results:
                stage = missing[result]
                try:
                    value = runner.get(stage, partial(post, self._started, result))
                except Exception as error:  # the other results are still worth having
                    _log.exception("The stage %s failed", stage.name)
                    post(self._failed, result, stage.title, f"{type(error).__name__}: {error}")
                else:
                    post(self._arrived, result, stage, value)

        rest = [[each] for each in missing if each not in urgent]
        parallel_map(compute, [[each for each in urgent if each in missing], *rest])

    def _report(self) -> None:
        if self._task:
            title = f"{self._title}, {min(self._done + 1, self._total)} of {self._total}"
            self._tasks.set_progress(self._task, title, (self._done + 0.3) / self._total)

    def _started(self, result: Result[Any], stage: Stage[Any]) -> None:
        """The status follows the sections until they are there, and then the matrices."""
        if stage.title and (result in self._results.urgent or not self._tasks.running(Priority.SECTIONS)):
            self._title = stage.title
            self._report()

    def _advance(self, result: Result[Any]) -> None:
        self._done += 1
        self._report()
        if result == ANALYSIS and self._task:
            self._task.priority = Priority.MATRICES
            self._tasks.changed.emit()

    def _arrived(self, result: Result[Any], stage: Stage[Any], value: Any) -> None:
        self._advance(result)
        self._results.put(result, stage, value)

    def _failed(self, result: Result[Any], title: str, cause: str) -> None:
        if not self._results.failed:  # later failures mostly follow from the first
            self._notices.error("stage", f"{title} could not be computed ({cause}). Other results stand.")
        self._advance(result)
        self._results.fail(result)
