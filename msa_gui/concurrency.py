"""Cancellation and threads for analysis code, which calls `checkpoint` inside its long loops."""

import contextlib
import contextvars
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_stop: contextvars.ContextVar[threading.Event | None] = contextvars.ContextVar("stop", default=None)
_threads: contextvars.ContextVar[int | None] = contextvars.ContextVar("threads", default=None)


class Cancelled(BaseException):
    """Unwinds cancelled work. Not an Exception, so that handlers of failures let it pass."""


def checkpoint() -> None:
    stop = _stop.get()
    if stop is not None and stop.is_set():
        raise Cancelled


@contextlib.contextmanager
def cancellable(stop: threading.Event) -> Iterator[None]:
    """Within the block, and in threads that `parallel_map` starts, setting `stop` raises Cancelled."""
    token = _stop.set(stop)
    try:
        yield
    finally:
        _stop.reset(token)


def abandonable(function: Callable[[], Result]) -> Result:
    """Call what has no checkpoints, such as a slow import. A cancel leaves it to finish by itself."""
    if _stop.get() is None:
        return function()
    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(function())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, name="msa-loader", daemon=True).start()
    while not wait([future], timeout=0.05).done:
        checkpoint()
    return future.result()


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def thread_count() -> int:
    return _threads.get() or min(core_count(), 4)


def limit_threads(count: int) -> None:
    """Cap `parallel_map` for the calling thread and those it starts."""
    _threads.set(max(1, count))


def keep_blas_to_one_thread() -> None:
    """For the whole process, before NumPy loads. Its spare threads would only spin beside ours."""
    for library in ("OPENBLAS", "MKL", "OMP"):
        os.environ[f"{library}_NUM_THREADS"] = "1"


def parallel_map(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Map over threads, in order. It pays only where `function` releases the GIL.

    The calling thread is one of them: each new thread gets a heap of its own, and fresh memory is slow.
    """
    waiting = deque(enumerate(items))
    results: dict[int, Result] = {}
    failures: dict[int, BaseException] = {}

    def work() -> None:
        while not failures:
            try:
                index, item = waiting.popleft()
            except IndexError:
                return
            try:
                checkpoint()
                results[index] = function(item)
            except BaseException as error:
                failures[index] = error

    helpers = [
        threading.Thread(target=contextvars.copy_context().run, args=(work,), name="msa-stage")
        for _ in range(min(thread_count(), len(waiting)) - 1)
    ]
    try:
        for helper in helpers:
            helper.start()
        work()
        for helper in helpers:
            helper.join()
        if failures:
            raise failures[min(failures)]
        return [results[index] for index in range(len(results))]
    finally:
        waiting.clear()
        failures.clear()  # each holds this frame, and the cycle would keep a whole song in memory
