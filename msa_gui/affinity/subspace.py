"""Subspace clustering: affinities from the self-representation X = X Z.

`rows` is the transpose of the papers' X. Z and every affinity are (beats, beats), and E is shaped as X.
"""

import math
from itertools import pairwise

import numpy as np

from msa_gui.concurrency import checkpoint

PUBLISHED_GROWTH, _PUBLISHED_STEPS = 1.9, 40  # of the solver's penalty at each step; enough for that growth


def ridge_representation(rows: np.ndarray, weight: float) -> np.ndarray:
    """Z = (X'X + weight I)^-1 X'X (Panagakis and Kotropoulos 2012, equation 2)."""
    data = rows.astype(np.float64)
    beats, dimensions = data.shape
    if beats <= dimensions:  # solve with the smaller Gram matrix
        gram = data @ data.T
        return np.linalg.solve(gram + weight * np.eye(beats), gram).astype(np.float32)
    return (data @ np.linalg.solve(data.T @ data + weight * np.eye(dimensions), data.T)).astype(np.float32)


def squared_affinity(z: np.ndarray) -> np.ndarray:
    """The ridge paper's equation 4. Its Z is symmetric and positive semi-definite, so that M is Z itself."""
    return symmetric(z) ** 2


def symmetric(matrix: np.ndarray) -> np.ndarray:
    return (matrix + matrix.T) / 2


def elastic_net_representation(
    rows: np.ndarray,
    weights: tuple[float, float, float],
    *,
    growth: float = PUBLISHED_GROWTH,
    first_penalty: float = 1e-6,
    max_steps: int = _PUBLISHED_STEPS,
) -> tuple[np.ndarray, np.ndarray]:
    """Z and E by Algorithm 1 of the elastic-net paper, in the precision of `rows`.

    The objective is weights . (|Z|_1, |Z|_F^2 / 2, |E|_1), with X = X Z + E and a zero diagonal in Z.
    The default schedule is the paper's. It stops well short of the minimum, which is what makes it
    segment well; a `growth` near 1 with many steps reaches the minimum.
    """
    sparsity, ridge, noise = weights
    data = np.ascontiguousarray(rows)  # so Z and E are transposed too, until the end
    z, error = np.zeros((len(data), len(data)), data.dtype), np.zeros_like(data)
    data_norm = float(np.linalg.norm(data))
    if data_norm == 0:
        return z, error.T
    gram = data @ data.T if len(data) <= data.shape[1] else data.T @ data
    theta = 1.02 * float(np.linalg.eigvalsh(gram)[-1])  # just over the squared spectral norm of X
    penalties = [first_penalty]
    while len(penalties) <= max_steps:
        penalties.append(min(growth * penalties[-1], 1e10))
    steps = list(pairwise(penalties))

    # Until a threshold is reached, Z and E stay zero and the multiplier is a multiple of X.
    threshold_ratio, multiple = max((data**2).sum(axis=1).max() / sparsity, np.abs(data).max() / noise), 0.0
    while steps and (1 + multiple) * threshold_ratio * steps[0][0] <= 1:
        penalty, next_penalty = steps.pop(0)
        multiple = (1 + multiple) * penalty / next_penalty

    multiplier, residual = data * multiple, data.copy()  # the multiplier is kept divided by the penalty
    for penalty, next_penalty in steps:
        checkpoint()
        old_z, old_error = z, error
        residual += multiplier
        z = residual @ data.T
        z += old_z * (theta - ridge / penalty)
        z -= np.clip(z, -sparsity / penalty, sparsity / penalty)
        z *= 1 / theta
        np.fill_diagonal(z, 0)
        error = z @ data
        np.subtract(data, error, out=error)
        error += multiplier
        clipped = np.clip(error, -noise / penalty, noise / penalty)
        error -= clipped  # and what is shrunk away is the next multiplier
        np.subtract(clipped, multiplier, out=residual)
        np.multiply(clipped, penalty / next_penalty, out=multiplier)
        if np.linalg.norm(residual) <= 1e-4 * data_norm and all(
            np.linalg.norm(new - old) <= 1e-5 * data_norm for new, old in ((z, old_z), (error, old_error))
        ):
            break
    return z.T, error.T


def column_space_affinity(z: np.ndarray) -> np.ndarray:
    """The elastic-net paper's equation 10: the squares of U S U', where Z = U S V'."""
    wide = z.astype(np.float64)
    squares, vectors = np.linalg.eigh(wide @ wide.T)
    checkpoint()
    scaled = (vectors * np.maximum(squares, 0) ** 0.25).astype(np.float32)
    return (scaled @ scaled.T) ** 2


def elastic_net_coefficients(
    rows: np.ndarray, weights: tuple[float, float, float], growth: float = PUBLISHED_GROWTH
) -> np.ndarray:
    """Z. A slower `growth` gets the steps to reach the same penalty, and ends nearer the sparse minimum."""
    steps = round(_PUBLISHED_STEPS * math.log(PUBLISHED_GROWTH) / math.log(growth))
    return elastic_net_representation(rows, weights, growth=growth, max_steps=steps)[0]


def l1_coefficients(rows: np.ndarray, noise: float = 1.0, growth: float = PUBLISHED_GROWTH) -> np.ndarray:
    """Z of Panagakis, Kotropoulos and Arce (2011). A `noise` of 1 is basis pursuit over [X, I]."""
    return elastic_net_coefficients(rows, (1.0, 0.0, noise), growth)


def absolute_affinity(z: np.ndarray) -> np.ndarray:
    """The l1 graph."""
    return symmetric(np.abs(z))
