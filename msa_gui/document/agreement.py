"""Which annotations of the open song are compared with each other, by what measure, and what that shows."""

from functools import lru_cache
from itertools import combinations

from msa_gui.annotations.model import Segments
from msa_gui.document.document import Document
from msa_gui.document.signals import PlainSignal
from msa_gui.scoring.agreement import (
    DisputedBoundary,
    DisputedStretch,
    Pair,
    at_level,
    disputed_boundaries,
    disputed_stretches,
    distinct_names,
)
from msa_gui.scoring.scores import HeadlineScores, export_scores

OWN_NAME = "My sections"
_WINDOWS_SECONDS = (0.5, 3.0, 3.0)  # for each of the headline scores: how far apart two boundaries may be
Differences = tuple[list[DisputedBoundary], list[DisputedStretch]]

_pair_scores = lru_cache(maxsize=512)(export_scores)  # an edit changes only the user's own pairs


class Agreement:
    """The references, and after them the user's own sections. Nothing is worked out until it is asked for."""

    def __init__(self, document: Document) -> None:
        self.changed = PlainSignal[()]()
        self._document = document
        self.names: list[str] = []
        self._annotations: list[Segments] = []
        self.measure = 1  # an index into `HeadlineScores`
        self.pair: Pair | None = None  # None shows the differences among all
        self.table_shown = False
        self._wants_phrases = False
        self._differences: Differences | None = None
        document.work_changed.connect(self._take_work)
        self._take_work()

    def _take_work(self) -> None:
        work = self._document.work
        own = [work.annotation] if work.annotation else []
        names = distinct_names([each.display_name for each in work.references] + [OWN_NAME] * len(own))
        annotations = [each.segments for each in work.references] + own
        if (names, annotations) != (self.names, self._annotations):
            same_references = annotations[: len(work.references)] == self._annotations[: len(work.references)]
            if not (same_references and len(names) == len(self.names)):
                self.pair = None
            self.names, self._annotations = names, annotations
            self._update()

    def _update(self) -> None:
        if self.pair and not set(self.pair) <= self.levels.keys():
            self.pair = None
        self._differences = None
        self.changed.emit()

    def choose_measure(self, measure: int) -> None:
        self.measure = measure
        self._update()

    def choose_level(self, *, phrases: bool) -> None:
        self._wants_phrases = phrases
        self._update()

    def choose_pair(self, pair: Pair | None) -> None:
        self.pair = pair
        self._update()

    def show_table(self, shown: bool) -> None:
        """What was chosen in the table ends with it, since nothing else would say what the timeline shows."""
        self.table_shown = shown
        if not shown:
            self.measure, self.pair, self._wants_phrases = 1, None, False
        self._update()

    @property
    def has_phrases(self) -> bool:
        """Whether two or more have any."""
        return len(at_level(self._annotations, phrases=True)) > 1

    @property
    def of_phrases(self) -> bool:
        return self._wants_phrases and self.has_phrases

    @property
    def levels(self) -> dict[int, Segments]:
        """What is compared, by index into `names`."""
        return at_level(self._annotations, phrases=self.of_phrases)

    @property
    def compared(self) -> tuple[int, ...]:
        """Those whose differences are shown."""
        return self.pair or tuple(self.levels)

    @property
    def shows_differences(self) -> bool:
        """The user's sections and a single reference are only compared on request."""
        is_wanted = len(self._document.work.references) > 1 or (self.table_shown and len(self.names) > 1)
        return is_wanted and not self._document.lanes.blind

    def scores(self) -> dict[Pair, HeadlineScores]:
        """The earlier of each two is taken as the reference, as `msa agree` does."""
        levels = self.levels
        return {(a, b): _pair_scores(levels[a], levels[b]) for a, b in combinations(levels, 2)}

    @property
    def differences(self) -> Differences:
        if self._differences is None:
            window, compared = _WINDOWS_SECONDS[self.measure], self.compared
            levels = {index: level for index, level in self.levels.items() if index in compared}
            self._differences = disputed_boundaries(levels, window), disputed_stretches(levels, window)
        return self._differences
