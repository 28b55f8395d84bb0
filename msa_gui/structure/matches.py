"""Finding the other occurrences of any stretch of a song."""

from typing import NamedTuple

import numpy as np

from msa_gui.features.beat_sync import moving_average, unit_rows

_KEY_CHANGES = (0, -2, -1, 1, 2)  # semitones
_KEY_CHANGE_COST = 0.05
_LEAST_LIKENESS = 0.3
_SHARE_OF_BEST = 0.7


class Match(NamedTuple):
    start: float
    end: float
    likeness: float  # up to 1, which is the stretch itself


def _slide(query: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The mean cosine between `query` and the rows from each start."""
    cosines = query @ rows.T
    starts = len(rows) - len(query) + 1
    return np.mean([row[offset : offset + starts] for offset, row in enumerate(cosines)], axis=0)


def find_matches(cqt: np.ndarray, edges: np.ndarray, start: float, end: float) -> list[Match]:
    """Stretches like start..end, in order of time, overlapping neither it nor each other.

    `cqt` is the log spectrum of each column between `edges`, a bin for each semitone.
    """
    first = min(int(np.abs(edges - start).argmin()), len(cqt) - 1)
    length = max(int(np.abs(edges - end).argmin()) - first, 1)
    floored = np.maximum(cqt, np.quantile(cqt, 0.1))  # or digital silence would dominate
    # What changes from beat to beat tells passages apart, in any key; how they sit against the song's
    # average tells a thin verse from a full chorus on the same chords.
    detail = unit_rows(floored - moving_average(floored, 8))
    colour = unit_rows(floored - floored.mean(axis=0))
    query = slice(first, first + length)
    in_best_key = np.max(
        [
            _slide(np.roll(detail[query], shift, axis=1), detail) - _KEY_CHANGE_COST * bool(shift)
            for shift in _KEY_CHANGES
        ],
        axis=0,
    )
    likeness = (2 * in_best_key + _slide(colour[query], colour)) / 3

    clearance = length - length // 8  # a repeat straight after may begin a beat early
    likeness[max(first - clearance + 1, 0) : first + clearance] = -1
    threshold = max(_LEAST_LIKENESS, _SHARE_OF_BEST * float(likeness.max()))
    lead, tail = start - edges[first], end - edges[first + length]
    matches = [Match(start, end, 1.0)]
    while likeness[best := int(likeness.argmax())] >= threshold:
        low, high = max(edges[best] + lead, 0), min(edges[best + length] + tail, edges[-1])
        for other in matches:
            if other.start <= low < other.end:
                low = other.end
            if other.start < high <= other.end:
                high = other.start
        if low < high:
            matches.append(Match(float(low), float(high), float(likeness[best])))
        likeness[max(best - clearance + 1, 0) : best + clearance] = -1
    return sorted(matches[1:])
