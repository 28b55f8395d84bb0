from PySide6.QtCore import QByteArray, QEvent, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QSplitter, QWidget

from msa_gui.document.lane import LAPLACIAN_LANE, REFERENCE
from msa_gui.ui.preferences import Preferences
from tests import found_chords
from tests.ui.driver import LEFT


def side(app):
    app.flush()
    return app.workspace.matrices.grid.cards["ridge"].plot.width()


def test_the_matrices_fill_their_width_on_a_small_screen(app):
    assert 4 * side(app) > 0.89 * app.workspace.matrices.width() and app.timeline.waveform.height() >= 68


def test_the_levels_and_the_matrices_fold_away_and_stay_so(app, new_app, short_path):
    rows, waves = app.workspace.rows, app.timeline.waveform.height()
    QTest.mouseClick(rows.granularity.fold, LEFT)
    QTest.mouseClick(rows.matrices.fold, LEFT)
    app.flush()
    assert app.timeline.waveform.height() > waves + 280
    place = app.lane.mapTo(app.window, QPoint())
    app.drag(app.lane, 24, 22)
    app.flush()
    assert app.banner("offer") and app.lane.mapTo(app.window, QPoint()) == place
    app.act("undo")
    app.window.close()

    again = new_app().open(short_path)
    rows = again.workspace.rows
    assert not again.timeline.levels.isVisible() and not rows.matrices.isVisible()
    QTest.mouseClick(rows.unfold, LEFT)
    QTest.mouseClick(rows.granularity.fold, LEFT)
    assert again.timeline.levels.isVisible() and side(again) > 200 and not rows.unfold.isVisible()


def test_a_dragged_divider_is_kept_and_so_is_one_from_an_earlier_release(new_app, short_path):
    earlier = QSplitter(Qt.Orientation.Vertical)
    for _ in range(2):
        earlier.addWidget(QWidget())
    earlier.setSizes([440, 190])
    preferences = Preferences()
    preferences.set("layout/rows", QByteArray(earlier.saveState()))
    app = new_app().open(short_path)
    assert side(app) < 125

    handle = app.workspace.rows.handle(1)
    QTest.mousePress(handle, LEFT, pos=QPoint(50, 1))
    app.move(handle, QPoint(50, -49))
    QTest.mouseRelease(handle, LEFT, pos=QPoint(50, 1))
    dragged = side(app)
    app.window.close()
    assert 150 < dragged < 180 and abs(side(new_app().open(short_path)) - dragged) <= 1


def test_a_reference_takes_the_colours_of_what_it_overlaps(app, tmp_path):
    def colour(lane, time):
        return lane.grab().toImage().pixelColor(round(lane.x_of(time)), 3)

    (tmp_path / "theirs.lab").write_text("0 24 chorus\n24 40 A\n40 56 chorus\n56 72 A\n72 80 x\n80 88 y\n")
    app.drop(tmp_path / "theirs.lab")
    reference = app.timeline.lanes[REFERENCE]
    assert [colour(reference, time) for time in (20, 36, 77)] == [
        colour(app.lane, time) for time in (20, 36, 77)
    ]
    assert colour(reference, 86) not in [colour(app.lane, time) for time in range(6, 112, 8)]
    assert not app.document.has_unsaved_work


def test_parameters_lists_one_methods_settings_marks_the_changed_and_can_be_undone(app):
    def listed():
        return {name for name, label in panel.labels.items() if label.isVisible()}

    panel, everyones = app.workspace.parameters, {"max_level", "tempo_factor", "metre", "downbeat_shift"}
    panel.fold.setChecked(True)
    app.drag(app.lane, 24, 28)
    assert listed() == everyones
    panel.method_filter.setCurrentText("Ridge")
    panel.method_filter.activated.emit(panel.method_filter.currentIndex())
    assert {"ridge_chroma", "tau"} <= listed() and not {"l1_atm", "neighbours", "distance"} & listed()
    for _ in range(3):
        panel.editors["ridge_chroma"][0].stepUp()
    app.act("method laplacian")
    assert listed() == everyones | {
        "neighbours",
        "window",
        "eigenvector_smoothing",
        "harmonic",
        "ridge_chroma",
    }
    assert [name for name, label in panel.labels.items() if "<b>" in label.text()] == ["ridge_chroma"]
    assert panel.fold.text() == "Parameters (1 changed)"

    app.press("Ctrl+Z")
    assert (app.document.parameters.method, app.document.parameters.ridge_chroma) == ("fused", 0.25)
    app.press("Ctrl+Z")
    assert (panel.editors["ridge_chroma"][0].value(), app.starts[2], listed()) == (0.1, 28, everyones)
    app.act("redo")
    panel.labels["ridge_chroma"].linkActivated.emit("ridge_chroma")
    assert app.document.parameters.ridge_chroma == 0.1


def test_the_laplacian_has_a_lane_from_the_start_and_one_click_puts_it_in_use(app, new_app):
    assert not new_app().timeline.lanes[LAPLACIAN_LANE].isHidden()
    lane, title = app.timeline.lanes[LAPLACIAN_LANE], app.timeline.laplacian_title
    app.workspace.granularity.slider.setValue(3)
    starts = [each.start for each in app.matrix("laplacian").hierarchy.levels[3]]
    app.click(lane, starts[1] + 1)
    assert app.document.lanes.selection.segment.start == starts[1] and "m=3" in title.text()
    QTest.mouseClick(title, LEFT, pos=QPoint(title.width() - 15, title.height() * 3 // 4))
    assert [each.start for each in app.settle().sections] == starts and not lane.isVisible()
    assert app.workspace.granularity.method.currentText() == "Laplacian"


def test_the_waveform_and_then_the_levels_give_way_to_the_matrices(app, tmp_path):
    app.window.resize(1366, 768)
    app.until(lambda: app.workspace.width() == 1366)
    waveform, levels = app.timeline.waveform, app.timeline.levels
    waves, stack = waveform.height(), levels.height()
    (tmp_path / "theirs.lab").write_text("0 24 a\n24 112 b\n")
    app.drop(tmp_path / "theirs.lab")
    app.drag(app.lane, 24, 28)
    QApplication.sendEvent(app.timeline, QEvent(QEvent.Type.Leave))
    assert side(app) >= 200 and waveform.height() < waves and levels.height() == stack
    app.window.resize(1366, 680)
    app.until(lambda: app.window.height() == 680)
    assert side(app) >= 200 and (levels.height() < stack or levels.isHidden())


def test_the_steps_get_the_room_and_give_it_back(app):
    before = app.workspace.rows.sizes()
    app.act("steps tab")
    app.drain()
    assert app.timeline.waveform.height() == 44 and not app.timeline.levels.isVisible()
    app.act("affinities tab")
    app.flush()
    assert app.workspace.rows.sizes() == before and app.timeline.levels.isVisible()


def test_however_many_rows_are_shown_the_matrices_keep_200_pixels_or_fold_away(app, monkeypatch):
    found_chords.install(monkeypatch)
    app.window.resize(1366, 768)
    folded = []
    for name in ("add phrases", "chords", "mark", "explain", "sound chroma", "keep waveform", "odds"):
        app.act(name)
        app.document.notices.dismiss(*app.document.notices.shown)
        app.drain().flush()
        plot = app.workspace.matrices.grid.cards["ridge"].plot
        folded.append(not plot.isVisible())
        assert plot.width() >= 200 if plot.isVisible() else app.workspace.rows.unfold_crowded.isVisible(), (
            name
        )
    assert not folded[1] and folded[-1]
