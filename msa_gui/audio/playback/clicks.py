"""The clicks that mark beats, downbeats and boundaries during playback, and the chords that are struck."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache
from operator import itemgetter

import numpy as np

# Pitches in hertz, length in seconds and level. All pitches fit a rate of 8 kHz.
_BEAT = ((1000,), 0.03, 0.3)
_ACCENT = ((1600,), 0.04, 0.45)
_BOUNDARY = ((2200, 3300), 0.15, 0.45)
_CHORD_SECONDS, _CHORD_LEVEL = 0.45, 0.4

Strokes = Sequence[tuple[float, tuple[int, ...]]]  # when a chord is struck, and its MIDI notes


def _click(pitches: tuple[int, ...], seconds: float, level: float, rate: int) -> np.ndarray:
    time = np.arange(round(seconds * rate)) / rate
    tone = np.mean([np.sin(2 * np.pi * pitch * time) for pitch in pitches], axis=0)
    click = level * tone * (1 - time / seconds) ** 3
    return np.stack([click, click], axis=1).astype(np.float32)


@lru_cache(maxsize=64)
def _note(midi: int, rate: int) -> np.ndarray:
    """(frames,): a short, reedy tone, which stands out from a band without hiding it."""
    time, hertz = np.arange(round(_CHORD_SECONDS * rate)) / rate, 440 * 2 ** ((midi - 69) / 12)
    tone = sum(np.sin(2 * np.pi * n * hertz * time) / n for n in range(1, 5) if n * hertz < rate / 2)
    return (tone * np.minimum(time / 0.005, 1) * (1 - time / _CHORD_SECONDS) ** 1.5).astype(np.float32)


@lru_cache(maxsize=64)
def _chord(notes: tuple[int, ...], rate: int) -> np.ndarray:
    sound = np.sum([_note(each, rate) for each in notes], axis=0)
    return np.repeat(sound[:, None] * (_CHORD_LEVEL / np.abs(sound).max()), 2, axis=1)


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
        pulse = _ACCENT[2] if len(accents) else _BEAT[2] if len(beats) else 0
        self.peak = pulse + _BOUNDARY[2] * bool(len(boundaries)) + _CHORD_LEVEL * bool(chords)  # of their sum

    def between(self, first: float, last: float) -> list[tuple[int, np.ndarray]]:
        """The frame and (frames, 2) samples of each sound from frame `first` up to `last`."""
        start, stop = (bisect_left(self._sounds, frame, key=itemgetter(0)) for frame in (first, last))
        return self._sounds[start:stop]
