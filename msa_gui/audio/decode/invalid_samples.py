"""Silencing the samples of a damaged float file: NaN, infinities and spikes."""

import numpy as np

_MAX_SAMPLE = 2.0**32  # some programs write float files at the scale of integers
_HEADROOM = 8.0  # times full scale: up to here a sample is never a spike
_MAX_CREST = 25.0  # times the upper quartile of the loudest window, which even dry drums stay under
_WINDOW_SECONDS = 0.25


class SampleCheck:
    """A spike is far over full scale, and far over any level that the sound has sustained so far."""

    def __init__(self, rate: int) -> None:
        self.found_invalid = False
        self._window = round(_WINDOW_SECONDS * rate)
        self._limit = _HEADROOM

    def silenced(self, block: np.ndarray) -> np.ndarray:
        """The (frames, channels) block with zeros for its invalid samples."""
        if -self._limit <= block.min() <= block.max() <= self._limit:
            return block
        sizes = np.abs(block)
        possible = np.where(sizes <= _MAX_SAMPLE, sizes, 0).max(axis=1)
        windows = np.array_split(possible, max(len(block) // self._window, 1))
        sustained = max(float(np.percentile(each, 75)) for each in windows)
        self._limit = min(max(self._limit, _MAX_CREST * sustained), _MAX_SAMPLE)
        valid = sizes <= self._limit
        self.found_invalid |= not valid.all()
        return np.where(valid, block, np.float32(0))
