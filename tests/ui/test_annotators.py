from dataclasses import replace
from itertools import combinations

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QMenu

from msa_gui.document.lane import PHRASES, REFERENCE, ReferenceLane
from msa_gui.pipeline.export import export
from tests.annotators import ADA, BEN, CY, PEOPLE, mir_eval_headline, write_jams, write_lab
from tests.ui.driver import LEFT, button, choose_in_popup, file, typed


def import_all(app, path, people):
    app.act("import reference", file(write_jams(path, people)), button("Choose"))


def name_at(app, index):
    app.flush()
    return QPoint(70, round(app.timeline.lanes[REFERENCE].bands[index].top) + 4)


def from_menu_of_name(app, index, text):
    names, point = app.timeline.reference_names, name_at(app, index)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, names.mapToGlobal(point))
    QApplication.sendEvent(names, event)
    choose_in_popup(text)


def test_a_second_reference_gets_a_lane_and_can_be_chosen_renamed_taken_and_removed(app, tmp_path):
    names, comparison = app.timeline.reference_names, app.workspace.comparison
    app.drop(write_lab(tmp_path / "ada.lab", ADA[0]))
    assert names.texts() == ["Reference"] and not app.timeline.differences.isVisible()
    of_ada = [each.text() for each in comparison.figures]
    ben = write_lab(tmp_path / "ben" / f"{app.document.song.path.stem}.lab", BEN[0])
    app.drop(ben)
    assert names.texts() == ["ada.lab", f"ben/{ben.name}"] and app.timeline.differences.isVisible()
    assert [each.text() for each in comparison.figures] != of_ada
    QTest.mouseClick(names, LEFT, pos=name_at(app, 0))
    assert [each.text() for each in comparison.figures] == of_ada and comparison.chosen.currentIndex() == 0

    app.answers.append(typed("<b>Ben", "Rename"))
    from_menu_of_name(app, 1, "Rename")
    from_menu_of_name(app, 1, "Use as my sections")
    assert app.starts == BEN[0][0][:-1]
    from_menu_of_name(app, 0, "Remove")
    assert names.texts() == ["<b>Ben"] and [each.text() for each in comparison.own_figures] == ["1.00"] * 3
    app.act("undo")
    app.act("save as", file(tmp_path / "song.msa"))
    assert app.open(tmp_path / "song.msa").timeline.reference_names.texts() == ["ada.lab", "<b>Ben"]


def test_the_annotators_beside_a_song_each_get_a_lane(empty_app, short_path, tmp_path):
    song = tmp_path / "song.wav"
    song.write_bytes(short_path.read_bytes())
    write_jams(tmp_path / "song.jams", [("Ada", [([0, 8, 32], "AB")]), ("Ben", [([0, 16, 32], "AB")])], 32)
    assert empty_app.open(song).timeline.reference_names.texts() == ["Ada", "Ben"]
    assert not empty_app.document.has_unsaved_work
    [menu] = [each for each in empty_app.window.findChildren(QMenu) if each.title() == "Re&ferences"]
    for path, left in ((("Ada", "Remove"), ["Ben"]), (("Remove all",), [])):
        menu.popup(QPoint())
        choose_in_popup(*path)
        assert empty_app.timeline.reference_names.texts() == left


def test_the_table_has_mir_evals_figures_and_a_click_shows_where_two_differ(app, tmp_path):
    import_all(app, tmp_path / "all.jams", PEOPLE.items())
    lanes, differences = app.timeline.lanes[REFERENCE], app.timeline.differences
    band = lanes.bands[1]
    app.click(lanes, 36, band.top + band.sections + band.phrases / 2)
    selection = app.document.lanes.selection
    assert (selection.lane, selection.segment.start) == (ReferenceLane(1, phrases=True), 32)

    app.act("take level")
    QTest.mouseClick(app.workspace.comparison.annotators, LEFT)
    panel = app.window.lazy_panels.agreement
    table = panel.table
    mine = ([*(each.start for each in app.sections), 112], app.form)
    for level, annotations in enumerate(([ADA[0], BEN[0], CY[0], mine], [ADA[1], BEN[1], CY[1]])):
        panel.level.activated.emit(level)
        for (row, a), (column, b) in combinations(enumerate(annotations), 2):
            for measure, expected in enumerate(mir_eval_headline(a, b)):
                panel.measure.activated.emit(measure)
                assert table.item(row, column).text() == table.item(column, row).text() == f"{expected:.2f}"
    assert table.item(0, 3).text() == ""

    panel.level.activated.emit(0)
    app.flush()
    assert "Not in: Ben" in differences.describe(differences.x_of(72))
    QTest.mouseClick(table.viewport(), LEFT, pos=table.visualItemRect(table.item(1, 0)).center())
    assert differences.describe(differences.x_of(72)).endswith("Marked in: Ada\nNot in: Ben")
    assert differences.describe(differences.x_of(80)) == "1:12 to 1:28 is grouped differently in\nAda and Ben"
    app.click(differences, 80)
    assert (app.document.lanes.selection.segment.start, app.transport.playing) == (72, True)

    app.activate()
    table.setFocus()
    app.until(table.hasFocus)
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        QTest.keyClick(table, key)
    assert app.window.context.agreement.pair == (0, 2)

    app.act("compare")
    assert app.window.lazy_panels.agreement is None and app.window.context.agreement.pair is None
    app.act("agreement")
    assert app.window.lazy_panels.scores is None
    app.window.lazy_panels.agreement.close_button.click()
    assert app.workspace.matrices.isVisible()


def test_five_annotators_fit_a_small_screen_or_the_matrices_fold_away_until_asked_for(app, tmp_path):
    def resize(height):
        app.window.resize(1366, height)
        app.until(lambda: (app.workspace.width(), app.window.height()) == (1366, height))
        app.flush()

    rows, plot = app.workspace.rows, app.workspace.matrices.grid.cards["ridge"].plot
    resize(768)
    import_all(app, tmp_path / "five.jams", zip("ABCDE", (ADA, BEN, CY, ADA, BEN), strict=True))
    app.flush()
    assert len(app.timeline.lanes[REFERENCE].rows()) == 10 and app.window.height() == 768
    assert plot.isVisible() and plot.width() >= 200
    resize(680)
    assert not plot.isVisible() and rows.unfold_crowded.isVisible()
    app.act("undo")
    assert plot.isVisible() and not rows.unfold_crowded.isVisible()
    app.act("redo")
    assert not plot.isVisible()
    QTest.mouseClick(rows.unfold_crowded, LEFT)
    assert plot.isVisible() and app.window.height() == 680


def test_an_export_comes_back_with_its_phrases_and_each_choice_says_whose_it_is(app, tmp_path):
    def note_choices(dialog):
        box = dialog.findChild(QComboBox)
        choices.extend(box.itemText(index) for index in range(box.count()))
        button("Choose")(dialog)

    choices = []
    app.drag(app.lane, 24, 28)
    app.act("add phrases")
    export(replace(app.document.annotation(), annotator="Ada"), "jams", tmp_path / "ada.jams")
    app.act("import reference", file(tmp_path / "ada.jams"), note_choices)
    first, *levels, last = choices
    assert (
        first.startswith("Ada")
        and "phrases)" in first
        and last.startswith("Ada")
        and "only the phrases" in last
    )
    assert levels and all(each.startswith("the analysis") for each in levels)
    lanes = app.document.lanes
    theirs, mine = (lanes.segments(lane) for lane in (ReferenceLane(0, phrases=True), PHRASES))
    assert [each.start for each in theirs] == pytest.approx([each.start for each in mine])
    assert app.timeline.reference_names.texts() == ["Ada"]
