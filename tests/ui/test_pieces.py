import threading

import numpy as np
import pytest
import soundfile
import soxr

from msa_gui.annotations.bars import beats_around
from msa_gui.annotations.overlap import index_at
from msa_gui.concurrency import checkpoint
from msa_gui.document.lane import PIECES
from msa_gui.pipeline import plan, steps
from msa_gui.structure.pieces import numbered
from tests.ui.driver import choose_in_popup, file, right_click, typed

RATE = 22050
SPANS = ((0, 56), (60, 104.8))


@pytest.fixture
def concert(demo_song, tmp_path, monkeypatch):
    """Half of the demo, and then the same a quarter faster. Finding them has tests of its own."""
    half = demo_song.mono[: 56 * RATE]
    sound = np.concatenate([half, np.zeros(4 * RATE, np.float32), soxr.resample(half, 5, 4)])
    soundfile.write(tmp_path / "concert.wav", sound, RATE)
    monkeypatch.setattr(plan, "find_pieces", lambda *_: numbered(SPANS))
    return tmp_path / "concert.wav"


def matrix_span(app):
    edges = app.matrix("ridge").picture.edges
    return round(edges[0]), round(edges[-1])


def test_pieces_appear_as_they_are_ready_and_fill_in_an_early_edit(empty_app, new_app, concert, monkeypatch):
    def held_up(*frames, most):
        while frames[-1] < 50 and not release.wait(0.01):  # the second piece
            checkpoint()
        return fused(*frames, most=most)

    app, release, fused = empty_app, threading.Event(), steps.fused
    monkeypatch.setattr(steps, "fused", held_up)
    app.document.set_parameters(max_level=9)  # which no other test has cached
    app.window.opener.open(concert)
    app.until(lambda: app.sections and app.sections[0].label == "1A")
    assert app.sections[-1].label == "2" and app.timeline.lanes[PIECES].isVisible()
    app.window.context.editor.rename(0, "Mine", whole_type=False)
    app.window.context.editor.rename(len(app.sections) - 1, "Encore", whole_type=False)
    app.window.opener.saving._save_to(concert.with_suffix(".msa"))
    release.set()
    app.settle()
    assert new_app().open(concert.with_suffix(".msa")).sections == app.sections and not app.banner("snap")
    assert [each.name for each in app.document.lanes.segments(PIECES)] == ["", "Encore"]
    assert app.sections[0].name == "Mine" and len([each for each in app.sections if each.start >= 60]) > 1


def test_a_click_zooms_to_a_piece_with_its_own_tempo_and_matrices(empty_app, concert):
    app = empty_app.open(concert)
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


def test_pieces_are_corrected_named_saved_and_found_again(empty_app, new_app, concert, tmp_path):
    def spans(app):
        return [(round(each.start), round(each.end)) for each in app.document.analysis.hierarchy.pieces]

    app = empty_app.open(concert)
    lane = app.timeline.lanes[PIECES]
    app.drag(lane, 56, 40)
    assert spans(app.settle()) == [(0, 40), (60, 105)] and matrix_span(app) == (0, 40)
    assert not ((app.document.beats.times > 40) & (app.document.beats.times < 60)).any()
    right_click(app, lane, 42)
    choose_in_popup("A new piece")
    right_click(app, lane, 80)
    app.answers.append(typed("Encore", "OK"))
    choose_in_popup("Rename")
    assert spans(app.settle()) == [(0, 40), (42, 60), (60, 105)] and app.sections[-1].label[0] == "3"

    app.act("save", file(tmp_path / "concert"))
    again = new_app().open(tmp_path / "concert.msa")
    assert again.sections == app.sections and again.document.lanes.segments(PIECES)[2].name == "Encore"
    right_click(again, again.timeline.lanes[PIECES], 50)
    choose_in_popup("Join with the previous")
    assert spans(again.settle()) == [(0, 60), (60, 105)]
    assert again.document.lanes.segments(PIECES)[1].name == "Encore"
    again.act("one piece")
    assert (
        spans(again) == [] and not again.timeline.lanes[PIECES].isVisible() and matrix_span(again) == (0, 105)
    )
    again.act("find pieces")
    again.until(lambda: spans(again) == [(0, 56), (60, 105)])


def test_the_tempo_is_corrected_in_one_piece_and_found_again_when_that_grows(empty_app, concert):
    def tempos():
        return [round(beats_around(app.settle().document.beats, time).tempo) for time in (10, 80)]

    app = empty_app.open(concert)
    lane = app.timeline.lanes[PIECES]
    app.drag(lane, 56, 40)
    second = [each for each in app.settle().sections if each.start >= 60]
    app.press("H")
    assert tempos() == [60, 150] and second == [each for each in app.sections if each.start >= 60]
    app.drag(lane, app.document.lanes.segments(PIECES)[0].end, 56)
    assert tempos() == [120, 150] and "outgrown" in app.banner("replaced")
    assert ((app.document.beats.times > 40) & (app.document.beats.times < 56)).sum() > 28


def test_my_sections_follow_the_numbers_of_their_pieces_and_titles_survive(empty_app, concert):
    app = empty_app.open(concert)
    pieces = app.window.context.pieces
    app.act("take level")
    pieces.rename(1, "Encore")
    pieces.start_at(24)
    assert [app.sections[index_at(app.sections, time)].label[0] for time in (12, 44, 80)] == ["1", "2", "3"]
    kinds = len({each.label for each in app.sections})
    pieces.join(1, 1)
    assert [each.name for each in app.document.pieces] == ["", "Encore"]
    assert len({each.label for each in app.sections}) == kinds
    app.settle()
