"""Recognising a file by its content, and noticing that it has changed."""

import hashlib
from pathlib import Path

from msa_gui.concurrency import checkpoint
from msa_gui.errors import AudioError, cause_of

Stamp = tuple[int, ...] | None


def stamp(path: Path) -> Stamp:
    """Differs after the file was written again. None where there is no file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def fingerprint(path: Path) -> str:
    """The file's SHA-256."""
    digest = hashlib.sha256()
    try:
        with path.open("rb") as file:
            while block := file.read(1 << 22):
                checkpoint()
                digest.update(block)
    except OSError as error:
        raise AudioError(f"Cannot open {path}: {cause_of(error)}.") from error
    return digest.hexdigest()
