"""The plots that pyqtgraph draws. Import this late, from `after_importing_pyqtgraph`."""

import math
import re
from itertools import groupby
from operator import itemgetter

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QMargins, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QShowEvent

from msa_gui.affinity.pictures import CosinePicture, Picture
from msa_gui.document.viewport import Viewport
from msa_gui.ui.context import Context
from msa_gui.ui.matrices.colour_maps import SEQUENTIAL
from msa_gui.ui.matrices.overlay import PictureOverlay
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.timeline.rulers import time_ticks

_TICK_SPACING, _LABEL_SPACING = 64, 14  # pixels, between times and between the labels of rows
MARGINS = QMargins(56, 22, 90, 0)
_BAR_TICK_SPACING, _UNDER_BAR = 26, 56  # pixels: between a bar's labels; for a horizontal bar and its title


def label_colour_bar(
    axis: pg.AxisItem, legend: dict[int, float], quantity: str, *, short: bool = False
) -> None:
    """Very small or large values are given in units of a power of ten. A `short` bar has fewer labels."""
    legend = dict(list(legend.items())[:: 2 if short and len(legend) == 5 else 1])
    magnitude = math.floor(math.log10(max(map(abs, legend.values())) or 1))
    exponent = 0 if -1 <= magnitude <= 3 else magnitude
    decimals = 2 if exponent else min(max(2 - magnitude, 0), 2)
    axis.setTicks([[(shade, f"{value / 10**exponent:z.{decimals}f}") for shade, value in legend.items()]])
    title = quantity if quantity == "dB" else quantity[:1].upper() + quantity[1:]
    axis.setLabel(title + (f" (\u00d710<sup>{exponent}</sup>)" if exponent else ""))


def _row_ticks(labels: tuple[str, ...], pixels: int) -> list[tuple[float, str]]:
    """Rows that share a label get one tick. Of notes, where not all fit, only each octave's C is named."""
    runs = [(text, [row for row, _ in rows]) for text, rows in groupby(enumerate(labels), key=itemgetter(1))]
    ticks = [((rows[0] + rows[-1] + 1) / 2, text) for text, rows in runs if text]
    if len(ticks) * _LABEL_SPACING > pixels:
        ticks = [each for each in ticks if re.fullmatch(r"C\d", each[1])] or ticks
    return ticks[:: max(math.ceil(len(ticks) * _LABEL_SPACING / pixels), 1)]


class ThemedPlot(pg.PlotWidget):
    """Takes its colours from the palette, and leaves the mouse, keys and context menu to the app."""

    def __init__(self) -> None:
        super().__init__(background=None, enableMenu=False)
        self.tick_font = scaled_font(self.font(), 11)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setCacheMode(self.CacheModeFlag.CacheNone)  # a cached background would outlast its theme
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


class LargePlot(ThemedPlot):
    """Any `Picture`, with axes and a colour bar. It shares the app's zoom, playhead, selection and contrast.

    The image fills the widget less its `margins`. The colour bar is at the foot of a bottom margin, else in
    the right one, if any. With no top margin there is no time axis. A `figure` has no marks.
    """

    def __init__(
        self,
        context: Context,
        margins: QMargins = MARGINS,
        viewport: Viewport | None = None,
        *,
        figure: bool = False,
    ) -> None:
        super().__init__()
        self.margins, self._figure = margins, figure
        self._transport, self._view = context.transport, viewport or context.document.matrix_viewport
        self._styled_for: object = None
        self.overlay = PictureOverlay(context, viewport)
        self.overlay.setParent(self)
        self.overlay.setVisible(not figure)
        self.image = pg.ImageItem(axisOrder="row-major")
        self.addItem(self.image)
        self.invertY()
        self.showAxes(axes := (True, margins.top() > 0, False, False), showValues=axes)
        self.getAxis("left").setWidth(self.margins.left())
        self.getAxis("top").setHeight(self.margins.top())
        self.colour_bar = self._add_colour_bar()
        self.getViewBox().sigResized.connect(self.redraw)
        self.overlay.image_changed.connect(self.redraw)

    def _add_colour_bar(self) -> pg.ColorBarItem:
        right, bottom, layout = self.margins.right(), self.margins.bottom(), self.plotItem.layout
        orientation = "horizontal" if bottom else "vertical"
        bar = pg.ColorBarItem((0, 255), 14, interactive=False, colorMapMenu=False, orientation=orientation)
        bar.axis.enableAutoSIPrefix(False)
        layout.setContentsMargins(0, 0, right if bottom else 0, 0)
        if bottom:
            bar.layout.setContentsMargins(16, bottom - _UNDER_BAR, 16, 4)
            bar.setFixedHeight(bottom)
            bar.axis.setHeight(_UNDER_BAR - 20)
            layout.addItem(bar, 4, 1)
        elif right:
            bar.layout.setContentsMargins(12, 8, 0, 8)
            bar.setFixedWidth(right)
            bar.axis.setWidth(right - 28)
            layout.addItem(bar, 2, 3)
        return bar

    def show_picture(
        self, picture: Picture | CosinePicture | None, quantity: str = "value", colour_map: str = SEQUENTIAL
    ) -> None:
        """`quantity` names its values, such as "distance". `colour_map` is one of pyqtgraph's."""
        self.overlay.show_picture(picture, quantity, colour_map)

    def redraw(self) -> None:
        overlay, view, picture = self.overlay, self._view, self.overlay.picture
        overlay.setGeometry(self.rect().marginsRemoved(self.margins))
        self.plotItem.setVisible(picture is not None)
        if picture is None or not self.isVisible() or overlay.size().isEmpty():
            return
        labels, width, height = picture.row_labels, overlay.width(), overlay.height()
        area = QRectF(view.start, 0 if labels else view.top, view.span, len(labels) or view.span)
        self.getViewBox().setRange(area, padding=0)
        self.getAxis("top").setTicks([time_ticks(view.start, view.span, width, _TICK_SPACING)])
        if labels:
            self.getAxis("left").setTicks([_row_ticks(labels, height)])
        else:
            self.getAxis("left").setTicks([time_ticks(view.top, view.span, height, _TICK_SPACING)])

        shades, colours = overlay.pixels(round(width * (2 if self._figure else self.devicePixelRatioF())))
        shown, scale = overlay.picture_rect(), shades.shape[1] / width
        left, top, columns, rows = (round(each * scale) for each in shown.getRect())  # type: ignore[attr-defined]
        self.image.setVisible(not shown.isEmpty())
        if not shown.isEmpty():
            self.image.setImage(shades[top : top + rows, left : left + columns], levels=(0, 255), lut=colours)
            x, y = area.width() / width, area.height() / height  # to a pixel
            self.image.setRect(
                area.x() + shown.x() * x, area.y() + shown.y() * y, shown.width() * x, shown.height() * y
            )
        short = (width // 2 if self.margins.bottom() else height) < 5 * _BAR_TICK_SPACING
        key = (picture, short, overlay.quantity, colours.tobytes(), self.palette().base().color())
        if key != self._styled_for:  # not at every step of a zoom
            self._styled_for = key
            self.colour_bar.setColorMap(pg.ColorMap(None, colours))
            label_colour_bar(self.colour_bar.axis, picture.legend, overlay.quantity, short=short)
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
