import pytest

from msa_gui.annotations.bars import beats_around
from msa_gui.annotations.overlap import index_at
from msa_gui.document.lane import PIECES
from msa_gui.document.matrices import matrix_of
from msa_gui.document.opening import open_song
from msa_gui.pipeline.parameters import Parameters


@pytest.fixture
def concert(new_session, concert_path):
    return new_session(open_song(concert_path, Parameters()))


def spans(session):
    return [(round(each.start), round(each.end)) for each in session.settle().lanes.hierarchy.pieces]


def matrix_span(session):
    edges = session.document.results.get(matrix_of("ridge")).picture.edges
    return round(edges[0]), round(edges[-1])


def beats_between(session, start, end):
    times = session.settle().document.beats.times
    return ((times > start) & (times < end)).sum()


def test_pieces_are_corrected_named_saved_and_found_again(concert, new_session, tmp_path):
    concert.drag(56, 40, PIECES)
    assert spans(concert) == [(0, 40), (60, 105)] and matrix_span(concert) == (0, 40)
    assert beats_between(concert, 40, 60) == 0
    concert.pieces.start_at(42)
    concert.pieces.rename(concert.document.pieces[2], "Encore")
    assert spans(concert) == [(0, 40), (42, 60), (60, 105)] and concert.sections[-1].label[0] == "3"

    again = new_session(concert.reopened(tmp_path / "concert.msa"))
    assert again.sections == concert.sections and again.document.pieces[2].name == "Encore"
    again.pieces.join(1, -1)
    assert spans(again) == [(0, 60), (60, 105)] and again.document.pieces[1].name == "Encore"
    again.pieces.join_all()
    assert spans(again) == [] and matrix_span(again) == (0, 105)
    again.pieces.find_again()
    assert spans(again) == [(0, 56), (60, 105)]


def test_the_tempo_is_corrected_in_one_piece_and_found_again_when_that_grows(concert):
    def tempos():
        return [round(beats_around(concert.settle().document.beats, time).tempo) for time in (10, 80)]

    concert.drag(56, 40, PIECES)
    second = [each for each in concert.settle().sections if each.start >= 60]
    concert.bars.scale_tempo(concert.bars.piece, 0.5)
    assert tempos() == [60, 150] and second == [each for each in concert.sections if each.start >= 60]
    concert.drag(40, 56, PIECES)
    assert tempos() == [120, 150] and "outgrown" in concert.notice("replaced")
    assert beats_between(concert, 40, 56) > 28


def test_my_sections_follow_the_numbers_of_their_pieces_and_titles_survive(concert):
    concert.editor.take_level()
    concert.pieces.rename(concert.document.pieces[1], "Encore")
    concert.pieces.start_at(24)
    sections = concert.sections
    assert [sections[index_at(sections, time)].label[0] for time in (12, 44, 80)] == ["1", "2", "3"]
    concert.pieces.join(1, 1)
    assert [each.name for each in concert.document.pieces] == ["", "Encore"]
    assert len({each.label for each in concert.sections}) == len({each.label for each in sections})
    assert spans(concert) == [(0, 24), (24, 105)] and not concert.notice("stage")
