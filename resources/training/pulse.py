"""Training the pulse network."""

from pathlib import Path

import numpy as np
import torch
from torch.nn import functional

from msa_gui.features.spectra import FRAME_RATE
from msa_gui.learned.pulse_network import BEAT, COMPOUND, DOWNBEAT, TEMPI, TEMPO, TRIPLE, pulse_network
from msa_gui.rhythm.pulse_features import pulse_features
from resources.training import recordings
from resources.training.torch_layers import Losses, TorchLayers, fit

_STEPS = 16_000
_BATCH, _FRAMES = 10, 896
_SHARES = {"plain": 0.15, "band": 0.24, "song": 0.26, "solo": 0.04, "clip": 0.25, "drums": 0.06}


def _with_spectral_noise(levels: np.ndarray, depth: float, rng: np.random.Generator) -> np.ndarray:
    """Add tilt and noise to (frames, bins) in dB, since real spectra are rougher than synthesised ones."""
    tilt = np.interp(np.linspace(0, 5, levels.shape[1]), np.arange(6), rng.normal(0, 4, 6)).astype(np.float32)
    return levels + tilt + np.float32(depth) * rng.standard_normal(levels.shape, np.float32)


def prepare(work: Path, name: str) -> None:
    path = work / "pulse" / f"{name}.npz"
    if path.exists():
        return
    recording, rng = recordings.load(work, name), recordings.rng_for(name, "pulse")
    mel, cqt = recording.mel, recording.cqt
    if not name.startswith("plain"):
        depth = rng.choice([0, 1, 2, 3])
        mel, cqt = _with_spectral_noise(mel, depth, rng), _with_spectral_noise(cqt, depth / 2, rng)
    path.parent.mkdir(exist_ok=True)
    features = np.round(pulse_features(mel, cqt) * 30).astype(np.int8)
    np.savez(
        path,
        features=features,
        frames=recording.times * FRAME_RATE,
        positions=recording.positions,
        parts=recording.parts,
    )


def _soft_targets(frames: np.ndarray, events: np.ndarray) -> np.ndarray:
    """(frames,): a Gaussian of the distance to the nearest event, both in frames."""
    after = np.clip(np.searchsorted(events, frames), 1, len(events) - 1)
    return np.exp(-0.5 * np.minimum(np.abs(frames - events[after - 1]), np.abs(frames - events[after])) ** 2)


def _excerpt(recording: dict[str, np.ndarray], rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """(frames, 42) features and (frames, 6) targets for twenty seconds, randomly time-stretched."""
    features, beats, positions = recording["features"], recording["frames"], recording["positions"]
    speed = np.exp(rng.uniform(-0.12, 0.12)) if rng.random() < 0.6 else 1.0
    first = int(
        np.clip(rng.integers(-300, max(len(features) - _FRAMES + 300, 1)), 0, max(len(features) - _FRAMES, 0))
    )
    frames = first + speed * np.arange(_FRAMES)
    whole, part = np.divmod(np.minimum(frames, len(features) - 1.001)[:, None], 1)
    whole, part = whole[:, 0].astype(int), part.astype(np.float32)
    inputs = (
        (features[whole] * (1 - part) + features[whole + 1] * part) * (frames < len(features))[:, None] / 30
    )
    inputs *= np.exp(rng.normal(0, 0.15, inputs.shape[1])) * (rng.random(inputs.shape[1]) > 0.04)
    inputs += rng.choice([0, 0.15, 0.3]) * rng.standard_normal(inputs.shape, np.float32)
    periods = np.interp(frames, (beats[4:] + beats[:-4]) / 2, (beats[4:] - beats[:-4]) / 4) / speed
    targets = [
        _soft_targets(frames, beats[:-1]),
        _soft_targets(frames, beats[:-1][positions == 1]),
        np.full(_FRAMES, np.median(np.diff(np.flatnonzero(positions == 1))) == 3),
        np.full(_FRAMES, recording["parts"] == 3),
        np.log(60 * FRAME_RATE / periods),
        (frames > beats[0]) & (frames < beats[-1]),
    ]
    return inputs.astype(np.float32), np.column_stack(targets).astype(np.float32)


def train(work: Path, names: list[str], out: Path) -> None:
    rng = recordings.rng_for("pulse")
    kinds = [
        [dict(np.load(work / "pulse" / f"{name}.npz")) for name in names if name.startswith(kind)]
        for kind in _SHARES
    ]
    log_tempi = torch.tensor(np.log(TEMPI), dtype=torch.float32)

    def losses(net: TorchLayers) -> Losses:
        chosen = [kinds[kind] for kind in rng.choice(len(kinds), _BATCH, p=list(_SHARES.values()))]
        excerpts = [_excerpt(kind[rng.integers(len(kind))], rng) for kind in chosen]
        features, targets = (torch.from_numpy(np.stack(each)) for each in zip(*excerpts, strict=True))
        logits = pulse_network(net, features)
        beat_logits, sparse_targets, sparse = (
            logits[..., :2].float(),
            targets[:, ::16],
            logits[:, ::16].float(),
        )
        playing = sparse_targets[..., 5]
        tempo = torch.softmax(-0.5 * ((sparse_targets[..., 4:5] - log_tempi) / 0.05) ** 2, -1)
        entropy = functional.binary_cross_entropy_with_logits
        return {
            "beat": 4 * entropy(beat_logits[..., BEAT], targets[..., 0]),
            "downbeat": 12 * entropy(beat_logits[..., DOWNBEAT], targets[..., 1]),
            "metre": 0.3
            * entropy(sparse[..., [TRIPLE, COMPOUND]], sparse_targets[..., 2:4], playing[..., None]),
            "tempo": -0.2 * (playing * (tempo * torch.log_softmax(sparse[..., TEMPO], -1)).sum(-1)).mean(),
        }

    fit(losses, out / "pulse.npz", steps=_STEPS, rate=0.003, decay=0.03)
