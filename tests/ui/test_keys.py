from types import SimpleNamespace

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication


def test_on_macos_no_command_takes_the_key_that_minimises(new_app, monkeypatch):
    monkeypatch.setattr("msa_gui.ui.menus.view_menu.sys", SimpleNamespace(platform="darwin"))
    actions = new_app().window.commands.actions
    keys = [key.toString() for action in actions.values() for key in action.shortcuts()]
    assert "Ctrl+M" not in keys and keys.count(actions["matrices"].shortcut().toString()) == 1


def test_the_keypads_enter_and_punctuation_with_altgr_are_shortcuts_too(app):
    app.document.lanes.select(app.document.lanes.main, 2)
    level = app.document.lanes.level
    app.press("Ctrl+0")
    QTest.keyClick(app.window, Qt.Key.Key_Enter, Qt.KeyboardModifier.KeypadModifier)
    assert app.transport.playing
    altgr = Qt.KeyboardModifier.GroupSwitchModifier
    QApplication.sendEvent(app.window, QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_BracketLeft, altgr, "["))
    assert app.document.lanes.level == level - 1
