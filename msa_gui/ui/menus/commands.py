"""The register of actions, which keeps each one's state true to the document."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from msa_gui.ui.preferences import Preferences
from msa_gui.ui.theme import icon

Condition = Callable[[], object]


class Commands:
    def __init__(self, window: QWidget, preferences: Preferences) -> None:
        self._window, self._preferences = window, preferences
        self.actions: dict[str, QAction] = {}
        self._icons: dict[str, str] = {}
        self._followers: list[Callable[[], None]] = []

    def add(
        self,
        menu: QMenu,
        name: str,
        text: str,
        run: Callable[[], object],
        *keys: str | QKeySequence.StandardKey,
        when: Condition | None = None,
        tip: str = "",
        picture: str = "",
    ) -> QAction:
        action = self.actions[name] = QAction(text, self._window)
        action.setShortcuts([QKeySequence(key) for key in keys if not QKeySequence(key).isEmpty()])
        shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setStatusTip(tip)
        action.setToolTip((tip.rstrip(".") or action.iconText()) + (f" ({shortcut})" if shortcut else ""))
        action.setIconVisibleInMenu(False)
        action.triggered.connect(lambda: run())
        menu.addAction(action)
        if when:
            self.follow(lambda: action.setEnabled(bool(when())))
        if picture:
            self.set_icon(name, picture)
        return action

    def add_switch(
        self, menu: QMenu, name: str, text: str, apply: Callable[[bool], object], *keys: str,
        remembered: bool | None = None, **options: Any,
    ) -> None:  # fmt: skip
        """With `remembered`, that is its first state, and later runs start as the last one ended."""
        action = self.add(menu, name, text, lambda: None, *keys, **options)
        action.setCheckable(True)
        action.toggled.connect(apply)
        if remembered is not None:
            action.setChecked(self._preferences.get(f"switches/{name}", remembered))
            action.toggled.connect(lambda on: self._preferences.set(f"switches/{name}", on))
            apply(action.isChecked())

    def add_choices(
        self, menu: QMenu, name: str, choices: Iterable[tuple[Any, str]], current: Callable[[], Any],
        choose: Callable[[Any], object],
    ) -> None:  # fmt: skip
        group, actions = QActionGroup(self._window), {}
        for value, text in choices:
            actions[value] = self.add(menu, f"{name} {value}", text, partial(choose, value))
            actions[value].setCheckable(True)
            group.addAction(actions[value])

        def tick() -> None:
            if chosen := actions.get(current()):
                chosen.setChecked(True)

        self.follow(tick)

    def set_icon(self, name: str, picture: str) -> None:
        self._icons[name] = picture
        self.actions[name].setIcon(icon(picture))

    def retint(self) -> None:
        for name, picture in self._icons.items():
            self.set_icon(name, picture)

    def follow(self, follower: Callable[[], None]) -> None:
        self._followers.append(follower)

    def refresh(self) -> None:
        for follower in self._followers:
            follower()
