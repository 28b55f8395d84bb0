"""Neural network layers in NumPy, so that inference needs no PyTorch.

Training swaps in a subclass that runs them in PyTorch, so each network is written only once. Channels are
the last axis throughout, and `width` is how many a layer gives.
"""

import functools
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from msa_gui.concurrency import checkpoint

Array = Any  # NumPy's, or a tensor in training

FOLDER = Path(__file__).parent


def sigmoid(x: np.ndarray) -> np.ndarray:
    return 0.5 + 0.5 * np.tanh(x / 2)


def softmax(x: np.ndarray) -> np.ndarray:
    powers = np.exp(x - x.max(axis=-1, keepdims=True))
    return powers / powers.sum(axis=-1, keepdims=True)


class Layers:
    """Each layer finds its weights by `name`, in PyTorch's layout."""

    def __init__(self, weights: Mapping[str, Array]) -> None:
        self.weights = weights

    def dense(self, name: str, x: Array, width: int) -> Array:
        flat = x.reshape(-1, x.shape[-1]) @ self.weights[name].T + self.weights[f"{name} bias"]
        return flat.reshape(*x.shape[:-1], width)

    def conv1d(self, name: str, x: Array, width: int, *, taps: int = 3, dilation: int = 1) -> Array:
        """(..., steps, channels) to (..., steps, width): a dilated convolution with zero padding."""
        checkpoint()
        radius, steps = taps // 2 * dilation, x.shape[-2]
        padded = np.pad(x, [(0, 0)] * (x.ndim - 2) + [(radius, radius), (0, 0)])
        total = np.zeros((*x.shape[:-1], width), np.float32)
        for tap in range(taps):
            run = padded[..., tap * dilation : tap * dilation + steps, :]
            total += run @ self.weights[name][:, :, 0, tap].T.copy()
        return total + self.weights[f"{name} bias"]

    def circular(self, name: str, x: Array, width: int) -> Array:
        """(12, steps, channels) to (12, steps, width): a convolution round all twelve pitch classes."""
        rotations = np.concatenate([np.roll(x, -interval, axis=0) for interval in range(12)], axis=-1)
        weight = self.weights[name][..., 0].transpose(2, 1, 0).reshape(-1, width)
        return rotations @ weight + self.weights[f"{name} bias"]

    def conv2d(self, name: str, x: Array, width: int, *, dilation: int = 1) -> Array:
        """(steps, steps, channels) to (steps, steps, width): a dilated 3 by 3 convolution, zero-padded."""
        checkpoint()
        size, side = len(x), len(x) + 2 * dilation
        # Flattened, each tap reads one contiguous run of cells.
        padded = np.pad(x, ((dilation, dilation + 1), (dilation, dilation), (0, 0))).reshape(-1, x.shape[-1])
        total = np.zeros((size * side, width), np.float32)
        for row, column in np.ndindex(3, 3):
            run = padded[(row * side + column) * dilation :][: len(total)]
            total += run @ self.weights[name][:, :, row, column].T.copy()
        return total.reshape(size, side, width)[:, :size] + self.weights[f"{name} bias"]

    def block_means(self, pooling: Array, pairs: Array) -> Array:
        """(groups, groups, channels), where `pooling` is (groups, steps) with rows that sum to 1."""
        return pooling @ (pooling @ pairs.reshape(len(pairs), -1)).reshape(len(pooling), len(pairs), -1)

    def relu(self, x: Array) -> Array:
        return np.maximum(x, 0)

    def softmax(self, x: Array) -> Array:
        return softmax(x)

    def layer_norm(self, x: Array) -> Array:
        return (x - x.mean(axis=-1, keepdims=True)) / np.sqrt(x.var(axis=-1, keepdims=True) + 1e-5)

    def amax(self, x: Array, axis: int) -> Array:
        return x.max(axis=axis)

    def concatenate(self, *parts: Array) -> Array:
        return np.concatenate(parts, axis=-1)

    def dropout(self, x: Array) -> Array:
        return x


@functools.cache
def load_network(network: str) -> Layers:
    return read_network(FOLDER / f"{network}.npz")


def read_network(path: Path) -> Layers:
    """Read weights that are quantised to int8, with a scale for each row. Training writes them."""
    with np.load(path, allow_pickle=False) as file:
        names, shapes, values, scales = (file[each] for each in ("names", "shapes", "values", "scales"))
    weights, first, row = {}, 0, 0
    for name, padded in zip(names.tolist(), shapes.tolist(), strict=True):
        shape = [size for size in padded if size]
        rows = values[first : first + math.prod(shape)].reshape(shape[0], -1)
        weights[name] = (rows * scales[row : row + len(rows), None]).reshape(shape)
        first, row = first + rows.size, row + len(rows)
    return Layers(weights)
