"""What the form network makes of one song."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from msa_gui.concurrency import parallel_map
from msa_gui.learned.form_network import MEMBERS, PHRASE, SECTION, bar_network, section_network
from msa_gui.learned.layers import sigmoid, softmax, trained
from msa_gui.structure.fused.grid import SHORTEST, Grid
from msa_gui.structure.fused.inputs import VIEWS, bar_inputs, by_bars, pair_inputs, section_inputs
from msa_gui.structure.fused.similarity import Views

_IMPOSSIBLE = -9.0  # log odds
_EXACT = [VIEWS.index(name) for name in ("sound", "words", "melody")]
_NOTE_FOR_NOTE = 0.55  # a likeness in those views that two verses do not reach
_LONG, _SHORTEST_PLAYING = 22.0, 9.0  # seconds


@dataclass(frozen=True, eq=False)
class Evidence:
    """For each line of a grid, the log odds that a section begins there, and that a phrase does."""

    section: np.ndarray
    phrase: np.ndarray


class Judgement:
    def __init__(self, views: Views, grid: Grid, lines: np.ndarray) -> None:
        """`lines` are the places to take for bar lines, with both ends."""
        seconds, columns = np.diff(grid.edges[lines]), np.diff(lines)
        # Without a pickup or a last chord, so that a moment of silence at either end changes nothing.
        scraps = (columns < grid.bar) & (seconds < SHORTEST) & (len(lines) > 4)
        self._grid, self._lines = grid, lines[int(scraps[0]) : len(lines) - int(scraps[-1])]
        self._bars = by_bars(views, self._lines, grid.bar, float(np.median(seconds)))
        inputs = pair_inputs(self._bars), bar_inputs(self._bars)
        self._outputs = parallel_map(lambda member: bar_network(trained(member), *inputs), MEMBERS)
        self._logits = np.mean([logits for logits, *_ in self._outputs], axis=0)

    @property
    def evidence(self) -> Evidence:
        def at_lines(output: int) -> np.ndarray:
            logits = np.r_[_IMPOSSIBLE, self._logits[1:, output], _IMPOSSIBLE]
            return np.interp(self._grid.lines, self._lines, logits)

        return Evidence(at_lines(SECTION), at_lines(PHRASE))

    def with_repeats_apart(self, cuts: np.ndarray) -> np.ndarray:
        """Also cut each long section that is a shorter one played twice, note for note and word for word."""
        alike, seconds = self._bars.alike[_EXACT].mean(axis=0), self._bars.seconds
        added = []
        for first, stop in pairwise(self._bars_at(cuts)):
            size, likeness = stop - first, {}
            for lag in range(2, size, 2):
                shorter = min(lag, size - lag)
                if size * seconds >= _LONG and shorter * seconds >= _SHORTEST_PLAYING:
                    unevenness = 0.3 * np.log((size - shorter) / shorter)
                    likeness[lag] = np.diagonal(alike, lag)[first : first + shorter].mean() - unevenness
            if max(likeness.values(), default=0) > _NOTE_FOR_NOTE:
                added.append(self._lines[first + max(likeness, key=likeness.__getitem__)])
        return np.union1d(cuts, added).astype(int)

    def _bars_at(self, cuts: np.ndarray) -> np.ndarray:
        return np.r_[0, np.searchsorted(self._lines, cuts[1:-1]), len(self._lines) - 1]

    def of_sections(self, cuts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The probabilities of each section's names, and of each two being of one type."""
        inputs = section_inputs(self._bars, self._bars_at(cuts))
        votes = [
            section_network(trained(member), bars, pairs, *inputs)
            for member, (_, bars, pairs) in zip(MEMBERS, self._outputs, strict=True)
        ]
        same = np.mean([sigmoid(same) for _, same in votes], axis=0)
        return np.mean([softmax(names) for names, _ in votes], axis=0), np.maximum(same, np.eye(len(same)))
