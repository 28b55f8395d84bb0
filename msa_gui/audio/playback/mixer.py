"""Turns a song and a route through it into one continuous stereo signal. Knows no device and no clock."""

import math
from collections import deque
from dataclasses import dataclass, replace

import numpy as np

from msa_gui.audio.playback.clicks import ClickTrack
from msa_gui.audio.playback.count_in import CountIn
from msa_gui.audio.playback.pace import Pace
from msa_gui.audio.playback.time_stretch import read_from
from msa_gui.audio.song import Song

FADE_SECONDS = 0.004
_VOLUME_SECONDS = 0.02  # for a change from silent to full
_PACE_SECONDS = 0.1  # between changes of pace, since each one costs a chunk of stretching

# NumPy keeps the GIL for up to 500 values. Giving it up would mean queueing for it again at every step.
PIECE_FRAMES = 240


@dataclass(frozen=True)
class Place:
    """A frame of the song, and where playing goes from there."""

    frame: int
    spans: tuple[tuple[int, int], ...] = ()  # frames to play in turn; none means the whole song
    index: int = 0  # of the span that is being played
    stops: bool = True  # False where the span is kept only in case of looping


@dataclass
class _Run:
    """A stretch of the output that is an unbroken stretch of the song at one speed, or a count-in."""

    offset: int
    place: Place
    speed: float
    reached: int  # the song's frame
    length: int = 0


class Mixer:
    """Not thread-safe. A jump crossfades: the old sound rings on while the new one starts on time."""

    def __init__(self, song: Song, volume: float) -> None:
        self.song = song
        self.pace = Pace()
        self.volume = volume
        self.looping = False
        self.clicks: ClickTrack | None = None
        self.rendered = 0  # frames of output so far
        self.sounded = 0  # the same, up to the last one that was not silence
        self.running = False
        self._gain = volume
        self._frame = 0.0  # of the song; before the start during a count-in
        self._reader = read_from(song, 0, self.pace)
        self._count_in: ClickTrack | None = None
        self._runs: deque[_Run] = deque(maxlen=4096)
        self._ringing: list[tuple[int, np.ndarray]] = []  # tails and clicks, by their place in the output
        self._age = 0  # frames since the last jump
        self._fade = max(round(FADE_SECONDS * song.rate), 2)
        rise = np.sin(np.linspace(0, np.pi / 2, self._fade + 2)[1:-1]) ** 2
        self._rise = rise.astype(np.float32)[:, None]
        self._steps = np.arange(1, PIECE_FRAMES + 1, dtype=np.float32)[:, None]

    @property
    def place(self) -> Place:
        """Of the next frame to be rendered."""
        run = self._runs[-1]
        return replace(run.place, frame=max(round(self._frame), run.place.frame))

    def start(self, place: Place, count_in: CountIn | None = None) -> None:
        self.stop()
        self._runs.clear()
        self._enter(place)
        if count_in is not None:
            self._count_in = ClickTrack(*count_in, np.empty(0), self.song.rate)
            self._frame = math.floor(count_in.beats[0] * self.song.rate)

    def stop(self) -> None:
        if self.running and self._age:
            self._ringing.append((self.rendered, self._tail()))
        self.running = False

    def reroute(self, place: Place) -> None:
        """Take the spans of `place` and carry on from the present frame."""
        if not self.running:
            self._enter(replace(place, frame=self.place.frame))
        for run in self._runs:
            run.place = replace(place, frame=run.place.frame)

    def place_at(self, offset: int) -> Place:
        """What a frame of the output holds. Until the last `start` is reached, where that starts."""
        run = next((run for run in reversed(self._runs) if run.offset <= offset), self._runs[0])
        frame = run.place.frame + round(max(offset - run.offset, 0) * run.speed)
        return replace(run.place, frame=min(frame, run.reached))

    def is_counting_in_at(self, offset: int) -> bool:
        first = self._runs[0]
        counted = first.length > 0 and first.reached == first.place.frame
        return self._count_in is not None or (counted and offset < first.offset + first.length)

    def is_over_at(self, offset: int) -> bool:
        return not self.running and offset >= self._runs[-1].offset + self._runs[-1].length

    def end_of(self, place: Place) -> int:
        bounded = place.spans and (place.stops or self.looping)
        return place.spans[place.index][1] if bounded else len(self.song.samples)

    def render(self, output: np.ndarray) -> None:
        """Fill (frames, 2) float32."""
        done = 0
        while done < len(output):
            piece = output[done : done + PIECE_FRAMES]
            if self.running:
                piece = piece[: self._count(piece) if self._count_in else self._advance(piece)]
            else:
                piece[:] = 0
            if self.running or self._ringing:
                self._add_ringing(piece)
                self._scale(piece)
                self.sounded = self.rendered + len(piece)
            else:
                self._gain = self.volume
            self.rendered += len(piece)
            done += len(piece)

    def _enter(self, place: Place) -> None:
        self._frame, self._age, self._count_in, self.running = place.frame, 0, None, True
        self._reader = read_from(self.song, place.frame, self.pace)
        self._runs.append(_Run(self.rendered, place, self.pace.speed, place.frame))

    def _count(self, piece: np.ndarray) -> int:
        """Leave room for the count-in's clicks, or end it. Returns the number of frames filled."""
        run = self._runs[-1]
        count = min(len(piece), self._frames_until(run.place.frame, self.pace.speed))
        if count <= 0:
            self._enter(run.place)
            return 0
        piece[:count] = 0
        self._move(count, self.pace.speed, run.place.frame, self._count_in)
        return count

    def _advance(self, piece: np.ndarray) -> int:
        """Copy the song up to the next turn, or take that turn. Returns the number of frames copied."""
        run = self._runs[-1]
        end = self.end_of(run.place)
        stopping = run.place.index + 1 >= len(run.place.spans) and not self.looping
        left = self._frames_until(end, run.speed)
        # A last fade lies inside the span, so that nothing of the next section is heard.
        count = min(len(piece), left - (self._fade if stopping else 0))
        if count <= 0:
            self.stop()
            if stopping:
                run.length, run.reached = run.length + max(left, 0), max(end, run.reached)
            else:
                self._turn(run.place, cut_short=left < 0)
            return 0
        settling = 0 < self._age < _PACE_SECONDS * self.song.rate
        if not (settling or self.pace.sounds_like(self._reader.pace)):
            self.stop()
            self._enter(self.place)
            return 0
        piece[:count] = self._reader.read(count)
        if self._age < self._fade:
            rise = self._rise[self._age : self._age + count]
            piece[: len(rise)] *= rise
        self._move(count, run.speed, end, self.clicks)
        self._age += count
        run.reached = min(math.ceil(self._frame), end)
        return count

    def _frames_until(self, frame: int, speed: float) -> int:
        return math.ceil((frame - self._frame) / speed - 1e-3)  # less what adding up has left over

    def _move(self, count: int, speed: float, end: int, clicks: ClickTrack | None) -> None:
        """Go on by `count` frames of output. Clicks are added after stretching, so they sound as ever."""
        first = self._frame
        self._frame += count * speed
        self._runs[-1].length += count
        for frame, sound in clicks.between(first, min(self._frame, end)) if clicks else ():
            self._ringing.append((self.rendered + int((frame - first) / speed), sound))

    def _turn(self, place: Place, *, cut_short: bool) -> None:
        index = place.index + 1
        if index >= len(place.spans):
            index = 0
            self.pace = self.pace if cut_short else self.pace.after_a_pass()
        self._enter(replace(place, frame=place.spans[index][0] if place.spans else 0, index=index))

    def _tail(self) -> np.ndarray:
        """What would have come next, fading out."""
        tail = np.empty((self._fade, 2), np.float32)
        tail[:] = self._reader.read(self._fade)
        tail *= self._rise[::-1]
        if self._age < self._fade:
            tail *= self._rise[self._age - 1]
        return tail

    def _add_ringing(self, piece: np.ndarray) -> None:
        if not self._ringing:
            return
        begin, end = self.rendered, self.rendered + len(piece)
        for offset, sound in self._ringing:
            part = sound[max(begin - offset, 0) : end - offset]
            piece[max(offset - begin, 0) :][: len(part)] += part
        self._ringing = [(offset, sound) for offset, sound in self._ringing if offset + len(sound) > end]

    def _scale(self, piece: np.ndarray) -> None:
        if self._gain != self.volume and len(piece):
            reach = self._steps[: len(piece)] / (_VOLUME_SECONDS * self.song.rate)
            change = self.volume - self._gain
            gains = self._gain + np.minimum(reach, abs(change)) * (1 if change > 0 else -1)
            piece *= gains
            self._gain = self.volume if reach[-1, 0] >= abs(change) else float(gains[-1, 0])
        elif self._gain != 1:
            piece *= self._gain
        np.minimum(piece, 1, out=piece)
        np.maximum(piece, -1, out=piece)
