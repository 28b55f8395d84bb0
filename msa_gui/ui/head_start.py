"""Begins on the song on the command line while Qt is still being imported and the window built."""

import contextlib
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from pathlib import Path

from msa_gui.audio.song import Song
from msa_gui.concurrency import cancellable, checkpoint, give_way
from msa_gui.library import decoded
from msa_gui.library.decoded import Decoded
from msa_gui.pipeline.cache import DiskCache
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.stage import Runner

_BRIEF = 600  # seconds of song whose spectra take too little time to need a Cancel
_runners: dict[Song, Runner] = {}

Progress = Callable[[float], None]


def _begin_analysis(read: Decoded, runner: Runner) -> None:
    # Not at the top, where the decoder would wait for them. The window has imported them by now.
    from msa_gui.pipeline.analysis import song_stage
    from msa_gui.pipeline.plan import Plan

    runner.get(Plan(song_stage(lambda: read.song, read.digest), Parameters()).pieces)


class _Reading:
    def __init__(self, path: Path) -> None:
        self._future: Future[Decoded] = Future()
        self._stop, self._fraction = threading.Event(), 0.0
        threading.Thread(target=self._run, args=(path,), name="msa-head-start", daemon=True).start()

    def _run(self, path: Path) -> None:
        give_way()  # to the window
        try:
            with cancellable(self._stop):
                read = decoded.read_song(path, self._advance)
        except BaseException as error:
            self._future.set_exception(error)
            return
        runner = _runners[read.song] = Runner(DiskCache())
        self._future.set_result(read)
        if read.song.duration <= _BRIEF:
            with contextlib.suppress(Exception):  # the analysis meets the same fault, and reports it
                _begin_analysis(read, runner)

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


def begun_runner(song: Song) -> Runner | None:
    """With the song's spectra in it or under way. That of any other song is dropped."""
    runner = _runners.get(song)
    _runners.clear()
    return runner


def read_song(path: Path, progress: Progress) -> Decoded:
    begun = _begun.pop(path, None)
    return begun.finish(progress) if begun else decoded.read_song(path, progress)
