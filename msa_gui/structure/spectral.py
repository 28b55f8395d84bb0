"""Spectral clustering of beats: the Laplacian decomposition and normalised cuts."""

from dataclasses import dataclass

import numpy as np

from msa_gui.annotations.model import Hierarchy, Segments
from msa_gui.concurrency import checkpoint
from msa_gui.features.beat_sync import unit_rows
from msa_gui.structure.kmeans import kmeans
from msa_gui.structure.levels import hierarchy_from_labels

MAX_EIGENVECTORS = 20
MIN_MEAN_SECONDS = 10.0  # of a level's segments, for it to be suggested
TAU_LIMITS = (0.001, 0.999)
_TAU_RANK = 13  # of the eigenvalue that sets an automatic tau: past the types that a song is likely to have


@dataclass(frozen=True, eq=False)
class LaplacianSpectrum:
    """Eigenvalues and eigenvectors of the normalised Laplacian, from the smallest eigenvalue up."""

    values: np.ndarray  # (beats,)
    vectors: np.ndarray  # (beats, up to MAX_EIGENVECTORS)


def laplacian_spectrum(affinity: np.ndarray) -> LaplacianSpectrum:
    """Of I - D^-1/2 A D^-1/2, for a (beats, beats) affinity A (McFee and Ellis 2014, equation 10)."""
    weights = affinity.astype(np.float64)
    degrees = weights.sum(axis=1)
    # A floor keeps a beat that has almost no links from becoming a cluster of its own.
    scale = np.maximum(degrees, max(1e-2 * degrees.mean(), 1e-30)) ** -0.5
    # NumPy's LAPACK, not SciPy's: the opening view's normalised cuts come through here.
    values, vectors = np.linalg.eigh(np.eye(len(weights)) - scale[:, None] * weights * scale)
    vectors = vectors[:, :MAX_EIGENVECTORS]
    signs = np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(vectors.shape[1])])
    return LaplacianSpectrum(np.maximum(values, 0), (vectors * signs).astype(np.float32))


def median_filter(rows: np.ndarray, length: int) -> np.ndarray:
    """Along axis 0 of (beats, dimensions). Not SciPy's, which can err where `length` is 8 times beats."""
    radius = length // 2
    padded = np.pad(rows, [(radius, radius), (0, 0)], mode="symmetric")
    return np.median(np.lib.stride_tricks.sliding_window_view(padded, 2 * radius + 1, axis=0), axis=2)


def embedding(vectors: np.ndarray, m: int) -> np.ndarray:
    """Y, (beats, m): the first m eigenvectors, with each beat's row at unit length."""
    return unit_rows(vectors[:, :m])


def cluster_levels(vectors: np.ndarray, max_level: int) -> dict[int, np.ndarray]:
    """Algorithms 1 and 2: (beats,) cluster labels for each m from 2 to `max_level`."""
    levels = {}
    for m in range(2, max_level + 1):
        checkpoint()
        levels[m] = kmeans(embedding(vectors, m), min(m, len(vectors)))
    return levels


def most_balanced_level(levels: dict[int, np.ndarray], edges: np.ndarray) -> int:
    """The level of greatest label entropy among those averaging 10 s a segment, else of fewest segments."""
    lengths = np.diff(edges)
    counts = {m: 1 + np.count_nonzero(np.diff(labels)) for m, labels in levels.items()}
    candidates = [m for m in levels if lengths.sum() / counts[m] >= MIN_MEAN_SECONDS]
    if not candidates:
        return min(counts, key=counts.__getitem__)
    return max(candidates, key=lambda m: _entropy(levels[m], lengths))


def label_entropy(segments: Segments) -> float:
    """In nats, of the share of the time that each type has: what `most_balanced_level` maximises."""
    types = np.unique([each.label for each in segments], return_inverse=True)[1]
    return _entropy(types, np.array([each.duration for each in segments]))


def _entropy(labels: np.ndarray, lengths: np.ndarray) -> float:
    shares = np.bincount(labels, weights=lengths) / lengths.sum()
    return float(-(shares * np.log(np.maximum(shares, 1e-12))).sum())


def soft_count(eigenvalues: np.ndarray, tau: float) -> int:
    """The soft-threshold estimate of K (Panagakis and Kotropoulos 2012, equation 6)."""
    return len(eigenvalues) - round(float(np.log2(1 + np.minimum(eigenvalues / tau, 1) ** 2).sum()))


def automatic_tau(spectrum: LaplacianSpectrum, factor: float) -> float:
    """`factor` times the 13th smallest eigenvalue.

    No fixed tau serves, as the small eigenvalues all shift with lambda, the features and the song.
    """
    return float(np.clip(factor * spectrum.values[:_TAU_RANK][-1], *TAU_LIMITS))


def laplacian_hierarchy(
    spectrum: LaplacianSpectrum, edges: np.ndarray, *, max_level: int, smoothing: int
) -> Hierarchy:
    """Laplacian segmentation, with the eigenvectors median-filtered over `smoothing` beats."""
    levels = cluster_levels(median_filter(spectrum.vectors, smoothing), max_level)
    return hierarchy_from_labels(levels, edges, most_balanced_level(levels, edges))


def normalised_cuts_hierarchy(
    spectrum: LaplacianSpectrum, tau: float, edges: np.ndarray, *, max_level: int
) -> Hierarchy:
    """Normalised cuts (Shi and Malik 2000). `soft_count` suggests the level."""
    suggested = min(max(soft_count(spectrum.values, tau), 2), max_level)
    return hierarchy_from_labels(cluster_levels(spectrum.vectors, max_level), edges, suggested)
