"""How closely each passage of a recording is repeated in the minutes after it."""

import numpy as np

from msa_gui.concurrency import parallel_map
from msa_gui.structure.pieces.coarse_features import STEPS

REACH = 400  # moments: six minutes
PASSAGE = 7  # moments
_CHUNK = 256


def repeats(pattern: np.ndarray) -> np.ndarray:
    """(moments, REACH): the likeness of the passages around a moment and around the one so much later."""
    count, half, width = len(pattern), PASSAGE // 2, pattern.shape[2]

    def chunk(first: int) -> np.ndarray:
        size = min(_CHUNK, count - first)
        rows = size + 2 * half
        around = np.zeros((rows + REACH + 1, STEPS, width), np.float32)
        inside = pattern[max(first - half, 0) : first - half + len(around)]
        around[max(half - first, 0) :][: len(inside)] = inside
        own, best = around[:rows].reshape(rows, -1), np.zeros((size, REACH), np.float32)
        for late in range(STEPS):  # a repeat seldom comes a whole number of moments later
            later = around.ravel()[late * width :][: (rows + REACH) * STEPS * width].reshape(rows + REACH, -1)
            by_lag = np.lib.stride_tricks.sliding_window_view((own @ later.T).ravel(), REACH)[
                :: len(later) + 1
            ]
            best = np.maximum(best, sum(by_lag[at : at + size] for at in range(PASSAGE)) / PASSAGE)
        return best

    return np.concatenate(parallel_map(chunk, range(0, count, _CHUNK)))
