"""Which widgets the keyboard stops at, in reading order, and which keys each needs.

The order is found afresh for every key press, since Qt's own is that in which the widgets were made.
"""

import re

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QLabel,
    QMainWindow,
    QSplitter,
    QTabBar,
    QWidget,
)

from msa_gui.ui.controls import ENTER_KEYS

_KEY = Qt.Key
_ARROWS = (_KEY.Key_Left, _KEY.Key_Right, _KEY.Key_Up, _KEY.Key_Down)
_MOVES = (*_ARROWS, _KEY.Key_Home, _KEY.Key_End)
_PRESSES = (_KEY.Key_Space, *ENTER_KEYS)
_NEEDED_KEYS: dict[type[QWidget], tuple[Qt.Key, ...]] = {
    QAbstractButton: _PRESSES,
    QLabel: _PRESSES,
    QComboBox: (*_MOVES, *_PRESSES),
    QAbstractSlider: _MOVES,
    QAbstractSpinBox: _MOVES,
    QTabBar: _ARROWS[:2],
}


def needed_keys(control: QWidget) -> tuple[Qt.Key, ...]:
    """Anything else, such as a table or a lane, is a list of things to move among and choose from."""
    others = (*_MOVES, *ENTER_KEYS)
    return next((keys for kind, keys in _NEEDED_KEYS.items() if isinstance(control, kind)), others)


def link_of(widget: QWidget) -> str | None:
    """Where a label's link leads."""
    is_markup = isinstance(widget, QLabel) and widget.textFormat() != Qt.TextFormat.PlainText
    found = re.search(r"<a href='([^']*)'", widget.property("text")) if is_markup else None
    return found[1] if found else None


def _is_control(widget: QWidget) -> bool:
    """Qt takes `TabFocus` from all but one of a group of buttons."""
    is_grouped = isinstance(widget, QAbstractButton) and widget.group() is not None
    policy = (widget.focusProxy() or widget).focusPolicy()
    return bool(policy & Qt.FocusPolicy.TabFocus) or is_grouped or link_of(widget) is not None


def _in_reading_order(siblings: list[QWidget]) -> list[QWidget]:
    """Those that overlap in height form a row, which is read from the left."""
    places, row, bottom = {}, 0, -1
    for each in sorted(siblings, key=QWidget.y):
        row += each.y() > bottom
        bottom = max(bottom, each.geometry().bottom())
        places[each] = (row, each.x(), each.y())
    return sorted(siblings, key=places.__getitem__)


def controls_in(parent: QWidget) -> list[QWidget]:
    """All that are visible and enabled."""
    children = parent.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
    found: list[QWidget] = []
    for each in _in_reading_order([each for each in children if each.isVisible() and not each.isWindow()]):
        if each.isEnabled():
            found += [each] if _is_control(each) else controls_in(each)
    return found


def pane_of(control: QWidget) -> QWidget:
    """The nearest part of a splitter, of the central widget or of the window that it is in."""
    window = control.window()
    wholes = (window, window.centralWidget() if isinstance(window, QMainWindow) else None)
    while (parent := control.parentWidget()) and not (parent in wholes or isinstance(parent, QSplitter)):
        control = parent
    return control
