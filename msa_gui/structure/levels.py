"""From each level's cluster labels to sections whose letters are consistent across levels."""

from collections.abc import Mapping
from itertools import count, pairwise

import numpy as np

from msa_gui.annotations.letters import letter
from msa_gui.annotations.model import SILENCE, Hierarchy, Segment

SILENT = -1  # the cluster of columns that hold no music
_ByLevel = Mapping[int, np.ndarray]


def _match_by_overlap(clusters: np.ndarray, neighbour: np.ndarray, lengths: np.ndarray) -> dict[int, int]:
    """Map (columns,) clusters one to one onto the neighbouring level's labels, greatest overlap first."""
    sounding = (clusters != SILENT) & (neighbour != SILENT)
    pairs, which = np.unique(np.column_stack([clusters, neighbour])[sounding], axis=0, return_inverse=True)
    overlaps = np.bincount(which.ravel(), weights=lengths[sounding])
    labels: dict[int, int] = {}
    for cluster, label in pairs[np.argsort(-overlaps, kind="stable")].tolist():
        if cluster not in labels and label not in labels.values():
            labels[cluster] = label
    return labels


def _relabel(clusters: np.ndarray, matched: dict[int, int]) -> np.ndarray:
    """(columns,) labels. Unmatched clusters get the lowest free numbers, in order of first appearance."""
    labels = {SILENT: SILENT, **matched}
    free = (number for number in count() if number not in labels.values())
    for cluster in clusters.tolist():
        if cluster not in labels:
            labels[cluster] = next(free)
    return np.array([labels[cluster] for cluster in clusters.tolist()])


def hierarchy_from_labels(
    levels: _ByLevel, edges: np.ndarray, suggested: int, *, starts: _ByLevel | None = None
) -> Hierarchy:
    """Build a hierarchy from each level's (columns,) clusters, and the (columns + 1,) `edges` in seconds.

    A section begins where the cluster changes, and at the columns that `starts` lists for its level.
    Letters go by first appearance at the suggested level, and pass to coarser and finer levels by
    overlap. Columns of cluster SILENT are labelled as silence.
    """
    lengths = np.diff(edges)
    order = sorted(levels)
    middle = order.index(suggested)
    labels = {suggested: _relabel(levels[suggested], {})}
    for known, m in [*pairwise(order[middle:]), *pairwise(order[middle::-1])]:
        labels[m] = _relabel(levels[m], _match_by_overlap(levels[m], labels[known], lengths))

    def sections(m: int) -> tuple[Segment, ...]:
        types = labels[m]
        cuts = {0, len(types), *(np.flatnonzero(np.diff(types)) + 1).tolist()}
        cuts.update(np.asarray(starts[m]).tolist() if starts else ())
        names = {a: SILENCE if types[a] == SILENT else letter(int(types[a])) for a in cuts - {len(types)}}
        return tuple(Segment(float(edges[a]), float(edges[b]), names[a]) for a, b in pairwise(sorted(cuts)))

    return Hierarchy({m: sections(m) for m in order}, suggested)


def single_section(start: float, end: float, max_level: int) -> Hierarchy:
    """The hierarchy of a recording that has no form."""
    return Hierarchy(dict.fromkeys(range(2, max_level + 1), (Segment(start, end, letter(0)),)), 2)
