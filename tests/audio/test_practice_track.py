import threading
from dataclasses import replace

import numpy as np
import pytest
import soundfile

from msa_gui.audio.playback.clicks import ClickTrack
from msa_gui.audio.playback.count_in import count_in
from msa_gui.audio.playback.pace import Pace
from msa_gui.audio.playback.player import Player
from msa_gui.audio.practice_track import write_as_heard
from msa_gui.audio.tags import all_tags
from msa_gui.concurrency import Cancelled, cancellable
from msa_gui.errors import WriteError
from tests import fake_sound
from tests.audio_files import SlicesOnly
from tests.portaudio import pitch_of

RATE, FADE = 8000, 32
NOISE = np.random.default_rng(0).integers(-9999, 9999, (10 * RATE, 2)).astype(np.float32) / 32768


@pytest.fixture
def write(song_of, tmp_path):
    def write(samples, start, end, name="a.wav", **options):
        song = song_of(samples, RATE)
        write_as_heard(
            replace(song, samples=SlicesOnly(song.samples)), start, end, tmp_path / name, **options
        )
        return soundfile.read(tmp_path / name, dtype="float32", always_2d=True)[0]

    return write


@pytest.mark.parametrize("samples", [NOISE, NOISE[:, :1], NOISE * 5.1, NOISE[:9]])
def test_the_whole_song_at_normal_pace_is_untouched(samples, write):
    assert np.array_equal(write(samples, 0, 10), samples)


def test_only_a_cut_in_mid_song_fades_and_the_depth_stays(write, tmp_path):
    head, tail = write(NOISE, 0, 1), write(NOISE, 9, 10)
    assert np.array_equal(head[:-FADE], NOISE[: RATE - FADE]) and np.abs(head[-1]).max() < 0.001
    assert np.array_equal(tail[FADE:], NOISE[FADE - RATE :]) and np.abs(tail[0]).max() < 0.001
    assert soundfile.info(tmp_path / "a.wav").subtype == "PCM_16"


@pytest.mark.parametrize(("percent", "frames"), [(101.37, 78919), (99.99, 80008), (70, 114286), (150, 53333)])
def test_any_speed_gives_its_exact_length_at_the_same_pitch(percent, frames, write):
    fractions, tone = [], 0.5 * np.sin(2 * np.pi * 220 * np.arange(10 * RATE) / RATE)
    written = write(tone, 0, 10, "a.flac", pace=Pace(percent), progress=fractions.append)
    assert len(written) == frames and fractions[-1] == 1
    assert pitch_of(written, RATE) == pytest.approx(220, rel=0.001) and written[-200:].std() > 0.25


def test_it_is_what_the_player_plays(write, song_of, monkeypatch):
    sound, player = fake_sound.install(monkeypatch, real_time=False), Player()
    times, pace = (np.arange(0, 10, 0.5), np.arange(0, 10, 2), np.array([2.7])), Pace(80, -2)
    player.load(song_of(NOISE, RATE))
    player.pace = pace
    player.set_clicks(*times)
    player.play(2, 4, lambda start: count_in(None, start))
    sound.advance(6)
    player.close()
    written = write(NOISE, 2, 4, pace=pace, clicks=ClickTrack(*times, RATE), count_in=count_in(None, 2))
    assert len(written) == pytest.approx((2.4 + 2) / 0.8 * RATE, abs=2)
    assert np.abs(written - sound.output()[: len(written)]).max() < 1e-4


def test_tags_are_kept_but_for_those_that_are_no_longer_true(write, tmp_path):
    write(NOISE, 0, 1, "a.flac", pace=Pace(70), tags={"title": "A", "BPM": "120", "key": "Am"})
    data = (tmp_path / "a.flac").read_bytes()
    assert all_tags(tmp_path / "a.flac") == {"title": "A"} and b"key=Am" in data and b"BPM=" not in data


def test_refusals_and_cancel_leave_no_file(write, song_of, tmp_path):
    with pytest.raises(WriteError, match="no sound"):
        write(NOISE, 3, 3, count_in=count_in(None, 3))
    with pytest.raises(WriteError, match="from 50 to 150%"):
        write(NOISE, 0, 1, pace=Pace(0))
    stop = threading.Event()
    with cancellable(stop), pytest.raises(Cancelled):
        write(NOISE, 0, 10, "a.mp3", pace=Pace(70), progress=lambda _: stop.set())
    assert not list(tmp_path.iterdir())
    write(NOISE, 0, 1)
    with pytest.raises(WriteError, match="the song itself"):
        write_as_heard(replace(song_of(NOISE, RATE), path=tmp_path / "a.wav"), 0, 1, tmp_path / "a.wav")
