import pytest

from msa_gui.document.lane import PHRASES


@pytest.fixture
def song(song):
    song.editor.add_phrases()
    return song


def starts(song, section):
    return [round(each.start) for each in song.sections[section].phrases]


def select_first_of_the_verse(song):
    song.lanes.select(PHRASES, song.lanes.segments(PHRASES).index(song.sections[1].phrases[0]))


def test_phrases_start_from_a_finer_level(song):
    assert song.form == "ABCBCDCE" and starts(song, 1) == [8, 16]
    assert song.sections[1].phrases[0].label.islower()


def test_a_phrase_moves_in_the_repeats_too_and_stays_inside_its_section(song):
    song.drag(16, 18, PHRASES)
    song.accept("offer")
    assert (starts(song, 1), starts(song, 3)) == ([8, 18], [40, 50])
    song.drag(18, 35, PHRASES)
    assert starts(song, 1) == [8, 22] and song.starts[2] == 24


def test_a_boundary_that_a_phrase_shares_moves_the_section_and_stays_when_the_phrases_go(song):
    song.drag(24, 26, PHRASES)
    assert song.starts[2] == starts(song, 2)[0] == 26
    song.editor.remove_phrases()
    assert not song.lanes.segments(PHRASES) and song.starts[2] == 26


def test_phrases_take_the_same_tools_and_are_saved(song, tmp_path):
    select_first_of_the_verse(song)
    song.editor.split(12)
    song.editor.rename(song.editor.section, "Answer", whole_type=False)
    song.editor.set_type(None)
    first, second, _ = song.sections[1].phrases
    assert (round(second.start), second.name, first.name) == (12, "Answer", "")
    assert second.label.islower() and second.label != first.label and song.sections[1].name == ""
    assert song.reopened(tmp_path / "named.msa").sections == song.sections

    select_first_of_the_verse(song)
    song.editor.merge(-1)
    assert starts(song, 1) == [8, 12, 16] and "inside its section" in song.hints[-1]
    song.editor.merge(1)
    assert starts(song, 1) == [8, 16]
    song.editor.remove()
    assert starts(song, 1) == [8] and song.form == "ABCBCDCE"
    assert song.reopened(tmp_path / "merged.msa").sections == song.sections
