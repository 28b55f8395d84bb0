"""Filtering and combining (beats, beats) affinity matrices before normalised cuts."""

from collections.abc import Sequence

import numpy as np


def gabor_kernel(length: int) -> np.ndarray:
    """A square, even Gabor filter at pi / 4 that spans `length` beats along the diagonal."""
    radius = length // 2
    down, right = np.mgrid[-radius : radius + 1, -radius : radius + 1]
    along, across = (down + right) / 2, down - right
    kernel = np.exp(-2 * (along / (radius + 1)) ** 2 - across**2 / 2) * np.cos(2 * np.pi * across / 6)
    return (kernel / kernel.sum()).astype(np.float32)


def gabor_enhance(affinity: np.ndarray, length: int) -> np.ndarray:
    """Enhance stripes parallel to the main diagonal. The result is symmetric and non-negative."""
    kernel = gabor_kernel(length)
    # Not scipy.ndimage.correlate: the opening view needs this, and SciPy is slow to import.
    size = len(affinity)
    padded = np.pad(affinity, length // 2)
    result = np.zeros_like(affinity)
    for down, right in np.argwhere(np.abs(kernel) > 1e-3 * kernel.max()):
        result += kernel[down, right] * padded[down : down + size, right : right + size]
    return np.maximum((result + result.T) / 2, 0)


def cross_feature(affinities: Sequence[np.ndarray]) -> np.ndarray:
    """The plain mean (Panagakis and Kotropoulos 2012, equation 5).

    Normalising each first segments worse, since the 12-dimensional features then dominate.
    """
    return np.mean(affinities, axis=0)
