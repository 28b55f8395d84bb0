"""Segmentation by dynamic programming, in which each section repeats a given one or is new.

Positions are indices into the edges of the default method's columns, and scores are log odds.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from msa_gui.annotations.model import Segment
from msa_gui.concurrency import checkpoint
from msa_gui.structure.fused.boundaries import choose_boundaries
from msa_gui.structure.fused.grid import MIN_SECONDS
from msa_gui.structure.fused.similarity import diagonal_mean

# A column counts for a repeat by as much as it exceeds these thresholds, and against it below them.
_DIAGONAL_WEIGHT, _DIAGONAL_THRESHOLD = 0.25, 0.5
_BLOCK_WEIGHT, _BLOCK_THRESHOLD = 0.25, 0.27
_MAX_SHIFT = 2  # columns between a repeat and its bar line, as the tracker may gain or lose beats
_NETWORK_WEIGHT = 0.6  # of a boundary's logit
_GRAIN_WEIGHT = 0.3  # of the logits at the given boundaries, which show how much the user asks of one
_MAX_GRAIN = 1.0  # logit: a few clear boundaries do not show that the user would pass over others
_SAME_LENGTH_BONUS = 1.0
_NEW_LENGTH_PENALTY = 0.8  # of a squared log ratio of lengths; that of a repeat is 1
_END_DISCOUNT = 0.3  # scales that cost for a last section that is short
_MAX_STRETCH, _MIN_LONGEST = 3, 128  # no section is longer than so many given ones, or else columns
_REPEAT_RADIUS = 8  # columns on each side, over which a repeat is measured
_MIN_SCALE = 0.2  # a piece whose best matches are weaker has no repeats to normalise by


class Example(NamedTuple):
    """A given section, moved to the nearest candidate boundaries."""

    section: Segment
    first: int
    length: int  # columns, at least one
    offset: int  # columns from `first` to where the user began it
    logit: float  # the network's at `first`; NaN for a section that opens the music


class Choice(NamedTuple):
    """A proposed section."""

    first: int
    stop: int
    example: Example | None  # None for new material
    continues: bool = False  # it is the rest of the last given section


def repeat_similarity(matrices: Mapping[str, np.ndarray]) -> np.ndarray:
    """(columns, columns), of pitch in any nearby key and of timbre. The piece's own good repeats score 1."""
    pitch = np.maximum((matrices["melody"] + matrices["chroma"]) / 2, matrices["transposed"])
    similarity = (2 * pitch + matrices["mfcc"]) / 3
    checkpoint()
    repeats = np.triu(diagonal_mean(similarity, -_REPEAT_RADIUS, _REPEAT_RADIUS), _REPEAT_RADIUS)
    best_matches = np.maximum(repeats.max(axis=0), repeats.max(axis=1))
    return similarity / max(float(np.percentile(best_matches, 75)), _MIN_SCALE)


class SectionSearch:
    """Divides passages of one piece after the model of `examples`, of which there is at least one.

    `similarity` and `affinity` are (columns, columns); `logits` and `edges` (seconds) are (columns + 1,).
    """

    def __init__(
        self,
        examples: Sequence[Example],
        similarity: np.ndarray,
        affinity: np.ndarray,
        logits: np.ndarray,
        edges: np.ndarray,
    ) -> None:
        self._examples, self._similarity, self._edges = examples, similarity, edges
        self._typical = float(np.median([each.length for each in examples]))
        grain = float(np.mean([each.logit for each in examples if not np.isnan(each.logit)] or [0]))
        self._boundaries = _NETWORK_WEIGHT * np.nan_to_num(logits) - _GRAIN_WEIGHT * min(grain, _MAX_GRAIN)
        self._blocks = {}  # by label: the (columns + 1,) cumulative score for being of that type
        for label in {each.section.label for each in examples}:
            rows = [affinity[each.first :][: each.length] for each in self._of_type(label)]
            scores = _BLOCK_WEIGHT * (np.vstack(rows).mean(axis=0) - _BLOCK_THRESHOLD)
            self._blocks[label] = np.r_[0, np.cumsum(scores)]

    def sections(self, lines: np.ndarray, *, may_continue: bool) -> list[Choice]:
        """The best division at `lines`. With `may_continue`, the last example may go on past the first."""
        longest = max(_MAX_STRETCH * max(each.length for each in self._examples), _MIN_LONGEST)
        times = self._edges[lines]
        possible = (times - times[:, None] >= MIN_SECONDS) & (lines - lines[:, None] <= longest)
        possible[0, -1] = True
        starts, ends = np.nonzero(possible)
        lengths, is_last = lines[ends] - lines[starts], ends == len(lines) - 1

        best = -_NEW_LENGTH_PENALTY * _length_cost(lengths, self._typical, is_last)
        winners = np.full(len(best), len(self._examples))
        for index, example in enumerate(self._examples):
            checkpoint()
            scores = self._repeat_scores(example, lines, starts, lengths)
            scores += _length_score(lengths, example.length, is_last)
            winners[scores > best], best = index, np.maximum(scores, best)
        table, chosen = np.full(possible.shape, -np.inf), np.zeros(possible.shape, int)
        table[possible], chosen[possible] = best, winners

        continued = self._continuation_scores(lines) if may_continue else np.full(len(lines), -np.inf)
        continues, table[0] = continued > table[0], np.maximum(continued, table[0])
        models = [*self._examples, None]
        return [
            Choice(lines[a], lines[b], self._examples[-1], continues=True)
            if a == 0 and continues[b]
            else Choice(lines[a], lines[b], models[chosen[a, b]])
            for a, b in pairwise(choose_boundaries(self._boundaries[lines], table))
        ]

    def _of_type(self, label: str) -> list[Example]:
        return [each for each in self._examples if each.section.label == label]

    def _repeat_scores(
        self, example: Example, lines: np.ndarray, starts: np.ndarray, lengths: np.ndarray
    ) -> np.ndarray:
        """(sections,): how well those of `lengths` columns from `lines[starts]` sound like `example`."""
        steps = np.arange(example.length)
        shifts = np.arange(-_MAX_SHIFT, _MAX_SHIFT + 1)[:, None, None]
        columns = np.clip(shifts + lines[:, None] + steps, 0, len(self._similarity) - 1)
        excess = self._similarity[example.first + steps, columns] - _DIAGONAL_THRESHOLD
        diagonals = np.cumsum(excess, axis=2).max(axis=0)  # (lines, steps)
        block, firsts = self._blocks[example.section.label], lines[starts]
        return (
            _DIAGONAL_WEIGHT * diagonals[starts, np.minimum(lengths, example.length) - 1]
            + (block[firsts + lengths] - block[firsts])
            - _GRAIN_WEIGHT * np.fmin(example.logit, 0)  # the user overruled the network there too
        )

    def _continuation_scores(self, lines: np.ndarray) -> np.ndarray:
        """(lines,): the gain if the last example ends at each line, and not at the first."""
        last = self._examples[-1]
        lengths = np.maximum(lines - last.first, 1)
        earlier = [_length_score(lengths, each.length) for each in self._of_type(last.section.label)[:-1]]
        prior = np.max(earlier or [-_NEW_LENGTH_PENALTY * _length_cost(lengths, self._typical)], axis=0)
        scores = self._blocks[last.section.label][lines] + prior
        return scores - scores[0] - self._boundaries[lines[0]]


def _length_cost(lengths: np.ndarray, expected: float, is_last: np.ndarray | bool = False) -> np.ndarray:
    return np.log(lengths / expected) ** 2 * np.where(is_last & (lengths < expected), _END_DISCOUNT, 1)


def _length_score(lengths: np.ndarray, expected: int, is_last: np.ndarray | bool = False) -> np.ndarray:
    return _SAME_LENGTH_BONUS * (lengths == expected) - _length_cost(lengths, expected, is_last)
