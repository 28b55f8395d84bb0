"""The focus ring."""

from functools import cache

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QCommonStyle, QFocusFrame, QStyle, QStyleHintReturn, QStyleOption, QWidget


class _RingStyle(QCommonStyle):
    """Fusion puts a focus frame under the control's neighbours, which would hide it."""

    def styleHint(
        self,
        hint: QStyle.StyleHint,
        option: QStyleOption | None = None,
        widget: QWidget | None = None,
        returnData: QStyleHintReturn | None = None,
    ) -> int:
        return int(hint == QStyle.StyleHint.SH_FocusFrame_AboveWidget)


_style = cache(_RingStyle)


class FocusRing(QFocusFrame):
    """An inner line in the window's colour sets it off from a section of any colour."""

    def __init__(self, control: QWidget) -> None:
        super().__init__(control.window())
        self.setStyle(_style())
        self.setWidget(control)

    def paintEvent(self, event: QPaintEvent) -> None:
        box = QRectF(self.rect() & self.visibleRegion().boundingRect())  # whole, even at the window's edge
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(self.palette().window(), 1))
            painter.drawRect(box.adjusted(2.5, 2.5, -2.5, -2.5))
            painter.setPen(QPen(self.palette().link(), 2))
            painter.drawRoundedRect(box.adjusted(1, 1, -1, -1), 3, 3)
