"""The entry point of `msa`. Exit status: 0 done, 1 some input failed, 2 wrong usage."""

import argparse
import atexit
import contextlib
import gc
import sys
from collections.abc import Iterator, Sequence

from msa_gui.cli.terminal import exit_status, prepare_streams
from msa_gui.concurrency import keep_blas_to_one_thread
from msa_gui.version import VERSION


def build_parser(*, only_analyze: bool = False) -> argparse.ArgumentParser:
    from msa_gui.cli import analyze  # late, as NumPy must load after `main` has set its threads

    parser = argparse.ArgumentParser(
        prog="msa", description="Find, chart, convert and score the form of songs."
    )
    parser.add_argument("--version", action="version", version=f"msa {VERSION}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    analyze.add_parser(commands)
    if not only_analyze:  # which would start the later for loading the others
        from msa_gui.cli import chart, convert, evaluate

        for command in (chart, convert, evaluate):
            command.add_parser(commands)
    return parser


@contextlib.contextmanager
def _without_collecting() -> Iterator[None]:
    """Imports make many objects and no garbage."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def main(argv: Sequence[str] | None = None) -> int:
    atexit.register(gc.freeze)  # or Python would search every module for garbage on its way out
    keep_blas_to_one_thread()
    prepare_streams()
    words = list(sys.argv[1:] if argv is None else argv)
    with _without_collecting():
        parser = build_parser(only_analyze=words[:1] == ["analyze"])
    args = parser.parse_args(words)
    return exit_status(lambda: args.run(args))


if __name__ == "__main__":
    sys.exit(main())
