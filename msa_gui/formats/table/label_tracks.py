"""Splitting a file of several label tracks, which Audacity exports one after another."""

from itertools import pairwise

from msa_gui.formats.reading.entries import TOLERANCE_SECONDS, Entry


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
