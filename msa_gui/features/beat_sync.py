"""Beat-synchronous features. `edges` are the n + 1 times, in seconds, that bound n matrix columns."""

import numpy as np

from msa_gui.features.spectra import FRAME_RATE

MAX_COLUMNS = 1200  # of any matrix; beats are pooled to stay within it
_CHUNK = 4096  # frames
_MIN_SECONDS = 0.05  # a beat this near an end of the song starts no column


def pooling_factor(beat_count: int) -> int:
    """How many beats share a column: 1, or the least of 2, 4, 8, 12... that fits, to keep bars whole."""
    factor = -(-(beat_count + 1) // MAX_COLUMNS)
    return factor if factor <= 2 else -(-factor // 4) * 4


def grid_edges(beat_times: np.ndarray, duration: float, *, pool: int = 1, phase: int = 0) -> np.ndarray:
    """Edges at every `pool`-th of the (beats,) times, counting from beat `phase`, between 0 and `duration`.

    The intervals before the first beat and after the last are columns too.
    """
    kept = beat_times[phase % pool :: pool]
    return np.concatenate([[0], kept[(kept > _MIN_SECONDS) & (kept < duration - _MIN_SECONDS)], [duration]])


def subdivided(times: np.ndarray, parts: int) -> np.ndarray:
    """(n + 1,) times to (n * parts + 1,), by dividing each interval evenly."""
    return np.interp(np.arange((len(times) - 1) * parts + 1) / parts, np.arange(len(times)), times)


def beat_means(frames: np.ndarray, edges: np.ndarray, *, rate: float = FRAME_RATE) -> np.ndarray:
    """(frames, ...) to (columns, ...): the mean between each two edges, or else the nearest frame."""
    starts = np.minimum(np.round(edges[:-1] * rate).astype(int), len(frames) - 1)
    stop = max(min(round(edges[-1] * rate), len(frames)), starts[-1] + 1)
    counts = np.maximum(np.diff(starts, append=stop), 1).astype(np.float32)
    # In chunks, since reduceat holds the GIL and would freeze the window.
    chunks = np.split(starts, np.flatnonzero(np.diff(starts // _CHUNK)) + 1)
    ends = [*(chunk[0] for chunk in chunks[1:]), stop]
    sums = [np.add.reduceat(frames[:end], chunk, axis=0) for chunk, end in zip(chunks, ends, strict=True)]
    return np.concatenate(sums) / counts.reshape(-1, *[1] * (frames.ndim - 1))


def moving_average(rows: np.ndarray, length: int) -> np.ndarray:
    """The centred mean of `length` rows (axis 0), of fewer at the ends. Float32, in the same shape."""
    # By running totals: SciPy's filters pad the ends instead, and are too slow to import.
    totals = np.cumsum(np.insert(rows, 0, 0, axis=0), axis=0, dtype=np.float64)
    starts = np.arange(len(rows)) - length // 2
    starts, stops = np.maximum(starts, 0), np.minimum(starts + length, len(rows))
    counts = (stops - starts).reshape(-1, *[1] * (rows.ndim - 1))
    return ((totals[stops] - totals[starts]) / counts).astype(np.float32)


def unit_rows(rows: np.ndarray) -> np.ndarray:
    """Scale each row to unit Euclidean norm. Rows of zeros stay so."""
    return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-12)


def runs(chosen: np.ndarray) -> np.ndarray:
    """(runs, 2): the first index of each run of True, and the one after its last."""
    return np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2)


def subspace_feature(rows: np.ndarray, *, smoothing: int) -> np.ndarray:
    """The subspace papers' normalisation: smooth (beats, dimensions), then centre and scale each beat."""
    smooth = moving_average(rows, smoothing)
    return unit_rows(smooth - smooth.mean(axis=1, keepdims=True))
