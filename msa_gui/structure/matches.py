"""Audio matching: finding the other occurrences of any passage of a song."""

from typing import NamedTuple

import numpy as np

from msa_gui.features.beat_sync import moving_average, unit_rows

_KEY_CHANGES = (0, -2, -1, 1, 2)  # semitones
_KEY_CHANGE_COST = 0.05
_MIN_SIMILARITY = 0.3
_SHARE_OF_BEST = 0.7


class Match(NamedTuple):
    """An occurrence, in seconds."""

    start: float
    end: float
    similarity: float  # similarity to the query, at most 1


def _sliding_cosine(query: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """(starts,): the mean cosine between the unit rows of `query` and those of `rows` from each start."""
    cosines = query @ rows.T
    starts = len(rows) - len(query) + 1
    return np.mean([row[offset : offset + starts] for offset, row in enumerate(cosines)], axis=0)


def find_matches(cqt: np.ndarray, edges: np.ndarray, start: float, end: float) -> list[Match]:
    """Passages like start..end, in order of time, overlapping neither it nor each other.

    `cqt` is (columns, semitones) in dB, and `edges` is (columns + 1,) in seconds.
    """
    first = min(int(np.abs(edges - start).argmin()), len(cqt) - 1)
    length = max(int(np.abs(edges - end).argmin()) - first, 1)
    floored = np.maximum(cqt, np.quantile(cqt, 0.1))  # or digital silence would dominate
    # The high-passed detail tells passages apart, in any key. The deviation from the song's
    # mean tells a thin verse from a full chorus on the same chords.
    detail = unit_rows(floored - moving_average(floored, 8))
    deviation = unit_rows(floored - floored.mean(axis=0))
    query = slice(first, first + length)
    by_key = [
        _sliding_cosine(np.roll(detail[query], shift, axis=1), detail) - _KEY_CHANGE_COST * bool(shift)
        for shift in _KEY_CHANGES
    ]
    similarity = (2 * np.max(by_key, axis=0) + _sliding_cosine(deviation[query], deviation)) / 3

    min_distance = length - length // 8  # a repeat straight after may begin a beat early
    similarity[max(first - min_distance + 1, 0) : first + min_distance] = -1
    threshold = max(_MIN_SIMILARITY, _SHARE_OF_BEST * float(similarity.max()))
    lead, tail = start - edges[first], end - edges[first + length]
    matches = [Match(start, end, 1.0)]
    while similarity[best := int(similarity.argmax())] >= threshold:
        low, high = max(edges[best] + lead, 0), min(edges[best + length] + tail, edges[-1])
        for other in matches:
            if other.start <= low < other.end:
                low = other.end
            if other.start < high <= other.end:
                high = other.start
        if low < high:
            matches.append(Match(float(low), float(high), float(similarity[best])))
        similarity[max(best - min_distance + 1, 0) : best + min_distance] = -1
    return sorted(matches[1:])
