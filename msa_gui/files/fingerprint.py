"""Recognising a song by its content, for the cache and for project files."""

import hashlib
from pathlib import Path

from msa_gui.concurrency import checkpoint
from msa_gui.errors import AudioError, cause_of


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
