"""The plots that pyqtgraph draws. Import this late, from `after_importing_pyqtgraph`."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QMargins, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QMouseEvent, QShowEvent

from msa_gui.affinity.pictures import CosinePicture, Picture
from msa_gui.document.document import Document
from msa_gui.document.matrices import LAPLACIAN
from msa_gui.ui.context import Context
from msa_gui.ui.matrices.colour_maps import SEQUENTIAL
from msa_gui.ui.matrices.overlay import PictureOverlay
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.timeline.rulers import time_ticks

_TICK_SPACING, _LABEL_SPACING = 64, 16  # pixels, between times and between the labels of rows


def _label_colour_bar(axis: pg.AxisItem, legend: dict[int, float], quantity: str) -> None:
    """Very small or large values are given in units of a power of ten."""
    magnitude = math.floor(math.log10(max(map(abs, legend.values())) or 1))
    exponent = 0 if -1 <= magnitude <= 3 else magnitude
    decimals = 2 if exponent else min(max(2 - magnitude, 0), 2)
    axis.setTicks([[(shade, f"{value / 10**exponent:z.{decimals}f}") for shade, value in legend.items()]])
    axis.setLabel(quantity.capitalize() + (f" (\u00d710<sup>{exponent}</sup>)" if exponent else ""))


class _ThemedPlot(pg.PlotWidget):
    """Takes its colours from the palette, and leaves the mouse, keys and context menu to the app."""

    def __init__(self, font_pixels: int) -> None:
        super().__init__(background=None, enableMenu=False)
        self.tick_font = scaled_font(self.font(), font_pixels)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def redraw(self) -> None:
        raise NotImplementedError

    def style_axis(self, axis: pg.AxisItem) -> None:
        axis.setStyle(tickFont=self.tick_font, tickLength=2)
        axis.setPen(self.palette().mid().color())
        axis.setTextPen(self.palette().placeholderText().color())

    def showEvent(self, event: QShowEvent) -> None:
        self.redraw()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self.redraw()

    def contextMenuEvent(self, event: QEvent) -> None:
        event.ignore()


class LargePlot(_ThemedPlot):
    """Any `Picture`, with axes and a colour bar. It shares the app's zoom, playhead, selection and contrast.

    The image fills the widget less `MARGINS`. `overlay.described` gives the cell under the mouse.
    """

    MARGINS = QMargins(56, 22, 90, 0)

    def __init__(self, context: Context) -> None:
        super().__init__(11)
        self._transport, self._view = context.transport, context.document.matrix_viewport
        self._styled_for: object = None
        self.overlay = PictureOverlay(context)
        self.overlay.setParent(self)
        self.image = pg.ImageItem(axisOrder="row-major")
        self.addItem(self.image)
        self.invertY()
        self.showAxes((True, True, False, False), showValues=(True, True, False, False))
        self.getAxis("left").setWidth(self.MARGINS.left())
        self.getAxis("top").setHeight(self.MARGINS.top())
        self.colour_bar = pg.ColorBarItem((0, 255), 14, interactive=False, colorMapMenu=False)
        self.colour_bar.layout.setContentsMargins(12, 8, 0, 8)
        self.colour_bar.setFixedWidth(self.MARGINS.right())
        self.colour_bar.axis.setWidth(self.MARGINS.right() - 28)
        self.colour_bar.axis.enableAutoSIPrefix(False)
        self.plotItem.layout.addItem(self.colour_bar, 2, 3)
        self.plotItem.layout.setContentsMargins(0, 0, 0, 0)
        self.getViewBox().sigResized.connect(self.redraw)
        self.overlay.image_changed.connect(self.redraw)

    def show_picture(
        self, picture: Picture | CosinePicture | None, quantity: str = "value", colour_map: str = SEQUENTIAL
    ) -> None:
        """`quantity` names its values, such as "distance". `colour_map` is one of pyqtgraph's."""
        self.overlay.show_picture(picture, quantity, colour_map)

    def redraw(self) -> None:
        overlay, view, picture = self.overlay, self._view, self.overlay.picture
        overlay.setGeometry(self.rect().marginsRemoved(self.MARGINS))
        self.plotItem.setVisible(picture is not None)
        if picture is None or not self.isVisible() or overlay.size().isEmpty():
            return
        labels, width, height = picture.row_labels, overlay.width(), overlay.height()
        area = QRectF(view.start, 0 if labels else view.top, view.span, len(labels) or view.span)
        self.getViewBox().setRange(area, padding=0)
        self.getAxis("top").setTicks([time_ticks(view.start, view.span, width, _TICK_SPACING)])
        if labels:
            every = math.ceil(len(labels) * _LABEL_SPACING / height)
            self.getAxis("left").setTicks([[(row + 0.5, text) for row, text in enumerate(labels)][::every]])
        else:
            self.getAxis("left").setTicks([time_ticks(view.top, view.span, height, _TICK_SPACING)])

        shades, colours = overlay.pixels(round(width * self.devicePixelRatioF()))
        shown, scale = overlay.picture_rect(), shades.shape[1] / width
        left, top, columns, rows = (round(each * scale) for each in shown.getRect())  # type: ignore[attr-defined]
        self.image.setVisible(not shown.isEmpty())
        if not shown.isEmpty():
            self.image.setImage(shades[top : top + rows, left : left + columns], levels=(0, 255), lut=colours)
            x, y = area.width() / width, area.height() / height  # to a pixel
            self.image.setRect(
                area.x() + shown.x() * x, area.y() + shown.y() * y, shown.width() * x, shown.height() * y
            )
        key = (picture, overlay.quantity, colours.tobytes(), self.palette().base().color())
        if key != self._styled_for:  # not at every step of a zoom
            self._styled_for = key
            self.colour_bar.setColorMap(pg.ColorMap(None, colours))
            _label_colour_bar(self.colour_bar.axis, picture.legend, overlay.quantity)
            self.getViewBox().setBackgroundColor(self.palette().base().color())
            for axis in (self.getAxis("left"), self.getAxis("top"), self.colour_bar.axis):
                self.style_axis(axis)
                axis.setStyle(hideOverlappingLabels=False)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """The time axis seeks, as the rulers do."""
        point = event.position() - self.overlay.pos().toPointF()
        if event.buttons() & Qt.MouseButton.LeftButton and point.y() < 0 <= point.x() < self.overlay.width():
            self._transport.seek(self.overlay.times_at(point)[0])

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """pyqtgraph's scene has seen no press."""


class EigenvalueChart(_ThemedPlot):
    """The Laplacian's smallest eigenvalues. A gap after the m-th says that m types fit the song well."""

    def __init__(self, document: Document) -> None:
        super().__init__(9)
        self._document = document
        self._axes_drawn_for: object = None
        self.bars = pg.BarGraphItem(x=[], height=[], width=0.7, pen=pg.mkPen(None))
        self.addItem(self.bars)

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
        key = (values.tolist(), palette.base().color())
        if key != self._axes_drawn_for:  # the axes cost more than the rest of a slider step
            self._axes_drawn_for = key
            self._draw_axes(numbers.tolist(), float(values.max(initial=0)))

    def _draw_axes(self, numbers: list[int], highest: float) -> None:
        left, bottom = self.getAxis("left"), self.getAxis("bottom")
        ticks = [(height, f"{height:.2g}") for height in (0, highest / 2, highest)]
        left.setTicks([ticks])
        left.setWidth(max(QFontMetrics(self.tick_font).horizontalAdvance(text) for _, text in ticks) + 12)
        bottom.setTicks([[(each, str(each)) for each in numbers[:: 1 + len(numbers) // 6]]])
        bottom.setHeight(QFontMetrics(self.tick_font).height() + 6)
        for axis in (left, bottom):
            self.style_axis(axis)
        self.plotItem.layout.activate()  # a figure is painted before any event could
        self.setBackground(self.palette().base())
