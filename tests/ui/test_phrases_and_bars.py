import csv

import numpy as np
import pytest

from msa_gui.annotations.model import Beats
from msa_gui.document.lane import PHRASES
from tests.ui.driver import choose_in_popup, export_as, file, right_click, typed


def phrase_starts(app):
    """In the first verse."""
    return [round(each.start) for each in app.sections[1].phrases]


def test_phrases_are_edited_in_their_own_lane(app):
    lane = app.timeline.lanes[PHRASES]
    assert not lane.isVisible()
    right_click(app, app.lane, 12)
    choose_in_popup("Divide the sections")
    assert lane.isVisible()
    app.drag(lane, 16, 18)
    right_click(app, lane, 12)
    choose_in_popup("Split here")
    app.act("rename", typed("Answer", "Rename"))
    right_click(app, lane, 16)
    choose_in_popup("Change type", "New type")
    first, second, _ = app.sections[1].phrases
    assert phrase_starts(app) == [8, 12, 18] and second.name == "Answer" and second.label != first.label

    right_click(app, lane, 10)
    choose_in_popup("Merge with the previous")
    assert "inside its section" in app.window.status.currentMessage()
    app.press("M")
    assert phrase_starts(app) == [8, 18]
    app.press("Del")
    assert phrase_starts(app) == [8] and app.form == "ABCBCDCE"
    app.act("remove phrases")
    assert not lane.isVisible()


def test_any_level_can_be_taken_as_phrases_and_a_bare_section_can_start_one(app):
    app.document.lanes.set_level(2)
    app.act("take level")
    app.act("suggested")
    app.press("Shift+P")
    starts = [round(each.start) for each in app.document.lanes.segments(PHRASES)]
    assert starts == [0, 8, 24, 40, 56, 72, 88, 104]
    app.click(app.timeline.lanes[PHRASES], 4)
    while app.sections[0].phrases:
        app.document.lanes.select(PHRASES, 0)
        app.press("Del")
    right_click(app, app.lane, 4)
    choose_in_popup("Start a phrase")
    assert len(app.sections[0].phrases) == 1


def test_a_bar_is_started_by_menu_and_key_and_the_beats_are_reset(app):
    app.act("take level")
    right_click(app, app.timeline.bar_ruler, 48.5)
    choose_in_popup("Bar starts here")
    assert "4 of your boundaries" in app.settle().banner("snap")
    app.window.banners.banners["snap"].button.click()
    assert app.starts[4] == 56.5
    app.transport.seek(21)
    app.press("Ctrl+B")
    assert app.document.beats.downbeats[23:28] == pytest.approx([45, 47, 48.5, 50.5, 52.5], abs=0.03)
    app.act("reset beats")
    assert np.diff(app.document.beats.downbeats) == pytest.approx(2, abs=0.03)


def test_a_passages_menu_sets_its_metre_and_tempo_and_the_table_follows(app):
    app.act("take level")
    right_click(app, app.lane, 30)
    choose_in_popup("Tempo and metre", "2 beats")
    right_click(app, app.lane, 80)
    choose_in_popup("Tempo and metre", "Halve")
    app.settle()
    lengths = [app.workspace.table.sections.index(row, 4).data() for row in range(1, 7)]
    assert lengths == ["8 bars", "16 bars", "8 bars", "8 bars", "4 bars", "8 bars"]
    assert not app.banner("snap")


def test_ruler_table_and_csv_agree_on_a_pickup_and_a_short_bar(app, tmp_path):
    app.act("take level")
    positions = np.array([4, *[1, 2, 3, 4] * 2, 1, *[1, 2, 3, 4] * 50])
    beats = Beats(3 + np.arange(len(positions)) / 2, positions)
    app.document.commit("Beats", app.document.work.with_beats(beats))
    app.settle().act("export", export_as("csv"), file(tmp_path / "out.csv"))
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as table:
        rows = [(row["bar"], row["bars"]) for row in csv.DictReader(table)]
    assert rows[:3] == [("0.75", "3.25"), ("4", "8"), ("12", "8")]
    shown = [
        [app.workspace.table.sections.index(row, column).data() for column in (3, 4)] for row in range(3)
    ]
    assert shown == [["pickup", "3¼ bars"], ["4", "8 bars"], ["12", "8 bars"]]

    ruler = app.timeline.bar_ruler
    app.document.viewport.show(0, 12)
    assert [text for _, text in ruler.numbers()] == ["0", "1", "2", "3", "4", "5", "6"][
        : len(ruler.numbers())
    ]
    assert ruler.time_at(ruler.numbers()[4][0]) == pytest.approx(8)
    app.document.viewport.show(0, 40)
    assert [text for _, text in ruler.numbers()][:4] == ["1", "2", "4", "5"]  # no room at the short bars
