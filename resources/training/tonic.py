"""Training the tonic's regression, on the chords that the chord network finds."""

from pathlib import Path

import numpy as np
import torch
from torch.nn import functional

from msa_gui.annotations.model import Beats
from msa_gui.features.nnls_chroma import CHROMA_RATE
from msa_gui.harmony.inputs import step_grid
from msa_gui.harmony.keys import tonic_inputs
from msa_gui.harmony.predictions import predict
from msa_gui.harmony.runs import best_runs
from msa_gui.learned.chord_network import ENSEMBLE
from msa_gui.learned.layers import Layers, read_network
from msa_gui.learned.tonic_network import tonic_network
from resources.training import chord_examples
from resources.training.chord_examples import ChordExample
from resources.training.torch_layers import Losses, TorchLayers, fit

_MIN_STEPS = 48
_PENALTY = 0.002  # on the squared weights


def passages(nets: list[Layers], song: ChordExample) -> list[tuple[np.ndarray, int]]:
    """The inputs and the tonic of each long passage in one key."""
    edges, positions = step_grid(Beats(song.times, song.positions), len(song.chroma) / CHROMA_RATE)
    found = predict(nets, song.chroma, edges, positions)
    chords = (np.searchsorted(song.starts, (edges[1:] + edges[:-1]) / 2) - 1).clip(0)
    runs = best_runs(song.keys[chords].reshape(-1, 12, 2).any(axis=2), 1)
    return [
        (tonic_inputs(found, steps), tonic) for steps, tonic in runs if steps.stop - steps.start >= _MIN_STEPS
    ]


def train(work: Path, names: list[str], out: Path) -> None:
    nets = [read_network(out / f"{name}.npz") for name in ENSEMBLE]
    songs = (chord_examples.load(work, name) for name in names if name.startswith("own"))
    inputs, tonics = zip(*(each for song in songs for each in passages(nets, song)), strict=True)
    batch, targets = torch.from_numpy(np.stack(inputs, axis=1, dtype=np.float32)), torch.tensor(tonics)

    def losses(net: TorchLayers) -> Losses:
        entropy = functional.cross_entropy(tonic_network(net, batch).float(), targets)
        return {"tonic": entropy, "weights": _PENALTY * net.weights["tonic"].square().sum()}

    fit(losses, out / "tonic.npz", steps=300, rate=0.03, decay=0)
