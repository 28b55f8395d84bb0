"""A long recording piece by piece: which one the matrices show, and what there is of the rest so far."""

from bisect import bisect_right
from typing import Any

from msa_gui.annotations.model import Beats, Hierarchy, Segment, Segments
from msa_gui.annotations.overlap import overlapping
from msa_gui.document.analyser import Analyser
from msa_gui.document.matrices import PICTURES
from msa_gui.document.viewport import MatrixViewport, Viewport
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Stage
from msa_gui.structure.pieces import joined_beats, joined_hierarchy

PIECE_RESULT = "piece from "
_WIDE = 1.5  # times the longest piece in view


def _name(piece: Segment) -> str:
    return f"{PIECE_RESULT}{piece.start} to {piece.end}"


def _span(piece: Segment | None) -> tuple[float, float] | None:
    return (piece.start, piece.end) if piece else None


class PieceView:
    def __init__(self, analyser: Analyser, viewport: Viewport) -> None:
        self._analyser, self._viewport = analyser, viewport
        self.matrix_viewport = MatrixViewport(viewport)
        self.shown: Segment | None = None
        self._waiting: Segments | None = ()  # the pieces that stand as one block each; None for all

    def reset(self, *, analysed: bool) -> None:
        """Work that was saved before its analysis ended may hold blocks."""
        self.show(None)
        self._waiting = () if analysed else None

    def in_view(self, pieces: Segments, playhead: float) -> Segment | None:
        """The one in the middle, or where many are in view, the one at the playhead."""
        if not pieces:
            return None
        view = self._viewport
        longest = max((each.duration for each in overlapping(pieces, view.start, view.end)), default=0)
        follows_playhead = view.span > _WIDE * longest or view.span == view.duration
        time = (
            playhead
            if follows_playhead and view.start <= playhead <= view.end
            else view.start + view.span / 2
        )
        return pieces[max(bisect_right(pieces, time + 0.01, key=lambda each: each.start) - 1, 0)]

    def show(self, piece: Segment | None) -> None:
        before, self.shown = self.shown, piece
        if _span(before) != _span(piece):
            self._analyser.forget(PICTURES)
            self.matrix_viewport.hold(piece)

    def results(self, plan: Plan, pieces: Segments) -> dict[str, Stage[Any]]:
        """Each piece's beats and hierarchy, from the one that is shown on."""
        first = self.shown.start if self.shown else 0
        wanted: dict[str, Stage[Any]] = {}
        for piece in sorted(pieces, key=lambda each: each.start < first):
            own, name = plan.piece(piece.start, piece.end), _name(piece)
            wanted[name] = Stage(name, "", lambda *both: both, own.beats, own.hierarchy, stored=False)
        return wanted

    def so_far(self, pieces: Segments, most: int) -> tuple[Beats, Hierarchy, Segments]:
        """The joined results, and the pieces that were blocks until now."""
        results = [self._analyser.result(_name(each)) or (None, None) for each in pieces]
        hierarchies = [own if own and max(own.levels) == most else None for _, own in results]
        waiting = tuple(piece for piece, own in zip(pieces, hierarchies, strict=True) if own is None)
        before = set(map(_span, pieces if self._waiting is None else self._waiting))
        ready = tuple(each for each in pieces if _span(each) in before and each not in waiting)
        self._waiting = waiting
        beats = joined_beats(pieces, [own for own, _ in results])
        return beats, joined_hierarchy(pieces, hierarchies, self._viewport.duration, most=most), ready
