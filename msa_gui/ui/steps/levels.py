"""The last step: a method's sections at every level, with the figures by which one may be chosen."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QWidget

from msa_gui.annotations.model import Hierarchy
from msa_gui.document.lane import Lane, MethodLane
from msa_gui.structure.spectral import MIN_MEAN_SECONDS, label_entropy
from msa_gui.ui.context import Context
from msa_gui.ui.controls import LEFT, RIGHT
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.timeline.rulers import TimeRuler
from msa_gui.ui.timeline.section_rows import SectionRows

_LEFT, _RIGHT, _BAR = 66, 160, 60  # pixels: for each row's m, for its figures, and for the longest bar
_HIGHEST_ROW = 44


class _Rows(SectionRows):
    def __init__(self, context: Context, parent: QWidget, *, figure: bool) -> None:
        super().__init__(context, figure=figure)
        self.lanes: list[MethodLane] = []
        self.setParent(parent)
        self.setAccessibleName("Sections at each level")
        self.follow_matrices()
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setStatusTip("Click a section to hear it; right-click to take it into your own sections.")

    def rows(self) -> list[tuple[Lane, float, float]]:
        pitch = min(self.height() // max(len(self.lanes), 1), _HIGHEST_ROW)
        return [(lane, row * pitch + 1, pitch - 3) for row, lane in enumerate(self.lanes)]


class LevelsPage(QWidget):
    """Each row has its m, its label entropy H and the mean length of its sections. Click an m to go there."""

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__()
        self._document, self._figure = context.document, figure
        self._hierarchy = Hierarchy({}, 0)
        self.figures: dict[int, tuple[float, float]] = {}  # for each m: nats, and seconds
        self.rows, self._ruler = _Rows(context, self, figure=figure), TimeRuler(context, figure=figure)
        self._ruler.setParent(self)
        self._ruler.follow_matrices()
        self._document.lanes.changed.connect(self._update_labels)
        context.tasks.changed.connect(self.rows.redraw)

    def show_levels(self, hierarchy: Hierarchy, method: str) -> None:
        self._hierarchy, self.rows.lanes = hierarchy, [MethodLane(method, m) for m in hierarchy.levels]
        self.figures = {
            m: (label_entropy(level), sum(each.duration for each in level) / len(level))
            for m, level in hierarchy.levels.items()
        }
        self.rows.redraw()
        self.update()

    def _update_labels(self) -> None:
        self.update(0, 0, _LEFT, self.height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        width, top = max(self.width() - _LEFT - _RIGHT, 40), TimeRuler.HEIGHT + 4
        self._ruler.setGeometry(_LEFT, 4, width, TimeRuler.HEIGHT)
        self.rows.setGeometry(_LEFT, top, width, self.height() - top)

    def _boxes(self) -> dict[int, QRectF]:
        rows = zip(self.figures, self.rows.rows(), strict=True)
        return {m: QRectF(0, self.rows.y() + top, self.width(), height) for m, (_, top, height) in rows}

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, right = self.palette(), self.rows.geometry().right() + 10
        highest = max((entropy for entropy, _ in self.figures.values()), default=0) or 1
        with QPainter(self) as painter:
            painter.setFont(scaled_font(self.font(), 11))
            painter.setPen(palette.placeholderText().color())
            heading = QRectF(right, 2, _RIGHT - 16, TimeRuler.HEIGHT)
            painter.drawText(heading, LEFT, "Entropy H")
            painter.drawText(heading, RIGHT, "Length")
            for m, box in self._boxes().items():
                (entropy, seconds), is_suggested = self.figures[m], m == self._hierarchy.suggested
                ink = palette.text() if seconds >= MIN_MEAN_SECONDS else palette.placeholderText()
                label, figures = QRectF(2, box.y(), _LEFT - 6, box.height()), QRectF(heading)
                figures.setTop(box.top())
                figures.setBottom(box.bottom())
                bar = QRectF(right + 30, box.center().y() - 4, _BAR * entropy / highest, 8)
                painter.fillRect(bar, palette.highlight() if is_suggested else palette.mid())
                painter.setFont(scaled_font(self.font(), 11, bold=is_suggested))
                painter.setPen(QPen(ink, 1))
                painter.drawText(figures, LEFT, f"{entropy:.2f}")
                painter.drawText(figures, RIGHT, f"{seconds // 0.1 / 10:.1f} s")  # 9.97 is short of 10
                is_shown = m == self._document.lanes.level and not self._figure
                if is_shown:
                    painter.fillRect(label, palette.highlight())
                painter.setPen(QPen(palette.highlightedText() if is_shown else palette.text(), 1))
                painter.drawText(label.adjusted(0, 0, -3, 0), RIGHT, f"{'★ ' * is_suggested}m = {m}")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for m, box in self._boxes().items():
            if (
                event.button() == Qt.MouseButton.LeftButton
                and box.contains(event.position())
                and event.x() < _LEFT
            ):
                self._document.lanes.set_level(m)
