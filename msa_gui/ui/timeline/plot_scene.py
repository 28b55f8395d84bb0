"""What pyqtgraph draws in a row of the timeline. Import this late, from `after_importing_pyqtgraph`."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QFont, QPainter, QPalette

from msa_gui.ui.matrices.colour_maps import SEQUENTIAL, colour_table
from msa_gui.ui.timeline.base import scaled_font

Ticks = list[tuple[float, str]]
_LABEL_HALF = 5  # pixels: half the height of a label


class PlotScene(pg.GraphicsView):
    """Never shown: a row renders it into its own cached pixmap, so that the playhead repaints no plot.

    The view box starts at the scene's origin. The axis and the colour bar lie to the left of it.
    """

    def __init__(self, font: QFont) -> None:
        super().__init__(background=None)
        self._font = scaled_font(font, 9)
        self.box = pg.ViewBox(enableMouse=False, enableMenu=False)
        self.box.disableAutoRange()
        self.axis, self._legend = pg.AxisItem("left"), pg.AxisItem("right")
        self._colour_bar = pg.ImageItem(colour_table(SEQUENTIAL)[None, ::-1].astype(np.uint8))
        for item in (self.box, self.axis, self._legend, self._colour_bar):
            self.scene().addItem(item)
        self._size, self._palette, self._area = QSize(), QPalette(), QRectF()

    def begin(self, area: QRectF, size: QSize, palette: QPalette) -> None:
        """Clear it, to show `area` of time and value in `size` pixels."""
        self._size, self._palette, self._area = size, palette, area
        self.box.clear()
        self.box.setGeometry(QRectF(0, 0, size.width(), size.height()))
        self.box.setRange(area, padding=0)
        for item in (self.axis, self._legend, self._colour_bar):
            item.hide()

    def _show_axis(self, axis: pg.AxisItem, left: int, low: float, high: float, ticks: Ticks) -> None:
        height = self._size.height()
        inset = _LABEL_HALF / height * (high - low)  # a label at an end moves in, so that it is whole
        axis.show()
        axis.setStyle(tickFont=self._font, tickLength=0, tickTextOffset=2, hideOverlappingLabels=False)
        axis.setPen(None)
        axis.setTextPen(self._palette.placeholderText().color())
        axis.setWidth(32)
        axis.setGeometry(QRectF(left, 0, 32, height))
        axis.setRange(low, high)
        kept: Ticks = []
        for at, text in ticks:
            place = min(max(at, low + inset), high - inset)
            if not kept or place - kept[-1][0] > 1.6 * inset:
                kept.append((place, text))
        axis.setTicks([kept])

    def label_axis(self, ticks: Ticks) -> None:
        self._show_axis(self.axis, -33, self._area.top(), self._area.bottom(), ticks)

    def add_colour_bar(self, left: int, legend: tuple[str, str]) -> None:
        self._colour_bar.show()
        self._colour_bar.setRect(left, 0, 6, self._size.height())
        self._show_axis(self._legend, left + 7, 0, 1, list(enumerate(legend)))

    def add_image(self, shades: np.ndarray, start: float, span: float) -> None:
        """(height, width) uint8, the highest row first, over the whole height and these seconds."""
        table = colour_table(SEQUENTIAL)
        image = pg.ImageItem(shades[::-1], axisOrder="row-major", levels=(0, 255), lut=table)
        image.setRect(start, self._area.top(), span, self._area.height())
        self.box.addItem(image)

    def add_curve(self, times: np.ndarray, values: np.ndarray, colour: QColor, fill: QColor | None) -> None:
        filled = {"fillLevel": 0, "brush": fill} if fill else {}
        self.box.addItem(pg.PlotCurveItem(times, values, pen=pg.mkPen(colour), antialias=True, **filled))

    def add_bars(self, edges: np.ndarray, values: np.ndarray, colour: QColor) -> None:
        """(n,) values between (n + 1,) times. Each bar is at least a pixel wide and high, unless it is 0."""
        if (shown := values != 0).any():
            starts, ends, heights = edges[:-1][shown], edges[1:][shown], values[shown]
            bars = pg.BarGraphItem(
                x0=starts, x1=ends, y0=0, height=heights, pen=pg.mkPen(colour), brush=colour
            )
            self.box.addItem(bars)

    def add_span(self, start: float, end: float, colour: QColor) -> None:
        self.box.addItem(
            pg.LinearRegionItem((start, end), brush=colour, pen=pg.mkPen(colour, width=4), movable=False)
        )

    def add_markers(self, points: list[tuple[float, float]], colour: QColor) -> None:
        """Triangles that point down at (time, value)."""
        if points:
            self.box.addItem(pg.ScatterPlotItem(pos=points, symbol="t", size=7, pen=None, brush=colour))

    def draw(self, painter: QPainter, left: int, width: int) -> None:
        """The part of the scene that starts at `left`."""
        target = QRectF(0, 0, width, self._size.height())
        self.scene().prepareForPaint()
        self.scene().render(painter, target, target.translated(left, 0))
