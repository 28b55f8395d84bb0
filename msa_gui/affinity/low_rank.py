"""Low-rank representation (Liu et al. 2013), the elastic-net paper's third comparison."""

import numpy as np

from msa_gui.affinity.subspace import column_space_affinity
from msa_gui.concurrency import checkpoint


def low_rank_representation(
    rows: np.ndarray, weight: float, *, tolerance: float = 5e-4, max_steps: int = 60
) -> np.ndarray:
    """The Z that minimises |Z|_* + weight |X - X Z|_2,1, where X is `rows` transposed.

    Both norms are minima of weighted squares, so each step solves a weighted least-squares problem
    exactly (Lu, Lin and Yan 2015). Z lies in the row space of X, which keeps the matrices small.
    """
    data = rows.astype(np.float64)
    squares, basis = np.linalg.eigh(data @ data.T)
    kept = squares > 1e-7 * max(squares[-1], 1e-12)
    basis, singular = basis[:, kept], np.sqrt(squares[kept])
    if not kept.any():
        return np.zeros((len(rows), len(rows)), np.float32)
    # With Z = basis @ coefficients, X - X Z has the column lengths of singular * (basis' - coefficients).
    target = singular[:, None] * basis.T
    root = np.eye(len(singular))  # (coefficients coefficients' + smoothing)^(1/2)
    lengths = np.ones(len(rows))
    coefficients = np.zeros_like(target)
    smoothing = 0.1
    for _ in range(max_steps):
        checkpoint()
        gains, modes = np.linalg.eigh(singular[:, None] * root * singular)
        residual = modes @ ((modes.T @ target) / (1 + weight * np.maximum(gains, 0)[:, None] / lengths))
        previous, coefficients = coefficients, (target - residual) / singular[:, None]
        if np.linalg.norm(coefficients - previous) < tolerance * np.linalg.norm(coefficients):
            break
        checkpoint()
        values, vectors = np.linalg.eigh(coefficients @ coefficients.T)
        root = (vectors * np.sqrt(np.maximum(values, 0) + smoothing**2)) @ vectors.T
        lengths = np.sqrt((residual**2).sum(axis=0) + smoothing**2)
        smoothing = max(smoothing / 1.5, 1e-6)
    return (basis @ coefficients).astype(np.float32)


def low_rank_affinity(rows: np.ndarray, weight: float) -> np.ndarray:
    return column_space_affinity(low_rank_representation(rows, weight))
