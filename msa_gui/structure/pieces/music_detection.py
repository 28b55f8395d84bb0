"""Music detection: telling music from the silence, applause and speech between pieces."""

import numpy as np

from msa_gui.features.beat_sync import moving_average
from msa_gui.features.spectra import SILENT_LOUDNESS
from msa_gui.rhythm.viterbi import smoothed_mask
from msa_gui.structure.pieces.coarse_features import CoarseFeatures

_MIN_SUSTAIN = 0.19  # applause stays under 0.1, and most speech under 0.2
_MAX_MODULATION = 4.0  # dB: music seldom passes it, and speech reaches 6
_MODULATION_COST = 0.18  # of sustain, for each dB more
_MIN_PULSE = 0.26  # an onset autocorrelation that neither applause nor speech reaches
_PULSE_SMEAR = 2  # blocks by which the autocorrelation window outlasts the music
_SWITCH_COST = 1.2  # in blocks of unmistakable music


def is_music(features: CoarseFeatures) -> np.ndarray:
    """(blocks,) booleans. Music has sustained pitch without syllabic modulation, or else it has a pulse."""
    excess = np.maximum(moving_average(features.modulation, 3) - _MAX_MODULATION, 0)
    tonal = features.sustain - _MODULATION_COST * excess
    pulse = np.pad(features.rhythm.max(axis=1), _PULSE_SMEAR, "edge")
    pulse = np.lib.stride_tricks.sliding_window_view(pulse, 2 * _PULSE_SMEAR + 1).min(axis=1)
    scores = np.clip(np.maximum((tonal - _MIN_SUSTAIN) / 0.15, (pulse - _MIN_PULSE) / 0.1), -1, 1)
    scores[features.level.max(axis=1) < SILENT_LOUDNESS] = -3 * _SWITCH_COST
    return smoothed_mask(scores, _SWITCH_COST)
