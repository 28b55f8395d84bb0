"""The Step by step tab."""

from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest

from msa_gui.document.steps import steps_of
from msa_gui.pipeline.methods import METHODS
from msa_gui.pipeline.parameters import Parameters
from tests.pdf_reader import needs_poppler, read_pdf
from tests.ui.driver import LEFT, PLAIN, file


def page_of(app, method, name):
    """Go to a step by mouse."""
    tabs = app.workspace.matrices
    tabs.show_steps(method)
    app.until(lambda: tabs.steps)
    [button] = [each for each in tabs.steps.buttons if each.text() == name and each.isVisibleTo(tabs)]
    QTest.mouseClick(button, LEFT)
    app.settle().flush()
    return tabs.steps.canvas.currentWidget()


def test_every_step_of_every_method_draws_itself_and_changes_no_section(empty_app, short_path):
    app = empty_app.open(short_path)
    analysis = app.document.analysis
    for method in METHODS:
        for step in steps_of(method):
            page, steps = page_of(app, method, step.name), app.workspace.matrices.steps
            assert page is not steps.canvas.placeholder, (method, step.name)
            image = page.grab().toImage()
            places = [(x, y) for x in range(0, image.width(), 7) for y in range(0, image.height(), 7)]
            assert len({image.pixel(*each) for each in places}) > 5, (method, step.name)
            assert step.sentence[:20] in steps.panel.text.text() and steps.panel.source.text()
    assert app.document.analysis is analysis and not app.document.has_unsaved_work


def test_y_y_transposed_has_rank_m_at_every_m_and_the_slider_marks_its_tile(app):
    page = page_of(app, "laplacian", "Y Yᵀ")
    assert len(page.tiles) == 10 and all(each.isVisible() for each in page.tiles)
    for m, tile in enumerate(page.tiles, 1):
        beats = range(0, len(tile.plot.picture.edges) - 1, 8)
        values = np.array([[tile.plot.picture.value(row, column) for column in beats] for row in beats])
        assert np.linalg.matrix_rank(values, tol=1e-4) == m
        assert np.allclose(values.diagonal(), 1, atol=1e-5)
    for m in (3, 6):
        app.workspace.granularity.slider.setValue(m)
        assert [each.is_chosen for each in page.tiles] == [each == m for each in range(1, 11)]
        own = app.matrix("laplacian").hierarchy.levels[m]
        assert [each.start for each in app.document.lanes.segments(page.strip.lane)] == [e.start for e in own]


def test_k_follows_the_dragged_line_and_one_click_puts_it_to_use(app):
    page, before = page_of(app, "elastic-net", "Eigenvalues"), app.sections
    chart, panel = page.chart, app.workspace.matrices.steps.panel

    def point(tau):
        return chart.mapFromScene(chart.getViewBox().mapViewToScene(QPointF(20, tau)))

    assert panel.controls["tau"][0].slider.value() == round(100 * page.line.value()) > 1
    start, end = point(page.line.value()), point(0.75)
    app.move(chart.viewport(), start, LEFT.NoButton)
    QTest.mousePress(chart.viewport(), LEFT, PLAIN, start)
    app.until(lambda: app.move(chart.viewport(), end) or page.line.value() > 0.7)
    QTest.mouseRelease(chart.viewport(), LEFT, PLAIN, end)
    tau = app.settle().document.exploration.trial["tau"]
    values = app.document.results.get(app.window.context.step.step.result("elastic-net")).values
    k = len(values) - round(np.where(values < tau, np.log2(1 + (values / tau) ** 2), 1).sum())
    assert tau == pytest.approx(0.75, abs=0.02) and f"K = {k}" in page.title.text()
    assert page.bars.opts["brushes"].count(app.window.palette().highlight()) == k
    assert app.sections == before and app.document.parameters == Parameters()

    assert "Elastic net" in panel.difference.text()
    panel.use.click()
    assert app.settle().document.parameters == Parameters(method="elastic-net", tau=tau)
    assert app.document.analysis.hierarchy.suggested == min(k, 10) and not panel.use.isEnabled()
    app.act("undo")
    assert app.sections == before


def test_a_slider_recomputes_its_step_and_reset_goes_back(app):
    page, analysis = page_of(app, "laplacian", "R"), app.document.analysis
    panel, links = app.workspace.matrices.steps.panel, page.plots[0].overlay.picture.values.sum()
    [control] = panel.controls["neighbours"]
    assert control.readout.text().endswith("(auto)")
    control.slider.setValue(3)
    app.until(lambda: page.plots[0].overlay.picture.values.sum() < links)
    assert page.plots[0].overlay.picture.values.sum(axis=0).max() <= 3
    assert app.settle().document.analysis is analysis and "3" in panel.difference.text()
    panel.reset.click()
    assert app.settle() and page.plots[0].overlay.picture.values.sum() == links


@pytest.mark.still_playhead
def test_a_click_in_the_time_lag_form_plays_a_beat_and_the_one_that_much_earlier(app, monkeypatch):
    page = page_of(app, "ridge", "Z")
    app.workspace.matrices.steps.panel.lag.click()
    plot, played = page.plots[0].overlay, []
    monkeypatch.setattr(app.transport, "play_passages", played.extend)
    QTest.mouseClick(plot, LEFT, PLAIN, QPoint(plot.x_of(60), round(plot.height() * 32 / 112)))
    assert [start for start, _ in played] == pytest.approx([60, 28], abs=1.2)


def test_other_features_than_the_sections_have_are_said_and_can_be_used(app):
    tabs = app.workspace.matrices
    app.act("method elastic-net")
    assert not tabs.use.isVisible()
    before = app.sections
    tabs.features.setCurrentText("Chroma (harmony)")
    assert app.settle().sections == before and "do not use Chroma" in tabs.readout.toolTip()
    tabs.use.click()
    assert app.settle().document.parameters.features == ("chroma",) and not tabs.use.isVisible()
    assert app.document.analysis.hierarchy.levels == app.matrix("elastic-net").hierarchy.levels


@needs_poppler
@pytest.mark.parametrize(
    ("method", "name", "words"),
    [
        ("laplacian", "Y Yᵀ", "m=10"),
        ("laplacian", "Eigenvectors", "Scaled value"),
        ("laplacian", "Sections", "Entropy H"),
        ("ridge", "Eigenvalues", "gives K ="),
        ("fused", "Boundary odds", "Probability"),
    ],
)
def test_each_kind_of_step_saves_as_a_figure(app, tmp_path, method, name, words):
    page_of(app, method, name)
    for suffix in ("svg", "pdf", "png"):
        app.act("figure step", file(tmp_path / f"step.{suffix}"))
    text = "".join(ElementTree.parse(tmp_path / "step.svg").getroot().itertext())
    assert words in text and f"demo \u2013 {METHODS[method].title}" in text
    assert words in read_pdf(tmp_path / "step.pdf")[0].text
    assert QImage(str(tmp_path / "step.png")).width() > 1500


def test_the_eigenvectors_are_numbered_and_those_in_use_are_marked(app):
    page = page_of(app, "laplacian", "Eigenvectors")
    plot = page.plots[0].overlay
    assert plot.row_labels == tuple(map(str, range(1, 11))) and page.strips[0].isVisible()
    for m in (3, 8):
        app.workspace.granularity.slider.setValue(m)
        assert page.row_mark.height() == pytest.approx(plot.height() * m / 10, abs=1)
    assert not page_of(app, "laplacian", "A").row_mark.isVisible()
