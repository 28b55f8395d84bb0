"""What small and large plots share: the marks over a picture, and the mouse."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QStatusTipEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QWidget

from msa_gui.affinity.pictures import CosinePicture, Picture, column_at
from msa_gui.annotations import snapping
from msa_gui.annotations.text.times import clock_text, number_text
from msa_gui.document.viewport import Viewport
from msa_gui.ui.arranging.marks import REACH, draw_mark
from msa_gui.ui.context import Context
from msa_gui.ui.matrices.colour_maps import DIVERGING, SEQUENTIAL, colour_table
from msa_gui.ui.theme import PLAYHEAD, translucent
from msa_gui.ui.timeline.base import wheel_zoom

_PASSAGE_BEATS = 8
_MAX_BLOCKS = 12  # repeats, beyond which only the selected one's row of blocks is drawn
_DRAG = 4  # pixels
_HINT = "Click to hear, drag to pan, scroll or Shift-drag to zoom."


class PictureOverlay(QWidget):
    """The playhead, selection and crosshair over a picture that fills this widget and is drawn beneath it.

    Hover to read a cell, click to hear it, drag to pan, and scroll or Shift-drag a box to zoom.
    """

    image_changed = Signal()  # `pixels` would now give something else

    def __init__(self, context: Context, viewport: Viewport | None = None) -> None:
        """By default it follows the matrices' viewport."""
        super().__init__()
        self._context, self._viewport = context, viewport or context.document.matrix_viewport
        self.picture: Picture | CosinePicture | None = None
        self.quantity, self.colour_map = "", SEQUENTIAL
        self.placeholder = ""  # shown while there is no picture
        self._playhead = QPainterPath()
        self._press: tuple[QPointF, float, float] | None = None  # with the viewport's start and top then
        self._dragged = False
        self._zoom_box: QRectF | None = None
        self.setMouseTracking(True)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self._viewport.changed.connect(self._invalidate)
        context.contrast_changed.connect(self._invalidate)
        self._viewport.pointer_changed.connect(self.update)
        context.document.lanes.selection_changed.connect(self.update)
        context.document.seams.changed.connect(self.update)
        context.transport.moved.connect(self._update_playhead)

    def show_picture(
        self, picture: Picture | CosinePicture | None, quantity: str = "value", colour_map: str = SEQUENTIAL
    ) -> None:
        """`quantity` names its values, such as "distance"."""
        self.picture, self.quantity, self.colour_map = picture, quantity, colour_map
        self._invalidate()

    def _invalidate(self) -> None:
        self.image_changed.emit()
        self.update()

    def pixels(self, width: int) -> tuple[np.ndarray, np.ndarray]:
        """The view as (height, `width`) shades, and their (256, 3) colours. Uneven beats are resampled."""
        assert self.picture
        view, height = self._viewport, max(round(width * self.height() / self.width()), 1)
        shades = self.picture.view(view.start, view.top, view.span, width, height)
        return shades, colour_table(self.colour_map, self._context.contrast)

    # Between seconds and pixels

    @property
    def row_labels(self) -> tuple[str, ...]:
        """Empty if the rows are times."""
        return self.picture.row_labels if self.picture else ()

    def x_of(self, time: float) -> int:
        return round(min(max((time - self._viewport.start) / self._viewport.span, -1), 2) * self.width())

    def y_of(self, time: float) -> int:
        return round(min(max((time - self._viewport.top) / self._viewport.span, -1), 2) * self.height())

    def times_at(self, point: QPointF) -> tuple[float, float]:
        """Of the column and the row. Where the rows are features, the column's twice."""
        view = self._viewport
        time = view.start + point.x() / self.width() * view.span
        return time, time if self.row_labels else view.top + point.y() / self.height() * view.span

    def _block(self, columns: tuple[float, float], rows: tuple[float, float]) -> QRect:
        left, right = map(self.x_of, columns)
        upper, lower = (-1, self.height()) if self.row_labels else map(self.y_of, rows)
        return QRect(left, upper, right - left, lower - upper)

    def picture_rect(self) -> QRect:
        """The part of the widget that the picture covers. Of a long recording it may hold one piece."""
        if self.picture is None:
            return QRect()
        ends = self.picture.edges[[0, -1]].tolist()
        return self._block(ends, ends) & self.rect()

    # Marks

    def _cross(self, time: float, row_time: float) -> QPainterPath:
        path = QPainterPath()
        path.moveTo(self.x_of(time), 0)
        path.lineTo(self.x_of(time), self.height())
        if not self.row_labels:
            path.moveTo(0, self.y_of(row_time))
            path.lineTo(self.width(), self.y_of(row_time))
        return path

    def _update_playhead(self) -> None:
        now = self._context.transport.position
        if (playhead := self._cross(now, now)) != self._playhead:
            self._playhead = playhead
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        selection, now = self._context.document.lanes.selection, self._context.transport.position
        with QPainter(self) as painter:
            if self.picture is None:
                painter.setPen(self.palette().placeholderText().color())
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.placeholder)
                return
            painter.setClipRect(self.picture_rect())
            colour = QColor("black" if self.colour_map == DIVERGING else "white")
            painter.setPen(colour)
            if selection:
                repeats = selection.repeats
                for row in repeats if len(repeats) <= _MAX_BLOCKS else (selection.segment,):
                    for column in repeats:
                        painter.drawRect(self._block((column.start, column.end), (row.start, row.end)))
            if self._zoom_box:
                painter.setBrush(translucent(colour, 0.25))
                painter.drawRect(self._zoom_box)
            elif self._viewport.pointer:
                painter.strokePath(self._cross(*self._viewport.pointer), translucent(colour, 0.7))
            painter.strokePath(self._cross(now, now), PLAYHEAD)
            seams = self._context.document.seams
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for index, (jump, place) in enumerate(zip(seams.jumps, self.seam_places(), strict=False)):
                painter.setBrush(QColor("white" if self.colour_map == DIVERGING else "black"))
                painter.setPen(Qt.PenStyle.NoPen)
                painter.drawEllipse(place, REACH + 1, REACH + 1)  # the picture has the marks' colours too
                draw_mark(painter, place, seams.quality(jump), colour, selected=index == seams.selected)

    def seam_places(self) -> list[QPointF]:
        """A jump leaves at its column and lands at its row."""
        jumps = () if self.row_labels else self._context.document.seams.jumps
        return [QPointF(self.x_of(source), self.y_of(target)) for source, target in jumps]

    # The mouse

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._press, self._dragged = (event.position(), self._viewport.start, self._viewport.top), False
            self._zoom_box = QRectF() if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        view, point = self._viewport, event.position()
        if self._press:
            origin, start, top = self._press
            self._dragged |= (point - origin).manhattanLength() > _DRAG
            across, down = (point - origin).x() / self.width(), (point - origin).y() / self.height()
            if self._dragged and self._zoom_box is not None:
                self._zoom_box = self._box_from(origin, across, down)
            elif self._dragged:
                new_top = None if self.row_labels else top - down * view.span
                view.show(start - across * view.span, view.span, new_top)
        if self.picture_rect().contains(point.toPoint()):
            view.point_at(self.times_at(point))
            self._show_status(f"{self._description(point)}.    {_HINT}")
        else:
            self.leaveEvent(event)

    def _box_from(self, origin: QPointF, across: float, down: float) -> QRectF:
        """For a drag by those fractions of the widget. Both time axes have one span, so the larger counts."""
        if self.row_labels:
            return QRectF(origin.x(), 0, across * self.width(), self.height()).normalized()
        across, down = np.copysign(max(abs(across), abs(down)), (across, down)).tolist()
        return QRectF(origin.x(), origin.y(), across * self.width(), down * self.height()).normalized()

    def _show_status(self, text: str) -> None:
        """In the status bar, which has room for it however narrow the plot."""
        QApplication.sendEvent(self, QStatusTipEvent(text))

    def _row_at(self, point: QPointF) -> int:
        return min(int(point.y() / self.height() * len(self.row_labels)), len(self.row_labels) - 1)

    def _times_compared(self, point: QPointF) -> tuple[float, ...]:
        """Two in a matrix, also in its time-lag form, and one in a picture of features."""
        assert self.picture
        time, row_time = self.times_at(point)
        if not self.row_labels:
            return time, row_time
        earlier = column_at(self.picture.edges, time) - self._row_at(point)
        return (
            (time, float(self.picture.edges[earlier])) if self.picture.unlagged and earlier >= 0 else (time,)
        )

    def _description(self, point: QPointF) -> str:
        assert self.picture
        times, edges = self._times_compared(point), self.picture.edges
        row = self._row_at(point) if self.row_labels else column_at(edges, times[1])
        place = f" and {clock_text(times[1], 1)}" if len(times) > 1 else f", {self.row_labels[row]}"
        value = self.picture.value(row, column_at(edges, times[0]))
        return f"{clock_text(times[0], 1)}{place}: {self.quantity} {number_text(value, 3)}"

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._press is None or event.button() != Qt.MouseButton.LeftButton:
            return
        box, self._zoom_box, self._press = self._zoom_box, None, None
        distances = [(each - event.position()).manhattanLength() for each in self.seam_places()]
        if box:
            start, top = self.times_at(box.topLeft())
            self._viewport.show(start, self.times_at(box.topRight())[0] - start, top)
            self.mouseMoveEvent(event)  # another cell is under the mouse now
            self.update()
        elif not self._dragged and min(distances, default=REACH + 1) <= REACH:
            self._context.seam_clicked.emit(distances.index(min(distances)))
        elif not self._dragged and self.picture_rect().contains(event.position().toPoint()):
            times = self._times_compared(event.position())
            self._context.beat_clicked.emit(times[0])
            self._context.transport.play_passages([self._passage(time) for time in times])

    def _passage(self, time: float) -> tuple[float, float]:
        assert self.picture
        start = end = float(self.picture.edges[column_at(self.picture.edges, time)])
        beats = self._context.document.beats
        for _ in range(_PASSAGE_BEATS):
            end = snapping.step(end, 1, beats, "beat")
        return start, end if beats and beats.has_pulse and end - start > 1 else start + 4

    def wheelEvent(self, event: QWheelEvent) -> None:
        time, row_time = self.times_at(event.position())
        self._viewport.zoom(wheel_zoom(event), time, None if self.row_labels else row_time)

    def leaveEvent(self, event: QEvent) -> None:
        self._viewport.point_at(None)
        self._show_status("")
