import struct
import threading
from pathlib import Path

import av
import numpy as np
import pytest
import soundfile

from msa_gui.audio import excerpts
from msa_gui.audio.decode import decode
from msa_gui.audio.excerpts import write_excerpt
from msa_gui.concurrency import Cancelled, cancellable
from msa_gui.errors import WriteError
from tests.audio_files import write_kind

NAMES = ["a.wav", "a.flac", "a.mp3", "a.ogg", "a.m4a"]


@pytest.mark.parametrize(
    ("kind", "name", "subtype"),
    [
        ("wav", "a.wav", "PCM_16"),
        ("clipped", "a.FLAC", "PCM_16"),
        ("mono", "a.flac", "PCM_16"),
        ("wav-24", "a.wav", "PCM_24"),
        ("wav-24", "a.flac", "PCM_24"),
        ("ogg", "a.WAV", "FLOAT"),
    ],
)
def test_an_excerpt_holds_exactly_its_samples(kind, name, subtype, music, tmp_path, monkeypatch):
    monkeypatch.setattr(excerpts, "_BLOCK_FRAMES", 9999)
    song = decode(write_kind(kind, *music, tmp_path))
    write_excerpt(song, 0.5, 2.00002, tmp_path / name)
    written, rate = soundfile.read(tmp_path / name, dtype="float32", always_2d=True)
    assert np.array_equal(written, song.samples[22050:88201])
    assert (rate, soundfile.info(tmp_path / name).subtype) == (44100, subtype)
    with av.open(tmp_path / name) as container:
        assert sum(frame.samples for frame in container.decode(audio=0)) == len(written)


def test_flac_rounds_and_clips_float_samples(song_of, tmp_path):
    write_excerpt(song_of([1.5, -1.5, 0.1, 1e-9], 8000), -1, 99, tmp_path / "a.flac")
    assert np.allclose(soundfile.read(tmp_path / "a.flac")[0], [1, -1, 0.1, 0], rtol=0, atol=2**-23)


def test_refusals_leave_no_file(song_of, music, tmp_path):
    song = song_of(*music)
    for end, name, cause in [
        (1, "a.aiff", "must end in"),
        (0, "a.wav", "no sound"),
        (1, "b/a.wav", "folder"),
    ]:
        with pytest.raises(WriteError, match=cause):
            write_excerpt(song, 0, end, tmp_path / name)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", NAMES)
def test_cancelling_midway_keeps_the_old_file(name, song_of, music, tmp_path, monkeypatch):
    stop = threading.Event()
    monkeypatch.setattr(excerpts, "_BLOCK_FRAMES", 9999)
    (tmp_path / name).write_text("old")
    with cancellable(stop), pytest.raises(Cancelled):
        write_excerpt(song_of(*music), 0, 3, tmp_path / name, progress=lambda _: stop.set())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("name", NAMES)
def test_a_full_disk_is_reported(name, song_of, music, tmp_path, capfd):
    (tmp_path / name).symlink_to("/dev/full")
    with pytest.raises(WriteError, match="the disk is full"):
        write_excerpt(song_of(*music), 0, 3, tmp_path / name)
    assert capfd.readouterr().err == ""


def tags_in(path):
    with av.open(path) as container:
        return {
            key.lower(): text for key, text in (container.metadata | container.streams[0].metadata).items()
        }


@pytest.mark.parametrize(("rate", "channels"), [(44100, 2), (8000, 1), (96000, 2), (37800, 1)])
@pytest.mark.parametrize("name", NAMES)
def test_each_format_holds_the_sound_in_time_and_its_tags(name, rate, channels, song_of, tmp_path):
    def sweeps(rate):
        return 0.5 * np.sin(np.outer((np.arange(rate) / rate + 1) ** 2, [700, 1100][:channels]))

    tags, fractions = {"title": "Über 歌", "artist": "A; B=C", "album": "D", "track": "3"}, []
    stale = {"LOOPSTART": "5", "replaygain_track_peak": "1"}
    song = song_of(sweeps(rate), rate)
    write_excerpt(song, 0, 1, tmp_path / name, tags=tags | stale, progress=fractions.append)
    written, found = decode(tmp_path / name), tags_in(tmp_path / name)
    assert 0 <= written.duration - 1 <= (1024 / written.rate if name == "a.m4a" else 0)  # AAC's last frame
    assert (written.samples[: written.rate] - sweeps(written.rate)).std() < 0.05  # 0.5 if out of step
    assert tags.items() <= found.items() and not {"loopstart", "replaygain_track_peak"} & set(found)
    assert fractions == sorted(fractions) and fractions[-1] == 1


@pytest.mark.parametrize("name", ["a.flac", "a.ogg"])
def test_a_loop_is_the_first_two_comments(name, song_of, music, tmp_path):
    tags = {"title": "x" * 44, "lyrics": "la " * 30000, "comment": "y" * 999}
    write_excerpt(song_of(*music), 1, 2.01, tmp_path / name, tags=tags, loop=(1000, 44541))
    comments = b"\x0e\0\0\0LOOPSTART=1000\x10\0\0\0LOOPLENGTH=43541"
    before, after = (tmp_path / name).read_bytes().split(comments)
    assert b"xxxx" not in before and not after[:1].isdigit()
    assert len(soundfile.read(tmp_path / name)[0]) == 44541
    assert tags_in(tmp_path / name)["comment"] == tags["comment"]


def test_a_loop_in_a_wav_file_ends_on_its_last_frame(song_of, tmp_path):
    write_excerpt(song_of(np.full(101, 2.0**-20), 8000), 0, 1, tmp_path / "a.wav", loop=(7, 101))
    data, info = (tmp_path / "a.wav").read_bytes(), soundfile.info(tmp_path / "a.wav")
    assert struct.unpack_from("<I", data, 4) == (len(data) - 8,) and data.index(b"smpl") % 2 == 0
    assert "Type : 0 Start : 7 End : 100" in " ".join(info.extra_info.split())
    assert (info.format, info.subtype, info.frames) == ("WAV", "PCM_24", 101)


def test_a_loop_that_could_not_play_is_refused(song_of, music, tmp_path):
    for name, end, cause in [("a.mp3", 9, "MP3 pads"), ("a.m4a", 9, "M4A pads"), ("a.wav", 44101, "within")]:
        with pytest.raises(WriteError, match=cause):
            write_excerpt(song_of(*music), 0, 1, tmp_path / name, loop=(0, end))
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["a.flac", "a.ogg"])
def test_a_rate_beyond_the_format_is_refused(name, song_of, tmp_path):
    with pytest.raises(WriteError, match="cannot hold sound at 2822400 Hz"):
        write_excerpt(song_of(np.zeros(99), 2822400), 0, 1, tmp_path / name)


def test_the_song_is_not_overwritten_by_any_name(music, tmp_path):
    path = write_kind("wav", *music, tmp_path)
    song, before = decode(path), path.read_bytes()
    (tmp_path / "soft.mp3").symlink_to(path)
    (tmp_path / "hard.wav").hardlink_to(path)
    for target in (path, tmp_path / "soft.mp3", tmp_path / "hard.wav"):
        with pytest.raises(WriteError, match="the song itself"):
            write_excerpt(song, 0, 1, target)
        assert target.read_bytes() == before


def test_somebody_elses_file_is_kept_unless_the_user_was_asked(song_of, music, tmp_path):
    song, path = song_of(*music), tmp_path / "a.wav"
    path.write_text("theirs")
    assert write_excerpt(song, 0, 1, path).read_text() == "theirs"
    assert write_excerpt(song, 0, 2, path) is None
    path.write_text("theirs again")
    assert write_excerpt(song, 0, 1, path, asked=True) is None
