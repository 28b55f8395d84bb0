import numpy as np
import pytest

from msa_gui.rhythm.activations import beat_activations
from msa_gui.rhythm.bars import track_downbeats
from tests.rhythm.drum_machine import analysed, beat_times, counted, play

ODD_BAR = counted(*[4] * 12, 2, *[4] * 12)


def song(positions, **options):
    times = beat_times([132] * len(positions))
    spectra, cqt, _ = analysed(play(times, positions, **options))
    return times, beat_activations(spectra.mel, cqt)


@pytest.fixture(scope="module")
def with_odd_bar():
    return song(ODD_BAR)


@pytest.mark.parametrize(
    "positions",
    [
        counted(*[4] * 8),
        counted(*[3] * 10),
        counted(*[4] * 9)[3:],
        counted(*[3] * 10)[1:],
        counted(*[4] * 12, 3, *[4] * 12),
        counted(*[4] * 14, *[3] * 18),
    ],
    ids=["four", "three", "pickup", "pickup in three", "short bar", "change of metre"],
)
def test_positions_in_the_bar_are_found(positions):
    np.testing.assert_array_equal(track_downbeats(*song(positions)).positions, positions)


def test_harmony_alone_marks_the_bars():
    positions = counted(*[4] * 9)[2:]
    np.testing.assert_array_equal(track_downbeats(*song(positions, drums=0)).positions, positions)


def test_a_half_bar(with_odd_bar):
    np.testing.assert_array_equal(track_downbeats(*with_odd_bar).positions, ODD_BAR)


@pytest.mark.parametrize("metre", [5, 7])
def test_an_imposed_metre_finds_its_own_downbeats(metre):
    positions = counted(*[metre] * 6)[2:]
    np.testing.assert_array_equal(track_downbeats(*song(positions), metre=metre).positions, positions)


@pytest.mark.parametrize("metre", range(2, 13))
def test_an_imposed_metre_holds_against_the_music(with_odd_bar, metre):
    found = track_downbeats(*with_odd_bar, metre=metre)
    assert found.metre == found.positions.max() == metre


@pytest.mark.parametrize("shift", [-5, -1, 1, 3])
def test_a_shift_moves_every_bar_line(with_odd_bar, shift):
    lines = np.flatnonzero(counted(*[4] * 14, 2, *[4] * 14) == 1) - 8 + shift
    found = track_downbeats(*with_odd_bar, downbeat_shift=shift)
    np.testing.assert_array_equal(
        np.flatnonzero(found.positions == 1), lines[(lines >= 0) & (lines < len(ODD_BAR))]
    )


@pytest.mark.parametrize("times", [[], [1.0], [1.0, 1.001], [-2, -1, 0, 1], [40, 50, 60, 70, 80]])
def test_imported_beats_may_be_few_or_outside_the_song(with_odd_bar, times):
    found = track_downbeats(np.array(times, float), *with_odd_bar[1:])
    np.testing.assert_array_equal(found.times, times)
    assert len(found.positions) == len(times)
    assert (found.positions >= 1).all()


def test_silence_is_counted_in_four():
    spectra, cqt, _ = analysed(np.zeros(400_000))
    assert track_downbeats(np.arange(0, 18, 0.5), beat_activations(spectra.mel, cqt)).metre == 4


def test_bars_are_firm_in_a_band_and_not_where_nothing_marks_them(with_odd_bar):
    assert track_downbeats(*with_odd_bar).firm_bars
    times = with_odd_bar[0]
    spectra, cqt, _ = analysed(play(times, np.full(len(times), 2), drums=0))
    unmarked = beat_activations(spectra.mel, cqt)
    assert not track_downbeats(times, unmarked).firm_bars
    assert (
        track_downbeats(times, unmarked, metre=3).firm_bars
        and track_downbeats(times, unmarked, downbeat_shift=1).firm_bars
    )
