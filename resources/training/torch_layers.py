"""The networks' layers in PyTorch, and the loop that fits them."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch.nn import functional

from msa_gui.learned.layers import Array, Layers
from resources.training.muon import Muon
from resources.training.quantisation import save_weights

Losses = dict[str, torch.Tensor]

_MIN_CONV_CELLS = 1500  # from which a 1 by 1 convolution is quicker than a dense layer


def _convolved(x: Array, weight: Array, bias: Array, padding: Any, dilation: Any) -> Array:
    """Of (images, rows, columns, channels), at half precision, which is twice as fast."""
    halves = (each.bfloat16() for each in (x.permute(0, 3, 1, 2), weight, bias))
    return functional.conv2d(*halves, 1, padding, dilation).permute(0, 2, 3, 1)


class TorchLayers(Layers):
    """Initialises each weight on first use."""

    def __init__(self, dropout: float = 0) -> None:
        self.weights: dict[str, torch.Tensor] = {}
        self.dropout_rate = dropout

    def _weight(self, name: str, *shape: int) -> tuple[torch.Tensor, torch.Tensor]:
        if name not in self.weights:
            # Branches start small, so that a deep stack begins near the identity.
            scale = (0.3 if name.endswith("out") else 1) / np.sqrt(np.prod(shape[1:]))
            self.weights[name] = (scale * torch.randn(shape)).requires_grad_()
            self.weights[f"{name} bias"] = torch.zeros(shape[0], requires_grad=True)
        return self.weights[name], self.weights[f"{name} bias"]

    def dense(self, name: str, x: Array, width: int) -> Array:
        weight, bias = self._weight(name, width, x.shape[-1])
        if x.ndim == 3 and x.shape[0] * x.shape[1] > _MIN_CONV_CELLS:
            return _convolved(x[None], weight[:, :, None, None], bias, 0, 1)[0]
        return functional.linear(x.float(), weight, bias)

    def conv1d(self, name: str, x: Array, width: int, *, taps: int = 3, dilation: int = 1) -> Array:
        weight, bias = self._weight(name, width, x.shape[-1], 1, taps)
        radius = taps // 2 * dilation
        if x.ndim == 3:
            return _convolved(x[:, None], weight, bias, (0, radius), (1, dilation))[:, 0]
        padded = functional.pad(x, (0, 0, radius, radius))  # for one short song, a product is quicker
        windows = torch.stack([padded[tap * dilation : tap * dilation + len(x)] for tap in range(taps)], -1)
        return functional.linear(windows.flatten(1), weight.flatten(1), bias)

    def circular(self, name: str, x: Array, width: int) -> Array:
        return _convolved(torch.cat([x, x[:11]])[None], *self._weight(name, width, x.shape[-1], 12, 1), 0, 1)[
            0
        ]

    def conv2d(self, name: str, x: Array, width: int, *, dilation: int = 1) -> Array:
        return _convolved(x[None], *self._weight(name, width, x.shape[-1], 3, 3), dilation, dilation)[0]

    def block_means(self, pooling: Array, pairs: Array) -> Array:
        return super().block_means(pooling, pairs.float())

    def relu(self, x: Array) -> Array:
        return torch.relu(x)

    def softmax(self, x: Array) -> Array:
        return torch.softmax(x.float(), -1)

    def layer_norm(self, x: Array) -> Array:
        return functional.layer_norm(x, x.shape[-1:])

    def amax(self, x: Array, axis: int) -> Array:
        return x.amax(axis)

    def concatenate(self, *parts: Array) -> Array:
        return torch.cat([part.float() for part in parts], -1)

    def dropout(self, x: Array) -> Array:
        return x * ((torch.rand(x.shape) >= self.dropout_rate) / (1 - self.dropout_rate))


def fit(
    losses: Callable[[TorchLayers], Losses],
    path: Path,
    *,
    steps: int,
    batch: int = 1,
    rate: float,
    decay: float,
    dropout: float = 0,
    seed: int = 0,
    muon: bool = False,
) -> None:
    """Minimise the sum of `losses`, which draws its own example, and write the weights.

    With `muon`, AdamW is left only the biases and the layer named "out".
    """
    torch.manual_seed(seed)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    net = TorchLayers(dropout)
    losses(net)
    weights = list(net.weights.values())
    hidden = {name: w for name, w in net.weights.items() if muon and w.ndim > 1 and name != "out"}
    others = [w for name, w in net.weights.items() if name not in hidden]
    optimisers = [torch.optim.AdamW(others, rate, weight_decay=decay, fused=True)]
    if hidden:
        optimisers.append(Muon(hidden.values(), rate, decay))
    schedules = [
        torch.optim.lr_scheduler.OneCycleLR(
            each, rate, total_steps=steps, pct_start=0.1, anneal_strategy="linear", cycle_momentum=False
        )
        for each in optimisers
    ]
    history: list[list[float]] = []
    began = time.monotonic()
    for step in range(1, steps + 1):
        for _ in range(batch):
            parts = losses(net)
            torch.stack(list(parts.values())).sum().backward()
            history.append([each.item() for each in parts.values()])
        torch.nn.utils.clip_grad_norm_(weights, 1.0 * batch, foreach=True)
        for optimiser, schedule in zip(optimisers, schedules, strict=True):
            optimiser.step()
            optimiser.zero_grad()
            schedule.step()
        if step % max(steps // 10, 1) == 0:
            means = ", ".join(f"{k} {v:.3f}" for k, v in zip(parts, np.mean(history, axis=0), strict=True))
            print(
                f"{path.stem}: step {step} of {steps}, {time.monotonic() - began:.0f} s: {means}", flush=True
            )
            history.clear()
    save_weights({name: each.detach().numpy() for name, each in net.weights.items()}, path)
