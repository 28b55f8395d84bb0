"""Where each piece of a recording begins and ends. docs/long-recordings.md gives the reasons."""

from bisect import insort

import numpy as np

from msa_gui.annotations.model import Segments
from msa_gui.concurrency import checkpoint
from msa_gui.features.beat_sync import moving_average
from msa_gui.features.spectra import FRAME_RATE, Spectra
from msa_gui.structure.pieces.boundaries import NEAR, SHORTEST, Seams
from msa_gui.structure.pieces.coarse_features import FRAMES, MOMENT, sketch_of
from msa_gui.structure.pieces.joining import numbered
from msa_gui.structure.pieces.music_detection import is_music

SHORTEST_SET = 240  # seconds
_BREATH = 3.0  # seconds: a briefer interval goes with the piece before it
_ATTACK = 16  # frames on each side of a piece's first sound
_ABRUPT = 10  # dB
_STRONG = 0.6  # of the strongest entry nearby; low, since a late start would cut off a note

# Log odds.
_POSSIBLE = -4.0
_LEAST, _ENOUGH = 0.5, 2.5  # for a seam among seams as faint as itself, and among far plainer ones
_FAR_PLAINER = 7.0
_SET = 5.0  # by which all seams together must pass the least, for the recording to be more than one piece


def find_pieces(spectra: Spectra, cqt: np.ndarray, duration: float) -> Segments:
    """Empty for a recording that is one piece."""
    if duration < SHORTEST_SET:
        return ()
    sketch = sketch_of(spectra, cqt)
    music = np.flatnonzero(is_music(sketch))
    if len(music) <= 2 * SHORTEST:
        return ()
    seams = Seams(sketch, music)
    cuts = np.array(_confirmed(seams, _guesses(seams, len(music))))
    starts = [
        _first_sound(spectra.mel, moment) if moment * MOMENT >= _BREATH else 0.0
        for moment in music[cuts[:-1]]
    ]
    ends, following = (music[cuts[1:] - 1] + 1) * MOMENT, np.append(starts[1:], duration)
    ends = np.where(following - ends < _BREATH, following, ends)
    return numbered(list(zip(starts, ends.tolist(), strict=True)))


def _guesses(seams: Seams, size: int) -> list[int]:
    """With both ends: every place that may be a seam, unless a likelier one is too near."""
    odds = {}
    for place in seams.candidates().tolist():
        checkpoint()
        odds[place] = seams.odds(max(place - NEAR, 0), place, min(place + NEAR, size))
    cuts = [0, size]
    for place in sorted(odds, key=odds.__getitem__, reverse=True):
        if odds[place] > _POSSIBLE and all(abs(place - cut) >= SHORTEST for cut in cuts):
            insort(cuts, place)
    return cuts


def _confirmed(seams: Seams, cuts: list[int]) -> list[int]:
    """Drop the weakest seam, judged by the pieces on either side of it, until all that are left stand."""

    def settle(seam: int) -> float:
        checkpoint()
        cuts[seam + 1] = seams.best_place(*cuts[seam : seam + 3])
        return seams.odds(*cuts[seam : seam + 3])

    odds = [settle(seam) for seam in range(len(cuts) - 2)]
    # Where applause or silence parts the pieces, a mere change of music is a change within one.
    while odds and min(odds) < np.clip(np.percentile(odds, 75) - _FAR_PLAINER, _LEAST, _ENOUGH):
        weakest = int(np.argmin(odds))
        del cuts[weakest + 1], odds[weakest]
        for seam in range(max(weakest - 1, 0), min(weakest + 1, len(odds))):
            odds[seam] = settle(seam)
    return cuts if sum(odds) - _LEAST * len(odds) > _SET else [0, cuts[-1]]


def _first_sound(mel: np.ndarray, moment: int) -> float:
    """The time, near the start of a moment, of the first strong entry of new sound."""
    first = max((moment - 2) * FRAMES - _ATTACK, 0)
    means = moving_average(mel[first : (moment + 1) * FRAMES + _ATTACK], _ATTACK)
    changes = means[_ATTACK:] - means[:-_ATTACK]
    changes -= np.minimum(changes.mean(axis=1, keepdims=True), 0)  # it may be quieter than the applause
    rises = np.sqrt(np.mean(np.maximum(changes, 0) ** 2, axis=1))
    if rises.max() < _ABRUPT:  # it fades in, and so began before it was plain
        return float(moment - 1) * MOMENT
    entry = int(np.argmax(rises > _STRONG * rises.max()))
    return float(first + _ATTACK // 2 + entry + rises[entry : entry + _ATTACK // 2].argmax()) / FRAME_RATE
