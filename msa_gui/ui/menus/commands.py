"""The registry of actions, which keeps them enabled and checked to match the document."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from PySide6.QtCore import QKeyCombination, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from msa_gui.ui.preferences import Preferences
from msa_gui.ui.theme import icon

Condition = Callable[[], object]


def _ways_to_press(keys: QKeySequence) -> list[QKeySequence]:
    """Return is also the keypad's Enter, and punctuation may need AltGr, which X11 reports as a modifier."""
    if keys.isEmpty():
        return []
    text = keys.toString()
    if text.endswith("Return"):
        return [keys, QKeySequence(text.replace("Return", "Enter"))]
    if len(text) == 1 and not text.isalnum():
        return [
            keys,
            QKeySequence(QKeyCombination(Qt.KeyboardModifier.GroupSwitchModifier, Qt.Key(ord(text)))),
        ]
    return [keys]


class Commands:
    """Every QAction by name. A name is also the settings key of a saved toggle."""

    def __init__(self, window: QWidget, preferences: Preferences) -> None:
        self.window, self._preferences = window, preferences
        self.actions: dict[str, QAction] = {}
        self._icons: dict[str, str] = {}
        self._updaters: list[Callable[[], None]] = []

    def add(
        self,
        menu: QMenu,
        name: str,
        text: str,
        run: Callable[[], object],
        *keys: str | QKeySequence.StandardKey,
        when: Condition | None = None,
        tip: str = "",
        icon_name: str = "",
    ) -> QAction:
        action = self.actions[name] = QAction(text, self.window)
        action.setShortcuts([each for key in keys for each in _ways_to_press(QKeySequence(key))])
        shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setStatusTip(tip)
        action.setToolTip((tip.rstrip(".") or action.iconText()) + (f" ({shortcut})" if shortcut else ""))
        action.setIconVisibleInMenu(False)
        action.triggered.connect(lambda: run())
        menu.addAction(action)
        if when:
            self.on_refresh(lambda: action.setEnabled(bool(when())))
        if icon_name:
            self.set_icon(name, icon_name)
        return action

    def add_toggle(
        self, menu: QMenu, name: str, text: str, apply: Callable[[bool], object], *keys: str,
        saved_default: bool | None = None, **options: Any,
    ) -> None:  # fmt: skip
        """A checkable action. With `saved_default`, its state is kept in the settings."""
        action = self.add(menu, name, text, lambda: None, *keys, **options)
        action.setCheckable(True)
        action.toggled.connect(apply)
        if saved_default is not None:
            action.setChecked(self._preferences.get(f"switches/{name}", saved_default))
            action.toggled.connect(lambda on: self._preferences.set(f"switches/{name}", on))
            apply(action.isChecked())

    def add_choices(
        self, menu: QMenu, name: str, choices: Iterable[tuple[Any, str]], current: Callable[[], Any],
        choose: Callable[[Any], object],
    ) -> None:  # fmt: skip
        group, actions = QActionGroup(self.window), {}
        for value, text in choices:
            actions[value] = self.add(menu, f"{name} {value}", text, partial(choose, value))
            actions[value].setCheckable(True)
            group.addAction(actions[value])

        def update_checks() -> None:
            if chosen := actions.get(current()):
                chosen.setChecked(True)

        self.on_refresh(update_checks)

    def menu_of(self, name: str) -> QMenu:
        return next(each for each in self.actions[name].associatedObjects() if isinstance(each, QMenu))

    def set_icon(self, name: str, icon_name: str) -> None:
        self._icons[name] = icon_name
        self.actions[name].setIcon(icon(icon_name))

    def recolour_icons(self) -> None:
        for name, icon_name in self._icons.items():
            self.set_icon(name, icon_name)

    def on_refresh(self, updater: Callable[[], None]) -> None:
        """Have `updater` called at each `refresh`."""
        self._updaters.append(updater)

    def refresh(self) -> None:
        for updater in self._updaters:
            updater()
