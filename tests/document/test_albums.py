"""What the user did to a recording of several pieces survives its analysis, and the other way round."""

from functools import partial

import pytest

from msa_gui.annotations import edits
from msa_gui.document import document as document_module
from msa_gui.document.analyser import Analyser
from msa_gui.document.document import Document
from msa_gui.document.editing.boundaries import BoundaryMoves
from msa_gui.document.editing.pieces import PieceEditor
from msa_gui.document.editing.sections import Editor
from msa_gui.document.lane import PIECES
from msa_gui.document.matrices import MATRIX_METHODS, matrix_of
from msa_gui.document.opening import new_project, open_song
from msa_gui.document.results import FOUND_PIECES
from msa_gui.document.steps import steps_of
from msa_gui.document.tasks import TaskRunner
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.song_file import SongFile


@pytest.fixture
def tasks():
    yield (tasks := TaskRunner())
    tasks.cancel(*tasks.running())
    tasks.join()


@pytest.fixture
def album(concert_path, cached_analyses, tasks):
    """Its pieces are known, and stand as placeholders until `tasks` deliver more."""
    document, source = Document(), SongFile(concert_path)
    document.open(source, new_project(source, Parameters()))
    document.results.compute(FOUND_PIECES)
    Analyser(document, tasks).resume()
    return document


def drag_piece(document, old, new):
    moves = BoundaryMoves(document)
    moves.begin_drag(PIECES, old)
    moves.drag_to(new)
    moves.end_drag()


def test_text_typed_while_the_pieces_are_analysed_is_applied(album, tasks):
    first, _, second = album.sections
    tasks.finish()
    editor = Editor(album)
    editor.rename(second, "Encore", whole_type=False)
    editor.set_note(first, "Capo 2")
    assert [each.name for each in album.pieces] == ["", "Encore"]
    assert [each.label[0] for each in album.sections if each.note == "Capo 2"] == ["1"]


def test_a_name_goes_to_the_same_music_after_another_level_has_come(album, tasks):
    tasks.finish()
    album.lanes.set_level(10)
    last = album.sections[-1]
    album.lanes.set_level(2)
    Editor(album).rename(last, "Ending", whole_type=False)
    assert [each.name for each in album.sections] == ["", "", "Ending"]


@pytest.mark.parametrize(("old", "new"), [(60, 60.05), (60, 72), (60, 95), (60, 57), (56, 10), (56, 59)])
def test_every_edge_of_a_piece_stays_a_boundary_of_my_sections(album, tasks, old, new):
    tasks.finish()
    Editor(album).rename(album.sections[0], "Mine", whole_type=False)
    drag_piece(album, old, new)
    assert new in edits.boundaries(album.pieces) and album.sections[0].name == "Mine"
    PieceEditor(album, tasks).start_at(5)
    assert len(album.pieces) == 3
    assert set(edits.boundaries(album.pieces)) <= set(edits.boundaries(album.work.annotation))
    assert sum(each.duration for each in album.sections) == pytest.approx(104.8)


@pytest.mark.parametrize("edit", ["rename", "drag"])
def test_a_long_albums_matrices_stay_when_an_edit_to_its_pieces_is_undone(album, tasks, monkeypatch, edit):
    monkeypatch.setattr(document_module, "_LIKELY_ONE_PIECE", 60)
    tasks.finish()
    PieceEditor(album, tasks).rename(album.pieces[0], "Opener") if edit == "rename" else drag_piece(
        album, 56, 48
    )
    tasks.finish()
    album.undo()
    tasks.finish()
    assert album.work.pieces is None and album.shown_piece.end == 56
    assert all(album.results.is_current(matrix_of(each)) for each in MATRIX_METHODS)


def test_the_steps_of_a_later_piece_lie_within_it(concert_path, cached_analyses):
    document = open_song(concert_path, Parameters())
    piece = document.results.compute(FOUND_PIECES)[1]
    document.viewport.show(piece.start, piece.duration)
    document.follow_view()
    for method, name in (
        ("ridge", "Z"),
        ("laplacian", "R"),
        ("fused", "Similarities"),
        ("fused", "Boundary odds"),
    ):
        [step] = [each for each in steps_of(method) if each.name == name]
        document.exploration.request("step", partial(step.stages, method=method, features=("mfcc",)))
        document.results.compute(step.result(method))
        shown = document.results.get(step.result(method))
        times = shown[0].picture.edges if isinstance(shown, tuple) else shown.times
        assert (
            piece.start - 1e-6 <= times[0] < piece.start + 5 < piece.end - 8 < times[-1] <= piece.end + 1e-6
        )
