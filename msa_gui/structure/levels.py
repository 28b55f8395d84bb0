"""Turning each level's clusters into sections whose letters stay put from level to level."""

from collections.abc import Mapping
from itertools import count, pairwise

import numpy as np

from msa_gui.annotations.letters import letter
from msa_gui.annotations.model import SILENCE, Hierarchy, Segment

SILENT = -1  # the cluster of columns that hold no music


def _inherit(clusters: np.ndarray, neighbour: np.ndarray, lengths: np.ndarray) -> dict[int, int]:
    """Give clusters the neighbouring level's identities, one each, greatest overlap first."""
    sounding = (clusters != SILENT) & (neighbour != SILENT)
    pairs, which = np.unique(np.column_stack([clusters, neighbour])[sounding], axis=0, return_inverse=True)
    overlaps = np.bincount(which.ravel(), weights=lengths[sounding])
    identities: dict[int, int] = {}
    for cluster, identity in pairs[np.argsort(-overlaps, kind="stable")].tolist():
        if cluster not in identities and identity not in identities.values():
            identities[cluster] = identity
    return identities


def _identify(clusters: np.ndarray, inherited: dict[int, int]) -> np.ndarray:
    """Number the remaining clusters with the lowest free numbers, in order of first appearance."""
    identities = {SILENT: SILENT, **inherited}
    free = (number for number in count() if number not in identities.values())
    for cluster in clusters.tolist():
        if cluster not in identities:
            identities[cluster] = next(free)
    return np.array([identities[cluster] for cluster in clusters.tolist()])


def hierarchy_from_labels(
    levels: Mapping[int, np.ndarray],
    edges: np.ndarray,
    suggested: int,
    *,
    starts: Mapping[int, np.ndarray] | None = None,
) -> Hierarchy:
    """Build a hierarchy from each level's cluster for each column between `edges`.

    A section begins where the cluster changes, and at the columns that `starts` lists for its level.
    Letters go by first appearance at the suggested level, and pass to coarser and finer levels by
    overlap. Columns of cluster SILENT are labelled as silence.
    """
    lengths = np.diff(edges)
    order = sorted(levels)
    middle = order.index(suggested)
    identities = {suggested: _identify(levels[suggested], {})}
    for known, m in [*pairwise(order[middle:]), *pairwise(order[middle::-1])]:
        identities[m] = _identify(levels[m], _inherit(levels[m], identities[known], lengths))

    def sections(m: int) -> tuple[Segment, ...]:
        types = identities[m]
        cuts = {0, len(types), *(np.flatnonzero(np.diff(types)) + 1).tolist()}
        cuts.update(np.asarray(starts[m]).tolist() if starts else ())
        return tuple(
            Segment(
                float(edges[a]), float(edges[b]), SILENCE if types[a] == SILENT else letter(int(types[a]))
            )
            for a, b in pairwise(sorted(cuts))
        )

    return Hierarchy({m: sections(m) for m in order}, suggested)


def single_section(start: float, end: float, most: int) -> Hierarchy:
    """The hierarchy of a recording that has no form."""
    return Hierarchy(dict.fromkeys(range(2, most + 1), (Segment(start, end, letter(0)),)), 2)
