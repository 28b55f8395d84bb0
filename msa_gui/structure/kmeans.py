"""Seeded k-means, all restarts at once. Hand-written: scikit-learn's import takes longer than this runs."""

import numpy as np

_RESTARTS = 10
_MAX_STEPS = 100


def _squared_distances(points: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """(restarts, centres, points)"""
    return (centres**2).sum(axis=2)[:, :, None] - 2 * centres @ points.T + (points**2).sum(axis=1)


def _initial_centres(points: np.ndarray, k: int) -> np.ndarray:
    """(restarts, k, dimensions) by k-means++ (Arthur and Vassilvitskii 2007)."""
    random = np.random.default_rng(0)
    centres = np.empty((_RESTARTS, k, points.shape[1]))
    nearest = np.full((_RESTARTS, len(points)), 1e9)
    for index in range(k):
        cumulative = np.cumsum(nearest, axis=1)
        chosen = (cumulative < random.random((_RESTARTS, 1)) * cumulative[:, -1:]).sum(axis=1)
        centres[:, index] = points[chosen]
        nearest = np.clip(_squared_distances(points, centres[:, index, None])[:, 0], 0, nearest)
    return centres


def kmeans(points: np.ndarray, k: int) -> np.ndarray:
    """(points, dimensions) to (points,) cluster labels, from the restart with the least inertia."""
    points = points.astype(np.float64)
    centres = _initial_centres(points, k)
    with_ones = np.column_stack([points, np.ones(len(points))])
    labels, memberships = np.full((_RESTARTS, len(points)), -1), np.eye(k)
    active = np.arange(_RESTARTS)
    for _ in range(_MAX_STEPS):
        # The nearest centre has the greatest p.c - |c|^2 / 2.
        current = centres[active]
        planes = np.concatenate([current, (current**2).sum(axis=2, keepdims=True) / -2], axis=2)
        nearest = (with_ones @ planes.mT).argmax(axis=2)
        changed = (nearest != labels[active]).any(axis=1)
        if not changed.any():
            break
        active, current, nearest = active[changed], current[changed], nearest[changed]
        labels[active] = nearest
        totals = memberships.take(nearest, axis=0).mT @ with_ones
        sums, counts = totals[:, :, :-1], totals[:, :, -1:]
        centres[active] = np.where(counts > 0, sums / np.maximum(counts, 1), current)
    return labels[_squared_distances(points, centres).min(axis=1).sum(axis=1).argmin()]
