"""Working through a collection: finding songs, naming outputs, and going on past failures."""

import os
import sys
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from msa_gui.annotations.formats import render
from msa_gui.atomic import write_atomically
from msa_gui.audio.decode import AUDIO_SUFFIXES
from msa_gui.concurrency import core_count, limit_threads
from msa_gui.errors import MsaError, WriteError
from msa_gui.pipeline.analysis import annotation_of, run_analysis
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.stage import Stage


@dataclass(frozen=True)
class Job:
    song: Path
    output: Path | None  # None: standard output
    parameters: Parameters
    level: int | None
    names: bool
    format: str
    cache: bool


@dataclass(frozen=True)
class Outcome:
    printed: bytes = b""
    warnings: tuple[str, ...] = ()
    failure: str = ""


def find_songs(inputs: Sequence[Path]) -> tuple[list[Path], list[str]]:
    """The files named and those in the folders named, each once, and a failure for each empty folder."""
    songs: dict[str, Path] = {}
    failures = []
    for given in inputs:
        found = [given]
        if given.is_dir():
            found = [
                path
                for path in sorted(given.rglob("*"))
                if path.suffix.lower() in AUDIO_SUFFIXES
                and not path.name.startswith(".")
                and not path.is_dir()
            ]
            if not found:
                failures.append(f"There are no audio files in {given}.")
        for path in found:
            songs.setdefault(os.path.normpath(path.absolute()), path)
    return list(songs.values()), failures


def output_paths(songs: Sequence[Path], folder: Path, suffix: str) -> list[Path]:
    """STEM + suffix; where stems clash, even in letter case alone, the song's ending and a number too."""

    def folded(name: str) -> str:
        return unicodedata.normalize("NFC", name).casefold()

    stems = Counter(folded(song.stem) for song in songs)
    taken = {stem for stem, count in stems.items() if count == 1}
    paths = []
    for song in songs:
        name = song.stem
        if stems[folded(name)] > 1:
            name, number = song.name, 1
            while folded(name) in taken:
                number += 1
                name = f"{song.name}-{number}"
            taken.add(folded(name))
        paths.append(folder / (name + suffix))
    return paths


def _show_stage(stage: Stage[Any]) -> None:
    if stage.title:
        print(f"\r{stage.title + '...':40}", end="", file=sys.stderr, flush=True)


def run_job(job: Job, *, show_stages: bool = False) -> Outcome:
    try:
        if job.output and job.output.exists() and job.song.exists() and job.output.samefile(job.song):
            raise WriteError(f"Cannot write {job.output}: it is the song itself.")
        on_start = _show_stage if show_stages else None
        analysis = run_analysis(job.song, job.parameters, cache=job.cache, on_start=on_start)
        data = render(annotation_of(analysis, analysis.segments(job.level), names=job.names), job.format)
        if job.output:
            write_atomically(job.output, data)
        return Outcome(b"" if job.output else data, analysis.warnings)
    except MsaError as error:
        return Outcome(failure=str(error))
    except Exception as error:  # one odd song must not end a night's run
        return Outcome(failure=f"Cannot analyse {job.song}: unexpected {type(error).__name__}: {error}")
    finally:
        if show_stages:
            print(f"\r{'':40}\r", end="", file=sys.stderr)


def _outcomes(jobs: Sequence[Job], workers: int) -> Iterator[Outcome]:
    if workers <= 1:
        yield from map(run_job, jobs)
        return
    import multiprocessing
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(workers, context, limit_threads, (core_count() // workers,))
    try:
        for job, future in [(job, pool.submit(run_job, job)) for job in jobs]:
            try:
                yield future.result()
            except BrokenProcessPool:
                yield Outcome(failure=f"Cannot analyse {job.song}: a worker process died; try fewer --jobs.")
    finally:
        pool.shutdown(cancel_futures=True)


def run_batch(jobs: Sequence[Job], failures: list[str], workers: int) -> int:
    from tqdm import tqdm

    with tqdm(total=len(jobs), unit="song", file=sys.stderr, disable=len(jobs) < 2) as bar:
        for job, outcome in zip(jobs, _outcomes(jobs, min(workers, len(jobs))), strict=True):
            for warning in outcome.warnings:
                bar.write(f"{job.song}: {warning}", file=sys.stderr)
            if outcome.failure:
                failures.append(outcome.failure)
            elif outcome.printed:
                heading = f"# {' '.join(str(job.song).splitlines())}\n" if len(jobs) > 1 else ""
                with bar.external_write_mode():
                    sys.stdout.buffer.write(os.fsencode(heading) + outcome.printed)
                    sys.stdout.flush()
            elif job.output and job.output.stem != job.song.stem and len(jobs) > 1:
                bar.write(f"{job.song} shares its name, so its result is {job.output}.", file=sys.stderr)
            bar.update()
    if failures:
        print(f"{len(failures)} failed:", *failures, sep="\n  ", file=sys.stderr)
    return 1 if failures else 0
