"""A small band that plays on given beats, for testing beat and bar tracking."""

from functools import lru_cache

import numpy as np

from msa_gui.features.cqt import compute_cqt
from msa_gui.features.spectra import RATE, compute_spectra

_CHORDS = ((48, 52, 55), (45, 48, 52), (41, 45, 48), (43, 47, 50), (40, 43, 47))


def counted(*bar_lengths):
    """Places in the bar, from 1, for bars of these lengths."""
    return np.concatenate([np.arange(1, length + 1) for length in bar_lengths])


def beat_times(tempi, start=0.5):
    """One beat for each tempo, in beats a minute."""
    return start + np.concatenate([[0], np.cumsum(60 / np.asarray(tempi, float))[:-1]])


@lru_cache(maxsize=256)
def _note(pitch, samples):
    time, seconds = np.arange(samples) / RATE, samples / RATE
    phase = 2 * np.pi * 440 * 2 ** ((pitch - 69) / 12) * time
    tone = sum(np.sin(partial * phase) / partial for partial in range(1, 5))
    return tone * np.exp(-3 * time) * np.minimum(1, np.minimum(time / 0.004, (seconds - time) / 0.03))


def play(times, positions, *, drums=1.0, chords=1.0, offbeat=0.0, parts=2, tail=1.0):
    """A chord and bass note on every beat, changing each bar; kick, snare and `parts` on the hi-hat."""
    random = np.random.default_rng(0)
    gaps = np.diff(times, append=2 * times[-1] - times[-2])
    song = np.zeros(int((times[-1] + gaps[-1] + tail) * RATE))
    hit = np.arange(RATE // 8) / RATE

    def add(time, sound):
        first = round(time * RATE)
        song[first : first + len(sound)] += sound[: len(song) - first]

    def hiss(decay):
        return random.standard_normal(len(hit)) * np.exp(-hit / decay)

    for time, gap, position, bar in zip(times, gaps, positions, np.cumsum(positions == 1), strict=True):
        chord = _CHORDS[bar % len(_CHORDS)]
        size = int(gap * RATE)
        notes = 0.3 * _note(chord[0] - 12, size) + 0.15 * sum(_note(pitch + 12, size) for pitch in chord)
        add(time, chords * notes)
        kick = np.sin(2 * np.pi * (55 * hit + 1 - np.exp(-hit / 0.015))) * np.exp(-hit / 0.03)
        add(time, drums * (kick if position % 2 else 0.4 * hiss(0.025)))
        add(time, drums * 0.04 * np.diff(hiss(0.01)))
        for part in range(1, parts):
            add(time + gap * part / parts, drums * 0.04 * np.diff(hiss(0.01)) + offbeat * hiss(0.02)[1:])
    return song


def _drum(times, kind, length):
    """(length,) samples of a kick or a snare at each of the times."""
    random, hit, sound = np.random.default_rng(0), np.arange(RATE // 8) / RATE, np.zeros(length)
    kick = np.sin(2 * np.pi * (55 * hit + 1 - np.exp(-hit / 0.015))) * np.exp(-hit / 0.03)
    for time in times:
        snare = 0.4 * random.standard_normal(len(hit)) * np.exp(-hit / 0.025)
        sound[round(time * RATE) :][: len(hit)] += kick if kind == "kick" else snare
    return sound


def with_drums(song, kicks, snares):
    """The song with a kick and a snare at those times, in seconds."""
    return song + _drum(kicks, "kick", len(song)) + _drum(snares, "snare", len(song))


def play_groups(times, positions, groups, *, drums=1, chords=1):
    """As `play`, in bars of such groups as (2, 2, 3). A kick begins each group, and a snare ends it."""
    song, ends = play(times, positions, drums=0, chords=chords), np.cumsum(groups)
    kicks, snares = times[np.isin(positions, ends - groups + 1)], times[np.isin(positions, ends)]
    return with_drums(song, kicks, snares) + 0.2 * _drum(times, "snare", len(song)) if drums else song


def applause(seconds, level=0.1):
    """Some fifty claps a second, each with a colour of its own."""
    random, sound = np.random.default_rng(1), np.zeros(round(seconds * RATE))
    for first in random.integers(len(sound) - 600, size=round(50 * seconds)):
        clap = np.convolve(random.standard_normal(600), np.hanning(random.integers(4, 14)), "same")
        sound[first : first + 600] += random.uniform(0.2, 1) * clap * np.exp(-np.arange(600) / 120)
    return level * sound / sound.std()


def analysed(sound):
    """(spectra, cqt, duration) of a sound brought to the level of analysis."""
    level = np.sqrt(np.mean(sound[sound != 0] ** 2)) if sound.any() else 1
    mono = (0.1 * sound / level).astype(np.float32)
    return compute_spectra(mono), compute_cqt(mono), len(mono) / RATE
