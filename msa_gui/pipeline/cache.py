"""The disk cache: one .npz file for each result, holding arrays and JSON and never a pickle."""

import contextlib
import dataclasses
import functools
import hashlib
import json
import math
import os
from pathlib import Path
from typing import Any

import numpy as np

from msa_gui.affinity.recurrence import RecurrenceGraph
from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.annotations.model import Beats, Hierarchy, Segment
from msa_gui.arranging.costs import JumpCosts
from msa_gui.errors import WriteError
from msa_gui.files.atomic import atomic_file
from msa_gui.files.folders import cache_folder
from msa_gui.structure.spectral import LaplacianSpectrum
from msa_gui.version import VERSION

MISSING: Any = object()
SIZE_CAP = 500_000_000  # bytes

_TALLY_UNIT = 1024  # bytes
_TRIMMED_TO = 0.9  # of the cap, so that trimming is rare
_PRESENTATION = ("ui", "cli", "library", "chart", "document", "formats", "scoring")
_RECORDS = {
    each.__name__: each
    for each in (Beats, ChordTrack, Hierarchy, JumpCosts, RecurrenceGraph, Segment, LaplacianSpectrum)
}


def analysis_sources(package: Path) -> list[Path]:
    """All code and weights but those that only present results, so that a new package is covered."""
    paths = (path for kind in ("*.py", "*.npz") for path in package.rglob(kind))
    return sorted(path for path in paths if path.relative_to(package).parts[0] not in _PRESENTATION)


@functools.cache
def algorithm_version(package: Path = Path(__file__).parents[1]) -> str:
    """A digest of the release and of the analysis code and weights, so that no change meets old results."""
    digest = hashlib.sha256(VERSION.encode())
    for source in analysis_sources(package):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:12]


def _encode(value: Any, arrays: dict[str, Any]) -> Any:
    if isinstance(value, np.ndarray):
        name = f"array{len(arrays)}"
        arrays[name] = value
        return {"array": name}
    if dataclasses.is_dataclass(value):
        parts = [_encode(getattr(value, each.name), arrays) for each in dataclasses.fields(value)]
        return {"record": type(value).__name__, "fields": parts}
    if isinstance(value, dict):
        return {"items": _encode(tuple(value.items()), arrays)}
    if isinstance(value, frozenset):
        return {"members": _encode(sorted(value), arrays)}
    if isinstance(value, tuple | list):
        return [_encode(each, arrays) for each in value]
    return value.item() if isinstance(value, np.generic) else value


def _decode(shape: Any, arrays: Any) -> Any:
    match shape:
        case {"array": name}:
            return arrays[name]
        case {"record": name, "fields": parts}:
            return _RECORDS[name](*_decode(parts, arrays))
        case {"items": items}:
            return dict(_decode(items, arrays))
        case {"members": members}:
            return frozenset(_decode(members, arrays))
        case list():
            return tuple(_decode(each, arrays) for each in shape)
    return shape


class DiskCache:
    """Trouble with the cache is never an error: the result is computed again."""

    def __init__(self, folder: Path | None = None, size_cap: int = SIZE_CAP) -> None:
        self._folder = folder or cache_folder() / "results"
        self._size_cap = size_cap
        self._tally = self._folder / "tally"

    def _path(self, key: str) -> Path:
        return self._folder / f"{algorithm_version()}-{key[:32]}.npz"

    def load(self, key: str) -> Any:
        path = self._path(key)
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
                value = _decode(json.loads(arrays["shape"].tobytes()), arrays)
        except Exception:  # damage can surface as nearly anything; the zip's checksums see that it does
            return MISSING
        with contextlib.suppress(OSError):
            os.utime(path)  # least recently used goes first
        return value

    def store(self, key: str, value: Any) -> None:
        arrays: dict[str, Any] = {}
        shape = json.dumps(_encode(value, arrays)).encode()
        with contextlib.suppress(OSError, WriteError):
            self._folder.mkdir(parents=True, exist_ok=True)
            with atomic_file(self._path(key), durable=False) as file:
                np.savez(file, shape=np.frombuffer(shape, np.uint8), **arrays)
                size = file.tell()
            if not self._tally.exists() or self._count(size, "ab") > self._size_cap:
                self._trim()

    def _count(self, size: int, mode: str) -> int:
        """Listing a large cache is slow, so a file's length tallies its bytes. Appending needs no lock."""
        with self._tally.open(mode) as tally:
            tally.write(bytes(math.ceil(size / _TALLY_UNIT)))
            return tally.tell() * _TALLY_UNIT

    def _trim(self) -> None:
        entries = []
        for entry in os.scandir(self._folder):
            with contextlib.suppress(OSError):  # another process may be trimming too
                if entry.name != self._tally.name:
                    entries.append((entry.stat().st_mtime_ns, entry.stat().st_size, entry.path))
        total = sum(size for _, size, _ in entries)
        for _, size, path in sorted(entries):
            if total <= _TRIMMED_TO * self._size_cap:
                break
            Path(path).unlink(missing_ok=True)
            total -= size
        self._count(total, "wb")
