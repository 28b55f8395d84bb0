"""Analysing and exporting many songs, in several processes, going on past failures."""

import signal
import sys
from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from msa_gui.concurrency import core_count, limit_threads
from msa_gui.document.opening import open_song
from msa_gui.errors import MsaError
from msa_gui.formats import FORMATS
from msa_gui.pipeline.analysis import LevelChoice
from msa_gui.pipeline.beat_sources import own_beats
from msa_gui.pipeline.export import check_output, export
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.stage import OnStart

_MOST_WINDOWS_WORKERS = 61  # it cannot wait for more


@dataclass(frozen=True)
class BatchItem:
    """One song, how to analyse it, and where its export goes."""

    song: Path
    output: Path | None  # None: standard output
    parameters: Parameters
    beats: Path | None  # the user's: a file, or a folder of them
    level: LevelChoice
    names: bool
    format: str
    cache: bool
    named: bool  # the user chose the output's name
    annotator: str = ""


@dataclass(frozen=True)
class Outcome:
    """What became of a `BatchItem`."""

    printed: bytes = b""
    warnings: tuple[str, ...] = ()
    failure: str = ""


def failure_text(song: Path, error: Exception) -> str:
    if isinstance(error, MsaError):
        return str(error)
    return f"Cannot analyse {song}: unexpected {type(error).__name__}: {error}"


def run_item(item: BatchItem, on_start: OnStart = None) -> Outcome:
    try:
        given = own_beats(item.beats, item.song) if item.beats else None
        if item.output:
            check_output(item.output, item.song, given.path if given else None)
        document = open_song(item.song, item.parameters, cache=item.cache, given=given, on_start=on_start)
        assert document.analysis
        segments, tagged = document.analysis.segments(item.level), FORMATS[item.format].has_credits
        annotation = document.annotation(segments, names=item.names, tagged=tagged)
        annotation = replace(annotation, annotator=item.annotator)
        content, caveat, backup, _ = export(
            annotation, item.format, item.output, song=item.song, in_batch=not item.named
        )
    except Exception as error:  # one odd song must not end a night's run
        return Outcome(failure=failure_text(item.song, error))
    kept = f"{item.output} was edited or is not from msa, so it is kept as {backup.name}." if backup else ""
    return Outcome(b"" if item.output else content, (*document.warnings, *filter(None, [caveat, kept])))


def _start_worker(threads: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Windows that is not inherited
    limit_threads(threads)


def run_batch(items: Sequence[BatchItem], workers: int) -> Generator[Outcome]:
    """In the order of `items`."""
    if workers <= 1:
        yield from map(run_item, items)
        return
    import multiprocessing
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    if sys.platform == "win32":
        workers = min(workers, _MOST_WINDOWS_WORKERS)
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(workers, context, _start_worker, (core_count() // workers,))
    try:
        on_interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN)  # the workers inherit it
        futures = [pool.submit(run_item, item) for item in items]
        signal.signal(signal.SIGINT, on_interrupt)
        for item, future in zip(items, futures, strict=True):
            try:
                yield future.result()
            except BrokenProcessPool:
                yield Outcome(failure=f"Cannot analyse {item.song}: a worker process died; try fewer --jobs.")
    except (KeyboardInterrupt, GeneratorExit):
        for worker in multiprocessing.active_children():
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
