"""The references' lanes, stacked, and their names."""

from math import inf
from typing import NamedTuple

from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from msa_gui.annotations.text.labels import one_line
from msa_gui.document.lane import REFERENCE, Lane, ReferenceLane
from msa_gui.document.work import Reference
from msa_gui.ui.annotators.menu import choose_reference, fill_reference_actions, rename_reference
from msa_gui.ui.context import Context
from msa_gui.ui.controls import RIGHT, popup_menu
from msa_gui.ui.theme import translucent
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.timeline.colours import reference_model
from msa_gui.ui.timeline.lanes import LaneView
from msa_gui.ui.words import as_html

# In pixels
_SECTIONS_HEIGHT, _MIN_SECTIONS_HEIGHT, _PHRASES_HEIGHT, _GAP = 22, 12, 11, 2
_MOST_HEIGHT = 125  # of all together; more references get thinner
_MIN_TEXT_HEIGHT = 9


class Band(NamedTuple):
    """Where one reference is drawn, in pixels. Its phrases lie under its sections."""

    top: float
    sections: float
    phrases: float

    @property
    def height(self) -> float:
        return self.sections + self.phrases


def _bands(references: tuple[Reference, ...], most_height: float) -> list[Band]:
    """Sections give way first, down to the height that their letters need, and then everything does."""
    phrases = [_PHRASES_HEIGHT * any(each.phrases for each in reference.segments) for reference in references]
    others, count = sum(phrases) + _GAP * len(references), max(len(references), 1)
    sections = min(max((most_height - others) / count, _MIN_SECTIONS_HEIGHT), _SECTIONS_HEIGHT)
    scale = min(most_height / (sections * count + others), 1)
    bands, top = [], 1.0
    for height in phrases:
        edges = (top, top + sections * scale, top + (sections + height) * scale)
        first, middle, last = map(round, edges)
        bands.append(Band(first, middle - first, last - middle))
        top = edges[-1] + _GAP * scale
    return bands


class ReferenceLanes(LaneView):
    """Every reference, read-only. While two annotations are compared, the others fade."""

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__(context, REFERENCE, _SECTIONS_HEIGHT, figure=figure)
        self.setAccessibleName("References")
        self.bands: list[Band] = []
        self._drawn: object = None
        self.document.lanes.changed.disconnect(self.redraw)
        self.document.lanes.changed.connect(self._refresh)
        context.agreement.changed.connect(self.update)
        self._refresh()

    def _refresh(self) -> None:
        references = self.document.work.references
        if (shown := (references, reference_model(self.document.lanes))) != self._drawn:
            self._drawn, self.bands = shown, _bands(references, inf if self.figure else _MOST_HEIGHT)
            if self.bands:
                self.setFixedHeight(round(self.bands[-1].top + self.bands[-1].height) + _GAP + 1)
            self.redraw()

    def rows(self) -> list[tuple[Lane, float, float]]:
        rows: list[tuple[Lane, float, float]] = []
        for index, band in enumerate(self.bands):
            if band.phrases > 1:  # first, since a click goes to the first row that is near enough
                rows.append(
                    (ReferenceLane(index, phrases=True), band.top + band.sections + 1, band.phrases - 1)
                )
            rows.append((ReferenceLane(index), band.top, band.sections))
        return rows

    def draw_overlay(self, painter: QPainter) -> None:
        if pair := self.context.agreement.pair:
            veil = translucent(self.palette().window().color(), 0.75)
            for index, band in enumerate(self.bands):
                if index not in pair:
                    painter.fillRect(QRectF(0, band.top, self.width(), band.height), veil)
        super().draw_overlay(painter)


class ReferenceNames(QWidget):
    """Beside the references' lanes. Click one to score against it, double-click to rename it."""

    def __init__(self, context: Context, lanes: ReferenceLanes) -> None:
        super().__init__()
        self._context, self._document, self._lanes = context, context.document, lanes
        self.setAccessibleName("Names of the references")
        self.setStatusTip(
            "Click a name to score against it, double-click to rename it, or right-click for more."
        )
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._document.work_changed.connect(self.update)
        context.agreement.changed.connect(self.update)

    def texts(self) -> list[str]:
        """A lone reference that only has its file's name, which is mostly the song's, is just "Reference"."""
        references = self._document.work.references
        if len(references) == 1 and not (references[0].name or references[0].annotator):
            return ["Reference"]
        return [one_line(name[:200]) for name in self._context.agreement.names[: len(references)]]

    def paintEvent(self, event: QPaintEvent) -> None:
        work, pair, texts = self._document.work, self._context.agreement.pair, self.texts()
        with QPainter(self) as painter:
            for index, (band, text) in enumerate(zip(self._lanes.bands, texts, strict=False)):
                is_chosen = index == work.chosen_reference and len(texts) > 1 and not self._lanes.figure
                if band.height < _MIN_TEXT_HEIGHT and not is_chosen:
                    continue
                role = (
                    self.palette().placeholderText() if pair and index not in pair else self.palette().text()
                )
                painter.setPen(role.color())
                size = 12 if len(texts) == 1 else 11 if band.height > 12 else _MIN_TEXT_HEIGHT
                painter.setFont(scaled_font(self.font(), size, bold=is_chosen))
                reference = work.references[index]
                is_file = not (reference.name or reference.annotator)  # whose two ends both tell it apart
                mode = Qt.TextElideMode.ElideMiddle if is_file else Qt.TextElideMode.ElideRight
                text = painter.fontMetrics().elidedText(text, mode, self.width())
                painter.drawText(QRectF(0, band.top + band.height / 2 - 9, self.width(), 18), RIGHT, text)

    def _index_at(self, y: float) -> int:
        return max(sum(band.top - 1 <= y for band in self._lanes.bands) - 1, 0)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            choose_reference(self._document, self._index_at(event.position().y()))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            rename_reference(self.window(), self._document, self._index_at(event.position().y()))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = popup_menu(self.window())
        fill_reference_actions(menu, self.window(), self._context, self._index_at(event.y()))
        menu.popup(event.globalPos())

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent) and self._lanes.bands:
            work, index = self._document.work, self._index_at(event.y())
            reference = work.references[index]
            lines = list(dict.fromkeys((reference.display_name, reference.title)))
            if index == work.chosen_reference and len(work.references) > 1:
                lines.append("The analysis is scored against this one.")
            QToolTip.showText(event.globalPos(), as_html("\n".join(lines)), self)
            return True
        return super().event(event)
