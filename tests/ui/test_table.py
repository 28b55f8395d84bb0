"""Typing times and tempi, and reading the table of sections."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontMetrics
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from msa_gui.annotations.model import Beats, Segment
from msa_gui.document.document import Document
from msa_gui.document.lane import PHRASES
from msa_gui.ui.panels.section_model import BAR, LENGTH, NAME, START
from msa_gui.ui.timeline.base import scaled_font
from tests.ui.driver import LEFT, PLAIN, focused, typed


def click(table, row, column, *, twice=False):
    place = table.visualRect(table.model().index(row, column)).center()
    QTest.mouseClick(table.viewport(), LEFT, PLAIN, place)
    if twice:
        QTest.mouseDClick(table.viewport(), LEFT, PLAIN, place)


def enter(text, key=Qt.Key.Key_Return):
    QTest.keyClicks(focused(), text)
    QTest.keyClick(focused(), key)


def test_a_start_is_typed_in_its_cell_and_a_refusal_keeps_the_box_open(app):
    table = app.workspace.table
    app.press("Esc")
    click(table, 2, START, twice=True)
    assert not app.transport.playing
    enter("99 s")  # as shortcuts, these would play and split
    assert "Type a time from 0:08" in app.banner("typed time") and app.document.work.annotation is None
    enter("0:25.125", Qt.Key.Key_Enter)
    assert app.sections[2].start == 25.125 and not app.banner("typed time")
    app.press("Ctrl+Shift+G")
    enter("14:3")
    app.press("Ctrl+G")
    enter("30", Qt.Key.Key_Escape)
    assert app.starts[2] == 27 and app.window.focusWidget() is app.window
    before = app.document.work
    app.press("Ctrl+G")
    enter("")  # what it shows is rounded
    assert app.document.work is before and table.editor.isHidden()


def test_phrases_are_listed_under_their_section_to_hear_name_and_time(app):
    table, editor = app.workspace.table, app.window.context.editor
    editor.take_level()
    editor.start_phrase(10)
    app.document.lanes.select(PHRASES, 0)
    editor.split(16)
    app.press("Esc")
    assert [table.model().index(row, 0).data() for row in range(5)] == ["A", "B", "a", "a", "C"]
    click(table, 3, NAME)
    assert app.transport.player.spans == [pytest.approx((16, 24), abs=0.05)]
    app.answers.append(typed("Answer", "Rename"))
    click(table, 3, NAME, twice=True)
    app.settle()
    click(table, 3, BAR, twice=True)
    enter("10")
    assert [(each.name, round(each.start)) for each in app.sections[1].phrases] == [("", 8), ("Answer", 18)]
    click(table, 4, NAME)
    assert app.document.lanes.selection.segment == app.sections[2] and table.selected == 4


@pytest.mark.parametrize("stretch", [100, 150])
def test_every_text_is_whole_and_inside_its_column(app, monkeypatch, stretch):
    table, font = app.workspace.table, QFont(app.workspace.table.font())
    font.setStretch(stretch)
    table.setFont(font)
    beats = Beats(np.arange(9000) / 2, (np.arange(9000) + 3) % 4 + 1)
    monkeypatch.setattr(Document, "duration", 4500.0)
    monkeypatch.setattr(Document, "beats", beats)
    long_name = "The second verse, Donaudampfschifffahrtsgesellschaft 🎸"
    sections = (Segment(0, 4001, "A", "Instrumental"), Segment(4001, 4500, "B", name=long_name))
    app.document.commit("Replace", replace(app.document.work, annotation=sections))
    app.flush()
    metrics, rows = QFontMetrics(scaled_font(font, 12)), table.sections.rows
    assert rows[1].texts(beats)[START:] == ("1:06:41.0", "2001¼", "249¾ bars")
    for row in rows:
        for column in (START, BAR, LENGTH):
            assert metrics.horizontalAdvance(row.texts(beats)[column]) + 4 <= table.columnWidth(column)
    first, second = map(table.name_lines, rows)
    assert first == ["Instrumental"] and "".join(second) == long_name
    assert max(metrics.horizontalAdvance(line.strip()) for line in second) <= table.columnWidth(NAME)
    assert table.rowHeight(1) >= len(second) * metrics.lineSpacing() > table.rowHeight(0)


@pytest.mark.parametrize(("text", "key"), [("Chorus", Qt.Key.Key_Return), ("Pre", Qt.Key.Key_Enter)])
def test_enter_renames_at_once_while_suggestions_are_listed(app, text, key):
    def answer(dialog):
        line = dialog.findChild(QLineEdit)
        QTest.keyClicks(line, text)
        popup = line.completer().popup()
        assert popup.isVisible()
        QTest.keyClick(popup, key)
        assert not dialog.isVisible() and not popup.isVisible()

    app.press("F2", answer)
    assert app.sections[0].name == text


def test_a_tempo_is_typed_and_undone(app):
    def answer(dialog):
        assert dialog.tempo.value() == pytest.approx(120, abs=0.2)
        QTest.keyClicks(dialog.tempo, "61")
        QTest.keyClick(dialog.tempo, Qt.Key.Key_Return)

    app.press("Shift+T", answer)
    assert app.window.toolbar.tempo.text().startswith("60 BPM")
    app.act("undo")
    assert app.window.toolbar.tempo.text().startswith("120 BPM")


def test_taps_count_in_the_songs_time_and_afresh_after_a_jump(app):
    def answer(dialog):
        with pytest.MonkeyPatch.context() as patch:
            for position in (50, 50.3, *np.arange(10.25, 14, 0.5)):
                patch.setattr(app.transport, "player", SimpleNamespace(playing=True, position=position))
                QTest.keyClick(dialog.tempo, Qt.Key.Key_T)
        assert dialog.tempo.value() == 120 and dialog.remark.text().startswith("8 taps")
        dialog.accept()

    app.act("tempo", answer)
    assert np.median(app.document.beats.times % 0.5) == pytest.approx(0.25, abs=0.03)
