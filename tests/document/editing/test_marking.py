"""Annotating in one pass, and blind. The demo has bars of 2 s."""

import json
import random
from dataclasses import replace

import jams
import pytest

from msa_gui.annotations.marks import mark_phrase, mark_section
from msa_gui.annotations.naming import name_key
from msa_gui.annotations.vocabularies import POP, VOCABULARIES, keys_for, parse_names
from msa_gui.document.editing.marking import Marker
from msa_gui.document.lane import LAPLACIAN_LANE, LEVEL, MINE, PHRASES, LevelLane
from msa_gui.pipeline.export import export


@pytest.fixture
def marker(song):
    return Marker(song.document)


def mark(song, marker, *marks, delay=0.0):
    """A name marks a section, and a lower-case letter or nothing a phrase."""
    for time, name in marks:
        song.document.playhead = time
        (marker.mark_section if name[:1].isupper() else marker.mark_phrase)(name, delay)


def test_one_key_at_each_change_gives_the_form_on_the_bar_lines(song, marker):
    marker.start_blank()
    late = zip(
        (1.5, 8.6, 23.4, 41.2, 56.3, 72, 88.9),
        ["Intro", "Verse", "Chorus", "Verse", "Chorus", "Bridge", "Chorus"],
        strict=True,
    )
    mark(song, marker, *late, delay=0.25)
    assert (song.form, song.starts) == ("ABCBCDC", [0, 8, 24, 40, 56, 72, 88])
    assert song.sections[-1].end == song.document.duration and song.sections[3].name == "Verse"


def test_marks_follow_snap_and_a_second_key_on_a_boundary_renames(song, marker):
    marker.start_blank()
    song.document.set_snap("nothing")
    mark(song, marker, (10.55, "Verse"), delay=0.25)
    assert song.starts == [10.3]  # the opening was left unnamed
    song.document.set_snap("bar")
    mark(song, marker, (24, "Bridge"), (24.5, "Verse"), (0, "Silence"))
    assert [(each.label, each.name) for each in song.sections] == [
        ("silence", ""),
        ("A", "Verse"),
        ("A", "Verse"),
    ]
    assert song.sections[0].end == song.sections[1].start


def test_a_second_key_at_the_opening_renames_it_although_the_first_bar_is_later(song, marker, monkeypatch):
    beats = song.document.beats
    monkeypatch.setattr(type(song.document), "beats", replace(beats, times=beats.times + 0.4))
    marker.start_blank()
    mark(song, marker, (0, "Verse"), (0, "Intro"))
    assert [(each.start, each.name) for each in song.sections] == [(0, "Intro")]


def test_letters_are_types_and_no_names(song, marker):
    marker.start_blank()
    mark(song, marker, (0, "C"), (8, "A"), (24, "C"), (40, "B"))
    assert song.form == "CACB" and not any(each.name for each in song.sections)


def test_phrases_repeat_the_letters_of_a_like_section_unless_one_is_given(song, marker):
    marker.start_blank()
    mark(
        song, marker, (0, "Intro"), (8, "Verse"), (16, ""), (24, "Chorus"), (32, "a"), (40, "Verse"), (48, "")
    )
    assert ["".join(p.label for p in each.phrases) for each in song.sections] == ["", "ab", "ca", "ab"]
    assert [round(each.start) for each in song.lanes.segments(PHRASES)] == [8, 16, 24, 32, 40, 48]


def test_marks_are_taken_back_one_by_one_and_nothing_else_is(song, marker):
    marker.start_blank()
    mark(song, marker, (0, "Intro"), (8, "Verse"), (16, ""))
    assert [marker.take_back() for _ in range(2)] == pytest.approx([16, 8], abs=0.05)
    song.editor.set_note(song.sections[0], "Mine")
    assert marker.take_back() is None and song.sections[0].note == "Mine"


@pytest.mark.parametrize("seed", range(20))
def test_marks_in_any_order_keep_the_sections_whole_and_grouped_by_name(seed):
    chance, sections = random.Random(seed), ()
    for _ in range(40):
        time = chance.choice((chance.randrange(31) * 2.0, chance.uniform(0, 60)))
        is_phrase = chance.random() < 0.4
        sections = (
            mark_phrase(sections, time) if is_phrase else mark_section(sections, time, chance.choice(POP), 60)
        )
    for parts, end in ((sections, 60), *((each.phrases, each.end) for each in sections if each.phrases)):
        assert [each.end for each in parts] == [*(each.start for each in parts[1:]), end]
        assert min(each.duration for each in parts) >= 0.1 - 1e-9
    assert all(each.phrases[0].start == each.start for each in sections if each.phrases)
    pairs = {(each.label, name_key(each.text)) for each in sections}
    assert len(pairs) == len(dict(pairs)) == len({name for _, name in pairs})


def test_every_name_has_a_key_and_the_common_ones_their_initials():
    for names in VOCABULARIES.values():
        assert tuple(keys_for(names).values()) == names
    assert "".join(keys_for(POP)) == "ivpcbsnrol"
    own = parse_names(" Stollen, stollen 2\nAbgesang;; Припев, !!,A")
    assert keys_for(own) == {"s": "Stollen", "a": "Abgesang", "п": "Припев", "1": "!!", "2": "A"}


def test_a_blank_annotation_is_saved_as_blank(song, marker, tmp_path):
    marker.start_blank()
    assert song.reopened(tmp_path / "blank.msa").sections == ()


def test_blind_mode_hides_every_lane_of_the_analysis_and_keeps_the_beats(song):
    document, found = song.document, song.sections
    document.set_blind(True)
    assert not any(song.lanes.segments(lane) for lane in (MINE, LEVEL, LevelLane(3), LAPLACIAN_LANE))
    assert document.sections == () and document.analysis is None and document.annotation().hierarchy is None
    assert document.beats.metre == 4 and document.as_project().hierarchy and not document.has_unsaved_work
    document.set_blind(False)
    assert song.sections == found


def test_exports_say_blind_until_an_edit_is_made_after_seeing_the_analysis(song, marker, tmp_path):
    document = song.document
    document.set_blind(True)
    mark(song, marker, (0, "Intro"), (8, "Verse"))
    document.set_blind(False)
    export(song.reopened(tmp_path / "blind.msa").annotation(), "jams", tmp_path / "blind.jams")
    [own] = jams.load(str(tmp_path / "blind.jams")).search(namespace="segment")
    assert "without seeing" in own.annotation_metadata.annotation_rules
    assert [each.value for each in own.data] == ["Intro", "Verse"]
    assert not document.annotation(song.lanes.segments(LEVEL)).blind

    document.set_blind(True)  # looking away again does not help
    mark(song, marker, (24, "Chorus"))
    export(document.annotation(), "json", tmp_path / "seen.json")
    assert not json.loads((tmp_path / "seen.json").read_text()).get("blind")
    song.accept("replaced")
    assert document.annotation().blind and len(song.sections) == 2


def test_corrected_or_imported_sections_are_not_blind(song, marker):
    found = song.sections
    song.editor.split(16)
    song.document.set_blind(True)
    mark(song, marker, (32, "Solo"))
    assert not song.document.work.blind
    marker.start_blank()
    song.editor.replace_all("Import", found)
    assert not song.document.work.blind
    marker.start_blank()
    mark(song, marker, (0, "Intro"))
    assert song.document.work.blind


def test_the_sections_or_phrases_in_a_selected_stretch_are_merged(song):
    song.lanes.select_passage(song.sections[1].start, song.sections[3].end)
    song.editor.merge(1)
    assert (song.form, song.starts) == ("ABCDCE", [0, 8, 56, 72, 88, 104])
    song.editor.add_phrases()
    merged, phrases = song.sections[1], song.sections[1].phrases
    song.lanes.select_passage(phrases[0].start, phrases[1].end)
    song.editor.merge(1)
    assert len(song.sections[1].phrases) == len(phrases) - 1 and song.sections[1].end == merged.end
