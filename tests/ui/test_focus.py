"""The whole window by keyboard."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QAccessible, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QGraphicsView,
    QHeaderView,
    QLabel,
    QMenuBar,
    QSlider,
    QTabBar,
    QWidget,
)

from msa_gui.document.lane import LevelLane
from msa_gui.document.work import Reference
from msa_gui.ui.keyboard.ring import FocusRing
from msa_gui.ui.matrices.overlay import PictureOverlay
from msa_gui.ui.timeline.base import TimeWidget
from msa_gui.ui.timeline.section_rows import SectionRows
from tests.ui.albums import album, other_path  # noqa: F401
from tests.ui.driver import LEFT, PLAIN, focused

# ruff: noqa: F811

CONTROLS = (QAbstractButton, QSlider, QComboBox, QTabBar, QAbstractItemView, QAbstractSpinBox, SectionRows)
VIEWS = (TimeWidget, PictureOverlay, QGraphicsView)


def press(*keys):
    for each in keys:
        QTest.keySequence(focused(), QKeySequence(each))


def tab_to(app, control):
    for _ in range(200):
        if control.hasFocus():
            return
        press("Tab")
    raise AssertionError(f"Tab never reaches {control}")


def ringed(window):
    return [each.control for each in window.findChildren(FocusRing) if each.isVisible()]


def told(widget, kind=QAccessible.Text.Name):
    return QAccessible.queryAccessibleInterface(widget).text(kind)


def is_control(widget):
    has_link = isinstance(widget, QLabel) and "href" in widget.text()
    is_part = isinstance(widget, QHeaderView) or isinstance(widget.parent(), QMenuBar | QTabBar)
    return (isinstance(widget, CONTROLS) or has_link) and widget.isEnabled() and not is_part


def has_name(widget):
    if isinstance(widget, QAbstractButton | QLabel):
        return bool(told(widget).strip())
    if is_control(widget):
        return bool(widget.accessibleName())
    return not widget.isWindow() and bool(widget.accessibleName() or has_name(widget.parent()))


def walk(window):
    """The controls in the order of Tab, which must reach all that are shown. Each must have a name."""
    shown = [each for each in window.findChildren(QWidget) if each.isVisible() and each.window() is window]
    controls, reached = set(filter(is_control, shown)), []
    window.setFocus()
    for _ in controls:
        press("Tab")
        reached.append(focused())
        assert ringed(window) == reached[-1:]
    assert set(reached) == controls
    assert [
        each for each in shown if (each in controls or isinstance(each, VIEWS)) and not has_name(each)
    ] == []
    press("Tab", "Shift+Backtab", "Shift+Backtab")
    assert reached[-2].hasFocus()
    press("Esc")
    assert window.hasFocus() and not ringed(window)
    return reached


def test_tab_reaches_every_control_in_reading_order_and_each_has_a_name(empty_app, album):
    app, window, document = empty_app, empty_app.window, empty_app.document
    workspace, matrices = app.workspace, app.workspace.matrices
    app.press("F6")
    assert window.welcome.demo_button in walk(window)

    app.open(album)
    app.until(lambda: document.analysis)
    window.context.editor.add_phrases()
    references = tuple(Reference(app.sections, name) for name in ("Ada", "Bo"))
    document.commit("Import", replace(document.work, references=references))
    document.set_parameters(max_level=9)
    workspace.parameters.fold.click()
    workspace.parameters.method_filter.setCurrentText("All methods")
    workspace.parameters.method_filter.activated.emit(0)
    app.until(lambda: not app.tasks.running())
    document.notices.tell("test", "An offer.", "Take it", lambda: None)
    app.flush()
    order = walk(window)
    landmarks = [
        *(window.toolbar.tempo, window.toolbar.volume, window.lazy_panels.songs.list, app.lane),
        *(workspace.granularity.slider, matrices.tabs, matrices.features, matrices.contrast),
        *(matrices.grid.cards["sdm"].enlarge, matrices.grid.cards["l1"].enlarge, workspace.table),
        *(workspace.parameters.fold, window.banners.banners["test"].button),
    ]
    assert [each for each in order if each in landmarks] == landmarks
    panes = [
        window.toolbar,
        window.lazy_panels.songs,
        app.timeline,
        matrices,
        workspace.table,
        window.banners,
    ]
    for key, expected in (("F6", panes), ("Shift+F6", panes[-2::-1])):
        for pane in expected:
            press(key)
            assert pane.isAncestorOf(focused())

    workspace.parameters.fold.click()
    for name in ("explain", "mark", "agreement", "compare"):
        app.act(name)
        app.until(lambda: not app.tasks.running())
        walk(window)
        app.act(name)
    matrices.grid.cards["ridge"].enlarge.click()
    app.until(lambda: matrices.grid.cards["ridge"].large_plot)
    walk(window)
    for method in ("laplacian", "ridge"):
        matrices.show_steps(method)
        app.until(lambda: matrices.steps)
        for step in filter(QWidget.isVisible, matrices.steps.buttons):
            step.click()
            app.until(lambda: not app.tasks.running())
            assert step in walk(window)

    window.toolbar.practice.click()
    popup = window.toolbar.practice.panel
    assert popup.speed.slider in walk(popup)
    tab_to(app, popup.speed.slider)
    press("Left")
    assert app.transport.pace.percent == 95
    popup.close()


def test_a_control_has_its_keys_until_escape_or_a_click(app):
    matrices, transport = app.workspace.matrices, app.transport
    app.press("F6")
    tab_to(app, matrices.contrast)
    press("Right", "Right")
    assert matrices.contrast.value() == 2 and app.document.lanes.selection is None
    QTest.mouseClick(matrices.contrast, LEFT, PLAIN)
    assert app.window.hasFocus()

    box = matrices.extras["fused"]
    tab_to(app, box)
    press("Space")
    assert box.isChecked() and not transport.playing
    press("Esc", "Space")
    assert box.isChecked() and transport.playing

    app.workspace.parameters.fold.click()
    app.flush()
    number = next(filter(QWidget.isVisible, app.workspace.parameters.findChildren(QAbstractSpinBox)))
    for clicked in (box, matrices.tabs, app.workspace.table.viewport(), number):
        tab_to(app, matrices.contrast)
        QTest.mouseClick(clicked, LEFT, PLAIN, QPoint(8, 8))
        was_playing = transport.playing
        press("Space")
        assert transport.playing != was_playing and not ringed(app.window)


def test_arrows_move_among_a_lanes_sections_and_enter_plays(app):
    app.press("F6")
    tab_to(app, app.lane)
    press("Right", "Right", "Right", "Left")
    assert app.document.lanes.selection.segment == app.sections[1] and not app.transport.playing
    assert told(app.lane) == "Sections"
    assert told(app.lane, QAccessible.Text.Description) == "B Verse, 2 of 8, at 0:08.0, 8 bars"
    press("Return")
    assert app.transport.player.spans == [pytest.approx((8, 24), abs=0.05)]
    level = app.document.lanes.level
    app.workspace.rows.show_matrices(False)  # which makes room for the levels
    tab_to(app, app.timeline.levels)
    press("Down", "Down", "End")
    selection = app.document.lanes.selection
    assert (selection.lane, selection.index) == (LevelLane(3), len(selection.segments) - 1)
    assert app.document.lanes.level == level


def test_the_table_is_heard_and_typed_in_by_key(app):
    table = app.workspace.table
    app.press("F6")
    tab_to(app, table)
    press("Down", "Down", "Right", "2", "5", ".", "0", "5", "Return")
    assert app.sections[2].start == 25.05 and ringed(app.window) == [table]
    press("Up", "Enter")
    assert app.transport.player.spans == [pytest.approx((8, 25.05), abs=0.05)]
    cell = QAccessible.queryAccessibleInterface(table).child(
        3 * 6 + 2
    )  # the headers count as a row and a column
    assert cell.text(QAccessible.Text.Name) == "Section C Chorus"


def test_a_song_of_the_folder_is_opened_by_key(empty_app, album):
    app = empty_app.open(album)
    app.press("F6")
    tab_to(app, app.window.lazy_panels.songs.list)
    press("End", "Return")
    assert app.settle().document.song.path.name == "10 ten.wav"


def test_banners_answer_to_keys_and_give_the_keys_back(app, monkeypatch):
    announced = []
    reader = SimpleNamespace(
        isActive=lambda: True, updateAccessibility=lambda event: announced.append(event.message())
    )
    monkeypatch.setattr("msa_gui.ui.panels.banners.QAccessible", reader)
    notices, taken = app.document.notices, []
    for topic in ("old", "new"):
        notices.tell(topic, "An offer.", "Take it", lambda topic=topic: taken.append(topic))
    notices.error("newest", "A failure.")
    assert announced == ["An offer.", "An offer.", "A failure."]
    app.press("Ctrl+Enter")
    app.press("Ctrl+Backspace")
    assert taken == ["new"] and list(notices.shown) == ["old"]
    tab_to(app, app.window.banners.banners["old"].button)
    press("Space")
    assert taken == ["new", "old"] and app.window.hasFocus()


def test_leaving_a_menu_by_esc_leaves_the_menus_whole(app):
    app.press("Alt+H")
    for _ in range(2):
        QTest.keyClick(QApplication.activePopupWidget() or focused(), Qt.Key.Key_Escape)
    app.flush()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    app.act("finer")
    assert app.window.commands.actions["references beside"].associatedObjects()[0].isEnabled()
