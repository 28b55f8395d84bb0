"""The window opens the projects, recovery copies and settings that each release left."""

import json
import shutil
from pathlib import Path

import pytest

from tests.released.record import RELEASES, write_song

pytestmark = pytest.mark.parametrize("release", RELEASES)
SAMPLES = Path(__file__).parents[1] / "released"


def laid_down(release, name, place):
    place.parent.mkdir(parents=True, exist_ok=True)
    return Path(shutil.copy(SAMPLES / release / name, place))


def rows(segments):
    return [(each.start, each.end, each.label, each.name, each.note) for each in segments]


def saved_rows(path):
    keys = ("start", "end", "label", "name", "note")
    return [tuple(each.get(key, "") for key in keys) for each in json.loads(path.read_bytes())["annotation"]]


def test_a_project_opens_whole(release, empty_app, tmp_path):
    write_song(str(tmp_path / "song.wav"))
    app = empty_app.open(project := laid_down(release, "song.msa", tmp_path / "song.msa"))
    assert rows(app.sections) == saved_rows(project) and not app.document.has_unsaved_work


def test_a_recovery_copy_comes_back_and_settings_hold(release, new_app, private_folders):
    write_song(str(private_folders / "song.wav"))
    laid_down(release, "settings.ini", private_folders / "config" / "settings.ini")
    expected = saved_rows(laid_down(release, "unsaved.msa", private_folders / "state" / "unsaved" / "1.msa"))
    app = new_app()
    window, workspace = app.window, app.workspace
    assert (window.toolbar.volume.value(), workspace.matrices.contrast.value(), app.document.snap) == (
        40,
        3,
        "beat",
    )
    assert workspace.matrices.tabs.currentIndex() == 1 and workspace.parameters.fold.isChecked()
    assert window.commands.actions["theme dark"].isChecked() and not app.transport.follow
    assert window.preferences.recent == [Path("/music/song.wav")]
    assert window.opener.recover()
    assert rows(app.settle().sections) == expected and app.sections[0].name == "Recovered"
