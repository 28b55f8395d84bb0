import shutil
import threading

import pytest

import msa_gui
from msa_gui.concurrency import Cancelled, cancellable
from msa_gui.errors import AudioError
from msa_gui.pipeline import song_file
from msa_gui.pipeline.song_file import SongFile


@pytest.mark.parametrize(
    "read", [msa_gui.analyze, lambda path: (source := SongFile(path)).decode() and source.digest]
)
def test_a_file_replaced_while_it_is_decoded_is_noticed(
    short_path, demo_path, tmp_path, monkeypatch, private_folders, read
):
    def decode_and_replace(path, **options):
        song = decode(path, **options)
        shutil.copy(demo_path, path)
        return song

    decode, path = song_file.decode, shutil.copy(short_path, tmp_path / "song.wav")
    monkeypatch.setattr(song_file, "decode", decode_and_replace)
    with pytest.raises(AudioError, match=r"song\.wav: it changed while it was being read"):
        read(path)
    assert not list(private_folders.rglob("*.npz"))


def test_a_file_replaced_between_hashing_and_decoding_is_noticed(short_path, demo_path, tmp_path):
    source = SongFile(shutil.copy(short_path, tmp_path / "song.wav"))
    stage = source.stage
    shutil.copy(demo_path, source.path)
    with pytest.raises(AudioError, match="changed"):
        source.runner.get(stage)


def test_a_failure_to_prefetch_is_raised_for_whoever_asks_next(tmp_path):
    (tmp_path / "song.wav").write_text("no sound")
    (source := SongFile(tmp_path / "song.wav")).prefetch()
    with pytest.raises(AudioError, match=r"song\.wav"):
        source.decode()


def test_who_waits_for_another_threads_decoding_hears_its_progress_and_can_cancel(short_path, monkeypatch):
    begun, stop, release = threading.Event(), threading.Event(), threading.Event()

    def slow(path, progress, **_):
        begun.set()
        while not release.wait(0.001):
            progress(0.5)
        return "the song"

    monkeypatch.setattr(song_file, "decode", slow)
    source = SongFile(short_path)
    threading.Thread(target=source.decode).start()
    begun.wait()
    with cancellable(stop), pytest.raises(Cancelled):
        source.decode(lambda fraction: stop.set())
    release.set()
    monkeypatch.setattr(song_file, "decode", None)
    assert source.decode() == "the song"
