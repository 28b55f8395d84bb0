import numpy as np
import pyqtgraph as pg
import pytest
import soundfile
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest

from msa_gui.document.explanation import EXPLANATION
from msa_gui.ui.figures import TIMELINE, save_figure
from msa_gui.ui.timeline.plot_row import PlotRow
from msa_gui.ui.timeline.plot_scene import PlotScene
from tests.ui.driver import LEFT


def drawn(app, row):
    """The row's scene, once it shows the latest results."""
    app.until(lambda: not app.document.results.missing and row.plotted_scene())
    app.flush()
    return row.plotted_scene()


def item(scene, kind):
    return next(each for each in scene.box.addedItems if isinstance(each, kind))


def lightness(row):
    """(height, width) of the plot, without the gap under it."""
    image = row.grab().toImage().convertToFormat(QImage.Format.Format_Grayscale8)
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1)
    return pixels[:-2, : image.width()].astype(float)


def note_heard(row, time):
    """The label on the axis that is nearest to the brightest pixels at that time."""
    column = lightness(row)[:, round(row.x_of(time))]
    scene = row.plotted_scene()
    height = scene.axis.range[1] * (1 - np.flatnonzero(column == column.max()).mean() / len(column))
    return min(scene.axis._tickLevels[0], key=lambda tick: abs(tick[0] - height))[1]


@pytest.fixture
def two_notes(empty_app, tmp_path):
    """A4 until 6 s, and then C5."""
    times = np.arange(12 * 22050) / 22050
    soundfile.write(
        tmp_path / "notes.wav", 0.5 * np.sin(2 * np.pi * np.where(times < 6, 440, 523.25) * times), 22050
    )
    empty_app.act("matrices")
    return empty_app.open(tmp_path / "notes.wav")


def test_a_note_lies_at_its_name_and_starts_sharply_when_zoomed_in(two_notes):
    app, rows = two_notes, two_notes.timeline.plots.pictures
    for name, notes in (
        ("chroma", {3: "A", 9: "C"}),
        ("ear", {9: "C5"}),
        ("spectrogram", {3: "A4", 9: "C5"}),
    ):
        app.act(f"sound {name}")
        drawn(app, rows[name])
        assert {time: note_heard(rows[name], time) for time in notes} == notes, name
    assert not app.timeline.waveform.isVisible()

    row = rows["spectrogram"]
    app.document.viewport.show(5, 2)
    app.until(lambda: row.is_sharp)
    assert [note_heard(row, time) for time in (5.97, 6.03)] == ["A4", "C5"]


def test_the_choice_of_picture_is_at_the_waveform_and_is_remembered(two_notes, new_app):
    for action in two_notes.timeline.sound_button.menu().actions():
        if action.text() in ("&Chroma", "&Keep the waveform beside the picture"):
            action.trigger()
    two_notes.settle().window.close()
    again = new_app().open(two_notes.document.source.path)
    row = again.timeline.plots.pictures["chroma"]
    assert drawn(again, row) and row.isVisible() and again.timeline.waveform.isVisible()
    assert again.timeline.sound_button.text() == "Chroma"


@pytest.mark.still_playhead
def test_a_clicked_beat_shows_its_column_of_z_and_plays_what_explains_it(app, monkeypatch):
    plots, document, played = app.timeline.plots, app.document, []
    monkeypatch.setattr(app.transport, "play_passages", played.append)
    document.exploration.show_features(("chroma",))
    app.window.context.explanation_requested.emit()
    app.click(app.timeline.waveform, 30.25)
    plan, get = document.matrix_plan(), document.results.runner.get
    edges = get(plan.edges)
    beat = np.searchsorted(edges, 30.25) - 1
    for method, row in plots.columns.items():
        column, bars = get(plan.comparison(method, "chroma"))[:, beat], item(drawn(app, row), pg.BarGraphItem)
        np.testing.assert_array_equal(bars.opts["height"], column[column != 0])
        np.testing.assert_array_equal(bars.opts["x0"], edges[:-1][column != 0])
    assert "0:30.0" in plots.heading.sentence.text() and "Chroma" in plots.heading.sentence.text()

    QTest.mouseClick(plots.heading.hear, LEFT)
    own, *others = (start for start, _ in played.pop())
    assert own == edges[beat] and len(others) == 3
    assert all(
        any(start - 1 <= each < start + 16 for start in (24, 56, 88)) for each in others
    )  # the choruses
    app.click(plots.columns["ridge"], others[0] + 0.25)
    [(start, end)] = played.pop()
    assert start < others[0] < end < start + 4

    plots.heading.exact.click()
    drawn(app, row)
    ridge, net, l1 = map(np.count_nonzero, document.results.get(EXPLANATION).columns.values())
    assert ridge > 2 * net and net > l1 > 0
    QTest.mouseClick(plots.heading.close_button, LEFT)
    assert not row.isVisible() and not app.window.commands.actions["explain"].isChecked()
    assert EXPLANATION not in document.results.wanted


def test_the_odds_peak_at_the_boundaries_and_the_plots_are_drawn_once_and_saved(app, tmp_path, monkeypatch):
    plots = app.timeline.plots
    for name in ("odds", "explain", "sound spectrogram"):
        app.act(name)
    times, odds = drawn(app, plots.odds).box.addedItems[-1].getData()
    assert {24, 40, 56, 72} <= set(times[odds > 0.5].round()) and np.mean(odds > 0.5) < 0.3
    app.until(lambda: plots.spectrogram.is_sharp)
    app.drain().window.repaint()

    renders = []
    with monkeypatch.context() as patch:
        patch.setattr(PlotScene, "draw", lambda *arguments: renders.append(arguments))
        app.workspace.granularity.slider.setValue(3)
        app.transport.seek(50)
        app.flush()
    assert not renders
    app.document.viewport.show(20, 10)
    assert drawn(app, plots.odds).box.viewRange()[0] == [20, 30]

    for suffix in ("svg", "pdf", "png"):
        save_figure(app.window.context, TIMELINE, tmp_path / f"figure.{suffix}")
    text = (tmp_path / "figure.svg").read_text(encoding="utf-8")
    assert all(
        each in text for each in ("Spectrogram", ">C4<", "Elastic net", "column of Z", "odds", "<image")
    )

    app.act("blind")
    assert [row for row in app.timeline.findChildren(PlotRow) if row.isVisible()] == [plots.spectrogram]
    app.act("blind")
    assert plots.odds.isVisible() and drawn(app, plots.columns["l1"])


def test_the_plots_follow_the_piece_of_an_album(empty_app, concert_path):
    app = empty_app.open(concert_path)
    plots = app.timeline.plots
    for name in ("odds", "explain", "sound chroma"):
        app.act(name)
    app.click(plots.pictures["chroma"], 80)
    app.until(lambda: app.document.shown_piece.start > 50)
    piece, image = app.document.shown_piece, item(drawn(app, plots.pictures["chroma"]), pg.ImageItem)
    area = image.mapRectToParent(image.boundingRect())
    assert (area.left(), area.right()) == pytest.approx((piece.start, piece.end), abs=0.05)
    assert drawn(app, plots.odds).box.addedItems[-1].getData()[0].min() >= piece.start
    found = app.document.results.get(EXPLANATION)
    assert found.edges[found.beat] == pytest.approx(80, abs=0.6)


@pytest.mark.parametrize("sound_in_it", [np.zeros(66_150), np.full(3, 0.1)])
def test_silence_and_scraps_can_be_plotted(empty_app, tmp_path, sound_in_it):
    soundfile.write(tmp_path / "scrap.wav", sound_in_it, 22050)
    app = empty_app.open(tmp_path / "scrap.wav")
    app.timeline.plots.heading.exact.click()
    for name in ("odds", "explain", "sound chroma", "sound ear", "sound spectrogram"):
        app.act(name)
        app.drain().window.repaint()
        assert not app.banner("stage"), name
    assert all(drawn(app, row) for row in app.timeline.plots.shown)
