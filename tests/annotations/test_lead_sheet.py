from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from msa_gui.annotations.chords.lead_sheet import lead_sheet, passages, written_after
from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.annotations.model import Segment
from tests.lead_sheets import CHORUS, VERSE, song_of


def sections_of(song):
    (piece,) = lead_sheet(song)
    return piece.sections


def unfolded(written):
    return [bar for lines, times in written for line in lines * times for bar in line]


def played(sections):
    """The bars that a player gets who reads only what is written."""
    heard, by_type = [], {}
    for section in sections:
        earlier, taken = by_type.setdefault(section.segment.label, []), section.reference
        if taken:
            source = earlier[taken.occurrence - 1] * taken.times
            bars = source[: None if taken.is_whole else taken.length]
            beside, below = written_after(taken, section.bars)
            for index in beside:
                bars[index : index + 1] = [section.bars[index]]
            bars += unfolded(below)
        else:
            bars = unfolded(passages(section.bars))
        earlier.append(None if taken else bars)  # a reference to a reference would fail
        heard += bars
    return heard


edits = st.lists(st.tuples(st.integers(0, 15), st.sampled_from(["E7", "G .", "F . . G"])), max_size=4)
repeats = st.tuples(st.sampled_from(["V", "V", "C", "V in G"]), st.sampled_from([1, 6, 8, 9, 13, 16]), edits)


@settings(max_examples=150)
@given(st.lists(repeats, min_size=2, max_size=5))
def test_the_sheet_as_written_gives_the_chord_and_key_of_every_beat(form):
    texts = [f"I: {CHORUS}"]
    for head, length, changes in form:
        bars = VERSE.split("|") * 2
        for index, bar in changes:
            bars[index] = bar
        texts.append(f"{head}: {'|'.join(bars[:length])}")
    song = song_of(*texts, "B: C")
    heard = [
        (x.label, bar.key) for bar in played(sections_of(song)) for x in bar.chords for _ in range(x.beats)
    ]
    track = song.chords
    assert heard == [
        (x.label, track.key_at(x.start)) for x in track.chords for _ in range(int(2 * x.duration))
    ]


@pytest.mark.parametrize(
    ("again", "expected"),
    [
        (f"V: {VERSE}", (1, 8, True, (), 1)),
        (f"V: {VERSE.replace('Am', 'Am?')}", (1, 8, True, (), 1)),
        (f"V: {VERSE.replace('Am', 'A7')}", (1, 8, True, (1,), 1)),
        (f"V: {VERSE} | {VERSE}", (1, 16, True, (), 2)),
        (f"V: {VERSE} | G", (1, 8, True, (), 1)),
        ("V: C | Am | F | G | C | Em | Dm | G", (1, 6, False, (), 1)),
        ("V: C | Am | F | G | C | Em", (1, 6, False, (), 1)),
        (f"V in F: {VERSE}", None),
        (f"V: {CHORUS}", None),
        (f"C: {VERSE}", None),
    ],
)
def test_what_refers_back(again, expected):
    assert sections_of(song_of(f"V: {VERSE}", again))[1].reference == expected


def test_chords_and_boundaries_go_to_the_nearest_beat_and_bar_line():
    song = song_of("V: C | C", "C: C | C", "B: C | C")
    chords = (Segment(0.1, 1.75, "C:maj"), Segment(1.75, 3.05, "F:maj"), Segment(3.05, 12, "G:maj"))
    segments = (Segment(0, 3.5, "A"), Segment(3.5, 7, "B"), Segment(10, 12, "C"))
    first, second, gap, _ = sections_of(replace(song, segments=segments, chords=ChordTrack(chords)))
    found = [[(each.label[0], each.beats) for each in bar.chords] for bar in first.bars]
    assert found == [[("C", 4)], [("F", 2), ("G", 2)]]
    assert [[bar.number for bar in each.bars] for each in (second, gap)] == [[3, 4], [5]]


def test_a_chord_outside_the_beats_is_kept():
    song = song_of("I: Dm | E7", f"V: {VERSE}")
    beats = replace(song.beats, times=song.beats.times[8:], positions=song.beats.positions[8:])
    intro, verse = sections_of(replace(song, beats=beats))
    assert [(bar.chords[0].label, bar.beats) for bar in intro.bars] == [("D:min", 0), ("E:7", 0)]
    assert len(verse.bars) == 8
    assert [len(each.bars) for each in sections_of(replace(song, segments=()))] == [10]


def test_an_extra_bar_gets_the_line_that_leaves_the_others_alike():
    (section,) = sections_of(song_of(f"V: E7 | {VERSE} | {VERSE}"))
    assert [([*map(len, lines)], times) for lines, times in passages(section.bars)] == [([1], 1), ([4, 4], 2)]
