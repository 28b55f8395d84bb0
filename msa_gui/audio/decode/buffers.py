"""Storage for samples that arrive block by block, to a length that is not known beforehand."""

import contextlib
import functools
import mmap
import tempfile
import threading
import weakref
from collections.abc import Callable
from io import BufferedRandom

import numpy as np

from msa_gui.concurrency import checkpoint
from msa_gui.files.folders import cache_folder

SPILL_BYTES = 160 << 20  # about eight minutes of CD audio
_BLOCK_FRAMES = 1 << 20
_RELEASE_DELAY = 0.05  # seconds, for a finalised array to drop its reference to the memory map first


class SampleStore:
    """(frames, channels) float32, in memory or, past SPILL_BYTES, in a temporary file that is then mapped."""

    def __init__(self, expected_frames: int, channels: int) -> None:
        self._channels = channels
        self.frames = 0
        capacity = SPILL_BYTES // (4 * channels)
        # Rows that are never written cost address space only.
        self._memory = np.empty((capacity if expected_frames <= capacity else 0, channels), np.float32)
        self._file: BufferedRandom | None = None

    def append(self, block: np.ndarray) -> None:
        end = self.frames + len(block)
        if self._file is None and end > len(self._memory):
            self._file = _temporary_file()
            self._file.write(self._memory[: self.frames].data)
            self._memory = np.empty((0, self._channels), np.float32)
        if self._file is None:
            self._memory[self.frames : end] = block
        else:
            self._file.write(np.ascontiguousarray(block).data)
        self.frames = end

    def apply(self, in_place: Callable[[np.ndarray], None]) -> None:
        """Call `in_place` on each block. Writing through a memory map would fault on every page."""
        if self._file is None:
            in_place(self._memory[: self.frames])
            return
        buffer = np.empty((_BLOCK_FRAMES, self._channels), np.float32)
        for start in range(0, self.frames, _BLOCK_FRAMES):
            checkpoint()
            block, place = buffer[: self.frames - start], start * buffer[0].nbytes
            self._file.seek(place)
            self._file.readinto(block.data)
            in_place(block)
            self._file.seek(place)
            self._file.write(block.data)

    def finish(self) -> np.ndarray:
        if self._file is None:
            self._memory.resize((self.frames, self._channels), refcheck=False)
            return self._memory
        self._file.flush()
        mapping = mmap.mmap(self._file.fileno(), 0, access=mmap.ACCESS_WRITE)
        self._file.close()  # the disk space stays until the mapping goes
        self._file = None
        frames = np.ndarray((self.frames, self._channels), np.float32, buffer=mapping)
        weakref.finalize(frames, _in_background, [mapping].clear).atexit = False
        return frames

    def close(self) -> None:
        """Discard what was stored, unless it has been finished."""
        if self._file is not None:
            _in_background(functools.partial(_discard, self._file))
            self._file = None


def _in_background(release: Callable[[], None]) -> None:
    """Freeing gigabytes of disk takes half a second, which would freeze the window or delay Cancel."""
    timer = threading.Timer(_RELEASE_DELAY, release)
    timer.name, timer.daemon = "msa-release", True
    with contextlib.suppress(RuntimeError):  # no thread can start while Python shuts down
        timer.start()


def _discard(file: BufferedRandom) -> None:
    with contextlib.suppress(OSError):  # a full disk fails the last flush too
        file.close()


def _temporary_file() -> BufferedRandom:
    # The system's temporary folder is second choice because it is often held in memory.
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        return tempfile.TemporaryFile(dir=cache_folder())
    except OSError:
        return tempfile.TemporaryFile()
