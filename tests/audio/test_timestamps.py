"""A time is the same instant as in a player, whatever the container does."""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from msa_gui.audio.decode import AUDIO_SUFFIXES, decode, sample_rate
from msa_gui.audio.decode.timestamps import StreamTiming, TimestampAligner
from msa_gui.audio.excerpts import write_excerpt
from tests.audio_files import write_ffmpeg, write_kind, write_soundfile
from tests.containers import RATE, Sound, id3_tag, noise, time_of, write_dsf, write_film

NOISE = noise(6)
FILMS = [("mp4", "aac"), ("matroska", "aac"), ("webm", "libopus"), ("mpegts", "mp2"), ("flv", "aac")]


def heard_at(song, *times):
    """Codecs add up to 30 ms that some containers do not declare."""
    return pytest.approx([time_of(song, NOISE, time) for time in times], abs=0.03)


@pytest.mark.parametrize(("container", "codec"), FILMS)
def test_sound_that_starts_late_keeps_the_pictures_clock(container, codec, tmp_path):
    song = decode(write_film(tmp_path / "a", container, codec, Sound(NOISE, lambda time: time + 1.5)))
    assert heard_at(song, 0.5, 5) == [2, 6.5]
    assert not song.samples[: int(1.4 * RATE)].any()
    assert (song.duration, song.warnings) == (pytest.approx(7.5, abs=0.06), ())
    write_excerpt(song, 2, 3, tmp_path / "part.wav")
    assert time_of(decode(tmp_path / "part.wav"), NOISE, 1) == pytest.approx(0.5, abs=0.03)


@pytest.mark.parametrize(("container", "codec"), FILMS)
def test_a_gap_is_silence(container, codec, tmp_path):
    sound = Sound(NOISE, lambda time: None if 2 < time < 3.5 else time)
    song = decode(write_film(tmp_path / "a", container, codec, sound))
    assert heard_at(song, 1, 5) == [1, 5]
    assert not song.samples[int(2.1 * RATE) : int(3.4 * RATE)].any()
    assert song.warnings == ("a lacks 1.5 s of sound at 0:02, kept as silence.",)


@pytest.mark.parametrize(("container", "heard"), [("ipod", 8), ("matroska", 1)])
def test_late_sound_with_no_picture_waits_only_in_an_mp4_as_in_mpv(container, heard, tmp_path):
    song = decode(write_film(tmp_path / "a", container, "aac", Sound(NOISE, lambda t: t + 7), picture=False))
    assert (heard_at(song, 1), song.warnings) == ([heard], ())


def test_gaps_too_short_to_notice_do_not_add_up(tmp_path):
    sound = Sound(NOISE, lambda time: None if round(time * RATE / 1024) % 20 == 10 else time)
    song = decode(write_film(tmp_path / "a", "matroska", "aac", sound))
    assert time_of(song, NOISE, 5.4) == pytest.approx(5.4, abs=0.08)  # 0.28 s are missing by then


@pytest.mark.parametrize("container", ["matroska", "mpegts"])
def test_a_clock_that_starts_at_a_hundred_adds_no_silence(container, tmp_path):
    sound = Sound(NOISE, lambda time: time + 100)
    song = decode(write_film(tmp_path / "a", container, "mp2", sound, picture_start=100))
    assert (heard_at(song, 1), song.warnings) == ([1], ())


@pytest.mark.parametrize(("start", "warnings"), [(0, 0), (5000, 1)])
def test_joined_broadcasts_follow_each_other(start, warnings, tmp_path):
    halves = [Sound(NOISE[: 3 * RATE]), Sound(NOISE[3 * RATE :], lambda time: time + start)]
    data = [write_film(tmp_path / "a", "mpegts", "mp2", half, picture=False).read_bytes() for half in halves]
    (tmp_path / "a").write_bytes(b"".join(data))
    song = decode(tmp_path / "a")
    assert [time_of(song, NOISE, time) for time in (1, 5)] == pytest.approx([1, 5], abs=0.06)
    assert ["clock that jumps at 0:03" in each for each in song.warnings] == [True] * warnings


def test_joined_wavs_follow_each_other_whatever_their_rates(tmp_path):
    data = b""
    for step, piece in zip((1, 2, 1), np.split(NOISE, 3), strict=True):
        write_soundfile(tmp_path / "a", piece[::step], RATE // step, format="WAV")
        data += (tmp_path / "a").read_bytes()
    (tmp_path / "a").write_bytes(data)
    song = decode(tmp_path / "a")
    assert heard_at(song, 1, 3, 5) == [1, 3, 5]
    assert (song.duration, song.warnings) == (pytest.approx(6, abs=0.02), ())


@pytest.mark.parametrize("later", ["the same", "another rate", "mono", "opus"])
def test_every_link_of_an_ogg_chain_is_heard(later, tmp_path):
    exact = {"fflags": "+bitexact"}  # which gives each link one serial number
    links = []
    for number, piece in enumerate(np.split(NOISE, 3)):
        if later == "the same" or (later == "opus" and number):
            write_ffmpeg(tmp_path / "a", piece, RATE, container="ogg", codec="libopus", options=exact)
        elif later == "another rate" and number == 1:
            write_soundfile(tmp_path / "a", piece[::2], RATE // 2, format="OGG")
        else:
            write_soundfile(tmp_path / "a", piece[:, : 1 if number else 2], RATE, format="OGG")
        links.append((tmp_path / "a").read_bytes())
    (tmp_path / "a").write_bytes(b"".join(links))
    song = decode(tmp_path / "a")
    assert heard_at(song, 1, 3, 5) == [1, 3, 5]
    assert (song.duration, song.warnings) == (pytest.approx(6, abs=0.02), ())


def with_hole(path, filler):
    data = bytearray(path.read_bytes())
    start, size = len(data) * 2 // 5, len(data) // 5
    data[start : start + size] = filler(size)
    path.write_bytes(data)
    return decode(path)


@pytest.mark.parametrize("kind", ["mp3", "flac", "ogg", "opus", "m4a-aac"])
def test_damage_keeps_later_times_where_the_file_tells_them(kind, tmp_path):
    song = with_hole(write_kind(kind, NOISE, RATE, tmp_path), bytes)
    assert heard_at(song, 1, 5.5) == [1, 5.5]
    assert "damaged, first at 0:02; the parts that cannot be read are silent" in song.warnings[0]


@pytest.mark.parametrize("filler", [bytes, np.random.default_rng(0).bytes], ids=["zeros", "noise"])
@pytest.mark.parametrize("kind", ["mp3", "mp3-vbr-headerless", "aac"])
def test_times_are_kept_or_said_to_be_early(kind, filler, tmp_path):
    song = with_hole(write_kind(kind, NOISE, RATE, tmp_path), filler)
    is_early = time_of(song, NOISE, 5) < 4.9
    assert "damaged" in song.warnings[0] and ("later times are early" in song.warnings[0]) == is_early


@pytest.mark.parametrize(("defaults", "used"), [((True, True), 1), ((False, False), 1), ((False, True), 2)])
def test_the_track_that_a_player_chooses_is_used(defaults, used, tmp_path):
    tracks = [noise(2, seed) for seed in (1, 2)]
    sounds = [Sound(*each) for each in zip(tracks, (None, None), defaults, (96_000, 192_000), strict=True)]
    song = decode(write_film(tmp_path / "a", "mp4", "aac", *sounds))
    assert np.corrcoef(song.samples[:RATE, 0], tracks[used - 1][:RATE, 0])[0, 1] > 0.9
    assert song.warnings == (f"a has 2 sound tracks, and only track {used} is used.",)


@pytest.mark.parametrize("kind", ["wav", "aiff", "flac", "ogg", "m4a-alac", "aac"])
def test_a_tag_before_any_container_is_skipped(kind, tmp_path):
    path = write_kind(kind, NOISE[: 2 * RATE], RATE, tmp_path)
    path.write_bytes(id3_tag(1024) + path.read_bytes())
    song = decode(path)
    assert (heard_at(song, 1), song.warnings, sample_rate(path)) == ([1], (), RATE)


def test_an_mp3_inside_a_wav_is_whole(tmp_path):
    options = {"flags": "+qscale", "global_quality": "590"}
    samples = np.concatenate([np.zeros((RATE, 2)), NOISE])
    write_ffmpeg(tmp_path / "a", samples, RATE, container="wav", codec="libmp3lame", codec_options=options)
    song = decode(tmp_path / "a")
    assert (song.duration, song.warnings) == (pytest.approx(7, abs=0.06), ())


def test_rarer_endings_are_songs_too(tmp_path):
    write_dsf(tmp_path / "a.dsf", 1)
    write_soundfile(tmp_path / "a.rf64", NOISE[:RATE], RATE, format="RF64")
    for ending, container, codec in [
        ("tta", "tta", "tta"),
        ("ts", "mpegts", "mp2"),
        ("eac3", "eac3", "eac3"),
    ]:
        write_ffmpeg(tmp_path / f"a.{ending}", NOISE[:RATE], RATE, container=container, codec=codec)
    for path in tmp_path.iterdir():
        song = decode(path)
        assert path.suffix in AUDIO_SUFFIXES and song.mono.any()
        assert (song.duration, song.warnings) == (pytest.approx(1, abs=0.06), ())


@given(
    steps=st.lists(st.sampled_from([-0.2, -0.03, 0, 0.02, 0.3, 7]), max_size=5),
    stray=st.sampled_from([0, 0, -40, 3, 9000]),
)
def test_frames_land_on_their_timestamps_and_a_stray_one_is_ignored(steps, stray):
    stamps = np.cumsum([0, *(20 + 1000 * step * (n == 0) for step in [0, *steps] for n in range(50))])
    frames = [SimpleNamespace(pts=stamp, samples=20, sample_rate=1000, true=stamp / 1000) for stamp in stamps]
    frames[10].pts += 1000 * stray
    position = 0
    for item in TimestampAligner().align(frames, StreamTiming(0.001, None, 60)):
        if not isinstance(item, float):
            assert position == pytest.approx(item.true, abs=0.051)
        position += item if isinstance(item, float) else 0.02
    assert position == pytest.approx(stamps[-1] / 1000 + 0.02, abs=0.051)


@pytest.mark.parametrize("kind", ["mp3", "aac"])
def test_a_tag_between_joined_files_is_no_damage(kind, tmp_path):
    path = write_kind(kind, NOISE[:RATE], RATE, tmp_path)
    path.write_bytes(path.read_bytes() + id3_tag(9000) + path.read_bytes())
    song = decode(path)
    assert (song.duration, song.warnings) == (pytest.approx(2, abs=0.15), ())
