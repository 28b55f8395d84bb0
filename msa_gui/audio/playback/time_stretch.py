"""A song's samples from some frame on: as they are, or at another speed and pitch."""

import numpy as np
import soxr
from python_stretch import Signalsmith

from msa_gui.audio.playback.pace import Pace
from msa_gui.audio.song import Song

# Of output. The first is short, so that a drag along the ruler or the speed slider costs little.
_FIRST_CHUNK_SECONDS, _CHUNK_SECONDS = 0.25, 1.0
_HIGHEST_RATE = 48000  # to stretch at; a higher one costs more and sounds the same
_SEAM_SECONDS = 0.012
_HALF_WINDOW_SECONDS = 0.06  # Signalsmith's, of input and again of output
_SLOWEST_CLEAN = 0.5  # below it Signalsmith scatters the phases, and held notes waver


class Reader:
    """The samples untouched. Beyond either end of the song, its outermost frame is held."""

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


class _Stretcher(Reader):
    """python-stretch cannot stream and keeps the GIL, so it is given about a second at a time.

    Each chunk is placed by its own position in the song, so that nothing drifts. Their phases are
    unrelated, so they are joined just before an attack, which hides the seam.
    """

    def __init__(self, song: Song, frame: int, pace: Pace) -> None:
        super().__init__(song, frame, pace)
        self._seam = round(_SEAM_SECONDS * song.rate)
        self._made = 0  # frames of output so far
        self._ready = self._overhang = song.samples[:0]

    def read(self, count: int) -> np.ndarray:
        while len(self._ready) < count:
            self._ready = np.concatenate([self._ready, self._next_chunk()])
        frames, self._ready = self._ready[:count], self._ready[count:]
        return frames

    def _next_chunk(self) -> np.ndarray:
        length = round((_CHUNK_SECONDS if self._made else _FIRST_CHUNK_SECONDS) * self._song.rate)
        chunk = self._stretched(self._frame + round(self._made * self.pace.speed), length)
        if self._made:
            chunk[: self._seam] = _crossfade(self._overhang, chunk)
        cut = _before_attack(chunk, self._seam)
        self._made += cut
        self._overhang = chunk[cut : cut + self._seam]
        return chunk[:cut]

    def _stretched(self, first: int, length: int) -> np.ndarray:
        rate, speed, ratio = self._song.rate, self.pace.speed, 2 ** (self.pace.semitones / 12)
        margin = round(_HALF_WINDOW_SECONDS * rate * (ratio + speed))
        source = self._slice(first - margin, first + round(length * speed) + margin)
        # Transposed by resampling, since Signalsmith's own way puts bass notes up to 40 cents out of tune.
        working_rate = min(rate, _HIGHEST_RATE)
        stretched = _stretch(_resample(source, rate * ratio, working_rate), working_rate, speed / ratio)
        return _resample(stretched, working_rate, rate)[round(margin / speed) :][:length]


def _resample(samples: np.ndarray, old_rate: float, new_rate: float) -> np.ndarray:
    return samples if old_rate == new_rate else soxr.resample(samples, old_rate, new_rate)


def _stretch(samples: np.ndarray, rate: int, speed: float) -> np.ndarray:
    steps = 1 if speed >= _SLOWEST_CLEAN else 2
    stretch = Signalsmith.Stretch(0)
    stretch.preset(samples.shape[1], rate)
    stretch.timeFactor = speed ** (1 / steps)
    channels = np.ascontiguousarray(samples.T)
    for _ in range(steps):
        channels = np.asarray(stretch.process(channels))
    return channels.T


def _before_attack(chunk: np.ndarray, seam: int) -> int:
    """The start of the `seam` frames in the last third after which the sound grows most."""
    count = len(chunk) // 3 // seam
    first = len(chunk) - count * seam
    loudness = np.square(chunk[first:]).reshape(count, -1).sum(axis=1)
    return first + seam * int(np.diff(np.log(loudness + 1e-9)).argmax())


def _crossfade(old: np.ndarray, chunk: np.ndarray) -> np.ndarray:
    """From `old` into the start of `chunk` at an even level. Inverts a chunk that would cancel `old`."""
    new = chunk[: len(old)]
    likeness = float((old * new).sum() / (np.sqrt(np.square(old).sum() * np.square(new).sum()) + 1e-12))
    if likeness < 0:
        chunk *= -1
    angle = np.linspace(0, np.pi / 2, len(old))[:, None]
    return (old * np.cos(angle) + new * np.sin(angle)) / np.sqrt(1 + abs(likeness) * np.sin(2 * angle))


def read_from(song: Song, frame: int, pace: Pace) -> Reader:
    return (Reader if pace.sounds_like(Pace()) else _Stretcher)(song, frame, pace)
