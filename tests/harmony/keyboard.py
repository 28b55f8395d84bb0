"""Chords as sums of decaying partials, independent of the band that the network learnt from."""

import mir_eval
import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.features.spectra import RATE

BEAT = 0.5  # seconds


def tone(pitch, seconds):
    time = np.arange(round(seconds * RATE)) / RATE
    phase = 2 * np.pi * 440 * 2 ** ((pitch - 69) / 12) * time
    return sum(0.6**k * np.sin((k + 1) * phase) for k in range(5)) * np.exp(-2 * time)


def play(bars, shift=0):
    """Mono sound and its beats: a chord of Harte's syntax to a bar of four, `shift` semitones higher."""
    sounds = {}
    for label in set(bars):
        root, notes, bass = mir_eval.chord.encode(label)
        pitches = [36 + (root + bass) % 12, *(55 + (root + np.flatnonzero(notes) - 55) % 12)]
        sounds[label] = np.tile(sum(tone(pitch + shift, BEAT) for pitch in pitches), 4) * (label != "N")
    sound, count = np.concatenate([sounds[label] for label in bars]), np.arange(4 * len(bars))
    return (0.1 * sound / sound.std()).astype(np.float32), Beats(BEAT * count, count % 4 + 1)
