"""Similarity between sections, and their agglomerative clustering into types."""

from collections.abc import Iterator

import numpy as np

from msa_gui.concurrency import checkpoint
from msa_gui.structure.fused.inputs import diagonal_sums
from msa_gui.structure.fused.similarity import SimilarityMatrices

_MIN_SCALE = 0.4  # a piece whose best matches are weaker has no repeats to normalise by


def compare_sections(matrices: SimilarityMatrices, cuts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two (sections, sections) arrays: the similarity along the best diagonal in any nearby key; its shift.

    The song's own good repeats are scaled to 1, so that a live band and a sequencer score the same. Column x
    of section i aligns with column x + shifts[i, j] of section j.
    """
    pitched = matrices.melody + matrices.chroma, 2 * matrices.transposed
    sums = np.maximum(*(diagonal_sums((pitch + matrices.mfcc) / 3, cuts) for pitch in pitched))
    lengths = np.diff(cuts)
    similarity = sums.max(axis=2) / np.sqrt(np.outer(lengths, lengths))
    best_matches = (similarity - np.diag(np.diagonal(similarity))).max(axis=1)
    scale = max(np.percentile(best_matches, 75), _MIN_SCALE)
    return similarity / scale, sums.argmax(axis=2) - lengths.max()


def block_means(similarity: np.ndarray, cuts: np.ndarray) -> np.ndarray:
    """(columns, columns) to (sections, sections): the normalised mean of each block, ignoring beat order."""
    sums = np.add.reduceat(np.add.reduceat(similarity, cuts[:-1], axis=0), cuts[:-1], axis=1)
    sizes = np.sqrt(np.maximum(np.diagonal(sums), 1e-9))
    return sums / sizes / sizes[:, None]


def agglomerate(
    similarity: np.ndarray, lengths: np.ndarray, types: np.ndarray, *, ward: bool = False
) -> Iterator[tuple[float, np.ndarray]]:
    """Merge the (sections,) `types` down to one, yielding each merge's linkage and the types after it.

    Not SciPy's linkage, which can neither weight by `lengths` nor start from given clusters.
    """
    while len(labels := np.unique(types)) > 1:
        checkpoint()
        members = (types == labels[:, None]) * lengths
        sizes = members.sum(axis=1)
        weights = members / sizes[:, None]
        linkage = weights @ similarity @ weights.T  # average linkage
        if ward:  # short types then merge before the main ones meet
            within = np.diagonal(linkage)
            gain = 2 * linkage - within - within[:, None]
            linkage = gain * np.outer(sizes, sizes) / (sizes + sizes[:, None])
        np.fill_diagonal(linkage, -np.inf)
        kept, absorbed = np.unravel_index(linkage.argmax(), linkage.shape)
        types = np.where(types == labels[absorbed], labels[kept], types)
        yield float(linkage.max()), types


def merge_above(
    threshold: float, similarity: np.ndarray, lengths: np.ndarray, types: np.ndarray
) -> np.ndarray:
    """The (sections,) `types`, merged for as long as the average linkage reaches `threshold`."""
    for linkage, merged in agglomerate(similarity, lengths, types):
        if linkage < threshold:
            break
        types = merged
    return types
