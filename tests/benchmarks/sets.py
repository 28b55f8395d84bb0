"""Albums and concerts made of single pieces: mono sound at the rate of analysis."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from msa_gui.features.spectra import RATE

CROSSFADE = 4  # seconds
_BANTER = (
    "thank you very much; it is good to be back here tonight. we wrote the next one on a train, somewhere "
    "between two towns that nobody remembers. our drummer lost his shoes there, and has never forgiven us. "
    "please say hello to the people at the back, who have been standing since seven. is everybody all right?"
)
_VOICES = ("en-gb", "en-us", "en-gb+f3", "en-us+f2", "en-gb-scotland+m3", "de", "fr+f4")


def applause(seconds, rng):
    """(samples,) of a small or a large crowd, which swells and dies away."""
    sound, crowd = np.zeros(round(seconds * RATE)), rng.uniform(25, 250)
    for first in rng.integers(len(sound) - 600, size=round(crowd * seconds)):
        clap = np.convolve(rng.standard_normal(600), np.hanning(rng.integers(4, 14)), "same")
        sound[first : first + 600] += rng.uniform(0.2, 1) * clap * np.exp(-np.arange(600) / 120)
    sound *= np.interp(np.arange(len(sound)) / RATE, [0, 0.7, seconds - 3, seconds], [0, 1, 1, 0.1])
    return sound * rng.uniform(0.03, 0.12) / sound.std()


def talk(seconds, rng):
    """(samples,) of espeak-ng's speech, in a small room."""
    text = " ".join(rng.choice(_BANTER.split(), round(2.5 * seconds)))
    with tempfile.TemporaryDirectory() as folder:
        voice, speed, path = rng.choice(_VOICES), str(rng.integers(140, 190)), Path(folder) / "talk.wav"
        subprocess.run(["espeak-ng", "-v", voice, "-s", speed, "-w", path, text], check=True)
        dry = soundfile.read(path)[0]
    echo = rng.normal(size=RATE // 2) * np.logspace(0, -3, RATE // 2) / 60
    echo[0] = 1
    size = 1 << (len(dry) + len(echo)).bit_length()
    sound = np.fft.irfft(np.fft.rfft(dry, size) * np.fft.rfft(echo, size))[: len(dry)]
    return sound * rng.uniform(0.03, 0.1) / sound.std()


BETWEEN = {
    "direct": lambda rng: np.empty(0),
    "silence": lambda rng: np.zeros(round(rng.uniform(2, 5) * RATE)),
    "crossfade": lambda rng: np.empty(0),
    "applause": lambda rng: applause(rng.uniform(6, 20), rng),
    "talk": lambda rng: np.r_[applause(rng.uniform(5, 10), rng), talk(rng.uniform(10, 40), rng)],
}


def joined(sounds, join, rng):
    """The sounds as one (samples,) recording, and their starts and ends in seconds. Levels vary by 8 dB."""
    overlap = CROSSFADE * RATE if join == "crossfade" else 0
    rise = np.sin(np.linspace(0, np.pi / 2, overlap))
    parts, spans, length = [], [], 0
    for sound in sounds:
        own = sound * np.float32(10 ** (rng.uniform(-4, 4) / 20))
        if parts and overlap:
            own[:overlap] = own[:overlap] * rise + parts[-1][-overlap:] * rise[::-1]
            parts[-1] = parts[-1][:-overlap]
            length -= overlap
        elif parts:
            parts.append(BETWEEN[join](rng))
            length += len(parts[-1])
        parts.append(own)
        spans.append((length / RATE, (length + len(own)) / RATE))
        length += len(own)
    return np.concatenate(parts, dtype=np.float32), spans


def surface_noise(seconds, rng, *, rpm, hiss=0.002, hum=0.0):
    """(samples,) of a record's empty groove, with a click at each turn."""
    time = np.arange(round(seconds * RATE)) / RATE
    sound = hiss * rng.normal(size=len(time)) + hum * sum(np.sin(314 * k * time) / k for k in (1, 3, 5, 7))
    click = 0.3 * rng.normal(size=200) * np.exp(-np.arange(200) / 30)
    for at in np.arange(0.4, seconds - 0.1, 60 / rpm):
        sound[round(at * RATE) :][:200] += click
    return sound


def mixed(sounds, overlap):
    """The sounds with crossfades of `overlap` samples, and the start and end of each fade in seconds."""
    rise, sound, fades = np.sin(np.linspace(0, np.pi / 2, overlap)), sounds[0], []
    for each in sounds[1:]:
        fades.append(((len(sound) - overlap) / RATE, len(sound) / RATE))
        both = sound[-overlap:] * rise[::-1] + each[:overlap] * rise
        sound = np.concatenate([sound[:-overlap], both, each[overlap:]], dtype=np.float32)
    return sound, fades
