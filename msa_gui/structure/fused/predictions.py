"""Runs the ensemble of form networks on one song."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from msa_gui.concurrency import parallel_map
from msa_gui.learned.form_network import ENSEMBLE, NAME, PHRASE, SECTION, bar_network, section_network
from msa_gui.learned.layers import load_network, sigmoid, softmax
from msa_gui.structure.fused.grid import MIN_SECONDS, Grid
from msa_gui.structure.fused.inputs import MATRICES, bar_features, bar_inputs, pair_inputs, section_inputs
from msa_gui.structure.fused.similarity import SimilarityMatrices

_IMPOSSIBLE = -9.0  # log odds
_EXACT = [MATRICES.index(name) for name in ("mel", "vocal", "melody")]
_EXACT_THRESHOLD = 0.55  # a similarity in those matrices that two verses do not reach
_MIN_SPLIT_SECONDS, _MIN_HALF_SECONDS = 22.0, 9.0
_NAME_CHANGE_WEIGHT, _USUAL_NAME_CHANGE = 2.5, 0.25  # log odds for a whole change; the change that adds none
_OTHER_CUTS = (-2.0, 1.0)  # log odds from which a line is a boundary, in a finer and a coarser segmentation
_MAX_OTHER_CUTS = 80  # more are slow to compare, and no song's


@dataclass(frozen=True, eq=False)
class BoundaryLogits:
    """Each (lines,): the log odds that a section begins at a line of the grid, and that a phrase does."""

    section: np.ndarray
    phrase: np.ndarray


def name_changes(probabilities: np.ndarray) -> np.ndarray:
    """(bars,) from 0 to 1: how the (bars, names) of the two bars before a line differ from the two after."""
    padded = np.pad(probabilities, ((2, 1), (0, 0)), "edge")
    sums = padded[:-1] + padded[1:]
    return np.abs(sums[2:] - sums[:-2]).sum(axis=1) / 4


class FormPredictions:
    """The networks' outputs for the bars between `lines`, which are edge indices with both ends."""

    def __init__(
        self, matrices: SimilarityMatrices, grid: Grid, lines: np.ndarray, *, is_whole: bool = True
    ) -> None:
        """Names say nothing of boundaries in an excerpt, where the song's form cannot be seen."""
        seconds, columns = np.diff(grid.edges[lines]), np.diff(lines)
        # Drop a partial bar at either end, so that a moment of silence there changes nothing.
        partial_bars = (columns < grid.bar) & (seconds < MIN_SECONDS) & (len(lines) > 4)
        self._lines = lines[int(partial_bars[0]) : len(lines) - int(partial_bars[-1])]
        self._bars = bar_features(matrices, self._lines, grid.bar, float(np.median(seconds)))
        inputs = pair_inputs(self._bars), bar_inputs(self._bars)
        self._outputs = parallel_map(lambda member: bar_network(load_network(member), *inputs), ENSEMBLE)
        bar_logits = np.mean([logits for logits, *_ in self._outputs], axis=0)
        self._starts, self._firm = bar_logits[:, SECTION], grid.firm
        changes = (grid.firm and is_whole) * (name_changes(softmax(bar_logits[:, NAME])) - _USUAL_NAME_CHANGE)
        both = self._starts + _NAME_CHANGE_WEIGHT * changes, bar_logits[:, PHRASE]
        with_ends = (np.r_[_IMPOSSIBLE, each[1:], _IMPOSSIBLE] for each in both)
        self.logits = BoundaryLogits(*(np.interp(grid.lines, self._lines, each) for each in with_ends))

    def split_exact_repeats(self, cuts: np.ndarray) -> np.ndarray:
        """Add to the `cuts` (edge indices) one in each long section that is a shorter one played twice."""
        exact, seconds = self._bars.similarities[_EXACT].mean(axis=0), self._bars.seconds
        added = []
        for first, stop in pairwise(self._bars_at(cuts)):
            size, scores = stop - first, {}
            for lag in range(2, size, 2):
                shorter = min(lag, size - lag)
                if size * seconds >= _MIN_SPLIT_SECONDS and shorter * seconds >= _MIN_HALF_SECONDS:
                    imbalance = 0.3 * np.log((size - shorter) / shorter)
                    scores[lag] = np.diagonal(exact, lag)[first : first + shorter].mean() - imbalance
            if max(scores.values(), default=0) > _EXACT_THRESHOLD:
                added.append(self._lines[first + max(scores, key=scores.__getitem__)])
        return np.union1d(cuts, added).astype(int)

    def _bars_at(self, cuts: np.ndarray) -> np.ndarray:
        return np.r_[0, np.searchsorted(self._lines, cuts[1:-1]), len(self._lines) - 1]

    def _probabilities(self, bars_at: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        inputs = section_inputs(self._bars, bars_at)
        outputs = [
            section_network(load_network(member), bars, pairs, *inputs)
            for member, (_, bars, pairs) in zip(ENSEMBLE, self._outputs, strict=True)
        ]
        same = np.mean([sigmoid(same) for _, same in outputs], axis=0)
        return np.mean([softmax(names) for names, _ in outputs], axis=0), np.maximum(same, np.eye(len(same)))

    def section_probabilities(self, cuts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(sections, 7) probabilities of the names, and (sections, sections) of being of one type.

        With firm bars the latter is a mean over three segmentations, so that one wrong cut counts for less.
        """
        own = self._bars_at(cuts)
        names, same = self._probabilities(own)
        votes = [same]
        for threshold in _OTHER_CUTS if self._firm else ():
            other = np.union1d(np.flatnonzero(self._starts > threshold), own[[0, -1]])
            if 2 < len(other) <= _MAX_OTHER_CUTS:
                shared = np.minimum(own[1:, None], other[1:]) - np.maximum(own[:-1, None], other[:-1])
                shares = shared.clip(0) / np.diff(own)[:, None]
                votes.append(shares @ self._probabilities(other)[1] @ shares.T)
        return names, np.maximum(np.mean(votes, axis=0), np.eye(len(same)))
