"""Reading a song's samples from some frame on, unchanged or time-stretched and pitch-shifted."""

from collections.abc import Iterator
from concurrent.futures import Executor

import numpy as np
import soxr

from msa_gui.audio.playback.headroom import limited, stretch_gain
from msa_gui.audio.playback.pace import NORMAL, Pace
from msa_gui.audio.playback.phase_vocoder import stretched
from msa_gui.audio.song import Song

_WORKING_RATE = 48000  # Hz, roughly; stretching at a multiple of it costs more and sounds the same
_RESAMPLING_MARGIN = 256  # frames at the working rate


class SampleReader:
    """The samples unchanged. Beyond either end of the song, the first or last frame repeats."""

    def __init__(self, song: Song, frame: int, pace: Pace) -> None:
        self.pace = pace
        self._song, self._start, self._frame = song, frame, frame

    def starts(self, frame: int, pace: Pace) -> bool:
        return frame == self._start and pace.sounds_like(self.pace)

    def read(self, count: int) -> np.ndarray:
        """The next (count, 1 or 2) frames. Not to be written to."""
        self._frame += count
        return _padded(self._song, self._frame - count, self._frame)

    def close(self) -> None:
        """Drop any work that has not begun."""


class _StretchingReader(SampleReader):
    """`worker` stretches a block ahead, so `read` only copies. It waits if that block is not ready."""

    def __init__(self, song: Song, frame: int, pace: Pace, worker: Executor) -> None:
        super().__init__(song, frame, pace)
        self._worker, self._blocks = worker, limited(_paced(song, frame, pace), song.rate)
        self._ready = np.empty((0, song.samples.shape[1]), np.float32)
        self._coming = worker.submit(self._blocks.__next__)

    def read(self, count: int) -> np.ndarray:
        while len(self._ready) < count:
            self._ready = np.concatenate([self._ready, self._coming.result()])
            self._coming = self._worker.submit(self._blocks.__next__)
        frames, self._ready = self._ready[:count], self._ready[count:]
        return frames

    def close(self) -> None:
        self._coming.cancel()


def sample_reader(song: Song, frame: int, pace: Pace, worker: Executor) -> SampleReader:
    if pace.sounds_like(NORMAL):
        return SampleReader(song, frame, pace)
    return _StretchingReader(song, frame, pace, worker)


def _padded(song: Song, first: int, end: int) -> np.ndarray:
    length = len(song.samples)
    if first >= 0 and end <= length:
        return song.samples[first:end]
    low = min(max(first, 0), length - 1)
    inside = song.samples[low : max(min(end, length), low + 1)]
    return inside[np.clip(np.arange(first, end) - low, 0, len(inside) - 1)]


def _paced(song: Song, frame: int, pace: Pace) -> Iterator[np.ndarray]:
    """Endless blocks from `frame` on. To transpose, they are stretched further and then resampled."""
    ratio, factor = 2 ** (pace.semitones / 12), max(round(song.rate / _WORKING_RATE), 1)

    def source(first: int, end: int) -> np.ndarray:
        if factor == 1:
            return _padded(song, frame + first, frame + end)
        margin = _RESAMPLING_MARGIN
        wider = _padded(song, frame + (first - margin) * factor, frame + (end + margin) * factor)
        return soxr.resample(wider, factor, 1)[margin:-margin]

    gain, rate = stretch_gain(song), song.rate / factor
    resampler = soxr.ResampleStream(rate * ratio, song.rate, song.samples.shape[1])
    for block in stretched(source, rate, pace.speed / ratio):
        yield gain * (block if rate * ratio == song.rate else resampler.resample_chunk(block))
