"""The ruler of bar numbers."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QContextMenuEvent, QPainter

from msa_gui.annotations.bars import bar_lines, metre_changes
from msa_gui.annotations.words import plural
from msa_gui.ui.context import Context
from msa_gui.ui.timeline.rulers import Ruler

_SPACING = 36  # pixels between numbers, where the bars are even
_BEAT_SPACING = 8
_MAX_SCALE_FOR_METRES = 0.6  # seconds to a pixel
_DIGIT, _MARGIN = 7, 6  # pixels


class BarRuler(Ruler):
    """Bar numbers, changes of metre and, zoomed in, beats."""

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__(context, figure=figure)
        self.setStatusTip(
            "Bar numbers, and changes of metre. Right-click where a bar should start to correct them."
        )
        self.document.beats_changed.connect(self.redraw)

    def numbers(self) -> list[tuple[float, str]]:
        """The bar numbers that fit, each with its x in pixels. Of two that collide, the later stays."""
        lines = bar_lines(self.document.beats)
        if len(lines) < 2:
            return []
        bar_pixels = np.median(np.diff([time for time, _ in lines])) / self.viewport.span * self.width()
        every = 2 ** max(math.ceil(math.log2(_SPACING / bar_pixels)), 0)
        numbers: list[tuple[float, str]] = []
        for time, number in reversed(lines):
            if number == 0 or (number - 1) % every == 0:
                x, text = self.x_of(time), str(number)
                has_room = not numbers or numbers[-1][0] - x >= _DIGIT * len(text) + _MARGIN
                if has_room and 0 <= x <= self.width():
                    numbers.append((x, text))
        return numbers[::-1]

    def draw(self, painter: QPainter) -> None:
        numbers = self.numbers()
        self.draw_ticks(painter, numbers)
        if self.viewport.span <= self.width() * _MAX_SCALE_FOR_METRES:
            self._draw_metres(painter, numbers)
        if beats := self.document.beats:  # beat ticks, to aim at when correcting bar lines
            first, last = beats.times.searchsorted([self.viewport.start, self.viewport.end])
            if beats.has_pulse and (last - first) * _BEAT_SPACING <= self.width():
                for x in map(self.x_of, beats.times[first:last].tolist()):
                    painter.drawLine(QLineF(x, 0, x, 3))

    def _draw_metres(self, painter: QPainter, numbers: list[tuple[float, str]]) -> None:
        """Where a bar has more or fewer beats than the one before: its count, or else a mark for it."""
        taken = [(x, x + _DIGIT * len(text) + _MARGIN) for x, text in numbers]
        painter.setPen(self.palette().text().color())
        for time, count in metre_changes(self.document.beats):
            if 0 <= (x := self.x_of(time)) <= self.width():
                text = f"({plural(count, 'beat')})"
                left = next((end for start, end in taken if start == x), x + 4)
                right = left + painter.fontMetrics().horizontalAdvance(text)
                painter.fillRect(QRectF(x - 1, 0, 2, self.height()), self.palette().text())
                if not any(start < right and left < end for start, end in taken):
                    painter.drawText(QPointF(left, self.height() - 4), text)
                    taken.append((left, right + 2))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.context.bar_menu_requested.emit(event.globalPos(), self.time_at(event.x()))
