"""What the user did to a recording of several pieces survives its analysis, and the other way round."""

import pytest

from msa_gui.document.analyser import Analyser
from msa_gui.document.document import Document
from msa_gui.document.editing.boundaries import BoundaryMoves
from msa_gui.document.editing.sections import Editor
from msa_gui.document.lane import PIECES
from msa_gui.document.opening import new_project
from msa_gui.document.results import FOUND_PIECES
from msa_gui.document.tasks import TaskRunner
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.song_file import SongFile


@pytest.fixture
def tasks():
    yield (tasks := TaskRunner())
    tasks.cancel(*tasks.running())
    tasks.join()


@pytest.fixture
def album(album_path, tasks):
    """Its pieces are known, and stand as placeholders until `tasks` deliver more."""
    document, source = Document(), SongFile(album_path)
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
