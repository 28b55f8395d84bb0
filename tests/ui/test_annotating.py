"""One pass and blind mode, by key and mouse."""

import shutil

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPlainTextEdit

from msa_gui.document.lane import LAPLACIAN_LANE, PROPOSAL
from tests.ui.driver import LEFT, PLAIN, button, typed

pytestmark = pytest.mark.still_playhead


def press_at(app, time, key, modifiers=PLAIN):
    app.transport.seek(time)
    QTest.keyClick(QApplication.focusWidget() or app.window, key, modifiers)


def test_seven_sections_from_blank_take_nine_keys_in_one_playing(app):
    app.press("Ctrl+N")
    app.press("Space")
    for time, key in zip((0.7, 8.5, 24.4, 41.1, 56.2, 72.6, 88), "ivcvcbc", strict=True):
        press_at(app, time, key)
    assert app.transport.playing and (app.form, app.starts) == ("ABCBCDC", [0, 8, 24, 40, 56, 72, 88])
    assert [each.name for each in app.sections[:3]] == ["Intro", "Verse", "Chorus"]


def test_while_the_keys_are_shown_no_letter_is_a_shortcut_and_backspace_rewinds(app):
    app.press("Ctrl+N")
    for time, key in ((0, "i"), (8, "v"), (10, "h"), (12, "d"), (16, Qt.Key.Key_Enter), (24, "c")):
        press_at(app, time, key)
    press_at(app, 32, "A", Qt.KeyboardModifier.ShiftModifier)
    assert app.document.work.tempo_factor == 1
    assert [[phrase.label for phrase in each.phrases] for each in app.sections] == [
        [],
        ["a", "b"],
        ["c", "a"],
    ]
    for expected in (28, 20):
        app.press("Backspace")
        assert app.transport.position == pytest.approx(expected, abs=0.1)
    assert app.form == "AB"
    app.press("Esc")
    assert not app.window.lazy_panels.keys.isVisible()
    app.press("H")
    assert app.document.work.tempo_factor == 0.5


def test_the_users_own_names_get_keys_and_are_remembered(app, new_app, demo_path):
    app.act("mark")
    strip = app.window.lazy_panels.keys
    app.answers.append(typed("Stollen\n<b>Ab&gesang</b>", "Use", QPlainTextEdit))
    strip.vocabulary.textActivated.emit("My list")
    app.transport.seek(16)
    strip.buttons[1].click()
    assert app.sections[2].name == "<b>Ab&gesang</b>" and app.starts[:4] == [0, 8, 16, 24]
    app.window.preferences.flush()
    later = new_app().open(demo_path)
    later.act("mark")
    assert later.window.lazy_panels.keys.keys == {"s": "Stollen", "b": "<b>Ab&gesang</b>"}


def test_blind_mode_shows_nothing_of_the_analysis_in_the_next_run_or_a_folder(
    app, new_app, demo_path, tmp_path
):
    app.act("blind")
    app.window.close()
    for name in ("one", "two"):
        shutil.copy(demo_path, tmp_path / f"{name}{demo_path.suffix}")
    later = new_app()
    later.open(tmp_path).until(
        lambda: later.document.song and not later.window.folders.current.songs.stale - {0}
    )
    workspace, songs = later.settle().workspace, later.window.folders.current.songs
    assert later.timeline.row_titles() == ["Time", "Waveform", "Bar numbers", "Sections"]
    assert not (workspace.matrices.isVisible() or workspace.granularity.isVisible() or later.sections)
    assert songs.summaries[1].sections and not songs.sections(0) + songs.sections(1)
    assert not any(
        later.window.commands.actions[name].isEnabled() for name in ("find", "compare", "take level")
    )
    later.activate()
    press_at(later, 0, "v")
    assert [each.name for each in songs.sections(0)] == ["Verse"]
    workspace.rows.reveal.click()
    assert workspace.matrices.isVisible() and songs.sections(1) and later.document.annotation().blind


def test_a_note_typed_on_another_lane_goes_to_the_users_section_there(app):
    app.click(app.timeline.lanes[LAPLACIAN_LANE], 30)
    app.press("N", typed("Drums drop out", "Keep", QPlainTextEdit))
    assert [each.start <= 30 < each.end for each in app.sections if each.note] == [True]


def test_with_no_section_to_name_what_is_typed_runs_no_shortcut(app):
    def type_a_sentence(box):
        QTest.keyClicks(box.focusWidget() or box, "the drums drop out, mostly")
        assert box.isVisible()
        button("Close")(box)

    app.act("start blank")
    app.act("mark")
    before = app.document.history.state
    app.press("N", type_a_sentence)
    assert app.document.history.state == before


def test_shift_clicked_sections_are_merged_by_m(app):
    app.click(app.lane, 12)
    QTest.mouseClick(app.lane, LEFT, Qt.KeyboardModifier.ShiftModifier, app.point(app.lane, 45))
    app.press("M")
    assert app.starts == [0, 8, 56, 72, 88, 104]


def test_songs_dropped_together_are_listed_and_no_others(empty_app, short_path, tmp_path):
    paths = [shutil.copy(short_path, tmp_path / f"{name}{short_path.suffix}") for name in ("b", "a", "c")]
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(each)) for each in paths[:2]])
    empty_app.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, PLAIN))
    empty_app.until(lambda: empty_app.document.song)
    assert [each.stem for each in empty_app.window.folders.current.songs.songs] == ["a", "b"]


def test_the_rest_is_proposed_in_the_users_terms_and_changes_nothing_until_it_is_accepted(app):
    app.press("Ctrl+N")
    for time, key in ((0, "i"), (8, "s"), (24, "b")):
        press_at(app, time, key)
    app.transport.seek(39.6)
    before = app.sections
    app.act("finish")
    assert app.sections == before and app.timeline.lanes[PROPOSAL].isVisible()
    app.document.notices.dismiss("proposal")
    assert not app.timeline.lanes[PROPOSAL].isVisible()
    app.act("finish")
    app.window.banners.banners["proposal"].button.click()
    assert app.starts == [0, 8, 24, 40, 56, 72, 88, 104] and app.form[:7] == "ABCBCDC"
    assert [each.name for each in app.sections[1:7]] == ["Solo", "Bridge", "Solo", "Bridge", "", "Bridge"]
    app.act("undo")
    assert app.sections == before and not app.timeline.lanes[PROPOSAL].isVisible()


@pytest.mark.parametrize("playhead", [0, 24])
def test_a_mark_just_made_keeps_its_name_and_gets_its_end(app, playhead):
    app.press("Ctrl+N")
    for time, key in ((0, "i"), (8, "v"), (24, "b")):
        press_at(app, time, key)
    app.transport.seek(playhead)
    app.act("finish")
    app.document.notices.act("proposal")
    assert app.starts == [0, 8, 24, 40, 56, 72, 88, 104]
    assert [each.name for each in app.sections[:5]] == ["Intro", "Verse", "Bridge", "Verse", "Bridge"]


def test_the_strips_box_turns_blind_mode_on_and_off(app):
    app.act("mark")
    for blind in (True, False):
        app.window.lazy_panels.keys.blind.click()
        assert app.document.lanes.blind == blind != app.workspace.matrices.isVisible()


def test_a_section_that_the_playhead_is_still_in_goes_on_to_its_end(app):
    app.press("Ctrl+N")
    for time, key in ((0, "i"), (8, "v"), (24, "c"), (40, "v")):
        press_at(app, time, key)
    app.transport.seek(44)
    app.act("finish")
    app.document.notices.act("proposal")
    assert app.starts == [0, 8, 24, 40, 56, 72, 88, 104]
