import subprocess
import sys
from dataclasses import replace

import numpy as np
import pyqtgraph
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest

from msa_gui.affinity.pictures import Picture, affinity_picture, distance_picture, shades_between
from msa_gui.annotations.model import Segment
from msa_gui.document.lane import LEVEL
from msa_gui.ui.matrices.colour_maps import colour_table
from msa_gui.ui.matrices.pyqtgraph_plots import LargePlot
from tests.ui.driver import LEFT, PLAIN

SHIFT, NO_BUTTON = Qt.KeyboardModifier.ShiftModifier, Qt.MouseButton.NoButton


@pytest.mark.parametrize("name", ["viridis", "CET-D1"])
def test_the_colours_are_pyqtgraphs(qapp, name):
    theirs = pyqtgraph.colormap.get(name).map(np.linspace(0, 1, 256), mode="byte")[:, :3]
    assert np.allclose(colour_table(name), theirs, atol=1)


def enlarged(app, name):
    card = app.workspace.matrices.grid.cards[name]
    card.enlarge.click()
    app.until(lambda: card.large_plot and card.large_plot.isVisible())
    app.flush()
    return card.large_plot


def colour_at(plot, point):
    """Of the window, so that whatever is drawn beneath an overlay is seen."""
    return plot.window().grab().toImage().pixelColor(plot.mapTo(plot.window(), point))


def ticks(axis):
    return dict(axis._tickLevels[0])


@pytest.mark.parametrize(("make", "sign"), [(affinity_picture, 1), (distance_picture, -1)])
def test_the_legend_gives_the_values_at_which_the_shades_change(make, sign):
    values = np.random.default_rng(0).random((200, 200)) ** 3
    picture = make(values, np.arange(201.0))
    assert list(picture.legend) == [0, 64, 128, 191, 255]
    for shade, value in picture.legend.items():
        assert set(picture.shades[values == value]) == {shade}
    assert (picture.shades[sign * values < sign * picture.legend[255]] < 255).all()
    assert (picture.shades[sign * values > sign * picture.legend[0]] > 0).all()


@pytest.mark.still_playhead
def test_a_matrix_of_one_piece_is_blank_and_inert_beyond_it_whether_small_or_large(app):
    def check(plot):
        app.transport.seek(0)
        plot.show_picture(replace(whole, edges=20 + whole.edges * 30 / whole.edges[-1]))
        for time, row_time, inside in ((10, 30, False), (30, 60, False), (25, 45, True)):
            point = QPoint(plot.x_of(time), plot.y_of(row_time))
            assert (colour_at(plot, point) != plot.palette().base().color()) == inside
            app.move(plot, point, NO_BUTTON)
            assert bool(app.status) == inside
            QTest.mouseClick(plot, LEFT, pos=point)
            assert (app.transport.position > 0) == inside
        app.document.viewport.point_at(None)

    small = app.workspace.matrices.grid.cards["sdm"].plot
    whole = small.picture
    check(small)
    large = enlarged(app, "sdm")
    check(large.overlay)
    app.document.matrix_viewport.confine_to(Segment(20, 50, "2"))
    assert large.viewRange() == [[20, 50], [20, 50]] and large.overlay.picture_rect() == large.overlay.rect()


def test_an_enlarged_matrix_has_axes_and_shares_the_zoom_the_marks_and_the_contrast(app):
    large, viewport = enlarged(app, "ridge"), app.document.viewport
    plot, strip = large.overlay, app.workspace.matrices.grid.cards["ridge"].strip
    assert plot.width() == plot.height() == strip.width() > 450
    assert plot.mapTo(app.window, QPoint()).x() == strip.mapTo(app.window, QPoint()).x()

    corner, other = QPoint(plot.x_of(20), plot.y_of(50)), QPoint(plot.x_of(60), plot.y_of(70))
    QTest.mousePress(plot, LEFT, SHIFT, corner)
    app.move(plot, other, modifiers=SHIFT)
    QTest.mouseRelease(plot, LEFT, SHIFT, other)
    assert (viewport.start, viewport.top, viewport.span) == pytest.approx((20, 50, 40), abs=0.3)
    assert not app.transport.playing
    assert (ticks(large.getAxis("top"))[30], ticks(large.getAxis("left"))[70]) == ("0:30", "1:10")
    drawn_at = large.mapFromScene(large.getViewBox().mapViewToScene(QPointF(30, 70))) - plot.pos()
    assert drawn_at.toTuple() == pytest.approx((plot.x_of(30), plot.y_of(70)), abs=1)

    viewport.point_at(None)
    app.transport.seek(45)
    app.document.lanes.select(LEVEL, 2)  # the choruses, from 24, 56 and 88 s
    chorus = app.sections[2]
    assert colour_at(plot, QPoint(plot.x_of(45), 9)) == QColor("#ff3b4e")
    assert colour_at(plot, QPoint(plot.x_of(chorus.end), plot.y_of(60))) == QColor("white")
    QTest.mouseClick(large.viewport(), LEFT, PLAIN, plot.pos() + QPoint(plot.x_of(35), -8))
    assert app.transport.position == pytest.approx(35, abs=0.1)

    before = large.image.lut.mean()
    app.workspace.matrices.contrast.setValue(10)
    assert large.image.lut.mean() < before
    for theme in ("dark", "light"):
        app.act(f"theme {theme}")
        app.flush()
        assert large.getAxis("top").textPen().color() == app.window.palette().placeholderText().color()
        assert colour_at(large, QPoint(2, 2)) == app.window.palette().window().color()


def test_a_large_plot_shows_features_by_time_in_their_own_values(app):
    values = np.outer([1, 2, 3], [0, 1e-5, 2e-5, 1e-5])
    picture = Picture(values, np.array([0, 14, 56, 84, 112]), shades_between(values, 0, 6e-5), tuple("CDE"))
    large = LargePlot(app.window.context)
    large.setParent(app.window)
    large.resize(large.margins.left() + 448 + large.margins.right(), large.margins.top() + 150)
    large.show_picture(picture, "energy")
    large.show()
    plot, viridis = large.overlay, pyqtgraph.colormap.get("viridis")
    for (x, y), value in {(30, 20): 0, (100, 70): 2e-5, (230, 140): 6e-5, (440, 140): 3e-5}.items():
        expected = viridis.map(value / 6e-5)[:3].tolist()
        assert colour_at(plot, QPoint(x, y)).getRgb()[:3] == pytest.approx(expected, abs=3)
    assert ticks(large.getAxis("left")) == {0.5: "C", 1.5: "D", 2.5: "E"}
    bar = large.colour_bar.axis
    assert (ticks(bar)[0], ticks(bar)[255], bar.labelText) == (
        "0.00",
        "6.00",
        "Energy (\u00d710<sup>-5</sup>)",
    )
    app.move(plot, QPoint(240, 70), NO_BUTTON)
    assert app.status.startswith("1:00.0, D: energy 0.00004.")


def test_the_window_opens_without_the_slow_libraries():
    script = "import sys, msa_gui.ui.application, msa_gui.ui.matrices.colour_maps as maps"
    script += "; maps.colour_table(maps.SEQUENTIAL); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"av", "librosa", "llvmlite", "mir_eval", "numba", "pyqtgraph", "scipy"} & set(loaded)
