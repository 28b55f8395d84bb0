import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from msa_gui.audio.playback.clicks import ClickTrack
from msa_gui.audio.playback.mixer import FADE_SECONDS, Cursor, Mixer

RATE = 8000
FADE = round(FADE_SECONDS * RATE)
NOISE = np.random.default_rng(0).uniform(-0.5, 0.5, (4000, 2)).astype(np.float32)

spans = st.tuples(st.integers(0, 3000), st.integers(100, 1000)).map(lambda pair: (pair[0], sum(pair)))


def render(mixer, frames, block=512):
    output = np.full((frames, 2), np.nan, np.float32)
    for start in range(0, frames, block):
        mixer.render(output[start : start + block])
    return output


@given(route=st.lists(spans, min_size=1, max_size=3), looping=st.booleans(), block=st.integers(17, 900))
def test_the_output_is_the_spans_end_to_end(song_of, route, looping, block):
    mixer = Mixer(song_of(NOISE, RATE), 1.0)
    mixer.looping = looping
    mixer.start(Cursor(route[0][0], tuple(route)))
    passes = route * (3 if looping else 1)
    frames = np.concatenate([np.arange(*span) for span in passes])
    output = render(mixer, len(frames) + 300, block)
    unfaded = np.concatenate([np.arange(last - first) >= FADE for first, last in passes])
    unfaded[-FADE:] &= looping
    assert np.array_equal(output[: len(frames)][unfaded], NOISE[frames][unfaded])
    assert output[len(frames) :].any() == looping
    assert [mixer.cursor_at(offset).frame for offset in range(0, len(frames), 37)] == list(frames[::37])
    assert mixer.is_over_at(len(frames)) != looping and not mixer.is_over_at(len(frames) - 1)


commands = st.one_of(
    st.tuples(st.just("start"), spans),
    st.tuples(st.just("set_spans"), spans),
    st.tuples(st.just("seek"), st.integers(0, 4000)),
    st.tuples(st.just("stop"), st.none()),
    st.tuples(st.just("looping"), st.booleans()),
    st.tuples(st.just("volume"), st.floats(0, 1)),
)


@given(script=st.lists(st.tuples(commands, st.integers(0, 1200)), max_size=12))
def test_no_sequence_of_commands_makes_a_click(song_of, script):
    hum = 0.5 * np.cos(2 * np.pi * 31 * np.arange(4000) / RATE)
    mixer = Mixer(song_of(hum, RATE), 1.0)
    mixer.start(Cursor(0))
    output = [np.zeros((1, 2))]
    for (command, value), frames in script:
        if command in ("start", "set_spans"):
            getattr(mixer, command)(Cursor(value[0], (value,)))
        elif command == "seek":
            mixer.start(Cursor(value))
        elif command == "stop":
            mixer.stop()
        else:
            setattr(mixer, command, value)
        output.append(render(mixer, frames))
    # A cut would step by up to 1. The hum itself steps by 0.012, and a crossfade by 0.05.
    assert np.abs(np.diff(np.concatenate(output), axis=0)).max(initial=0) < 0.08


def test_a_loop_of_whole_periods_is_a_steady_tone(song_of):
    tone = 0.5 * np.sin(2 * np.pi * 200 * np.arange(4000) / RATE)
    mixer = Mixer(song_of(tone, RATE), 1.0)
    mixer.looping = True
    mixer.start(Cursor(0, ((0, 400),)))
    assert np.allclose(render(mixer, 4000)[FADE:], tone[FADE:, None], atol=1e-6)


def test_the_three_clicks_differ_and_fall_on_their_frames(song_of):
    mixer = Mixer(song_of(np.zeros(RATE), RATE), 1.0)
    mixer.clicks = ClickTrack(np.array([0.25, 0.5]), np.array([0.5]), np.array([0.75]), RATE)
    mixer.start(Cursor(0))
    silence, *clicks = render(mixer, RATE)[:, 0].reshape(4, -1)
    assert not silence.any()
    assert [np.flatnonzero(click)[0] for click in clicks] == [1, 1, 1]
    spectra = [np.abs(np.fft.rfft(click, RATE)) for click in clicks]
    assert [spectrum[:2800].argmax() for spectrum in spectra] == pytest.approx([1000, 1600, 2200], abs=5)
    assert spectra[1][1000] < spectra[0][1000] / 10


def test_the_output_never_exceeds_full_scale(song_of):
    mixer = Mixer(song_of(NOISE * 9, RATE), 1.0)
    mixer.start(Cursor(0))
    assert np.abs(render(mixer, 1000)).max() == 1
