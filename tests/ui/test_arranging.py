"""Rearranging the demo song by mouse and keys."""

import numpy as np
import pytest
import soundfile
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from msa_gui.ui.matrices.overlay import PictureOverlay
from tests.ui.driver import LEFT, PLAIN, button, file, focused

pytestmark = pytest.mark.still_playhead


@pytest.fixture
def strip(app):
    app.press("Ctrl+Shift+R")
    return app.window.lazy_panels.arrangement


def form(strip):
    return "".join(each.label for each in strip.lane.blocks)


def fit(app, text):
    app.window.lazy_panels.arrangement.length.setFocus()
    focused().selectAll()
    QTest.keyClicks(focused(), text)
    QTest.keyClick(focused(), Qt.Key.Key_Return)
    app.settle().flush()


def test_blocks_are_dragged_and_dropped_and_the_result_plays_at_once(app, strip):
    lane, player = strip.lane, app.transport.player
    app.drag(lane, 80, 10)
    assert form(strip) == "ADBCBCCE" and lane.selected == 1 and not app.transport.playing
    app.click(lane, 12)
    assert app.transport.playing and player.position == pytest.approx(8, abs=0.05)
    assert app.transport.position == pytest.approx(72, abs=0.05)
    app.press("Del")
    assert form(strip) == "ABCBCCE" and app.form == "ABCBCDCE" and app.transport.playing
    assert app.transport.position == pytest.approx(8, abs=0.05)
    app.press("Ctrl+Z")
    assert form(strip) == "ADBCBCCE"
    app.click(app.lane, 30)
    assert app.transport.splice is None and player.position == pytest.approx(24, abs=0.05)
    strip.bar.buttons["Add at the end"].click()
    assert form(strip) == "ADBCBCCEC"
    strip.done.click()
    assert app.transport.splice is None and app.timeline.seams.isHidden() and app.document.work.arrangement


def test_a_typed_length_gives_seams_to_hear_everywhere_and_a_file(app, strip, tmp_path):
    fit(app, "soon")
    assert "seconds or M:SS" in app.banner("fit")
    strip.exact.setChecked(True)
    fit(app, "1:19")
    arrangement, row = app.document.work.arrangement, app.timeline.seams
    assert not app.banner("fit") and strip.choices.currentText() == "1.  1:19, 1 seam, good, 1.3% faster"
    matrix = next(each for each in app.window.findChildren(PictureOverlay) if each.isVisible())
    marks = [
        (strip.lane, QPoint(round(strip.lane.x_of(arrangement.offsets[1])), 8)),
        (row, row.mark_of(0).toPoint()),
        (matrix, matrix.seam_places()[0].toPoint()),
    ]
    for widget, place in marks:
        app.transport.rewind()
        QTest.mouseClick(widget, LEFT, PLAIN, place)
        assert app.transport.playing and app.document.seams.selected == 0
        assert app.transport.position == pytest.approx(arrangement.jumps[0][0] - 4, abs=0.05)
    strip.bar.buttons["Try another"].click()
    assert app.document.work.arrangement.jumps != arrangement.jumps
    app.answers += [button("Export…"), file(tmp_path / "edit.flac")]
    strip.export.click()
    app.settle()
    assert soundfile.info(tmp_path / "edit.flac").duration == pytest.approx(79, abs=1e-3)

    def check_chart(dialog):
        assert "1:20" in str(dialog.chart) and "1:52" not in str(dialog.chart)
        dialog.reject()

    app.answers.append(check_chart)
    strip.chart.click()
    assert not app.answers


def test_a_loop_is_chosen_heard_and_written(app, strip, tmp_path):
    strip.loops.menu().aboutToShow.emit()
    strip.loops.menu().actions()[0].trigger()
    start, end = app.document.seams.loop
    assert app.transport.playing and app.transport.position == pytest.approx(end - 4, abs=0.05)
    app.answers.append(file(tmp_path / "loop.flac"))
    strip.bar.buttons["Export the loop…"].click()
    app.settle()
    sound, rate = soundfile.read(tmp_path / "loop.flac")
    assert len(sound) == round(end * rate) and b"LOOPSTART=" in (tmp_path / "loop.flac").read_bytes()[:2000]
    assert app.document.work.arrangement is None and np.isclose((end - start + 1) % 2, 1, atol=0.05)


def test_a_selected_seam_can_be_undone_or_reset_away(app, strip):
    for remove in (app.document.undo, strip.reset.click):
        strip.arranger.drop(3)
        app.document.seams.select(0)
        remove()
        assert form(strip) == "ABCBCDCE" and strip.bar.buttons["Try another"].isHidden()


def test_enter_fits_although_a_section_is_selected(app, strip):
    app.document.lanes.select(app.document.lanes.main, 2)
    fit(app, "1:20")
    assert app.document.work.arrangement and not app.transport.playing


def test_loop_goes_on_playing_the_section_that_is_heard(app, strip):
    strip.arranger.move(5, 1)
    app.click(strip.lane, 12)
    app.press("L")
    assert app.transport.playing and app.transport.is_looping(app.sections[5])


def test_the_title_follows_the_theme_and_a_saved_arrangement_is_mentioned(app, strip, new_app, tmp_path):
    for theme in ("dark", "light"):
        app.act(f"theme {theme}")
        app.flush()
        assert strip.title.palette().windowText() == app.window.palette().windowText()
    strip.arranger.drop(3)
    app.press("Ctrl+Shift+S", file(tmp_path / "edit.msa"))
    assert "has an arrangement" in new_app().open(tmp_path / "edit.msa").status


def test_a_loop_of_one_piece_is_not_offered_with_the_next(empty_app, concert_path):
    app = empty_app.open(concert_path)
    app.press("Ctrl+Shift+R")
    strip = app.window.lazy_panels.arrangement
    strip.loops.menu().aboutToShow.emit()
    strip.loops.menu().actions()[0].trigger()
    assert strip.title.text().endswith("piece 1") and strip.bar.buttons["Export the loop…"].isVisible()
    app.transport.seek(80)
    app.until(lambda: strip.title.text().endswith("piece 2"))
    assert strip.bar.buttons["Export the loop…"].isHidden() and not app.document.seams.jumps
