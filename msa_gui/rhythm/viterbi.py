"""The best path through a small hidden Markov model."""

import numpy as np

from msa_gui.concurrency import checkpoint


def best_path(gains: np.ndarray, costs: np.ndarray) -> tuple[np.ndarray, float]:
    """A state for each step, and the total of `gains[step, state]` less `costs[state, state before]`."""
    states = np.arange(gains.shape[1])
    origins = np.zeros(gains.shape, np.int16)
    totals = gains[0].astype(np.float64)
    for step in range(1, len(gains)):
        checkpoint()
        options = totals - costs
        origins[step] = best = options.argmax(axis=1)
        totals = options[states, best] + gains[step]
    path = np.full(len(gains), totals.argmax())
    for step in range(len(gains) - 1, 0, -1):
        path[step - 1] = origins[step, path[step]]
    return path, float(totals.max())
