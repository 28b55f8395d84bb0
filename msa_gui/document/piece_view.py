"""A long recording piece by piece: which one the matrices show, and what there is of the rest so far."""

from msa_gui.annotations.model import Beats, Hierarchy, Segment, Segments
from msa_gui.annotations.overlap import latest_begun, overlapping
from msa_gui.document.results import Result, Results, Wanted
from msa_gui.document.viewport import MatrixViewport, Viewport
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Stage
from msa_gui.structure.pieces import joined_beats, joined_hierarchy

_WIDE = 1.5  # times the longest piece in view


class PieceResult(Result[tuple[Beats, Hierarchy]]):
    """The key of one piece's own analysis."""


def _result_of(piece: Segment) -> PieceResult:
    return PieceResult(f"piece from {piece.start} to {piece.end}", spans_recording=True)


def _span(piece: Segment | None) -> tuple[float, float] | None:
    return (piece.start, piece.end) if piece else None


class PieceView:
    """Until it is analysed, a piece stands in the lanes as a single placeholder section."""

    def __init__(self, results: Results, viewport: Viewport) -> None:
        self._results, self._viewport = results, viewport
        self.matrix_viewport = MatrixViewport(viewport)
        self.shown: Segment | None = None
        self._waiting: Segments | None = ()  # the pieces that have placeholders; None for all

    def reset(self, *, analysed: bool) -> None:
        """Work that was saved before its analysis ended may hold placeholders."""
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
        return pieces[latest_begun(pieces, time)]

    def show(self, piece: Segment | None) -> None:
        before, self.shown = self.shown, piece
        if _span(before) != _span(piece):
            self._results.forget_piece()
            self.matrix_viewport.confine_to(piece)

    def stages(self, plan: Plan, pieces: Segments) -> Wanted:
        """Each piece's beats and hierarchy, from the one that is shown on."""
        first = self.shown.start if self.shown else 0
        wanted: Wanted = {}
        for piece in sorted(pieces, key=lambda each: each.start < first):
            own, result = plan.piece(piece.start, piece.end), _result_of(piece)
            wanted[result] = Stage(
                result.name, "", lambda *both: both, own.beats, own.hierarchy, stored=False
            )
        return wanted

    def so_far(self, pieces: Segments, max_level: int) -> tuple[Beats, Hierarchy, Segments]:
        """The joined results, and the pieces that are still waiting for theirs."""
        results = [self._results.get(_result_of(each)) or (None, None) for each in pieces]
        hierarchies = [own if own and max(own.levels) == max_level else None for _, own in results]
        waiting = tuple(piece for piece, own in zip(pieces, hierarchies, strict=True) if own is None)
        beats = joined_beats(pieces, [own for own, _ in results])
        return (
            beats,
            joined_hierarchy(pieces, hierarchies, self._viewport.duration, max_level=max_level),
            waiting,
        )

    def newly_analysed(self, pieces: Segments, waiting: Segments) -> Segments:
        """Those that had placeholders until now."""
        before = set(map(_span, pieces if self._waiting is None else self._waiting))
        self._waiting = waiting
        return tuple(each for each in pieces if _span(each) in before and each not in waiting)
