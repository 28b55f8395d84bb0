"""A recording whose pieces come from a CUE sheet."""

import pytest

import msa_gui
from msa_gui.cli.main import main
from msa_gui.document.lane import PIECES
from msa_gui.document.opening import open_song
from msa_gui.document.piece_tags import excerpt_tags
from msa_gui.formats import read_annotations
from msa_gui.pipeline.parameters import Parameters
from tests.cue_sheets import sheet_text

TRACKS = [(0, "Paper Boats"), (60, "Low Tide")]


def write_sheet(song, starts):
    song.with_suffix(".cue").write_text(sheet_text({title: start for start, title in starts}, song.name))


def titled(pieces):
    return [(each.start, each.text) for each in pieces]


@pytest.fixture
def album(new_session, concert_path):
    write_sheet(concert_path, TRACKS)
    return new_session(open_song(concert_path, Parameters()))


def test_the_commands_follow_the_sheet_as_it_is_now(album, concert_path, tmp_path, capsys):
    assert main(["analyze", str(concert_path), "--level", "pieces", "-o", str(tmp_path / "a.lab")]) == 0
    assert titled(read_annotations(tmp_path / "a.lab")[0].segments) == titled(album.document.pieces) == TRACKS
    write_sheet(concert_path, moved := [(0, "One"), (40, "Two")])
    analysis = msa_gui.analyze(concert_path)
    assert titled(analysis.segments("pieces")) == moved
    assert next(each.start for each in analysis.segments() if each.label.startswith("2")) == 40
    write_sheet(concert_path, [(0, "One"), (400, "Two")])
    assert main(["analyze", str(concert_path), "--level", "pieces", "-o", str(tmp_path / "b.lab")]) == 0
    assert "concert.cue does not fit" in capsys.readouterr().err
    assert titled(read_annotations(tmp_path / "b.lab")[0].segments)[0] == (0, "Piece 1")


def test_corrections_and_saved_pieces_come_before_the_sheet(album, new_session, concert_path, tmp_path):
    assert not album.document.has_unsaved_work
    write_sheet(concert_path, [(0, "One"), (40, "Two")])
    again = new_session(album.reopened(tmp_path / "a.msa"))
    again.document.set_parameters(max_level=8)
    assert titled(again.settle().document.pieces) == TRACKS
    again.pieces.follow_sheet()
    assert titled(again.document.pieces) == [(0, "One"), (40, "Two")]
    album.drag(60, 40, PIECES)
    assert titled(album.settle().document.pieces) == [(0, "Paper Boats"), (40, "Low Tide")]
    album.pieces.find_again()
    first, _ = album.settle().document.pieces
    assert (first.end, first.name) == (56, "Paper Boats")


def test_tracks_are_tagged_with_the_album_and_their_numbers(album):
    document = album.document
    first, second, part = excerpt_tags(document, [*document.pieces, document.sections[0]])
    common = {"album": "Harbour Songs", "album_artist": "Ada Marsh", "artist": "Ada Marsh", "date": "1999"}
    assert first == common | {"title": "Paper Boats", "track": "1"}
    assert second == common | {"title": "Low Tide", "track": "2", "artist": "Bo Lindqvist"}
    assert part["title"].startswith("Paper Boats (") and "track" not in part
