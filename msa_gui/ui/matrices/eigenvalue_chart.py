"""The bar chart of eigenvalues. Import it late: pyqtgraph takes longer to load than the whole window."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFontMetrics, QShowEvent

from msa_gui.document.document import Document
from msa_gui.document.matrices import LAPLACIAN
from msa_gui.ui.timeline.base import scaled_font


class EigenvalueChart(pg.PlotWidget):
    def __init__(self, document: Document) -> None:
        super().__init__(background=None, enableMenu=False)
        self._document = document
        self._drawn: object = None
        self.bars = pg.BarGraphItem(x=[], height=[], width=0.7, pen=pg.mkPen(None))
        self.addItem(self.bars)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._tick_font = scaled_font(self.font(), 9)
        for side in ("left", "bottom"):
            self.getAxis(side).setStyle(tickFont=self._tick_font, tickLength=2)

    def redraw(self) -> None:
        if not self.isVisible():
            return
        result, palette = self._document.results.get(LAPLACIAN), self.palette()
        values = result.eigenvalues[: self._document.parameters.max_level] if result else np.empty(0)
        numbers, level = np.arange(1, len(values) + 1), self._document.lanes.level
        self.bars.setVisible(result is not None)
        if result:
            brushes = [palette.highlight() if each <= level else palette.mid() for each in numbers]
            self.bars.setOpts(x=numbers, height=values, brushes=brushes)
        drawn = (values.tolist(), palette.base().color())
        if drawn != self._drawn:  # the axes cost more than the rest of a slider step
            self._drawn = drawn
            self._draw_axes(numbers, float(values.max(initial=0)))

    def _draw_axes(self, numbers: np.ndarray, highest: float) -> None:
        palette = self.palette()
        marks = [(height, f"{height:.2g}") for height in (0, highest / 2, highest)]
        width = max(QFontMetrics(self._tick_font).horizontalAdvance(text) for _, text in marks)
        self.getAxis("left").setTicks([marks])
        self.getAxis("left").setWidth(width + 12)
        self.plotItem.layout.activate()  # a figure is painted before any event could
        self.setBackground(palette.base())
        self.getAxis("bottom").setTicks(
            [[(each, str(each)) for each in numbers[:: 1 + len(numbers) // 6].tolist()]]
        )
        for side in ("left", "bottom"):
            self.getAxis(side).setPen(palette.mid().color())
            self.getAxis(side).setTextPen(palette.placeholderText().color())

    def showEvent(self, event: QShowEvent) -> None:
        self.redraw()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and "bars" in vars(self):
            self.redraw()

    def contextMenuEvent(self, event: QEvent) -> None:
        event.ignore()
