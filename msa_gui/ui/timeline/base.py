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
    """Subclasses `draw` what is costly, which is kept until `redraw`, and `draw_marks` over it.

    A `figure` is drawn straight onto the painter, so that it stays vectors, and has no playhead.
    """

    shows_playhead = True

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__()
        self.context, self.document, self.viewport = context, context.document, context.document.viewport
        self.figure = figure
        self._picture: QPixmap | None = None
        self._playhead = 0
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.viewport.changed.connect(self.redraw)
        if self.shows_playhead:
            context.transport.moved.connect(self._move_playhead)
            self.viewport.pointer_changed.connect(self.remark)
            self.document.lanes.selection_changed.connect(self.remark)

    def draw(self, painter: QPainter) -> None:
        raise NotImplementedError

    def draw_marks(self, painter: QPainter) -> None:
        """Marks that change often, such as the selection."""

    def redraw(self) -> None:
        self._picture = None
        self.update()

    def remark(self) -> None:
        self.update()

    def x_of(self, time: float) -> float:
        return (time - self.viewport.start) / self.viewport.span * self.width()

    def time_at(self, x: float) -> float:
        return min(
            max(self.viewport.start + x / self.width() * self.viewport.span, 0), self.viewport.duration
        )

    def box(self, section: Segment, top: float, height: float) -> QRectF:
        [(_, left, width)] = self.placed((section,))
        return QRectF(left, top, width, height)

    def placed(self, segments: Iterable[Segment]) -> Iterator[tuple[Segment, float, float]]:
        """Each section with its left edge and width in pixels, cut off at the widget's sides."""
        margin = 0 if self.figure else 8  # hides the end of an outline; an SVG would not clip it
        start, scale, limit = self.viewport.start, self.width() / self.viewport.span, self.width() + margin
        for each in segments:
            left = max((each.start - start) * scale, -margin)
            yield each, left, min((each.end - start) * scale, limit) - left

    def in_view(self, segments: Segments) -> list[Segment]:
        start, end = self.viewport.start, self.viewport.end
        return [each for each in segments if each.end > start and each.start < end]

    def _move_playhead(self) -> None:
        x = round(min(max(self.x_of(self.context.transport.position), -9), self.width() + 9))
        if x != self._playhead:
            for each in (self._playhead, x):
                self.update(QRect(each - 2, 0, 5, self.height()))
            self._playhead = x

    def _paint_onto(self, painter: QPainter) -> None:
        painter.fillRect(self.rect(), self.palette().window())
        if self.document.song:
            painter.setFont(self.font())
            painter.setClipRect(self.rect())
            painter.save()
            self.draw(painter)
            painter.restore()

    def drawn_by(self, draw: Callable[[QPainter], None]) -> QPixmap:
        picture = QPixmap(self.size() * self.devicePixelRatioF())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        with QPainter(picture) as painter:
            draw(painter)
        return picture

    def paintEvent(self, event: QPaintEvent) -> None:
        ratio = self.devicePixelRatioF()
        if not self.figure and (self._picture is None or self._picture.devicePixelRatio() != ratio):
            self._picture = self.drawn_by(self._paint_onto)
        with QPainter(self) as painter:
            if self._picture is None:
                self._paint_onto(painter)
                return
            painter.drawPixmap(0, 0, self._picture)
            if not (self.document.song and self.shows_playhead):
                return
            self.draw_marks(painter)
            painter.setPen(QPen(translucent(self.palette().text().color(), 0.8), 1, Qt.PenStyle.DashLine))
            for time in self.viewport.pointer or ():
                painter.drawLine(QLineF(self.x_of(time), 0, self.x_of(time), self.height()))
            self._playhead = round(min(max(self.x_of(self.context.transport.position), -9), self.width() + 9))
            painter.fillRect(self._playhead - 1, 0, 2, self.height(), PLAYHEAD)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._picture = None

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.redraw()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if abs(turn.x()) > abs(turn.y()) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.viewport.show(
                self.viewport.start - (turn.x() or turn.y()) / 1200 * self.viewport.span, self.viewport.span
            )
        else:
            self.viewport.zoom(wheel_zoom(event), self.time_at(event.position().x()))
