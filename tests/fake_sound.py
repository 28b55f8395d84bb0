"""A stand-in for the sounddevice module that plays in real time into memory.

sound = fake_sound.install(monkeypatch)
...
wait_until(lambda: len(sound.output()) > 4410)
"""

import sys
import threading
import time
from types import SimpleNamespace

import numpy as np


class PortAudioError(Exception):
    pass


class CallbackStop(Exception):
    pass


class CallbackAbort(Exception):
    pass


class FakeStream:
    def __init__(self, sound, *, device, samplerate, channels, dtype, blocksize, latency, callback):
        self.name = sound.listed[device]
        offered = sound.plugged.get(self.name)
        if offered is None or offered.busy:
            raise PortAudioError("Device unavailable")
        if offered.rates and samplerate not in offered.rates:
            raise PortAudioError("Invalid sample rate")
        if channels > offered.channels:
            raise PortAudioError("Invalid number of channels")
        self.samplerate, self.channels, self.blocksize = samplerate, channels, blocksize
        self.latency = latency if sound.latency is None else sound.latency
        self.active = self.closed = self.stalled = False
        self.blocks = []
        self._dtype, self._callback, self._real_time = dtype, callback, sound.real_time
        self._sound = sound
        self._wake = threading.Event()
        self._thread = threading.Thread(target=self._run, name="fake-sound", daemon=True)
        sound.streams.append(self)

    def start(self):
        self.active = True
        self._started = self._sound.clock()
        if self._real_time:
            self._thread.start()

    def close(self, ignore_errors=True):
        self.active, self.closed = False, True
        self._wake.set()
        if self._thread.is_alive():
            self._thread.join()

    def output(self):
        return np.concatenate([np.empty((0, self.channels), np.float32), *self.blocks])

    def catch_up(self):
        """Ask for every block that is due by now."""
        while self.active and not self.stalled:
            due = self._started + len(self.blocks) * self.blocksize / self.samplerate
            now = self._sound.clock()
            if due > now:
                return
            block = np.full((self.blocksize, self.channels), np.nan, self._dtype)
            timing = SimpleNamespace(currentTime=now, outputBufferDacTime=max(due + self.latency, now))
            status = SimpleNamespace(output_underflow=False)
            try:
                self._callback(block, self.blocksize, timing, status)
            except (CallbackStop, CallbackAbort):
                self.active = False
            except BaseException:
                self.active = False
                raise
            else:
                self.blocks.append(block)

    def _run(self):
        while self.active:
            self.catch_up()
            self._wake.wait(self.blocksize / self.samplerate / 2)


class FakeSound:
    """`latency` overrides what streams ask for. Without `real_time`, time passes only in `advance`."""

    PortAudioError = PortAudioError
    CallbackStop = CallbackStop
    CallbackAbort = CallbackAbort

    def __init__(self, names=("Speakers", "Headphones"), *, latency=0.03, real_time=True):
        self.latency, self.real_time = latency, real_time
        self.plugged = {}
        self.streams = []
        self._now = 1000.0
        for name in names:
            self.plug(name)
        self._initialize()

    def plug(self, name, *, rates=(), channels=2, busy=False):
        """Add or change a device. As with PortAudio, a new one is listed only after a restart."""
        self.plugged[name] = SimpleNamespace(rates=rates, channels=channels, busy=busy)

    def unplug(self, name, *, stall=False):
        """Its streams stop or, with `stall`, stay active and are never called again."""
        del self.plugged[name]
        for stream in self.streams:
            if stream.name == name:
                stream.stalled = True
                stream.active = stream.active and stall

    def output(self):
        """Everything played so far, through all streams."""
        return np.concatenate([stream.output() for stream in self.streams] or [np.empty((0, 2), np.float32)])

    def clock(self):
        return time.monotonic() if self.real_time else self._now

    def advance(self, seconds):
        for _ in range(round(seconds * 1000)):
            self._now += 0.001
            for stream in self.streams:
                stream.catch_up()

    def OutputStream(self, **settings):
        return FakeStream(self, **settings)

    def query_devices(self):
        return self._devices

    def _initialize(self):
        self.listed = list(self.plugged)
        self.default = SimpleNamespace(device=(-1, 0 if self.listed else -1))
        self._devices = [
            {
                "name": name,
                "index": index,
                "hostapi": 0,
                "max_output_channels": device.channels,
                "default_samplerate": float(device.rates[0] if device.rates else 48000),
            }
            for index, (name, device) in enumerate(self.plugged.items())
        ]

    def _terminate(self):
        assert all(stream.closed for stream in self.streams), "PortAudio was restarted under an open stream"


def install(monkeypatch, *arguments, **options):
    """Make `import sounddevice` give a new FakeSound, and return that."""
    sound = FakeSound(*arguments, **options)
    monkeypatch.setitem(sys.modules, "sounddevice", sound)
    monkeypatch.setattr("msa_gui.audio.playback.output.Output.open_streams", set())
    if not sound.real_time:
        monkeypatch.setattr("msa_gui.audio.playback.output.time", SimpleNamespace(monotonic=sound.clock))
    return sound


def remove_portaudio(monkeypatch):
    """Make `import sounddevice` fail as it does where the library is missing."""

    def find_spec(name, path=None, target=None):
        if name == "sounddevice":
            raise OSError("PortAudio library not found")

    monkeypatch.delitem(sys.modules, "sounddevice", raising=False)
    monkeypatch.setattr(sys, "meta_path", [SimpleNamespace(find_spec=find_spec), *sys.meta_path])


def wait_until(condition, timeout=20):
    """For tests without an event loop. The timeout only ends a hang."""
    deadline = time.monotonic() + timeout
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.002)
