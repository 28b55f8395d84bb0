"""Writing part of a song as an audio file."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

import numpy as np

from msa_gui.audio.encoding import Sound, check_format, encode, quantised
from msa_gui.audio.song import Song
from msa_gui.concurrency import checkpoint
from msa_gui.errors import WriteError

Progress = Callable[[float], None]  # is given fractions that rise to 1

_BLOCK_FRAMES = 1 << 16


def write_excerpt(
    song: Song,
    start: float,
    end: float,
    path: Path,
    *,
    tags: Mapping[str, str] | None = None,
    loop: tuple[int, int] | None = None,
    progress: Progress | None = None,
    asked: bool = False,
) -> Path | None:
    """Write `start` to `end` seconds, without fades, in the format of the ending. Raises WriteError.

    `tags` have FFmpeg's names. `loop` is a first frame and an exclusive end, counted in the written file.
    The bit depth is the least that keeps every sample, so a caller that crossfades passages keeps the
    source's depth by passing those frames through `rounded(frames, bit_depth(source))`. FLAC has no float,
    so there the samples of a lossy or float source are rounded to 24 bits.

    Returns the copy that was kept of somebody's file of that name, unless the user was `asked`.
    """
    check_target(song, path, looped=loop is not None)
    frames = range(song.frame_at(start), song.frame_at(end))
    blocks = reporting(_blocks(song, frames), len(frames), progress)
    bits = bit_depth(song, frames)
    sound = Sound(blocks, len(frames), song.rate, song.samples.shape[1], bits, tags or {}, loop)
    return encode(sound, path, asked=asked)


def check_target(song: Song, path: Path, *, looped: bool = False) -> None:
    """Raise WriteError if `path` is the song's own file, by any name or link, or has no known ending."""
    with contextlib.suppress(OSError, ValueError):
        if path.samefile(song.path):
            raise WriteError(f"Cannot write {path}: it is the song itself.")
    check_format(path, looped=looped)


def bit_depth(song: Song, frames: range | None = None) -> int:
    """The least that keeps every sample of those frames, or of the song: 16, 24, or 32 for float."""
    bits = 16
    for block in _blocks(song, range(len(song.samples)) if frames is None else frames):
        while not np.array_equal(rounded(block, bits), block):
            bits += 8
            if bits == 32:
                return bits
    return bits


def rounded(samples: np.ndarray, bits: int) -> np.ndarray:
    """The nearest float32 values that a file of that bit depth holds."""
    return samples if bits == 32 else quantised(samples, bits).astype(np.float32) / (1 << (bits - 1))


def reporting(blocks: Iterable[np.ndarray], frames: int, progress: Progress | None) -> Iterator[np.ndarray]:
    """The same blocks, which hold `frames` in all, with progress after each."""
    done = 0
    for block in blocks:
        yield block
        done += len(block)
        if progress is not None:
            progress(done / frames)


def _blocks(song: Song, frames: range) -> Iterator[np.ndarray]:
    for first in frames[::_BLOCK_FRAMES]:
        checkpoint()
        yield song.samples[first : min(first + _BLOCK_FRAMES, frames.stop)]
        song.release_pages()
