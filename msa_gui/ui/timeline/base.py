"""What all widgets on the time axis share: its scale, the playhead, and zooming by wheel."""

from collections.abc import Callable, Iterable, Iterator

from PySide6.QtCore import QEvent, QLineF, QRect, QRectF, Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent, QPen, QPixmap, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from msa_gui.annotations.model import Segment, Segments
from msa_gui.ui.context import Context
from msa_gui.ui.theme import PLAYHEAD, translucent


def scaled_font(font: QFont, pixels: int, *, bold: bool = False, italic: bool = False) -> QFont:
    result = QFont(font)
    result.setPixelSize(pixels)
    result.setBold(bold)
    result.setItalic(italic)
    return result


def wheel_zoom(event: QWheelEvent) -> float:
    return 0.8 ** (event.angleDelta().y() / 120)


class TimeWidget(QWidget):
    """What subclasses `draw` is cached until `redraw`; `draw_overlay` runs at every paint.

    A `figure` is drawn straight onto the painter, so that it stays vectors, and has no playhead.
    """

    shows_playhead = True

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__()
        self.context, self.document, self.viewport = context, context.document, context.document.viewport
        self.figure = figure
        self._cache: QPixmap | None = None
        self._playhead = 0
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.viewport.changed.connect(self.follow_view)
        if self.shows_playhead:
            context.transport.moved.connect(self._update_playhead)
            self.viewport.pointer_changed.connect(self.update)
            self.document.lanes.selection_changed.connect(self.update)

    def draw(self, painter: QPainter) -> None:
        raise NotImplementedError

    def draw_overlay(self, painter: QPainter) -> None:
        """What changes often, such as the selection."""

    def follow_matrices(self) -> None:
        """Take the matrices' time axis, which in a long recording may span one piece."""
        self.viewport = self.document.matrix_viewport
        self.viewport.changed.connect(self.redraw)

    def follow_view(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        self._cache = None
        self.update()

    def x_of(self, time: float) -> float:
        return (time - self.viewport.start) / self.viewport.span * self.width()

    def time_at(self, x: float) -> float:
        view = self.viewport
        return min(max(view.start + x / self.width() * view.span, 0), view.duration)

    def box(self, section: Segment, top: float, height: float) -> QRectF:
        [(_, left, width)] = self.extents((section,))
        return QRectF(left, top, width, height)

    def extents(self, segments: Iterable[Segment]) -> Iterator[tuple[Segment, float, float]]:
        """Each section with its left edge and width in pixels, cut off at the widget's sides."""
        margin = 0 if self.figure else 8  # hides the end of an outline; an SVG would not clip it
        start, scale, limit = self.viewport.start, self.width() / self.viewport.span, self.width() + margin
        for each in segments:
            left = max((each.start - start) * scale, -margin)
            yield each, left, min((each.end - start) * scale, limit) - left

    def in_view(self, segments: Segments) -> list[Segment]:
        start, end = self.viewport.start, self.viewport.end
        return [each for each in segments if each.end > start and each.start < end]

    def _playhead_x(self) -> int:
        return round(min(max(self.x_of(self.context.transport.position), -9), self.width() + 9))

    def _update_playhead(self) -> None:
        if (x := self._playhead_x()) != self._playhead:
            for each in (self._playhead, x):
                self.update(QRect(each - 2, 0, 5, self.height()))
            self._playhead = x

    def _paint_static(self, painter: QPainter) -> None:
        painter.fillRect(self.rect(), self.palette().window())
        if self.document.song:
            painter.setFont(self.font())
            painter.setClipRect(self.rect())
            painter.save()
            self.draw(painter)
            painter.restore()

    def render_pixmap(self, draw: Callable[[QPainter], None]) -> QPixmap:
        pixmap = QPixmap(self.size() * self.devicePixelRatioF())
        pixmap.setDevicePixelRatio(self.devicePixelRatioF())
        with QPainter(pixmap) as painter:
            draw(painter)
        return pixmap

    def paintEvent(self, event: QPaintEvent) -> None:
        ratio = self.devicePixelRatioF()
        if not self.figure and (self._cache is None or self._cache.devicePixelRatio() != ratio):
            self._cache = self.render_pixmap(self._paint_static)
        with QPainter(self) as painter:
            if self._cache is None:
                self._paint_static(painter)
                return
            painter.drawPixmap(0, 0, self._cache)
            if not (self.document.song and self.shows_playhead):
                return
            self.draw_overlay(painter)
            painter.setPen(QPen(translucent(self.palette().text().color(), 0.8), 1, Qt.PenStyle.DashLine))
            for time in self.viewport.pointer or ():
                painter.drawLine(QLineF(self.x_of(time), 0, self.x_of(time), self.height()))
            self._playhead = self._playhead_x()
            painter.fillRect(self._playhead - 1, 0, 2, self.height(), PLAYHEAD)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._cache = None

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.redraw()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn, view = event.angleDelta(), self.viewport
        if abs(turn.x()) > abs(turn.y()) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            view.show(view.start - (turn.x() or turn.y()) / 1200 * view.span, view.span)
        else:
            view.zoom(wheel_zoom(event), self.time_at(event.position().x()))
