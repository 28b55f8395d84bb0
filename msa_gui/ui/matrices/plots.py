"""The small plot, which the opening view draws without pyqtgraph."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent, QTransform

from msa_gui.document.results import Result
from msa_gui.document.tasks import Priority, Task, TaskRunner
from msa_gui.ui.context import Context
from msa_gui.ui.matrices.overlay import PictureOverlay


@cache
def _import_pyqtgraph() -> None:
    import_module("pyqtgraph")


def after_importing_pyqtgraph(tasks: TaskRunner, then: Callable[[], object]) -> None:
    """A worker imports it, since that would freeze the window for a noticeable moment."""
    if _import_pyqtgraph.cache_info().currsize:  # it is in sys.modules before it is ready
        then()
    else:
        tasks.start(Task(Priority.IDLE, _import_pyqtgraph, lambda _: then()))


def placeholder_text(context: Context, result: Result[Any]) -> str:
    if result in context.document.results.failed:
        return "Failed"
    return "Computing…" if context.analyser.busy else "Not computed"


def _to_image(shades: np.ndarray, table: np.ndarray) -> QImage:
    """From (height, width) uint8 indices into (256, 3) RGB."""
    height, width = shades.shape
    rows = np.ascontiguousarray(shades)
    image = QImage(rows.data, width, height, width, QImage.Format.Format_Indexed8)
    image.setColorTable((0xFF000000 + table @ np.array([1 << 16, 1 << 8, 1])).tolist())
    return image.convertToFormat(QImage.Format.Format_RGB32)


class MatrixPlot(PictureOverlay):
    """A picture drawn with QPainter, without axes. A `figure` has twice the pixels, and no marks."""

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__(context)
        self._figure = figure
        self._image: QImage | None = None
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.image_changed.connect(self._drop_image)

    def _drop_image(self) -> None:
        self._image = None

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._drop_image()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            if target := QRectF(self.picture_rect()):
                ratio = 2 if self._figure else self.devicePixelRatioF()
                if self._image is None:
                    self._image = _to_image(*self.pixels(round(self.width() * ratio)))
                scale = self._image.width() / self.width()
                painter.drawImage(target, self._image, QTransform.fromScale(scale, scale).mapRect(target))
        if not self._figure:
            super().paintEvent(event)
