"""Working through a collection: finding songs, and going on past failures."""

import contextlib
import os
import signal
import sys
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from msa_gui.audio.decode import AUDIO_SUFFIXES, looks_like_sound
from msa_gui.cli.output_names import back_up_foreign, place_of, record_result
from msa_gui.cli.terminal import warn
from msa_gui.concurrency import core_count, limit_threads
from msa_gui.document.own_exports import note_export
from msa_gui.errors import MsaError, cause_of
from msa_gui.files.atomic import write_atomically
from msa_gui.formats import FORMATS, pointing_to, render
from msa_gui.pipeline.analysis import Level, annotation_of, run_analysis
from msa_gui.pipeline.beat_sources import own_beats
from msa_gui.pipeline.overwriting import check_output
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.stage import Stage

_MOST_WINDOWS_WORKERS = 61  # it cannot wait for more


@dataclass(frozen=True)
class Job:
    song: Path
    output: Path | None  # None: standard output
    parameters: Parameters
    beats: Path | None  # the user's: a file, or a folder of them
    level: Level
    names: bool
    format: str
    cache: bool
    named: bool  # the user chose the output's name


@dataclass(frozen=True)
class Outcome:
    printed: bytes = b""
    warnings: tuple[str, ...] = ()
    failure: str = ""


def is_folder(path: Path) -> bool:
    return os.path.isdir(path)  # noqa: PTH112 - Path.is_dir raises where permission is denied


def find_songs(inputs: Sequence[Path]) -> tuple[list[Path], list[str]]:
    """The files named and those in the folders named, each once, and the folders' failures."""
    songs: dict[str, Path] = {}
    failures: list[str] = []
    for given in inputs:
        found, failed = [given], len(failures)
        if is_folder(given):
            found = sorted(_songs_in(given, failures, set()))
            if not found and len(failures) == failed:
                failures.append(f"There are no audio files in {given}.")
        for path in found:
            songs.setdefault(place_of(path), path)
    return list(songs.values()), failures


def _songs_in(folder: Path, failures: list[str], seen: set[str]) -> Iterator[Path]:
    """Links to folders are followed, but not round in a circle."""
    seen.add(os.path.realpath(folder))
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        failures.append(f"Cannot read the folder {folder}: {cause_of(error)}.")
        return
    for path in paths:
        if not is_folder(path):
            if path.name.startswith("."):
                continue
            if path.suffix.lower() in AUDIO_SUFFIXES:
                yield path
            elif looks_like_sound(path):
                warn(f"Passed over {path} for its ending; name it to have it analysed.")
        elif os.path.realpath(path) not in seen:
            yield from _songs_in(path, failures, seen)


def _show_stage(stage: Stage[Any]) -> None:
    if stage.title:
        print(f"\r{stage.title + '...':40}", end="", file=sys.stderr, flush=True)


def run_job(job: Job, *, show_stages: bool = False) -> Outcome:
    try:
        given = own_beats(job.beats, job.song) if job.beats else None
        if job.output:
            check_output(job.output, job.song, given.path if given else None)
        on_start = _show_stage if show_stages else None
        analysis = run_analysis(job.song, job.parameters, cache=job.cache, given=given, on_start=on_start)
        annotation = annotation_of(analysis, analysis.segments(job.level), names=job.names)
        annotation = pointing_to(job.song, annotation, job.output)
        data, caveat = render(annotation, job.format), FORMATS[job.format].caveat(annotation)
        warnings = (*analysis.warnings, *filter(None, [caveat]))
        note_export(data)
        if job.output:
            if not job.named and (copy := back_up_foreign(job.output, data)):
                warnings += (f"{job.output} was edited or is not from msa, so it is kept as {copy.name}.",)
            write_atomically(job.output, data)
            if not job.named:
                record_result(job.song, job.output)
        return Outcome(b"" if job.output else data, warnings)
    except MsaError as error:
        return Outcome(failure=str(error))
    except Exception as error:  # one odd song must not end a night's run
        return Outcome(failure=f"Cannot analyse {job.song}: unexpected {type(error).__name__}: {error}")
    finally:
        if show_stages:
            print(f"\r{'':40}\r", end="", file=sys.stderr)


def _start_worker(threads: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Windows that is not inherited
    limit_threads(threads)


def _outcomes(jobs: Sequence[Job], workers: int) -> Generator[Outcome]:
    if workers <= 1:
        yield from map(run_job, jobs)
        return
    import multiprocessing
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    if sys.platform == "win32":
        workers = min(workers, _MOST_WINDOWS_WORKERS)
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(workers, context, _start_worker, (core_count() // workers,))
    try:
        on_interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN)  # the workers inherit it
        futures = [pool.submit(run_job, job) for job in jobs]
        signal.signal(signal.SIGINT, on_interrupt)
        for job, future in zip(jobs, futures, strict=True):
            try:
                yield future.result()
            except BrokenProcessPool:
                yield Outcome(failure=f"Cannot analyse {job.song}: a worker process died; try fewer --jobs.")
    except (KeyboardInterrupt, GeneratorExit):
        for worker in multiprocessing.active_children():
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _with_path(message: str, song: Path) -> str:
    return message if str(song) in message else f"{song}: {message}"


def run_batch(jobs: Sequence[Job], failures: list[str], workers: int) -> int:
    from tqdm import tqdm

    with (
        tqdm(
            total=len(jobs), unit="song", file=sys.stderr, disable=len(jobs) < 2 or not sys.stderr.isatty()
        ) as bar,
        contextlib.closing(_outcomes(jobs, min(workers, len(jobs)))) as outcomes,
    ):
        for job, outcome in zip(jobs, outcomes, strict=True):
            for warning in outcome.warnings:
                bar.write(_with_path(warning, job.song), file=sys.stderr)
            if outcome.failure:
                failures.append(_with_path(outcome.failure, job.song))
            elif outcome.printed:
                heading = f"# {' '.join(str(job.song).splitlines())}\n" if len(jobs) > 1 else ""
                with bar.external_write_mode():
                    sys.stdout.buffer.write(os.fsencode(heading) + outcome.printed)
                    sys.stdout.flush()
            elif job.output and job.output.stem != job.song.stem and not job.named:
                taken = job.song.stem + job.output.suffix
                bar.write(f"{taken} is taken, so {job.song} goes to {job.output}.", file=sys.stderr)
            bar.update()
    if failures:
        print(f"{len(failures)} failed:", *failures, sep="\n  ", file=sys.stderr)
    return 1 if failures else 0
