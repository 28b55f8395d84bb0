"""File names as a Unix shell would have prepared them. Windows leaves `*.mp3` and `~` to the program."""

import argparse
import os
import sys
from pathlib import Path


def expanded(text: str) -> list[Path]:
    """A name that exists or matches nothing stays. Only * and ? are special, since albums have brackets."""
    if sys.platform == "win32":
        text = text.removesuffix('"')  # in "My Music\" the backslash keeps the quote from closing
    if os.path.lexists(text):
        return [Path(text)]
    import glob

    text = os.path.expanduser(text)  # noqa: PTH111 - Path.expanduser raises for an unknown user
    is_pattern = "*" in text or "?" in text
    matches = sorted(glob.glob(text.replace("[", "[[]"))) if is_pattern else []  # noqa: PTH207 - it may be absolute
    return [Path(each) for each in matches or [text]]


def one_file(text: str) -> Path:
    first, *others = expanded(text)
    if others:
        raise argparse.ArgumentTypeError(f"{text} matches {len(others) + 1} files, but one is needed")
    return first
