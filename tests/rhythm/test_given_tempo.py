import numpy as np
import pytest

from msa_gui.features.spectra import RATE
from msa_gui.pipeline.given_beats import beats_at_tempo
from msa_gui.rhythm.beats import track_beats
from msa_gui.rhythm.taps import tapped_tempo
from tests.rhythm.drum_machine import analysed, beat_times, counted, play


def at_tempo(song, tempo, taps=(), start=0, end=None):
    return beats_at_tempo(*song, start=start, end=end or song[2], tempo=tempo, taps=tuple(taps), metre=0)


def as_tapped(times, lag=0.04):
    return times + lag + np.random.default_rng(0).normal(0, 0.025, len(times))


@pytest.mark.parametrize(("tempo", "parts"), [(42, 3), (250, 2)])
def test_a_song_that_the_tracker_miscounts_is_followed_at_the_given_tempo(tempo, parts):
    positions = counted(*[4] * (tempo // 8))
    times = beat_times(np.linspace(0.97, 1.03, len(positions)) * tempo)  # no rigid grid would fit
    song = analysed(play(times, positions, parts=parts, offbeat=0.2 * (parts == 3)))
    assert abs(track_beats(*song).tempo / tempo - 1) > 0.25
    np.testing.assert_allclose(at_tempo(song, tempo * 1.02).times, times, atol=0.03)


def test_a_waltz_that_is_tracked_in_twos_is_mended_and_taps_choose_among_its_cross_rhythms():
    times = beat_times([165] * 72)
    song, eighths = analysed(play(times, counted(*[3] * 24), offbeat=0.2)), beat_times([330] * 143)
    assert track_beats(*song).tempo == pytest.approx(110, abs=1)
    mended = at_tempo(song, 160)
    np.testing.assert_allclose(mended.times, times, atol=0.03)
    np.testing.assert_array_equal(mended.positions, counted(*[3] * 24))
    for first in range(3):  # on every third eighth note
        wanted = eighths[first::3]
        found = at_tempo(song, 110, as_tapped(wanted[20:28], lag=0.02))
        assert found.tempo == pytest.approx(110, abs=1)
        assert np.abs(wanted[1:-1, None] - found.times).min(axis=1).max() < 0.04


def test_taps_give_the_phase_of_the_whole_song_but_not_their_lateness():
    times, positions = beat_times([100] * 48), counted(*[4] * 12)
    song = analysed(play(times, positions, offbeat=0.2))
    on = at_tempo(song, 100, as_tapped(times[8:16], lag=0.08))
    np.testing.assert_allclose(on.times, times, atol=0.02)
    np.testing.assert_array_equal(on.positions, positions)
    off = at_tempo(song, 100, as_tapped(times[8:16] + 0.3))
    assert np.abs(times[:, None] + 0.3 - off.times).min(axis=1).max() < 0.03


@pytest.mark.parametrize("level", [0, 1], ids=["silence", "drone"])
def test_without_a_pulse_the_beats_are_a_grid_through_the_taps(level):
    song = analysed(level * np.sin(2 * np.pi * 220 * np.arange(20 * RATE) / RATE))
    found = at_tempo(song, 80, [10.2, 10.95, 11.7, 12.45], start=9, end=15)
    assert found.has_pulse
    np.testing.assert_allclose(found.times, np.arange(9.45, 14.9, 0.75), atol=1e-6)


def test_the_tapped_tempo_survives_uneven_missed_and_doubled_taps():
    taps = as_tapped(beat_times([97] * 16))
    assert tapped_tempo(taps[:3]) is None
    assert tapped_tempo(np.sort([*np.delete(taps, 6), taps[10] + 0.03])) == pytest.approx(97, abs=1)
