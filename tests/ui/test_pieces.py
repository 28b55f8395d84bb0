import threading

from msa_gui.annotations.bars import beats_around
from msa_gui.concurrency import checkpoint
from msa_gui.document.lane import PIECES
from msa_gui.pipeline import steps
from tests.ui.driver import choose_in_popup, right_click, typed


def matrix_span(app):
    edges = app.matrix("ridge").picture.edges
    return round(edges[0]), round(edges[-1])


def test_pieces_appear_as_they_are_ready_and_fill_in_an_early_edit(
    empty_app, new_app, concert_path, monkeypatch
):
    def held_up(*frames, max_level):
        while frames[-1] < 50 and not release.wait(0.01):  # the second piece
            checkpoint()
        return fused(*frames, max_level=max_level)

    app, release, fused = empty_app, threading.Event(), steps.fused
    monkeypatch.setattr(steps, "fused", held_up)
    app.document.set_parameters(max_level=9)  # which no other test has cached
    app.window.opener.open(concert_path)
    app.until(lambda: app.sections and app.sections[0].label == "1A")
    assert app.sections[-1].label == "2" and app.timeline.lanes[PIECES].isVisible()
    app.window.context.editor.rename(app.sections[0], "Mine", whole_type=False)
    app.window.context.editor.rename(app.sections[-1], "Encore", whole_type=False)
    app.window.opener.saving._save_to(concert_path.with_suffix(".msa"))
    release.set()
    app.settle()
    assert new_app().open(concert_path.with_suffix(".msa")).sections == app.sections and not app.banner(
        "snap"
    )
    assert [each.name for each in app.document.lanes.segments(PIECES)] == ["", "Encore"]
    assert app.sections[0].name == "Mine" and len([each for each in app.sections if each.start >= 60]) > 1


def test_a_click_zooms_to_a_piece_with_its_own_tempo_and_matrices(empty_app, concert_path):
    app = empty_app.open(concert_path)
    lane, view, matrices = app.timeline.lanes[PIECES], app.document.viewport, app.document.matrix_viewport
    assert matrix_span(app) == (0, 56) == (matrices.start, matrices.end) and view.span > 100
    assert app.window.toolbar.tempo.text().startswith("120 BPM")
    app.click(lane, 80)
    app.settle()
    assert 58 < view.start < 60 and (matrices.start, matrices.span) == (view.start, view.span)
    assert matrix_span(app) == (60, 105) and app.window.toolbar.tempo.text().startswith("150 BPM")
    assert len(app.matrix("ridge").picture.values) >= 112  # a column for every beat
    assert app.timeline.bar_ruler.numbers()[0][1] == "1"
    app.click(lane, 80)
    assert view.span == view.duration and matrix_span(app) == (60, 105)
    app.transport.seek(10)
    app.until(lambda: app.document.shown_piece.start == 0)
    assert matrix_span(app.settle()) == (0, 56)


def test_pieces_are_corrected_by_drag_menu_dialog_and_key(empty_app, concert_path):
    def spans():
        return [(round(each.start), round(each.end)) for each in app.document.pieces]

    app = empty_app.open(concert_path)
    lane = app.timeline.lanes[PIECES]
    app.drag(lane, 56, 40)
    right_click(app, lane, 42)
    choose_in_popup("A new piece")
    right_click(app, lane, 80)
    app.answers.append(typed("Encore", "OK"))
    choose_in_popup("Rename")
    assert spans() == [(0, 40), (42, 60), (60, 105)] and app.document.pieces[2].name == "Encore"
    right_click(app, lane, 50)
    choose_in_popup("Join with the previous")
    assert spans() == [(0, 60), (60, 105)]
    app.act("one piece")
    assert spans() == [] and not lane.isVisible()
    app.act("find pieces")
    assert spans() == [(0, 56), (60, 105)]
    app.transport.seek(10)
    app.press("H")
    assert [round(beats_around(app.document.beats, time).tempo) for time in (10, 80)] == [60, 150]
