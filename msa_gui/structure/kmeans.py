"""Seeded k-means, all restarts at once. Importing scikit-learn's takes longer than running this."""

import numpy as np

_RESTARTS = 10
_MAX_STEPS = 100


def _squared_distances(points: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """(restarts, centres, points)"""
    return (centres**2).sum(axis=2)[:, :, None] - 2 * centres @ points.T + (points**2).sum(axis=1)


def _spread_centres(points: np.ndarray, k: int, random: np.random.Generator) -> np.ndarray:
    """k-means++ (Arthur and Vassilvitskii 2007) for each restart."""
    centres = np.empty((_RESTARTS, k, points.shape[1]))
    nearest = np.full((_RESTARTS, len(points)), 1e9)
    for index in range(k):
        cumulative = np.cumsum(nearest, axis=1)
        chosen = (cumulative < random.random((_RESTARTS, 1)) * cumulative[:, -1:]).sum(axis=1)
        centres[:, index] = points[chosen]
        nearest = np.clip(_squared_distances(points, centres[:, index, None])[:, 0], 0, nearest)
    return centres


def kmeans(points: np.ndarray, k: int) -> np.ndarray:
    """The cluster of each row, from the restart with the least inertia."""
    points = points.astype(np.float64)
    centres = _spread_centres(points, k, np.random.default_rng(0))
    labels = np.full((_RESTARTS, len(points)), -1)
    for _ in range(_MAX_STEPS):
        distances = _squared_distances(points, centres)
        previous, labels = labels, distances.argmin(axis=1)
        if np.array_equal(labels, previous):
            break
        members = (labels[:, None, :] == np.arange(k)[:, None]).astype(np.float64)
        counts = members.sum(axis=2, keepdims=True)
        centres = np.where(counts > 0, members @ points / np.maximum(counts, 1), centres)
    return labels[distances.min(axis=1).sum(axis=1).argmin()]
