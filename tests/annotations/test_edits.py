from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from msa_gui.annotations import edits, snapping
from msa_gui.annotations.model import Beats, Segment, for_export
from msa_gui.annotations.overlap import lettered_like
from msa_gui.document.history import History, State
from msa_gui.document.work import Work
from msa_gui.pipeline.parameters import Parameters


def lane(form, length=10):
    return tuple(Segment(i * length, (i + 1) * length, x) for i, x in enumerate(form) if x != " ")


def rows(segments):
    return [(each.start, each.end, each.label) for each in segments]


def test_a_boundary_moves_both_sections_and_stops_short_of_the_next():
    assert rows(edits.move_boundary(lane("AB"), 10, 12, 20)) == [(0, 12, "A"), (12, 20, "B")]
    assert edits.move_boundary(lane("AB"), 10, 99, 20)[1].duration == pytest.approx(edits.MIN_DURATION)


def test_an_edge_at_a_gap_moves_alone_and_can_close_it():
    assert rows(edits.move_boundary(lane("A B"), 10, 15, 30)) == [(0, 15, "A"), (20, 30, "B")]
    assert rows(edits.move_boundary(lane("A B"), 10, 25, 30)) == [(0, 20, "A"), (20, 30, "B")]


def test_split_and_merge_keep_notes():
    noted = edits.set_note(edits.set_note(lane("AB"), 0, "one"), 1, "two")
    assert [each.note for each in edits.split(noted, 4)] == ["one", "", "two"]
    assert edits.merge(noted, 1, 0) == (Segment(0, 20, "B", note="one\ntwo"),)
    assert edits.split(noted, 10) == edits.merge(noted, 1, 2) == edits.merge(noted, 0, -1) == noted


def test_a_new_type_brings_its_name_and_colour():
    named = edits.recolour(
        edits.rename_type(edits.rename_type(lane("ABAB"), "A", "Verse"), "B", "Hook"), "B", "#123456"
    )
    assert edits.set_type(named, 0, "B")[0] == Segment(0, 10, "B", name="Hook", colour="#123456")
    assert edits.set_type(named, 0, "C")[0] == Segment(0, 10, "C", name="Verse")
    assert edits.set_type(edits.rename(lane("AB"), 0, "Solo"), 0, "B")[0].name == "Solo"


def test_exports_use_letters_unless_names_are_typed_accepted_or_asked_for():
    suggested = (Segment(0, 1, "A", "Verse"), Segment(1, 2, "B", "Chorus", name="Hook"), Segment(2, 3, "C"))

    def labels(segments, **options):
        return [each.text for each in for_export(segments, **options)]

    assert labels(suggested) == ["A", "Hook", "C"]
    assert (
        labels(suggested, names=True) == labels(edits.accept_suggestions(suggested)) == ["Verse", "Hook", "C"]
    )


def test_a_taken_section_joins_the_type_of_its_repeats_whatever_its_letter():
    assert rows(edits.take_section(lane("ABAA"), lane("XYXY"), 3)) == rows(lane("ABAB"))


def test_a_taken_section_without_repeats_does_not_join_an_unrelated_type():
    assert rows(edits.take_section(lane("AABB"), lane("ABCC"), 1)) == rows(lane("ACBB"))


def test_added_stretches_cut_into_sections_and_share_a_new_type():
    added = edits.add_sections(lane("AB"), (Segment(2, 4, ""), Segment(9, 12, "")))
    assert rows(added) == [(0, 2, "A"), (2, 4, "C"), (4, 9, "A"), (9, 12, "C"), (12, 20, "B")]


def test_lettering_follows_the_model():
    assert rows(lettered_like(lane("BACB"), lane("ABBA")))[:2] == rows(lane("AB"))


def test_snapping_stepping_and_moving_in_beats():
    times = np.concatenate([np.arange(0, 8, 0.5), np.arange(8, 24, 1.0)])
    beats = Beats(times, np.arange(len(times)) % 4 + 1)
    assert [snapping.snap(2.7, beats, mode) for mode in snapping.SNAP_MODES] == [2, 2.5, 2.7]
    assert snapping.snap(2.7, beats, "bar", low=2.1) == 4
    assert snapping.snap(40, beats, "bar") == 40
    assert [snapping.step(2, direction, beats, "bar") for direction in (-1, 1)] == [0, 4]
    assert snapping.shifted_by_beats(12, 2, 4, beats) == 16
    assert snapping.shifted_by_beats(12, 2, 4, None) == 14


def random_edit(segments, kind, place, time):
    index = place % len(segments)
    section = segments[index]
    match kind:
        case "move":
            return edits.move_boundary(segments, section.start if place % 2 else section.end, time, 60)
        case "split":
            return edits.split(segments, time)
        case "merge":
            return edits.merge(segments, index, index + (1 if place % 2 else -1))
        case "remove":
            return edits.remove(segments, index) or segments
        case "type":
            return edits.set_type(segments, index, "ABCD"[place % 4])
        case "rename":
            return edits.rename_type(segments, section.label, str(time))
        case "note":
            return edits.set_note(segments, index, section.note + f"<{place}>")
        case "add":
            return edits.add_sections(segments, (Segment(time, min(time + place / 3, 60), ""),))
    return edits.take_section(segments, lane("ABCABCABCABC", 5), place % 12)


KINDS = ["move", "split", "merge", "remove", "type", "rename", "note", "add", "take", "undo", "redo"]


@given(
    st.lists(
        st.tuples(st.sampled_from(KINDS), st.integers(0, 60), st.floats(0, 60)), min_size=10, max_size=60
    )
)
def test_any_sequence_of_edits_stays_valid_and_can_be_undone_and_redone(steps):
    states, at = [lane("ABABCB")], 0
    history = History(State(Work(states[0]), Parameters()))
    for kind, place, time in steps:
        if kind == "undo":
            history.undo()
            at = max(at - 1, 0)
        elif kind == "redo":
            history.redo()
            at = min(at + 1, len(states) - 1)
        else:
            edited = random_edit(states[at], kind, place, time)
            history.commit(kind, replace(history.state, work=Work(edited)))
            if kind != "remove":
                notes = "".join(each.note for each in edited)
                assert all(line in notes for each in states[at] for line in each.note.splitlines())
            if edited != states[at]:
                states, at = [*states[: at + 1], edited], at + 1
        segments = history.state.work.annotation
        assert segments == states[at]
        assert all(0 <= each.start < each.end <= 60 for each in segments)
        assert all(first.end <= second.start for first, second in pairwise(segments))
    while history.undo_title:
        history.undo()
    assert history.state.work.annotation == states[0]
    while history.redo_title:
        history.redo()
    assert history.state.work.annotation == states[-1]
