"""Analysing and exporting many songs, in several processes, going on past failures."""

import os
import signal
import sys
import threading
from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from msa_gui.annotations.forms import FORMS
from msa_gui.annotations.model import Hierarchy
from msa_gui.audio.tags import tag_warnings
from msa_gui.concurrency import core_count, limit_threads
from msa_gui.document.document import Document
from msa_gui.document.opening import open_song
from msa_gui.document.project.file import is_project
from msa_gui.errors import MsaError
from msa_gui.files.ledger import record_result
from msa_gui.files.replacing import copy_remark
from msa_gui.formats import FORMATS
from msa_gui.library.export_content import ExportContent, open_project_with_song
from msa_gui.pipeline.analysis import LevelChoice
from msa_gui.pipeline.beat_sources import own_beats
from msa_gui.pipeline.export import check_output, export
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.stage import OnStart

_MOST_WINDOWS_WORKERS = 61  # it cannot wait for more


@dataclass(frozen=True)
class BatchItem:
    """One song, how to analyse it, and where its export goes."""

    song: Path  # or, for its chords, a project
    output: Path | None  # None: standard output
    parameters: Parameters
    beats: Path | None  # the user's: a file, or a folder of them
    level: LevelChoice
    names: bool
    format: str
    cache: bool
    named: bool  # the user chose the output's name
    annotator: str = ""
    chords: bool = False  # in a format that may leave them out
    style: Mapping[str, Any] = field(default_factory=dict)  # those fields of `ChordStyle` that were given

    @property
    def is_renamed(self) -> bool:
        """Whether the song's own name was taken."""
        own = self.song.stem + FORMATS[self.format].suffix
        return not self.named and self.output is not None and self.output.name != own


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


def _open(item: BatchItem, on_start: OnStart) -> Document:
    if is_project(item.song) and (item.chords or FORMATS[item.format].needs_chords):
        return open_project_with_song(item.song)
    given = own_beats(item.beats, item.song) if item.beats else None
    if item.output:
        check_output(item.output, item.song, given.path if given else None)
    return open_song(item.song, item.parameters, cache=item.cache, given=given, on_start=on_start)


def _form_doubt(hierarchy: Hierarchy) -> str:
    if not (other := hierarchy.other_form):
        return ""
    found, rival = FORMS[hierarchy.form].in_sentence, FORMS[other].in_sentence
    return f"The form is doubtful. It was taken as {found}; --form {other} gives it as {rival}."


def run_item(item: BatchItem, on_start: OnStart = None) -> Outcome:
    try:
        document = _open(item, on_start)
        assert document.analysis
        song = document.source.path
        is_saved = song != item.song
        segments = None if is_saved and item.level is None else document.analysis.segments(item.level)
        wanted = ExportContent(document, FORMATS[item.format], segments, names=item.names, chords=item.chords)
        annotation = wanted.complete(on_start)
        style = replace(annotation.chord_style, **item.style)
        annotation = replace(annotation, annotator=item.annotator, chord_style=style)
        content, caveat, backup, _ = export(
            annotation, item.format, item.output, song=song, in_batch=not item.named, corrected=wanted.is_own
        )
        if is_saved and item.output and not item.named:  # so that it keeps this name in the next run
            record_result(item.song, item.output, corrected=wanted.is_own)
    except Exception as error:  # one odd song must not end a night's run
        return Outcome(failure=failure_text(item.song, error))
    kept = copy_remark(item.output, backup) if item.output else ""
    doubt = _form_doubt(document.analysis.hierarchy) if item.names and not item.parameters.form else ""
    credits = tag_warnings(song) if FORMATS[item.format].has_credits else ()
    warnings = (*document.warnings, *credits, *filter(None, [doubt, caveat, kept]))
    return Outcome(b"" if item.output else content, warnings)


def _start_worker(threads: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Windows that is not inherited
    limit_threads(threads)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A parent that is killed cannot end its workers, and they would wait for more songs for good."""
    import multiprocessing

    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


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
