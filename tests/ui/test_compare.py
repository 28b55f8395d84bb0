import csv
import json

import pytest
from PySide6.QtTest import QTest

from msa_gui.cli.main import main
from msa_gui.document.lane import REFERENCE
from msa_gui.pipeline.methods import METHODS
from msa_gui.scoring.scores import HEADLINE_NAMES
from msa_gui.ui.compare.table import HEADING_ROWS, LEVEL_COLUMN, MEAN_COLUMN, SONG_COLUMN
from tests.ui.albums import album, other_path  # noqa: F401
from tests.ui.driver import LEFT, PLAIN, button, export_as, file

# ruff: noqa: F811

# One outlasts its song a little, and one ends early, as published ones do.
TRUTH = {
    "1 one.lab": "0\t8.2\tverse\n8.2\t16.3\tVerse\n16.3\t32.4\tchorus\n",
    "10 ten.txt": "0.5\t8\tchorus\n8\t23\tbridge\n23\t35\tchorus\n",
}


@pytest.fixture
def truth(tmp_path):
    (folder := tmp_path / "truth").mkdir()
    for name, text in TRUTH.items():
        (folder / name).write_text(text)
    return folder


def scored(app):
    panel = app.window.lazy_panels.scores
    app.until(lambda: panel.board.is_complete and not app.tasks.shown)
    return panel


def figures(table, method, first):
    row = HEADING_ROWS + list(METHODS).index(method)
    return [table.item(row, first + index).text() for index in range(3)]


def click(app, method):
    table = scored(app).table
    cell = table.visualItemRect(table.item(HEADING_ROWS + list(METHODS).index(method), SONG_COLUMN))
    QTest.mouseClick(table.viewport(), LEFT, PLAIN, cell.center())
    app.settle()


def test_the_table_and_its_csv_equal_msa_evaluate(empty_app, album, truth, tmp_path, capsys):
    app = empty_app.open(album)
    app.press("Ctrl+T")
    assert "no reference" in scored(app).table.item(0, LEVEL_COLUMN).text()
    app.act("choose references", file(truth))
    panel = scored(app)
    assert panel.table.item(0, MEAN_COLUMN).text() == "Mean of 2 of 3 songs" and app.window.height() == 720
    app.answers.append(file(tmp_path / "scores"))
    panel.save_button.click()
    with (tmp_path / "scores.csv").open() as saved:
        rows = {(row["row"], row["song"], row["method"]): row for row in csv.DictReader(saved)}
    assert len(rows) == 4 * len(METHODS)
    for method in METHODS:
        main(["analyze", str(album), "--method", method, "--out-dir", str(tmp_path / method)])
        capsys.readouterr()
        main(["evaluate", str(truth), str(tmp_path / method), "--json"])
        result = json.loads(capsys.readouterr().out)
        for column, key, scores in [
            (SONG_COLUMN, ("open song", "1 one.wav"), result["songs"]["1 one"]),
            (MEAN_COLUMN, ("mean", "2 of 3 songs"), result["mean"]),
            (None, ("song", "10 ten.wav"), result["songs"]["10 ten"]),
        ]:
            expected = [scores[name] for name in HEADLINE_NAMES]
            assert [rows[(*key, method)][name] for name in HEADLINE_NAMES] == [f"{x:.6f}" for x in expected]
            assert not column or figures(panel.table, method, column) == [f"{x:.3f}" for x in expected]
    assert "No reference was found for 1 song" in panel.table.item(0, MEAN_COLUMN).toolTip()

    app.press("PgDown")
    table = scored(app).table
    assert app.document.work.reference_title == "10 ten.txt"
    assert (
        figures(table, "l1", SONG_COLUMN)[2]
        == f"{float(rows['song', '10 ten.wav', 'l1'][HEADLINE_NAMES[2]]):.3f}"
    )
    app.act("export all", export_as("lab"), file(truth))
    assert "holds the references" in app.banner("write")


def test_a_song_alone_finds_its_reference_and_a_click_shows_what_was_scored(empty_app, album, truth):
    (album / "1 one.lab").write_text(TRUTH["1 one.lab"])
    app = empty_app.open(album / "1 one.wav")
    app.until(app.timeline.lanes[REFERENCE].isVisible)
    assert not app.document.has_unsaved_work and not app.window.commands.actions["undo"].isEnabled()
    app.workspace.comparison.all_methods.click()
    panel = scored(app)
    assert panel.table.isColumnHidden(MEAN_COLUMN) and not app.workspace.matrices.isVisible()
    for method, best in (("ridge", 0), ("laplacian", 1)):
        panel.level.setCurrentIndex(best)
        panel.level.activated.emit(best)
        click(app, method)
        assert app.workspace.granularity.method.currentText() == METHODS[method].title
        assert panel.table.item(panel.table.currentRow(), LEVEL_COLUMN).text() == str(
            app.document.lanes.level
        )
        beside = [float(each.text()) for each in app.workspace.comparison.figures]
        assert beside == pytest.approx(
            list(map(float, figures(panel.table, method, SONG_COLUMN))), abs=0.0051
        )
    assert not app.workspace.comparison.best.isEnabled()
    panel.level.activated.emit(0)
    assert app.document.lanes.chosen_level is None
    panel.close_button.click()
    assert app.workspace.matrices.isVisible() and app.window.lazy_panels.scores is None


def test_a_project_follows_its_reference_file_and_the_chosen_folder_is_remembered(new_app, album, truth):
    app, song = new_app(), album / "1 one.wav"
    (album / "1 one.lab").write_text("0\t10\tA\n10\t32\tB\n")
    app.open(song).act("save", file(album / "1 one.msa"))
    (album / "1 one.lab").write_text("0\t12\tA\n12\t32\tB\n")
    assert app.open(song).document.work.reference[1].start == 12
    app.act("choose references", file(truth))
    app.window.close()
    app = new_app().open(song)
    assert app.document.work.reference[1].start == 8.2
    app.act("references beside")
    assert app.document.work.reference[1].start == 12


def test_a_reference_that_is_damaged_or_does_not_fit_is_named_beside_the_means(empty_app, album):
    (album / "1 one.lab").write_text("0\t5\tA\n5\tsoon\tB\n9\t12\tC\n")
    (album / "10 ten.lab").write_text("0\t100\tA\n100\t300\tB\n")
    app = empty_app.open(album)
    assert "1 one.lab" in app.banner("import") and app.sections
    app.act("compare")
    heading = scored(app).table.item(0, MEAN_COLUMN)
    assert heading.text() == "Mean of 1 of 3 songs, 2 warnings"
    assert "line 2" in heading.toolTip() and "runs to 5:00" in heading.toolTip()


def test_scores_that_are_not_all_in_are_saved_only_after_a_question(empty_app, album):
    (album / "1 one.lab").write_text(TRUTH["1 one.lab"])
    app = empty_app.open(album)
    app.window.commands.actions["compare"].trigger()
    app.answers.append(button("Cancel"))
    app.window.lazy_panels.scores.save_button.click()
    assert not app.answers
