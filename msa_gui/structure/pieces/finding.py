"""Where each piece of a recording begins and ends. docs/long-recordings.md gives the reasons."""

from bisect import insort

import numpy as np

from msa_gui.annotations.model import Segments
from msa_gui.concurrency import checkpoint
from msa_gui.features.beat_sync import moving_average
from msa_gui.features.spectra import FRAME_RATE, Spectra
from msa_gui.structure.pieces.intervals import is_music
from msa_gui.structure.pieces.joining import numbered
from msa_gui.structure.pieces.seams import NEAR, SHORTEST, Seams
from msa_gui.structure.pieces.sketch import FRAMES, MOMENT, sketch_of

_SHORTEST_SET = 240  # seconds
_BREATH = 3.0  # seconds: a briefer interval goes with the piece before it
_ATTACK = 16  # frames on each side of a piece's first sound

# Log odds.
_POSSIBLE = -3.0
_LEAST, _ENOUGH = -1.0, 3.0  # for a seam among seams as faint as itself, and among far plainer ones
_FAR_PLAINER = 7.0
_SET = 3.5  # of all seams together, for the recording to be more than one piece


def find_pieces(spectra: Spectra, cqt: np.ndarray, duration: float) -> Segments:
    """Empty for a recording that is one piece."""
    if duration < _SHORTEST_SET:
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
    return cuts if sum(odds) > _SET else [0, cuts[-1]]


def _first_sound(mel: np.ndarray, moment: int) -> float:
    """The time near the start of a moment just before the most new sound comes in."""
    first = max((moment - 2) * FRAMES - _ATTACK, 0)
    means = moving_average(mel[first : (moment + 1) * FRAMES + _ATTACK], _ATTACK)
    rises = np.maximum(means[_ATTACK:] - means[:-_ATTACK], 0).mean(axis=1)
    return float(first + _ATTACK // 2 + rises.argmax()) / FRAME_RATE
