"""Aligning decoded frames with their timestamps, so that times are those that a player shows."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import av

from msa_gui.audio.song import Anchor

FrameOrGap = av.AudioFrame | float  # a gap is its length in seconds

_JITTER = 0.05  # seconds: timestamps are rounded, and Vorbis's are off by part of a block
_LOOKAHEAD = 0.5  # seconds for which a jump must last, since a lone timestamp may be damaged
_MAX_OVERLAP = 1.0  # a longer step back is a timestamp reset, as in concatenated files
_MAX_DROPPED_FRACTION = 0.02  # of the audio; beyond that the timestamps are taken to be wrong


@dataclass(frozen=True)
class StreamTiming:
    """A container's time base, in seconds."""

    time_base: float | None  # None where the container has no timestamps of its own
    origin: float | None  # the timestamp at which a player shows 0, if the sound starts later
    max_gap: float


class TimestampAligner:
    """Fills gaps with silence and drops overlapping frames, and records where. Times are in seconds."""

    def __init__(self) -> None:
        self.position = 0.0  # as a player shows it
        self.anchors: list[Anchor] = []
        self.gaps: list[tuple[float, float]] = []  # the start and length of each silence inside the sound
        self.jumps: list[float] = []  # where a gap longer than `max_gap` was ignored
        self._decoded = 0.0
        self._dropped = 0.0

    def align(self, items: Iterable[FrameOrGap], timing: StreamTiming) -> Iterator[FrameOrGap]:
        """Yields the frames to keep, and the gaps: those in `items` and those that the timestamps show."""
        source, ahead = iter(items), deque[FrameOrGap]()
        zero = None if timing.origin is None else timing.origin - self.position  # the timestamp of position 0
        while (item := ahead.popleft() if ahead else next(source, None)) is not None:
            if isinstance(item, float):
                yield self._fill(item)
                continue
            seconds = item.samples / item.sample_rate
            if timing.time_base and (pts := item.pts) is not None:
                if zero is None:
                    zero = pts * timing.time_base - self.position
                drift = pts * timing.time_base - zero - self.position
                tolerance = _JITTER if self._decoded else 0.0
                if abs(drift) > tolerance:
                    expected = zero + self.position + seconds
                    drift = _sustained_drift(drift, _look_ahead(source, ahead), timing.time_base, expected)
                droppable = _MAX_OVERLAP + _MAX_DROPPED_FRACTION * self._decoded
                if drift > timing.max_gap:
                    self.jumps.append(self.position)
                    zero += drift
                elif drift > tolerance:
                    yield self._fill(drift)
                elif drift < -_MAX_OVERLAP or (drift < -_JITTER and self._dropped >= droppable):
                    zero += drift
                elif drift < -_JITTER:
                    self._dropped += seconds
                    self._decoded += seconds
                    self.anchors.append((self._decoded, self.position))
                    continue
            self.position += seconds
            self._decoded += seconds
            yield item

    def _fill(self, seconds: float) -> float:
        if self._decoded:
            self.gaps.append((self.position, seconds))
        self.position += seconds
        self.anchors.append((self._decoded, self.position))
        return seconds


def _look_ahead(source: Iterator[FrameOrGap], ahead: deque[FrameOrGap]) -> list[av.AudioFrame]:
    frames = [each for each in ahead if not isinstance(each, float)]
    seconds = sum(each.samples / each.sample_rate for each in frames)
    while seconds < _LOOKAHEAD and (item := next(source, None)) is not None:
        ahead.append(item)
        if not isinstance(item, float):
            frames.append(item)
            seconds += item.samples / item.sample_rate
    return frames


def _sustained_drift(
    drift: float, following: Iterable[av.AudioFrame], time_base: float, expected: float
) -> float:
    """The part of a timestamp jump, in seconds, that all the following frames confirm."""
    drifts = [drift]
    for frame in following:
        if frame.pts is not None:
            drifts.append(frame.pts * time_base - expected)
        expected += frame.samples / frame.sample_rate
    return max(min(drifts), 0.0) if drift > 0 else min(max(drifts), 0.0)
