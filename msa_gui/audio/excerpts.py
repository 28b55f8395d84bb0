"""Writing part of a song as an audio file."""

from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np
import soundfile

from msa_gui.audio.song import Song
from msa_gui.concurrency import checkpoint
from msa_gui.errors import WriteError
from msa_gui.files.atomic import atomic_file

_BLOCK_FRAMES = 1 << 18
_MAX_WAV_BYTES = (1 << 32) - 128  # leaves room for the header


def write_excerpt(song: Song, start: float, end: float, path: Path) -> None:
    """Write WAV or FLAC, by the ending, from `start` to `end` seconds, without fades. Raises WriteError.

    The bit depth is the least that keeps every sample: 16 bits, 24, or float. FLAC has no float, so there
    the samples of a lossy or float source are rounded to 24 bits.
    """
    frames, channels = range(song.frame_at(start), song.frame_at(end)), song.samples.shape[1]
    container = path.suffix[1:].upper()
    if container not in ("WAV", "FLAC"):
        raise WriteError(f"Cannot write {path}: the name must end in .wav or .flac.")
    if not frames:
        raise WriteError(f"Cannot write {path}: there is no sound between those times.")
    bits = min(_bits_needed(song, frames), 24 if container == "FLAC" else 32)
    if container == "WAV" and len(frames) * channels * bits // 8 > _MAX_WAV_BYTES:
        raise WriteError(f"Cannot write {path}: a WAV file holds at most 4 GB, so choose FLAC.")
    subtype = "FLOAT" if bits == 32 else f"PCM_{bits}"
    with atomic_file(path) as file:
        sink = _DeferredErrorFile(file)
        try:
            with soundfile.SoundFile(sink, "w", song.rate, channels, subtype, format=container) as sound:
                for block in _blocks(song, frames):
                    sound.write(block if bits == 32 else _quantised(block, bits) << (32 - bits))
                    sink.raise_failure()
        except soundfile.SoundFileError as error:
            cause = f"{container} cannot hold sound at {song.rate} Hz"
            raise WriteError(f"Cannot write {path}: {cause}.") from error
        sink.raise_failure()


def _blocks(song: Song, frames: range) -> Iterator[np.ndarray]:
    for first in frames[::_BLOCK_FRAMES]:
        checkpoint()
        yield song.samples[first : min(first + _BLOCK_FRAMES, frames.stop)]
        song.release_pages()


def _quantised(block: np.ndarray, bits: int) -> np.ndarray:
    scale = 1 << (bits - 1)
    return np.clip(np.rint(block * scale), -scale, scale - 1).astype("<i4")


def _bits_needed(song: Song, frames: range) -> int:
    for bits in (16, 24):
        scale = 1 << (bits - 1)
        if all(np.array_equal(_quantised(block, bits), block * scale) for block in _blocks(song, frames)):
            return bits
    return 32


class _DeferredErrorFile:
    """Keeps a file's errors for later, since those raised in libsndfile's callbacks are lost."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._failure: OSError | None = None

    def write(self, data: bytes) -> int:
        try:
            self._file.write(data)
        except OSError as error:
            self._failure = self._failure or error
        return len(data)

    def seek(self, offset: int, whence: int = 0) -> int:
        try:
            return self._file.seek(offset, whence)
        except OSError as error:
            self._failure = self._failure or error
            return 0

    def tell(self) -> int:
        return self.seek(0, 1)

    def raise_failure(self) -> None:
        if self._failure is not None:
            raise self._failure
