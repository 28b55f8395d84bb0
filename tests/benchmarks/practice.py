"""Records the real window looping part of a song at 70%, in real time, and prints what was heard.

python -m tests.benchmarks.practice SONG [SEMITONES]. Needs pulseaudio, parec and ALSA's pulse plugin.
The loop starts as soon as the song opens, so its first passes compete with the analysis.
"""

import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer
from scipy import signal

from msa_gui.document.tasks import TaskRunner
from msa_gui.ui.application import start

RATE = 44100
START, SECONDS, SPEED, PASSES, PAUSES = 60, 4, 0.7, 6, 8


def start_server(folder):
    """A PulseAudio of its own that plays into nothing, as this process's default device."""
    (folder / ".asoundrc").write_text("pcm.!default { type pulse }\n")
    for name in ("HOME", "XDG_RUNTIME_DIR", "MSA_GUI_HOME"):
        os.environ[name] = str(folder)
    os.environ["PULSE_SERVER"] = f"unix:{folder}/socket"
    modules = [
        f"--load=module-native-protocol-unix socket={folder}/socket",
        f"--load=module-null-sink sink_name=out rate={RATE} format=float32le",
    ]
    server = subprocess.Popen(
        ["pulseaudio", "-n", "--exit-idle-time=-1", *modules], stderr=subprocess.DEVNULL
    )
    time.sleep(2)
    return server


class Recorder:
    def __init__(self, channels=1):
        options = ["--device=out.monitor", "--format=float32le", f"--rate={RATE}", f"--channels={channels}"]
        self.process = subprocess.Popen(["parec", *options, "--latency-msec=5"], stdout=subprocess.PIPE)
        self.blocks = []  # when each one came, and its samples
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self):
        while block := self.process.stdout.read(4 * 128):
            self.blocks.append((time.monotonic(), np.frombuffer(block, np.float32)))

    def sounding_since(self, moment):
        return [when - moment for when, block in self.blocks[:] if when > moment and block.any()]


def wait(seconds):
    """Returns the longest time for which the window did not answer."""
    loop, ticks, timer = QEventLoop(), [], QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.monotonic()))
    timer.start()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()
    return np.diff(ticks).max(initial=0)


def cents_between(original, rate, played):
    """The shift that best lines up the partials of the two spectra."""
    hertz = 60 * 2 ** (np.arange(7200) / 1200)
    spectra = []
    for samples, own_rate in ((original, rate), (played, RATE)):
        frequencies, power = signal.welch(samples, own_rate, nperseg=own_rate // 2, nfft=4 * own_rate)
        level = np.interp(hertz, frequencies, np.log(power))
        spectra.append(level - np.convolve(np.pad(level, 100, "edge"), np.ones(201) / 201, "valid"))
    return int(signal.correlate(spectra[1], spectra[0]).argmax()) - len(hertz) + 1


def measure(path, semitones, recorder):
    _, window = start(TaskRunner())
    transport, act = window.context.transport, lambda name: window.commands.actions[name].trigger()
    window.opener.open(path)
    while not window.document.song:
        wait(0.02)
    for name in ["slower"] * 6 + ["higher" if semitones > 0 else "lower"] * abs(semitones):
        act(name)
    window.document.lanes.select_passage(START, START + SECONDS)
    act("loop selection")
    for _ in range(PASSES):
        busy = window.context.tasks.shown
        print(f"longest freeze {1000 * wait(SECONDS / SPEED):.0f} ms{', analysing' * bool(busy)}")
    played = np.trim_zeros(np.concatenate([block for _, block in recorder.blocks[:]]))

    probe = played[RATE : 3 * RATE]
    fit = signal.correlate(played, probe, "valid")
    passes, _ = signal.find_peaks(fit, height=0.8 * probe @ probe, distance=RATE)
    print(f"periods {np.diff(passes).tolist()} frames; due {SECONDS * RATE / SPEED:.0f}")
    song = window.document.song
    original = song.samples[song.frame_at(START) : song.frame_at(START + SECONDS)].mean(axis=1)
    print(f"pitch {cents_between(original, song.rate, played)} cents; due {100 * semitones}")
    print(f"longest silence {np.diff(np.flatnonzero(played)).max() - 1} frames")

    delays = []
    for _ in range(PAUSES):
        for heard in (max, min):
            moment = time.monotonic()
            act("play")
            wait(0.8)
            delays.append(1000 * heard(recorder.sounding_since(moment), default=0))
    for name, each in (("pause", delays[::2]), ("play", delays[1::2])):
        print(f"{name} is heard after {np.median(each):.0f} ms, at most {max(each):.0f}")
    transport.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        server, recorder = start_server(Path(home)), Recorder()
        try:
            measure(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0, recorder)
        finally:
            for process in (recorder.process, server):
                process.terminate()
                process.wait()
    sys.stdout.flush()
    os._exit(0)
