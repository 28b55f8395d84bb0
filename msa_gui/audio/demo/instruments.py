"""The demo's instruments. Each returns a (samples,) float32 note at RATE; pitches are MIDI numbers."""

from functools import partial

import numpy as np

RATE = 44100


def _time_axis(seconds: float) -> np.ndarray:
    return np.arange(round(seconds * RATE), dtype=np.float32) / RATE


def _faded(sound: np.ndarray, attack: float, release: float) -> np.ndarray:
    rise, fall = round(attack * RATE), round(release * RATE)
    sound[:rise] *= np.linspace(0, 1, rise, dtype=np.float32)
    sound[-fall:] *= np.linspace(1, 0, fall, dtype=np.float32)
    return sound


def _phase(pitch: float, time: np.ndarray) -> np.ndarray:
    return 2 * np.pi * 440 * 2 ** ((pitch - 69) / 12) * time


def _harmonics(phase: np.ndarray, levels: tuple[float, ...]) -> np.ndarray:
    return sum((level * np.sin(n * phase) for n, level in enumerate(levels, 1)), np.zeros_like(phase))


def _band_noise(time: np.ndarray, low: float, high: float) -> np.ndarray:
    spectrum = np.fft.rfft(np.random.default_rng(round(low)).standard_normal(len(time)))
    hertz = np.fft.rfftfreq(len(time), 1 / RATE)
    noise = np.fft.irfft(spectrum * hertz**2 / (hertz**2 + low**2) / (1 + (hertz / high) ** 4), len(time))
    return (noise / noise.std()).astype(np.float32)


def electric_piano(pitch: int, seconds: float) -> np.ndarray:
    time = _time_axis(seconds)
    phase = _phase(pitch, time)
    tone = np.sin(phase + 1.5 * np.exp(-4 * time) * np.sin(phase))
    return _faded(tone * np.exp(-1.6 * time), 0.004, 0.06)


def guitar(pitch: int, seconds: float) -> np.ndarray:
    time = _time_axis(seconds)
    phase = _phase(pitch, time)
    tone = np.zeros_like(time)
    for number in range(1, 13):
        tone += np.sin(number * phase) * np.exp(-(3 + 0.9 * number) * time) / number
    return _faded(tone, 0.002, 0.03)


def strings(pitch: int, seconds: float) -> np.ndarray:
    time = _time_axis(seconds)
    levels = (0.5, 0.3, 0.2, 0.13, 0.09, 0.06, 0.04)
    flat, sharp = (_harmonics(_phase(pitch + detune, time), levels) for detune in (-0.05, 0.07))
    return _faded(flat + 0.6 * sharp, 0.12, 0.15)


def bass(pitch: int, seconds: float) -> np.ndarray:
    time = _time_axis(seconds)
    return _faded(_harmonics(_phase(pitch, time), (1, 0.5, 0.22, 0.1)) * np.exp(-1.5 * time), 0.005, 0.03)


def _with_vibrato(pitch: int, seconds: float, levels: tuple[float, ...]) -> np.ndarray:
    time = _time_axis(seconds)
    vibrato = 1.6e-4 * np.minimum(time / 0.5, 1) * np.sin(2 * np.pi * 5.4 * time)
    return _faded(_harmonics(_phase(pitch, time + vibrato), levels) * np.exp(-0.5 * time), 0.02, 0.06)


flute = partial(_with_vibrato, levels=(1, 0.3, 0.1, 0.03))
reed = partial(_with_vibrato, levels=(0.8, 0.45, 0.42, 0.22, 0.17, 0.1, 0.07, 0.04))


def bell(pitch: int, seconds: float) -> np.ndarray:
    time = _time_axis(seconds + 0.4)
    phase = _phase(pitch, time)
    tone = np.sin(phase) * np.exp(-2.5 * time) + 0.3 * np.sin(4 * phase) * np.exp(-8 * time)
    return _faded(tone, 0.002, 0.1)


def kick() -> np.ndarray:
    time = _time_axis(0.25)
    thump = np.sin(2 * np.pi * (50 * time + 2.6 * (1 - np.exp(-35 * time)))) * np.exp(-14 * time)
    return _faded(thump + 0.1 * _band_noise(time, 900, 4000) * np.exp(-150 * time), 0.001, 0.03)


def snare() -> np.ndarray:
    time = _time_axis(0.25)
    skin = 0.6 * np.sin(2 * np.pi * 185 * time) * np.exp(-30 * time)
    return _faded(skin + 0.4 * _band_noise(time, 1000, 7000) * np.exp(-20 * time), 0.001, 0.03)


def rim() -> np.ndarray:
    time = _time_axis(0.1)
    knock = 0.6 * np.sin(2 * np.pi * 470 * time) + 0.35 * _band_noise(time, 1200, 4000)
    return _faded(knock * np.exp(-55 * time), 0.001, 0.02)


def tom() -> np.ndarray:
    time = _time_axis(0.35)
    skin = np.sin(2 * np.pi * (98 * time + 2.5 * (1 - np.exp(-18 * time))))
    stick = 0.1 * _band_noise(time, 400, 3000) * np.exp(-60 * time)
    return _faded(skin * np.exp(-10 * time) + stick, 0.001, 0.05)


def hat() -> np.ndarray:
    time = _time_axis(0.1)
    return _faded(0.35 * _band_noise(time, 7000, 12000) * np.exp(-50 * time), 0.001, 0.02)


def crash() -> np.ndarray:
    time = _time_axis(1.6)
    return _faded(0.3 * _band_noise(time, 3500, 10000) * np.exp(-2.6 * time), 0.002, 0.3)
