"""A decoded recording."""

import mmap
from dataclasses import dataclass
from pathlib import Path

import numpy as np

ANALYSIS_RATE = 22050
ENVELOPE_HOP = 256


@dataclass(frozen=True, eq=False)
class Song:
    """`samples` and `envelope` are empty in a song that was decoded for analysis alone."""

    path: Path
    rate: int
    samples: np.ndarray  # (frames, 1 or 2) float32 at `rate`; mapped from disk when long
    mono: np.ndarray  # float32 at ANALYSIS_RATE, with mean 0 and RMS 0.1 unless silent
    duration: float
    warnings: tuple[str, ...]
    envelope: np.ndarray  # (n, 2) float32: the least and greatest sample of each ENVELOPE_HOP frames

    def frame_at(self, time: float) -> int:
        """The nearest frame, from 0 to one past the last."""
        return round(min(max(time * self.rate, 0), len(self.samples)))

    def release_pages(self) -> None:
        """Call while going through `samples`, or all that was read of a mapped song stays resident."""
        mapping = self.samples.base
        if isinstance(mapping, mmap.mmap) and hasattr(mmap, "MADV_DONTNEED"):
            mapping.madvise(mmap.MADV_DONTNEED)
