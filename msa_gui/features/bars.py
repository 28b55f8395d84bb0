"""Metre and downbeats for given beats."""

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.concurrency import checkpoint
from msa_gui.features.beat_sync import beat_means, unit_rows
from msa_gui.features.spectra import Spectra


def with_bars(
    times: np.ndarray, spectra: Spectra, cqt: np.ndarray, *, metre: int = 0, downbeat_shift: int = 0
) -> Beats:
    """Give each beat its place in the bar. `metre` 0 chooses between 3 and 4."""
    if len(times) < 2:
        return Beats(times, np.ones(len(times), int))
    edges = np.append(times, 2 * times[-1] - times[-2])
    evidence = np.zeros(len(times))
    for frames in spectra.chroma, 10 ** (cqt[:, :30] / 40), 10 ** (cqt[:, 24:60] / 40):
        rows = beat_means(frames, edges)
        rows = unit_rows(rows - rows.mean(axis=1, keepdims=True))
        padded = np.pad(rows, ((2, 1), (0, 0)), mode="edge")
        change = np.linalg.norm(padded[:-3] + padded[1:-2] - padded[2:-1] - padded[3:], axis=1)
        evidence += (change - change.mean()) / (change.std() + 1e-9) / 3
    choices = [(*_count(evidence, each), each) for each in ([metre] if metre else [4, 3])]
    _, places, chosen = max(choices, key=lambda choice: choice[0] * choice[2])
    return Beats(times, (places - downbeat_shift) % chosen + 1)


def _count(evidence: np.ndarray, metre: int) -> tuple[float, np.ndarray]:
    costs = np.full((metre, metre), np.inf)
    costs[0] = 4
    costs[(np.arange(metre) + 1) % metre, np.arange(metre)] = 0
    best, origins = np.zeros(metre), np.empty((len(evidence), metre), int)
    for beat, value in enumerate(evidence):
        checkpoint()
        options = best - costs
        origins[beat], best = options.argmax(axis=1), options.max(axis=1)
        best[0] += value
    path = [int(best.argmax())]
    for row in origins[:0:-1]:
        path.append(row[path[-1]])
    return float(best.max()), np.array(path[::-1])
