"""The stretch of time that every view shows."""

from msa_gui.annotations.model import Segment
from msa_gui.document.signals import PlainSignal

_SHORTEST = 2.0  # seconds
_WIDEST = 1.1  # of a piece, that its matrices still follow the timeline to


class Viewport:
    """`start` and `span` are the horizontal range. Matrices show the same span downwards, from `top`."""

    def __init__(self) -> None:
        self.changed, self.pointer_changed = PlainSignal[()](), PlainSignal[()]()
        self.duration = self.span = 1.0
        self.start = self.top = 0.0
        self.pointer: tuple[float, float] | None = None  # the two times under the crosshair

    @property
    def end(self) -> float:
        return self.start + self.span

    def reset(self, duration: float) -> None:
        self.duration = self.span = duration
        self.start = self.top = 0.0
        self.changed.emit()

    def show(self, start: float, span: float, top: float | None = None) -> None:
        span = min(max(span, _SHORTEST), self.duration)
        start, top = (
            min(max(each, 0), self.duration - span) for each in (start, start if top is None else top)
        )
        if (start, span, top) != (self.start, self.span, self.top):
            self.start, self.span, self.top = start, span, top
            self.changed.emit()

    def show_all(self) -> None:
        self.show(0, self.duration)

    def zoom(self, factor: float, anchor: float, row_anchor: float | None = None) -> None:
        """Multiply the span, keeping `anchor`, and in a matrix `row_anchor`, where it is on screen."""
        factor = min(max(self.span * factor, _SHORTEST), self.duration) / self.span
        top = None if row_anchor is None else row_anchor - (row_anchor - self.top) * factor
        self.show(anchor - (anchor - self.start) * factor, self.span * factor, top)

    def reveal(self, time: float) -> None:
        if not self.start <= time <= self.end:
            self.show(time - self.span / 20, self.span)

    def point_at(self, times: tuple[float, float] | None) -> None:
        self.pointer = times
        self.pointer_changed.emit()


class MatrixViewport(Viewport):
    """The timeline's view; but while that is wider than the piece that the matrices show, that piece."""

    def __init__(self, timeline: Viewport) -> None:
        super().__init__()
        self._timeline = timeline
        self._piece: Segment | None = None
        timeline.changed.connect(self._follow)
        timeline.pointer_changed.connect(self._follow_pointer)

    def confine_to(self, piece: Segment | None) -> None:
        self._piece = piece
        self._follow()

    @property
    def _is_confined(self) -> bool:
        return self._piece is not None and self._timeline.span > _WIDEST * self._piece.duration

    def _follow(self) -> None:
        view, piece = self._timeline, self._piece
        self.duration, self.start, self.span, self.top = view.duration, view.start, view.span, view.top
        if piece and self._is_confined:
            self.start, self.span, self.top = piece.start, piece.duration, piece.start
        self.changed.emit()

    def _follow_pointer(self) -> None:
        super().point_at(self._timeline.pointer)

    def show(self, start: float, span: float, top: float | None = None) -> None:
        self._timeline.show(start, span, top)

    def zoom(self, factor: float, anchor: float, row_anchor: float | None = None) -> None:
        if factor > 1 and self._is_confined:
            self._timeline.zoom(factor, anchor)
        else:
            super().zoom(factor, anchor, row_anchor)

    def point_at(self, times: tuple[float, float] | None) -> None:
        self._timeline.point_at(times)
