"""Training the chord network."""

import functools
from pathlib import Path

import numpy as np
import torch

from msa_gui.annotations.model import Beats
from msa_gui.features.beat_sync import subdivided
from msa_gui.features.nnls_chroma import CHROMA_RATE
from msa_gui.harmony.inputs import Repeats, all_repeats, half_steps, network_inputs, step_grid
from msa_gui.learned.chord_network import BASS, CHORD, KEY, NONE, chord_network
from resources.training import chord_examples
from resources.training.chord_examples import KINDS, ChordExample
from resources.training.recordings import rng_for
from resources.training.torch_layers import Losses, TorchLayers, fit

_MIXTURE = (0.54, 0.14, 0.14, 0.16, 0.02)  # of KINDS
_STEPS, _BATCH = 3000, 2
_EXCERPT = 160  # steps
_GRIDS = {"right": 0.72, "double": 0.1, "half": 0.08, "none": 0.1}


@functools.cache
def _steps(song: ChordExample, grid: str) -> tuple[np.ndarray, np.ndarray, list[Repeats]]:
    """The edges, places in the bar and repeats, on the beats as a tracker may find them."""
    times, positions, beat = song.times, song.positions, np.median(np.diff(song.times))
    if grid == "double" and beat > 0.5:
        times = subdivided(times, 2)
        positions = (np.arange(len(times)) - 2 * np.argmax(positions == 1)) % 4 + 1
    elif grid == "half" and beat < 0.55:
        times = times[positions % 2 == 1]
        positions = np.arange(len(times)) % 4 + 1
    edges, positions = step_grid(Beats(times, positions, grid != "none"), len(song.chroma) / CHROMA_RATE)
    return edges, positions, all_repeats(half_steps(song.chroma, np.maximum(edges - song.lead, 0)))


def _coloured(halves: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """As if of other instruments: another contrast, balance and overtones, and notes outside the chord."""
    halves = halves ** np.float32(np.exp(rng.normal(0, 0.15)))
    halves *= np.exp(rng.normal(0, 0.15, (2, 1)) + rng.normal(0, 0.1, (2, 12))).astype(np.float32)
    halves += np.float32(rng.choice([0, 0.2]) * rng.random()) * np.roll(halves, 7, axis=3)
    halves[:, :, 1] += np.float32(rng.choice([0, 0.4]) * rng.random()) * halves[:, :, 0]
    halves += np.float32(rng.choice([0, 0.4]) * rng.random()) * np.roll(halves, rng.integers(len(halves)), 0)
    if rng.random() < 0.08:
        halves[:, :, 0] *= np.float32(rng.random() ** 2)
    return halves


def excerpt(song: ChordExample, rng: np.random.Generator, length: int) -> list[np.ndarray]:
    """The network's two inputs and three targets, for `length` steps of an augmented song."""
    edges, positions, repeats = _steps(song, rng.choice(list(_GRIDS), p=list(_GRIDS.values())))
    positions = np.roll(positions, rng.choice(4, p=[0.75, 0.05, 0.15, 0.05])) * (rng.random() > 0.08)
    halves = half_steps(song.chroma, np.maximum(edges - song.lead + rng.normal(0, 0.03), 0))
    halves = _coloured(halves, rng)
    pitches, beats = network_inputs(halves, repeats, edges, positions)
    first = np.clip(
        rng.integers(-length // 4, max(len(beats) - length * 3 // 4, 1)), 0, max(len(beats) - length, 0)
    )
    steps = (first + np.arange(length)) % len(beats)
    moments = edges[steps] + np.diff(edges)[steps] * rng.uniform(0.2, 0.8, length)
    chords = (np.searchsorted(song.starts, moments, "right") - 1).clip(0)
    return [pitches[:, steps], beats[steps], song.classes[chords], song.basses[chords], song.keys[chords]]


def _entropy(logits: torch.Tensor, right: torch.Tensor) -> torch.Tensor:
    """The cross-entropy, where any of the `right` classes will do."""
    return (logits.logsumexp(1) - logits.masked_fill(~right, -1e4).logsumexp(1)).mean()


def _losses(net: TorchLayers, arrays: list[np.ndarray]) -> Losses:
    pitches, beats, classes, basses, keys = map(torch.from_numpy, arrays)
    logits = chord_network(net, pitches, beats).float().transpose(0, 1)
    chords = torch.cat([logits[:, :, CHORD].flatten(1), logits[:, :, NONE].mean(1, keepdim=True)], 1)
    return {
        "chord": _entropy(chords, classes),
        "bass": 0.3 * _entropy(logits[:, :, BASS], basses),
        "key": 0.3 * _entropy(logits[:, :, KEY].flatten(1), keys),
    }


def train(work: Path, names: list[str], out: Path) -> None:
    rng = rng_for("chords")
    kinds = [[chord_examples.load(work, name) for name in names if name.startswith(kind)] for kind in KINDS]

    def losses(net: TorchLayers) -> Losses:
        songs = kinds[rng.choice(len(kinds), p=_MIXTURE)]
        return _losses(net, excerpt(songs[rng.integers(len(songs))], rng, _EXCERPT))

    fit(losses, out / "chords.npz", steps=_STEPS, batch=_BATCH, rate=0.004, decay=0.05)
