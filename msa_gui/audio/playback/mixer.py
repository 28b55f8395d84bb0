"""Turns a song and a route through it into one continuous stereo signal. Knows no device and no clock."""

from collections import deque
from dataclasses import dataclass, replace

import numpy as np

from msa_gui.audio.playback.clicks import ClickTrack
from msa_gui.audio.song import Song

FADE_SECONDS = 0.004
_VOLUME_SECONDS = 0.02  # for a change from silent to full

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
    """A stretch of the output that is consecutive frames of the song."""

    offset: int
    place: Place
    length: int = 0


class Mixer:
    """Not thread-safe. A jump crossfades: the old sound rings on while the new one starts on time."""

    def __init__(self, song: Song, volume: float) -> None:
        self.song = song
        self.volume = volume
        self.looping = False
        self.clicks: ClickTrack | None = None
        self.rendered = 0  # frames of output so far
        self.sounded = 0  # the same, up to the last one that was not silence
        self.running = False
        self._gain = volume
        self._place = Place(0)  # of the start of the present run
        self._frame = 0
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
        return replace(self._place, frame=self._frame)

    def start(self, place: Place) -> None:
        self.stop()
        self._runs.clear()
        self._enter(place)

    def stop(self) -> None:
        if self.running and self._age:
            self._ringing.append((self.rendered, self._tail()))
        self.running = False

    def reroute(self, place: Place) -> None:
        """Take the spans of `place` and carry on from the present frame."""
        if not self.running:
            self._enter(replace(place, frame=self._frame))
        self._place = place
        for run in self._runs:
            run.place = replace(place, frame=run.place.frame)

    def place_at(self, offset: int) -> Place:
        """What a frame of the output holds. Until the last `start` is reached, where that starts."""
        run = next((run for run in reversed(self._runs) if run.offset <= offset), self._runs[0])
        return replace(run.place, frame=run.place.frame + min(max(offset - run.offset, 0), run.length))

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
                piece = piece[: self._advance(piece)]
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
        self._place, self._frame, self._age, self.running = place, place.frame, 0, True
        self._runs.append(_Run(self.rendered, place))

    def _advance(self, piece: np.ndarray) -> int:
        """Copy the song up to the next turn, or take that turn. Returns the number of frames copied."""
        place, first = self._place, self._frame
        end = self.end_of(place)
        last_span = place.index + 1 >= len(place.spans)
        stopping = last_span and not self.looping
        # A last fade lies inside the span, so that nothing of the next section is heard.
        count = min(len(piece), end - first - (self._fade if stopping else 0))
        if count <= 0:
            self.stop()
            if stopping:
                self._runs[-1].length += max(end - first, 0)
            else:
                index = 0 if last_span else place.index + 1
                self._enter(replace(place, frame=place.spans[index][0] if place.spans else 0, index=index))
            return 0
        piece[:count] = self.song.samples[first : first + count]
        if self._age < self._fade:
            rise = self._rise[self._age : self._age + count]
            piece[: len(rise)] *= rise
        if self.clicks is not None:
            for frame, sound in self.clicks.between(first, first + count):
                self._ringing.append((self.rendered + frame - first, sound))
        self._frame += count
        self._age += count
        self._runs[-1].length += count
        return count

    def _tail(self) -> np.ndarray:
        """What would have come next, fading out."""
        samples = self.song.samples
        following = samples[self._frame : self._frame + self._fade]
        tail = np.empty((self._fade, 2), np.float32)
        tail[: len(following)] = following
        tail[len(following) :] = samples[-1]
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
