"""One column of the elastic net's Z at its objective's minimum, which the paper's schedule stops short of."""

import numpy as np

from msa_gui.concurrency import checkpoint

_PENALTY = 3.0  # suits rows of unit length
_MAX_STEPS = 3000
_TOLERANCE = 1e-5


def _shrink(values: np.ndarray, threshold: float) -> np.ndarray:
    return values - np.clip(values, -threshold, threshold)


def exact_column(rows: np.ndarray, beat: int, weights: tuple[float, ...]) -> np.ndarray:
    """(beats,) z that minimises weights . (|z|_1, |z|^2 / 2, |x - X z|_1), where x is a beat's own row.

    `rows` is the transpose of X, and z is 0 at the beat itself. By ADMM (Boyd et al. 2011).
    """
    sparsity, ridge, noise = (each / _PENALTY for each in weights)
    others, target = rows.astype(np.float32), rows[beat].astype(np.float32)
    others[beat] = 0
    fit = np.linalg.solve(others.T @ others + np.eye(len(target)), others.T).astype(
        np.float32
    )  # (XX' + I)^-1 X
    z, z_multiplier = np.zeros((2, len(others)), np.float32)
    error, error_multiplier = np.zeros((2, len(target)), np.float32)
    for _ in range(_MAX_STEPS):
        checkpoint()
        right = others @ (target - error + error_multiplier) + z - z_multiplier
        fitted = fit @ right
        smooth = right - others @ fitted  # (X'X + I)^-1 right, by Woodbury's identity
        old_z, z = z, _shrink(smooth + z_multiplier, sparsity) / (1 + ridge)
        error = _shrink(target - fitted + error_multiplier, noise)
        z_multiplier += smooth - z
        error_multiplier += (residual := target - fitted - error)
        if max(np.abs(each).max() for each in (z - old_z, smooth - z, residual)) < _TOLERANCE:
            break
    return z
