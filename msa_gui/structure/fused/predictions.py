"""Runs the ensemble of form networks on one song."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from msa_gui.concurrency import parallel_map
from msa_gui.learned.form_network import ENSEMBLE, PHRASE, SECTION, bar_network, section_network
from msa_gui.learned.layers import load_network, sigmoid, softmax
from msa_gui.structure.fused.grid import MIN_SECONDS, Grid
from msa_gui.structure.fused.inputs import MATRICES, bar_features, bar_inputs, pair_inputs, section_inputs
from msa_gui.structure.fused.similarity import SimilarityMatrices

_IMPOSSIBLE = -9.0  # log odds
_EXACT = [MATRICES.index(name) for name in ("mel", "vocal", "melody")]
_EXACT_THRESHOLD = 0.55  # a similarity in those matrices that two verses do not reach
_MIN_SPLIT_SECONDS, _MIN_HALF_SECONDS = 22.0, 9.0


@dataclass(frozen=True, eq=False)
class BoundaryLogits:
    """Each (lines,): the log odds that a section begins at a line of the grid, and that a phrase does."""

    section: np.ndarray
    phrase: np.ndarray


class FormPredictions:
    """The networks' outputs for the bars between `lines`, which are edge indices with both ends."""

    def __init__(self, matrices: SimilarityMatrices, grid: Grid, lines: np.ndarray) -> None:
        seconds, columns = np.diff(grid.edges[lines]), np.diff(lines)
        # Drop a partial bar at either end, so that a moment of silence there changes nothing.
        partial_bars = (columns < grid.bar) & (seconds < MIN_SECONDS) & (len(lines) > 4)
        self._lines = lines[int(partial_bars[0]) : len(lines) - int(partial_bars[-1])]
        self._bars = bar_features(matrices, self._lines, grid.bar, float(np.median(seconds)))
        inputs = pair_inputs(self._bars), bar_inputs(self._bars)
        self._outputs = parallel_map(lambda member: bar_network(load_network(member), *inputs), ENSEMBLE)
        bar_logits = np.mean([logits for logits, *_ in self._outputs], axis=0)
        with_ends = (np.r_[_IMPOSSIBLE, bar_logits[1:, output], _IMPOSSIBLE] for output in (SECTION, PHRASE))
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

    def section_probabilities(self, cuts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(sections, 7) probabilities of the names, and (sections, sections) of being of one type."""
        inputs = section_inputs(self._bars, self._bars_at(cuts))
        outputs = [
            section_network(load_network(member), bars, pairs, *inputs)
            for member, (_, bars, pairs) in zip(ENSEMBLE, self._outputs, strict=True)
        ]
        same = np.mean([sigmoid(same) for _, same in outputs], axis=0)
        return np.mean([softmax(names) for names, _ in outputs], axis=0), np.maximum(same, np.eye(len(same)))
