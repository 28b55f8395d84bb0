"""What all rows of sections share: their look, and playing what is clicked."""

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QContextMenuEvent, QFontMetrics, QHelpEvent, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QToolTip

from msa_gui.annotations.letters import without_piece
from msa_gui.annotations.model import SILENCE, Segment
from msa_gui.annotations.overlap import index_at
from msa_gui.annotations.text.labels import one_line
from msa_gui.document.lane import PHRASES, PIECES, Lane, ReferenceLane
from msa_gui.ui.theme import text_colour_on
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.timeline.colours import section_colours
from msa_gui.ui.timeline.section_keys import KeyedRows
from msa_gui.ui.words import SHORT_NAMES, section_tooltip

_MIN_PIECE_WIDTH, _MIN_NAME_WIDTH = 56, 30  # pixels
_CENTRED = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine


def _elided(text: str, room: float, metrics: QFontMetrics) -> str:
    if len(text) <= 1:  # Qt never elides one letter, and a G that is cut short reads as a C
        return one_line(text) if room >= 12 or metrics.horizontalAdvance(text) <= room + 1 else ""
    short = metrics.elidedText(one_line(text[:200]), Qt.TextElideMode.ElideRight, int(room))
    return short if len(short) > 2 or short == text else ""


class SectionRows(KeyedRows):
    """Draws rows of sections, plays the one that is clicked and describes the one under the mouse."""

    fade = 0.0

    def draw(self, painter: QPainter) -> None:
        for row in self.rows():
            self._draw_row(painter, *row)

    def _draw_row(self, painter: QPainter, lane: Lane, top: float, height: float) -> None:
        lanes = self.document.lanes
        sections = self.in_view(lanes.segments(lane))
        colours = section_colours(lanes, lane, sections, self.palette().window().color(), self.fade)
        in_pieces = not isinstance(lane, ReferenceLane) and bool(self.document.pieces)
        tall = height >= 20
        font = scaled_font(self.font(), 12 if tall else min(int(height) - 1, 10), bold=tall)
        metrics = QFontMetrics(font)
        painter.setFont(font)
        for (each, left, room), colour in zip(self.extents(sections), colours, strict=True):
            width = max(room - 1, 0.7)
            painter.fillRect(QRectF(left, top, width, height), colour)
            if height >= 9 and width > 8:
                indent = (5 if tall and width > 24 else 2) - min(left, 0)
                painter.setPen(text_colour_on(colour))
                box = QRectF(left + indent, top, width - indent - 1, height)
                label = without_piece(each.label) if in_pieces else each.label
                if lane == PIECES and not each.name and room > _MIN_PIECE_WIDTH:
                    label = ""  # it would stand before "Piece 3"
                elif lane == PHRASES and each.name and room > _MIN_NAME_WIDTH:
                    label = label if metrics.horizontalAdvance(f"{label}  {each.name}") < room else ""
                self._draw_labels(painter, each, label, box, metrics)
            if each.note and width > 9 and not self.figure:
                corner = QPointF(left + width, top)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(text_colour_on(colour))
                painter.drawPolygon([corner, corner - QPointF(8, 0), corner + QPointF(0, 8)])

    def _draw_labels(
        self, painter: QPainter, section: Segment, label: str, box: QRectF, metrics: QFontMetrics
    ) -> None:
        label, height = _elided(label, box.width(), metrics), box.height()
        if label != SILENCE and section.label == SILENCE:
            return
        two_lines = height >= 30  # which leaves the name the whole width
        painter.drawText(box.adjusted(0, 1, 0, -height / 2) if two_lines else box, _CENTRED, label)
        name = section.name or section.suggestion
        if height >= 20 and name and not (label and name == f"Piece {label}"):
            if two_lines:
                rest = box.adjusted(-1, height / 2 - 1, 0, -1)
            else:
                rest = box.adjusted(metrics.horizontalAdvance(label) + (5 if label else 0), 0, 0, 0)
            painter.save()
            for size in range(11, 6 if self.figure else 10, -1):  # a figure has no tooltip to tell the rest
                painter.setFont(scaled_font(self.font(), size, italic=not section.name and not self.figure))
                if painter.fontMetrics().horizontalAdvance(name) <= rest.width():
                    break
            if not section.name and painter.fontMetrics().horizontalAdvance(name) > rest.width():
                name = SHORT_NAMES.get(name, name)
            painter.drawText(rest, _CENTRED, _elided(name, rest.width(), painter.fontMetrics()))
            painter.restore()

    def draw_overlay(self, painter: QPainter) -> None:
        selection = self.document.lanes.selection
        if selection is None:
            return
        foreground = self.palette().text().color()
        for each in self.in_view(selection.repeats):
            painter.fillRect(self.box(each, self.height() - 2, 2).adjusted(0, 0, -1, 0), foreground)
        for lane, top, height in self.rows():
            if lane == selection.lane and self.in_view((selection.segment,)):
                painter.setPen(QPen(foreground, 2, j=Qt.PenJoinStyle.MiterJoin))
                painter.drawRect(self.box(selection.segment, top, height).adjusted(1, 1, -2, -1))

    def section_at(self, point: QPoint) -> tuple[Lane, int] | None:
        for lane, top, height in self.rows():
            if top - 1 <= point.y() <= top + height + 2:
                index = index_at(self.document.lanes.segments(lane), self.time_at(point.x()))
                return None if index is None else (lane, index)
        return None

    def section_clicked(self, event: QMouseEvent) -> tuple[Lane, int] | None:
        is_left = event.button() == Qt.MouseButton.LeftButton
        return self.section_at(event.position().toPoint()) if is_left else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if hit := self.section_clicked(event):
            self.activate(*hit, more=bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if hit := self.section_at(event.pos()):
            self.document.lanes.select(*hit)
            self.context.menu_requested.emit(event.globalPos(), self.time_at(event.x()))

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            text, lanes = "", self.document.lanes
            if hit := self.section_at(event.pos()):
                lane, index = hit
                text = section_tooltip(lanes.segments(lane)[index], self.document.beats)
                doubts = lanes.doubtful_starts(lane)
                if edges := [name for name, at in (("start", index), ("end", index + 1)) if at in doubts]:
                    text += f"<br>Its {' and '.join(edges)} {'are' if edges[1:] else 'is'} doubtful."
                    text += " U plays the next such boundary."
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().event(event)
