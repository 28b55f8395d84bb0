"""Low-rank representation (Liu et al. 2013), the elastic-net paper's third comparison."""

import numpy as np

from msa_gui.affinity.subspace import column_space_affinity
from msa_gui.concurrency import checkpoint

_PENALTY = 2.0  # suits any data, since what is split has orthonormal rows
_RELAXATION = 1.6
_NEWTON_STEPS = 8


def _shrink_singular_values(matrix: np.ndarray, amount: float) -> tuple[np.ndarray, float]:
    """The proximal step of the nuclear norm, and that norm of the result."""
    squares, vectors = np.linalg.eigh(matrix @ matrix.T)
    kept = squares > amount**2
    values, vectors = np.sqrt(squares[kept]), vectors[:, kept]
    return (vectors * (1 - amount / values)) @ (vectors.T @ matrix), float((values - amount).sum())


def _shrink_columns(matrix: np.ndarray, scales: np.ndarray, amount: float) -> np.ndarray:
    """The proximal step of the summed lengths of the columns of `scales * matrix`."""
    poles, squares = amount * scales**2, (scales * matrix) ** 2
    lengths = np.zeros(matrix.shape[1])
    for _ in range(_NEWTON_STEPS):  # each new length is where `total` is 1, or else 0
        inverse = 1 / (lengths + poles)
        terms = squares * inverse**2
        total, slope = terms.sum(axis=0), (terms * inverse).sum(axis=0)
        lengths = np.maximum(lengths + total * (np.sqrt(total) - 1) / np.maximum(slope, 1e-300), 0)
    return matrix * lengths / (lengths + poles)


def low_rank_representation(
    rows: np.ndarray, weight: float, *, tolerance: float = 1e-3, max_steps: int = 100
) -> np.ndarray:
    """The Z that minimises |Z|_* + weight |X - X Z|_2,1, where X is `rows` transposed.

    With X = U S V', the best Z is V W, at a cost of |W|_* + weight |S (V' - W)|_2,1. ADMM splits V' into
    W and a rest, and stops once the duality gap shows the cost to be within `tolerance` of the least.
    """
    data = rows.astype(np.float64)
    squares, basis = np.linalg.eigh(data @ data.T)
    kept = squares > 1e-7 * max(squares[-1], 1e-12)
    if not kept.any():
        return np.zeros((len(rows), len(rows)), np.float32)
    whole, singular = basis[:, kept].T, np.sqrt(squares[kept])[:, None]
    low_rank = rest = multiplier = np.zeros_like(whole)
    for _ in range(max_steps):
        checkpoint()
        wanted = whole - rest + multiplier
        low_rank, nuclear_norm = _shrink_singular_values(wanted, 1 / _PENALTY)
        cost = nuclear_norm + weight * np.linalg.norm(singular * (whole - low_rank), axis=0).sum()
        dual = _PENALTY * (wanted - low_rank)
        dual /= np.maximum(np.linalg.norm(dual / singular, axis=0) / weight, 1)  # now feasible
        if cost - (dual * whole).sum() <= tolerance * cost:
            break
        left_over = rest + multiplier + _RELAXATION * (whole - rest - low_rank)
        rest = _shrink_columns(left_over, singular, weight / _PENALTY)
        multiplier = left_over - rest
    return (whole.T @ low_rank).astype(np.float32)


def low_rank_affinity(rows: np.ndarray, weight: float) -> np.ndarray:
    return column_space_affinity(low_rank_representation(rows, weight))
