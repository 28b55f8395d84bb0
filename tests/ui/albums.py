"""A small folder of songs, and working its list by mouse."""

import shutil

import pytest
import soundfile
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.ui.driver import LEFT, PLAIN


@pytest.fixture(scope="session")
def other_path(demo_song, tmp_path_factory):
    """The demo's second chorus, bridge and third chorus."""
    path = tmp_path_factory.mktemp("other") / "other.wav"
    soundfile.write(path, demo_song.samples[64 * demo_song.rate : 100 * demo_song.rate], demo_song.rate)
    return path


@pytest.fixture
def album(tmp_path, short_path, other_path):
    folder = tmp_path / "album"
    folder.mkdir()
    shutil.copy(short_path, folder / "1 one.wav")
    (folder / "2 <b>bad.mp3").write_bytes(b"words" * 99)
    shutil.copy(other_path, folder / "10 ten.wav")
    return folder


@pytest.fixture
def app(empty_app, album):
    filled(empty_app.open(album))
    return empty_app


def rename_first(app, name):
    app.window.context.editor.rename(app.sections[0], name, whole_type=False)


def filled(app):
    app.until(lambda: not app.tasks.shown and not app.window.folders.current.busy)
    return app.window.lazy_panels.songs


def rows(app):
    """What each row says to a screen reader."""
    model = filled(app).list.model()
    indices = [model.index(row, 0) for row in range(model.rowCount())]
    return {each.data(): each.data(Qt.ItemDataRole.AccessibleDescriptionRole) for each in indices}


def click_row(app, row, *answers):
    view = app.window.lazy_panels.songs.list
    app.answers += answers
    QTest.mouseClick(view.viewport(), LEFT, PLAIN, view.visualRect(view.model().index(row, 0)).center())
    app.settle()
