"""Rulers in minutes and seconds."""

import math

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QWheelEvent

from msa_gui.annotations.text.times import clock_text
from msa_gui.ui.context import Context
from msa_gui.ui.controls import RIGHT
from msa_gui.ui.timeline.base import TimeWidget, scaled_font

_STEPS = (0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200)  # seconds


def time_ticks(start: float, span: float, pixels: int, spacing: int) -> list[tuple[float, str]]:
    """Round times at least `spacing` pixels apart: each in seconds, and as text."""
    step = next((each for each in _STEPS if each / span * pixels >= spacing), _STEPS[-1])
    times = (index * step for index in range(math.ceil(start / step), math.floor((start + span) / step) + 1))
    return [(time, clock_text(time, int(step < 1))) for time in times]


class Ruler(TimeWidget):
    """A row of labelled ticks. Click or drag to seek."""

    shows_playhead = False
    HEIGHT = 15

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__(context, figure=figure)
        self.setFixedHeight(self.HEIGHT)

    def draw_ticks(self, painter: QPainter, marks: list[tuple[float, str]]) -> None:
        painter.setFont(scaled_font(self.font(), 10))
        painter.setPen(self.palette().placeholderText().color())
        for x, text in marks:
            if x + 4 + painter.fontMetrics().horizontalAdvance(text) <= self.width():
                painter.drawLine(QLineF(x, 3, x, self.height() - 3))
                painter.drawText(QPointF(x + 4, self.height() - 4), text)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self.context.beat_clicked.emit(self.time_at(event.position().x()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            self.context.transport.seek(self.time_at(event.position().x()))


class TimeRuler(Ruler):
    """Ticks in m:ss."""

    def draw(self, painter: QPainter) -> None:
        spacing = 44 if self.width() < 400 else 64
        ticks = time_ticks(self.viewport.start, self.viewport.span, self.width(), spacing)
        self.draw_ticks(painter, [(self.x_of(time), text) for time, text in ticks])


class RowRuler(TimeWidget):
    """Down the left side of a matrix."""

    shows_playhead = False
    WIDTH = 42

    def draw(self, painter: QPainter) -> None:
        painter.setFont(scaled_font(self.font(), 10))
        painter.setPen(self.palette().placeholderText().color())
        for time, text in time_ticks(self.viewport.top, self.viewport.span, self.height(), 44):
            y = (time - self.viewport.top) / self.viewport.span * self.height()
            painter.drawLine(QLineF(self.width() - 4, y, self.width(), y))
            box = QRectF(-10, min(max(y - 6, -1), self.height() - 12), self.width() + 4, 12)
            painter.drawText(box, RIGHT, text)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
