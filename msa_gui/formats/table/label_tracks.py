"""Splitting a table's rows into Audacity's label tracks, which follow one another, or into levels."""

from bisect import bisect_left
from collections import defaultdict
from itertools import pairwise

from msa_gui.formats.reading.entries import Entry
from msa_gui.formats.reading.units import TOLERANCE_SECONDS


def split_tracks(entries: list[Entry]) -> list[list[Entry]]:
    """A track begins where time goes back. Rows that are merely out of order stay one track."""
    runs = [[entries[0]]]
    for before, entry in pairwise(entries):
        if entry.start < before.start:
            runs.append([])
        runs[-1].append(entry)
    first, *others = runs
    if not others or 2 * len(runs) > len(entries) + 1 or not _overlap(entries, runs):
        return [entries]
    # One late row that reaches past the others has a mistyped start.
    end = max(entry.end or entry.start for entry in first)
    return [entries] if any(len(run) == 1 and (run[0].end or 0) > end for run in others) else runs


def _overlap(entries: list[Entry], runs: list[list[Entry]]) -> bool:
    """Whether the runs cannot be one annotation."""
    if all(entry.end == entry.start for entry in entries):  # Audacity's points, which it writes in order
        return all(len(run) > 1 for run in runs)
    if spans := sorted({(x.start, x.end, x.label) for x in entries if x.end and x.end > x.start}):
        return any(one[1] > other[0] + TOLERANCE_SECONDS for one, other in pairwise(spans))
    start_together = all(len(run) > 1 and run[0].start == entries[0].start for run in runs)
    return start_together and len({(each.start, each.label) for each in entries}) > len(runs[0])


def split_levels(entries: list[Entry], levels: list[str]) -> list[list[Entry]]:
    """The rows of each level of a hierarchy, coarsest first, or all rows as one level."""
    ordered = sorted(entries, key=lambda entry: entry.start)
    overlapping = any((one.end or 0) > other.start + TOLERANCE_SECONDS for one, other in pairwise(ordered))
    if not overlapping or not all(level.isdecimal() and len(level) < 4 for level in levels):
        return [entries]
    layers = defaultdict(list)
    for entry, level in zip(entries, levels, strict=True):
        layers[int(level)].append(entry)
    # TiLiA counts from the finest level and others from the coarsest.
    lowest, highest = layers[min(layers)], layers[max(layers)]
    finest_first = len(lowest) >= len(highest) or not _divides(highest, lowest)
    return [layers[level] for level in sorted(layers, reverse=finest_first)]


def _divides(layer: list[Entry], other: list[Entry]) -> bool:
    """Whether `layer` has a boundary inside an entry of `other`. The finer level may have fewer entries."""
    starts = sorted(each.start for each in layer)
    return any(
        bisect_left(starts, each.start + TOLERANCE_SECONDS)
        < bisect_left(starts, (each.end or 0) - TOLERANCE_SECONDS)
        for each in other
    )
