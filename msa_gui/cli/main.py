"""The entry point of `msa`. Exit status: 0 done, 1 some input failed, 2 wrong usage."""

import argparse
import os
import sys
from collections.abc import Sequence

from msa_gui.cli import analyze, convert, evaluate
from msa_gui.errors import MsaError, ParameterError
from msa_gui.version import VERSION


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="msa", description="Find, convert and score the form of songs.")
    parser.add_argument("--version", action="version", version=f"msa {VERSION}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for command in (analyze, convert, evaluate):
        command.add_parser(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    args = build_parser().parse_args(argv)
    try:
        return int(args.run(args))
    except MsaError as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, ParameterError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # `msa analyze song | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


if __name__ == "__main__":
    sys.exit(main())
