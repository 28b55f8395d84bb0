"""The clicks that mark beats, downbeats and boundaries during playback."""

import bisect
from collections.abc import Iterator

import numpy as np

# Pitches in hertz, length in seconds and level. All pitches fit a rate of 8 kHz.
_BEAT = ((1000,), 0.03, 0.3)
_ACCENT = ((1600,), 0.04, 0.45)
_BOUNDARY = ((2200, 3300), 0.15, 0.45)


def _sound(pitches: tuple[int, ...], seconds: float, level: float, rate: int) -> np.ndarray:
    time = np.arange(round(seconds * rate)) / rate
    tone = np.mean([np.sin(2 * np.pi * pitch * time) for pitch in pitches], axis=0)
    click = level * tone * (1 - time / seconds) ** 3
    return np.stack([click, click], axis=1).astype(np.float32)


class ClickTrack:
    """An accent takes the place of a beat at the same time; a boundary sounds on top of either."""

    def __init__(self, beats: np.ndarray, accents: np.ndarray, boundaries: np.ndarray, rate: int) -> None:
        def frames(times: np.ndarray) -> set[int]:
            times = np.asarray(times, float)
            return set(np.rint(times[np.isfinite(times)] * rate).astype(np.int64).tolist())

        kinds = [
            (frames(beats) - frames(accents), _BEAT),
            (frames(accents), _ACCENT),
            (frames(boundaries), _BOUNDARY),
        ]
        self._kinds = [(sorted(places), _sound(*recipe, rate)) for places, recipe in kinds if places]

    def between(self, first: float, last: float) -> Iterator[tuple[int, np.ndarray]]:
        """The frame and stereo sound of each click from frame `first` up to `last`."""
        for places, sound in self._kinds:
            for place in places[bisect.bisect_left(places, first) : bisect.bisect_left(places, last)]:
                yield place, sound
