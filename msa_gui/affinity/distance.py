"""Self-distance matrices."""

import numpy as np

from msa_gui.features.beat_sync import unit_rows


def squared_distances(rows: np.ndarray) -> np.ndarray:
    """(beats, beats) squared Euclidean distances, by one matrix product and without importing SciPy."""
    centred = rows.astype(np.float64) - rows.mean(axis=0)
    norms = (centred**2).sum(axis=1)
    squares = np.maximum(norms[:, None] + norms - 2 * (centred @ centred.T), 0)
    np.fill_diagonal(squares, 0)
    return squares.astype(np.float32)


def self_distance(rows: np.ndarray, metric: str) -> np.ndarray:
    """(beats, beats) Euclidean distances, or (1 - cos) / 2 for "cosine"."""
    if metric == "cosine":
        return squared_distances(unit_rows(rows)) / 4
    return np.sqrt(squared_distances(rows))


def similarity(distances: np.ndarray) -> np.ndarray:
    """An exponential kernel of the distances, in their shape. The bandwidth is their 10th percentile."""
    bandwidth = float(np.quantile(distances, 0.1))
    return np.exp(-np.minimum(distances / max(bandwidth, 1e-9), 30))
