"""What the chord network says of each step."""

from typing import NamedTuple

import numpy as np

from msa_gui.harmony.inputs import all_repeats, half_steps, network_inputs, repeat_means
from msa_gui.learned.chord_network import BASS, CHORD, KEY, NONE, chord_network
from msa_gui.learned.layers import load_network, softmax

_BLOCK, _MARGIN = 1200, 64  # steps: a long piece is taken in blocks, within which repeats are sought
_VOTE = 0.5


class Predictions(NamedTuple):
    """Probabilities for each step. Pitch classes count from C."""

    chords: np.ndarray  # (steps, 12 roots, QUALITIES)
    no_chord: np.ndarray  # (steps,)
    basses: np.ndarray  # (steps, 12)
    keys: np.ndarray  # (steps, 12 tonics x major and minor)


def _block(chroma: np.ndarray, edges: np.ndarray, positions: np.ndarray) -> Predictions:
    halves = half_steps(chroma, edges)
    repeats = all_repeats(halves)
    inputs = network_inputs(halves, repeats, edges, positions)
    logits = chord_network(load_network("chords"), *inputs).swapaxes(0, 1)
    size = len(logits)
    chords = softmax(
        np.column_stack([logits[:, :, CHORD].reshape(size, -1), logits[:, :, NONE].mean(axis=1)])
    )
    basses, keys = softmax(logits[:, :, BASS]), softmax(logits[:, :, KEY].reshape(size, -1))
    for others, similarity in repeats:
        share = _VOTE * similarity.max(axis=1, keepdims=True).clip(0) ** 2
        chords, basses = (
            each + share * (repeat_means(each, others, similarity) - each) for each in (chords, basses)
        )
    return Predictions(chords[:, :-1].reshape(size, 12, -1), chords[:, -1], basses, keys)


def predict(chroma: np.ndarray, edges: np.ndarray, positions: np.ndarray) -> Predictions:
    """From (frames, 24) chroma, and the steps that `step_grid` gives."""
    blocks = []
    for own in np.array_split(np.arange(len(positions)), -(-len(positions) // _BLOCK)):
        first, stop = max(own[0] - _MARGIN, 0), own[-1] + 1 + _MARGIN
        block = _block(chroma, edges[first : stop + 1], positions[first:stop])
        blocks.append([each[own - first] for each in block])
    return Predictions(*map(np.concatenate, zip(*blocks, strict=True)))
