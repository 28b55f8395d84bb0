from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from msa_gui.annotations import edits
from msa_gui.annotations.model import SILENCE, Segment
from msa_gui.annotations.phrases import all_phrases, phrase_level, phrases_from
from tests.annotations.test_edits import KINDS, lane, random_edit, rows

FORM = phrases_from(lane("AB"), lane("XYZZ", 5))


def test_phrases_are_lettered_in_order_and_leave_no_sliver_or_silence():
    level = (Segment(0, 4, "F"), Segment(4, 10.4, "C"), Segment(10.4, 19, "F"), Segment(19, 30, SILENCE))
    divided = phrases_from((*lane("AB"), Segment(20, 30, SILENCE)), level)
    assert [rows(each.phrases) for each in divided] == [[(0, 4, "a"), (4, 10, "b")], [(10, 20, "a")], []]
    assert [each.label for each in phrase_level(divided)] == ["a", "b", "a", SILENCE]
    assert phrase_level(lane("AB")) == ()


def test_a_moved_boundary_takes_its_phrases_along_and_hands_over_whole_ones():
    assert rows(all_phrases(edits.move_boundary(FORM, 10, 12, 20)))[1:3] == [(5, 12, "b"), (12, 15, "c")]
    handed = edits.move_boundary(FORM, 10, 5, 20)
    assert [[each.label for each in section.phrases] for section in handed] == [["a"], ["b", "c", "c"]]


def test_the_boundary_between_handed_over_phrases_is_kept():
    three = phrases_from(lane("AB", 12), lane("XYZXYZ", 4))
    assert rows(edits.move_boundary(three, 12, 6, 24)[1].phrases)[:2] == [(6, 8, "b"), (8, 12, "c")]


def test_letters_are_put_in_order_within_each_piece():
    for before, after in (
        ("B B silence Solo D", "A A silence Solo B"),
        ("c a c", "a b a"),
        ("1C 2B 2D", "1A 2A 2B"),
    ):
        assert [each.label for each in edits.in_letter_order(lane(before.split()))] == after.split()


def test_split_and_merge_keep_the_phrases():
    halves = edits.split(FORM, 3)
    assert [rows(each.phrases) for each in halves[:2]] == [[(0, 3, "a")], [(3, 5, "a"), (5, 10, "b")]]
    assert edits.merge(FORM, 0, 1)[0].phrases == all_phrases(FORM)
    assert rows(edits.merge((FORM[0], Segment(10, 20, "B")), 1, 0)[0].phrases)[1:] == [
        (5, 10, "b"),
        (10, 20, "c"),
    ]


@given(st.lists(st.tuples(st.sampled_from(KINDS[:-2]), st.integers(0, 60), st.floats(0, 60)), max_size=30))
def test_phrases_fill_their_section_whatever_is_done_to_it(steps):
    sections = phrases_from(lane("ABABCB"), lane("XYZ" * 8, 2.5))
    for step in steps:
        sections = random_edit(sections, *step)
        for section in sections:
            if phrases := section.phrases:
                assert (phrases[0].start, phrases[-1].end) == (section.start, section.end)
                assert all(a.start < a.end == b.start < b.end for a, b in pairwise(phrases))
