"""Writing a file so that it is either wholly new or wholly as it was."""

import contextlib
import errno
import functools
import os
import re
import shutil
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from msa_gui.errors import WriteError, cause_of

_OPEN_STREAM = re.compile(r"/dev/std(out|err)|/(dev|proc/self)/fd/\d+")  # may lead to a log, by `>>`
_WINDOWS_DEVICE = re.compile(r"(\\\\\.\\)?(nul|con|conout\$):?\\?", re.IGNORECASE)
_WINDOWS_IN_USE = (5, 32, 33)  # access denied, though it is writable; shared; locked
_PAUSES = (0.05, 0.1, 0.2, 0.0)  # seconds
_SCRATCH_NAME = re.compile(r"\.msa-[0-9a-f]{12}\.tmp")
_ABANDONED_SECONDS = 600  # without a write
_CAUSES = {
    errno.EBUSY: "another program has it open, so close it there first",
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "the disk is full",
    errno.EACCES: "the file or its folder is read-only",
    errno.EPERM: "the file or its folder is read-only",
    errno.EROFS: "the disk is read-only",
    errno.ENOENT: "its folder does not exist",
    errno.EISDIR: "it is a folder",
}


@contextlib.contextmanager
def atomic_file(path: Path, *, durable: bool = True) -> Iterator[BinaryIO]:
    """Yield a scratch file that replaces `path` once the block ends. Raises WriteError."""
    scratch = None
    try:
        if is_device(path):
            with path.open("ab") as device:  # a pipe or device cannot be replaced
                yield device
            return
        target = Path(os.path.realpath(path))  # write through a link instead of replacing it
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only")
        if durable:  # the cache clears its own folder
            _clear_abandoned(target.parent)
        scratch = target.parent / f".msa-{os.urandom(6).hex()}.tmp"
        with scratch.open("x+b") as file:
            yield file
            file.flush()
            if durable:
                os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        _replace(scratch, target)
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0) or cause_of(error)
        raise WriteError(f"Cannot write {path}: {cause}.") from error
    finally:
        with contextlib.suppress(OSError):
            if scratch:
                scratch.unlink()


@functools.cache  # once in a run, as a batch writes thousands of files to one folder
def _clear_abandoned(folder: Path) -> None:
    """Delete the scratch files that a killed process left."""
    with contextlib.suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if (
                _SCRATCH_NAME.fullmatch(entry.name)
                and time.time() - entry.stat().st_mtime > _ABANDONED_SECONDS
            ):
                Path(entry.path).unlink()


def is_device(path: Path) -> bool:
    if sys.platform == "win32" and _WINDOWS_DEVICE.fullmatch(str(path)):
        return True
    return bool(_OPEN_STREAM.fullmatch(str(path))) or (path.exists() and not path.is_file())


def _replace(scratch: Path, target: Path) -> None:
    """Windows refuses while another program has either file open, as a virus scanner does for a moment."""
    for pause in _PAUSES:
        try:
            scratch.replace(target)
            return
        except OSError as error:
            if getattr(error, "winerror", None) not in _WINDOWS_IN_USE:
                raise
            time.sleep(pause)
    raise OSError(errno.EBUSY, "in use")


def write_atomically(path: Path, data: bytes, *, durable: bool = True) -> None:
    with atomic_file(path, durable=durable) as file:
        file.write(data)
