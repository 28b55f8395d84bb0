import numpy as np
import pytest
import soundfile

from msa_gui.annotations.bars import bar_at, bar_number_text, beats_around, piece_at
from msa_gui.annotations.model import Beats
from msa_gui.annotations.text.bar_numbers import parse_bar
from msa_gui.document.editing.tempo import TempoEditor
from msa_gui.document.lane import MINE, PHRASES
from msa_gui.document.opening import open_song
from msa_gui.errors import ParameterError
from msa_gui.pipeline.parameters import Parameters

# Half a second apart from 1 s: a pickup of one beat, then bars of 4, 4, 7 and 4.
BEATS = Beats(1 + np.arange(20) / 2, np.array([4, 1, 2, 3, 4, 1, 2, 3, 4, 1, 2, 3, 4, 5, 6, 7, 1, 2, 3, 4]))


@pytest.mark.parametrize(
    ("time", "texts"),
    [
        (3.5, ["2", " Bar  2 ", "2:1", "2.0"]),
        (4.5, ["2½", "2 ½", "2.5", "2,5", "2 1/2", "2:3", "2 3", "bar 2, beat 3"]),
        (3.75, ["2⅛", "2.125"]),
        (1, ["pickup", "0.75", "0:4"]),
        (None, ["", "two", "0", "2:5", "2:0", "99", "-2", "2 1/0", "nan", "9" * 5000]),
    ],
)
def test_a_bar_is_read_in_the_usual_spellings(time, texts):
    assert [parse_bar(text, piece_at(BEATS, 1)) for text in texts] == [time] * len(texts)


def test_every_bar_number_that_is_shown_can_be_typed():
    shown = [bar_number_text(bar_at(BEATS, time)) for time in BEATS.times]
    assert [parse_bar(text, piece_at(BEATS, 1)) for text in shown] == BEATS.times.tolist()


def test_a_typed_time_is_exact_and_one_step_of_undo(song):
    before = song.sections
    song.moves.move_to_time(song.lanes.main, before[2].start, "0:25.1234")
    assert song.sections[1].end == song.sections[2].start == 25.123
    song.moves.move_to_bar(MINE, 25.123, "14½")
    assert song.sections[2].start == pytest.approx(27, abs=0.03)
    song.document.undo()
    song.document.undo()
    assert song.sections == before and song.document.work.annotation is None


def test_a_refusal_names_a_range_whose_ends_are_allowed(song):
    song.editor.take_level()
    for index, text in ((1, "8"), (3, "40")):
        song.moves.move_to_time(MINE, song.sections[index].start, text)
    before, old = song.document.work, song.sections[2].start
    for text in ("8.099", "39.901", "soon", "-20", "1e999"):
        with pytest.raises(ParameterError, match=r"from 0:08\.100 to 0:39\.900"):
            song.moves.move_to_time(MINE, old, text)
    for text in ("5", "21", "x"):
        with pytest.raises(ParameterError, match="from 5¼ to 20¾"):
            song.moves.move_to_bar(MINE, old, text)
    assert song.document.work == before
    for text in ("0:08.100", "0:39.900"):
        song.moves.move_to_time(MINE, song.sections[2].start, text)
    assert song.sections[2].start == 39.9


def test_a_phrase_moves_within_its_section_and_the_first_takes_it_along(song):
    song.editor.take_level()
    song.editor.start_phrase(10)
    song.lanes.select(PHRASES, 0)
    song.editor.split(16)
    song.moves.move_to_time(PHRASES, song.near(PHRASES, 16), "15.25")
    song.moves.move_to_time(PHRASES, song.near(PHRASES, 8), "7.5")
    assert [each.start for each in song.sections[1].phrases] == [7.5, 15.25] and song.starts[1] == 7.5
    with pytest.raises(ParameterError, match=r"0:07\.600"):
        song.moves.move_to_time(PHRASES, 15.25, "30")


def test_a_tempo_for_the_selection_leaves_the_other_beats_and_is_saved(song, tmp_path):
    document, before = song.document, song.document.beats
    tempo = TempoEditor(document, song.bars, song.tasks)
    song.lanes.select(song.lanes.main, 2)
    tempo.set_tempo(tempo.selected, 240)
    beats = song.settle().document.beats
    wanted = [
        *before.times[before.times < 23.9],
        *np.arange(24, 40, 0.25),
        *before.times[before.times > 39.9],
    ]
    np.testing.assert_allclose(beats.times, wanted, atol=0.03)
    assert set(before.downbeats[(before.downbeats < 23.9) | (before.downbeats > 39.9)]) < set(beats.downbeats)
    assert ((np.diff(beats.positions) == 1) | (beats.positions[1:] == 1)).all()
    np.testing.assert_allclose(
        song.reopened(tmp_path / "song.msa").work.given_beats.times, beats.times, atol=1e-5
    )
    document.undo()
    np.testing.assert_array_equal(song.settle().document.beats.times, before.times)


def test_a_tempo_for_the_song_replaces_an_earlier_halving(song):
    document, tempo = song.document, TempoEditor(song.document, song.bars, song.tasks)
    document.set_parameters(tempo_factor=0.5)
    tempo.set_tempo(tempo.whole, 117)
    assert song.settle().document.beats.tempo == pytest.approx(120, abs=0.2)
    assert document.work.tempo_factor == 1 and document.history.undo_title == "Set tempo"
    song.lanes.select_passage(10, 11)
    tempo.set_tempo(tempo.selected, 60)
    assert "too short" in song.hints[-1]


def test_a_tempo_for_one_piece_leaves_the_other_as_it_was_found(new_session, concert_path):
    concert = new_session(open_song(concert_path, Parameters()))
    document, before = concert.document, concert.document.beats.times
    tempo = TempoEditor(document, concert.bars, concert.tasks)
    document.playhead = 80
    tempo.set_tempo(tempo.whole, 74)
    beats = concert.settle().document.beats
    assert beats_around(beats, 80).tempo == pytest.approx(75, abs=0.2)
    np.testing.assert_array_equal(beats.times[beats.times < 60], before[before < 60])
    assert document.work.given_beats.times.min() >= 60
    concert.lanes.select_passage(40, 66)
    assert (tempo.selected.start, tempo.selected.end) == (40, 56)


def test_a_sound_without_a_beat_can_be_given_one(new_session, tmp_path):
    soundfile.write(tmp_path / "drone.wav", 0.2 * np.sin(np.arange(12 * 22050) / 10), 22050)
    drone = new_session(open_song(tmp_path / "drone.wav", Parameters()))
    tempo = TempoEditor(drone.document, drone.bars, drone.tasks)
    drone.lanes.select_passage(2, 8)
    assert not drone.document.beats.has_pulse and tempo.selected is None
    tempo.set_tempo(tempo.whole, 90)
    assert drone.settle().document.beats.tempo == pytest.approx(90)
