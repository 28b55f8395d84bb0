"""Arrays that are filled block by block, to a length not known beforehand."""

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
_MOVE_ROWS = 1 << 20
_RELEASE_DELAY = 0.05  # seconds, for a dying array to drop its own hold on the mapping first


class GrowingArray:
    """Float32 rows in memory. Room that is never written to costs address space only."""

    def __init__(self, expected_rows: int, row_shape: tuple[int, ...] = ()) -> None:
        self._row_shape = row_shape
        self._rows = np.empty((expected_rows, *row_shape), np.float32)
        self._length = 0

    def append(self, block: np.ndarray) -> None:
        end = self._length + len(block)
        if end > len(self._rows):
            self._move(end * 3 // 2)
        self._rows[self._length : end] = block
        self._length = end

    def finish(self) -> np.ndarray:
        self._shrink(self._length)
        return self._rows

    def _move(self, capacity: int) -> None:
        # From the end, shrinking the old array on the way, so that two copies never exist.
        larger = np.empty((capacity, *self._row_shape), np.float32)
        for end in range(self._length, 0, -_MOVE_ROWS):
            start = max(0, end - _MOVE_ROWS)
            larger[start:end] = self._rows[start:end]
            self._shrink(start)
        self._rows = larger

    def _shrink(self, rows: int) -> None:
        self._rows.resize((rows, *self._row_shape), refcheck=False)


class SampleStore:
    """Frames in memory or, past SPILL_BYTES, in a nameless file that is mapped at the end."""

    def __init__(self, expected_frames: int, channels: int) -> None:
        self._channels = channels
        self._frames = 0
        self._expected_frames = expected_frames
        self._frames_in_memory = SPILL_BYTES // (4 * channels)
        self._memory = GrowingArray(min(expected_frames, self._frames_in_memory), (channels,))
        self._file: BufferedRandom | None = None

    def append(self, block: np.ndarray) -> None:
        self._frames += len(block)
        if self._file is None and max(self._frames, self._expected_frames) > self._frames_in_memory:
            self._file = _nameless_file()
            self._file.write(self._memory.finish().data)
            self._memory = GrowingArray(0)
        if self._file is None:
            self._memory.append(block)
        else:
            self._file.write(np.ascontiguousarray(block).data)

    def change(self, in_place: Callable[[np.ndarray], None]) -> None:
        """Block by block. Through a mapping, each page written would cost a fault."""
        if self._file is None:
            in_place(self._memory.finish())
            return
        buffer = np.empty((_MOVE_ROWS, self._channels), np.float32)
        for start in range(0, self._frames, _MOVE_ROWS):
            checkpoint()
            block, place = buffer[: self._frames - start], start * buffer[0].nbytes
            self._file.seek(place)
            self._file.readinto(block.data)
            in_place(block)
            self._file.seek(place)
            self._file.write(block.data)

    def finish(self) -> np.ndarray:
        if self._file is None:
            return self._memory.finish()
        self._file.flush()
        mapping = mmap.mmap(self._file.fileno(), 0, access=mmap.ACCESS_WRITE)
        self._file.close()  # the disk space stays until the mapping goes
        self._file = None
        frames = np.ndarray((self._frames, self._channels), np.float32, buffer=mapping)
        weakref.finalize(frames, _in_background, [mapping].clear).atexit = False
        return frames

    def close(self) -> None:
        """Discard what was stored, unless it has been finished."""
        if self._file is not None:
            _in_background(functools.partial(_discard, self._file))
            self._file = None


def _in_background(release: Callable[[], None]) -> None:
    """Giving back gigabytes of disk takes half a second, which would freeze the window or delay Cancel."""
    timer = threading.Timer(_RELEASE_DELAY, release)
    timer.name, timer.daemon = "msa-release", True
    with contextlib.suppress(RuntimeError):  # no thread can start while Python shuts down
        timer.start()


def _discard(file: BufferedRandom) -> None:
    with contextlib.suppress(OSError):  # a full disk fails the last flush too
        file.close()


def _nameless_file() -> BufferedRandom:
    # The system's temporary folder is second choice because it is often held in memory.
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        return tempfile.TemporaryFile(dir=cache_folder())
    except OSError:
        return tempfile.TemporaryFile()
