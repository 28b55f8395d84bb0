"""Transport controls for a song: play, pause, seek, loop, speed."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from msa_gui.audio.playback import devices
from msa_gui.audio.playback.clicks import ClickTrack, Strokes
from msa_gui.audio.playback.count_in import CountIn
from msa_gui.audio.playback.mixer import Cursor, Mixer
from msa_gui.audio.playback.output import Output
from msa_gui.audio.playback.pace import Pace
from msa_gui.audio.song import Song
from msa_gui.errors import PlaybackError

CountInFactory = Callable[[float], CountIn]  # gives the count-in for a start


class Player:
    """For use from one thread, which also calls `poll` several times a second. Times are in seconds."""

    def __init__(self) -> None:
        self._song: Song | None = None
        self._cursor = Cursor(0)  # while not playing
        self._playing = False
        self._looping = False
        self._volume = 1.0
        self._pace = Pace()  # while there is no output; its mixer speeds up by itself
        self._clicks: ClickTrack | None = None
        self._device: str | None = None
        self._output: Output | None = None
        self._closing: Output | None = None
        self._devices_changed = False

    def load(self, song: Song | None) -> None:
        """Stop and go to the start. Clicks and pace are dropped; volume, looping and the device stay."""
        self.pause()
        self._song, self._cursor, self._clicks, self._pace = song, Cursor(0), None, Pace()

    def play(
        self, start: float | None = None, end: float | None = None, counter: CountInFactory | None = None
    ) -> None:
        """Play from `start`, or resume. Stops at `end`, or loops back from there. Raises PlaybackError."""
        song = self._loaded_song()
        if start is None and end is None:
            if not self.playing:
                self._start(self._resume_cursor(song), counter)
            return
        first = self._audible_cursor().frame if start is None else song.frame_at(start)
        last = len(song.samples) if end is None else song.frame_at(end)
        self._play_spans([(first, last)], counter, bounded=end is not None)

    def play_passages(self, spans: Sequence[tuple[float, float]]) -> None:
        """Play the spans in turn, and repeat them when looping. Raises PlaybackError."""
        song = self._loaded_song()
        frames = [(song.frame_at(start), song.frame_at(end)) for start, end in spans]
        self._play_spans(frames, None, bounded=True)

    def pause(self) -> None:
        """Closes the stream, which is the only way to discard what the device has buffered."""
        self._cursor, self._pace = self._audible_cursor(), self.pace
        self._playing = False
        if self._output is not None:
            self._closing, self._output = self._output, None
            self._closing.close()

    def seek(self, time: float) -> None:
        """Cancels the stop at the span's end. Keeps the span if `time` is in it, or before a loop."""
        if self._song is None:
            return
        frame, spans = self._song.frame_at(time), self._audible_cursor().spans
        kept = len(spans) == 1 and (self._looping or spans[0][0] <= frame) and frame < spans[0][1]
        self._cursor = Cursor(frame, spans if kept else (), stops=False)
        if self._playing and not self._jump(self._cursor):
            self._playing = False

    def set_span(self, start: float, end: float) -> None:
        """Change what is looped, or where playing stops, without a jump. An empty span means none."""
        if self._song is None:
            return
        first, last = self._song.frame_at(start), self._song.frame_at(end)
        self._set_spans(Cursor(self._audible_cursor().frame, ((first, last),) if first < last else ()))

    def set_clicks(
        self, beats: np.ndarray, accents: np.ndarray, boundaries: np.ndarray, chords: Strokes = ()
    ) -> None:
        """Times of the three kinds of click, and any chords, for the song that is loaded."""
        if self._song is not None:
            self._clicks = ClickTrack(beats, accents, boundaries, self._song.rate, chords)
            self._update_mixer()

    @property
    def playing(self) -> bool:
        self._audible_cursor()
        return self._playing

    @property
    def position(self) -> float:
        """Of what is audible. After a jump it stays at the target until the output latency has passed."""
        return self._audible_cursor().frame / self._song.rate if self._song is not None else 0.0

    @property
    def spans(self) -> list[tuple[float, float]]:
        """What is played in turn, or looped. Empty for the whole song."""
        rate = self._song.rate if self._song is not None else 1
        return [(first / rate, last / rate) for first, last in self._cursor.spans]

    @property
    def counting_in(self) -> bool:
        if not self._playing or self._output is None:
            return False
        with self._output.lock:
            return self._output.mixer.is_counting_in_at(self._output.audible_offset())

    @property
    def pace(self) -> Pace:
        return self._pace if self._output is None else self._output.mixer.pace

    @pace.setter
    def pace(self, pace: Pace) -> None:
        self._pace = pace
        if self._output is not None:
            with self._output.lock:
                self._output.mixer.pace = pace

    @property
    def looping(self) -> bool:
        return self._looping

    @looping.setter
    def looping(self, looping: bool) -> None:
        cursor = self._audible_cursor()
        turned_on = looping and not self._looping
        self._looping = looping
        if turned_on and cursor.spans and not cursor.stops and cursor.frame >= cursor.spans[-1][1]:
            self._set_spans(Cursor(cursor.frame))  # the playhead is already past the span
        elif turned_on and self._playing and self._output is not None and not self._output.mixer.running:
            self._set_spans(self._output.mixer.cursor)  # the end is rendered, though not yet heard
        self._update_mixer()

    @property
    def volume(self) -> float:
        """A linear gain from 0 to 1."""
        return self._volume

    @volume.setter
    def volume(self, volume: float) -> None:
        self._volume = min(1.0, max(0.0, float(volume)))
        self._update_mixer()

    def devices(self) -> list[str]:
        """The names of the outputs, default first. New ones are found only while not playing."""
        try:
            if not self.playing:
                self._rescan()
            return list(devices.output_devices())
        except PlaybackError:
            return []

    def select_device(self, name: str | None) -> None:
        """None, or a device that is not there, means the default. Raises PlaybackError only while playing."""
        if name == self._device:
            return
        self._device = name
        was_playing = self.playing
        self.pause()
        if was_playing:
            self._start(self._cursor)

    def unavailable_reason(self) -> str | None:
        try:
            devices.find_device(self._device)
        except PlaybackError as error:
            return str(error)
        return None

    def poll(self) -> str | None:
        """Close a stream that has finished. Returns a message, once, if the device failed while playing."""
        output = self._output
        if output is None:
            return None
        output.mixer.song.release_pages()
        failed = output.has_failed()
        if not failed and not output.ended:
            return None
        interrupted = failed and self.playing
        self._devices_changed |= failed
        self.pause()
        return f'Playback stopped, because "{output.name}" failed or was unplugged.' if interrupted else None

    def close(self) -> None:
        self._close_output()
        self.load(None)

    def _loaded_song(self) -> Song:
        if self._song is None or not len(self._song.samples):
            raise PlaybackError("There is no song to play.")
        return self._song

    def _audible_cursor(self) -> Cursor:
        """The cursor of what is audible. Clears `_playing` once the end has been played."""
        if self._playing and self._output is not None:
            with self._output.lock:
                offset = self._output.audible_offset()
                self._cursor = self._output.mixer.cursor_at(offset)
                self._playing = not self._output.mixer.is_over_at(offset)
        return self._cursor

    def _resume_cursor(self, song: Song) -> Cursor:
        """Where Play resumes: past a span that has ended, or from the start after the song has."""
        cursor = self._cursor
        if cursor.spans and cursor.index == len(cursor.spans) - 1 and cursor.frame >= cursor.spans[-1][1]:
            if self._looping:
                return replace(cursor, frame=cursor.spans[0][0], index=0)
            cursor = Cursor(cursor.frame)
        return Cursor(0) if cursor.frame >= len(song.samples) and not cursor.spans else cursor

    def _play_spans(
        self, spans: list[tuple[int, int]], counter: CountInFactory | None, bounded: bool
    ) -> None:
        audible = tuple((first, last) for first, last in spans if first < last)
        if audible:
            self._start(Cursor(audible[0][0], audible if bounded else ()), counter)
        else:
            self.pause()
            self._cursor = Cursor(spans[0][0] if spans else self._cursor.frame)

    def _start(self, cursor: Cursor, counter: CountInFactory | None = None) -> None:
        count_in = counter(cursor.frame / self._loaded_song().rate) if counter else None
        if not self._jump(cursor, count_in):
            self.pause()
            self._cursor = cursor
            self._output = self._open(cursor, count_in)
        self._cursor, self._playing = cursor, True

    def _jump(self, cursor: Cursor, count_in: CountIn | None = None) -> bool:
        """Move to `cursor` within the open stream. False if there is none."""
        if self._output is None or (not self._playing and self._output.has_stopped()):
            return False
        with self._output.lock:
            if not self._output.ended:
                self._output.mixer.start(cursor, count_in)
            return not self._output.ended

    def _set_spans(self, cursor: Cursor) -> None:
        self._cursor = cursor
        if self._playing and self._output is not None:
            with self._output.lock:
                self._output.mixer.looping = self._looping
                if not self._output.ended:
                    self._output.mixer.set_spans(cursor)

    def _open(self, cursor: Cursor, count_in: CountIn | None) -> Output:
        def attempt() -> Output:
            device, mixer = devices.find_device(self._device), Mixer(self._loaded_song(), self._volume)
            mixer.looping, mixer.clicks, mixer.pace = self._looping, self._clicks, self._pace
            mixer.start(cursor, count_in)
            return Output(mixer, device)

        self._close_output()
        if not (self._devices_changed or devices.may_be_stale(self._device)):
            with contextlib.suppress(PlaybackError):
                return attempt()
        self._rescan()  # the list of devices may be out of date
        return attempt()

    def _update_mixer(self) -> None:
        if self._output is not None:
            with self._output.lock:
                mixer = self._output.mixer
                mixer.volume, mixer.looping, mixer.clicks = self._volume, self._looping, self._clicks

    def _close_output(self) -> None:
        """Waits for the stream to close, since the device may be reopened next, or PortAudio shut down."""
        self.pause()
        if self._closing is not None:
            self._closing.close(timeout=0.3)
            self._closing = None

    def _rescan(self) -> None:
        self._close_output()
        if not Output.open_streams:
            devices.rescan()
            self._devices_changed = False
