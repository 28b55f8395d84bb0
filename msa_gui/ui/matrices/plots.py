"""The plots: a matrix, the eigenvectors and the eigenvalues."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QImage,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QResizeEvent,
    QShowEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QVBoxLayout, QWidget

from msa_gui.affinity.pictures import CosinePicture, Picture, column_at, columns_at, shades_between
from msa_gui.annotations import snapping
from msa_gui.document.matrices import LAPLACIAN
from msa_gui.ui.context import Context
from msa_gui.ui.theme import PLAYHEAD, translucent
from msa_gui.ui.timeline.base import wheel_zoom
from msa_gui.ui.words import clock

if TYPE_CHECKING:
    from msa_gui.ui.matrices.eigenvalue_chart import EigenvalueChart

_PASSAGE_BEATS = 8
_MOST_BLOCKS = 12  # repeats, beyond which only the selected one's row of blocks is drawn


@cache
def _colour_map(name: str) -> np.ndarray:
    """One of pyqtgraph's, read without importing it, which would delay the window."""
    package = find_spec("pyqtgraph")
    assert package and package.origin
    file = Path(package.origin).parent / "colors" / "maps" / f"{name}.csv"
    return np.loadtxt(file, comments=";", delimiter=",", encoding="utf-8")


@cache
def colour_table(name: str, contrast: float = 0.0) -> np.ndarray:
    """(256, 3) bytes of red, green and blue."""
    colours = _colour_map(name)
    places = np.linspace(0, 1, 256) ** (3**contrast) * (len(colours) - 1)
    return (255 * colours[places.round().astype(int)]).round().astype(np.uint8)


def _coloured(shades: np.ndarray, table: np.ndarray) -> QImage:
    height, width = shades.shape
    rows = np.ascontiguousarray(shades)
    image = QImage(rows.data, width, height, width, QImage.Format.Format_Indexed8)
    image.setColorTable((0xFF000000 + table @ np.array([1 << 16, 1 << 8, 1])).tolist())
    return image.convertToFormat(QImage.Format.Format_RGB32)


class ImagePlot(QWidget):
    """An image with time across it, under the playhead.

    The image is sampled afresh for each view, since beats are unevenly spaced and time is not.
    """

    described = Signal(str)  # what is under the mouse

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__()
        self._context, self._document, self._viewport = (
            context,
            context.document,
            context.document.matrix_viewport,
        )
        self._figure = figure
        self._stale = True
        self._image: QImage | None = None
        self._playhead = QPainterPath()
        self.placeholder = ""
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMouseTracking(True)
        self._viewport.changed.connect(self.redraw)
        context.transport.moved.connect(self._move_playhead)

    def pixels(self, side: int) -> tuple[np.ndarray, np.ndarray] | None:
        """The shades to show, and their colour table."""
        raise NotImplementedError

    def covered(self) -> QRect:
        """Where there is something to show: of a long recording, that may be one piece."""
        raise NotImplementedError

    def marks(self) -> list[tuple[QPainterPath, QColor]]:
        """The lines over the image, lowest first."""
        return [(self._playhead_path(self._context.transport.position), PLAYHEAD)]

    def redraw(self) -> None:
        self._stale = True
        self.update()

    def remark(self) -> None:
        self.update()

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
        if (playhead := self._playhead_path(self._context.transport.position)) != self._playhead:
            self._playhead = playhead
            self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._stale = True

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._stale:
            drawn = self.pixels(round(self.width() * (2 if self._figure else self.devicePixelRatioF())))
            self._image, self._stale = drawn and _coloured(*drawn), False
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            if self._image is None:
                painter.setPen(self.palette().placeholderText().color())
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.placeholder)
                return
            shown, scale = self.covered() & self.rect(), self._image.width() / self.width()
            if shown.isEmpty():
                return
            source = QTransform.fromScale(scale, scale).mapRect(QRectF(shown))
            painter.drawImage(QRectF(shown), self._image, source)
            painter.setClipRect(shown)
            for path, colour in [] if self._figure else self.marks():
                painter.setPen(colour)
                painter.drawPath(path)

    def times_at(self, point: QPointF) -> tuple[float, float]:
        viewport = self._viewport
        scale = viewport.span / self.width()
        return viewport.start + point.x() * scale, viewport.top + point.y() * scale

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._viewport.zoom(wheel_zoom(event), self.times_at(event.position())[0])


class MatrixPlot(ImagePlot):
    """Hover to read a cell, click to hear its two passages, drag to pan, scroll to zoom."""

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__(context, figure=figure)
        self.picture: Picture | CosinePicture | None = None
        self.quantity = "affinity"
        self._pressed: tuple[QPointF, float, float] | None = None
        self._dragged = False
        self.setCursor(Qt.CursorShape.CrossCursor)
        self._document.lanes.selection_changed.connect(self.remark)
        self._viewport.pointer_changed.connect(self.remark)
        context.contrast_changed.connect(self.redraw)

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

    def covered(self) -> QRect:
        if self.picture is None:
            return QRect()
        ends = self.picture.edges[[0, -1]].tolist()
        (left, right), (upper, lower) = map(self.x_of, ends), (self.x_of(e, self._viewport.top) for e in ends)
        return QRect(left, upper, right - left, lower - upper)

    def _playhead_path(self, time: float) -> QPainterPath:
        return self.cross(time, time)

    def marks(self) -> list[tuple[QPainterPath, QColor]]:
        pointer, selection, top = self._viewport.pointer, self._document.lanes.selection, self._viewport.top
        blocks = QPainterPath()
        if selection:
            repeats = selection.repeats
            for row in repeats if len(repeats) <= _MOST_BLOCKS else (selection.segment,):
                upper, lower = self.x_of(row.start, top), self.x_of(row.end, top)
                for column in repeats:
                    left, right = self.x_of(column.start), self.x_of(column.end)
                    blocks.addRect(left, upper, right - left, lower - upper)
        crosshair, white = self.cross(*pointer) if pointer else QPainterPath(), QColor("white")
        return [(blocks, white), (crosshair, translucent(white, 0.7)), *super().marks()]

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
        if (picture := self.picture) and self._is_on_picture(event):
            time, row_time = self.times_at(event.position())
            view.point_at((time, row_time))
            value = picture.value(column_at(picture.edges, row_time), column_at(picture.edges, time))
            self.described.emit(f"{clock(time, 1)} and {clock(row_time, 1)}: {self.quantity} {value:.3g}")
        else:
            self.leaveEvent(event)

    def _is_on_picture(self, event: QMouseEvent) -> bool:
        return self.covered().contains(event.position().toPoint())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed and not self._dragged and self._is_on_picture(event):
            self._context.transport.play_passages(
                [self._passage(time) for time in self.times_at(event.position())]
            )
        self._pressed = None

    def _passage(self, time: float) -> tuple[float, float]:
        assert self.picture
        start = end = float(self.picture.edges[column_at(self.picture.edges, time)])
        beats = self._document.beats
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
        if (result := self._document.results.get(LAPLACIAN)) is None:
            return None
        rows = result.vectors[:, : self._document.parameters.max_level].T
        rows = rows / np.maximum(np.abs(rows).max(axis=1, keepdims=True), 1e-12)
        rows[self._document.lanes.level :] *= 0.3
        times = self._viewport.start + self._viewport.span * (np.arange(side) + 0.5) / side
        shades = shades_between(rows[:, columns_at(result.edges, times)], -1, 1)
        return shades[np.arange(side) * len(rows) // side], colour_table("CET-D1")

    def covered(self) -> QRect:
        if (result := self._document.results.get(LAPLACIAN)) is None:
            return QRect()
        left, right = map(self.x_of, result.edges[[0, -1]].tolist())
        return QRect(left, 0, right - left, self.height())


class EigenvaluePlot(QWidget):
    """The smallest eigenvalues. A gap after the m-th says that m types fit the song well."""

    described = Signal(str)

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__()
        self._document = context.document
        self.placeholder = ""
        self.chart: EigenvalueChart | None = None
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)

    def redraw(self) -> None:
        if self.chart:
            self.chart.redraw()

    def showEvent(self, event: QShowEvent) -> None:
        if not self.chart:
            from msa_gui.ui.matrices.eigenvalue_chart import EigenvalueChart

            self.chart = EigenvalueChart(self._document)
            self._layout.addWidget(self.chart)
            self.chart.setGeometry(self.rect())  # a figure is painted before the layout could act
            self.chart.show()
