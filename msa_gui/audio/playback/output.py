"""A PortAudio output stream that plays a Mixer, and tracks its latency."""

import threading
import time
from collections import deque
from typing import Any, ClassVar

import numpy as np
import soxr

from msa_gui.audio.playback.devices import portaudio
from msa_gui.audio.playback.mixer import Mixer
from msa_gui.errors import PlaybackError

# The callback needs the GIL, so the buffer must last while another thread holds it.
_LATENCY_SECONDS = 0.18
_BLOCK_SECONDS = 0.02
_IDLE_SECONDS = 1.0  # of silence before the stream ends, so that quick commands reuse it
_STALL_SECONDS = 2.0


class Output:
    """One open stream. Hold `lock` to use the mixer, and check `ended` under it first."""

    open_streams: ClassVar[set["Output"]] = set()

    def __init__(self, mixer: Mixer, device: dict[str, Any]) -> None:
        self.mixer = mixer
        self.name: str = device["name"]
        self.lock = threading.Lock()
        self.ended = False
        self._library = portaudio()
        self._channels = min(device["max_output_channels"], 2)
        self._delivered = 0  # frames at the device's rate
        self._start_times: deque[float] = deque(maxlen=25)  # estimates of when the first frame was heard
        self._audible_offset = 0
        self._progress = (0, time.monotonic())
        self._stalled_for = 0.0
        self._closer = threading.Thread(target=self._close_stream, name="msa-close-sound", daemon=True)
        self._stream, self._rate = self._open(device)
        self._latency = float(self._stream.latency)
        own_rate = mixer.song.rate
        self._resampler = None if self._rate == own_rate else soxr.ResampleStream(own_rate, self._rate, 2)
        self._resampled = np.empty((0, 2), np.float32)
        self.open_streams.add(self)
        try:
            self._stream.start()
        except self._library.PortAudioError as error:
            self.close()
            raise self._open_error() from error

    def audible_offset(self) -> int:
        """The frame of the mixer's output that is at the loudspeaker. Never decreases."""
        if self.ended:
            return self.mixer.rendered
        if self._start_times:
            # A wait for the GIL makes an estimate late and never early, so the earliest is the best.
            elapsed = time.monotonic() - min(self._start_times)
            estimate = min(int(elapsed * self.mixer.song.rate), self.mixer.rendered)
            self._audible_offset = max(self._audible_offset, estimate)
        return self._audible_offset

    def has_failed(self) -> bool:
        """Call regularly. A stream whose device has gone either stops or just never calls back."""
        delivered, then = self._progress
        self._progress = (self._delivered, time.monotonic())
        # A long gap between calls means that this process stalled, and not the device.
        waited = min(self._progress[1] - then, _STALL_SECONDS / 4)
        self._stalled_for = self._stalled_for + waited if delivered == self._delivered else 0.0
        return self.has_stopped() or (self._stalled_for > _STALL_SECONDS and not self.ended)

    def has_stopped(self) -> bool:
        try:
            return not self._stream.active and not self.ended
        except self._library.PortAudioError:
            return not self.ended

    def close(self, timeout: float = 0.05) -> None:
        """Discards buffered audio. Waits at most `timeout` seconds, as an unplugged device can hang."""
        with self.lock:
            self.ended = True
        if self._closer.ident is None:
            self._closer.start()
        self.mixer.close()
        self._closer.join(timeout)

    def _close_stream(self) -> None:
        self._stream.close(ignore_errors=True)
        self.open_streams.discard(self)

    def _open(self, device: dict[str, Any]) -> tuple[Any, int]:
        refused = None
        for rate in dict.fromkeys([self.mixer.song.rate, round(device["default_samplerate"]), 48000, 44100]):
            try:
                stream = self._library.OutputStream(
                    device=device["index"],
                    samplerate=rate,
                    channels=self._channels,
                    dtype="float32",
                    blocksize=round(_BLOCK_SECONDS * rate),
                    latency=_LATENCY_SECONDS,
                    callback=self._fill,
                )
            except self._library.PortAudioError as error:
                refused = error
            else:
                return stream, rate
        self.mixer.close()
        raise self._open_error() from refused

    def _open_error(self) -> PlaybackError:
        return PlaybackError(f'Cannot play through "{self.name}": it is busy or has been unplugged.')

    def _fill(self, output: np.ndarray, frames: int, timing: Any, status: Any) -> None:
        now = time.monotonic()
        delay = timing.outputBufferDacTime - timing.currentTime
        if not timing.outputBufferDacTime or not 0 <= delay < 2:  # some host APIs do not say
            delay = self._latency
        mixer = self.mixer
        with self.lock:
            silence = (mixer.rendered - mixer.last_audible) / mixer.song.rate
            if self.ended or (not mixer.running and silence > delay + _IDLE_SECONDS):
                self.ended = True
                output.fill(0)
                raise self._library.CallbackAbort
            if status.output_underflow:
                self._start_times.clear()
            self._start_times.append(now + delay - self._delivered / self._rate)
            self._delivered += frames
            if self._resampler is None and self._channels == 2:
                mixer.render(output)
            else:
                stereo = self._converted(frames)
                output[:] = stereo if self._channels == 2 else stereo.mean(axis=1, keepdims=True)

    def _converted(self, frames: int) -> np.ndarray:
        while len(self._resampled) < frames:
            block = np.empty((frames * self.mixer.song.rate // self._rate + 1, 2), np.float32)
            self.mixer.render(block)
            if self._resampler is not None:
                block = self._resampler.resample_chunk(block)
            self._resampled = np.concatenate([self._resampled, block])
        stereo, self._resampled = self._resampled[:frames], self._resampled[frames:]
        return stereo
