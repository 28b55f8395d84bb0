"""Where the open song can jump, which is found only while it is being rearranged."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from msa_gui.annotations.arrangement import Arrangement, Jump, Passage
from msa_gui.annotations.model import Segment
from msa_gui.annotations.overlap import latest_begun
from msa_gui.annotations.phrases import all_phrases
from msa_gui.arranging.costs import JumpCosts, Quality
from msa_gui.document.results import Result, Wanted
from msa_gui.document.signals import PlainSignal
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Stage

if TYPE_CHECKING:
    from msa_gui.document.document import Document

JUMPS: Result[JumpCosts] = Result("jumps", spans_recording=True)


class Seams:
    """The arrangement that is shown, or the loop that is being tried, and how good their jumps are."""

    def __init__(self, document: "Document", plan_again: Callable[[], None]) -> None:
        self.changed = PlainSignal[()]()
        self._document, self._plan_again = document, plan_again
        self.shown = False
        self._loop: Passage | None = None
        self._selected: int | None = None
        document.results.changed.connect(self._on_result)
        document.work_changed.connect(self.select)

    def show(self, shown: bool) -> None:
        self.shown = shown
        self._plan_again()
        self.select()

    def select(self, seam: int | None = None, loop: Passage | None = None) -> None:
        self._selected, self._loop = seam, loop
        self.changed.emit()

    @property
    def loop(self) -> Passage | None:
        """The one that is being tried. It is not shown with another piece than its own."""
        loop, piece = self._loop, self.piece
        return None if loop and piece and not piece.start <= sum(loop) / 2 <= piece.end else loop

    @property
    def selected(self) -> int | None:
        """Among `jumps`. The lanes announce an edit before it clears the selection, which may be gone."""
        return self._selected if self._selected in range(len(self.jumps)) else None

    @property
    def piece(self) -> Segment | None:
        """Of a long recording: the one in which the arrangement begins, or else the one in view."""
        arrangement, pieces = self._document.work.arrangement, self._document.pieces
        if arrangement and pieces:
            return pieces[latest_begun(pieces, sum(arrangement.passages[0]) / 2)]
        return self._document.shown_piece

    @property
    def arrangement(self) -> Arrangement:
        """Before the first edit, the song as it is."""
        whole = self.piece or Segment(0.0, self._document.duration, "")
        return self._document.work.arrangement or Arrangement(((whole.start, whole.end),))

    @property
    def jumps(self) -> tuple[Jump, ...]:
        """Those that are drawn."""
        if not self.shown:
            return ()
        return ((self.loop[1], self.loop[0]),) if self.loop else self.arrangement.jumps

    @property
    def costs(self) -> JumpCosts | None:
        results = self._document.results
        return results.get(JUMPS) if results.is_current(JUMPS) else None

    @property
    def boundaries(self) -> list[float]:
        """Where a jump is best made."""
        sections = self._document.sections
        return [each.start for each in (*sections, *all_phrases(sections))]

    def quality(self, jump: Jump) -> Quality | None:
        return self.costs.quality(jump) if self.costs else None

    def stage(self, plan: Plan) -> Stage[JumpCosts]:
        from msa_gui.pipeline.jumps import jumps_stage  # late, since most runs rearrange nothing

        return jumps_stage(plan.piece(self.piece.start, self.piece.end) if self.piece else plan)

    def wanted(self, plan: Plan) -> Wanted:
        return {JUMPS: self.stage(plan)} if self.shown else {}

    def _on_result(self, result: Result[Any]) -> None:
        if result == JUMPS:
            self.changed.emit()
