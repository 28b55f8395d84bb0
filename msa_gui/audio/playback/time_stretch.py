"""Reading a song's samples from some frame on, unchanged or time-stretched and pitch-shifted."""

import numpy as np
import soxr
from python_stretch import Signalsmith

from msa_gui.audio.playback.pace import Pace
from msa_gui.audio.song import Song

# Seconds of output. The first chunk is short, so that dragging the playhead or the speed is cheap.
_FIRST_CHUNK_SECONDS, _CHUNK_SECONDS = 0.25, 1.0
_MAX_RATE = 48000  # to stretch at; a higher one costs more and sounds the same
_CROSSFADE_SECONDS = 0.012
_HALF_WINDOW_SECONDS = 0.06  # half of Signalsmith's window: the margin needed in the input, and in the output
_MIN_CLEAN_SPEED = 0.5  # below it Signalsmith randomises phases, and held notes waver


class SampleReader:
    """The samples unchanged. Beyond either end of the song, the first or last frame repeats."""

    def __init__(self, song: Song, frame: int, pace: Pace) -> None:
        self.pace = pace
        self._song, self._frame = song, frame

    def read(self, count: int) -> np.ndarray:
        """The next (count, 1 or 2) frames. Not to be written to."""
        self._frame += count
        return self._slice(self._frame - count, self._frame)

    def _slice(self, first: int, last: int) -> np.ndarray:
        samples = self._song.samples
        if first >= 0 and last <= len(samples):
            return samples[first:last]
        return samples[np.clip(np.arange(first, last), 0, len(samples) - 1)]


class _StretchingReader(SampleReader):
    """python-stretch cannot stream and holds the GIL, so it is given about a second at a time.

    Each chunk is positioned from the song's own frames, so nothing drifts. The chunks' phases are
    unrelated, so they are crossfaded just before an onset, which masks the join.
    """

    def __init__(self, song: Song, frame: int, pace: Pace) -> None:
        super().__init__(song, frame, pace)
        self._crossfade_frames = round(_CROSSFADE_SECONDS * song.rate)
        self._produced = 0  # frames of output so far
        self._ready = self._overlap = song.samples[:0]

    def read(self, count: int) -> np.ndarray:
        while len(self._ready) < count:
            self._ready = np.concatenate([self._ready, self._next_chunk()])
        frames, self._ready = self._ready[:count], self._ready[count:]
        return frames

    def _next_chunk(self) -> np.ndarray:
        length = round((_CHUNK_SECONDS if self._produced else _FIRST_CHUNK_SECONDS) * self._song.rate)
        chunk = self._stretched(self._frame + round(self._produced * self.pace.speed), length)
        if self._produced:
            chunk[: self._crossfade_frames] = _crossfade(self._overlap, chunk)
        cut = _before_onset(chunk, self._crossfade_frames)
        self._produced += cut
        self._overlap = chunk[cut : cut + self._crossfade_frames]
        return chunk[:cut]

    def _stretched(self, first: int, length: int) -> np.ndarray:
        rate, speed, ratio = self._song.rate, self.pace.speed, 2 ** (self.pace.semitones / 12)
        margin = round(_HALF_WINDOW_SECONDS * rate * (ratio + speed))
        source = self._slice(first - margin, first + round(length * speed) + margin)
        # Transposed by resampling, since Signalsmith's own way puts bass notes up to 40 cents out of tune.
        working_rate = min(rate, _MAX_RATE)
        stretched = _stretch(_resample(source, rate * ratio, working_rate), working_rate, speed / ratio)
        return _resample(stretched, working_rate, rate)[round(margin / speed) :][:length]


def _resample(samples: np.ndarray, old_rate: float, new_rate: float) -> np.ndarray:
    return samples if old_rate == new_rate else soxr.resample(samples, old_rate, new_rate)


def _stretch(samples: np.ndarray, rate: int, speed: float) -> np.ndarray:
    """From (frames, channels) to (frames / speed, channels), at the same pitch."""
    steps = 1 if speed >= _MIN_CLEAN_SPEED else 2
    stretch = Signalsmith.Stretch(0)
    stretch.preset(samples.shape[1], rate)
    stretch.timeFactor = speed ** (1 / steps)
    channels = np.ascontiguousarray(samples.T)
    for _ in range(steps):
        channels = np.asarray(stretch.process(channels))
    return channels.T


def _before_onset(chunk: np.ndarray, window: int) -> int:
    """The start of the `window` frames, in the chunk's last third, after which the energy rises most."""
    count = len(chunk) // 3 // window
    first = len(chunk) - count * window
    energy = np.square(chunk[first:]).reshape(count, -1).sum(axis=1)
    return first + window * int(np.diff(np.log(energy + 1e-9)).argmax())


def _crossfade(old: np.ndarray, chunk: np.ndarray) -> np.ndarray:
    """Constant-power crossfade from `old` into `chunk`. Inverts a `chunk` that would cancel `old`."""
    new = chunk[: len(old)]
    correlation = float((old * new).sum() / (np.sqrt(np.square(old).sum() * np.square(new).sum()) + 1e-12))
    if correlation < 0:
        chunk *= -1
    angle = np.linspace(0, np.pi / 2, len(old))[:, None]
    return (old * np.cos(angle) + new * np.sin(angle)) / np.sqrt(1 + abs(correlation) * np.sin(2 * angle))


def sample_reader(song: Song, frame: int, pace: Pace) -> SampleReader:
    return (SampleReader if pace.sounds_like(Pace()) else _StretchingReader)(song, frame, pace)
