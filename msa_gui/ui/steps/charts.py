"""The charts among the steps: eigenvalues with their threshold, and boundary odds."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from msa_gui.annotations.text.times import number_text
from msa_gui.document.lane import MethodLane
from msa_gui.document.steps.step import BoundaryOdds, Eigenvalues
from msa_gui.pipeline.parameters import SPECS
from msa_gui.structure.spectral import soft_count
from msa_gui.ui.context import Context
from msa_gui.ui.matrices.cards import STRIP_HEIGHT, TITLE_HEIGHT, method_strip
from msa_gui.ui.matrices.pyqtgraph_plots import ThemedPlot
from msa_gui.ui.steps.pictures import title_label
from msa_gui.ui.theme import PLAYHEAD, translucent
from msa_gui.ui.timeline.base import wheel_zoom
from msa_gui.ui.timeline.rulers import time_ticks

_LEFT, _RIGHT = 62, 12  # pixels beside a chart's area
_SHOWN = 30  # eigenvalues
_AROUND = 4.0  # seconds played on each side of a click


class _Chart(ThemedPlot):
    """It calls its page to draw, whenever it is shown or the theme changes."""

    def __init__(self, page: "_ChartPage") -> None:
        super().__init__()
        self._page = page
        self.setParent(page)
        self.getAxis("left").setWidth(_LEFT - 6)
        self.getAxis("left").enableAutoSIPrefix(False)
        self.plotItem.layout.setContentsMargins(6, 8, _RIGHT, 0)

    def redraw(self) -> None:
        self.getViewBox().setBackgroundColor(self.palette().base().color())
        for name in ("left", "bottom"):
            self.style_axis(self.getAxis(name))
        self._page.draw()
        self.plotItem.layout.activate()  # a figure is painted before any event could


class _ChartPage(QWidget):
    """A chart between its title and a strip of sections."""

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__()
        self._document = context.document
        self.title, self.chart = title_label(self), _Chart(self)
        self.strip = method_strip(context, MethodLane(""), self, figure=figure)

    def draw(self) -> None:
        raise NotImplementedError

    def resizeEvent(self, event: QResizeEvent) -> None:
        width, bottom = self.width() - _LEFT - _RIGHT, self.height() - STRIP_HEIGHT - 2
        self.title.setGeometry(_LEFT, 0, width, TITLE_HEIGHT)
        self.chart.setGeometry(0, TITLE_HEIGHT, self.width(), bottom - TITLE_HEIGHT)
        self.strip.setGeometry(_LEFT, bottom, width, STRIP_HEIGHT)
        self.draw()


class EigenvaluePage(_ChartPage):
    """A threshold is a line to drag, and K and the sections beneath follow it. Else the slider counts."""

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__(context, figure=figure)
        self._shown, self._method, self._level = Eigenvalues(np.zeros(1)), "", 2
        self.bars = pg.BarGraphItem(x=[], height=[], width=0.7, pen=pg.mkPen(None))
        limits = (SPECS["tau"].low, SPECS["tau"].high)
        self.line = pg.InfiniteLine(angle=0, movable=True, bounds=limits, pen=pg.mkPen(PLAYHEAD, width=2))
        self.line.setHoverPen(pg.mkPen(PLAYHEAD, width=4))
        self.line.setCursor(Qt.CursorShape.SplitVCursor)
        self.line.sigDragged.connect(self._count)
        self.line.sigPositionChangeFinished.connect(self._try_tau)
        self.chart.addItem(self.bars)
        self.chart.addItem(self.line)
        self.chart.setLabels(left="Eigenvalue", bottom="From the smallest up")

    def show_eigenvalues(self, shown: Eigenvalues, method: str) -> None:
        self._shown, self._method = shown, method
        self.line.setVisible(shown.tau is not None)
        if not self.line.moving:
            self.line.setValue(shown.tau or 0)
        self.chart.redraw()

    def show_level(self, level: int) -> None:
        self._level = level
        self._count()

    def draw(self) -> None:
        values, has_line = self._shown.values, self._shown.tau is not None
        values = values[: _SHOWN if has_line else max(self._document.parameters.max_level + 2, 12)]
        highest = float(values.max()) or 1
        if has_line:  # with room to drag the line up
            highest = min(math.ceil(15 * max(highest, self.line.value())) / 10, 1)
        self.bars.setOpts(x=np.arange(1, len(values) + 1), height=values)
        self.chart.setRange(QRectF(0.4, 0, len(values) + 0.2, 1.03 * highest), padding=0)
        heights = np.linspace(0, highest, 6).tolist()
        self.chart.getAxis("left").setTicks([[(each, number_text(each, 2)) for each in heights]])
        numbers = range(1, len(values) + 1, 1 + len(values) * 22 // max(self.width(), 1))
        self.chart.getAxis("bottom").setTicks([[(each, str(each)) for each in numbers]])
        self._count()

    def _count(self) -> None:
        values, palette, most = self._shown.values, self.palette(), self._document.parameters.max_level
        if self._shown.tau is None:
            count, lane, title = (
                self._level,
                MethodLane(self._method),
                f"The slider uses the first {self._level}",
            )
        else:
            count = soft_count(values, tau := self.line.value())
            lane, used = MethodLane(self._method, min(max(count, 2), most)), min(max(count, 2), most)
            title = f"τ = {number_text(tau, 3)} gives K = {count}" + f", which is kept to {used}" * (
                used != count
            )
        numbers = range(len(self.bars.opts["height"]))
        self.bars.setOpts(
            brushes=[palette.highlight() if each < count else palette.mid() for each in numbers]
        )
        self.title.setText(f"{title}; the sections are beneath")
        self.strip.show_lane(lane)

    def _try_tau(self) -> None:
        self._document.exploration.try_parameters(tau=round(self.line.value(), 3))


class _OddsMarks(QWidget):
    """Over the chart: the playhead and the selection. A click plays from there, and the wheel zooms."""

    def __init__(self, context: Context, parent: QWidget) -> None:
        super().__init__(parent)
        self._context, self._view = context, context.document.matrix_viewport
        self.setStatusTip("Click to hear across that moment, and scroll to zoom.")
        context.transport.moved.connect(self.update)
        context.document.lanes.selection_changed.connect(self.update)

    def _time_at(self, x: float) -> float:
        return self._view.start + x / self.width() * self._view.span

    def paintEvent(self, event: object) -> None:
        scale, selection = self.width() / self._view.span, self._context.document.lanes.selection
        with QPainter(self) as painter:
            for each in selection.repeats if selection else ():
                box = QRectF((each.start - self._view.start) * scale, 0, each.duration * scale, self.height())
                painter.fillRect(box, translucent(self.palette().highlight().color(), 0.12))
            x = (self._context.document.playhead - self._view.start) * scale
            painter.fillRect(QRectF(x - 1, 0, 2, self.height()), PLAYHEAD)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            time = self._time_at(event.position().x())
            self._context.transport.play_passages([(time - _AROUND, time + _AROUND)])

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._view.zoom(wheel_zoom(event), self._time_at(event.position().x()))


class OddsPage(_ChartPage):
    """The probabilities of a section's and a phrase's start, along the matrices' time axis."""

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__(context, figure=figure)
        self.phrases, self.sections = self.chart.plot(), self.chart.plot()
        self.title.setText("A section begins (strong line); a phrase begins (faint line)")
        self.chart.setLabels(left="Probability")
        self.marks = _OddsMarks(context, self)
        self.marks.setVisible(not figure)
        self._document.matrix_viewport.changed.connect(self.draw)

    def show_odds(self, odds: BoundaryOdds, lane: MethodLane) -> None:
        self.sections.setData(odds.times, odds.probabilities[:, 0])
        self.phrases.setData(odds.times, odds.probabilities[:, 1])
        self.strip.show_lane(lane)
        self.chart.redraw()

    def draw(self) -> None:
        view, palette = self._document.matrix_viewport, self.palette()
        self.sections.setPen(pg.mkPen(palette.highlight().color(), width=2))
        self.phrases.setPen(pg.mkPen(translucent(palette.placeholderText().color(), 0.6)))
        self.chart.setRange(QRectF(view.start, 0, view.span, 1.02), padding=0)
        self.chart.getAxis("bottom").setTicks(
            [time_ticks(view.start, view.span, max(self.strip.width(), 1), 64)]
        )
        self.marks.setGeometry(self.strip.x(), self.chart.y(), self.strip.width(), self.chart.height())
        self.marks.update()
