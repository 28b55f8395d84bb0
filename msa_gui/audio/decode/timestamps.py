"""Placing decoded frames at the times that a player shows for them."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import av

from msa_gui.audio.song import Anchor

FrameOrGap = av.AudioFrame | float  # a gap is its length in seconds

_JITTER = 0.05  # seconds: timestamps are rounded, and Vorbis's are off by part of a block
_CONFIRMATION = 0.5  # seconds for which a jump must last, since a lone timestamp may be damaged
_LONGEST_OVERLAP = 1.0  # a longer step back is a clock that starts again, as in joined files
_MOST_OVERLAP = 0.02  # of the sound; beyond that the timestamps are what is wrong


@dataclass(frozen=True)
class Timing:
    """What a container says of its clock, in seconds."""

    tick: float | None  # None where timestamps are only worked out from the data
    origin: float | None  # the timestamp at which a player shows 0, if the sound starts later
    longest_gap: float


class Clock:
    """Turns frames into frames and seconds of silence, and keeps account of both."""

    def __init__(self) -> None:
        self.position = 0.0  # as a player shows it
        self.anchors: list[Anchor] = []
        self.gaps: list[tuple[float, float]] = []  # the start and length of each silence inside the sound
        self.jumps: list[float] = []  # where a gap too long to believe was closed up
        self._decoded = 0.0
        self._dropped = 0.0

    def place(self, items: Iterable[FrameOrGap], timing: Timing) -> Iterator[FrameOrGap]:
        """A float among `items` is a stretch that is known to be missing."""
        source, ahead = iter(items), deque[FrameOrGap]()
        zero = None if timing.origin is None else timing.origin - self.position  # the timestamp of position 0
        while (item := ahead.popleft() if ahead else next(source, None)) is not None:
            if isinstance(item, float):
                yield self._fill(item)
                continue
            seconds = item.samples / item.sample_rate
            if timing.tick and (stamp := item.pts) is not None:
                if zero is None:
                    zero = stamp * timing.tick - self.position
                drift = stamp * timing.tick - zero - self.position
                least = _JITTER if self._decoded else 0.0
                if abs(drift) > least:
                    following = _look_ahead(source, ahead)
                    drift = _lasting(drift, following, timing.tick, zero + self.position + seconds)
                if drift > timing.longest_gap:
                    self.jumps.append(self.position)
                    zero += drift
                elif drift > least:
                    yield self._fill(drift)
                elif drift < -_LONGEST_OVERLAP or (drift < -_JITTER and not self._may_drop()):
                    zero += drift
                elif drift < -_JITTER:
                    self._drop(seconds)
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

    def _may_drop(self) -> bool:
        return self._dropped < _LONGEST_OVERLAP + _MOST_OVERLAP * self._decoded

    def _drop(self, seconds: float) -> None:
        self._dropped += seconds
        self._decoded += seconds
        self.anchors.append((self._decoded, self.position))


def _look_ahead(source: Iterator[FrameOrGap], ahead: deque[FrameOrGap]) -> list[av.AudioFrame]:
    frames = [each for each in ahead if not isinstance(each, float)]
    seconds = sum(each.samples / each.sample_rate for each in frames)
    while seconds < _CONFIRMATION and (item := next(source, None)) is not None:
        ahead.append(item)
        if not isinstance(item, float):
            frames.append(item)
            seconds += item.samples / item.sample_rate
    return frames


def _lasting(drift: float, following: Iterable[av.AudioFrame], tick: float, expected: float) -> float:
    """As much of a jump as all the following frames agree on."""
    drifts = [drift]
    for frame in following:
        if frame.pts is not None:
            drifts.append(frame.pts * tick - expected)
        expected += frame.samples / frame.sample_rate
    return max(min(drifts), 0.0) if drift > 0 else min(max(drifts), 0.0)
