"""Decoding on two cores: two libsndfile handles read alternate blocks of one file."""

from collections.abc import Callable, Iterator
from functools import partial
from operator import call

import numpy as np
import soundfile

from msa_gui.concurrency import parallel_map

_OVERLAP = 1024  # frames that both handles read, to check that the seek was exact


def _read(sound: soundfile.SoundFile, frames: int) -> np.ndarray:
    return sound.read(frames, "float32", always_2d=True)


def _read_ahead(sound: soundfile.SoundFile, start: int, frames: int) -> np.ndarray | None:
    try:
        sound.seek(start)
        return _read(sound, frames)
    except soundfile.SoundFileError:  # the sequential read will report the damage
        return None


def read_in_parallel(
    reader: soundfile.SoundFile, second: soundfile.SoundFile | None, frames: int
) -> Iterator[np.ndarray]:
    """The samples of `reader`, as (up to `frames`, channels) float32 blocks.

    `second` has the same file open. Once one of its seeks proves inexact, `reader` goes on alone.
    """
    position = 0
    while second is not None and position + frames < reader.frames and frames > _OVERLAP:
        reads: list[Callable[[], np.ndarray | None]] = [
            partial(_read, reader, frames),
            partial(_read_ahead, second, position + frames - _OVERLAP, frames + _OVERLAP),
        ]
        block, ahead = parallel_map(call, reads)
        assert block is not None
        if len(block):
            yield block
        position += len(block)
        overlap = block[frames - _OVERLAP :]
        if ahead is None or len(ahead) <= _OVERLAP or not np.array_equal(ahead[:_OVERLAP], overlap):
            break
        if np.ptp(overlap, axis=0).any():  # silence would match anywhere
            yield ahead[_OVERLAP:]
            position += len(ahead) - _OVERLAP
            reader, second = second, reader
    while len(block := _read(reader, frames)):
        yield block
