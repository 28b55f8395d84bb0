"""Records a held chord and the loudest seconds of each song at 70%, and prints their levels.

python -m tests.benchmarks.slowed_sound [SONG ...]. Needs pulseaudio, parec and ALSA's pulse plugin.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

from msa_gui.audio.decode import decode
from msa_gui.audio.playback.output import Output
from msa_gui.audio.playback.pace import Pace
from msa_gui.audio.playback.player import Player
from tests.benchmarks.practice import RATE, Recorder, start_server

SECONDS = 8
NOTES = 440 * 2 ** ((np.array([40, 47, 52, 56, 59, 64]) - 69) / 12)  # a guitar's E major


def record(song, start, recorder):
    """(frames, 2), without the silence around it."""
    player = Player()
    player.load(song)
    player.pace = Pace(70)
    recorder.blocks.clear()
    player.play(start, start + SECONDS)
    while player.playing:
        time.sleep(0.05)
    time.sleep(0.5)
    player.close()
    played = np.concatenate([block for _, block in recorder.blocks[:]]).reshape(-1, 2)
    sounding = np.flatnonzero(played.any(axis=1))
    return played[sounding[0] : sounding[-1]]


def measure_chord(folder, recorder):
    chord = 0.9 * np.sin(2 * np.pi * np.outer(np.arange(10 * RATE) / RATE, NOTES)).mean(axis=1)
    soundfile.write(folder / "chord.wav", chord, RATE)
    played = record(decode(folder / "chord.wav"), 1, recorder)[RATE // 10 : -RATE // 10, 0]
    window, times = signal.windows.blackmanharris(RATE // 5), np.arange(len(played)) / RATE
    whole = 10 * np.log10(signal.fftconvolve(played**2, window, "valid"))
    notes = [
        signal.fftconvolve(played * np.exp(2j * np.pi * each * times), window, "valid") for each in NOTES
    ]
    worst = np.ptp(20 * np.log10(np.abs(notes)), axis=1).max()
    print(f"held chord: varies by {np.ptp(whole):.2f} dB, and its least steady note by {worst:.2f} dB")


def measure_song(path, recorder):
    song = decode(path)
    energy = np.square(song.samples[: int(song.duration) * song.rate]).reshape(int(song.duration), -1).sum(1)
    played = record(song, int(np.convolve(energy, np.ones(SECONDS), "valid").argmax()), recorder)
    print(f"{path.name}: peak {np.abs(played).max():.3f}, in {len(played) / RATE:.2f} s")


def time_callbacks():
    """Returns the list to which each callback adds its CPU time."""
    times, fill = [], Output._fill

    def timed(*arguments):
        began = time.thread_time()
        fill(*arguments)
        times.append(time.thread_time() - began)

    Output._fill = timed
    return times


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        server, recorder, callbacks = start_server(Path(home)), Recorder(channels=2), time_callbacks()
        try:
            measure_chord(Path(home), recorder)
            for name in sys.argv[1:]:
                measure_song(Path(name), recorder)
            print(f"callback: median {1000 * np.median(callbacks):.2f} ms, most {1000 * max(callbacks):.2f}")
        finally:
            for process in (recorder.process, server):
                process.terminate()
                process.wait()
