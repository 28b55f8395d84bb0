"""Correcting chords. The demo's verses begin at 8 and 40 s, and its choruses at 24, 56 and 88 s."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest

from msa_gui.annotations.chords.corrections import laid_over
from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.annotations.model import Segment
from msa_gui.annotations.overlap import index_at
from msa_gui.audio.playback.pace import Pace
from msa_gui.document.chords import FOUND_CHORDS
from msa_gui.document.editing.chords import ChordEditor
from tests import found_chords


@pytest.fixture
def editor(song, monkeypatch):
    found_chords.install(monkeypatch)
    song.document.chords.show(True)
    song.settle()
    return ChordEditor(song.document)


def labels(editor, *times):
    return " ".join(editor.chord_at(time).label for time in times)


def test_chords_are_found_only_when_asked_for_and_after_the_sections(song, monkeypatch):
    found_chords.install(monkeypatch)
    assert FOUND_CHORDS not in song.document.results.wanted and song.document.annotation().chords is None
    assert song.document.annotation(chords=True).chords.key == "C:major"
    song.document.chords.show(True)
    assert song.document.results.urgent[-1] == FOUND_CHORDS


def test_a_correction_is_no_longer_doubtful_can_be_undone_and_leaves_the_sections(song, editor):
    editor.correct(editor.span_at(11), "F#m7")
    assert labels(editor, 9, 11, 13, 43) == "C:maj F#:min7 A:min G:maj"
    assert not song.document.chords.track.doubtful and song.document.work.annotation is None
    song.document.undo()
    assert labels(editor, 11) == "G:maj" and song.document.chords.track.doubtful == {10}


def test_in_all_repeats_it_follows_a_change_of_key(editor):
    editor.correct(editor.span_at(27), "Bb/D", everywhere=True)
    assert labels(editor, 27, 59, 91, 11, 61) == "Bb:maj/3 Bb:maj/3 C:maj/3 G:maj A:min"


def test_it_is_typed_as_it_is_shown_and_kept_at_the_recordings_pitch(song, editor):
    document = song.document
    document.practice = replace(document.practice, pace=Pace().transposed(-1))
    document.chords.write_as("letters", 2)
    editor.correct(editor.span_at(11), "Bm")
    document.chords.write_as("roman", 2)
    editor.correct(editor.span_at(13), "bVII iv")
    editor.set_key(editor.key_span_at(100), "Bb")
    assert labels(editor, 11, 12.5, 13.5) == "D:min Bb:maj F:min"
    assert document.chords.track.key_at(100) == "B:major"


def test_a_change_is_moved_or_added_on_a_beat(editor):
    editor.move_change(12, 12.9)
    editor.correct(editor.span_at(15.1, from_beat=True), "E7")
    assert [round(editor.chord_at(time).start, 1) for time in (12.5, 13.5, 14.5, 15.5)] == [10, 13, 14, 15]


def test_corrections_are_saved_and_outlast_a_new_analysis(song, editor, monkeypatch, tmp_path):
    editor.correct(editor.span_at(11), "Gsus4")
    song.document.chords.write_as("letters", 3)
    found_chords.install(monkeypatch, "D#:min", offset=0.04)
    editor.set_key(Segment(0, 112, ""), "Db")
    later = song.reopened(tmp_path / "song.msa")
    chords = later.annotation(chords=True).chords.chords
    assert [(each.start, each.label) for each in chords] == [(0, "Eb:min"), (10, "G:sus4"), (12.04, "Eb:min")]
    assert later.chords.capo == 3


def test_an_import_replaces_the_users_own_with_a_way_back(song, editor):
    editor.correct(editor.span_at(11), "Gsus4")
    editor.replace_all(ChordTrack((Segment(0, 500, "E:7"),)))
    assert song.document.chords.track.chords == (Segment(0, 112, "E:7"),)
    song.accept("replaced")
    assert labels(editor, 11) == "G:sus4"


@pytest.mark.parametrize("seed", range(10))
def test_whatever_is_laid_over_holds_where_it_lies_and_leaves_no_gap(seed):
    chance = random.Random(seed)
    chords = tuple(Segment(each, each + 2, str(each)) for each in range(0, 40, 2))
    for _ in range(30):
        start = chance.randrange(38) + chance.choice((0, 0.05, 0.5))
        new = Segment(start, min(start + chance.uniform(0.3, 5), 40), chance.choice("CDE"))
        before, chords = chords, laid_over(chords, (new,))
        assert (chords[0].start, chords[-1].end) == (0, 40) and all(
            a.end == b.start for a, b in pairwise(chords)
        )
        for time in (chance.uniform(0, 40) for _ in range(20)):
            if min(abs(time - new.start), abs(time - new.end)) > 0.15:
                expected = new if new.start < time < new.end else before[index_at(before, time)]
                assert chords[index_at(chords, time)].label == expected.label
