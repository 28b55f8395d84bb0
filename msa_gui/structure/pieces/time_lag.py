"""The time-lag similarity matrix of a long recording."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from msa_gui.concurrency import parallel_map
from msa_gui.features.spectra import zero_padded
from msa_gui.structure.pieces.coarse_features import STEPS

MAX_LAG = 400  # blocks: six minutes
PASSAGE = 7  # blocks over which the similarity is averaged
_CHUNK = 256


def time_lag_matrix(pattern: np.ndarray) -> np.ndarray:
    """(blocks, STEPS, features) to (blocks, MAX_LAG): each passage's similarity to that so much later."""
    count, half, width = len(pattern), PASSAGE // 2, pattern.shape[2]

    def chunk(first: int) -> np.ndarray:
        size = min(_CHUNK, count - first)
        rows = size + 2 * half
        around = zero_padded(pattern, first - half, rows + MAX_LAG + 1)
        own, best = around[:rows].reshape(rows, -1), np.zeros((size, MAX_LAG), np.float32)
        for shift in range(STEPS):  # a repeat's lag is seldom a whole number of blocks
            later = around.reshape(-1, width)[shift : shift - STEPS].reshape(rows + MAX_LAG, -1)
            by_lag = sliding_window_view((own @ later.T).ravel(), MAX_LAG)[:: len(later) + 1]
            best = np.maximum(best, sum(by_lag[at : at + size] for at in range(PASSAGE)) / PASSAGE)
        return best

    return np.concatenate(parallel_map(chunk, range(0, count, _CHUNK)))
