"""Rendering a song's spans, loops and clicks as one stereo signal, independent of any device."""

import math
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from msa_gui.audio.playback.clicks import Click, ClickTrack
from msa_gui.audio.playback.count_in import CountIn
from msa_gui.audio.playback.headroom import peaks_heard
from msa_gui.audio.playback.pace import NORMAL, Pace
from msa_gui.audio.playback.time_stretch import SampleReader, sample_reader
from msa_gui.audio.song import Song

FADE_SECONDS = 0.004
_GAIN_RAMP_SECONDS = 0.02  # for a change from silent to full
_MIN_PACE_SECONDS = 0.1  # between changes of pace, since each one costs a block of stretching

# NumPy keeps the GIL for up to 500 values. Larger blocks would wait to regain it after every operation.
_BLOCK_FRAMES = 240
_FILE_BLOCK_FRAMES = 1 << 14
_ROUNDING = 1e-3  # frames: more than the error that accumulates in the position


@dataclass(frozen=True)
class Cursor:
    """A playback position, in frames of the song, and the spans to play from there."""

    frame: int
    spans: tuple[tuple[int, int], ...] = ()  # frames to play in turn; none means the whole song
    index: int = 0  # of the span that is being played
    stops: bool = True  # False where the span is kept only in case of looping


@dataclass
class _PlayedRun:
    """Output that is contiguous in the song and at one speed, or a count-in. All in frames."""

    offset: int
    cursor: Cursor
    speed: float
    end_frame: int  # in the song
    length: int = 0


class Mixer:
    """Not thread-safe. Jumps are crossfaded. An `offset` counts frames of output, a `frame` of the song.

    Stretching is done ahead in a thread, also for the next jump, so that `render` only copies and adds.
    Output that is `for_file` is not clamped, nor faded at the song's own start and end.
    """

    def __init__(self, song: Song, volume: float, *, for_file: bool = False) -> None:
        self.song = song
        self.volume = volume
        self.looping = False
        self.clicks: ClickTrack | None = None
        self.rendered = 0  # frames of output so far
        self.last_audible = 0  # the same, up to the last one that was not silence
        self.running = False
        self._for_file = for_file
        self._block_frames = _FILE_BLOCK_FRAMES if for_file else _BLOCK_FRAMES
        self._pace = NORMAL
        self._peaks = peaks_heard(song)
        self._gain = volume
        self._frame = 0.0  # of the song; before the start during a count-in
        self._worker = ThreadPoolExecutor(1, thread_name_prefix="msa-stretch")
        self._reader = SampleReader(song, 0, self._pace)
        self._next_reader: SampleReader | None = None
        self._count_in: ClickTrack | None = None
        self._runs: deque[_PlayedRun] = deque(maxlen=4096)
        self._fade_outs: list[tuple[int, np.ndarray]] = []  # with their offsets
        self._ringing: list[tuple[int, Click]] = []
        self._since_jump = 0  # frames since the last jump
        self._fade = max(round(FADE_SECONDS * song.rate), 2)
        ramp = np.sin(np.linspace(0, np.pi / 2, self._fade + 2)[1:-1]) ** 2
        self._fade_in = ramp.astype(np.float32)[:, None]
        self._steps = np.arange(1, self._block_frames + 1, dtype=np.float32)[:, None]

    @property
    def pace(self) -> Pace:
        return self._pace

    @pace.setter
    def pace(self, pace: Pace) -> None:
        self._pace = pace
        self._prepare_next_jump()

    @property
    def cursor(self) -> Cursor:
        """The position of the next frame to be rendered."""
        run = self._runs[-1]
        return replace(run.cursor, frame=max(round(self._frame), run.cursor.frame))

    def start(self, cursor: Cursor, count_in: CountIn | None = None) -> None:
        self.stop()
        self._runs.clear()
        self._start_run(cursor)
        if count_in is not None:
            self._count_in = ClickTrack(*count_in, np.empty(0), self.song.rate)
            self._frame = math.floor(count_in.beats[0] * self.song.rate)

    def stop(self) -> None:
        if self.running and self._since_jump:
            self._fade_outs.append((self.rendered, self._fade_out()))
        self.running = False

    def close(self) -> None:
        """End the thread. Nothing can be rendered afterwards."""
        self.running = False
        self._worker.shutdown(cancel_futures=True)

    def set_spans(self, cursor: Cursor) -> None:
        """Take the spans of `cursor` and carry on from the present frame."""
        if not self.running:
            self._start_run(replace(cursor, frame=self.cursor.frame))
        for run in self._runs:
            run.cursor = replace(cursor, frame=run.cursor.frame)

    def cursor_at(self, offset: int) -> Cursor:
        """The cursor at a frame of the output. Before the last `start` is reached, that start."""
        run = next((run for run in reversed(self._runs) if run.offset <= offset), self._runs[0])
        frame = run.cursor.frame + round(max(offset - run.offset, 0) * run.speed)
        return replace(run.cursor, frame=min(frame, run.end_frame))

    def is_counting_in_at(self, offset: int) -> bool:
        first = self._runs[0]
        counted = first.length > 0 and first.end_frame == first.cursor.frame
        return self._count_in is not None or (counted and offset < first.offset + first.length)

    def is_over_at(self, offset: int) -> bool:
        return not self.running and offset >= self._runs[-1].offset + self._runs[-1].length

    def end_of(self, cursor: Cursor) -> int:
        bounded = cursor.spans and (cursor.stops or self.looping)
        return cursor.spans[cursor.index][1] if bounded else len(self.song.samples)

    def render(self, output: np.ndarray) -> None:
        """Fill (frames, 2) float32."""
        done = 0
        while done < len(output):
            block = output[done : done + self._block_frames]
            if self.running:
                block = block[: self._render_count_in(block) if self._count_in else self._render_song(block)]
            else:
                block[:] = 0
            if self.running or self._fade_outs or self._ringing:
                self._add_overlays(block)
                self._apply_gain(block)
                self.last_audible = self.rendered + len(block)
            else:
                self._gain = self.volume
            self.rendered += len(block)
            done += len(block)
        self._prepare_next_jump()

    def frames_until(self, frame: int, speed: float) -> int:
        """Of output, before that frame of the song."""
        return math.ceil((frame - self._frame) / speed - _ROUNDING)

    def _prepare_next_jump(self) -> None:
        """Begin to stretch what follows the count-in, a change of pace, or the span."""
        if not self.running:
            return
        cursor = self._runs[-1].cursor
        settling = 0 < self._since_jump < _MIN_PACE_SECONDS * self.song.rate
        if self._count_in or not (settling or self.pace.sounds_like(self._reader.pace)):
            self._prepare(self.cursor.frame, self.pace)
        elif cursor.index + 1 < len(cursor.spans):
            self._prepare(cursor.spans[cursor.index + 1][0], self.pace)
        elif self.looping:
            self._prepare(cursor.spans[0][0] if cursor.spans else 0, self.pace.after_loop())

    def _prepare(self, frame: int, pace: Pace) -> SampleReader:
        if self._next_reader is None or not self._next_reader.starts(frame, pace):
            if self._next_reader is not None:
                self._next_reader.close()
            self._next_reader = sample_reader(self.song, frame, pace, self._worker)
        return self._next_reader

    def _start_run(self, cursor: Cursor) -> None:
        self._frame, self._since_jump, self._count_in, self.running = cursor.frame, 0, None, True
        if self._for_file and not cursor.frame:
            self._since_jump = self._fade
        self._reader.close()
        self._reader, self._next_reader = self._prepare(cursor.frame, self.pace), None
        self._runs.append(_PlayedRun(self.rendered, cursor, self.pace.speed, cursor.frame))

    def _render_count_in(self, block: np.ndarray) -> int:
        """Fill in silence for the count-in's clicks, or end it. Returns the number of frames filled."""
        run = self._runs[-1]
        count = min(len(block), self.frames_until(run.cursor.frame, self.pace.speed))
        if count <= 0:
            self._start_run(run.cursor)
            return 0
        block[:count] = 0
        self._advance(count, self.pace.speed, run.cursor.frame, self._count_in)
        return count

    def _render_song(self, block: np.ndarray) -> int:
        """Copy the song up to the span's end, or go to the next span. Returns the frames copied."""
        run = self._runs[-1]
        end = self.end_of(run.cursor)
        stopping = run.cursor.index + 1 >= len(run.cursor.spans) and not self.looping
        left = self.frames_until(end, run.speed)
        # A last fade lies inside the span, so that nothing of the next section is heard.
        fades = stopping and not (self._for_file and end == len(self.song.samples))
        count = min(len(block), left - (self._fade if fades else 0))
        if count <= 0:
            self.stop()
            if stopping:
                run.length, run.end_frame = run.length + max(left, 0), max(end, run.end_frame)
            else:
                self._next_span(run.cursor, interrupted=left < 0)
            return 0
        changed = not self.pace.sounds_like(self._reader.pace)
        if changed and self._next_reader and self._next_reader.starts(self.cursor.frame, self.pace):
            self.stop()
            self._start_run(self.cursor)
            return 0
        block[:count] = self._reader.read(count)
        if self._since_jump < self._fade:
            ramp = self._fade_in[self._since_jump : self._since_jump + count]
            block[: len(ramp)] *= ramp
        self._advance(count, run.speed, end, self.clicks)
        self._since_jump += count
        run.end_frame = min(math.ceil(self._frame), end)
        return count

    def _advance(self, count: int, speed: float, end: int, clicks: ClickTrack | None) -> None:
        """Move on by `count` frames of output. Clicks are added after time stretching, so are unaltered."""
        first = self._frame
        self._frame += count * speed
        self._runs[-1].length += count
        for frame, sound in clicks.between(first, min(self._frame, end)) if clicks else ():
            self._ringing.append((self.rendered + int((frame - first) / speed + _ROUNDING), sound))

    def _next_span(self, cursor: Cursor, *, interrupted: bool) -> None:
        index = cursor.index + 1
        if index >= len(cursor.spans):
            index = 0
            self._pace = self.pace if interrupted else self.pace.after_loop()
        self._start_run(replace(cursor, frame=cursor.spans[index][0] if cursor.spans else 0, index=index))

    def _fade_out(self) -> np.ndarray:
        """(fade, 2): the frames that would have come next, fading out."""
        tail = np.empty((self._fade, 2), np.float32)
        tail[:] = self._reader.read(self._fade)
        tail *= self._fade_in[::-1]
        if self._since_jump < self._fade:
            tail *= self._fade_in[self._since_jump - 1]
        return tail

    def _add_overlays(self, block: np.ndarray) -> None:
        """Where a loud song and a click would clip together, the song is turned down under the click."""
        begin, end = self.rendered, self.rendered + len(block)
        for offset, tail in self._fade_outs:
            _add(block, tail, offset - begin)
        if self._ringing:
            room = np.ones((len(block), 1), np.float32)
            for offset, click in self._ringing:
                _add(room, click.envelope, offset - begin, -1)
            plain, stretched = self._peaks
            if peak := plain if self._reader.pace.sounds_like(NORMAL) else stretched:
                block *= np.clip(room / peak, 0, 1)
            for offset, click in self._ringing:
                _add(block, click.samples, offset - begin)
        self._fade_outs = [(offset, tail) for offset, tail in self._fade_outs if offset + len(tail) > end]
        self._ringing = [(at, click) for at, click in self._ringing if at + len(click.samples) > end]

    def _apply_gain(self, block: np.ndarray) -> None:
        if self._gain != self.volume and len(block):
            ramp = self._steps[: len(block)] / (_GAIN_RAMP_SECONDS * self.song.rate)
            change = self.volume - self._gain
            gains = self._gain + np.minimum(ramp, abs(change)) * (1 if change > 0 else -1)
            block *= gains
            self._gain = self.volume if ramp[-1, 0] >= abs(change) else float(gains[-1, 0])
        elif self._gain != 1:
            block *= self._gain
        if not self._for_file:
            np.minimum(block, 1, out=block)
            np.maximum(block, -1, out=block)


def _add(block: np.ndarray, sound: np.ndarray, start: int, gain: float = 1) -> None:
    """Add what falls within the block of a sound that begins at its frame `start`."""
    part = sound[max(-start, 0) : len(block) - start]
    block[max(start, 0) :][: len(part)] += gain * part
