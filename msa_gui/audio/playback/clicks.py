"""The clicks that mark beats, downbeats and boundaries during playback, and the chords that are struck."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

import numpy as np

# Pitches in hertz, length in seconds and level. All pitches fit a rate of 8 kHz.
_BEAT = ((1000,), 0.03, 0.3)
_ACCENT = ((1600,), 0.04, 0.45)
_BOUNDARY = ((2200, 3300), 0.15, 0.45)
_CHORD_SECONDS, _CHORD_LEVEL = 0.45, 0.4

Strokes = Sequence[tuple[float, tuple[int, ...]]]  # when a chord is struck, and its MIDI notes


class Click(NamedTuple):
    """(frames, 1) float32 samples, and an envelope that their magnitude never exceeds."""

    samples: np.ndarray
    envelope: np.ndarray


def _shaped(tone: np.ndarray, envelope: np.ndarray) -> Click:
    return Click((tone * envelope).astype(np.float32)[:, None], envelope.astype(np.float32)[:, None])


def _click(pitches: tuple[int, ...], seconds: float, level: float, rate: int) -> Click:
    time = np.arange(round(seconds * rate)) / rate
    tone = np.mean([np.sin(2 * np.pi * pitch * time) for pitch in pitches], axis=0)
    return _shaped(tone, level * (1 - time / seconds) ** 3)


@lru_cache(maxsize=64)
def _note(midi: int, rate: int) -> np.ndarray:
    """(frames,): a reedy tone, which stands out from a band without hiding it."""
    time, hertz = np.arange(round(_CHORD_SECONDS * rate)) / rate, 440 * 2 ** ((midi - 69) / 12)
    tone = sum(np.sin(2 * np.pi * n * hertz * time) / n for n in range(1, 5) if n * hertz < rate / 2)
    return np.asarray(tone, np.float32)


@lru_cache(maxsize=64)
def _chord(notes: tuple[int, ...], rate: int) -> Click:
    tone = np.sum([_note(each, rate) for each in notes], axis=0)
    tone, time = tone / np.abs(tone).max(), np.arange(len(tone)) / rate
    envelope = np.minimum(time / 0.005, 1) * (1 - time / _CHORD_SECONDS) ** 1.5
    return _shaped(tone, envelope * _CHORD_LEVEL / np.abs(tone * envelope).max())


class ClickTrack:
    """Given (n,) times in seconds. An accent replaces a beat at the same time; a boundary adds to it."""

    def __init__(
        self, beats: np.ndarray, accents: np.ndarray, boundaries: np.ndarray, rate: int, chords: Strokes = ()
    ) -> None:
        def to_frames(times: np.ndarray) -> set[int]:
            times = np.asarray(times, float)
            return set(np.rint(times[np.isfinite(times)] * rate).astype(np.int64).tolist())

        kinds = [
            (to_frames(beats) - to_frames(accents), _click(*_BEAT, rate)),
            (to_frames(accents), _click(*_ACCENT, rate)),
            (to_frames(boundaries), _click(*_BOUNDARY, rate)),
        ]
        self._sounds = [(frame, sound) for frames, sound in kinds for frame in frames]
        self._sounds += [(round(time * rate), _chord(notes, rate)) for time, notes in chords]
        self._sounds.sort(key=itemgetter(0))

    def between(self, first: float, last: float) -> list[tuple[int, Click]]:
        """Each sound, with its frame, from frame `first` up to `last`."""
        start, stop = (bisect_left(self._sounds, frame, key=itemgetter(0)) for frame in (first, last))
        return self._sounds[start:stop]
