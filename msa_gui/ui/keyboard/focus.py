"""Who has the keys: the window's shortcuts, or the control that Tab or F6 has reached."""

import shiboken6
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractScrollArea,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QMenuBar,
    QScrollArea,
    QWidget,
)

from msa_gui.ui.controls import ENTER_KEYS
from msa_gui.ui.keyboard.order import controls_in, link_of, needed_keys, pane_of
from msa_gui.ui.keyboard.ring import FocusRing

_TABS = (Qt.Key.Key_Tab, Qt.Key.Key_Backtab)
_COMMAND = (
    Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier | Qt.KeyboardModifier.MetaModifier
)


def has_ring(control: QObject) -> bool:
    """Whether it was reached by keyboard, and still has the focus."""
    rings = control.window().findChildren(FocusRing) if isinstance(control, QWidget) else ()
    return any(each.control is control and not each.isHidden() for each in rings)


def _press(control: QWidget, key: int) -> bool:
    """What Qt's own controls leave undone for Enter, and links for Space too."""
    if isinstance(control, QLabel):
        control.linkActivated.emit(link_of(control))
    elif key not in ENTER_KEYS:
        return False
    elif isinstance(control, QAbstractButton):
        control.animateClick()  # a click would not open its menu
    elif isinstance(control, QComboBox):
        control.showPopup()
    elif isinstance(control, QAbstractItemView) and control.currentIndex().isValid():
        control.clicked.emit(control.currentIndex())
    else:
        return False
    return True


class KeyboardFocus(QObject):
    """Tab reaches every widget of `window` that has `TabFocus`, which a click does not give.

    Such a control has a ring and the keys that it needs, until Esc or a click gives them back to the window.
    Only the window and the focused widget are filtered, so other events cost nothing.
    """

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._watched: list[QWidget] = []  # the focused widget, and its viewport if it has one
        self._ring: FocusRing | None = None
        self._by_keyboard = False
        window.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        window.setFocus()
        window.installEventFilter(self)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow)

    def step(self, direction: int) -> None:
        """To the next control, or for -1 the previous."""
        controls = controls_in(self._window)
        self._step_among(controls, self._focused(controls), direction)

    def step_pane(self, direction: int) -> None:
        """To the first control of the next pane, or for -1 of the previous."""
        controls, firsts = controls_in(self._window), dict[QWidget, QWidget]()
        for each in controls:
            firsts.setdefault(pane_of(each), each)
        focused = self._focused(controls)
        self._step_among(list(firsts.values()), focused and firsts[pane_of(focused)], direction)

    def _focused(self, controls: list[QWidget]) -> QWidget | None:
        """The one that has the focus, or the table that a focused editor is in."""
        focused = self._window.focusWidget()
        return next((each for each in controls if focused and each.isAncestorOf(focused)), None)

    def _step_among(self, controls: list[QWidget], current: QWidget | None, direction: int) -> None:
        if not controls:
            return
        index = controls.index(current) + direction if current else min(direction, 0)
        control, self._by_keyboard = controls[index % len(controls)], True
        for area in self._window.findChildren(QScrollArea):
            if area.isAncestorOf(control):
                area.ensureWidgetVisible(control, 0, 20)
        self._release()
        control.setFocus(
            Qt.FocusReason.TabFocusReason if direction > 0 else Qt.FocusReason.BacktabFocusReason
        )
        if self._ring is None:  # it had the focus already
            self._follow(None, control)

    def _follow(self, old: QWidget | None, new: QWidget | None) -> None:
        if new is None or new.window() is not self._window or isinstance(new, QMenuBar):
            return  # a menu or a dialog, after which the focus comes back
        before = self._watched[0] if self._watched else None
        # When a focused control goes away, Qt picks another, which must not take Space unasked.
        is_gone = before is not None and not (
            shiboken6.isValid(before) and before.isVisible() and before.isEnabled()
        )
        self._release()
        if new is self._window or is_gone:
            self._by_keyboard = False
            self._window.setFocus()
            return
        if not new.focusPolicy() & Qt.FocusPolicy.ClickFocus:  # as when a screen reader moves the focus
            self._by_keyboard = True
        self._watched = [new, new.viewport()] if isinstance(new, QAbstractScrollArea) else [new]
        for each in self._watched:
            each.installEventFilter(self)
        if self._by_keyboard:
            self._ring = FocusRing(new)

    def _release(self) -> None:
        for each in filter(shiboken6.isValid, self._watched):
            each.removeEventFilter(self)
        if self._ring and shiboken6.isValid(self._ring):
            self._ring.hide()
            self._ring.deleteLater()
        self._watched, self._ring = [], None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind in (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress):
            assert isinstance(event, QKeyEvent) and isinstance(watched, QWidget)
            return (
                watched.hasFocus() and not event.modifiers() & _COMMAND and self._filter_key(watched, event)
            )
        if kind == QEvent.Type.MouseButtonPress and self._ring and watched is not self._window:
            if not self._watched[0].focusPolicy() & Qt.FocusPolicy.ClickFocus:
                self._window.setFocus()
        elif isinstance(event, QFocusEvent) and event.reason() == Qt.FocusReason.MouseFocusReason:
            self._by_keyboard = False
        return False

    def _filter_key(self, control: QWidget, event: QKeyEvent) -> bool:
        key, is_press = event.key(), event.type() == QEvent.Type.KeyPress
        is_shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if key in _TABS:
            if is_press:
                self.step(-1 if is_shifted or key == Qt.Key.Key_Backtab else 1)
        elif control is self._window or isinstance(control, QLineEdit):
            return False
        elif key == Qt.Key.Key_Escape:
            if is_press:
                self._window.setFocus()
        elif key == Qt.Key.Key_Space and isinstance(control, QAbstractSpinBox):
            event.ignore()  # no number has a space in it
            return True
        elif (
            not self._ring
            or is_shifted
            or key not in needed_keys(control)
            or (is_press and not _press(control, key))
        ):
            return False
        event.accept()
        return True
