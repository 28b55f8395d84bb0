"""Single lanes of sections, read-only or editable."""

from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter

from msa_gui.annotations import edits
from msa_gui.document.lane import LAPLACIAN_LANE, LEVEL, Lane
from msa_gui.ui.context import Context
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.timeline.section_rows import SectionRows

_GRAB_DISTANCE = 5  # pixels on each side of a boundary
_MIN_WIDTH_FOR_BADGE = 30  # pixels


class LaneView(SectionRows):
    """One lane of sections, read-only."""

    hint = "Click a section to hear it; right-click to take it into your own sections."

    def __init__(self, context: Context, lane: Lane | None, height: int, *, figure: bool = False) -> None:
        """A `lane` of None is the document's main lane, whichever that is."""
        super().__init__(context, figure=figure)
        self._lane = lane
        self.setFixedHeight(height)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setStatusTip(self.hint)
        self.document.lanes.changed.connect(self.redraw)

    @property
    def lane(self) -> Lane:
        return self.document.lanes.main if self._lane is None else self._lane

    def show_lane(self, lane: Lane) -> None:
        self._lane = lane
        self.redraw()

    def rows(self) -> list[tuple[Lane, float, float]]:
        return [(self.lane, 1, self.height() - 4)]

    def draw(self, painter: QPainter) -> None:
        painter.fillRect(QRectF(0, 1, self.width(), self.height() - 4), self.palette().base())
        may_wait = self.lane in (LEVEL, LAPLACIAN_LANE) and self.height() >= 20 and self.context.analyser.busy
        if may_wait and not self.document.lanes.segments(self.lane):
            painter.setPen(self.palette().placeholderText().color())
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "Finding the sections…")
        super().draw(painter)


class EditableLane(LaneView):
    """A lane whose boundaries can be dragged."""

    hint = (
        "Click to hear, Shift-click to loop several, drag a boundary, double-click to rename, "
        "or right-click for more."
    )

    def __init__(self, context: Context, lane: Lane | None, height: int, *, figure: bool = False) -> None:
        super().__init__(context, lane, height, figure=figure)
        self._grabbed: float | None = None  # the boundary under the pressed mouse
        self._grab_x = 0.0
        self._dragging = False
        self.setMouseTracking(True)

    def draw(self, painter: QPainter) -> None:
        super().draw(painter)
        segments = self.document.lanes.segments(self.lane)
        for index in () if self.figure else self.document.lanes.doubtful_starts(self.lane):
            time, previous = segments[index].start, segments[max(index - 1, 0)].start
            has_room = self.x_of(time) - self.x_of(previous) > 3 * _GRAB_DISTANCE
            if has_room and self.viewport.start <= time <= self.viewport.end:
                self._draw_doubtful_boundary(painter, time, previous)

    def _draw_doubtful_boundary(self, painter: QPainter, time: float, previous: float) -> None:
        """A dashed line for the boundary, and a question mark before it where there is room."""
        x, foreground, background = round(self.x_of(time)), self.palette().text(), self.palette().base()
        painter.fillRect(QRectF(x - 2, 1, 4, self.height() - 4), background)
        for top in range(2, self.height() - 5, 6):
            painter.fillRect(QRectF(x - 1, top, 2, 3), foreground)
        if x - self.x_of(previous) >= _MIN_WIDTH_FOR_BADGE:
            badge = QRectF(x - 15, 3, 12, 12)
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(background)
            painter.drawEllipse(badge)
            painter.setPen(foreground.color())
            painter.setFont(scaled_font(self.font(), 10, bold=True))
            painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, "?")
            painter.restore()

    def _boundary_near(self, x: float) -> float | None:
        times = edits.boundaries(self.document.lanes.segments(self.lane))
        inner = [time for time in times if 0 < time < self.viewport.duration or self.lane != LEVEL]
        nearest = min(inner, key=lambda time: abs(self.x_of(time) - x), default=None)
        return nearest if nearest is not None and abs(self.x_of(nearest) - x) <= _GRAB_DISTANCE else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._grab_x = event.position().x()
            self._grabbed = self._boundary_near(self._grab_x)
            if self._grabbed is None:
                super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x = event.position().x()
        if self._grabbed is None:
            near = self._boundary_near(x) is not None
            self.setCursor(Qt.CursorShape.SplitHCursor if near else Qt.CursorShape.PointingHandCursor)
            return
        if not self._dragging and abs(x - self._grab_x) > 2:
            self._dragging = True
            self.grabKeyboard()  # no shortcut may edit under the drag, and Escape drops it
            self.context.moves.begin_drag(self.lane, self._grabbed)
        if self._dragging:
            free = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self.context.moves.drag_to(self.time_at(x), snap=not free)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._grabbed is not None:
            if not self._dragging:  # a click: in a narrow section every point is near a boundary
                super().mousePressEvent(event)
            self._end_drag(keep=True)

    def _end_drag(self, *, keep: bool) -> None:
        if self._dragging:
            self.releaseKeyboard()
        self._grabbed, self._dragging = None, False
        self.context.moves.end_drag(keep=keep)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and self._dragging:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._end_drag(keep=False)
        elif not self._dragging:
            super().keyPressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._boundary_near(event.position().x()) is None and self.section_clicked(event):
            self.rename()
        else:
            self.mousePressEvent(event)

    def rename(self) -> None:
        self.context.rename_clicked()
