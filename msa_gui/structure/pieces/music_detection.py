"""Telling music from the silence, applause and talk between pieces."""

import numpy as np

from msa_gui.features.beat_sync import moving_average
from msa_gui.features.spectra import SILENT_LOUDNESS
from msa_gui.rhythm.viterbi import best_path
from msa_gui.structure.pieces.coarse_features import Sketch

_HELD = 0.19  # applause stays under 0.1, and most talk under 0.2
_FLUTTER = 4.0  # dB: music seldom passes it, and talk reaches 6
_FLUTTER_COST = 0.18  # of held notes, for each dB more
_PULSE = 0.26  # a correlation that neither applause nor talk keeps up
_BLUR = 2  # moments that a pulse seems to last beyond its music
_CHANGE_COST = 1.2  # in moments of the plainest music


def is_music(sketch: Sketch) -> np.ndarray:
    """For each moment. Music holds notes without the flutter of syllables, or else it has a pulse."""
    tonal = sketch.held - _FLUTTER_COST * np.maximum(moving_average(sketch.flutter, 3) - _FLUTTER, 0)
    pulse = np.pad(sketch.rhythm.max(axis=1), _BLUR, "edge")
    pulse = np.lib.stride_tricks.sliding_window_view(pulse, 2 * _BLUR + 1).min(axis=1)
    odds = np.clip(np.maximum((tonal - _HELD) / 0.15, (pulse - _PULSE) / 0.1), -1, 1)
    odds[sketch.level.max(axis=1) < SILENT_LOUDNESS] = -3 * _CHANGE_COST
    path, _ = best_path(np.column_stack([np.zeros_like(odds), odds]), _CHANGE_COST * (1 - np.eye(2)))
    return path == 1
