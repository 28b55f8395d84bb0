"""The chord network's inputs. A step is a beat, or where there are none, a fraction of a second."""

from itertools import pairwise

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.features.beat_sync import beat_means, grid_edges, moving_average, subdivided, unit_rows
from msa_gui.features.nnls_chroma import CHROMA_RATE

Repeats = tuple[np.ndarray, np.ndarray]  # (steps, repeats) indices of steps, and their similarities

FREE_STEP = 0.3  # seconds, where there is no beat

_MAX_BEAT = 2.5  # typical beats: a longer interval is a gap in the beats
_REPEAT_LENGTHS = (9, 33)  # steps that are compared: about a line, and about a section
_REPEATS = 5  # of each length
_REPEAT_SHARPNESS = 12
_KEY_STEPS = 97


def step_grid(beats: Beats, duration: float) -> tuple[np.ndarray, np.ndarray]:
    """(steps + 1,) edges in seconds from 0 to `duration`, and (steps,) places in the bar, 0 if unknown."""
    times = beats.times if beats.has_pulse and len(beats.times) > 1 else np.empty(0)
    edges = grid_edges(times, duration)
    longest = _MAX_BEAT * np.median(np.diff(times)) if len(times) else FREE_STEP
    parts = [
        np.linspace(start, end, max(round((end - start) / FREE_STEP), 1), endpoint=False)[1:]
        for start, end in pairwise(edges)
        if end - start > longest
    ]
    edges = np.unique(np.concatenate([edges, *parts]))
    positions = dict(zip(times.tolist(), beats.positions.tolist(), strict=False))
    return edges, np.array([positions.get(time, 0) for time in edges[:-1].tolist()], int)


def half_steps(chroma: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """(steps, 2 halves, 2 registers, 12) means of the (frames, 24) chroma."""
    # Half a frame later, since a frame is centred on its time.
    times = subdivided(edges, 2) + 0.5 / CHROMA_RATE
    return beat_means(chroma, times, rate=CHROMA_RATE).reshape(-1, 2, 2, 12)


def repeats(halves: np.ndarray, length: int) -> Repeats:
    """The other steps whose surroundings of `length` steps are most like each step's."""
    roots = np.sqrt(halves.mean(axis=1))
    rows = (roots - roots.mean(axis=2, keepdims=True)).reshape(len(roots), -1)
    rows, size = unit_rows(rows - 0.5 * rows.mean(axis=0)), len(rows)
    # With a row longer by one, the matrix's diagonals become columns.
    skewed = np.zeros((size + length, size + length + 1), np.float32)
    square = skewed.ravel()[: (size + length) ** 2].reshape(size + length, -1)
    square[:size, :size] = rows @ rows.T
    skewed[:] = moving_average(skewed, length)
    similarity = square[:size, :size]
    similarity[np.abs(np.arange(size)[:, None] - np.arange(size)) < 4] = -1
    count = min(_REPEATS, size)
    best = np.argpartition(similarity, -count, axis=1)[:, -count:]
    return best, np.take_along_axis(similarity, best, axis=1)


def all_repeats(halves: np.ndarray) -> list[Repeats]:
    return [repeats(halves, length) for length in _REPEAT_LENGTHS]


def repeat_means(values: np.ndarray, others: np.ndarray, similarity: np.ndarray) -> np.ndarray:
    """The mean of (steps, ...) over each step's repeats, in which the likest count most."""
    weights = np.exp(_REPEAT_SHARPNESS * similarity)
    return np.einsum("sr,sr...->s...", weights / weights.sum(axis=1, keepdims=True), values[others])


def network_inputs(
    halves: np.ndarray, found: list[Repeats], edges: np.ndarray, positions: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """(12, steps, 16) for each pitch class, and (steps, 10) for all. `found` is from `all_repeats`."""
    means = halves.mean(axis=1)
    roots, relative = np.sqrt(means), means / (means.max(axis=2, keepdims=True) + 0.05)
    by_pitch = [
        *np.sqrt(halves).swapaxes(0, 1),
        relative,
        *(repeat_means(roots, *each) for each in found),
        repeat_means(relative, *found[0]),
        2 * moving_average(relative, _KEY_STEPS) - 0.3,
        2 * np.broadcast_to(relative.mean(axis=0), relative.shape) - 0.3,
    ]
    by_step = [
        *(positions == place for place in range(5)),
        np.log(np.diff(edges).clip(0.15, 1.5) / 0.5).round(1),
        *(
            2 * summary(similarity.clip(0), axis=1) - 1
            for _, similarity in found
            for summary in (np.max, np.mean)
        ),
    ]
    pitches = 3 * (np.concatenate(by_pitch, axis=1).transpose(2, 0, 1) - 0.5)
    return np.ascontiguousarray(pitches, np.float32), np.column_stack(by_step).astype(np.float32)
