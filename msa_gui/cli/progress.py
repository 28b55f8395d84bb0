"""Running `msa analyze` with its progress, warnings and failures on standard error."""

import contextlib
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from msa_gui.formats import FORMATS
from msa_gui.library.batch import BatchItem, run_batch, run_item
from msa_gui.pipeline.stage import Stage
from msa_gui.terminal import print_bytes, warn


def _show_stage(stage: Stage[Any]) -> None:
    if stage.title:
        print(f"\r{stage.title + '...':40}", end="", file=sys.stderr, flush=True)


def report_song(item: BatchItem) -> int:
    try:
        outcome = run_item(item, _show_stage if sys.stderr.isatty() else None)
    finally:
        if sys.stderr.isatty():
            print(f"\r{'':40}\r", end="", file=sys.stderr)
    warn(*outcome.warnings, outcome.failure)
    print_bytes(outcome.printed)
    return 1 if outcome.failure else 0


def _with_path(message: str, song: Path) -> str:
    return message if str(song) in message else f"{song}: {message}"


def report_batch(items: Sequence[BatchItem], failures: list[str], workers: int) -> int:
    from tqdm import tqdm

    with (
        tqdm(
            total=len(items), unit="song", file=sys.stderr, disable=len(items) < 2 or not sys.stderr.isatty()
        ) as bar,
        contextlib.closing(run_batch(items, min(workers, len(items)))) as outcomes,
    ):
        for item, outcome in zip(items, outcomes, strict=True):
            for warning in outcome.warnings:
                bar.write(_with_path(warning, item.song), file=sys.stderr)
            if outcome.failure:
                failures.append(_with_path(outcome.failure, item.song))
            elif outcome.printed:
                heading = f"# {' '.join(str(item.song).splitlines())}\n" if len(items) > 1 else ""
                with bar.external_write_mode():
                    print_bytes(os.fsencode(heading) + outcome.printed)
            elif item.is_renamed:
                taken = item.song.stem + FORMATS[item.format].suffix
                bar.write(f"{taken} is taken, so {item.song} goes to {item.output}.", file=sys.stderr)
            bar.update()
    if failures:
        print(f"{len(failures)} failed:", *failures, sep="\n  ", file=sys.stderr)
    return 1 if failures else 0
