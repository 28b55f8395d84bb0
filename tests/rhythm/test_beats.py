import threading

import numpy as np
import pytest

from msa_gui.audio import demo
from msa_gui.concurrency import Cancelled, cancellable
from msa_gui.features.spectra import RATE
from msa_gui.rhythm.beats import track_beats
from tests.rhythm.drum_machine import analysed, applause, beat_times, counted, play

STEADY = beat_times([112] * 48)
FOURS = counted(*[4] * 12)


@pytest.fixture(scope="module")
def steady():
    return analysed(play(STEADY, FOURS))


def assert_beats(found, times, positions, within=0.03):
    assert found.has_pulse
    np.testing.assert_allclose(found.times, times, atol=within)
    np.testing.assert_array_equal(found.positions, positions)


def seconds(length):
    return np.arange(int(length * RATE)) / RATE


@pytest.mark.parametrize("tempo", [76, 97, 120, 143])
def test_a_steady_tempo_is_found_neither_early_nor_late(tempo):
    times = beat_times([tempo] * 48)
    found = track_beats(*analysed(play(times, FOURS)))
    assert_beats(found, times, FOURS, within=0.02)
    assert abs(np.mean(found.times - times)) < 0.006
    assert found.tempo == pytest.approx(tempo, abs=0.3)


@pytest.mark.parametrize(
    "tempi",
    [np.linspace(96, 132, 96), [100] * 48 + [134] * 48, 104 * (1 + 0.1 * np.sin(np.arange(96) * np.pi / 16))],
    ids=["drift", "jump", "rubato"],
)
def test_a_changing_tempo_is_followed(tempi):
    times, positions = beat_times(tempi), counted(*[4] * 24)
    assert_beats(track_beats(*analysed(play(times, positions))), times, positions)


def test_sections_may_take_two_tempos_by_turns():
    times, positions = beat_times(np.repeat([100, 140] * 3, 32)), counted(*[4] * 48)
    assert_beats(track_beats(*analysed(play(times, positions))), times, positions)


@pytest.mark.parametrize("tempo", [66, 176, 196])
def test_a_backbeat_gives_the_tempo_octave_of_slow_and_fast_songs(tempo):
    times, positions = beat_times([tempo] * 96), counted(*[4] * 24)
    assert_beats(track_beats(*analysed(play(times, positions))), times, positions)


def test_six_eight_is_counted_in_two():
    times, positions = beat_times([72] * 62), counted(*[2] * 31)
    assert_beats(track_beats(*analysed(play(times, positions, parts=3))), times, positions)


def test_drums_alone_have_the_kick_on_the_downbeat():
    found = track_beats(*analysed(play(STEADY, FOURS, chords=0)))
    np.testing.assert_allclose(found.times, STEADY, atol=0.03)
    assert found.metre == 4 and set(FOURS[found.positions == 1]) <= {1, 3}  # the bar's halves are the same


def test_applause_at_the_ends_has_no_beats():
    sound = play(STEADY, FOURS)
    clapping = applause(8, sound.std())
    found = track_beats(*analysed(np.r_[clapping, sound, clapping]))
    # Sustained pitch is judged over 2 s.
    assert found.times[[0, -1]] == pytest.approx(STEADY[[0, -1]] + 8, abs=1.2)
    np.testing.assert_allclose(found.downbeats[:12], STEADY[::4] + 8, atol=0.03)


def test_a_waltz_without_drums():
    times, positions = beat_times([126] * 60), counted(*[3] * 20)
    assert_beats(track_beats(*analysed(play(times, positions, drums=0))), times, positions)


def test_a_loud_offbeat_is_not_taken_for_the_beat():
    times, positions = beat_times([124] * 96), counted(*[4] * 24)
    assert_beats(track_beats(*analysed(play(times, positions, drums=0, offbeat=1))), times, positions)


def test_beats_keep_time_through_a_break():
    sound = play(STEADY, FOURS)
    sound[round(STEADY[20] * RATE) : round(STEADY[28] * RATE)] = 0
    assert_beats(track_beats(*analysed(sound)), STEADY, FOURS)


@pytest.mark.parametrize("hiss", [0, 1e-3])
def test_silence_at_the_ends_has_no_beats(hiss):
    sound = play(STEADY + 7, FOURS, tail=9)
    sound += hiss * np.random.default_rng(0).standard_normal(len(sound))
    assert_beats(track_beats(*analysed(sound)), STEADY + 7, FOURS)


def test_the_demo_song(demo_song):
    found = track_beats(*analysed(demo_song.mono))
    assert_beats(found, demo.BEATS.times, demo.BEATS.positions)


@pytest.mark.parametrize("step", [2, 4])
def test_a_slower_tempo_keeps_the_strong_beats(step):
    found = track_beats(*analysed(play(STEADY[1:], FOURS[1:])), tempo_factor=1 / step)
    np.testing.assert_allclose(found.times, STEADY[step::step], atol=0.03)


@pytest.mark.parametrize("factor", [2, 4])
def test_a_faster_tempo_keeps_the_beats_and_the_bar_lines(steady, factor):
    found = track_beats(*steady, tempo_factor=factor)
    assert found.tempo == pytest.approx(112 * factor, rel=0.005)
    np.testing.assert_allclose(found.times[::factor], STEADY, atol=0.03)
    assert (found.positions[:: 4 * factor] == 1).all()


def test_metre_and_shift_are_passed_on(steady):
    assert_beats(track_beats(*steady, metre=2, downbeat_shift=1), STEADY, FOURS % 2 + 1)


def drone():
    time = seconds(30)
    return sum(np.sin(2 * np.pi * pitch * k * time) / k for k in range(1, 6) for pitch in (110, 110.7, 165))


def babble():
    """Vowels of uneven length and pitch, with pauses."""
    random = np.random.default_rng(0)
    pieces = []
    for _ in range(120):
        time = seconds(random.uniform(0.08, 0.35))
        phase = 2 * np.pi * random.uniform(100, 150) * (time + random.normal(0, 0.3) * time**2)
        vowel = sum(random.random() * np.sin(k * phase) / k for k in range(1, 12))
        pieces += [vowel * np.hanning(len(time)), 0 * seconds(random.exponential(0.08))]
    return np.concatenate(pieces)


def free_time():
    return play(np.cumsum(np.random.default_rng(0).uniform(0.15, 1.3, 48)), FOURS, drums=0)


WITHOUT_PULSE = {
    "nothing": lambda: np.zeros(1),
    "silence": lambda: 0 * seconds(10),
    "a fifth of a second": lambda: np.sin(2000 * seconds(0.2)),
    "one click": lambda: 1.0 * (seconds(10) == 5),
    "sine": lambda: np.sin(2 * np.pi * 440 * seconds(30)),
    "drone": drone,
    "noise": lambda: np.random.default_rng(0).standard_normal(20 * RATE),
    "babble": babble,
    "free time": free_time,
}


@pytest.mark.parametrize("name", WITHOUT_PULSE)
def test_no_pulse_gives_a_fixed_grid(name):
    spectra, cqt, duration = analysed(WITHOUT_PULSE[name]())
    found = track_beats(spectra, cqt, duration, tempo_factor=2, metre=3, downbeat_shift=1)
    assert not found.has_pulse
    np.testing.assert_array_equal(found.times, np.arange(0.5, duration, 0.5))
    np.testing.assert_array_equal(found.positions, np.zeros(len(found.times)))


@pytest.mark.parametrize("length", [2.9, 3.1, 4.3, 6])
def test_short_clips_give_valid_beats_under_every_override(length):
    spectra, cqt, duration = analysed(play(STEADY[:12] - 0.5, FOURS[:12])[: int(length * RATE)])
    for factor in 0.25, 0.5, 1, 2, 4:
        for metre in 0, 2, 12:
            found = track_beats(spectra, cqt, duration, tempo_factor=factor, metre=metre, downbeat_shift=-13)
            assert found.times.shape == found.positions.shape
            assert (np.diff(found.times) > 0).all()
            assert ((found.times >= 0) & (found.times < duration)).all()


def test_the_result_is_repeatable(steady):
    first = track_beats(*steady)
    assert_beats(track_beats(*steady), first.times, first.positions, within=0)


def test_tracking_can_be_cancelled(steady):
    stop = threading.Event()
    stop.set()
    with cancellable(stop), pytest.raises(Cancelled):
        track_beats(*steady)
