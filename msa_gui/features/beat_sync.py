"""From frames to one row for each beat. A grid's `edges` are the n + 1 times that bound its n rows."""

import numpy as np

from msa_gui.features.spectra import FRAME_RATE

MAX_COLUMNS = 1200  # of any matrix; beats are pooled to stay within it
_FRAMES_AT_ONCE = 4096
_SHORTEST = 0.05  # seconds: a beat this near an end of the song makes no column of its own


def pooling_factor(beat_count: int) -> int:
    """How many beats share a column: 1, or the least even number that fits, so that bars stay whole."""
    factor = -(-(beat_count + 1) // MAX_COLUMNS)
    return factor if factor <= 2 else -(-factor // 4) * 4


def grid_edges(beat_times: np.ndarray, duration: float, *, pool: int = 1, phase: int = 0) -> np.ndarray:
    """Every `pool`-th beat, counting from beat `phase`, between 0 and `duration`.

    The stretches before the first beat and after the last are columns too.
    """
    kept = beat_times[phase % pool :: pool]
    return np.concatenate([[0], kept[(kept > _SHORTEST) & (kept < duration - _SHORTEST)], [duration]])


def beat_means(frames: np.ndarray, edges: np.ndarray, *, rate: float = FRAME_RATE) -> np.ndarray:
    """The mean of the frames (axis 0) between each two edges; the nearest frame where there is none."""
    starts = np.minimum(np.round(edges[:-1] * rate).astype(int), len(frames) - 1)
    stop = max(min(round(edges[-1] * rate), len(frames)), starts[-1] + 1)
    counts = np.maximum(np.diff(starts, append=stop), 1).astype(np.float32)
    # In pieces, since reduceat keeps the interpreter lock, and so the window, until it is done.
    pieces = np.split(starts, np.flatnonzero(np.diff(starts // _FRAMES_AT_ONCE)) + 1)
    ends = [*(piece[0] for piece in pieces[1:]), stop]
    sums = [np.add.reduceat(frames[:end], piece, axis=0) for piece, end in zip(pieces, ends, strict=True)]
    return np.concatenate(sums) / counts.reshape(-1, *[1] * (frames.ndim - 1))


def moving_average(rows: np.ndarray, length: int) -> np.ndarray:
    """The mean of `length` rows around each row, of fewer at the ends."""
    totals = np.cumsum(np.insert(rows, 0, 0, axis=0), axis=0, dtype=np.float64)
    starts = np.arange(len(rows)) - length // 2
    starts, stops = np.maximum(starts, 0), np.minimum(starts + length, len(rows))
    counts = (stops - starts).reshape(-1, *[1] * (rows.ndim - 1))
    return ((totals[stops] - totals[starts]) / counts).astype(np.float32)


def unit_rows(rows: np.ndarray) -> np.ndarray:
    """Each row at length 1. Rows of zeros stay so."""
    return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-12)


def subspace_feature(rows: np.ndarray, *, smoothing: int) -> np.ndarray:
    """The subspace papers' last steps: smooth over beats, then zero mean and unit length for each beat."""
    smooth = moving_average(rows, smoothing)
    return unit_rows(smooth - smooth.mean(axis=1, keepdims=True))
