"""Where each piece of a recording begins and ends. docs/long-recordings.md gives the reasons."""

from bisect import insort
from functools import cache
from itertools import pairwise

import numpy as np

from msa_gui.annotations.model import Segments
from msa_gui.concurrency import checkpoint
from msa_gui.features.spectra import Spectra
from msa_gui.structure.pieces.boundaries import CONTEXT, MIN_PIECE_BLOCKS, TYPICAL_BLOCKS, BoundaryScorer
from msa_gui.structure.pieces.coarse_features import coarse_features, is_background, is_music
from msa_gui.structure.pieces.edges import sounding_spans
from msa_gui.structure.pieces.joining import numbered_pieces

MIN_SET_SECONDS = 240  # a shorter recording is one piece

# Blocks.
_MIN_ISOLATION = 2  # of silence, on each side of a stray sound
_MIN_TRACK = 9  # of music: less is a stray sound, such as a note between two songs
_LONG_SILENCE = 32  # it ends a piece, unless the same music goes on after it
_SHORT_SILENCE = 10  # it sets off a piece too short to be scored, such as a hidden track
_MIN_MIXED = 64  # of a song in a beat-matched mix
_MIX_STEP = 8
_MAX_SOLO = 200

# Log odds.
_MIN_CANDIDATE = -4.0
_LOW, _HIGH = 0.5, 2.5  # the threshold for a boundary among weak ones, and among far stronger ones
_RELATIVE_MARGIN = 7.0  # under the upper quartile of the boundaries
_MIN_TOTAL = 5.0  # summed over the boundaries' excess, for the recording to be more than one piece
_MIN_FADE, _MIN_MIX_TOTAL = -0.75, 2.75  # likewise for each crossfade of a mix, and for all of them
_CERTAIN = 10.0  # of a boundary that a silence decides


def find_pieces(spectra: Spectra, cqt: np.ndarray, duration: float) -> Segments:
    """Empty for a recording that is one piece."""
    if duration < MIN_SET_SECONDS:
        return ()
    features = coarse_features(spectra, cqt)
    background = is_background(features)
    musical = is_music(features, background)
    passages = _passages(musical, background)
    if not passages:
        return ()
    music = np.concatenate(passages)
    scorer = BoundaryScorer(features, music)
    certain, interruptions = _cuts_at_silences(scorer, passages, background)
    cuts = _pruned(scorer, _initial_cuts(scorer, [0, *certain, len(music)]), certain)
    cuts = _without_solos(scorer, _with_mixes_divided(scorer, cuts))
    cuts = [each for each in cuts if each not in interruptions]
    blocks = np.column_stack([music[cuts[:-1]], music[np.array(cuts[1:]) - 1] + 1])
    return numbered_pieces(sounding_spans(spectra, blocks, musical, background, duration))


def _passages(musical: np.ndarray, background: np.ndarray) -> list[np.ndarray]:
    """The indices of the blocks of each passage of music between silences, but for strays."""
    music = np.flatnonzero(musical)
    passages = np.split(music, np.flatnonzero(np.diff(np.cumsum(background)[music]) >= _MIN_ISOLATION) + 1)
    return [each for each in passages if len(each) >= _MIN_TRACK]


def _cuts_at_silences(
    scorer: BoundaryScorer, passages: list[np.ndarray], background: np.ndarray
) -> tuple[list[int], list[int]]:
    """Those where a silence ends a piece, and those where it interrupts one: the same music goes on."""
    edges = np.cumsum([len(each) for each in passages]).tolist()
    lengths = (background[before[-1] : after[0]].sum() for before, after in pairwise(passages))
    silences = {cut: length for cut, length in zip(edges, lengths, strict=False) if length >= _SHORT_SILENCE}
    cuts = [0, *silences, edges[-1]]
    certain: list[int] = []
    interruptions: list[int] = []
    for first, cut, stop in zip(cuts, cuts[1:], cuts[2:], strict=False):
        if silences[cut] >= _LONG_SILENCE or min(cut - first, stop - cut) <= MIN_PIECE_BLOCKS:
            goes_on = not scorer.has_talk(cut) and scorer.returns(first, cut, cut, stop)
            (interruptions if goes_on else certain).append(cut)
    return certain, interruptions


def _initial_cuts(scorer: BoundaryScorer, given: list[int]) -> list[int]:
    """The `given` cuts, which include both ends, and the candidates after non-maximum suppression."""
    scores, cuts, size = {}, list(given), given[-1]
    for cut in scorer.candidates().tolist():
        checkpoint()
        scores[cut] = scorer.log_odds(max(cut - CONTEXT, 0), cut, min(cut + CONTEXT, size))
    for cut in sorted(scores, key=scores.__getitem__, reverse=True):
        if scores[cut] > _MIN_CANDIDATE and all(abs(cut - other) >= MIN_PIECE_BLOCKS for other in cuts):
            insort(cuts, cut)
    return cuts


def _pruned(scorer: BoundaryScorer, cuts: list[int], certain: list[int]) -> list[int]:
    """Drop the weakest boundary and rescore its neighbours, until all that are left pass the threshold."""

    def refine(boundary: int) -> float:
        checkpoint()
        if cuts[boundary + 1] in certain:
            return _CERTAIN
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


def _with_mixes_divided(scorer: BoundaryScorer, cuts: list[int]) -> list[int]:
    """Each piece is searched again, for crossfades too long and too even to have a peak of novelty."""
    log_odds = cache(scorer.mix_log_odds)

    def fades(first: int, stop: int) -> dict[int, float]:
        """The likeliest, and those on either side of it, each with its excess over the threshold."""
        scores = {}
        for cut in range(first + _MIN_MIXED + -first % _MIX_STEP, stop - _MIN_MIXED, _MIX_STEP):
            checkpoint()
            scores[cut] = log_odds(max(first, cut - TYPICAL_BLOCKS), cut, min(stop, cut + TYPICAL_BLOCKS))
        best = max(scores, key=scores.__getitem__, default=None)
        if best is None or scores[best] <= _MIN_FADE:
            return {}
        cut = scorer.middle_of_fade(first, best, stop)
        return fades(first, cut) | {cut: scores[best] - _MIN_FADE} | fades(cut, stop)

    found = (fades(first, stop) for first, stop in pairwise(cuts))
    return sorted(cuts + [cut for each in found if sum(each.values()) > _MIN_MIX_TOTAL for cut in each])


def _without_solos(scorer: BoundaryScorer, cuts: list[int]) -> list[int]:
    """Where the music never stops and then returns to what it was, all between is a solo or a breakdown."""
    inside: set[int] = set()
    for before in range(1, len(cuts) - 2):
        for after in range(before + 1, len(cuts) - 1):
            own = cuts[before : after + 1]
            if own[-1] - own[0] > _MAX_SOLO or not all(map(scorer.is_unbroken, own)):
                break
            if scorer.returns(cuts[before - 1], own[0], own[-1], cuts[after + 1]):
                inside.update(own)
    return [each for each in cuts if each not in inside]
