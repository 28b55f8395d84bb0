import numpy as np
import pytest

from msa_gui.features.offbeats import on_the_beat, subdivided
from tests.features.drum_machine import analysed, beat_times, counted, play


def song(tempo):
    times = beat_times([tempo] * 128)
    spectra, cqt, _ = analysed(play(times, counted(*[4] * 32)))
    return times, spectra, cqt


@pytest.fixture(scope="module")
def brisk():
    return song(132)


def test_right_beats_stay(brisk):
    np.testing.assert_allclose(on_the_beat(*brisk), brisk[0])


def test_afterbeats_move_to_the_beat(brisk):
    times, spectra, cqt = brisk
    np.testing.assert_allclose(on_the_beat(subdivided(times, 2)[1::2], spectra, cqt), times[1:-1])


def test_the_snare_of_a_fast_song_gains_the_beats_between():
    times, spectra, cqt = song(190)
    np.testing.assert_allclose(on_the_beat(times[1::2], spectra, cqt), times[1:])
