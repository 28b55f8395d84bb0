"""The transport, against a fake device whose clock moves only when told to."""

from functools import partial

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy import signal

from msa_gui.annotations.model import Beats
from msa_gui.audio.playback.count_in import count_in
from msa_gui.audio.playback.pace import Pace
from msa_gui.audio.playback.player import Player
from msa_gui.errors import PlaybackError
from tests import fake_sound
from tests.portaudio import occurrences

RATE = 8000
LATENCY = 0.1
NOISE = np.random.default_rng(0).uniform(-0.5, 0.5, (10 * RATE, 2)).astype(np.float32)


@pytest.fixture
def sound(monkeypatch):
    return fake_sound.install(monkeypatch, latency=LATENCY, real_time=False)


@pytest.fixture
def player(sound, song_of):
    player = Player()
    player.load(song_of(NOISE, RATE))
    yield player
    player.close()
    assert all(stream.closed for stream in sound.streams)


def near(seconds):
    return pytest.approx(seconds, abs=0.025)  # commands take effect at the next block


def test_position_is_what_is_heard_across_a_loop(player, sound):
    player.looping = True
    player.play(2, 2.5)
    for step in range(1, 200):
        sound.advance(0.007)
        heard = max(0.007 * step - LATENCY, 0)
        assert (player.position - 2 - heard + 0.25) % 0.5 == pytest.approx(0.25, abs=0.001)
    assert player.playing


def test_a_section_stops_at_its_end_and_play_goes_on_from_there(player, sound):
    player.play(2, 3)
    sound.advance(LATENCY + 0.99)
    assert player.playing
    sound.advance(0.02)
    assert (player.playing, player.position) == (False, 3)
    assert not sound.output()[RATE:].any()
    player.play()
    sound.advance(LATENCY + 0.5)
    assert (player.playing, player.position, len(sound.streams)) == (True, near(3.5), 1)


def test_after_the_song_play_starts_again_and_looping_wraps(player, sound):
    player.play(9.8)
    sound.advance(0.5)
    assert (player.playing, player.position) == (False, 10)
    player.play()
    assert (player.playing, player.position) == (True, 0)
    player.looping = True
    player.seek(9.8)
    sound.advance(LATENCY + 0.5)
    assert player.position == near(0.3)


def test_pausing_holds_the_place_and_the_span(player, sound):
    player.play_passages([(5, 5.5), (1, 2)])
    sound.advance(LATENCY + 0.7)
    player.pause()
    paused = player.position
    assert sound.streams[0].closed  # or what it holds would still be heard
    sound.advance(2)
    assert (player.playing, player.position) == (False, paused) and paused == near(1.2)
    assert player.poll() is None
    player.play()
    sound.advance(2)
    assert (player.playing, player.position) == (False, 2)
    assert occurrences(NOISE[round(paused * RATE) : 2 * RATE], sound.streams[1].output(), margin=32) == [0]


def test_a_seek_shows_at_once_and_drops_the_stop(player, sound):
    player.seek(4)
    assert (player.playing, player.position, sound.streams) == (False, 4, [])
    player.play(2, 3)
    sound.advance(0.3)
    player.seek(2.8)
    sound.advance(LATENCY / 2)
    assert player.position == 2.8
    sound.advance(LATENCY / 2 + 0.5)
    assert (player.playing, player.position) == (True, near(3.3))
    player.looping = True
    sound.advance(0.5)
    assert player.position == near(3.8)


@pytest.mark.parametrize(("target", "reached"), [(2.8, 2.3), (1.8, 2.3), (6, 6.5)])
def test_a_seek_keeps_the_loop_unless_it_is_past_it(target, reached, player, sound):
    player.looping = True
    player.play(2, 3)
    player.seek(target)
    sound.advance(LATENCY + 0.5)
    assert player.position == near(reached)
    sound.advance(1)
    assert player.position == near(reached if target < 3 else reached + 1)


@pytest.mark.parametrize("played", [0.3, 1.05])
def test_the_span_can_grow_until_its_end_is_heard(played, player, sound):
    player.play(2, 3)
    sound.advance(played)
    player.set_span(2, 4)
    sound.advance(0.7)
    assert player.playing
    sound.advance(2)
    assert (player.playing, player.position) == (False, 4)
    if played < 1:
        assert occurrences(NOISE[2 * RATE : 4 * RATE], sound.output(), margin=32) == [0]


@pytest.mark.parametrize("played", [0.3, 1.05])
def test_looping_can_be_turned_on_and_off_on_the_way(played, player, sound):
    player.play(2, 3)
    sound.advance(played)
    player.looping = True
    sound.advance(2.5 - played)
    assert player.playing and 2 < player.position < 3
    player.looping = False
    sound.advance(1)
    assert (player.playing, player.position) == (False, 3)


actions = st.one_of(
    st.tuples(st.just("seek"), st.floats(0, 4)),
    st.tuples(st.just("set_span"), st.floats(0.5, 1.5), st.floats(1.6, 3)),
    st.tuples(st.sampled_from(["play", "pause"])),
    st.tuples(st.just("pace"), st.integers(50, 150)),
)


@settings(max_examples=25, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(script=st.lists(st.tuples(actions, st.floats(0, 0.5)), max_size=10))
def test_while_there_is_a_loop_the_playhead_never_stays_past_its_end(player, sound, script):
    player.looping = True
    player.play(1, 2)
    for (name, *values), seconds in script:
        if name == "pace":
            player.pace = Pace(*values, rise=3)
        else:
            getattr(player, name)(*values)
        sound.advance(seconds)
    player.play(counter=partial(count_in, Beats(np.arange(0, 10, 0.1), np.zeros(100, int))))
    for _ in range(10):
        sound.advance(0.2)
        assert player.playing and all(player.position <= end for _, end in player.spans)


def test_times_outside_the_song_and_empty_spans(player, sound):
    player.looping = True
    for start, end, position in [(3, 3, 3), (5, 4, 5), (99, None, 10)]:
        player.play(start, end)
        assert (player.playing, player.position) == (False, position)
    player.play(-5, 99)
    assert (player.playing, player.position) == (True, 0)


def test_volume_and_clicks_reach_the_output(player, sound):
    nothing = np.empty(0)
    player.volume = 0.25
    player.set_clicks(np.array([0.3, 1.3]), nothing, nothing)
    player.play(0, 2)
    sound.advance(1)
    player.set_clicks(nothing, nothing, nothing)
    sound.advance(1.2)
    changed = np.flatnonzero((sound.output()[: 2 * RATE] != 0.25 * NOISE[: 2 * RATE])[32:-32, 0]) + 32
    assert (changed[0] / RATE, changed[-1] / RATE) == pytest.approx((0.3, 0.33), abs=0.002)


def test_a_refused_rate_is_resampled(player, sound, song_of):
    sound.plug("Speakers", rates=(48000,))
    tones = 0.5 * np.sin(2 * np.pi * np.arange(44100)[:, None] * [440, 3000] / 44100)
    player.load(song_of(tones, 44100))
    player.play(0, 1)
    sound.advance(LATENCY + 0.5)
    assert player.position == pytest.approx(0.5, abs=0.002)
    sound.advance(0.6)
    expected = signal.resample_poly(tones, 160, 147)
    assert np.allclose(sound.output()[500:47500], expected[500:47500], atol=2e-3)


def test_a_mono_device_gets_both_channels(player, sound):
    sound.plug("Speakers", channels=1)
    player.devices()
    player.play(0, 1)
    sound.advance(1)
    assert np.allclose(sound.output()[32:7000, 0], NOISE[32:7000].mean(axis=1))


@pytest.mark.parametrize("stall", [False, True])
def test_an_unplugged_device_is_reported_once_and_can_be_chosen_again(stall, player, sound):
    player.select_device("Headphones")
    player.play(1)
    sound.advance(0.5)
    sound.unplug("Headphones", stall=stall)
    messages = []
    for _ in range(30):
        sound.advance(0.1)
        messages.append(player.poll())
    assert list(filter(None, messages)) == ['Playback stopped, because "Headphones" failed or was unplugged.']
    assert not player.playing and 1.39 < player.position < 1.53
    player.play()
    assert player.playing and sound.streams[-1].name == "Speakers"
    player.pause()
    sound.plug("Headphones")
    assert player.devices() == ["Speakers", "Headphones"]
    player.play()
    assert sound.streams[-1].name == "Headphones"


def test_changing_device_carries_on_from_the_same_place(player, sound):
    player.play(1, 3)
    sound.advance(LATENCY + 0.5)
    sound.plug("New")
    assert player.devices() == ["Speakers", "Headphones"]
    player.select_device("Headphones")
    assert (player.playing, player.position) == (True, near(1.5))
    sound.advance(1.4)
    assert player.poll() is None
    assert [(stream.name, stream.closed) for stream in sound.streams] == [
        ("Speakers", True),
        ("Headphones", False),
    ]


@pytest.mark.parametrize(("chosen", "used"), [(None, "Headphones"), ("Speakers", "Speakers")])
def test_play_follows_the_systems_default_unless_a_device_is_chosen(chosen, used, player, sound):
    player.select_device(chosen)
    player.play()
    player.pause()
    sound.plugged = dict(reversed(sound.plugged.items()))  # the first is the default
    player.play()
    assert [stream.name for stream in sound.streams] == ["Speakers", used]


def test_loading_stops_the_old_song(player, sound, song_of):
    player.play(1)
    sound.advance(0.5)
    player.load(song_of(NOISE, 16000))
    assert (player.playing, player.position) == (False, 0)
    assert sound.streams[0].closed
    player.play()
    assert sound.streams[-1].samplerate == 16000
    player.load(None)
    with pytest.raises(PlaybackError, match="no song"):
        player.play()


def test_a_busy_device_and_no_device(player, sound):
    sound.plug("Speakers", busy=True)
    with pytest.raises(PlaybackError, match='"Speakers": it is busy'):
        player.play(2)
    assert (player.playing, player.unavailable_reason()) == (False, None)
    sound.unplug("Speakers")
    sound.unplug("Headphones")
    with pytest.raises(PlaybackError, match="no output device"):
        player.play()
    assert "no output device" in player.unavailable_reason()
    sound.plug("New")
    player.play()
    assert (player.playing, player.position) == (True, 2)


def test_without_portaudio_all_but_sound_works(monkeypatch, song_of):
    fake_sound.remove_portaudio(monkeypatch)
    player = Player()
    player.load(song_of(NOISE, RATE))
    player.seek(3)
    assert "PortAudio is not installed" in player.unavailable_reason()
    with pytest.raises(PlaybackError, match="PortAudio is not installed"):
        player.play()
    assert (player.devices(), player.poll(), player.playing, player.position) == ([], None, False, 3)


def test_in_real_time_from_another_thread(monkeypatch, song_of):
    sound = fake_sound.install(monkeypatch)
    player = Player()
    player.load(song_of(NOISE, RATE))
    player.play(1, 1.25)
    fake_sound.wait_until(lambda: not player.playing)
    player.close()
    assert occurrences(NOISE[RATE : RATE + 2000], sound.output(), margin=32) == [0]
