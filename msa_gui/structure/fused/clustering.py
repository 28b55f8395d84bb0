"""Comparing sections, and joining the most alike into types."""

from collections.abc import Callable, Iterator

import numpy as np

from msa_gui.concurrency import checkpoint
from msa_gui.structure.fused.inputs import alignments
from msa_gui.structure.fused.similarity import Views

_FAINTEST_REPEAT = 0.4  # a piece whose best matches are weaker has no repeats to measure the rest by


def compare_sections(views: Views, cuts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How alike each two sections are where they align best, in any nearby key, and the shift for that.

    A likeness of 1 is that of the song's own good repeats, so that a live band and a sequencer are
    judged alike. Column x of section i plays as column x + shifts[i, j] of section j.
    """
    pitched = views.melody + views.chroma, 2 * views.transposed
    sums = np.maximum(*(alignments((pitch + views.timbre) / 3, cuts) for pitch in pitched))
    lengths = np.diff(cuts)
    likeness = sums.max(axis=2) / np.sqrt(np.outer(lengths, lengths))
    best_matches = (likeness - np.diag(np.diagonal(likeness))).max(axis=1)
    scale = max(np.percentile(best_matches, 75), _FAINTEST_REPEAT)
    return likeness / scale, sums.argmax(axis=2) - lengths.max()


def block_means(similarity: np.ndarray, cuts: np.ndarray) -> np.ndarray:
    """(sections, sections): how alike each two are, whatever the order of their beats."""
    sums = np.add.reduceat(np.add.reduceat(similarity, cuts[:-1], axis=0), cuts[:-1], axis=1)
    sizes = np.sqrt(np.maximum(np.diagonal(sums), 1e-9))
    return sums / sizes / sizes[:, None]


def _average_linkage(between: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    return between


def ward_linkage(between: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Less the spread that a merger adds, so that brief types join others before the main ones meet."""
    own = np.diagonal(between)
    return (2 * between - own - own[:, None]) * np.outer(sizes, sizes) / (sizes + sizes[:, None])


def mergers(
    likeness: np.ndarray,
    lengths: np.ndarray,
    types: np.ndarray,
    linkage: Callable[[np.ndarray, np.ndarray], np.ndarray] = _average_linkage,
) -> Iterator[tuple[float, np.ndarray]]:
    """From `types` down to one: each merger's linkage, and each section's type after it."""
    while len(kinds := np.unique(types)) > 1:
        checkpoint()
        members = (types == kinds[:, None]) * lengths
        sizes = members.sum(axis=1)
        shares = members / sizes[:, None]
        between = linkage(shares @ likeness @ shares.T, sizes)
        np.fill_diagonal(between, -np.inf)
        kept, absorbed = np.unravel_index(between.argmax(), between.shape)
        types = np.where(types == kinds[absorbed], kinds[kept], types)
        yield float(between.max()), types


def joined_down_to(least: float, likeness: np.ndarray, lengths: np.ndarray, types: np.ndarray) -> np.ndarray:
    """Join `types` for as long as two are, on average, at `least` that alike."""
    for alike, merged in mergers(likeness, lengths, types):
        if alike < least:
            break
        types = merged
    return types
