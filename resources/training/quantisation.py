"""Writes the weight files that `msa_gui.learned.layers.load_network` reads."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np


def save_weights(weights: Mapping[str, np.ndarray], path: Path) -> None:
    """Quantise arrays of up to four dimensions to int8, with a scale for each row."""
    rows = [each.reshape(len(each), -1) for each in weights.values()]
    scales = [np.maximum(np.abs(each).max(axis=1), 1e-12) / 127 for each in rows]
    values = [np.round(each / scale[:, None]).ravel() for each, scale in zip(rows, scales, strict=True)]
    np.savez(
        path,
        names=np.array(list(weights)),
        shapes=np.array([each.shape + (0,) * (4 - each.ndim) for each in weights.values()], np.int16),
        values=np.concatenate(values).astype(np.int8),
        scales=np.concatenate(scales).astype(np.float32),
    )
