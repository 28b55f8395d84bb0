"""Background work: each task runs in a thread, and its results reach the thread that owns the document."""

import contextlib
import contextvars
import queue
import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from enum import IntEnum, auto
from functools import partial
from typing import Any, Generic, TypeVar

from msa_gui.concurrency import Cancelled, cancellable
from msa_gui.document.signals import PlainSignal
from msa_gui.errors import MsaError

Value = TypeVar("Value")


class Priority(IntEnum):
    """Most urgent first. The status bar shows, and Cancel stops, the most urgent task that has a title."""

    OPEN = auto()
    IMPORT = auto()
    EXPORT = auto()
    LIST_FOLDER = auto()
    EXPORT_FOLDER = auto()
    FIND_PIECES = auto()
    PROPOSAL = auto()
    FIND_BEATS = auto()
    FIT = auto()
    SECTIONS = auto()
    MATRICES = auto()
    PREFETCH = auto()
    IDLE = auto()


def _nothing(*_: object) -> None:
    pass


@dataclass(eq=False)
class Task(Generic[Value]):
    """`work` runs in a worker thread. The other callbacks run in the owner's, and none after `cancel`."""

    priority: Priority
    work: Callable[[], Value]
    done: Callable[[Value], object] = _nothing
    failed: Callable[[str], object] = _nothing  # with an MsaError's message; any other error is raised
    title: str = ""
    interrupted: Callable[[], object] = _nothing  # when the user presses Cancel
    subject: Hashable = None  # what it is about, for whoever started it
    fraction: float | None = None  # of the work done, where that is known
    stop: threading.Event = field(default_factory=threading.Event)


_current: contextvars.ContextVar[tuple["TaskRunner", Task[Any]]] = contextvars.ContextVar("task")


def post(function: Callable[..., object], *arguments: Any) -> None:
    """From a task's work: have the owner's thread call `function`, unless the task is cancelled first."""
    runner, task = _current.get()
    runner.call_soon(lambda: task.stop.is_set() or function(*arguments))


def reporter() -> Callable[[str, float | None], None]:
    """From a task's work: a function by which any thread can give the task's title and the fraction done."""
    runner, task = _current.get()
    return lambda title, fraction: runner.call_soon(partial(runner.set_progress, task, title, fraction))


class TaskRunner:
    """Its owner calls `deliver` once for each call of `wake`, or without an event loop, `finish`."""

    def __init__(self) -> None:
        self.changed = PlainSignal[()]()  # a task has begun or ended, or has another priority
        self.progressed = PlainSignal[()]()
        self.wake: Callable[[], object] = _nothing  # called from any thread
        self.after_work: Callable[[], object] = _nothing  # called in each worker thread
        self._calls = queue.SimpleQueue[Callable[[], object]]()
        self._running: list[Task[Any]] = []
        self._threads: list[threading.Thread] = []

    def running(self, *priorities: Priority) -> list[Task[Any]]:
        """Those of the `priorities`, or all."""
        return [each for each in self._running if each.priority in priorities or not priorities]

    @property
    def shown(self) -> Task[Any] | None:
        return min(
            (each for each in self._running if each.title), key=lambda each: each.priority, default=None
        )

    def start(self, task: Task[Any]) -> None:
        thread = threading.Thread(target=self._run, args=(task,), name="msa-task", daemon=True)
        self._threads = [*filter(threading.Thread.is_alive, self._threads), thread]
        self._running.append(task)
        thread.start()
        self.changed.emit()

    def replace(self, task: Task[Any]) -> None:
        """Start it in place of any other of its priority."""
        replaced = self.running(task.priority)
        self.start(task)
        self.cancel(*replaced)

    def cancel(self, *tasks: Task[Any]) -> None:
        """Nothing more is heard of them, even what they have already posted."""
        for task in tasks:
            task.stop.set()
        if not set(tasks).isdisjoint(self._running):
            self._running = [each for each in self._running if each not in tasks]
            self.changed.emit()

    def interrupt(self) -> None:
        """The user's Cancel."""
        if task := self.shown:
            self.cancel(task)
            task.interrupted()

    def set_progress(self, task: Task[Any], title: str, fraction: float | None) -> None:
        task.title, task.fraction = title, fraction
        self.progressed.emit()

    def call_soon(self, function: Callable[[], object]) -> None:
        self._calls.put(function)
        self.wake()

    def attach(self, wake: Callable[[], object]) -> None:
        """To an event loop, which may start after the first task."""
        self.wake = wake
        for _ in range(self._calls.qsize()):
            wake()

    def deliver(self) -> None:
        call: Callable[[], object] = _nothing
        with contextlib.suppress(queue.Empty):
            call = self._calls.get_nowait()
        call()

    def finish(self) -> None:
        """Deliver until no task is left."""
        while self._running or not self._calls.empty():
            self._calls.get()()

    def join(self) -> None:
        """Wait for the threads, those of cancelled tasks too."""
        for thread in self._threads:
            thread.join()

    def _run(self, task: Task[Any]) -> None:
        _current.set((self, task))
        try:
            with cancellable(task.stop):
                post(self._end, task, partial(task.done, task.work()))
        except Cancelled:
            pass
        except MsaError as error:
            post(self._end, task, partial(task.failed, str(error)))
        except Exception as error:
            post(self._end, task, partial(_raise, error))
        self.after_work()

    def _end(self, task: Task[Any], outcome: Callable[[], object]) -> None:
        self._running.remove(task)
        try:
            outcome()
        finally:
            self.changed.emit()


def _raise(error: Exception) -> None:
    raise error


class IdleQueue:
    """Runs one task at a time, chosen late, and leaves the cores to a song until its sections are shown."""

    def __init__(self, tasks: TaskRunner, next_task: Callable[[], Task[Any] | None]) -> None:
        """A task's work returns its failures, or `next_task` would offer it for ever."""
        self._tasks, self._next_task = tasks, next_task
        self._task: Task[Any] | None = None
        self._is_due = self._is_closed = False
        tasks.changed.connect(self.poll)

    @property
    def subject(self) -> Hashable:
        """Of the task under way."""
        return self._task.subject if self._task in self._tasks.running() and self._task else None

    @property
    def busy(self) -> bool:
        return self._is_due or self._task in self._tasks.running()

    def poll(self) -> None:
        """Look for work, once whatever prompted this has finished changing the state."""
        if not self._is_due:
            self._is_due = True
            self._tasks.call_soon(self._start)

    def restart(self) -> None:
        self._tasks.cancel(*filter(None, [self._task]))
        self.poll()

    def close(self) -> None:
        self._is_closed = True
        self._tasks.changed.disconnect(self.poll)
        self.restart()

    def _start(self) -> None:
        self._is_due = False
        if not (self._is_closed or self.busy or self._tasks.running(Priority.OPEN, Priority.SECTIONS)):
            self._task = self._next_task()
            if self._task:
                self._tasks.start(self._task)
