"""Speed, pitch and the count-in, against closed forms."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from msa_gui.annotations.model import Beats
from msa_gui.audio.playback import time_stretch
from msa_gui.audio.playback.clicks import ClickTrack
from msa_gui.audio.playback.count_in import count_in
from msa_gui.audio.playback.mixer import Cursor, Mixer
from msa_gui.audio.playback.pace import Pace
from tests.audio_files import SlicesOnly
from tests.portaudio import levels, occurrences, pitch_of

RATE = 8000
TIME = np.arange(8 * RATE) / RATE
NOISE = np.random.default_rng(0).uniform(-0.5, 0.5, (len(TIME), 2)).astype(np.float32)
NONE = np.empty(0)
EXTREMES = [(50, 12), (50, -12), (150, 12), (150, -12), (70, 0), (100, -1)]


@pytest.fixture(scope="module")
def mixer_of(song_of):
    mixers = []

    def make(samples, pace, loop=None):
        mixer = Mixer(song_of(samples, RATE), 1.0)
        mixer.pace, mixer.looping = pace, loop is not None
        mixer.start(Cursor(loop[0], (loop,)) if loop else Cursor(0))
        mixers.append(mixer)
        return mixer

    yield make
    for mixer in mixers:
        mixer.close()


def heard(song, frame, pace, frames):
    mixer, output = Mixer(song, 1.0), np.empty((frames, 2), np.float32)
    mixer.pace = pace
    mixer.start(Cursor(frame))
    mixer.render(output)
    mixer.close()
    return output


def render(mixer, seconds):
    output = np.full((round(seconds * RATE), 2), np.nan, np.float32)
    for start in range(0, len(output), 160):
        mixer.render(output[start : start + 160])
    return output


def starts_of_sounds(output):
    sounding = np.flatnonzero(output[:, 0])
    return (sounding[np.diff(sounding, prepend=-RATE) > 20] - 1) / RATE  # a click begins at zero


@pytest.mark.parametrize(("percent", "semitones"), EXTREMES)
def test_a_bass_note_is_in_tune_and_never_drops_out(percent, semitones, mixer_of):
    output = render(mixer_of(0.5 * np.sin(2 * np.pi * 110 * TIME), Pace(percent, semitones)), 4)[RATE // 5 :]
    assert 12 * np.log2(pitch_of(output, RATE) / 110) == pytest.approx(semitones, abs=0.05)
    assert levels(output, RATE // 50).min() > 0.6 * np.median(levels(output, RATE // 50))


@pytest.mark.parametrize("start", [-49, 0, 118])
def test_a_slowed_tune_is_in_tune_wherever_it_starts(start, song_of):
    rate, notes = 22050, [110, 220, 330, 440, 660]
    tune = 0.5 * np.sin(2 * np.pi * np.cumsum(np.repeat(notes, rate)) / rate)
    output = heard(song_of(tune, rate), rate + start, Pace(70), 4 * rate)
    held = [output[round((second + 0.2) * rate / 0.7) :][: rate // 2] for second in range(3)]
    assert [pitch_of(each, rate) for each in held] == pytest.approx(notes[1:4], rel=0.002)


@pytest.mark.parametrize(("percent", "semitones"), EXTREMES)
def test_attacks_and_the_playhead_stay_in_step(percent, semitones, mixer_of):
    hits, times = np.zeros(len(TIME)), np.arange(0.3, 7.5, 0.37)
    for time in times:
        hits[round(time * RATE) - 40 :][:80] = np.hanning(80) * np.sin(2 * np.pi * 900 * TIME[:80]) / 2
    mixer = mixer_of(hits, Pace(percent, semitones))
    energy = render(mixer, 800 / percent)[:, 0] ** 2
    for time in times:
        due = round(time * RATE * 100 / percent)
        centre = np.average(np.arange(-800, 800), weights=energy[due - 800 : due + 800])
        assert abs(centre) < 0.01 * RATE and mixer.cursor_at(due).frame == pytest.approx(time * RATE, abs=1)


@pytest.mark.parametrize(("percent", "semitones"), [*EXTREMES, (101.37, 0)])
def test_each_note_of_a_loud_held_chord_is_steady(percent, semitones, mixer_of):
    notes = 440 * 2 ** ((np.array([40, 47, 52, 56, 59, 64]) - 69) / 12)  # a guitar's E major
    chord = np.sin(2 * np.pi * np.outer(TIME, notes)).mean(axis=1)
    output = render(mixer_of(chord, Pace(percent, semitones)), 4)[RATE // 2 :, 0]
    hertz = notes * 2 ** (semitones / 12)
    size = round(16 * RATE / hertz[0])
    probes = np.hanning(size)[:, None] * np.exp(2j * np.pi * np.outer(TIME[:size], hertz))
    decibels = 20 * np.log10(np.abs(np.lib.stride_tricks.sliding_window_view(output, size)[::80] @ probes))
    assert np.ptp(decibels) < 1


@pytest.mark.parametrize("percent", [50, 70, 150])
def test_a_drum_hit_is_neither_smeared_nor_doubled(percent, mixer_of):
    hits = NOISE[:, 0] * np.exp(-(TIME % 0.5) / 0.005) + 0.1 * np.sin(2 * np.pi * 55 * TIME)
    energy = np.diff(render(mixer_of(hits, Pace(percent)), 4)[:, 0], 2) ** 2
    for due in np.rint(np.array([0.5, 1, 1.5]) * RATE * 100 / percent).astype(int):
        assert energy[due - 40 : due + 160].sum() > 0.99 * energy[due - 800 : due + 800].sum()


@pytest.mark.parametrize(("percent", "semitones"), EXTREMES)
def test_a_loud_song_neither_clips_nor_pumps(percent, semitones, mixer_of):
    rng = np.random.default_rng(0)
    band = np.sin(np.outer(TIME, rng.uniform(300, 3000, 12)) + rng.uniform(0, 7, 12)) @ (1 / np.arange(1, 13))
    mastered = np.tanh(band * np.where(TIME % 2 < 1, 0.7, 0.05) + 0.1 * NOISE[:, 0])  # RMS -6 dB where loud
    loud, quiet = (render(mixer_of(gain * mastered, Pace(percent, semitones)), 4) for gain in (1, 1 / 8))
    assert np.abs(loud).max() < 0.96
    assert np.ptp(20 * np.log10(levels(loud, RATE // 4) / levels(quiet, RATE // 4))) < 1


@pytest.mark.parametrize("percent", [70, 100])
def test_clicks_do_not_make_a_loud_song_clip(percent, mixer_of):
    mixer = mixer_of(0.99 * np.sin(2 * np.pi * 110 * TIME), Pace(percent))
    mixer.clicks = ClickTrack(TIME[::999], TIME[::1998], TIME[::3996], RATE)
    output = render(mixer, 3)
    assert np.abs(output).max() < 1 and output.std() > 0.3


def test_stretching_is_done_in_another_thread_and_begun_before_each_jump(song_of, monkeypatch):
    threads, begun, stretched = set(), [], time_stretch.stretched

    def watched(*arguments):
        for block in stretched(*arguments):
            threads.add(threading.current_thread())
            yield block

    def reader(song, frame, pace, worker):
        begun.append((frame, pace.percent, mixer.rendered))
        return time_stretch.sample_reader(song, frame, pace, worker)

    monkeypatch.setattr(time_stretch, "stretched", watched)
    monkeypatch.setattr("msa_gui.audio.playback.mixer.sample_reader", reader)
    mixer = Mixer(replace(song_of(NOISE, RATE), samples=SlicesOnly(NOISE)), 1.0)
    mixer.pace, mixer.looping = Pace(50, rise=30), True
    mixer.start(Cursor(0, ((0, 4000), (60000, 64000))))
    render(mixer, 2.1)
    mixer.close()
    assert begun[:3] == [(0, 50, 0), (60000, 50, 160), (0, 80, RATE + 160)]
    assert threads and threading.current_thread() not in threads


def test_clicks_keep_their_sound_and_sound_once_at_the_turn(mixer_of):
    plain, slowed = (mixer_of(0 * TIME, pace, (RATE, 2 * RATE)) for pace in (Pace(), Pace(70, 5)))
    plain.clicks = slowed.clicks = ClickTrack(np.arange(0, 8, 0.5), NONE, NONE, RATE)
    click, output = render(plain, 0.1), render(slowed, 4)
    assert occurrences(click, output, margin=0) == pytest.approx(np.arange(6) * RATE / 2 / 0.7, abs=2)


@pytest.mark.parametrize(
    ("first", "passes"), [(88, [88, 93, 98, 100, 100]), (100, [100, 105, 110]), (142, [142, 147, 150, 150])]
)
def test_each_pass_is_faster_up_to_the_songs_own_speed(first, passes, mixer_of):
    mixer = mixer_of(0 * TIME, Pace().at(first).rising_by(5), (0, RATE // 2))
    mixer.clicks = ClickTrack(np.zeros(1), NONE, NONE, RATE)
    lengths = np.diff(starts_of_sounds(render(mixer, 3)))[: len(passes)]
    assert 50 / lengths == pytest.approx(passes, abs=0.1)


@settings(max_examples=15, deadline=None)
@given(st.lists(st.tuples(st.integers(50, 150), st.integers(-12, 12), st.floats(0, 0.4)), max_size=6))
def test_changes_leave_no_gap_and_normal_speed_is_untouched_again(mixer_of, changes):
    mixer, output = mixer_of(NOISE, Pace()), []
    for percent, semitones, seconds in [(100, 0, 0.1), *changes, (100, 0, 0.2)]:
        mixer.pace = Pace(percent, semitones)
        output.append(render(mixer, seconds))
    assert levels(np.concatenate(output), 80).min() > 0.04  # the noise itself has 0.29
    frames = [mixer.cursor_at(offset).frame for offset in range(0, mixer.rendered + 1, 10)]
    assert 4 <= np.diff(frames).min() <= np.diff(frames).max() <= 16
    frame = mixer.cursor.frame
    assert np.array_equal(render(mixer, 0.1), NOISE[frame : frame + 800])


def test_a_high_rate_keeps_its_pitch_and_its_two_channels(song_of):
    tones = 0.5 * np.sin(2 * np.pi * np.arange(96000)[:, None] * [440, 3000] / 96000)
    output = heard(song_of(tones, 96000), 9600, Pace(60, -12), 96000)
    assert [pitch_of(output[:, [each]], 96000) for each in (0, 1)] == pytest.approx([220, 1500], abs=0.5)


def test_a_slowed_song_ends_at_its_end(mixer_of):
    mixer = mixer_of(NOISE[:100], Pace(50, -12))
    output = render(mixer, 0.1)
    assert output[:200].any() and not output[200:].any()
    assert mixer.is_over_at(200) and mixer.cursor_at(200).frame == 100


# From 1 s: four bars of 4 at 120 BPM, a bar of 2, then bars of 3 at 60 BPM from 10 s.
CHANGING = Beats(np.r_[1:10:0.5, 10:22], np.array([1, 2, 3, 4] * 4 + [1, 2] + [1, 2, 3] * 4))


@pytest.mark.parametrize(
    ("beats", "start", "first", "period", "count"),
    [
        (CHANGING, 3, 1, 0.5, "1234"),
        (CHANGING, 3.02, 1, 0.5, "1234"),
        (CHANGING, 2.98, 1, 0.5, "1234"),
        (CHANGING, 4, 1, 0.5, "123412"),
        (CHANGING, 4.25, 1, 0.5, "1234123"),
        (CHANGING, 0.5, -3, 0.5, "1234123"),
        (CHANGING, 10, 7, 1, "123"),
        (CHANGING, 21, 16, 1, "12312"),
        (CHANGING, 60, 57, 1, "123"),
        (Beats(np.arange(9.0), np.zeros(9, int)), 4, 0, 1, "1234"),
        (Beats(np.arange(9.0), np.zeros(9, int), has_pulse=False), 4.3, 1.9, 0.6, "1234"),
        (None, 0, -2.4, 0.6, "1234"),
    ],
)
def test_the_count_in_is_a_bar_of_the_music_that_follows(beats, start, first, period, count):
    times, accents = count_in(beats, start)
    assert times == pytest.approx(first + period * np.arange(len(count)))
    assert list(accents) == [time for time, beat in zip(times, count, strict=True) if beat == "1"]


def test_the_count_in_is_at_the_playing_speed_and_the_playhead_waits_for_it(mixer_of):
    mixer = mixer_of(0 * TIME, Pace(80))
    mixer.clicks = ClickTrack(CHANGING.times, CHANGING.downbeats, NONE, RATE)
    mixer.start(Cursor(RATE), count_in(CHANGING, 1))
    assert starts_of_sounds(render(mixer, 4)) == pytest.approx(np.arange(7) * 0.625, abs=0.001)
    assert [mixer.cursor_at(round(time * RATE)).frame / RATE for time in (0, 2.4, 3.75)] == [1, 1, 2]
    assert [mixer.is_counting_in_at(round(time * RATE)) for time in (0, 2.4, 2.6)] == [True, True, False]
