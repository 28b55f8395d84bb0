"""The entry point of `msa`. Exit status: 0 done, 1 some input failed, 2 wrong usage."""

import argparse
import sys
from collections.abc import Sequence

from msa_gui.concurrency import keep_blas_to_one_thread
from msa_gui.terminal import exit_status, prepare_streams
from msa_gui.version import VERSION


def build_parser() -> argparse.ArgumentParser:
    from msa_gui.cli import (  # late: NumPy must load after `main` has set its threads
        agree,
        analyze,
        arranging,
        chart,
        convert,
        evaluate,
    )

    parser = argparse.ArgumentParser(
        prog="msa", description="Find, chart, convert and score the form of songs, and rearrange them."
    )
    parser.add_argument("--version", action="version", version=f"msa {VERSION}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for command in (analyze, chart, convert, evaluate, agree, arranging):
        command.add_parser(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    keep_blas_to_one_thread()
    prepare_streams()
    args = build_parser().parse_args(argv)
    return exit_status(lambda: args.run(args))


if __name__ == "__main__":
    sys.exit(main())
