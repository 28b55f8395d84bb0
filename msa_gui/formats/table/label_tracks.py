"""Splitting a table's rows into Audacity's label tracks, which follow one another, or into levels."""

from bisect import bisect_left
from collections import defaultdict
from itertools import pairwise

from msa_gui.formats.reading.units import TOLERANCE_SECONDS
from msa_gui.formats.table.items import Item


def split_tracks(items: list[Item]) -> list[list[Item]]:
    """A track begins where time goes back. Rows that are merely out of order stay one track."""
    runs = [[items[0]]]
    for before, item in pairwise(items):
        if item.start < before.start:
            runs.append([])
        runs[-1].append(item)
    first, *others = runs
    if not others or 2 * len(runs) > len(items) + 1 or not _overlap(items, runs):
        return [items]
    # One late row that reaches past the others has a mistyped start.
    end = max(item.end or item.start for item in first)
    return [items] if any(len(run) == 1 and (run[0].end or 0) > end for run in others) else runs


def _overlap(items: list[Item], runs: list[list[Item]]) -> bool:
    """Whether the runs cannot be one annotation."""
    if all(item.end == item.start for item in items):  # Audacity's points, which it writes in order
        return all(len(run) > 1 for run in runs)
    if spans := sorted({(x.start, x.end, x.label) for x in items if x.end and x.end > x.start}):
        return any(one[1] > other[0] + TOLERANCE_SECONDS for one, other in pairwise(spans))
    start_together = all(len(run) > 1 and run[0].start == items[0].start for run in runs)
    return start_together and len({(each.start, each.label) for each in items}) > len(runs[0])


def split_levels(items: list[Item]) -> list[list[Item]]:
    """The rows of each level of a hierarchy, coarsest first, or all rows as one level."""
    ordered = sorted(items, key=lambda item: item.start)
    overlapping = any((one.end or 0) > other.start + TOLERANCE_SECONDS for one, other in pairwise(ordered))
    if not overlapping or not all(x.level.isdecimal() and len(x.level) < 4 for x in items):
        return [items]
    layers = defaultdict(list)
    for item in items:
        layers[int(item.level)].append(item)
    # TiLiA counts from the finest level and others from the coarsest.
    lowest, highest = layers[min(layers)], layers[max(layers)]
    finest_first = len(lowest) >= len(highest) or not _divides(highest, lowest)
    return [layers[level] for level in sorted(layers, reverse=finest_first)]


def _divides(layer: list[Item], other: list[Item]) -> bool:
    """Whether `layer` has a boundary inside an item of `other`. The finer level may have fewer items."""
    starts = sorted(each.start for each in layer)
    return any(
        bisect_left(starts, each.start + TOLERANCE_SECONDS)
        < bisect_left(starts, (each.end or 0) - TOLERANCE_SECONDS)
        for each in other
    )
