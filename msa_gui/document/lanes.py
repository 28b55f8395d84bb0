"""What each lane holds, which level is shown, and what is selected."""

from collections.abc import Callable
from typing import Any

from msa_gui.annotations.model import Hierarchy, Segment, Segments
from msa_gui.annotations.overlap import PLAYHEAD_TOLERANCE, index_at, lettered_like
from msa_gui.annotations.phrases import all_phrases
from msa_gui.document.lane import (
    LAPLACIAN_LANE,
    LEVEL,
    MINE,
    PASSAGE,
    PHRASES,
    PIECES,
    Lane,
    LevelLane,
    MethodLane,
    NamedLane,
    ReferenceLane,
    Selection,
)
from msa_gui.document.matrices import matrix_of
from msa_gui.document.results import ANALYSIS, Result, Results
from msa_gui.document.signals import PlainSignal
from msa_gui.document.work import Work


def _has_suggestions(segments: Segments) -> bool:
    return any(each.suggestion for each in segments)


class Lanes:
    """Every row of sections that the window can show, from the user's work and the latest results."""

    def __init__(self, results: Results, playhead: Callable[[], float]) -> None:
        self.changed, self.selection_changed = PlainSignal[()](), PlainSignal[()]()
        self._results, self._playhead = results, playhead
        self.blind = False  # only the user's own lanes hold anything, and the pieces
        self.reset(Work(), None)
        results.changed.connect(self._take_result)

    def reset(self, work: Work, level: int | None) -> None:
        """For a new song. It tells nobody, since the rest of that song's state may not be ready."""
        self.selection: Selection | None = None
        self.chosen_level = level  # None follows the method's suggestion
        self._matches: Segments = ()
        self._proposal: Segments = ()
        self._hold(work)

    def show_work(self, work: Work) -> None:
        """The user's work, or an edit of it that is under way."""
        was_main, count = self.main, len(self._work.references)
        self._hold(work)
        if (
            self.selection
            and isinstance(self.selection.lane, ReferenceLane)
            and len(work.references) != count
        ):
            self._set_selection(None)  # its index may now be another annotator's
        self._moved(was_main)

    def _hold(self, work: Work) -> None:
        self._work, self._phrases = work, all_phrases(work.annotation or ())

    @property
    def hierarchy(self) -> Hierarchy | None:
        analysis = self._results.get(ANALYSIS)
        return analysis.hierarchy if analysis and not self.blind else None

    @property
    def level(self) -> int:
        return self.hierarchy.nearest_level(self.chosen_level) if self.hierarchy else 2

    def set_level(self, level: int | None) -> None:
        self.chosen_level = level
        self._moved()

    @property
    def main(self) -> NamedLane:
        """The lane that the table lists, edits change and Export writes."""
        return LEVEL if self._work.annotation is None and not self.blind else MINE

    def segments(self, lane: Lane) -> Segments:
        hierarchy, selection = self.hierarchy, self.selection
        if self.blind and lane not in (MINE, PHRASES, PIECES, PASSAGE):
            return ()
        match lane:
            case NamedLane.MINE:
                return self._work.annotation or ()
            case NamedLane.PHRASES:
                return self._phrases
            case NamedLane.PIECES:
                analysis, corrected = self._results.get(ANALYSIS), self._work.pieces
                return (analysis.hierarchy.pieces if analysis else ()) if corrected is None else corrected
            case NamedLane.LEVEL:
                return self.segments(LevelLane(self.level))
            case NamedLane.REFERENCE:
                return self._work.reference or ()
            case NamedLane.MATCHES:
                return self._matches
            case NamedLane.PROPOSAL:
                return self._proposal
            case NamedLane.PASSAGE:
                return selection.segments if selection and selection.lane == PASSAGE else ()
            case LevelLane(m):
                return hierarchy.levels.get(m, ()) if hierarchy else ()
            case MethodLane(method, m):
                return self._of_method(method, m)
            case ReferenceLane(index, phrases):
                references = self._work.references
                sections = references[index].segments if index < len(references) else ()
                return all_phrases(sections) if phrases else sections

    def _of_method(self, method: str, m: int | None) -> Segments:
        if (result := self._results.get(matrix_of(method))) is None:
            return ()
        own = result.hierarchy.levels[result.hierarchy.nearest_level(m or self.level)]
        return own if m else lettered_like(own, self.segments(LEVEL))  # fixed levels match each other

    def doubtful_starts(self, lane: Lane) -> list[int]:
        """The sections of a lane that begin where the method is unsure. Moving such a boundary settles it."""
        if not self.hierarchy or not (lane in (MINE, LEVEL) or isinstance(lane, LevelLane)):
            return []
        if (
            lane == MINE
            and _has_suggestions(self.segments(LEVEL))
            and not _has_suggestions(self.segments(MINE))
        ):
            return []  # they were marked by ear, and not copied from the analysis
        doubtful = set(self.hierarchy.doubtful)
        return [index for index, each in enumerate(self.segments(lane)) if each.start in doubtful]

    def show_matches(self, matches: Segments) -> None:
        self._matches = matches
        self._moved()

    def show_proposal(self, proposal: Segments) -> None:
        self._proposal = proposal
        self._moved()

    def set_blind(self, blind: bool) -> None:
        self.blind, self._matches, self._proposal = blind, (), ()
        self._set_selection(None)
        self._moved()

    def select(self, lane: Lane, index: int | None) -> None:
        self._set_selection(None if index is None else Selection(lane, self.segments(lane), index))

    def select_passage(self, start: float, end: float) -> None:
        self._set_selection(Selection(PASSAGE, (Segment(start, end, ""),), 0))

    def _set_selection(self, selection: Selection | None) -> None:
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def _take_result(self, result: Result[Any]) -> None:
        lane = self.selection.lane if self.selection else None
        selected = lane.method if isinstance(lane, MethodLane) else ""
        if result in (ANALYSIS, matrix_of(LAPLACIAN_LANE.method), matrix_of(selected)):
            self._moved()

    def _moved(self, was_main: Lane = MINE) -> None:
        """A selection in the main lane stays in the main lane, whichever that now is."""
        if old := self.selection:
            self.selection = self._on_the_same_music(old, self.main if old.lane == was_main else old.lane)
        self.changed.emit()
        if self.selection != old:
            self.selection_changed.emit()

    def _on_the_same_music(self, old: Selection, lane: Lane) -> Selection | None:
        segments, start, end = self.segments(lane), old.segment.start, old.segment.end
        is_own, now = lane in (MINE, PHRASES), self._playhead() + PLAYHEAD_TOLERANCE
        index = index_at(segments, now if not is_own and start <= now < end else (start + end) / 2)
        if is_own and [each.label for each in segments] == [each.label for each in old.segments]:
            index = old.index
        return None if index is None else Selection(lane, segments, index)
