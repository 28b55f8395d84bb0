import json
from collections import Counter
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, QRect, Qt
from PySide6.QtGui import QImage, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu, QScrollBar

import msa_gui
from msa_gui.affinity.pictures import CosinePicture, column_at, resample
from msa_gui.annotations.model import Segment
from msa_gui.annotations.text.times import clock_text
from msa_gui.document.lane import LEVEL, MethodLane
from msa_gui.document.matrices import MATRIX_METHODS, matrix_of
from msa_gui.document.results import BEATS
from msa_gui.document.work import Work
from msa_gui.features.beat_sync import unit_rows
from msa_gui.pipeline.methods import METHODS
from msa_gui.pipeline.parameters import SPECS, Parameters
from msa_gui.ui.theme import type_colours
from tests.ui.driver import LEFT, PLAIN, file


def cards(app):
    return app.workspace.matrices.grid.cards


def scroll(widget, point, notches):
    place = QPointF(point)
    turn, phase = QPoint(0, 120 * notches), Qt.ScrollPhase.NoScrollPhase
    QApplication.sendEvent(
        widget, QWheelEvent(place, place, QPoint(), turn, Qt.MouseButton.NoButton, PLAIN, phase, False)
    )


def test_the_lane_follows_the_slider_while_it_is_dragged_and_nothing_is_analysed(app):
    slider, seen = app.workspace.granularity.slider, {}
    QTest.mousePress(slider, LEFT, PLAIN, QPoint(5, 8))
    for x in range(5, slider.width(), 6):
        app.move(slider, QPoint(x, 8))
        seen[slider.value()] = app.sections
        assert not app.window.context.analyser.busy
        table = app.workspace.table
        assert table.model().rowCount() == table.verticalHeader().count() == len(app.sections)
        chorus = next(each for each in app.sections if each.start <= 27 < each.end)
        painted = app.lane.grab().toImage().pixelColor(app.point(app.lane, 27, 2))
        assert painted == type_colours(app.sections)[chorus.label]
    QTest.mouseRelease(slider, LEFT)
    assert seen == app.document.analysis.hierarchy.levels
    app.act("suggested")
    assert app.workspace.granularity.readout.text() == "m = 5 (suggested), 8 sections"


def test_every_method_is_beside_the_slider_which_drives_it_and_the_strips(app):
    box, slider = app.workspace.granularity.method, app.workspace.granularity.slider
    for name, method in list(METHODS.items())[1:]:
        box.showPopup()
        for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
            QTest.keyClick(box.view(), key)
        analysis = app.settle().document.analysis
        assert (box.currentText(), analysis.parameters["method"]) == (method.title, name)
        for m in (3, 6):
            slider.setValue(m)
            assert app.sections == analysis.hierarchy.levels[m]
            for shown in MATRIX_METHODS:
                own = app.matrix(shown).hierarchy.levels[m]
                strip = app.document.lanes.segments(cards(app)[shown].strip.lane)
                assert [each.start for each in strip] == [each.start for each in own]


def test_a_letter_that_does_not_fit_its_section_is_left_out(app):
    def colours(pixels):
        app.document.commit("Narrow", Work((Segment(50, 50 + pixels * 112 / app.lane.width(), "W"),)))
        image, left = app.lane.grab().toImage(), app.point(app.lane, 50).x()
        return {image.pixel(x, y) for x in range(left + 1, left + pixels - 2) for y in range(2, 18)}

    assert len(colours(30)) > 1
    assert len(colours(11)) == 1


def test_uneven_beats_are_drawn_at_their_times():
    shades, edges = np.array([[10, 20, 30]], np.uint8), np.array([0, 1, 7, 10])
    assert resample(shades, edges, 0, 10, 10, axis=1)[0].tolist() == [10] + [20] * 6 + [30] * 3
    assert resample(shades, edges, 6, 2, 4, axis=1)[0].tolist() == [20, 20, 30, 30]


@pytest.mark.parametrize(("beats_a_pixel", "pixels_a_beat"), [(1, 1), (3, 1), (1, 5)])
def test_a_pixel_of_y_y_transposed_is_the_mean_of_its_cells(beats_a_pixel, pixels_a_beat):
    points = unit_rows(np.random.default_rng(0).normal(size=(60, 4)).astype(np.float32))
    side = 24 * pixels_a_beat // beats_a_pixel
    early = 0.49 * 24 / side  # a pixel begins with the beat under its middle
    shown = CosinePicture(points, np.arange(61.0)).view(6 - early, 30 - early, 24, side, side)
    cells = np.kron((points @ points.T)[30:54, 6:30], np.ones((pixels_a_beat, pixels_a_beat)))
    means = cells.reshape(side, beats_a_pixel, side, beats_a_pixel).mean(axis=(1, 3))
    assert shown == pytest.approx(255 * np.clip((means + 0.2) / 1.2, 0, 1), abs=1.01)


def test_the_panel_holds_every_parameter_and_a_change_recomputes_only_its_matrix(app):
    panel, result = app.workspace.parameters, app.document.results.get
    assert not panel.fold.isChecked()
    panel.fold.click()
    assert set(panel.editors) == set(SPECS) - {"method", "form"}  # which have menus
    before = {name: result(name) for name in (*map(matrix_of, (*MATRIX_METHODS, "laplacian")), BEATS)}
    panel.editors["elastic_net_atm"][1].setValue(0.7)
    app.settle()
    assert app.document.parameters == Parameters(elastic_net_atm=(0.3, 0.7, 0.1))
    assert [name for name in before if result(name) is not before[name]] == [matrix_of("elastic-net")]
    panel.editors["max_level"][0].setValue(20)
    assert app.settle().workspace.granularity.slider.maximum() == 20
    panel.editors["tau"][0].stepUp()
    panel.reset.click()
    assert app.settle().document.parameters == Parameters()
    assert panel.editors["tau"][0].text() == "auto"


def test_a_parameter_has_the_keys_only_while_it_is_being_typed(empty_app, demo_path):
    def level_after_a_key():
        app.activate()
        QTest.keyClick(QApplication.focusWidget() or app.window, "]")
        return app.document.lanes.level

    app = empty_app
    app.workspace.parameters.fold.setChecked(True)  # as when it was left open
    app.open(demo_path)
    assert level_after_a_key() == 6
    field = app.workspace.parameters.editors["max_level"][0]
    field.setFocus()
    assert level_after_a_key() == 6
    place = app.timeline.waveform.mapTo(app.window, QPoint(50, 20))
    QTest.mouseClick(app.window.windowHandle(), LEFT, PLAIN, place)
    assert level_after_a_key() == 7
    field.setFocus()
    QTest.keyClick(field, Qt.Key.Key_Return)
    assert level_after_a_key() == 8


def test_an_svg_figure_keeps_zoomed_sections_inside_their_lane(app, tmp_path):
    app.document.viewport.show(30, 20)
    app.act("figure timeline", file(tmp_path / "timeline.svg"))
    boxes = list(ElementTree.parse(tmp_path / "timeline.svg").iterfind(".//{*}rect"))
    assert len(boxes) > 20 and min(float(box.get("x")) for box in boxes) == 0


def test_every_action_is_in_a_menu_and_no_key_is_used_twice(empty_app):
    actions = empty_app.window.commands.actions.values()
    assert all(any(isinstance(each, QMenu) for each in action.associatedObjects()) for action in actions)
    keys = Counter(key[0].toCombined() for action in actions for key in action.shortcuts())
    assert keys.most_common(1)[0][1] == 1


def test_it_fits_a_small_screen_and_remembers_its_layout(app, new_app):
    app.drag(app.lane, 24, 28)
    app.act("undo")
    assert app.window.minimumSizeHint().width() < 1200 and app.window.minimumSizeHint().height() < 680
    app.act("theme dark")
    app.act("steps tab")
    app.window.toolbar.volume.setValue(40)
    app.window.close()
    later = new_app()
    assert later.window.palette().window().color().lightness() < 80
    assert (later.workspace.matrices.tabs.currentIndex(), later.transport.player.volume) == (
        1,
        pytest.approx(0.16),
    )


def test_the_window_shows_what_python_gives(empty_app, short_path):
    app = empty_app.open(short_path)
    for method in ("laplacian", "elastic-net"):
        app.act(f"method {method}")
        assert app.document.analysis.hierarchy == msa_gui.analyze(short_path, method=method).hierarchy


def test_figures_as_png_and_svg(app, tmp_path):
    for name in ("timeline", "ridge"):
        app.act(f"figure {name}", file(tmp_path / f"{name}.png"))
        image = QImage(str(tmp_path / f"{name}.png"))
        assert image.width() > 1200
        assert (
            len({image.pixel(x, y) for x in range(0, image.width(), 9) for y in range(0, image.height(), 9)})
            > 8
        )
        app.act(f"figure {name}", file(tmp_path / f"{name}.svg"))
        words = "".join(ElementTree.parse(tmp_path / f"{name}.svg").getroot().itertext())
        assert {"timeline": "Chorus", "ridge": "Ridge"}[name] in words
        assert "demo" in words


def test_the_waveform_draws_beats_and_stronger_bar_lines_scrolls_and_follows_the_beats_and_the_theme(app):
    waveform, viewport = app.timeline.waveform, app.document.viewport
    viewport.show(23, 4)
    image, background = waveform.grab().toImage(), waveform.palette().base().color().lightness()

    def ink(time):
        x = round(waveform.x_of(time))
        return max(abs(image.pixelColor(x + aside, 1).lightness() - background) for aside in (-1, 0, 1))

    bar, beat = (app.document.beats.times[np.abs(app.document.beats.times - t).argmin()] for t in (24, 24.5))
    assert ink(bar) > ink(beat) > ink(24.25) == 0
    bar = app.timeline.findChild(QScrollBar)
    assert bar.isVisible()
    bar.triggerAction(QScrollBar.SliderAction.SliderPageStepAdd)
    assert (viewport.start, viewport.span) == (27, 4)

    def top_row():
        app.flush()
        image = app.timeline.waveform.grab().toImage()
        return np.array([image.pixelColor(x, 1).lightness() for x in range(image.width())])

    app.act("theme light")
    app.document.viewport.show(23, 8)
    lines = (top_row() < 255).sum()
    app.act("double")
    assert app.document.beats.tempo == pytest.approx(240, abs=1)
    assert (top_row() < 255).sum() == pytest.approx(2 * lines, abs=2)
    app.act("theme dark")
    assert top_row().max() < 100


def test_the_screen_shows_each_matrix_at_once_and_a_zoom_step_paints_it_once(app):
    """From the screen, because `grab` paints afresh and so would hide a repaint that was never asked for."""
    for name in MATRIX_METHODS:
        plot = cards(app)[name].plot
        picture = plot.picture
        for shown in (None, None, picture):
            plot.show_picture(shown)
            for _ in range(3):
                QApplication.processEvents()
            box = QRect(plot.mapTo(app.window, QPoint()), plot.size())
            seen = app.window.screen().grabWindow(app.window.winId(), *box.getRect()).toImage()
            assert seen == plot.grab().toImage().convertToFormat(seen.format()), name

    class Paints(QObject):
        def eventFilter(self, widget, event):
            painted[widget] += event.type() == QEvent.Type.Paint
            return False

    painted, watcher = Counter(), Paints()
    surfaces = [cards(app)[name].plot for name in MATRIX_METHODS]
    app.flush()
    for each in surfaces:
        each.installEventFilter(watcher)
    app.document.viewport.zoom(0.5, 50)
    for _ in range(3):
        QApplication.processEvents()
    assert [painted[each] for each in surfaces] == [1] * 4


def test_every_matrix_marks_the_playhead_crosshair_and_repeats_reads_out_a_cell_and_shares_the_zoom(app):
    plots = [cards(app)[name].plot for name in MATRIX_METHODS]

    def changed_near(action, time, row_time):
        def patches():
            boxes = [QRect(each.x_of(time) - 2, each.x_of(row_time) - 2, 5, 5) for each in plots]
            return [each.grab(box).toImage() for each, box in zip(plots, boxes, strict=True)]

        before = patches()
        action()
        return [old != new for old, new in zip(before, patches(), strict=True)]

    assert changed_near(lambda: app.transport.seek(50), 50, 15) == [True] * 4
    point = QPoint(plots[0].x_of(80), plots[0].x_of(35))
    assert changed_near(lambda: app.move(plots[0], point, Qt.MouseButton.NoButton), 80, 15) == [True] * 4
    assert changed_near(lambda: app.document.lanes.select(LEVEL, 2), 56, 96) == [True] * 4

    plot = cards(app)["ridge"].plot
    point = QPoint(plot.width() // 4, plot.height() // 2)
    app.move(plot, point, Qt.MouseButton.NoButton)
    time, row_time = app.document.viewport.pointer
    assert (time, row_time) == pytest.approx((28, 56), abs=0.6)
    value = plot.picture.values[column_at(plot.picture.edges, row_time), column_at(plot.picture.edges, time)]
    place = f"{clock_text(time, 1)} and {clock_text(row_time, 1)}"
    words, _, number = app.status.partition(".  ")[0].rpartition(" ")
    assert words == f"{place}: affinity" and float(number) == pytest.approx(value, rel=5e-3, abs=1e-9)
    other = cards(app)["l1"].plot.pixels(200)[0]
    scroll(plot, point, 3)
    assert app.document.viewport.span == pytest.approx(112 * 0.8**3)
    assert plot.times_at(QPointF(point)) == pytest.approx((time, row_time))
    assert not np.array_equal(cards(app)["l1"].plot.pixels(200)[0], other)
    scroll(app.timeline.waveform, QPoint(300, 9), -9)
    assert app.document.viewport.span == 112


def test_the_four_matrices_are_bright_where_choruses_meet_and_the_fused_one_can_stand_beside_them(app):
    for feature in range(3):
        app.workspace.matrices.features.setCurrentIndex(feature)
        app.settle()
        for name in MATRIX_METHODS:
            card = cards(app)[name]
            assert card.plot.width() == card.plot.height() == card.strip.width() > 180
            assert card.plot.x() == card.strip.x()
            picture = card.plot.picture
            chorus, repeat, bridge = (
                column_at(picture.edges, time) + np.arange(24) for time in (26.1, 58.1, 74.1)
            )
            assert picture.shades[chorus, repeat].mean() > picture.shades[chorus, bridge].mean() + 60
            assert 30 < picture.shades.mean() < 190

    assert not cards(app)["fused"].isVisible() and app.matrix("fused") is None
    app.act("fused matrix")
    shown = {name: card for name, card in cards(app.settle()).items() if card.isVisible()}
    assert list(shown) == ["fused", "sdm", "ridge", "elastic-net", "l1"]
    picture = shown["fused"].plot.picture
    verse, chorus, next_chorus = np.searchsorted(picture.edges, [10.2, 26.2, 58.2]) - 1
    assert picture.value(chorus, next_chorus) > 0.7 > 0.3 > picture.value(chorus, verse)
    assert [each.start for each in app.document.lanes.segments(MethodLane("fused"))] == [
        each.start for each in app.sections
    ]


def test_all_arrays_are_saved_and_low_rank_can_be_shown_and_enlarged(empty_app, short_path, tmp_path):
    app = empty_app.open(short_path)
    app.act("arrays", file(tmp_path / "all"))
    with np.load(tmp_path / "all.npz") as arrays:
        beats = len(arrays["edges"]) - 1
        assert [arrays[name].shape for name in ("mfcc", "chroma", "atm", "cqt")] == [
            (beats, d) for d in (12, 12, 768, 72)
        ]
        papers = [each for name, each in arrays.items() if name != "fused"]
        assert sum(each.shape == (beats, beats) for each in papers) == 5 * 3 + 3
        assert arrays["fused"].shape == (len(arrays["fused_edges"]) - 1,) * 2
        assert json.loads(str(arrays["parameters"]))["window"] == 17

    app.workspace.matrices.extras["low-rank"].click()
    card = cards(app.settle())["low-rank"]
    assert card.isVisible() and card.plot.picture and app.document.lanes.segments(MethodLane("low-rank"))
    small = card.plot.width()
    card.enlarge.click()
    app.until(lambda: card.large_plot and card.large_plot.overlay.width() > 2 * small)
    app.press("Esc")
    app.until(lambda: card.plot.width() == small and app.timeline.isVisible())
    assert card.plot.isVisible() and not card.large_plot.isVisible()


def test_correcting_the_beats_reanalyses_and_can_be_undone(app):
    app.act("double")
    assert app.document.beats.tempo == pytest.approx(240, abs=1)
    app.act("undo")
    app.act("bars later")
    assert app.document.beats.downbeats[0] == pytest.approx(0.5, abs=0.05)
    app.act("metre 3")
    assert app.document.analysis.beats.metre == 3
    app.act("reset beats")
    assert app.form == "ABCBCDCE"
