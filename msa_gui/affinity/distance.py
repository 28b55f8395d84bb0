"""Self-distance matrices between the rows of a (beats, dimensions) feature."""

import numpy as np

from msa_gui.features.beat_sync import unit_rows


def squared_distances(rows: np.ndarray) -> np.ndarray:
    centred = rows.astype(np.float64) - rows.mean(axis=0)
    lengths = (centred**2).sum(axis=1)
    squares = np.maximum(lengths[:, None] + lengths - 2 * (centred @ centred.T), 0)
    np.fill_diagonal(squares, 0)
    return squares.astype(np.float32)


def self_distance(rows: np.ndarray, metric: str) -> np.ndarray:
    """Euclidean distance, or (1 - cos) / 2 for "cosine"."""
    if metric == "cosine":
        return squared_distances(unit_rows(rows)) / 4
    return np.sqrt(squared_distances(rows))


def similarity(distances: np.ndarray) -> np.ndarray:
    """A decaying kernel of the distances, with a width that the song sets."""
    width = float(np.quantile(distances, 0.1))
    return np.exp(-np.minimum(distances / max(width, 1e-9), 30))
