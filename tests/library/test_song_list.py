from pathlib import Path

import pytest

from msa_gui.errors import MsaError
from msa_gui.library.song_list import SongList, list_songs
from msa_gui.library.summary import Summary


def test_songs_are_listed_as_people_count(tmp_path):
    with pytest.raises(MsaError, match="no audio files"):
        list_songs(tmp_path)
    names = ["2 b.mp3", "10 a.mp3", "a.mp3", "a.wav", "B.ogg", "z².mp3", "disc 2/1.mp3", "disc 10/1.mp3"]
    for name in (*names, "a.lab", "._a.mp3"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    songs = list_songs(tmp_path)
    assert [songs.name(row) for row in range(len(songs.songs))] == names
    assert [songs.title(row) for row in (1, 2, 7)] == ["10 a", "a.mp3", "disc 10/1"]


def test_the_open_song_comes_first_then_its_neighbours_then_the_rows_on_screen():
    songs = SongList(Path(), [Path(f"{number}.mp3") for number in range(10)])
    songs.current = 6
    songs.record(7, Summary(failure="bad"))
    order = []
    while (row := songs.most_urgent(songs.stale, range(2, 4))) is not None:
        order.append(row)
        songs.record(row, Summary())
    assert order == [6, 8, 5, 2, 3, 9, 0, 1, 4]
    songs.current = 0
    assert (songs.neighbour(-1), songs.neighbour(1)) == (None, 1)
