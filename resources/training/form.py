"""Training the form network."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch.nn import functional

from msa_gui.learned.form_network import ENSEMBLE, NAME, NAMES, PHRASE, SECTION, bar_network, section_network
from msa_gui.structure.fused.inputs import (
    MATRICES,
    BarFeatures,
    bar_features,
    bar_inputs,
    pair_inputs,
    section_inputs,
)
from msa_gui.structure.fused.similarity import similarity_matrices
from resources.training import recordings
from resources.training.torch_layers import Losses, TorchLayers, fit

KINDS = ("plain", "band", "song", "solo")
# Each ensemble member's share of those kinds. Real harmony alone generalises best to recordings, and the
# band adds changes of timbre.
_MIXTURES = ((1, 0, 0, 0), (0.55, 0.37, 0.08, 0), (0.33, 0.37, 0.25, 0.05), (0.6, 0.2, 0.18, 0.02))
_STEPS = 3_500  # twice as many gain nothing on other songs
_BATCH = 4
_BAR_VARIANTS = {"right": 0.68, "shifted": 0.14, "octave": 0.18}  # the bars as a tracker may find them
_MAX_BARS = 176
_TIMBRAL = [MATRICES.index(name) for name in ("mel", "mfcc", "onsets", "vocal")]


@dataclass(frozen=True, eq=False)
class Example:
    """One song's inputs, and its labels for each bar."""

    bars: BarFeatures
    section: np.ndarray  # the index of the section
    phrase: np.ndarray  # whether one begins
    types: np.ndarray
    names: np.ndarray


def prepare(work: Path, name: str) -> None:
    """Save a recording's bar features and labels, for each variant of its bar lines."""
    path = work / "form" / f"{name}.npz"
    if path.exists() or not name.startswith(KINDS):
        return
    recording, rng = recordings.load(work, name), recordings.rng_for(name, "form")
    sections = recording.sections[recording.sections[:, 2] >= 0]
    first, stop = sections[0, 0], sections[-1, 1]
    edges, size = recording.times[first : stop + 1], stop - first
    downbeats = np.flatnonzero(recording.positions[first:stop] == 1)
    bar, beat = int(np.bincount(np.diff(downbeats)).argmax()), float(np.median(np.diff(edges)))
    if not name.startswith("plain"):
        edges = np.maximum.accumulate(
            np.maximum(edges + rng.normal(0, rng.choice([0.004, 0.015]), size + 1), 0)
        )
    matrices = similarity_matrices(recording.mel, recording.cqt, recording.loudness, edges, bar)
    variants = {
        "right": (downbeats, bar),
        "shifted": (np.arange(downbeats[0] + rng.choice([0, 1, 2, 2, bar - 1]), size, bar), bar),
        "octave": (np.r_[downbeats, downbeats + 2], 2)
        if bar == 4 and beat > 0.6
        else (downbeats[::2], 2 * bar),
    }
    arrays = {}
    for variant, (inner, length) in variants.items():
        lines = np.unique(np.r_[0, np.minimum(inner, size), size])
        bars = bar_features(matrices, lines, length, length * beat)
        starts, phrases = (
            np.abs(lines[:, None] - (beats - first) + 0.1).argmin(axis=0)
            for beats in (sections[:, 0], recording.phrases)
        )
        section = np.searchsorted(starts, np.arange(len(lines) - 1), side="right") - 1
        labels = [section, np.isin(np.arange(len(section)), phrases), *sections[section, 2:].T]
        arrays |= {
            f"{variant} similarities": np.round(np.clip(bars.similarities, -1, 1) * 127).astype(np.int8),
            f"{variant} descriptors": bars.descriptors,
            f"{variant} seconds": np.array(bars.seconds),
            f"{variant} labels": np.array(labels),
        }
    path.parent.mkdir(exist_ok=True)
    np.savez(path, **arrays)


def _kept_bars(section: np.ndarray, phrase: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Indices of the bars after random edits: without the intro, the ending, a section or a phrase."""
    kept = np.ones(len(section), bool)
    if section[-1] >= 5:
        for probability, dropped in ((0.12, 0), (0.15, section[-1]), (0.25, rng.integers(section[-1]))):
            kept &= (section != dropped) | (rng.random() > probability)
        phrases = np.cumsum(phrase)
        kept &= (phrases != rng.integers(phrases[-1] + 1)) | (rng.random() > 0.2)
    kept[len(kept) - int(rng.integers(4)) * (rng.random() < 0.3) :] = False
    bars = np.flatnonzero(kept) if kept.sum() >= 8 else np.arange(len(kept))
    if len(bars) > _MAX_BARS:  # from the middle, so that it still begins and ends as a song does
        cut = int(rng.integers(_MAX_BARS // 4, _MAX_BARS - 16))
        lines = np.flatnonzero(np.diff(section[bars], prepend=-1, append=-1))
        first = lines[lines <= cut][-1]
        bars = np.r_[bars[:first], bars[lines[lines >= len(bars) - (_MAX_BARS - first)][0] :]]
    return bars if len(bars) >= 8 else np.arange(min(len(kept), _MAX_BARS))


def _augmented(song: dict[str, np.ndarray], rng: np.random.Generator) -> Example:
    variant = rng.choice(list(_BAR_VARIANTS), p=list(_BAR_VARIANTS.values()))
    labels = song[f"{variant} labels"]
    kept = _kept_bars(labels[0], labels[1], rng)
    similarities = song[f"{variant} similarities"][:, kept][:, :, kept] * np.float32(1 / 127)
    # Real songs are noisier: weaker similarities, bars that match nothing well, and chance matches.
    clarity = (1 - rng.choice([0, 0.2, 0.45]) * rng.random(len(kept)) ** 2).astype(np.float32)
    similarities *= np.exp(rng.normal(-0.05, 0.15, (len(MATRICES), 1, 1))).astype(np.float32) * (
        clarity * clarity[:, None]
    )
    noise = rng.standard_normal(similarities.shape[1:], np.float32)
    similarities += (rng.choice([0, 0.03, 0.06]) * rng.random((len(MATRICES), 1, 1))).astype(np.float32) * (
        noise + noise.T
    )
    descriptors = song[f"{variant} descriptors"][kept]
    descriptors = descriptors * np.exp(rng.normal(0, 0.3, descriptors.shape[1])) + rng.normal(
        0, 0.2, descriptors.shape
    )
    similarities[rng.random(len(MATRICES)) < 0.06] = 0
    if rng.random() < 0.1:
        similarities[_TIMBRAL] = 0
    descriptors *= (rng.random(descriptors.shape[1]) > 0.12) * (rng.random() > 0.12)
    seconds = float(song[f"{variant} seconds"]) * np.exp(rng.normal(0, 0.12))
    return Example(BarFeatures(similarities, descriptors, seconds), *labels[:, kept])


def _noisy_cuts(starts: np.ndarray, phrase: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Bar indices of the boundaries, with the kinds of error that `bar_network` makes."""
    error_rate = rng.choice([0, 0.12, 0.3])
    lines = np.flatnonzero(
        rng.random(len(starts)) < np.where(starts, 1 - error_rate / 2, error_rate * phrase / 1.5)
    )
    lines += rng.choice([-2, -1, 1, 2], len(lines)) * (rng.random(len(lines)) < error_rate / 2)
    return np.unique(np.clip(np.r_[0, lines, len(starts)], 0, len(starts)))


def _losses(net: TorchLayers, example: Example, rng: np.random.Generator) -> Losses:
    def tensor(values: np.ndarray) -> torch.Tensor:
        return torch.from_numpy(np.asarray(values, np.float32))

    bars, starts = example.bars, np.diff(example.section, prepend=-1) != 0
    logits, embeddings, pairs = bar_network(net, tensor(pair_inputs(bars)), tensor(bar_inputs(bars)))
    cuts = _noisy_cuts(starts, example.phrase, rng)
    pooling, sections, links = section_inputs(bars, cuts)
    names, same = section_network(net, embeddings, pairs, tensor(pooling), tensor(sections), tensor(links))
    logits, weights = logits.float(), np.diff(cuts) / cuts[-1]
    named = example.names[:, None] == np.arange(len(NAMES))
    types = pooling @ (example.types[:, None] == np.unique(example.types))
    pair_weights = np.outer(weights, weights) ** 0.75 * (1 - np.eye(len(weights)))
    entropy = functional.binary_cross_entropy_with_logits
    return {
        "section": 5 * entropy(logits[1:, SECTION], tensor(starts[1:])),
        "phrase": entropy(logits[1:, PHRASE], tensor((example.phrase | starts)[1:])),
        "bar name": -0.3 * (tensor(named) * torch.log_softmax(logits[:, NAME], -1)).sum(-1).mean(),
        "name": -0.5
        * (tensor(weights[:, None] * (pooling @ named)) * torch.log_softmax(names.float(), -1)).sum(),
        "same": entropy(
            same.float(),
            tensor(types @ types.T),
            tensor(pair_weights / (pair_weights.sum() + 1e-9)),
            reduction="sum",
        ),
    }


def train(work: Path, names: list[str], out: Path, member: int) -> None:
    rng = recordings.rng_for(ENSEMBLE[member])
    kinds = [
        [dict(np.load(work / "form" / f"{name}.npz")) for name in names if name.startswith(kind)]
        for kind in KINDS
    ]

    def losses(net: TorchLayers) -> Losses:
        songs = kinds[rng.choice(len(kinds), p=_MIXTURES[member])]
        return _losses(net, _augmented(songs[rng.integers(len(songs))], rng), rng)

    path = out / f"{ENSEMBLE[member]}.npz"
    fit(losses, path, steps=_STEPS, batch=_BATCH, rate=0.003, decay=0.1, dropout=0.15, seed=member)
