"""A button that shows the key which does the same."""

from collections.abc import Callable

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QPushButton, QStyle, QStyleOptionButton

from msa_gui.annotations.text.labels import one_line
from msa_gui.ui.controls import draw_elided
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.words import as_html

_PADDING, _KEY_HEIGHT = 6, 20  # pixels


class KeyButton(QPushButton):
    """`name` may be the user's, so it is drawn as plain text."""

    def __init__(self, key: str, name: str, action: Callable[[], object]) -> None:
        super().__init__()
        self.key, self.name = key, one_line(name)
        self.setAccessibleName(f"{self.name}, key {key}")
        self.setToolTip(as_html(self.name))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.clicked.connect(lambda: action())

    @property
    def _key_width(self) -> int:
        return max(self.fontMetrics().horizontalAdvance(self.key) + _PADDING, _KEY_HEIGHT)

    def sizeHint(self) -> QSize:
        width = self._key_width + self.fontMetrics().horizontalAdvance(self.name) + 3 * _PADDING + 2
        return QSize(width, _KEY_HEIGHT + 10)

    def paintEvent(self, event: QPaintEvent) -> None:
        option, palette = QStyleOptionButton(), self.palette()
        self.initStyleOption(option)
        key = QRectF(_PADDING, (self.height() - _KEY_HEIGHT) / 2, self._key_width, _KEY_HEIGHT)
        with QPainter(self) as painter:
            self.style().drawControl(QStyle.ControlElement.CE_PushButtonBevel, option, painter, self)
            painter.setPen(palette.buttonText().color())
            draw_elided(painter, QRectF(self.rect()).adjusted(key.right() + _PADDING, 0, -2, 0), self.name)
            painter.setRenderHint(painter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(palette.buttonText())
            painter.drawRoundedRect(key, 4, 4)
            painter.setPen(palette.base().color())
            painter.setFont(scaled_font(self.font(), 11, bold=True))
            painter.drawText(key, Qt.AlignmentFlag.AlignCenter, self.key)
