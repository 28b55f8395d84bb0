import numpy as np
import pytest

from msa_gui.rhythm.beats import track_beats
from tests.rhythm.drum_machine import analysed, beat_times, counted, play, play_groups


def assert_counted(found, times, positions):
    np.testing.assert_allclose(found.times, times, atol=0.03)
    np.testing.assert_array_equal(found.positions, positions)


@pytest.mark.parametrize(
    ("groups", "tempo", "pickup", "band"),
    [
        ((3, 2), 104, 0, {}),
        ((2, 3), 140, 2, {}),
        ((2, 2, 3), 140, 3, {}),
        ((3, 2, 2), 118, 1, {}),
        ((3, 2), 126, 1, {"drums": 0}),
        ((2, 2, 3), 110, 0, {"drums": 0}),
        ((3, 2), 132, 4, {"chords": 0}),
        ((2, 2, 3), 122, 2, {"chords": 0}),
        ((2, 3), 184, 0, {}),
        ((2, 2, 3), 250, 0, {}),
    ],
    ids=str,
)
def test_bars_of_five_and_seven_are_found_or_imposed(groups, tempo, pickup, band):
    metre = sum(groups)
    positions = counted(*[metre] * (80 // metre))[-pickup % metre :]
    times = beat_times([tempo] * len(positions))
    song = analysed(play_groups(times, positions, groups, **band))
    found = track_beats(*song)
    assert_counted(found, times, positions)
    assert found.firm_bars
    assert_counted(track_beats(*song, metre=metre), times, positions)


@pytest.mark.parametrize("metre", [5, 7])
def test_a_passage_may_have_an_odd_metre(metre):
    positions = counted(*[4] * 14, *[metre] * 12, *[4] * 14)
    times = beat_times([128] * len(positions))
    assert_counted(track_beats(*analysed(play(times, positions))), times, positions)


@pytest.mark.parametrize("metre", [3, 4])
def test_phrases_of_five_bars_are_no_odd_metre(metre):
    positions = counted(*[metre] * 30)  # the band has five chords
    times = beat_times([120] * len(positions))
    assert_counted(track_beats(*analysed(play(times, positions, drums=0))), times, positions)


@pytest.mark.parametrize("tempo", [85, 133])
def test_identical_beats_have_no_odd_metre(tempo):
    """At these tempi, every fifth or seventh beat falls at the same point of a frame."""
    times = beat_times([tempo] * 100)
    assert track_beats(*analysed(play(times, np.full(100, 3)))).positions.max() <= 4
