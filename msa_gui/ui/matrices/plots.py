"""The pyqtgraph plots: a matrix, the eigenvectors and the eigenvalues."""

from functools import cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QFontMetrics,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QShowEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QGraphicsPathItem

from msa_gui.annotations import snapping
from msa_gui.ui.state.context import Context
from msa_gui.ui.state.pictures import CosinePicture, Picture, column_at, columns_at, shades_between
from msa_gui.ui.theme import PLAYHEAD, translucent
from msa_gui.ui.timeline.base import scaled_font, wheel_zoom
from msa_gui.ui.words import clock

_PASSAGE_BEATS = 8
_MOST_BLOCKS = 12  # repeats, beyond which only the selected one's row of blocks is drawn


@cache
def colour_table(name: str, contrast: float = 0.0) -> np.ndarray:
    return pg.colormap.get(name).map(np.linspace(0, 1, 256) ** (3**contrast), mode="byte")


class ImagePlot(pg.GraphicsView):
    """An image with time across it, under the playhead. Scene units are pixels.

    The image is sampled afresh for each view, since beats are unevenly spaced and time is not.
    """

    described = Signal(str)  # what is under the mouse

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__(background=None)
        self._context, self._session, self._viewport = context, context.session, context.session.viewport
        self._figure = figure
        self._stale = True
        self.placeholder = ""
        self.image = pg.ImageItem(axisOrder="row-major")
        self.addItem(self.image)
        self._playhead = self._overlay(pg.mkPen(PLAYHEAD, width=1), 3)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._viewport.changed.connect(self.redraw)
        context.transport.moved.connect(self._move_playhead)

    def _overlay(self, pen: QPen, depth: int) -> QGraphicsPathItem:
        item = QGraphicsPathItem()
        item.setPen(pen)
        item.setZValue(depth)
        item.setVisible(not self._figure)
        self.addItem(item)
        return item

    def pixels(self, side: int) -> tuple[np.ndarray, np.ndarray] | None:
        """The shades to show, and their colour table."""
        raise NotImplementedError

    def redraw(self) -> None:
        self._stale = not self.isVisible()
        if self._stale:
            return
        drawn = self.pixels(round(self.width() * (2 if self._figure else self.devicePixelRatioF())))
        self.image.setVisible(drawn is not None)
        if drawn is not None:
            self.image.setImage(drawn[0], lut=drawn[1], levels=(0, 255))
            self.image.setRect(QRectF(self.rect()))
        else:  # an image asks for its own repaint, and asking here too would paint it twice
            self.viewport().update()
        self.remark()

    def remark(self) -> None:
        self._move_playhead()

    def x_of(self, time: float, origin: float | None = None) -> int:
        offset = time - (self._viewport.start if origin is None else origin)
        return round(min(max(offset / self._viewport.span, -1), 2) * self.width())

    def cross(self, time: float, row_time: float | None) -> QPainterPath:
        path = QPainterPath()
        path.moveTo(self.x_of(time), 0)
        path.lineTo(self.x_of(time), self.height())
        if row_time is not None:
            path.moveTo(0, self.x_of(row_time, self._viewport.top))
            path.lineTo(self.width(), self.x_of(row_time, self._viewport.top))
        return path

    def _playhead_path(self, time: float) -> QPainterPath:
        return self.cross(time, None)

    def _move_playhead(self) -> None:
        if self.isVisible():
            position = self._context.transport.position
            self._playhead.setPath(
                self._playhead_path(position) if self.image.isVisible() else QPainterPath()
            )

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self.redraw()
        self.remark()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event is not None:
            self.redraw()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)  # even with no image, or the view would ignore the scene's next change
        if self.image.isVisible():
            return
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            painter.setPen(self.palette().placeholderText().color())
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.placeholder)

    def times_at(self, point: QPointF) -> tuple[float, float]:
        viewport = self._viewport
        scale = viewport.span / self.width()
        return viewport.start + point.x() * scale, viewport.top + point.y() * scale

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._viewport.zoom(wheel_zoom(event), self.times_at(event.position())[0])

    def contextMenuEvent(self, event: QEvent) -> None:
        event.ignore()  # the card has the menu


class MatrixPlot(ImagePlot):
    """Hover to read a cell, click to hear its two passages, drag to pan, scroll to zoom."""

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__(context, figure=figure)
        self.picture: Picture | CosinePicture | None = None
        self.quantity = "affinity"
        self._pressed: tuple[QPointF, float, float] | None = None
        self._dragged = False
        self._blocks = self._overlay(pg.mkPen("white", width=1), 1)
        self._crosshair = self._overlay(pg.mkPen(translucent(pg.mkColor("white"), 0.7), width=1), 2)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self._session.lanes.selection_changed.connect(self.remark)
        self._viewport.pointer_changed.connect(self.remark)
        context.contrast_changed.connect(self.redraw)
        colour_table("viridis", context.contrast)  # read now, not while workers compete for the interpreter

    def show_picture(self, picture: Picture | CosinePicture | None) -> None:
        if picture is not self.picture or picture is None:
            self.picture = picture
            self.redraw()

    def pixels(self, side: int) -> tuple[np.ndarray, np.ndarray] | None:
        if (picture := self.picture) is None:
            return None
        view = self._viewport
        shades = picture.view(view.start, view.top, view.span, side)
        return shades, colour_table("viridis", self._context.contrast)

    def _playhead_path(self, time: float) -> QPainterPath:
        return self.cross(time, time)

    def remark(self) -> None:
        if not self.isVisible():
            return
        super().remark()
        pointer, selection, top = self._viewport.pointer, self._session.lanes.selection, self._viewport.top
        self._crosshair.setPath(self.cross(*pointer) if pointer else QPainterPath())
        blocks = QPainterPath()
        if selection:
            repeats = selection.repeats
            for row in repeats if len(repeats) <= _MOST_BLOCKS else (selection.segment,):
                upper, lower = self.x_of(row.start, top), self.x_of(row.end, top)
                for column in repeats:
                    left, right = self.x_of(column.start), self.x_of(column.end)
                    blocks.addRect(left, upper, right - left, lower - upper)
        self._blocks.setPath(blocks)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed, self._dragged = (event.position(), self._viewport.start, self._viewport.top), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        view = self._viewport
        if self._pressed:
            origin, start, top = self._pressed
            moved = event.position() - origin
            self._dragged |= moved.manhattanLength() > 4
            if self._dragged:
                scale = view.span / self.width()
                view.show(start - moved.x() * scale, view.span, top - moved.y() * scale)
        if picture := self.picture:
            time, row_time = self.times_at(event.position())
            view.point_at((time, row_time))
            value = picture.value(column_at(picture.edges, row_time), column_at(picture.edges, time))
            self.described.emit(f"{clock(time, 1)} and {clock(row_time, 1)}: {self.quantity} {value:.3g}")

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed and not self._dragged and self.picture:
            self._context.transport.play_passages(
                [self._passage(time) for time in self.times_at(event.position())]
            )
        self._pressed = None

    def _passage(self, time: float) -> tuple[float, float]:
        assert self.picture
        start = end = float(self.picture.edges[column_at(self.picture.edges, time)])
        beats = self._session.beats
        for _ in range(_PASSAGE_BEATS):
            end = snapping.step(end, 1, beats, "beat")
        return start, end if beats and beats.has_pulse and end - start > 1 else start + 4

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._viewport.zoom(wheel_zoom(event), *self.times_at(event.position()))

    def leaveEvent(self, event: QEvent) -> None:
        self._viewport.point_at(None)
        self.described.emit("")


class EigenvectorPlot(ImagePlot):
    """One eigenvector to a row, the first at the top. Those beyond the slider's m are faded."""

    def pixels(self, side: int) -> tuple[np.ndarray, np.ndarray] | None:
        if (result := self._session.analyser.result("laplacian")) is None:
            return None
        rows = result.vectors[:, : self._session.parameters.max_level].T
        rows = rows / np.maximum(np.abs(rows).max(axis=1, keepdims=True), 1e-12)
        rows[self._session.lanes.level :] *= 0.3
        times = self._viewport.start + self._viewport.span * (np.arange(side) + 0.5) / side
        shades = shades_between(rows[:, columns_at(result.edges, times)], -1, 1)
        return shades[np.arange(side) * len(rows) // side], colour_table("CET-D1")


class EigenvaluePlot(pg.PlotWidget):
    """The smallest eigenvalues. A gap after the m-th says that m types fit the song well."""

    described = Signal(str)

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__(background=None, enableMenu=False)
        self._session = context.session
        self.placeholder = ""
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
        result, palette = self._session.analyser.result("laplacian"), self.palette()
        values = result.eigenvalues[: self._session.parameters.max_level] if result else np.empty(0)
        numbers, level = np.arange(1, len(values) + 1), self._session.lanes.level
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
