"""The clicks that mark beats, downbeats and boundaries during playback."""

import bisect
from collections.abc import Iterator

import numpy as np

# Pitches in hertz, length in seconds and level. All pitches fit a rate of 8 kHz.
_BEAT = ((1000,), 0.03, 0.3)
_ACCENT = ((1600,), 0.04, 0.45)
_BOUNDARY = ((2200, 3300), 0.15, 0.45)


def _click(pitches: tuple[int, ...], seconds: float, level: float, rate: int) -> np.ndarray:
    time = np.arange(round(seconds * rate)) / rate
    tone = np.mean([np.sin(2 * np.pi * pitch * time) for pitch in pitches], axis=0)
    click = level * tone * (1 - time / seconds) ** 3
    return np.stack([click, click], axis=1).astype(np.float32)


class ClickTrack:
    """Given (n,) times in seconds. An accent replaces a beat at the same time; a boundary adds to it."""

    def __init__(self, beats: np.ndarray, accents: np.ndarray, boundaries: np.ndarray, rate: int) -> None:
        def to_frames(times: np.ndarray) -> set[int]:
            times = np.asarray(times, float)
            return set(np.rint(times[np.isfinite(times)] * rate).astype(np.int64).tolist())

        kinds = [
            (to_frames(beats) - to_frames(accents), _BEAT),
            (to_frames(accents), _ACCENT),
            (to_frames(boundaries), _BOUNDARY),
        ]
        self._kinds = [(sorted(frames), _click(*spec, rate)) for frames, spec in kinds if frames]

    def between(self, first: float, last: float) -> Iterator[tuple[int, np.ndarray]]:
        """The frame and (frames, 2) samples of each click from frame `first` up to `last`."""
        for frames, sound in self._kinds:
            for frame in frames[bisect.bisect_left(frames, first) : bisect.bisect_left(frames, last)]:
                yield frame, sound
