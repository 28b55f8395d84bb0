"""Songs of a known form, from a synthesiser that shares nothing with the demo's or with the training set's.

The seed draws each type of section its own chords, tune, timbre, drum pattern and level.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from msa_gui.annotations.model import Segment
from msa_gui.features.spectra import RATE

MAJOR = np.array([0, 2, 4, 5, 7, 9, 11])


@dataclass(frozen=True)
class Song:
    form: str  # a letter for each section: a capital lasts eight bars, a small letter four
    tempo: float
    seed: int
    metre: int = 4
    drums: bool = True

    @property
    def bar(self):
        """In seconds."""
        return 2 * self.metre * round(30 / self.tempo * RATE) / RATE

    @property
    def sections(self):
        edges = self.bar * np.cumsum([0, *(8 if letter.isupper() else 4 for letter in self.form)])
        return tuple(map(Segment, edges[:-1].tolist(), edges[1:].tolist(), self.form))

    def sound(self, *, last_transposed=0):
        """(samples,) float32. Every note varies in level, so that no repeat is exact."""
        shifts = [0] * (len(self.form) - 1) + [last_transposed]
        rng = np.random.default_rng(self.seed)
        parts = np.hstack([_parts(self, *each) for each in zip(self.form, shifts, strict=True)])
        mono = (parts * rng.uniform(0.8, 1.2, (*parts.shape[:2], 1)).astype("f")).sum(axis=0).ravel()
        return 0.1 * mono / mono.std()


@cache
def _parts(song, letter, shift):
    """(instruments, eighths, samples of an eighth) of one section."""
    rng = np.random.default_rng([song.seed, ord(letter)])
    bars, eighths = 8 if letter.isupper() else 4, 2 * song.metre
    time = np.arange(round(30 / song.tempo * RATE), dtype="f") / RATE
    edges = np.minimum(np.minimum(time, time[::-1]) / 0.005, 1)

    def notes(degrees, lowest):
        """(eighths, samples) by additive synthesis, with a random spectrum and decay."""
        pitches, which = np.unique(MAJOR[degrees % 7] + 12 * (degrees // 7), return_inverse=True)
        hertz = 440 * 2 ** ((pitches + lowest + song.seed % 7 + shift - 69) / 12)
        phases = 2 * np.pi * hertz[:, None].astype("f") * time
        tones = sum(rng.random() / partial * np.sin(partial * phases) for partial in range(1, 7))
        return (tones * np.exp(-rng.uniform(3, 10) * time) * edges)[which]

    roots = np.repeat(np.concatenate([rng.permutation(6)[:4] for _ in range(bars // 4)]), eighths)
    on_beat = np.resize([1, rng.uniform(0, 0.5)], len(roots))[:, None]
    tune = roots + rng.choice([0, 2, 4, 7], len(roots))
    parts = [
        notes(roots, 36) * on_beat,
        rng.uniform(0.2, 0.5) * sum(notes(roots + interval, 48) for interval in (0, 2, 4)) * on_beat,
        notes(tune, rng.choice([60, 72])) * (rng.random((len(roots), 1)) < 0.75),
    ]
    if song.drums:
        beat = np.arange(len(roots))[:, None] % eighths / 2
        noise = rng.normal(size=(len(roots), len(time)))
        kick = np.sin(2 * np.pi * (50 * time + 2 * (1 - np.exp(-time / 0.02)))) * np.exp(-time / 0.05)
        snare = rng.uniform(0.2, 0.7) * noise * np.exp(-time / 0.03)
        hat = rng.uniform(0.02, 0.15) * np.diff(noise, prepend=0) * np.exp(-time / 0.01)
        backbeat = beat % 2 == 1 if song.metre == 4 else (beat == 1) | (beat == 2)
        parts.append(np.where(backbeat, snare, 1.5 * kick * (beat % 1 == 0)) + hat)
    return (rng.uniform(0.6, 1) * np.array(parts)).astype("f")
