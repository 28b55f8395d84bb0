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
    for end, name, cause in [(1, "a.mp3", "must end in"), (0, "a.wav", "no sound"), (1, "b/a.wav", "folder")]:
        with pytest.raises(WriteError, match=cause):
            write_excerpt(song, 0, end, tmp_path / name)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["a.wav", "a.flac"])
def test_cancelling_midway_keeps_the_old_file(name, song_of, music, tmp_path, monkeypatch):
    stop = threading.Event()
    monkeypatch.setattr(excerpts, "_BLOCK_FRAMES", 9999)
    monkeypatch.setattr("msa_gui.audio.song.Song.release_pages", lambda _: stop.set())
    (tmp_path / name).write_text("old")
    with cancellable(stop), pytest.raises(Cancelled):
        write_excerpt(song_of(*music), 0, 3, tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("name", ["a.wav", "a.flac"])
def test_a_full_disk_is_reported(name, song_of, music, tmp_path, capfd):
    (tmp_path / name).symlink_to("/dev/full")
    with pytest.raises(WriteError, match="the disk is full"):
        write_excerpt(song_of(*music), 0, 3, tmp_path / name)
    assert capfd.readouterr().err == ""
