"""The sequence-augmented recurrence graph of McFee and Ellis (2014), equations 1 to 9."""

from dataclasses import dataclass

import numpy as np

from msa_gui.affinity.distance import squared_distances

_EXCLUDED_LAG = 3  # beats this close are never linked
_MIN_SEQUENCE_WEIGHT = 0.05  # or silence or a sudden change disconnects the graph and takes up a level


@dataclass(frozen=True, eq=False)
class RecurrenceGraph:
    """The paper's matrices, each (beats, beats), and the weight of repetition against sequence."""

    recurrence: np.ndarray  # R, boolean
    filtered: np.ndarray  # R', boolean
    affinity: np.ndarray  # A
    balance: float  # mu


def default_neighbours(beats: int) -> int:
    return 1 + int(np.ceil(2 * np.log2(max(beats, 1))))


def delay_embedding(rows: np.ndarray) -> np.ndarray:
    """(beats, 2 * dimensions): each row beside the one before it."""
    return np.hstack([rows, np.vstack([rows[:1], rows[:-1]])])


def mutual_neighbours(distances: np.ndarray, k: int) -> np.ndarray:
    """Equation 1: (beats, beats) links between mutual k-nearest neighbours more than a bar apart."""
    index = np.arange(len(distances))
    allowed = np.abs(index[:, None] - index) > _EXCLUDED_LAG
    nearest = np.argsort(np.where(allowed, distances, np.inf), axis=1, kind="stable")[:, :k]
    links = np.zeros(distances.shape, bool)
    np.put_along_axis(links, nearest, True, axis=1)
    return links & links.T & allowed


def diagonal_majority(links: np.ndarray, window: int) -> np.ndarray:
    """Equation 2, with `window` the whole length. Near an end, only the cells that exist vote."""
    # Not scipy.ndimage.correlate: the opening view needs this, and SciPy is slow to import.
    size, radius = len(links), window // 2
    votes = np.pad(np.where(links, 1, -1).astype(np.int8), radius)
    margin = np.zeros(links.shape, np.int16)
    for shift in range(2 * radius + 1):
        margin += votes[shift : shift + size, shift : shift + size]
    return margin > 0


def gaussian_affinity(squares: np.ndarray, k: int) -> np.ndarray:
    """exp(-d^2 / 2 sigma^2), where sigma^2 is the mean squared distance to the k-th nearest neighbour."""
    k = min(k, len(squares) - 1)
    variance = max(float(np.partition(squares, k, axis=1)[:, k].mean()), 1e-9)
    return np.exp(-np.minimum(squares / (2 * variance), 30))  # the cap avoids slow denormal numbers


def balance(repetition_degrees: np.ndarray, sequence_degrees: np.ndarray) -> float:
    """Equation 7, from (beats,) degrees. Without repetition every mu below 1 gives the same Laplacian."""
    if not repetition_degrees.any():
        return 0.5
    both = repetition_degrees + sequence_degrees
    return float(sequence_degrees @ both / (both @ both))


def recurrence_graph(
    harmony: np.ndarray, timbre: np.ndarray, *, neighbours: int = 0, window: int = 17
) -> RecurrenceGraph:
    """Build A from beat-synchronous log CQT and MFCC rows. `neighbours` 0 takes the paper's k."""
    k = neighbours or default_neighbours(len(harmony))
    squares = squared_distances(delay_embedding(harmony))
    links = mutual_neighbours(squares, k)
    filtered = diagonal_majority(links, window)
    repetition = filtered * gaussian_affinity(squares, k)
    steps = np.maximum(np.diagonal(gaussian_affinity(squared_distances(timbre), k), 1), _MIN_SEQUENCE_WEIGHT)
    sequence = np.diag(steps, 1) + np.diag(steps, -1)
    mu = balance(repetition.sum(axis=1, dtype=np.float64), sequence.sum(axis=1, dtype=np.float64))
    return RecurrenceGraph(links, filtered, mu * repetition + (1 - mu) * sequence, mu)
