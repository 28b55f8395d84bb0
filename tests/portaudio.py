"""Runs a script against real PortAudio, with ALSA writing what is played into a file."""

import ctypes.util
import os
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

import numpy as np
import pytest

needs_portaudio = pytest.mark.skipif(
    sys.platform != "linux" or not ctypes.util.find_library("portaudio"), reason="needs PortAudio on ALSA"
)

_ROOT = Path(__file__).resolve().parents[1]


def record(script, folder, *arguments, timeout=120):
    """Run Python source in a new process. Returns all that it played, as (frames, 2), and what it printed.

    The device takes samples as fast as they come, hundreds of megabytes a second, so a script that loops
    must bound itself with `stop_after`. It should wait until `player.playing` is false, and then close.
    """
    home = Path(tempfile.mkdtemp(prefix="alsa-", dir=folder))
    raw = home / "played.raw"
    raw.touch()
    # Through a pipe, because ALSA empties a plain file each time that the device is opened.
    (home / ".asoundrc").write_text(
        f'pcm.!default {{ type file; slave.pcm "null"; file "|cat >> \'{raw}\'"; format "raw" }}\n'
    )
    # ALSA's own list of settings would bring in any sound server that the machine has.
    (home / "alsa.conf").write_text(f"pcm.null {{ type null }}\n<{home / '.asoundrc'}>\n")
    environment = {
        **os.environ,
        "HOME": str(home),
        "ALSA_CONFIG_PATH": str(home / "alsa.conf"),
        "PYTHONPATH": str(_ROOT),
    }
    environment.setdefault("QT_QPA_PLATFORM", "offscreen")
    command = [sys.executable, "-c", textwrap.dedent(script), *map(str, arguments)]
    result = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=timeout)
    assert result.returncode == 0, result.stderr
    played = np.fromfile(raw, np.float32)
    raw.unlink()
    return played.reshape(-1, 2), result.stdout


def stop_after(seconds):
    """For use inside a script: end each stream after that much sound, as if the device had failed."""
    import sounddevice

    real_stream = sounddevice.OutputStream

    def bounded_stream(*, callback, samplerate, **settings):
        played = 0

        def bounded(output, frames, timing, status):
            nonlocal played
            callback(output, frames, timing, status)
            played += frames
            if played >= seconds * samplerate:
                raise sounddevice.CallbackStop

        return real_stream(callback=bounded, samplerate=samplerate, **settings)

    sounddevice.OutputStream = bounded_stream


def occurrences(passage, played, *, margin=512, tolerance=1e-6):
    """The frames of `played` at which `passage` starts. `margin` frames at each end may differ, for fades."""
    body = passage[margin : len(passage) - margin]
    loudest = int(np.abs(body[:, 0]).argmax())
    starts = np.flatnonzero(np.abs(played[:, 0] - body[loudest, 0]) <= tolerance) - loudest
    return [
        int(start) - margin
        for start in starts
        if 0 <= start <= len(played) - len(body)
        and np.abs(played[start : start + len(body)] - body).max() <= tolerance
    ]


def pitch_of(played, rate):
    """Of a single tone, in hertz, from the median period between upward zero crossings."""
    tone = played[:, 0].astype(float)
    before = np.flatnonzero((tone[:-1] < 0) & (tone[1:] >= 0))
    crossings = before + tone[before] / (tone[before] - tone[before + 1])
    return rate / np.median(np.diff(crossings))


def levels(played, frames):
    """The RMS of each whole block of that many frames."""
    return played[: len(played) // frames * frames, 0].reshape(-1, frames).std(axis=1)
