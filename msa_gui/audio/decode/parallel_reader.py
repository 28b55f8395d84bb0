"""Decoding on two cores: while one reader gives a block, the other seeks past it and reads the next."""

from collections.abc import Callable, Iterator
from functools import partial
from operator import call

import numpy as np
import soundfile

from msa_gui.concurrency import parallel_map

_OVERLAP = 1024  # frames that both read, which show whether the seek was exact


def _read(sound: soundfile.SoundFile, frames: int) -> np.ndarray:
    return sound.read(frames, "float32", always_2d=True)


def _read_ahead(sound: soundfile.SoundFile, start: int, frames: int) -> np.ndarray | None:
    try:
        sound.seek(start)
        return _read(sound, frames)
    except soundfile.SoundFileError:  # the other reader will come to the damage
        return None


def leapfrog(
    reader: soundfile.SoundFile, spare: soundfile.SoundFile | None, frames: int
) -> Iterator[np.ndarray]:
    """What `reader` alone would give, in blocks of up to `frames`. `spare` has the same file open."""
    position = 0
    while spare is not None and position + frames < reader.frames and frames > _OVERLAP:
        reads: list[Callable[[], np.ndarray | None]] = [
            partial(_read, reader, frames),
            partial(_read_ahead, spare, position + frames - _OVERLAP, frames + _OVERLAP),
        ]
        block, ahead = parallel_map(call, reads)
        assert block is not None
        if len(block):
            yield block
        position += len(block)
        seam = block[frames - _OVERLAP :]
        if ahead is None or len(ahead) <= _OVERLAP or not np.array_equal(ahead[:_OVERLAP], seam):
            break
        if np.ptp(seam, axis=0).any():  # silence would match anywhere
            yield ahead[_OVERLAP:]
            position += len(ahead) - _OVERLAP
            reader, spare = spare, reader
    while len(block := _read(reader, frames)):
        yield block
