"""Writing a stretch of a song as an audio file."""

import struct
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np
import soundfile

from msa_gui.audio.song import Song
from msa_gui.concurrency import checkpoint
from msa_gui.errors import WriteError
from msa_gui.files.atomic import atomic_file

EXCERPT_SUFFIXES = (".wav", ".flac")
_BLOCK_FRAMES = 1 << 18
_LARGEST_WAV_BYTES = (1 << 32) - 64


def write_excerpt(song: Song, start: float, end: float, path: Path) -> None:
    """Write WAV or FLAC, by the ending, without fades. Raises WriteError.

    The depth is the least that keeps every sample: 16 bits, 24, or float. FLAC has no float, so there
    the samples of a lossy or float source are rounded to 24 bits.
    """
    frames = range(song.frame_at(start), song.frame_at(end))
    if path.suffix.lower() not in EXCERPT_SUFFIXES:
        raise WriteError(f"Cannot write {path}: the name must end in .wav or .flac.")
    if not frames:
        raise WriteError(f"Cannot write {path}: there is no sound between those times.")
    bits = _bits_needed(song, frames)
    if path.suffix.lower() == ".flac":
        _write_flac(song, frames, min(bits, 24), path)
    else:
        _write_wav(song, frames, bits, path)


def _blocks(song: Song, frames: range) -> Iterator[np.ndarray]:
    for first in frames[::_BLOCK_FRAMES]:
        checkpoint()
        yield song.samples[first : min(first + _BLOCK_FRAMES, frames.stop)]
        song.release_pages()


def _integers(block: np.ndarray, bits: int) -> np.ndarray:
    scale = 1 << (bits - 1)
    return np.clip(np.rint(block * scale), -scale, scale - 1).astype("<i4")


def _bits_needed(song: Song, frames: range) -> int:
    for bits in (16, 24):
        scale = 1 << (bits - 1)
        if all(np.array_equal(_integers(block, bits), block * scale) for block in _blocks(song, frames)):
            return bits
    return 32


def _write_wav(song: Song, frames: range, bits: int, path: Path) -> None:
    channels = song.samples.shape[1]
    frame_bytes = channels * bits // 8
    size = len(frames) * frame_bytes
    if size > _LARGEST_WAV_BYTES:
        raise WriteError(f"Cannot write {path}: a WAV file holds at most 4 GB, so choose FLAC.")
    layout = struct.pack("<HIIHH", channels, song.rate, song.rate * frame_bytes, frame_bytes, bits)
    if bits == 32:
        chunks = b"fmt " + struct.pack("<IH14sH4sII", 18, 3, layout, 0, b"fact", 4, len(frames))
    else:
        chunks = b"fmt " + struct.pack("<IH14s", 16, 1, layout)
    header = b"WAVE" + chunks + b"data" + struct.pack("<I", size)
    padding = bytes(size % 2)
    with atomic_file(path) as file:
        file.write(b"RIFF" + struct.pack("<I", len(header) + size + len(padding)) + header)
        for block in _blocks(song, frames):
            if bits == 32:
                file.write(block.astype("<f4").tobytes())
            else:
                file.write(_integers(block, bits).reshape(-1, 1).view(np.uint8)[:, : bits // 8].tobytes())
        file.write(padding)


def _write_flac(song: Song, frames: range, bits: int, path: Path) -> None:
    channels = song.samples.shape[1]
    with atomic_file(path) as file:
        sink = _Sink(file)
        try:
            with soundfile.SoundFile(sink, "w", song.rate, channels, f"PCM_{bits}", format="FLAC") as sound:
                for block in _blocks(song, frames):
                    sound.write(_integers(block, bits) << (32 - bits))
                    sink.raise_failure()
        except soundfile.SoundFileError as error:
            raise WriteError(f"Cannot write {path}: FLAC cannot hold sound at {song.rate} Hz.") from error
        sink.raise_failure()


class _Sink:
    """Keeps a file's errors for later, because those raised inside libsndfile's callbacks are lost."""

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
