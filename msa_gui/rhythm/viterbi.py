"""Viterbi decoding of a small hidden Markov model. Hand-written, since librosa's needs numba."""

import numpy as np

from msa_gui.concurrency import checkpoint


def viterbi(scores: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """The (steps,) states that maximise `scores[step, state]` less `costs[state, previous state]`."""
    states = np.arange(scores.shape[1])
    backpointers = np.zeros(scores.shape, np.int16)
    totals = scores[0].astype(np.float64)
    for step in range(1, len(scores)):
        checkpoint()
        options = totals - costs
        backpointers[step] = best = options.argmax(axis=1)
        totals = options[states, best] + scores[step]
    path = np.full(len(scores), totals.argmax())
    for step in range(len(scores) - 1, 0, -1):
        path[step - 1] = backpointers[step, path[step]]
    return path


def smoothed_mask(scores: np.ndarray, switch_cost: float) -> np.ndarray:
    """(steps,) booleans: where the `scores` are positive for long enough to pay for switching on and off."""
    return viterbi(np.column_stack([np.zeros_like(scores), scores]), switch_cost * (1 - np.eye(2))) == 1
