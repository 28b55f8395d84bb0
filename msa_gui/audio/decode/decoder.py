"""What the two decoders, libsndfile and FFmpeg, have in common. Both get an open file and never its name."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from msa_gui.audio.song import Anchor

# Large, because each call that releases the GIL may wait 5 ms for it while the window starts up.
BLOCK_FRAMES = 1 << 20
LONGEST_SECONDS = 3 * 3600 + 60
NOT_AUDIO = "it is not audio in a format that can be read"


class Unreadable(Exception):
    """Its message is the cause, to follow the file's name."""


class Source(Protocol):
    rate: int
    channels: int  # 1 or 2
    stated_seconds: float | None  # None where the file does not say, or cannot be believed

    def blocks(self) -> Iterator[np.ndarray]:
        """Fresh (frames, channels) float32 arrays, until the data ends."""

    # These are complete once the blocks have ended.

    @property
    def damage(self) -> str | None: ...

    @property
    def remarks(self) -> tuple[str, ...]: ...

    @property
    def anchors(self) -> tuple[Anchor, ...]: ...

    def close(self) -> None: ...
