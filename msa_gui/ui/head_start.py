"""Begins to read the song on the command line while Qt is still being imported."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from pathlib import Path

from msa_gui.collection import decoded
from msa_gui.collection.decoded import Decoded
from msa_gui.concurrency import cancellable, checkpoint, give_way

Progress = Callable[[float], None]


class _Reading:
    def __init__(self, path: Path) -> None:
        self._future: Future[Decoded] = Future()
        self._stop, self._fraction = threading.Event(), 0.0
        threading.Thread(target=self._run, args=(path,), name="msa-head-start", daemon=True).start()

    def _run(self, path: Path) -> None:
        give_way()  # to the window
        try:
            with cancellable(self._stop):
                self._future.set_result(decoded.read_song(path, self._advance))
        except BaseException as error:
            self._future.set_exception(error)

    def _advance(self, fraction: float) -> None:
        self._fraction = fraction

    def finish(self, progress: Progress) -> Decoded:
        """Wait for it. Cancelling the caller cancels it too."""
        try:
            while not wait([self._future], timeout=0.05).done:
                checkpoint()
                progress(self._fraction)
            return self._future.result()
        finally:
            self._stop.set()


_begun: dict[Path, _Reading] = {}


def begin_reading(path: Path) -> None:
    """Any fault is raised later, by `read_song`."""
    _begun[path] = _Reading(path)


def read_song(path: Path, progress: Progress) -> Decoded:
    begun = _begun.pop(path, None)
    return begun.finish(progress) if begun else decoded.read_song(path, progress)
