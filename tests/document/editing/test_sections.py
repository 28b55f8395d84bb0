import pytest

from msa_gui.document.lane import LEVEL, MATCHES, MINE


@pytest.mark.parametrize(("snap", "lands"), [("bar", 28), ("beat", 27.5), ("nothing", 27.65)])
def test_a_dragged_boundary_snaps_and_is_one_step_to_undo(song, snap, lands):
    song.document.set_snap(snap)
    song.drag(24, 27.65)
    assert song.sections[2].start == song.sections[1].end == pytest.approx(lands, abs=0.03)
    edited = song.sections
    song.document.undo()
    assert song.lanes.main == LEVEL and not song.document.has_unsaved_work
    song.document.redo()
    assert song.sections == edited


def test_an_edit_during_a_drag_outlasts_the_drag(song):
    song.drag(24, 28, release=False)
    song.editor.split(80)
    song.moves.end_drag()
    assert {28, 80} <= set(song.starts)


def test_nothing_but_an_explicit_step_changes_my_sections(song):
    song.drag(24, 28)
    mine = song.sections
    song.lanes.set_level(2)
    for change in ({"method": "laplacian"}, {"tempo_factor": 2}, {"window": 9}):
        song.document.set_parameters(**change)
        assert song.settle().sections == mine
    song.editor.take_level()
    assert song.sections == song.document.analysis.hierarchy.levels[2]
    song.document.undo()
    assert song.sections == mine


def test_replacing_my_sections_says_so_and_offers_to_undo(song):
    song.drag(24, 28)
    song.editor.take_level()
    assert song.starts[2] == 24
    song.accept("replaced")
    assert song.starts[2] == 28 and not song.notice("replaced")


def test_the_same_move_is_offered_in_the_repeats(song):
    song.drag(24, 22)
    assert song.notice("offer") == (
        "This “Chorus” now starts 1 bar earlier. Should those that start at 0:56 and 1:28 do the same?"
    )
    song.accept("offer")
    assert song.starts == [0, 8, 22, 40, 54, 72, 86, 104]
    song.document.undo()
    assert song.starts == [0, 8, 22, 40, 56, 72, 88, 104] and not song.notice("offer")


def test_nudges_of_the_selected_sections_end_add_up_in_the_offer(song):
    song.lanes.select(LEVEL, 1)
    for _ in range(2):
        song.moves.nudge(song.lanes.main, song.sections[1].end, 1)
    song.accept("offer")
    assert song.starts == [0, 8, 28, 40, 60, 72, 88, 104]


def test_an_offer_outlasts_a_rename_but_not_a_split(song):
    song.drag(24, 22)
    song.editor.rename(song.sections[0], "Start", whole_type=False)
    assert song.sections[0].name == "Start" and song.notice("offer")
    song.editor.split(80)
    assert not song.notice("offer")


def test_passages_like_a_stretch_are_found_and_kept_as_a_new_type(song):
    song.editor.select_passage(32, 40)
    song.editor.find_similar()
    starts = [round(each.start) for each in song.lanes.segments(MATCHES)]
    assert {32, 64, 96} <= set(starts)
    assert all(24 <= start % 32 < 32 or start % 32 < 8 for start in starts)
    song.editor.take_selection()
    assert [round(each.start) for each in song.sections if each.label == "F"] == starts


def test_a_marked_stretch_is_kept_and_discarding_my_sections_can_be_undone(song):
    for song.document.playhead, start in ((44, True), (52, False)):
        song.editor.mark_passage(start=start)
    song.editor.take_selection()
    assert (song.lanes.main, song.form, song.starts[3:6]) == (MINE, "ABCBFBCDCE", [40, 44, 52])
    song.editor.discard()
    assert song.lanes.main == LEVEL
    song.document.undo()
    assert song.form == "ABCBFBCDCE"
