"""The row of the timeline that shows what an arrangement plays of the song, and where it jumps."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QMouseEvent, QPainter, QPainterPath, QPen

from msa_gui.annotations.arrangement import Jump, Passages
from msa_gui.annotations.model import Segment
from msa_gui.ui.arranging.marks import COLOURS, REACH, draw_mark, seam_text
from msa_gui.ui.context import Context
from msa_gui.ui.theme import ERROR, translucent
from msa_gui.ui.timeline.base import TimeWidget, scaled_font

LEGEND = "The bar is what the arrangement plays. An arrow is a seam: click its mark to hear it."
_HEIGHT, _BAR = 34, 5  # pixels
_DEPTHS = (15, 26)  # of arrows in turn, so that neighbours stay apart


class SeamRow(TimeWidget):
    """Pinned and banned passages are shaded behind the arrows."""

    def __init__(self, context: Context, *, figure: bool) -> None:
        super().__init__(context, figure=figure)
        self._seams = context.document.seams
        self.setFixedHeight(_HEIGHT)
        self.setMouseTracking(True)
        self._seams.changed.connect(self.redraw)

    def mark_of(self, index: int) -> QPointF:
        """Halfway along the part of the arrow that is in view."""
        ends = (min(max(self.x_of(time), -REACH), self.width() + REACH) for time in self._seams.jumps[index])
        return QPointF(sum(ends) / 2, _DEPTHS[index % len(_DEPTHS)])

    def _boxes(self, passages: Passages, top: float, height: float) -> list[QRectF]:
        return [self.box(Segment(start, end, ""), top, height) for start, end in passages]

    def draw(self, painter: QPainter) -> None:
        seams, wishes, palette = self._seams, self.document.work.wishes, self.palette()
        painter.setFont(scaled_font(self.font(), 10))
        painter.setPen(palette.text().color())
        shades = {
            "pinned": QBrush(translucent(palette.highlight().color(), 0.25)),
            "banned": QBrush(translucent(ERROR, 0.45), Qt.BrushStyle.BDiagPattern),
        }
        for kind, brush in shades.items():
            for box in self._boxes(getattr(wishes, kind), _BAR + 2, _HEIGHT - _BAR - 3):
                painter.fillRect(box, brush)
                if painter.fontMetrics().horizontalAdvance(kind) + 8 < box.width():
                    painter.drawText(box.adjusted(4, 0, 0, 0), Qt.AlignmentFlag.AlignBottom, kind)
        for box in self._boxes((seams.loop,) if seams.loop else seams.arrangement.passages, 1, _BAR):
            painter.fillRect(box, translucent(palette.text().color(), 0.55))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for index, jump in enumerate(seams.jumps):
            self._draw_arrow(painter, jump, self.mark_of(index).y())
        for index, jump in enumerate(seams.jumps):
            colour, selected = palette.text().color(), index == seams.selected
            draw_mark(painter, self.mark_of(index), seams.quality(jump), colour, selected=selected)

    def _draw_arrow(self, painter: QPainter, jump: Jump, depth: float) -> None:
        source, target = (min(max(self.x_of(time), -_HEIGHT), self.width() + _HEIGHT) for time in jump)
        colour, path = COLOURS[self._seams.quality(jump)], QPainterPath(QPointF(source, 1))
        for corner in ((source, depth), (target, depth), (target, _BAR + 4)):
            path.lineTo(*corner)
        painter.strokePath(path, QPen(colour, 1.6, j=Qt.PenJoinStyle.RoundJoin))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawPolygon([QPointF(target + x, _BAR + y) for x, y in ((0, 0), (4, 7), (-4, 7))])

    def _seam_at(self, point: QPointF) -> int | None:
        """Anywhere along its arrow."""
        distances = {
            index: (point - self.mark_of(index)).manhattanLength()
            for index, jump in enumerate(self._seams.jumps)
            if abs(point.y() - self.mark_of(index).y()) <= REACH
            and self.x_of(min(jump)) - REACH <= point.x() <= self.x_of(max(jump)) + REACH
        }
        return min(distances, key=distances.__getitem__, default=None)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        seam = self._seam_at(event.position())
        self.setCursor(Qt.CursorShape.ArrowCursor if seam is None else Qt.CursorShape.PointingHandCursor)
        self.setToolTip(LEGEND if seam is None else seam_text(self._seams, self._seams.jumps[seam]))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (
            event.button() == Qt.MouseButton.LeftButton
            and (seam := self._seam_at(event.position())) is not None
        ):
            self.context.seam_clicked.emit(seam)
