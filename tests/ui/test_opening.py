import os
import shutil
import subprocess
import sys
import threading
import weakref
from dataclasses import replace

import numpy as np
import pytest
import soundfile
from PySide6.QtCore import QCoreApplication, QEvent, QObject
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from msa_gui.concurrency import checkpoint
from msa_gui.document.matrices import MATRIX_METHODS
from msa_gui.document.project.file import load_project
from msa_gui.document.tasks import Priority, Task
from msa_gui.features import beat_sync
from msa_gui.pipeline import plan, song_file, steps
from msa_gui.pipeline.methods import AFFINITY_METHODS
from msa_gui.pipeline.stage import Runner
from msa_gui.ui.error_handler import log_path
from tests.audio_files import cut_off, write_too_long
from tests.ui.driver import LEFT, button, file

STARTS = [0, 8, 24, 40, 56, 72, 88, 104]


@pytest.fixture
def held(monkeypatch, new_app):
    """Keeps the sections from being found, and from hearing of Cancel, until `release` is set."""
    monkeypatch.setattr(song_file, "DiskCache", lambda: None)
    real, reached, release = steps.fused, threading.Event(), threading.Event()

    def wait_then_find(*arguments, **options):
        result = real(*arguments, **options)
        if not reached.is_set():
            reached.set()
            release.wait()
        return result

    monkeypatch.setattr(steps, "fused", wait_then_find)
    yield reached, release
    release.set()


def test_the_empty_window_offers_the_demo_which_plays(empty_app):
    assert empty_app.window.welcome.isVisible()
    assert not empty_app.window.commands.actions["export"].isEnabled()
    empty_app.window.welcome.demo_button.click()
    empty_app.settle()
    assert (empty_app.form, empty_app.starts) == ("ABCBCDCE", STARTS)
    assert empty_app.transport.playing
    assert empty_app.window.toolbar.tempo.text().strip() == "120 BPM, in 4"


def test_the_window_goes_on_with_what_the_first_task_has_begun(empty_app, short_path, monkeypatch):
    calls, compute, source = [], plan.compute_spectra, song_file.SongFile(short_path, playable=True)
    monkeypatch.setattr(plan, "compute_spectra", lambda mono: calls.append(len(mono)) or compute(mono))
    monkeypatch.setattr(source, "runner", Runner())  # with nothing in a cache
    empty_app.tasks.start(Task(Priority.PREFETCH, source.prefetch))
    empty_app.window.opener.open_song(source)
    assert empty_app.settle().sections and len(calls) == 1


def test_opening_by_dialog_drop_and_recent_list(new_app, demo_path, short_path):
    app = new_app()
    app.act("open", file(short_path))
    assert "short.wav" in app.window.windowTitle()
    app.drop(demo_path)
    assert app.form == "ABCBCDCE"
    app.window.close()
    later = new_app()
    assert [each.text() for each in later.window.welcome.recent_buttons] == ["demo.wav", "short.wav"]
    later.window.welcome.recent_buttons[1].click()
    assert later.settle().document.song.duration == 32


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "does not exist"), (b"", "empty"), (b"words" * 99, "audio")]
)
def test_a_bad_file_gets_a_sentence_and_the_open_song_stays(app, tmp_path, content, cause):
    path = tmp_path / "<b>bad.mp3"
    if content is not None:
        path.write_bytes(content)
    app.open(path)
    assert "<b>bad.mp3" in app.banner("open") and cause in app.banner("open")
    assert app.form == "ABCBCDCE"


def test_more_than_three_hours_is_refused_before_the_file_is_read_through(empty_app, tmp_path, monkeypatch):
    hashed, read, tasks = [], [], empty_app.tasks
    monkeypatch.setattr(song_file, "fingerprint", hashed.append)
    tasks.progressed.connect(lambda: read.append(tasks.shown.fraction))
    app = empty_app.open(write_too_long(tmp_path / "set.wav"))
    assert app.banner("open") == "Cannot open set.wav: it is longer than the limit of three hours."
    assert not hashed and not any(read)


def test_the_song_plays_and_shows_beats_before_its_sections_and_can_be_cancelled(empty_app, held, demo_path):
    app, (reached, release) = empty_app, held
    app.window.opener.open(demo_path)
    app.until(
        lambda: reached.is_set() and app.document.beats and "Sections" in app.window.status.stage.text()
    )
    assert app.timeline.waveform.isVisible() and not app.sections
    app.transport.toggle()
    assert app.transport.playing
    app.window.status.cancel_button.click()
    assert not app.tasks.shown and "cancelled" in app.banner("cancelled")
    release.set()
    app.drain()
    assert not app.sections
    app.window.banners.banners["cancelled"].button.click()
    assert app.settle().form == "ABCBCDCE"


def test_a_late_result_never_shows_under_another_song(empty_app, held, demo_path, short_path):
    app, (reached, release) = empty_app, held
    app.window.opener.open(demo_path)
    app.until(reached.is_set)
    app.open(short_path)
    release.set()
    app.drain()
    assert app.sections[-1].end == 32


def test_a_drag_does_not_carry_one_songs_sections_into_the_next(app, short_path):
    app.drag(app.lane, 24, 30, release=False)
    app.open(short_path)
    app.move(app.lane, app.point(app.lane, 20))
    QTest.mouseRelease(app.lane, LEFT)
    assert app.sections[-1].end == 32 and not app.document.has_unsaved_work


def test_the_song_does_not_change_under_an_open_dialog(app, short_path, tmp_path):
    def save_once_the_next_song_is_read(dialog):
        app.drain()
        file(tmp_path / "first.msa")(dialog)

    app.window.opener.open(short_path)
    app.act("save as", save_once_the_next_song_is_read)
    assert load_project(tmp_path / "first.msa").audio.name == "demo.wav"
    assert app.document.song.duration == 32 and app.document.project_path is None


def test_closing_does_not_wait_for_a_stage(empty_app, held, demo_path):
    app, (reached, release) = empty_app, held
    app.window.opener.open(demo_path)
    app.until(reached.is_set)
    assert app.window.close()
    release.set()
    app.drain()
    assert not app.sections


def test_a_cut_off_file_and_pooled_beats_are_each_told(empty_app, demo_path, tmp_path, monkeypatch):
    monkeypatch.setattr(song_file, "DiskCache", lambda: None)
    monkeypatch.setattr(beat_sync, "MAX_COLUMNS", 80)
    app = empty_app.open(cut_off(shutil.copy(demo_path, tmp_path / "cut.wav")))
    assert "cut.wav is cut off" in app.banner("song") and "groups of 2" in app.banner("analysis")
    assert app.sections[-1].end == app.document.song.duration == pytest.approx(67.2, abs=0.1)
    assert len(app.matrix("ridge").picture.values) <= 80


def test_a_stage_that_fails_leaves_the_others(empty_app, short_path, monkeypatch):
    def fail(*_):
        checkpoint()
        raise FloatingPointError("diverged")

    monkeypatch.setattr(song_file, "DiskCache", lambda: None)
    monkeypatch.setitem(AFFINITY_METHODS, "l1", replace(AFFINITY_METHODS["l1"], compare=fail))
    app = empty_app.open(short_path)
    assert "l1 graph" in app.banner("stage") and "diverged" in app.banner("stage")
    assert app.sections
    assert [bool(app.matrix(name)) for name in MATRIX_METHODS] == [True, True, True, False]
    assert "diverged" in log_path().read_text()


def test_an_unexpected_error_is_shown_and_logged_and_edits_survive(app, monkeypatch):
    def read_and_close(dialog):
        assert any("ZeroDivisionError" in each.text() for each in dialog.findChildren(QLabel))
        button("Close")(dialog)

    app.drag(app.lane, 24, 28)
    monkeypatch.setattr(sys, "excepthook", app.window.errors.handle)
    monkeypatch.setattr("msa_gui.annotations.edits.accept_suggestions", lambda segments: 1 / 0)
    app.act("accept names", read_and_close)
    assert "ZeroDivisionError" in log_path().read_text()
    assert app.starts[2] == 28


@pytest.mark.parametrize("sound_in_it", [np.zeros(220_500), np.full(3, 0.1), np.sin(np.arange(4410))])
def test_silence_and_scraps_are_one_section_and_every_view_draws(empty_app, tmp_path, sound_in_it):
    soundfile.write(tmp_path / "scrap.wav", sound_in_it, 22050)
    app = empty_app.open(tmp_path / "scrap.wav")
    assert len(app.sections) == 1 and app.banner("analysis") and not app.banner("stage")
    for name in ("steps tab", "zoom in", "find", "next", "chorus", "split", "finer"):
        app.act(name)
        assert not app.window.grab().isNull()


def test_thirty_songs_in_a_row_leave_none_behind(empty_app, demo_path, short_path):
    app, songs, parts = empty_app, [], []
    for turn in range(30):
        app.window.opener.open(demo_path if turn % 5 == 0 else short_path)
        app.until(lambda: not app.tasks.running(Priority.OPEN))
        songs.append(weakref.ref(app.document.song))
        if turn % 3 == 0:
            app.tasks.interrupt()
        elif turn % 3 == 1:
            app.settle().flush()
            QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # Qt's spent animations
            parts.append(len(app.window.findChildren(QObject)))
    app.settle().tasks.join()
    app.until(lambda: [song() for song in songs if song()] == [app.document.song])
    app.until(lambda: not [each for each in threading.enumerate() if each.name.startswith("msa-")])
    assert max(parts[5:]) <= max(parts[:5])


def assert_shows_matrices(screenshot):
    image = QImage(str(screenshot))
    assert len({image.pixel(x, image.height() * 3 // 4) for x in range(image.width())}) > 50


def test_the_demo_flag_opens_the_demo(tmp_path):
    command = [sys.executable, "-m", "msa_gui.ui.launch", "--demo", "--screenshot", tmp_path / "shot.png"]
    assert subprocess.run(command, env=os.environ | {"QT_QPA_PLATFORM": "offscreen"}).returncode == 0
    assert_shows_matrices(tmp_path / "shot.png")


def test_the_screenshot_flag_saves_the_finished_window(short_path, tmp_path):
    command = [sys.executable, "-m", "msa_gui.ui.launch", "--screenshot", tmp_path / "shot.png"]
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}  # another window would take the focus
    assert subprocess.run([*command, short_path], env=environment, timeout=120).returncode == 0
    assert_shows_matrices(tmp_path / "shot.png")
    failed = subprocess.run([*command, tmp_path / "no.wav"], env=environment, capture_output=True, text=True)
    assert failed.returncode == 1 and "no.wav" in failed.stderr
