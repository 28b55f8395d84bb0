"""What the chord network says of each step."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from msa_gui.harmony.inputs import Repeats, all_repeats, half_steps, network_inputs, repeat_means
from msa_gui.learned.chord_network import BASS, CHORD, KEY, NONE, QUALITIES, chord_network
from msa_gui.learned.layers import Layers, softmax

TRIADS = (("maj", "7", "maj7"), ("min", "min7"), ("sus4",), ("dim", "hdim7", "dim7"))  # with their sevenths
MEMBERS = np.array([[quality in triad for triad in TRIADS] for quality in QUALITIES], np.float32)

_BLOCK, _MARGIN = 1200, 64  # steps: a long piece is taken in blocks, within which repeats are sought
_VOTE = 0.25  # the exponent with which exact repeats about treble a chord's odds
_SILENT = 0.05  # chroma


@dataclass(frozen=True, eq=False)
class Predictions:
    """Probabilities for each step. Pitch classes count from C."""

    chords: np.ndarray  # (steps, 12 roots, QUALITIES)
    no_chord: np.ndarray  # (steps,)
    basses: np.ndarray  # (steps, 12)
    keys: np.ndarray  # (steps, 12 tonics, major and minor)

    @cached_property
    def triads(self) -> np.ndarray:
        """(steps, 12 roots, TRIADS)."""
        return self.chords @ MEMBERS


def _voted(own: np.ndarray, repeats: list[Repeats]) -> np.ndarray:
    """(steps, classes) probabilities, tipped towards the repeats'. A clear difference outweighs them."""
    voted = own.copy()
    for others, similarity in repeats:
        voted *= (repeat_means(own, others, similarity) + 0.1) ** (
            _VOTE * similarity.max(axis=1, keepdims=True).clip(0)
        )
    return voted / voted.sum(axis=1, keepdims=True)


def _block(
    nets: Sequence[Layers], chroma: np.ndarray, edges: np.ndarray, positions: np.ndarray
) -> Predictions:
    halves = half_steps(chroma, edges)
    repeats = all_repeats(halves)
    inputs = network_inputs(halves, repeats, edges, positions)
    logits = np.mean([chord_network(net, *inputs) for net in nets], axis=0).swapaxes(0, 1)
    size = len(logits)
    chords = softmax(
        np.column_stack([logits[:, :, CHORD].reshape(size, -1), logits[:, :, NONE].mean(axis=1)])
    )
    basses, keys = softmax(logits[:, :, BASS]), softmax(logits[:, :, KEY].reshape(size, -1))
    chords, basses = _voted(chords, repeats), _voted(basses, repeats)
    chords[halves.max(axis=(1, 2, 3)) < _SILENT] = np.arange(chords.shape[1]) == chords.shape[1] - 1
    return Predictions(chords[:, :-1].reshape(size, 12, -1), chords[:, -1], basses, keys.reshape(size, 12, 2))


def predict(
    nets: Sequence[Layers], chroma: np.ndarray, edges: np.ndarray, positions: np.ndarray
) -> Predictions:
    """From (frames, 24) chroma, and the steps that `step_grid` gives."""
    blocks = []
    for own in np.array_split(np.arange(len(positions)), -(-len(positions) // _BLOCK)):
        first, stop = max(own[0] - _MARGIN, 0), own[-1] + 1 + _MARGIN
        block = _block(nets, chroma, edges[first : stop + 1], positions[first:stop])
        blocks.append([each[own - first] for each in vars(block).values()])
    return Predictions(*map(np.concatenate, zip(*blocks, strict=True)))
