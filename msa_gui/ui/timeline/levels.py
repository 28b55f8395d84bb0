"""Every level of the analysis, stacked, and their names."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from msa_gui.document.document import Document
from msa_gui.document.lane import Lane, LevelLane
from msa_gui.ui.context import Context
from msa_gui.ui.controls import RIGHT
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.timeline.section_rows import SectionRows


def level_rows(document: Document, height: int) -> list[tuple[int, float, float]]:
    """Each level's m, with its row's top and height in pixels."""
    levels = sorted(document.analysis.hierarchy.levels) if document.analysis else []
    pitch = (height - 2) // max(len(levels), 1)
    return [(m, row * pitch, pitch - 1) for row, m in enumerate(levels)]


class LevelsView(SectionRows):
    """Every level, from coarse at the top to fine. The slider's row is outlined."""

    fade = 0.25  # the lanes above matter more

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__(context, figure=figure)
        self._drawn = self.document.analysis
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setStatusTip(
            "Every level, from coarse to fine. Click a section to hear it; double-click to show its level."
        )
        self.setAccessibleName("All levels")
        self.document.lanes.changed.connect(self._refresh)

    def sizeHint(self) -> QSize:
        return self.maximumSize().boundedTo(QSize(100, 1000))

    def _refresh(self) -> None:
        if self._drawn is not self.document.analysis:
            self._drawn = self.document.analysis
            self.redraw()
        self.update()

    def rows(self) -> list[tuple[Lane, float, float]]:
        return [(LevelLane(m), top, height) for m, top, height in level_rows(self.document, self.height())]

    def draw_overlay(self, painter: QPainter) -> None:
        for lane, top, height in self.rows():
            if lane == LevelLane(self.document.lanes.level):
                painter.setPen(QPen(self.palette().text().color(), 1))
                painter.drawRect(QRectF(0, max(top - 1, 0), self.width() - 1, height + min(top, 1)))
        super().draw_overlay(painter)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (hit := self.section_at(event.position().toPoint())) and isinstance(hit[0], LevelLane):
            self.document.lanes.set_level(hit[0].m)


class LevelLabels(QWidget):
    """Beside the stacked levels: each row's m. Click or drag to choose one."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setToolTip("A level has up to m types of section. The dot marks the suggested level.")
        document.lanes.changed.connect(self.update)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not (analysis := self._document.analysis):
            return
        with QPainter(self) as painter:
            for m, top, height in level_rows(self._document, self.height()):
                shown = m == self._document.lanes.level
                if shown or height >= 9:
                    role = self.palette().text() if shown else self.palette().placeholderText()
                    painter.setFont(scaled_font(self.font(), 10, bold=shown))
                    painter.setPen(role.color())
                    text = f"{'• ' if m == analysis.hierarchy.suggested else ''}m = {m}"
                    box = QRectF(0, min(max(top + height / 2 - 7, -3), self.height() - 12), self.width(), 14)
                    painter.drawText(box, RIGHT, text)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        for m, top, height in level_rows(self._document, self.height()):
            if top <= event.position().y() <= top + height + 1:
                self._document.lanes.set_level(m)
