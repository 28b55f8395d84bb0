"""The row that shows where annotations differ."""

from math import comb

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QToolTip

from msa_gui.annotations.model import Segment
from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.text.times import clock_text
from msa_gui.document.lane import PASSAGE
from msa_gui.scoring.agreement import DisputedBoundary, DisputedStretch
from msa_gui.ui.context import Context
from msa_gui.ui.theme import blend
from msa_gui.ui.timeline.base import TimeWidget, scaled_font
from msa_gui.ui.words import as_html

LEGEND = "▲ is a boundary that only some have. Shading is music that they group differently."
_HEIGHT, _MARK_REACH = 17, 4  # pixels
_LISTEN_SECONDS = 4.0  # on each side of a boundary
_MOST_PAIRS_NAMED = 6


class DifferencesView(TimeWidget):
    """A triangle at each disputed boundary, on shading that deepens with the share of pairs that differ."""

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__(context, figure=figure)
        self._agreement = context.agreement
        self.setFixedHeight(_HEIGHT)
        self.setAccessibleName("Where the annotators differ")
        self.setStatusTip(f"{LEGEND} Click to hear it.")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._agreement.changed.connect(self.redraw)

    def draw(self, painter: QPainter) -> None:
        (boundaries, stretches), count = self._agreement.differences, len(self._agreement.compared)
        palette, bottom = self.palette(), _HEIGHT - 3
        painter.fillRect(QRectF(0, 0, self.width(), bottom), palette.base())
        if not (boundaries or stretches):
            painter.setPen(palette.placeholderText().color())
            painter.setFont(scaled_font(self.font(), 10))
            painter.drawText(QRectF(0, 0, self.width(), bottom), Qt.AlignmentFlag.AlignCenter, "None")
        for each in stretches:
            if each.end > self.viewport.start and each.start < self.viewport.end:
                share = len(each.pairs) / comb(count, 2)
                colour = blend(palette.base().color(), palette.highlight().color(), 0.1 + 0.5 * share)
                painter.fillRect(self.box(Segment(each.start, each.end, ""), 0, bottom), colour)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(palette.text())
        for time, marked_by in boundaries:
            if self.viewport.start <= time <= self.viewport.end:
                x, height = self.x_of(time), 3 + (bottom - 5) * len(marked_by) / (count - 1)
                corners = ((x - 3, bottom), (x + 3, bottom), (x, bottom - height))
                painter.drawPolygon([QPointF(*corner) for corner in corners])

    def _difference_at(self, x: float) -> DisputedBoundary | DisputedStretch | None:
        boundaries, stretches = self._agreement.differences
        nearest = min(boundaries, key=lambda each: abs(self.x_of(each.time) - x), default=None)
        if nearest and abs(self.x_of(nearest.time) - x) <= _MARK_REACH:
            return nearest
        return next((each for each in stretches if each.start <= self.time_at(x) < each.end), None)

    def describe(self, x: float) -> str:
        names = [one_line(name) for name in self._agreement.names]
        match self._difference_at(x):
            case DisputedBoundary(time, marked_by):
                others = (index for index in self._agreement.compared if index not in marked_by)
                have, lack = (", ".join(names[index] for index in group) for group in (marked_by, others))
                return f"A boundary at {clock_text(time, 1)}\nMarked in: {have}\nNot in: {lack}"
            case DisputedStretch(start, end, pairs):
                lines = [f"{names[a]} and {names[b]}" for a, b in pairs[:_MOST_PAIRS_NAMED]]
                lines += [f"and {len(pairs) - len(lines)} more"] * (len(pairs) > len(lines))
                return "\n".join(
                    [f"{clock_text(start)} to {clock_text(end)} is grouped differently in", *lines]
                )
        return LEGEND

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        match self._difference_at(event.position().x()):
            case DisputedBoundary(time, _):
                self._play(time - _LISTEN_SECONDS, time + _LISTEN_SECONDS)
            case DisputedStretch(start, end, _):
                self._play(start, end)

    def _play(self, start: float, end: float) -> None:
        self.document.lanes.select_passage(max(start, 0), min(end, self.document.duration))
        self.context.play_clicked(PASSAGE, 0, more=False)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), as_html(self.describe(event.x())), self)
            return True
        return super().event(event)
