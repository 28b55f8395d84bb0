"""The focus ring."""

from PySide6.QtCore import QEvent, QObject, QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

_MARGIN = 2  # pixels


class FocusRing(QWidget):
    """An inner line in the window's colour sets it off from a section of any colour.

    It is no QFocusFrame, since PySide takes that frame's widget for its child, and invalidates both at once.
    """

    def __init__(self, control: QWidget) -> None:
        super().__init__(control.window())
        self.control = control
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        moving: QWidget | None = control
        while moving is not None:
            moving.installEventFilter(self)
            moving = moving.parentWidget()
        self._place()
        self.show()

    def _place(self) -> None:
        window, seen = self.window(), self.control.visibleRegion().boundingRect() or self.control.rect()
        box = QRect(self.control.mapTo(window, seen.topLeft()), seen.size())
        self.setGeometry(box.adjusted(-_MARGIN, -_MARGIN, _MARGIN, _MARGIN) & window.rect())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Move, QEvent.Type.Resize) and self.isVisible():
            self._place()
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        box = QRectF(self.rect())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(self.palette().window(), 1))
            painter.drawRect(box.adjusted(2.5, 2.5, -2.5, -2.5))
            painter.setPen(QPen(self.palette().link(), 2))
            painter.drawRoundedRect(box.adjusted(1, 1, -1, -1), 3, 3)
