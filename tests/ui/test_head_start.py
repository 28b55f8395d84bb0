import threading

import numpy as np
import pytest
import soundfile

from msa_gui.concurrency import Cancelled, cancellable, checkpoint
from msa_gui.errors import AudioError
from msa_gui.library import decoded
from msa_gui.pipeline import plan
from msa_gui.ui.head_start import begin_reading, read_song


@pytest.fixture(autouse=True)
def no_thread_left():
    yield
    for thread in threading.enumerate():
        if thread.name == "msa-head-start":
            thread.join()


def test_the_window_goes_on_with_the_spectra_that_were_begun(empty_app, short_path, monkeypatch):
    calls, compute = [], plan.compute_spectra
    monkeypatch.setattr(plan, "compute_spectra", lambda mono: calls.append(len(mono)) or compute(mono))
    begin_reading(short_path)
    assert empty_app.open(short_path).sections and len(calls) == 1


def test_what_was_begun_is_used_once(tmp_path, monkeypatch):
    soundfile.write(path := tmp_path / "song.wav", np.zeros(8000), 8000)
    readers, read = [], decoded.read_song
    monkeypatch.setattr(decoded, "read_song", lambda *a: readers.append(threading.get_ident()) or read(*a))
    begin_reading(path)
    assert [read_song(path, lambda _: None).song.duration for _ in range(2)] == [1, 1]
    assert [each == threading.get_ident() for each in readers] == [False, True]


def test_a_fault_waits_for_the_window(tmp_path):
    (path := tmp_path / "song.wav").write_text("no sound")
    begin_reading(path)
    with pytest.raises(AudioError, match=r"song\.wav"):
        read_song(path, lambda _: None)


def test_the_window_hears_its_progress_and_can_cancel_it(tmp_path, monkeypatch):
    stop, stopped = threading.Event(), threading.Event()

    def endless(path, progress):
        progress(0.5)
        try:
            while not stopped.wait(0.01):
                checkpoint()
        finally:
            stopped.set()

    monkeypatch.setattr(decoded, "read_song", endless)
    begin_reading(tmp_path)
    with cancellable(stop), pytest.raises(Cancelled):
        read_song(tmp_path, lambda fraction: fraction == 0.5 and stop.set())
    assert stopped.wait(10)
