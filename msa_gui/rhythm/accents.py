"""What marks one beat out from its neighbours: its onsets, and a change of harmony."""

import numpy as np

from msa_gui.features.beat_sync import beat_means
from msa_gui.rhythm.activations import BeatActivations


def onsets_at(times: np.ndarray, activations: BeatActivations) -> np.ndarray:
    """(times, 5): the strongest onset in each band within a frame of each time in seconds."""
    return activations.onsets[activations.frames_near(times)[:, 1:-1]].max(axis=1)


def beat_chroma(times: np.ndarray, activations: BeatActivations) -> np.ndarray:
    """(beats, 2, 12): the chroma from each of two or more beats, in seconds, to the next."""
    return beat_means(activations.chroma, np.maximum(np.append(times, 2 * times[-1] - times[-2]), 0))


def harmonic_change(chroma: np.ndarray, span: int) -> np.ndarray:
    """(beats, 2) cosine distances between the `span` beats of (beats, 2, 12) `chroma` around each beat."""
    totals = np.cumsum(np.pad(chroma, ((span + 1, span), (0, 0), (0, 0))), axis=0, dtype=np.float64)
    means = (totals[span:] - totals[:-span]) / span + 0.01
    means /= np.linalg.norm(means, axis=2, keepdims=True)
    return np.maximum(1 - (means[: len(chroma)] * means[span:][: len(chroma)]).sum(axis=2), 0)
