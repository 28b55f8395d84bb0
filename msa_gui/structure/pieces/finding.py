"""Where each piece of a recording begins and ends. docs/long-recordings.md gives the reasons."""

from bisect import insort

import numpy as np

from msa_gui.annotations.model import Segments
from msa_gui.concurrency import checkpoint
from msa_gui.features.beat_sync import moving_average
from msa_gui.features.spectra import FRAME_RATE, Spectra
from msa_gui.structure.pieces.boundaries import CONTEXT, MIN_PIECE_BLOCKS, BoundaryScorer
from msa_gui.structure.pieces.coarse_features import BLOCK_FRAMES, BLOCK_SECONDS, coarse_features, is_music
from msa_gui.structure.pieces.joining import numbered_pieces

MIN_SET_SECONDS = 240  # a shorter recording is one piece
_MIN_GAP = 3.0  # seconds: a briefer gap goes with the piece before it
_ATTACK = 16  # frames on each side of a piece's first sound
_MIN_RISE = 10  # dB
_ONSET_FRACTION = 0.6  # of the strongest rise nearby; low, since a late start would cut off a note

# Log odds.
_MIN_CANDIDATE = -4.0
_LOW, _HIGH = 0.5, 2.5  # the threshold for a boundary among weak ones, and among far stronger ones
_RELATIVE_MARGIN = 7.0  # under the upper quartile of the boundaries
_MIN_TOTAL = 5.0  # summed over the boundaries' excess, for the recording to be more than one piece


def find_pieces(spectra: Spectra, cqt: np.ndarray, duration: float) -> Segments:
    """Empty for a recording that is one piece."""
    if duration < MIN_SET_SECONDS:
        return ()
    features = coarse_features(spectra, cqt)
    music = np.flatnonzero(is_music(features))
    if len(music) <= 2 * MIN_PIECE_BLOCKS:
        return ()
    scorer = BoundaryScorer(features, music)
    cuts = np.array(_pruned(scorer, _initial_cuts(scorer, len(music))))
    starts = [
        _first_onset(spectra.mel, block) if block * BLOCK_SECONDS >= _MIN_GAP else 0.0
        for block in music[cuts[:-1]]
    ]
    ends, following = (music[cuts[1:] - 1] + 1) * BLOCK_SECONDS, np.append(starts[1:], duration)
    ends = np.where(following - ends < _MIN_GAP, following, ends)
    return numbered_pieces(list(zip(starts, ends.tolist(), strict=True)))


def _initial_cuts(scorer: BoundaryScorer, size: int) -> list[int]:
    """Candidate positions after non-maximum suppression, with both ends."""
    scores = {}
    for cut in scorer.candidates().tolist():
        checkpoint()
        scores[cut] = scorer.log_odds(max(cut - CONTEXT, 0), cut, min(cut + CONTEXT, size))
    cuts = [0, size]
    for cut in sorted(scores, key=scores.__getitem__, reverse=True):
        if scores[cut] > _MIN_CANDIDATE and all(abs(cut - other) >= MIN_PIECE_BLOCKS for other in cuts):
            insort(cuts, cut)
    return cuts


def _pruned(scorer: BoundaryScorer, cuts: list[int]) -> list[int]:
    """Drop the weakest boundary and rescore its neighbours, until all that are left pass the threshold."""

    def refine(boundary: int) -> float:
        checkpoint()
        cuts[boundary + 1] = scorer.best_position(*cuts[boundary : boundary + 3])
        return scorer.log_odds(*cuts[boundary : boundary + 3])

    scores = [refine(boundary) for boundary in range(len(cuts) - 2)]
    # Where applause or silence separates the pieces, a mere change of music lies within one.
    while scores and min(scores) < np.clip(np.percentile(scores, 75) - _RELATIVE_MARGIN, _LOW, _HIGH):
        weakest = int(np.argmin(scores))
        del cuts[weakest + 1], scores[weakest]
        for boundary in range(max(weakest - 1, 0), min(weakest + 1, len(scores))):
            scores[boundary] = refine(boundary)
    return cuts if sum(scores) - _LOW * len(scores) > _MIN_TOTAL else [0, cuts[-1]]


def _first_onset(mel: np.ndarray, block: int) -> float:
    """The time in seconds of the first strong spectral rise near the start of a block."""
    first = max((block - 2) * BLOCK_FRAMES - _ATTACK, 0)
    means = moving_average(mel[first : (block + 1) * BLOCK_FRAMES + _ATTACK], _ATTACK)
    changes = means[_ATTACK:] - means[:-_ATTACK]
    changes -= np.minimum(changes.mean(axis=1, keepdims=True), 0)  # it may be quieter than the applause
    rises = np.sqrt(np.mean(np.maximum(changes, 0) ** 2, axis=1))
    if rises.max() < _MIN_RISE:  # a fade-in, which began before it was detected
        return float(block - 1) * BLOCK_SECONDS
    onset = int(np.argmax(rises > _ONSET_FRACTION * rises.max()))
    return float(first + _ATTACK // 2 + onset + rises[onset : onset + _ATTACK // 2].argmax()) / FRAME_RATE
