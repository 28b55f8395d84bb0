"""Writing a file so that it is either wholly new or wholly as it was."""

import contextlib
import errno
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from msa_gui.errors import WriteError, cause_of

_OPEN_STREAM = re.compile(r"/dev/std(out|err)|/(dev|proc/self)/fd/\d+")  # may lead to a log, by `>>`
_CAUSES = {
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
    target = Path(os.path.realpath(path))  # write through a link instead of replacing it
    scratch = target.with_name(f".msa-{os.urandom(6).hex()}.tmp")
    try:
        if _OPEN_STREAM.fullmatch(str(path)) or (path.exists() and not path.is_file()):
            with path.open("ab") as device:  # a pipe or device cannot be replaced
                yield device
            return
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only")
        with scratch.open("x+b") as file:
            yield file
            file.flush()
            if durable:
                os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0) or cause_of(error)
        raise WriteError(f"Cannot write {path}: {cause}.") from error
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()


def write_atomically(path: Path, data: bytes) -> None:
    with atomic_file(path) as file:
        file.write(data)
