import numpy as np
import pytest

from msa_gui.features.beat_sync import subdivided
from msa_gui.rhythm.activations import beat_activations
from msa_gui.rhythm.beats import track_beats
from msa_gui.rhythm.octave import double_half_time, fit_beats_to_bars
from msa_gui.rhythm.onsets import KICK, SNARE
from tests.rhythm.drum_machine import analysed, beat_times, counted, play, with_drums

FOURS = counted(*[4] * 16)


def fitted(times, sound):
    spectra, cqt, _ = analysed(sound)
    return fit_beats_to_bars(times, beat_activations(spectra.mel, cqt))


@pytest.mark.parametrize("tempo", [88, 95, 102])
def test_reggaeton_is_counted_in_its_kicks(tempo):
    times = beat_times([tempo] * len(FOURS))
    snares = times + 60 / tempo * np.where(FOURS % 2, 0.75, 0.5)
    found = track_beats(*analysed(with_drums(play(times, FOURS, drums=0, chords=0.5), times, snares)))
    np.testing.assert_allclose(found.times, times, atol=0.03)
    np.testing.assert_array_equal(found.positions, FOURS)


@pytest.mark.parametrize(("late_snare", "count"), [(0, 127), (5, 64)])
def test_only_a_snare_midway_in_every_beat_doubles_the_tempo(late_snare, count):
    frames, onsets = np.arange(64) * 28, np.zeros((64 * 28, 5))
    onsets[frames, KICK], onsets[frames + 14, SNARE] = 5, 1.8  # a hi-hat also sounds in the snare's band
    onsets[frames[::2] + 21, SNARE] = late_snare
    assert len(double_half_time(frames, onsets)) == count


@pytest.mark.parametrize("tempo", [76, 98])
def test_eighth_notes_are_halved_to_the_backbeat(tempo):
    times = beat_times([tempo] * len(FOURS))
    np.testing.assert_allclose(fitted(subdivided(times, 2)[1:], play(times, FOURS)), times[1:])


def test_a_backbeat_keeps_a_fast_tempo_though_chords_last_two_bars():
    times = beat_times([192] * 128)
    song = with_drums(play(times[::8], np.ones(16), drums=0), times[::2], times[1::2])
    np.testing.assert_array_equal(fitted(times, song), times)


def test_a_passage_at_the_right_tempo_is_not_halved_with_the_rest():
    times = beat_times([84] * len(FOURS))
    np.testing.assert_allclose(
        fitted(np.r_[times[:16], subdivided(times[16:], 2)], play(times, FOURS)), times
    )


@pytest.mark.parametrize(
    ("metre", "band"), [(4, {}), (4, {"parts": 1}), (4, {"drums": 0}), (3, {"drums": 0})]
)
def test_a_fast_song_keeps_its_beats(metre, band):
    times = beat_times([170] * 72)
    np.testing.assert_array_equal(
        fitted(times, play(times, counted(*[metre] * (72 // metre)), **band)), times
    )
