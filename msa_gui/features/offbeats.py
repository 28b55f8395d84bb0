"""Mend beats that have locked on to a backbeat or an afterbeat, often the sharpest sound in a song."""

import numpy as np

from msa_gui.features.accents import Accents
from msa_gui.features.spectra import Spectra
from msa_gui.features.viterbi import best_path

_KICK_WEIGHT = 0.2  # small, since bass lines syncopate more than chords do
_BENEFIT_OF_DOUBT = 0.17  # standard deviations a beat, in favour of the onsets' choice
_SWITCH_COST = 15.0  # about half a minute of clear evidence
_SHORTEST_BEAT = 60 / 215  # seconds


def subdivided(times: np.ndarray, parts: int) -> np.ndarray:
    """`times` with each interval cut into equal parts."""
    return np.interp(np.arange((len(times) - 1) * parts + 1) / parts, np.arange(len(times)), times)


def on_the_beat(times: np.ndarray, spectra: Spectra, cqt: np.ndarray) -> np.ndarray:
    """Where harmony and kick drum fall midway between `times`, move the beats there or add beats there."""
    halves = subdivided(times, 2)
    cues = Accents(halves, spectra, cqt)
    harmony = (
        cues.chord_change(1)
        + cues.chord_change(4)
        + cues.note_change(2)
        + cues.note_change(4)
        + cues.bass_change(2)
    ) / 5
    kick = cues.kick()
    weight = harmony + _KICK_WEIGHT * kick
    lead = weight[1::2] - weight[:-1:2] - _BENEFIT_OF_DOUBT
    wrong, _ = best_path(np.column_stack([np.zeros(len(lead)), lead]), _SWITCH_COST * (1 - np.eye(2)))

    keep = np.arange(len(halves)) % 2 == 0
    for first, stop in 2 * np.flatnonzero(np.diff(wrong, prepend=0, append=0)).reshape(-1, 2):
        beats, between = slice(first, stop + 1, 2), slice(first + 1, stop, 2)
        # A kick drum that alternates with the beats makes them the snare's two and four.
        backbeat = kick[between].mean() - kick[beats].mean() > 1
        keep[beats] = backbeat and np.median(np.diff(halves[first : stop + 1])) > _SHORTEST_BEAT
        keep[between] = True
    return halves[keep]
