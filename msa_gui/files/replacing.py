"""Keeping a copy of what another program or a person wrote, before a new file takes its name."""

import contextlib
import os
import shutil
from collections.abc import Callable
from itertools import chain, count
from pathlib import Path

from msa_gui.errors import WriteError, cause_of
from msa_gui.files.atomic import atomic_file, is_device
from msa_gui.files.ledger import Holding, content_digest, holding_of, record_written


def write_keeping_copy(
    path: Path, write: Callable[[], object], *, holding: Holding = Holding.RESULT, asked: bool = False
) -> Path | None:
    """Call `write`, which writes `path` atomically. Returns the copy of the old file, if one was kept.

    None is kept of a file that is as this app left it and holds no more than the new one, nor if the new
    one is the same, nor where the user was `asked`. Raises WriteError, and then nothing has changed.
    """
    old = content_digest(path) if _has_content(path) and not asked else None
    held = holding_of(path, old) if old else None
    copy = _copy_of(path) if old is not None and (held is None or held > holding) else None
    try:
        write()
    finally:
        new = content_digest(path) if _has_content(path) else ""
        if copy and new == old:
            with contextlib.suppress(OSError):
                copy.unlink()
            copy = None
    if new:
        record_written(new, holding)
    return copy


def copy_remark(path: Path, copy: Path | None) -> str:
    """What to tell the user of the result of `write_keeping_copy`. Empty without a copy."""
    return f"{path} was edited or is not from msa, so it is kept as {copy.name}." if copy else ""


def _has_content(path: Path) -> bool:
    try:
        return not is_device(path) and path.stat().st_size > 0
    except OSError:  # it is missing, or writing it will say what is wrong
        return False


def _copy_of(path: Path) -> Path:
    names = chain([f"{path}.bak"], (f"{path}.{number}.bak" for number in count(2)))
    copy = Path(next(name for name in names if not os.path.lexists(name)))
    try:
        with path.open("rb") as old, atomic_file(copy) as new:
            shutil.copyfileobj(old, new)
    except OSError as error:
        raise WriteError(f"Cannot keep a copy of {path}: {cause_of(error)}.") from error
    except WriteError as error:
        raise WriteError(f"{error} So {path.name} is left as it was.") from error
    with contextlib.suppress(OSError):
        shutil.copystat(path, copy)
    return copy
