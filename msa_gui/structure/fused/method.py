"""The method's stages, in order."""

import numpy as np

from msa_gui.annotations.model import Beats, Hierarchy
from msa_gui.concurrency import checkpoint
from msa_gui.features.beat_sync import beat_means, grid_edges, pooling_factor, unit_rows
from msa_gui.features.spectra import Spectra
from msa_gui.structure.levels import hierarchy_from_labels, single_section
from msa_gui.structure.names import with_names


def _similarity(frames: np.ndarray, edges: np.ndarray) -> np.ndarray:
    count = len(edges) - 1
    halves = np.interp(np.arange(2 * count + 1) / 2, np.arange(count + 1), edges)
    rows = beat_means(frames, halves).reshape(count, -1)
    rows = unit_rows(rows - rows.mean(axis=0))
    return rows @ rows.T


def _novelty(similarity: np.ndarray, reach: int) -> np.ndarray:
    signs = np.repeat([-1.0, 1.0], reach)
    padded = np.pad(similarity, reach)
    spans = (slice(at, at + 2 * reach) for at in range(len(similarity) + 1))
    curve = np.array([signs @ padded[span, span] @ signs for span in spans])
    return (curve - curve.mean()) / (curve.std() + 1e-9)


def _boundaries(cue: np.ndarray, edges: np.ndarray) -> list[int]:
    best, previous = np.zeros(len(edges)), np.zeros(len(edges), int)
    usual = max(14.0, edges[-1] / 100)
    for end in range(1, len(edges)):
        totals = best[:end] - 2 * np.log((edges[end] - edges[:end]) / usual) ** 2
        totals += 0.7 * ((end - np.arange(end)) % 16 == 0)
        previous[end], best[end] = totals.argmax(), totals.max() + cue[end] - 1.8
    cuts = [len(edges) - 1]
    while cuts[-1]:
        cuts.append(int(previous[cuts[-1]]))
    return cuts[::-1]


def fused_hierarchy(
    spectra: Spectra, cqt: np.ndarray, beats: Beats, duration: float, *, most: int = 10
) -> Hierarchy:
    """Levels 2 to `most`, each of which only splits the one above."""
    pool = pooling_factor(len(beats.times))
    edges = grid_edges(beats.times, duration, pool=pool)
    if len(edges) < 16:
        return single_section(duration, most)
    similarity = (_similarity(spectra.mel, edges) + _similarity(cqt, edges)) / 2
    cue = (_novelty(similarity, 8) + _novelty(similarity, 16)) / 2 + 0.7 * np.isin(edges, beats.downbeats)
    checkpoint()
    cuts = _boundaries(cue, edges)
    count = len(cuts) - 1
    spans = [slice(cuts[index], cuts[index + 1]) for index in range(count)]
    likeness = np.array([[np.diagonal(similarity[a, b]).mean() for a in spans] for b in spans])
    types, levels, suggested = np.arange(count), {}, 2
    for m in range(max(most, count), 1, -1):
        checkpoint()
        if m < count:
            names = np.unique(types)
            members = (types == names[:, None]) / np.bincount(types)[names, None]
            links = members @ likeness @ members.T - 9 * np.eye(len(names))
            first, second = np.unravel_index(links.argmax(), links.shape)
            types = np.where(types == names[second], names[first], types)
            if links.max() < 0.35:
                suggested = max(suggested, min(m + 1, most))
        if m <= most:
            levels[m] = np.repeat(types, np.diff(cuts))
    starts = dict.fromkeys(levels, np.array(cuts))
    return with_names(hierarchy_from_labels(levels, edges, suggested, starts=starts), spectra)
