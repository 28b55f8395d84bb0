"""The interface of the two decoders, libsndfile and FFmpeg. Both get an open file and never its name."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from msa_gui.audio.song import Anchor

# Large, because each call that releases the GIL may wait 5 ms for it while the window starts up.
BLOCK_FRAMES = 1 << 20
MAX_SECONDS = 3 * 3600 + 60
NOT_AUDIO = "it is not audio in a format that can be read"


class DecodeError(Exception):
    """The message is the cause, worded to follow the file's name."""


class Decoder(ABC):
    """One open file. `damage`, `remarks` and `anchors` are set once `blocks` is exhausted."""

    rate: int  # Hz
    channels: int  # 1 or 2
    stated_seconds: float | None  # None where the header gives no reliable length
    damage: str | None = None  # a warning, worded to follow the file's name
    remarks: tuple[str, ...] = ()  # further warnings
    anchors: tuple[Anchor, ...] = ()

    @abstractmethod
    def blocks(self) -> Iterator[np.ndarray]:
        """New (frames, channels) float32 arrays, until the data ends."""

    @abstractmethod
    def close(self) -> None: ...
