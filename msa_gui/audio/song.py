"""A decoded recording, and its sample rates."""

import mmap
from dataclasses import dataclass
from pathlib import Path

import numpy as np

ANALYSIS_RATE = 22050
ENVELOPE_HOP = 256

# Seconds of decoded frames, not counting gaps, and the time that a player shows at that point.
Anchor = tuple[float, float]


def shown_name(path: Path) -> str:
    """The file's name, without the bytes and control characters that cannot be shown."""
    return "".join(each if each.isprintable() else "?" for each in path.name or str(path))


def warnings_about(path: Path, faults: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(f"{shown_name(path)} {fault}." for fault in faults)


def release_pages(sound: np.ndarray) -> None:
    """Drop a memory-mapped array's resident pages. Call it while reading through a long song."""
    owner = sound.base
    while isinstance(owner, np.ndarray):
        owner = owner.base
    if isinstance(owner, mmap.mmap) and hasattr(mmap, "MADV_DONTNEED"):
        owner.madvise(mmap.MADV_DONTNEED)


@dataclass(frozen=True, eq=False)
class Song:
    """A decoded recording. `samples` and `envelope` are empty if it was decoded for analysis alone."""

    path: Path
    rate: int  # Hz
    samples: np.ndarray  # (frames, 1 or 2) float32 at `rate`; mapped from disk when long
    mono: np.ndarray  # (n,) float32 at ANALYSIS_RATE; mean 0 and RMS 0.1 unless silent; mapped when long
    duration: float  # seconds
    faults: tuple[str, ...]  # warnings without the file's name, since copies share them in the cache
    envelope: np.ndarray  # (n, 2) float32: the least and greatest sample of each ENVELOPE_HOP frames
    anchors: tuple[Anchor, ...] = ()  # one for each late start, gap or overlap, in order

    @property
    def warnings(self) -> tuple[str, ...]:
        return warnings_about(self.path, self.faults)

    def frame_at(self, time: float) -> int:
        """The nearest frame, from 0 to one past the last."""
        return round(min(max(time * self.rate, 0), len(self.samples)))

    def release_pages(self) -> None:
        release_pages(self.samples)
