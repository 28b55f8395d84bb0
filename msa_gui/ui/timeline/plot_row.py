"""A row of the timeline that holds a plot, and its title with the plot's axis."""

from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from msa_gui.document.results import Result
from msa_gui.ui.context import Context
from msa_gui.ui.controls import RIGHT
from msa_gui.ui.matrices.plots import placeholder_text
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.timeline.sound_row import SoundRow

if TYPE_CHECKING:
    from msa_gui.ui.timeline.plot_scene import PlotScene

_AXIS_WIDTH = 34  # pixels
_GAP = 2  # pixels under each plot


class PlotRow(SoundRow):
    """Subclasses `plot` their `result`. Until `build_scene` it only holds its place, without pyqtgraph."""

    result: Result[Any]
    heights = (30, 40)  # pixels: the least, and what it is given before the stack of levels gets any

    def __init__(self, context: Context, title: str, *, figure: bool = False) -> None:
        super().__init__(context, figure=figure)
        self.scene: PlotScene | None = None
        self.title = PlotTitle(self, title)
        self._is_plotted = False
        self.setAccessibleName(title)
        self.setMinimumHeight(round(1.5 * self.heights[1]) if figure else self.heights[0])
        self.document.results.changed.connect(self._take_result)
        self.document.song_changed.connect(self.redraw)
        self.document.settings_changed.connect(self.redraw)  # another piece may be shown
        context.tasks.changed.connect(self._update_placeholder)

    def plot(self, scene: "PlotScene") -> bool:
        """Call `begin` and fill the scene; or return False, if there is nothing to show yet."""
        raise NotImplementedError

    def begin(self, scene: "PlotScene", low: float, high: float) -> None:
        area = QRectF(self.viewport.start, low, self.viewport.span, high - low)
        scene.begin(area, self.rect().adjusted(0, 0, 0, -_GAP).size(), self.palette())

    def placeholder(self) -> str:
        return placeholder_text(self.context, self.result) if self.scene else "Loading…"

    def build_scene(self) -> None:
        from msa_gui.ui.timeline.plot_scene import PlotScene

        if self.scene is None:
            self.scene = PlotScene(self.font())
            self.scene.setParent(self)
            self.scene.hide()
            self.redraw()

    def plotted_scene(self) -> "PlotScene | None":
        if self.figure:
            self.build_scene()
        if self.scene and not self._is_plotted and self.document.song:
            self._is_plotted = self.plot(self.scene)
        return self.scene if self._is_plotted else None

    def redraw(self) -> None:
        self._is_plotted = False
        self.title.update()
        super().redraw()

    def follow_view(self) -> None:
        """The items stay, since making them anew takes most of the time."""
        if self.scene and self._is_plotted:
            self.scene.box.setXRange(self.viewport.start, self.viewport.end, padding=0)
        super().redraw()

    def _take_result(self, result: Result[Any]) -> None:
        if result == self.result:
            self.redraw()

    def _update_placeholder(self) -> None:
        if not self._is_plotted:
            self.redraw()

    def draw(self, painter: QPainter) -> None:
        painter.fillRect(self.rect().adjusted(0, 0, 0, -_GAP), self.palette().base())
        if scene := self.plotted_scene():
            scene.draw(painter, 0, self.width())
        else:
            painter.setPen(self.palette().placeholderText().color())
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.placeholder())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.redraw()


class PlotTitle(QWidget):
    """A row's name, a `detail` under it, and its axis."""

    def __init__(self, row: PlotRow, text: str) -> None:
        super().__init__()
        self._row, self.text, self.detail = row, text, ""
        self.is_upright = True  # else it runs upwards, between the colour bar and the axis

    def paintEvent(self, event: QPaintEvent) -> None:
        scene = self._row.plotted_scene()
        with QPainter(self) as painter:
            if scene:
                scene.draw(painter, -self.width(), self.width())
            painter.setFont(scaled_font(self.font(), 11))
            if self.is_upright:
                self._draw_lines(painter, self.detail if scene else "")
            elif painter.fontMetrics().horizontalAdvance(self.text) < self.height() - 28:
                painter.translate(self.width() / 2 - 4, self.height() / 2)
                painter.rotate(-90)
                painter.drawText(QRectF(-100, -8, 200, 16), Qt.AlignmentFlag.AlignCenter, self.text)

    def _draw_lines(self, painter: QPainter, detail: str) -> None:
        box = QRectF(0, self.height() / 2 - (14 if detail else 8), self.width() - _AXIS_WIDTH, 14)
        painter.drawText(box, RIGHT | Qt.TextFlag.TextDontClip, self.text)
        painter.setFont(scaled_font(self.font(), 10))
        painter.setPen(self.palette().placeholderText().color())
        painter.drawText(box.translated(0, 12), RIGHT | Qt.TextFlag.TextDontClip, detail)
