"""Training the chord network."""

import functools
from pathlib import Path

import numpy as np
import torch

from msa_gui.annotations.model import Beats
from msa_gui.features.beat_sync import subdivided
from msa_gui.features.nnls_chroma import CHROMA_RATE
from msa_gui.harmony.inputs import Repeats, all_repeats, half_steps, network_inputs, step_grid
from msa_gui.learned.chord_network import BASS, CHORD, ENSEMBLE, KEY, NONE, chord_network
from resources.training import chord_examples
from resources.training.chord_examples import KINDS, ChordExample
from resources.training.recordings import rng_for
from resources.training.torch_layers import Losses, TorchLayers, fit

# For each member of the ensemble: its shares of KINDS, and of the chords that change between major and minor.
_MIXTURES = ((0.6, 0.16, 0.12, 0.1, 0.02), (0.58, 0.08, 0.2, 0.12, 0.02))
_ALTERED = (0, 0.07)
_PARALLEL = {0: 1, 1: 0, 2: 4, 4: 2}  # indices into QUALITIES
_STEPS, _BATCH = 6000, 3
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


def _misleading(repeats: list[Repeats], rng: np.random.Generator) -> list[Repeats]:
    """With some bars' repeats taken from elsewhere. Real differences are too rare to learn from."""
    size = len(repeats[0][0])
    rows = np.arange(size)
    for first in rng.integers(size, size=rng.poisson(size / 60)):
        span = rows[first : first + rng.choice([2, 4, 4, 8])]
        span[:] = (span + rng.integers(size)) % size
    return [(others[rows], similarity) for others, similarity in repeats]


def _alter_thirds(
    song: ChordExample, halves: np.ndarray, edges: np.ndarray, share: float, rng: np.random.Generator
) -> np.ndarray:
    """Turn some clear major chords in `halves` to minor and back, and return the song's new `classes`.

    Otherwise the network learns to take the third from the key and the repeats, whatever is played.
    """
    classes, bounds = song.classes.copy(), np.searchsorted(edges, np.append(song.starts, np.inf) - 0.05)
    for chord in np.flatnonzero(rng.random(len(classes)) < share):
        root, quality = divmod(int(classes[chord].argmax()), CHORD.stop)
        own, thirds = halves[bounds[chord] : bounds[chord + 1]], (root + np.array([3, 4])) % 12
        if root == 12 or quality not in _PARALLEL or classes[chord].sum() > 1 or not 0 < len(own) <= 16:
            continue
        treble = own[:, :, 1].mean(axis=(0, 1))
        absent, present = treble[thirds[::-1] if quality in (1, 4) else thirds]
        if present > max(3 * absent, 0.5 * treble.max()):
            own[..., thirds] = own[..., thirds[::-1]]
            classes[chord] = np.arange(classes.shape[1]) == root * CHORD.stop + _PARALLEL[quality]
    return classes


def excerpt(
    song: ChordExample, rng: np.random.Generator, length: int, altered: float = 0
) -> list[np.ndarray]:
    """The network's two inputs and three targets, for `length` steps of an augmented song."""
    edges, positions, repeats = _steps(song, rng.choice(list(_GRIDS), p=list(_GRIDS.values())))
    positions = np.roll(positions, rng.choice(4, p=[0.75, 0.05, 0.15, 0.05])) * (rng.random() > 0.08)
    halves = half_steps(song.chroma, np.maximum(edges - song.lead + rng.normal(0, 0.03), 0))
    classes = _alter_thirds(song, halves, edges, altered, rng) if altered else song.classes
    halves = _coloured(halves, rng)
    pitches, beats = network_inputs(halves, _misleading(repeats, rng), edges, positions)
    first = np.clip(
        rng.integers(-length // 4, max(len(beats) - length * 3 // 4, 1)), 0, max(len(beats) - length, 0)
    )
    steps = (first + np.arange(length)) % len(beats)
    moments = edges[steps] + np.diff(edges)[steps] * rng.uniform(0.2, 0.8, length)
    chords = (np.searchsorted(song.starts, moments, "right") - 1).clip(0)
    return [pitches[:, steps], beats[steps], classes[chords], song.basses[chords], song.keys[chords]]


def _entropy(logits: torch.Tensor, right: torch.Tensor) -> torch.Tensor:
    """The cross-entropy, where any of the `right` classes will do."""
    return (logits.logsumexp(1) - logits.masked_fill(~right, -1e4).logsumexp(1)).mean()


def _losses(net: TorchLayers, arrays: list[np.ndarray]) -> Losses:
    pitches, beats, classes, basses, keys = map(torch.from_numpy, arrays)
    with torch.autocast("cpu"):
        logits = chord_network(net, pitches, beats).float().transpose(0, 1)
    chords = torch.cat([logits[:, :, CHORD].flatten(1), logits[:, :, NONE].mean(1, keepdim=True)], 1)
    return {
        "chord": _entropy(chords, classes),
        "bass": 0.3 * _entropy(logits[:, :, BASS], basses),
        "key": 0.3 * _entropy(logits[:, :, KEY].flatten(1), keys),
    }


def train(work: Path, names: list[str], out: Path, member: int) -> None:
    rng = rng_for("chords")
    rng.bit_generator.advance(member << 64)
    kinds = [[chord_examples.load(work, name) for name in names if name.startswith(kind)] for kind in KINDS]

    def losses(net: TorchLayers) -> Losses:
        songs = kinds[rng.choice(len(kinds), p=_MIXTURES[member])]
        return _losses(net, excerpt(songs[rng.integers(len(songs))], rng, _EXCERPT, _ALTERED[member]))

    path = out / f"{ENSEMBLE[member]}.npz"
    fit(losses, path, steps=_STEPS, batch=_BATCH, rate=0.005, decay=0.1, seed=member, muon=True)
