"""Snapping and stepping along the beat grid."""

import numpy as np

from msa_gui.annotations.model import Beats

SNAP_MODES = ("bar", "beat", "nothing")
_FREE_STEP = 0.05  # seconds


def _grid(beats: Beats | None, mode: str) -> np.ndarray:
    """(n,) seconds: the times to snap to."""
    if beats is None or not beats.has_pulse or mode == "nothing":
        return np.empty(0)
    return beats.downbeats if mode == "bar" and len(beats.downbeats) else beats.times


def snap(time: float, beats: Beats | None, mode: str, low: float = -np.inf, high: float = np.inf) -> float:
    """The nearest grid line from `low` to `high`. A time far from the grid, as in silence, is kept."""
    grid = _grid(beats, mode)
    time = min(max(time, low), high)
    if len(grid) < 2:
        return time
    spacing = float(np.median(np.diff(grid)))
    grid = grid[(grid >= low) & (grid <= high) & (np.abs(grid - time) <= spacing)]
    return float(grid[np.abs(grid - time).argmin()]) if len(grid) else time


def step(time: float, direction: int, beats: Beats | None, mode: str) -> float:
    """The next grid line after `time`, or before it for a direction of -1."""
    grid = _grid(beats, mode)
    beyond = grid[(grid - time) * direction > 1e-3]
    if not len(beyond):
        return time + direction * _FREE_STEP
    return float(beyond[0 if direction > 0 else -1])


def shifted_by_beats(time: float, old: float, new: float, beats: Beats | None) -> float:
    """`time`, moved by as many beats as lie from `old` to `new`; outside the grid, by as many seconds."""
    grid = _grid(beats, "beat")
    if len(grid) >= 2 and all(grid[0] <= each <= grid[-1] for each in (time, old, new)):
        counts = np.arange(len(grid))
        at, before, after = np.interp([time, old, new], grid, counts)
        if 0 <= at + after - before <= counts[-1]:
            return float(np.interp(at + after - before, counts, grid))
    return time + new - old
