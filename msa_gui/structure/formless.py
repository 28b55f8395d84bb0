"""Recognising recordings that have no form to find."""

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.features.beat_sync import beat_means
from msa_gui.features.spectra import Spectra


def formless_reason(spectra: Spectra, cqt: np.ndarray, beats: Beats, duration: float) -> str | None:
    """One sentence on why the recording has no sections, or None where it may have some."""
    if spectra.loudness.max() < -80:
        return "This recording is silent."
    if duration < 8:
        return "This recording is too short to have sections."
    seconds = beat_means(spectra.mel, np.arange(1, duration - 1))
    if np.median(seconds.std(axis=0)) < 1:
        return "This recording is one steady sound, so it has no sections."
    return None
