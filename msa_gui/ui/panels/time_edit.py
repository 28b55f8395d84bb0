"""The box in which a boundary's time or bar is typed."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QRect, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from msa_gui.document.notices import Notices
from msa_gui.errors import ParameterError
from msa_gui.ui.controls import ENTER_KEYS, RIGHT

_TOPIC = "typed time"
_PASSING = (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason)


class TimeEdit(QLineEdit):
    """Lies over a cell. Enter or leaving it applies the text, and Esc drops it. A refusal keeps it open."""

    def __init__(self, parent: QWidget, notices: Notices) -> None:
        super().__init__(parent, alignment=RIGHT, maxLength=40)
        self._notices = notices
        self._apply: Callable[[str], None] | None = None
        self._opened_with = ""
        self._focus_before: QWidget | None = None
        self.hide()

    def open(self, cell: QRect, name: str, text: str, apply: Callable[[str], None]) -> None:
        """`apply` raises ParameterError to refuse."""
        if self.isHidden():
            self._focus_before = self.window().focusWidget()
        self._apply, self._opened_with = apply, text
        cell.setLeft(max(cell.right() - self.fontMetrics().horizontalAdvance("00:00:00.000"), 0))
        self.setGeometry(cell)
        self.setAccessibleName(name)
        self.setText(text)
        self.selectAll()
        self.show()
        self.setFocus()

    def dismiss(self) -> None:
        self._apply, before = None, self._focus_before
        if self.hasFocus():
            (before if before and before.isAncestorOf(self) else self.window()).setFocus()
        self.hide()

    def _try_text(self) -> bool:
        """Text that was not changed moves nothing, though it is rounded."""
        apply, self._apply = self._apply, None
        try:
            if apply and self.text().strip() not in ("", self._opened_with):
                apply(self.text())
        except ParameterError as error:
            self._apply = apply
            self._notices.error(_TOPIC, str(error))
            self.selectAll()
            return False
        self._notices.dismiss(_TOPIC)
        return True

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride:  # no command may edit under the typing
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._notices.dismiss(_TOPIC)
            self.dismiss()
        elif event.key() not in ENTER_KEYS:
            super().keyPressEvent(event)
        elif self._try_text():
            self.dismiss()
        event.accept()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if self._apply and event.reason() not in _PASSING:
            self._try_text()
            self.dismiss()
