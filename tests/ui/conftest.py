import atexit
import gc
import os
import subprocess
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication
from threadpoolctl import threadpool_limits

from msa_gui.document.tasks import TaskRunner
from msa_gui.pipeline import song_file
from msa_gui.ui.launch import has_display
from msa_gui.ui.window import MainWindow
from tests import fake_sound
from tests.ui.driver import PATIENCE, Driver, button

if not has_display():
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)


def start_own_display():
    """Windows on one display would take the keyboard from each other."""
    reading, writing = os.pipe()
    command = ["Xvfb", "-displayfd", str(writing), "-screen", "0", "1600x1000x24", "-nolisten", "tcp"]
    server = subprocess.Popen(
        command, pass_fds=[writing], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    atexit.register(server.terminate)
    os.close(writing)
    with os.fdopen(reading) as answer:
        os.environ["DISPLAY"] = f":{int(answer.readline())}"


if os.environ.get("PYTEST_XDIST_WORKER", "gw0") != "gw0" and os.environ.get("QT_QPA_PLATFORM") == "xcb":
    start_own_display()


@pytest.fixture
def sound(monkeypatch, request):
    return fake_sound.install(monkeypatch, real_time=not request.node.get_closest_marker("still_playhead"))


@pytest.fixture
def new_app(qtbot, sound, cached_analyses):
    """Makes windows, and checks afterwards that they leave no thread behind."""
    drivers = []

    def new_app():
        window = MainWindow(TaskRunner())
        window.setWindowState(Qt.WindowState.WindowNoState)
        window.resize(1280, 720)
        with qtbot.waitExposed(window):
            window.show()
        drivers.append(Driver(window, qtbot))
        return drivers[-1]

    gc.freeze()  # or the collection below would search every module, which takes longer than most tests
    gc.disable()  # as in the app: a worker thread must not collect Qt objects
    with threadpool_limits(1):
        yield new_app
    for driver in drivers:
        driver.answers[:] = [button("Don't save")]
        driver.tasks.cancel(*driver.tasks.running())
        driver.window.close()
        driver.tasks.join()
        driver.window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    drivers.clear()
    gc.collect()
    gc.unfreeze()
    gc.enable()
    for thread in threading.enumerate():
        if thread.name == "msa-release":  # the collection above starts one if it frees a long song
            thread.join(PATIENCE / 1000)
    assert not [thread.name for thread in threading.enumerate() if thread.name.startswith("msa-")]


@pytest.fixture
def empty_app(new_app):
    return new_app()


@pytest.fixture
def app(empty_app, demo_path, demo_song):
    """With the demo open: A B C B C D C E, from 0, 8, 24, 40, 56, 72, 88 and 104 s."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(song_file, "decode", lambda *_, **__: replace(demo_song))  # it is decoded already
        return empty_app.open(demo_path)
