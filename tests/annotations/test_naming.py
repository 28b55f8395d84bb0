from dataclasses import replace

import pytest

from msa_gui.annotations import edits
from msa_gui.annotations.model import SILENCE, Segment
from msa_gui.annotations.naming import name_key, name_sections


def lane(labels, **suggestions):
    return tuple(Segment(n, n + 1, x, suggestions.get(x, "")) for n, x in enumerate(labels.split()))


def named(segments, *names):
    for index, name in enumerate(names):
        if name is not None:
            segments = name_sections(segments, [index], name)
    return segments


def labels(segments):
    return " ".join(each.label for each in segments)


def test_parts_of_one_type_are_grouped_by_their_names():
    parts = named(
        lane("A A A A A A A"), "Intro", "Verse 1", "Chorus", "verse  2", "Bridge", "CHORUS", "Outro"
    )
    assert labels(edits.in_letter_order(parts)) == "A B C B D C E"
    assert parts[3].name == "verse  2"


@pytest.mark.parametrize(
    "name", ["pre chorus", "Prechorus2", "Pre-Chorus (2)", "pre_chorus_12", "Pre-chorus #3"]
)
def test_case_spaces_and_numbers_do_not_matter(name):
    assert name_key(name) == name_key("Pre-chorus")


def test_primes_letters_and_numbers_that_are_the_name_tell_types_apart():
    names = [
        "A",
        "A'",
        "Chorus a",
        "Chorus b",
        "Chorus",
        "Theme 1",
        "Theme 2",
        "1",
        "2",
        "12",
        "-",
        "",
        "4/4",
        "4/8",
    ]
    assert len(set(map(name_key, names))) == len(names)


def test_a_suggested_name_counts_and_brings_its_colour():
    song = edits.recolour(lane("A B A B C", A="Verse", B="Chorus"), "B", "#123456")
    assert labels(named(song, "Verse 1")) == "A B A B C"
    assert named(song, "chorus")[0] == Segment(0, 1, "B", "Chorus", "chorus", colour="#123456")
    assert named(song, None, "Solo")[1] == Segment(1, 2, "D", name="Solo")
    assert labels(named(song, None, None, None, None, "Coda")) == "A B A B C"


def test_a_name_that_is_a_letter_is_that_type_unless_it_has_another_name():
    assert labels(named(lane("A A B A"), "b", "F")) == "B F B A"
    assert labels(named(lane("A A B"), None, None, "Verse")) == "A A B"
    assert labels(named(named(lane("A A B"), None, None, "Verse"), "B")) == "C A B"


def test_a_type_that_the_user_set_outlasts_naming_the_others_and_numbering_it():
    apart = edits.set_type(named(lane("A A B"), "Verse", "Verse"), 1, "F")
    assert (apart[1].label, apart[1].name) == ("F", "Verse")
    assert named(apart, "Verse 1", "Verse 2", "Outro")[1].label == "F"
    together = edits.set_type(named(lane("A B"), "Verse", "Solo"), 1, "A")
    assert [(each.label, each.name) for each in together] == [("A", "Verse"), ("A", "Solo")]


def test_a_whole_type_joins_another_and_clearing_a_name_keeps_the_type():
    song = edits.rename_type(edits.rename_type(lane("A B A B"), "A", "Verse"), "B", "verse")
    assert labels(song) == labels(named(song, "")) == "A A A A"


def test_silence_phrases_and_pieces_keep_their_kinds_of_label():
    assert labels(named(lane("silence A A"), "Count-in", None, "Silence")) == f"B A {SILENCE}"
    assert labels(named(lane("a a a"), "Call", "Answer", "call")) == "b c b"
    assert labels(named(lane("1A 1B 2A 2A"), "Verse", "Verse", "Verse")) == "1A 1A 2B 2A"


def test_accepting_names_groups_as_typing_them_does():
    song = lane("1A 1B 1C 2A", **{"1A": "Verse", "1B": "Chorus", "1C": "Verse", "2A": "Verse"})
    assert labels(edits.accept_suggestions(song)) == "1A 1B 1A 2A"
    apart = tuple(replace(each, name=each.suggestion) for each in song)
    assert edits.accept_suggestions(apart) == apart
