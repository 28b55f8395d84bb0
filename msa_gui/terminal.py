"""Dealing with a shell: output arguments, messages and exit statuses."""

import argparse
import errno
import io
import os
import sys
from collections.abc import Callable
from pathlib import Path

from msa_gui.errors import MsaError, ParameterError, cause_of


def output_file(text: str) -> Path:
    if text.endswith(("/", os.sep)):  # Path would drop the slash
        raise argparse.ArgumentTypeError(f"{text} names a folder, not a file")
    return Path(text)


def warn(*messages: str | None) -> None:
    for message in filter(None, messages):
        print(message, file=sys.stderr)


def print_bytes(content: bytes) -> None:
    sys.stdout.buffer.write(content)
    sys.stdout.flush()


def prepare_streams() -> None:
    """Any name must be printable. Windows gives a pipe its old code page, and pythonw no streams at all."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name) or Path(os.devnull).open("w")  # noqa: SIM115 - it lasts as we do
        setattr(sys, name, stream)
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def exit_status(command: Callable[[], int]) -> int:
    """Run a command, with one sentence and no traceback for whatever is not our own fault."""
    try:
        status = command()
        sys.stdout.flush()
        return status
    except MsaError as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, ParameterError) else 1
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        cause = cause_of(error)
        if error.filename:
            print(f"Cannot open {error.filename}: {cause}.", file=sys.stderr)
            return 1
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the last flush fails too
        is_closed_pipe = error.errno == errno.EINVAL and sys.platform == "win32"
        if isinstance(error, BrokenPipeError) or is_closed_pipe:  # `msa analyze song | head`
            return 0
        print(f"Cannot write the result: {cause}.", file=sys.stderr)
        return 1
