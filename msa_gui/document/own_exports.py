"""Knowing this app's exports by their content, so that none is taken for somebody's reference."""

import contextlib
import hashlib
from pathlib import Path

from msa_gui.files.folders import state_folder


def note_export(content: bytes) -> None:
    with contextlib.suppress(OSError):
        state_folder().mkdir(parents=True, exist_ok=True)
        with _record().open("ab") as record:
            record.write(_line(content))


def is_own_export(path: Path) -> bool:
    """False once another program has changed it."""
    try:
        return _line(path.read_bytes()) in _record().read_bytes()
    except OSError:
        return False


def _record() -> Path:
    return state_folder() / "exports.txt"


def _line(content: bytes) -> bytes:
    return f"{hashlib.sha256(content).hexdigest()[:16]}\n".encode()
