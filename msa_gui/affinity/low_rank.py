"""Low-rank representation (Liu et al. 2013), the elastic-net paper's third comparison."""

import numpy as np

from msa_gui.concurrency import checkpoint

_PENALTY = 2.0  # ADMM's rho; it suits any data, since V' has orthonormal rows
_RELAXATION = 1.6
_NEWTON_STEPS = 8


def _shrink_singular_values(matrix: np.ndarray, threshold: float) -> tuple[np.ndarray, float]:
    """The proximal step of the nuclear norm, and that norm of the result."""
    squares, vectors = np.linalg.eigh(matrix @ matrix.T)
    kept = squares > threshold**2
    values, vectors = np.sqrt(squares[kept]), vectors[:, kept]
    return (vectors * (1 - threshold / values)) @ (vectors.T @ matrix), float((values - threshold).sum())


def _shrink_columns(matrix: np.ndarray, scales: np.ndarray, threshold: float) -> np.ndarray:
    """The proximal step of the l2,1 norm of `scales * matrix`, by Newton's method."""
    poles, squares = threshold * scales**2, (scales * matrix) ** 2
    norms = np.zeros(matrix.shape[1])
    for _ in range(_NEWTON_STEPS):  # each new norm is the root of total = 1, or else 0
        inverse = 1 / (norms + poles)
        terms = squares * inverse**2
        total, slope = terms.sum(axis=0), (terms * inverse).sum(axis=0)
        norms = np.maximum(norms + total * (np.sqrt(total) - 1) / np.maximum(slope, 1e-300), 0)
    return matrix * norms / (norms + poles)


def low_rank_representation(
    rows: np.ndarray, weight: float, *, tolerance: float = 1e-3, max_steps: int = 100
) -> np.ndarray:
    """The (beats, beats) Z that minimises |Z|_* + weight |X - X Z|_2,1, where X is `rows` transposed.

    With X = U S V', the best Z is V W, at a cost of |W|_* + weight |S (V' - W)|_2,1. ADMM splits V' into
    W and a residual, and stops once the relative duality gap is within `tolerance`.
    """
    data = rows.astype(np.float64)
    squares, basis = np.linalg.eigh(data @ data.T)
    kept = squares > 1e-7 * max(squares[-1], 1e-12)
    if not kept.any():
        return np.zeros((len(rows), len(rows)), np.float32)
    v_t, singular = basis[:, kept].T, np.sqrt(squares[kept])[:, None]
    low_rank = residual = multiplier = np.zeros_like(v_t)
    for _ in range(max_steps):
        checkpoint()
        target = v_t - residual + multiplier
        low_rank, nuclear_norm = _shrink_singular_values(target, 1 / _PENALTY)
        cost = nuclear_norm + weight * np.linalg.norm(singular * (v_t - low_rank), axis=0).sum()
        dual = _PENALTY * (target - low_rank)
        dual /= np.maximum(np.linalg.norm(dual / singular, axis=0) / weight, 1)  # now feasible
        if cost - (dual * v_t).sum() <= tolerance * cost:
            break
        relaxed = residual + multiplier + _RELAXATION * (v_t - residual - low_rank)
        residual = _shrink_columns(relaxed, singular, weight / _PENALTY)
        multiplier = relaxed - residual
    return (v_t.T @ low_rank).astype(np.float32)
