"""That each gesture, key, menu and dialog makes its edit. tests/document/editing has the edits' rules."""

import random
from itertools import pairwise

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPlainTextEdit

from msa_gui.annotations.model import Beats, Segment
from msa_gui.document.lane import LEVEL, MATCHES, MINE
from msa_gui.ui.words import length_text, section_tooltip
from tests.ui.driver import LEFT, PLAIN, choose_in_popup, right_click, typed


def test_a_dragged_boundary_snaps_as_the_menu_says_and_keys_undo_and_redo_it(app):
    for snap, lands in (("nothing", 27.65), ("beat", 27.5), ("bar", 28)):
        app.act(f"snap {snap}")
        app.drag(app.lane, 24, 27.65)
        assert app.sections[2].start == app.sections[1].end == pytest.approx(lands, abs=0.09)
        edited = app.sections
        app.press("Ctrl+Z")
        assert app.document.lanes.main == LEVEL and not app.document.has_unsaved_work
    app.press("Ctrl+Shift+Z")
    assert app.sections == edited


def test_escape_drops_a_drag_and_a_click_on_a_boundary_is_no_edit(app):
    app.drag(app.lane, 24, 30, release=False)
    assert app.starts[2] == 30
    QTest.keyClick(app.lane, Qt.Key.Key_Escape)
    QTest.mouseRelease(app.lane, LEFT)
    app.click(app.lane, 40.2)
    assert app.document.lanes.main == LEVEL and app.document.lanes.selection.index == 3


def test_my_sections_stand_beside_the_analysis_until_a_level_replaces_them(app):
    app.drag(app.lane, 24, 28)
    mine = app.sections
    app.workspace.granularity.slider.setValue(2)
    app.act("method laplacian")
    assert app.sections == mine
    assert app.timeline.lanes[LEVEL].isVisible() and "My sections" in app.timeline.main_title.text()
    assert app.window.commands.actions["export"].iconText() == "Export my sections"
    app.act("take level")
    assert app.sections == app.document.analysis.hierarchy.levels[2]
    app.window.banners.banners["replaced"].button.click()
    assert app.sections == mine and not app.banner("replaced")


def test_the_right_click_menus_are_about_the_section_under_the_mouse(app):
    app.click(app.lane, 60)
    app.press("Shift+M")
    assert app.form == "ABCCDCE"
    right_click(app, app.timeline.lanes[LEVEL], 45)
    choose_in_popup("Take this section")
    assert (app.form, app.starts[3:5]) == ("ABCBCDCE", [40, 56])

    app.document.lanes.select(MINE, 5)
    right_click(app, app.timeline.waveform, 12)
    choose_in_popup("Remove")
    assert app.form == "ACBCDCE"
    app.act("reletter")
    assert app.form == "ABCBDBE"

    right_click(app, app.lane, 80.3)
    choose_in_popup("Split here")
    assert app.starts[4:6] == [72, 80]


@pytest.mark.still_playhead
def test_editing_by_keyboard_while_it_plays(app):
    app.click(app.timeline.waveform, 31.6)
    app.press("Space")
    app.transport.seek(31.5)
    app.press("S")
    assert app.form == "ABCCBCDCE" and app.starts[3] == 32
    app.document.lanes.select(MINE, 3)
    app.press("T")
    choose_in_popup("New type")
    app.press("Alt+Right")
    app.press("Alt+Shift+Left")
    assert (app.form, app.starts[3:5]) == ("ABCFBCDCE", [34, 38])
    app.press("M")
    assert app.form == "ABCFCDCE"
    app.press("Del")
    assert app.form == "ABCCDCE" and app.transport.playing
    for _ in range(6):
        app.press("Ctrl+Z")
    assert app.document.lanes.main == LEVEL


def test_names_colours_and_notes(app):
    app.click(app.lane, 30)
    app.answers.append(typed("<b>Hook & co", "Rename"))
    QTest.mouseDClick(app.lane, LEFT, PLAIN, app.point(app.lane, 30))
    app.settle()
    assert [each.name for each in app.sections].count("<b>Hook & co") == 1
    app.press("N", typed("<i>watch</i> the key", "Keep", QPlainTextEdit))
    shown = QTextDocument()
    shown.setHtml(section_tooltip(app.sections[2], None))
    assert "<b>Hook & co" in shown.toPlainText() and "<i>watch</i> the key" in shown.toPlainText()
    assert app.sections[2].label != app.sections[4].label
    app.press("F2", typed("chorus 1", "Rename"))  # which joins the other choruses again
    app.press("Shift+F2", typed("Refrain", "Rename"))
    app.press("C", lambda dialog: (dialog.setCurrentColor(QColor("#102030")), dialog.accept()))
    app.press("A")
    assert [each.name for each in app.sections[:5]] == ["Intro", "Verse", "Refrain", "Verse", "Refrain"]
    assert app.lane.grab().toImage().pixelColor(app.point(app.lane, 68, 3)).name() == "#102030"


def test_the_same_move_in_the_repeats_is_taken_by_button_or_key(app):
    app.drag(app.lane, 24, 22)
    assert "starts 1 bar earlier" in app.banner("offer")
    app.window.banners.banners["offer"].button.click()
    assert app.starts == [0, 8, 22, 40, 54, 72, 86, 104] and not app.banner("offer")
    app.document.lanes.select(MINE, 1)
    app.press("Alt+Shift+Right")
    app.press("Shift+R")
    assert app.starts == [0, 8, 24, 40, 56, 72, 86, 104]


@pytest.mark.still_playhead
def test_find_more_like_a_stretch_then_hear_and_keep_them(app):
    app.drag(app.timeline.waveform, 32, 40)
    app.press("F")
    starts = [round(each.start) for each in app.document.lanes.segments(MATCHES)]
    assert {32, 64, 96} <= set(starts) and app.timeline.lanes[MATCHES].isVisible()
    app.click(app.timeline.lanes[MATCHES], 68)
    assert app.transport.playing and app.transport.position == pytest.approx(64, abs=1.5)
    app.press("K")
    assert [round(each.start) for each in app.sections if each.label == "F"] == starts


@pytest.mark.still_playhead
def test_a_looping_section_goes_on_playing_between_its_dragged_edges(app, sound):
    app.press("L")
    app.click(app.lane, 30)
    app.drag(app.lane, 40, 44)
    assert app.transport.playing and app.document.lanes.selection.segment == app.sections[2]
    app.transport.seek(43.8)
    sound.advance(0.5)
    app.until(lambda: app.transport.position < 40)
    assert app.transport.playing and app.transport.position >= app.sections[2].start - 0.01


def test_a_stretch_is_marked_and_kept_by_keyboard_and_my_sections_discarded(app):
    for time, key in ((44, "I"), (52, "O")):
        app.transport.seek(time)
        app.press(key)
    app.press("K")
    assert (app.form, app.starts[3:6]) == ("ABCBFBCDCE", [40, 44, 52])
    app.act("discard")
    assert app.document.lanes.main == LEVEL


@pytest.mark.still_playhead
def test_a_random_sequence_of_commands_can_be_undone_and_redone(app):
    commands = (
        "split", "merge next", "merge previous", "remove", "start earlier", "start later", "end earlier",
        "end later", "move repeats", "accept names", "find", "passage start", "passage end", "take",
        "take level", "discard", "finer", "coarser", "next", "previous", "repeat", "chorus", "back out",
        "snap beat", "snap nothing", "zoom in", "zoom all", "loop",
    )  # fmt: skip
    dice, actions = random.Random(0), app.window.commands.actions
    states = [app.document.work]
    for _ in range(120):
        name = dice.choice(commands)
        if dice.random() < 0.4:
            app.transport.seek(dice.uniform(0, 112))
        actions[name].trigger()  # nothing happens where it is disabled
        app.transport.player.pause()
        QApplication.processEvents()
        assert all(0 <= each.start < each.end <= 112 for each in app.sections)
        assert all(first.end <= second.start for first, second in pairwise(app.sections))
        if app.document.work != states[-1]:
            states.append(app.document.work)
    assert len(states) > 10
    for name, expected in (("undo", states[-2::-1]), ("redo", states[1:])):
        for state in expected:
            app.act(name)
            assert app.document.work == state
        assert not actions[name].isEnabled()


def test_the_lane_stays_under_the_mouse_when_lanes_and_banners_appear(app):
    def height_on_screen():
        app.flush()
        return app.lane.mapToGlobal(app.lane.rect().topLeft()).y()

    before = height_on_screen()
    app.drag(app.lane, 24, 28)
    assert app.banner("offer") and height_on_screen() == before
    app.act("undo")
    assert height_on_screen() == before


def test_the_chorus_is_found_at_a_level_too_coarse_to_name_it(app):
    app.document.lanes.set_level(2)
    app.act("chorus")
    assert round(app.document.lanes.selection.segment.start) == 24


def test_enter_in_a_parameter_plays_nothing_and_reset_keeps_my_bars(app):
    panel = app.workspace.parameters
    app.act("bars later")
    app.document.lanes.select(LEVEL, 1)
    panel.fold.setChecked(True)
    [field] = panel.editors["max_level"]
    app.activate()
    field.setFocus()
    app.until(field.hasFocus)
    field.selectAll()
    QTest.keyClicks(field, "12")
    QTest.keyClick(field, Qt.Key.Key_Return)
    assert app.document.parameters.max_level == 12 and not app.transport.playing
    panel.reset.click()
    assert (app.document.parameters.max_level, app.document.parameters.downbeat_shift) == (10, 1)


@pytest.mark.parametrize(
    ("metre", "beats", "text"), [(3, 32, "10⅔ bars"), (4, 5, "1¼ bars"), (3, 3, "1 bar")]
)
def test_lengths_are_in_fractions_that_suit_the_metre(metre, beats, text):
    grid = Beats(np.arange(48.0), np.arange(48) % metre + 1)
    assert length_text(Segment(0, beats, "A"), grid) == text
