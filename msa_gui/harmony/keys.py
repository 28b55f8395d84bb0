"""Keys. The chord network proposes where they change, and each passage's chords decide its tonic."""

from itertools import pairwise

import numpy as np

from msa_gui.annotations.chords.notes import Key, pitch_class
from msa_gui.harmony.predictions import Predictions
from msa_gui.harmony.runs import best_runs
from msa_gui.learned.layers import load_network
from msa_gui.learned.tonic_network import tonic_network

_PROPOSAL_COST = 25.0  # seconds times nats
# Nats by which a passage must prefer a tonic of its own: more for related keys, which are easily confused.
_CHANGE_COSTS = np.where(np.isin((np.arange(12)[:, None] - np.arange(12)) % 12, (3, 5, 7, 9)), 5.0, 3.0)
_FULL_PASSAGE = 25.0  # seconds: a shorter one counts for less
_SHIFT_COST = 0.3  # notes outside the scale, for moving a change by a step
_END_STEPS = 8  # that count as the first chord, or as the last


def tonic_inputs(found: Predictions, steps: slice) -> np.ndarray:
    """(12, 60) for each pitch class: how long it is a root or the bass, where, and after which chords."""
    triads = found.triads[steps, :, :2]
    changes = np.diff(triads, axis=0)
    begun, ended = changes.clip(0), (-changes).clip(0)
    moves = np.hstack(
        [np.einsum("sra,srb->rab", np.roll(ended, -step, axis=1), begun).reshape(12, 4) for step in range(12)]
    )
    elapsed = np.cumsum(triads.sum(axis=(1, 2))) / _END_STEPS
    ends = [np.tensordot(np.exp(-np.abs(elapsed - end)), triads, 1) / _END_STEPS for end in (0, elapsed[-1])]
    shares = np.hstack([triads.mean(axis=0), found.chords[steps, :, 2:5].mean(axis=0)])
    roots = 2 * np.sqrt(np.hstack([shares, moves / (moves.sum() + 1)]))
    return np.column_stack([roots, *ends, 3 * shares[:, :2], 3 * found.basses[steps].mean(axis=0)])


def _tonics(found: Predictions, seconds: np.ndarray, firsts: list[int]) -> np.ndarray:
    """(passages, 12) logits, for the passages that begin at the steps `firsts`."""
    inputs = [tonic_inputs(found, slice(*passage)) for passage in pairwise([*firsts, len(seconds)])]
    weights = np.minimum(np.add.reduceat(seconds, firsts) / _FULL_PASSAGE, 1)
    return weights[:, None] * tonic_network(load_network("tonic"), np.stack(inputs, axis=1))


def _fit(found: Predictions, key: Key) -> np.ndarray:
    """(steps,): how many notes of the major or minor triad are in the key's scale."""
    scale = np.isin(np.arange(12), [pitch_class(key.signature + fifths) for fifths in range(-1, 6)]).astype(
        int
    )
    notes = np.column_stack([scale + np.roll(scale, -third) + np.roll(scale, -7) for third in (4, 3)])
    return np.tensordot(found.triads[:, :, :2], notes, 2)


def _best_change(found: Predictions, old: Key, new: Key, proposed: int, changes: list[int]) -> int:
    """The one of the chord `changes` that best parts the two scales. The network tends to be a bar late."""
    lead = np.cumsum(np.insert(_fit(found, old) - _fit(found, new), 0, 0))
    return max(changes, key=lambda step: lead[step] - _SHIFT_COST * abs(step - proposed))


def find_keys(found: Predictions, seconds: np.ndarray, changes: list[int]) -> dict[int, Key]:
    """The keys by their first steps, which are among the chord `changes`. Steps last (steps,) `seconds`."""
    seconds = seconds * (1 - found.no_chord)
    local = np.log(found.keys.sum(axis=2) + 1e-3) * seconds[:, None]
    firsts = [changes[run.start] for run, _ in best_runs(np.add.reduceat(local, changes), _PROPOSAL_COST)]
    firsts = [firsts[run.start] for run, _ in best_runs(_tonics(found, seconds, firsts), _CHANGE_COSTS)]
    tonics = _tonics(found, seconds, firsts).argmax(axis=1)
    keys: dict[int, Key] = {}
    for (first, stop), tonic in zip(pairwise([*firsts, len(seconds)]), tonics, strict=True):
        major, minor = seconds[first:stop] @ found.triads[first:stop, tonic, :2]
        key = Key.on(int(tonic), minor=bool(minor > major))
        if not keys:
            keys[0] = key
        elif key != keys[latest := max(keys)]:
            between = [step for step in changes if latest < step < stop]
            keys[_best_change(found, keys[latest], key, first, between)] = key
    return keys
