from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from msa_gui.annotations import bars
from msa_gui.annotations.bar_edits import (
    snapped_to_bars,
    with_bar_at,
    with_downbeats_shifted,
    with_metre,
    with_tempo,
)
from msa_gui.annotations.model import Beats, Segment


def grid(count, start=0):
    """One beat a second, counted as written: "4 1234" is a pickup and a bar."""
    positions = np.array([int(each) for each in count.replace(" ", "")])
    return Beats(start + np.arange(len(positions), dtype=float), positions)


def counted(beats):
    return "".join(f" {each}" if each == 1 else str(each) for each in beats.positions).strip()


def two_pieces():
    first, second = grid("1234 1234 1234"), grid("3 123 123 123", start=20)
    times, positions = (
        np.append(getattr(first, name), getattr(second, name)) for name in ("times", "positions")
    )
    return Beats(times, positions, piece_starts=(0, 19.5), loose_starts=(0, 19.5))


def test_a_pickup_is_the_end_of_bar_0_however_long_the_silence_before_it():
    beats = grid("4 1234 1234 1234", start=9)
    assert [bars.bar_at(beats, time) for time in (0, 9, 10, 12)] == [0.75, 0.75, 1, 1.5]
    assert (bars.bars_between(beats, 0, 18), bars.bar_range(beats, 0, 18)) == (2.25, (0, 2))
    assert bars.bar_lines(beats) == [(9, 0), (10, 1), (14, 2), (18, 3)]
    assert [bars.bar_and_beat(beats, time) for time in (8, 9.5, 9.9999)] == [None, (0, 4), (1, 1)]


def test_a_short_bar_is_a_bar_and_the_silence_at_the_end_is_none():
    beats = grid("1234 1234 1 1234 12")
    assert [bars.bar_at(beats, time) for time in (8, 9)] == [3, 4]
    assert bars.metre_changes(beats) == [(8, 1), (9, 4)]
    assert (bars.bars_between(beats, 0, 9), bars.bars_between(beats, 9, 99)) == (3, 2)


def test_each_piece_counts_afresh_in_its_own_metre():
    beats = two_pieces()
    assert [number for _, number in bars.bar_lines(beats)] == [1, 2, 3, 0, 1, 2, 3]
    assert (bars.bars_between(beats, 0, 19.5), bars.bar_range(beats, 19.5, 27)) == (3, (0, 2))
    assert [bars.beats_around(beats, time).metre for time in (19, 19.5)] == [4, 3]


def test_without_bars_there_are_no_numbers():
    for beats in (None, grid("0000"), grid(""), replace(grid("12 12 12"), has_pulse=False)):
        assert not bars.has_bars(beats) and not bars.bar_lines(beats)
        assert bars.bar_at(beats, 1) is bars.bars_between(beats, 0, 3) is bars.bar_and_beat(beats, 1) is None


@pytest.mark.parametrize(
    ("count", "text"),
    [(1, "1 bar"), (0.75, "¾ bar"), (8 + 1 / 3, "8⅓ bars"), (7.9999999, "8 bars"), (2.4, "2.4 bars")],
)
def test_counts_in_words(count, text):
    assert bars.bars_text(count) == text


@given(st.integers(0, 3), st.lists(st.integers(1, 7), min_size=2, max_size=20), st.lists(st.floats(0, 150)))
def test_starts_and_lengths_add_up_and_agree_with_the_ruler(pickup, lengths, times):
    beats = grid("234"[3 - pickup :] + "".join("1234567"[:each] for each in lengths), start=3)
    for start, end in pairwise(sorted(times)):
        assert bars.bar_at(beats, start) + bars.bars_between(beats, start, end) == pytest.approx(
            bars.bar_at(beats, end)
        )
    assert all(int(bars.bar_at(beats, time)) == number for time, number in bars.bar_lines(beats))
    assert bars.bars_between(beats, 3 + pickup, 999) == len(lengths)


@pytest.mark.parametrize(
    ("before", "time", "anchors", "after"),
    [
        ("1234 1234 1234 1234", 6.2, (), "1234 12 1234 1234 12"),
        ("1234 1234 1234", 1, (), "1 1234 1234 123"),
        ("34 1234 1234 12", 1, (), "4 1234 1234 123"),
        ("123 123 123 123", 4, (), "123 1 123 123 12"),
        ("1234 12 1234 1234 12 1234 1 1234", 8, (), "1234 12 12 1234 1234 1234 1 1234"),
        ("1234 1234 1234 1234", 2, (8,), "12 1234 12 1234 1234"),
    ],
)
def test_a_bar_starts_here(before, time, anchors, after):
    assert counted(with_bar_at(grid(before), time, anchors)) == after


def test_a_correction_stays_in_its_piece():
    beats = with_bar_at(two_pieces(), 5)
    assert (counted(beats), beats.loose_starts) == ("1234 1 1234 1233 123 123 123", (19.5,))


def test_the_bar_lines_of_one_piece_move():
    assert counted(with_downbeats_shifted(two_pieces(), 5, 1)) == "4 1234 1234 1233 123 123 123"
    assert counted(with_downbeats_shifted(two_pieces(), 25, -1)) == "1234 1234 1234 123 123 123 1"


def test_a_passage_has_its_own_metre():
    beats = grid("4 1234 1234 1234 1234 1234")
    assert counted(with_metre(beats, 5, 17, 3)) == "4 1234 123 123 123 123 1234"
    assert counted(with_metre(beats, 0, 9, 2)) == "2 12 12 12 12 1234 1234 1234"
    assert counted(with_metre(beats, 13, 99, 5)) == "4 1234 1234 1234 12345 123"
    assert with_metre(beats, 5, 5.2, 3) is beats


def test_a_passage_has_its_own_tempo():
    beats = grid("1234 1234 1234 1234")
    faster, slower = with_tempo(beats, 4, 8, 2), with_tempo(beats, 4, 12, 0.5)
    assert (faster.downbeats.tolist(), slower.downbeats.tolist()) == ([0, 4, 6, 8, 12], [0, 4, 12])
    assert faster.times[4:13].tolist() == np.arange(4, 8.1, 0.5).tolist()
    assert with_tempo(faster, 4, 8, 0.5).times.tolist() == beats.times.tolist()
    assert with_tempo(grid("4 1234 1234 1234"), 0, 9, 0.5).downbeats.tolist() == [1, 9]


@given(st.lists(st.tuples(st.integers(0, 3), st.floats(0, 35), st.floats(0, 35)), max_size=6))
def test_any_corrections_leave_rising_beats_that_are_counted_without_a_skip(mends):
    beats = two_pieces()
    for kind, *times in mends:
        start, end = sorted(times)
        if kind < 2:
            beats = with_tempo(beats, start, end, (0.5, 2)[kind])
        else:
            beats = with_bar_at(beats, start) if kind == 2 else with_metre(beats, start, end, 5)
    assert (np.diff(beats.times) > 0).all() and not ((beats.times > 11) & (beats.times < 20)).any()
    for time in (0, 25):
        assert all(b in (1, a + 1) for a, b in pairwise(bars.beats_around(beats, time).positions))


def test_sections_and_phrases_snap_where_the_bars_changed():
    old = grid("1234" * 8)
    phrases = (Segment(16, 20, "a"), Segment(20, 24, "b"))
    sections = (
        Segment(0, 5, "A"),
        Segment(5, 16, "B"),
        Segment(16, 24, "A", phrases=phrases),
        Segment(24, 32, "C"),
    )
    new = with_bar_at(old, 14)
    snapped = snapped_to_bars(sections, new, old)
    assert [each.start for each in snapped] == [0, 5, 18, 26] and snapped[-1].end == 32
    assert [(each.start, each.end) for each in snapped[2].phrases] == [(18, 22), (22, 26)]
    assert snapped_to_bars(sections, new)[1].start == 4
