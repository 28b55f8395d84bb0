import os
import shutil
from types import SimpleNamespace

import pytest

from msa_gui.document.project.file import Project, save_project
from msa_gui.document.saved_work import find_saved_work, free_project_path, project_folder
from msa_gui.files.fingerprint import fingerprint
from msa_gui.files.folders import state_folder
from msa_gui.files.ledger import record_project


@pytest.fixture
def song(tmp_path):
    (tmp_path / "album").mkdir()
    (tmp_path / "album" / "song.mp3").write_bytes(b"one")
    return tmp_path / "album" / "song.mp3"


def save(song, path, age=0):
    save_project(Project(song, fingerprint(song), 100), path)
    os.utime(path, (1e9 - age, 1e9 - age))
    return path


def search(song, duration=100, recent=()):
    saved, trouble = find_saved_work(
        song, fingerprint(song), lambda: SimpleNamespace(duration=duration), recent
    )
    return saved and saved.path, trouble


def test_the_newest_is_found_beside_the_song_among_recent_ones_or_where_it_was_noted(song, tmp_path):
    assert search(song) == (None, "")
    for age, name in ((4, "song.msa"), (3, "song 2.msa")):
        assert free_project_path(song.parent, song).name == name
        assert (save(song, song.with_name(name), age), "") == search(song)
    recent = save(song, tmp_path / "song, again.msa", 2)
    assert search(song, recent=[recent]) == (recent, "")
    record_project(save(song, tmp_path / "elsewhere.msa"), fingerprint(song))
    assert search(song.rename(song.with_name("renamed.mp3"))) == (tmp_path / "elsewhere.msa", "")


def test_a_copy_takes_only_the_work_that_was_copied_with_it(song, tmp_path):
    record_project(save(song, song.with_suffix(".msa")), fingerprint(song))
    assert search(shutil.copy(song, song.with_suffix(".ogg"))) == (None, "")
    copy = shutil.copytree(song.parent, tmp_path / "copy")
    assert search(copy / "song.mp3") == (copy / "song.msa", "")


def test_new_tags_keep_the_work_and_another_recording_does_not(song):
    project = save(song, song.with_suffix(".msa"))
    song.write_bytes(b"two")
    assert search(song) == (project, "")
    assert search(song, 93) == (None, "song.msa is not shown: it was made with another song.mp3.")


def test_a_damaged_project_is_named_and_never_replaced(song):
    song.with_suffix(".msa").write_text("{")
    found, trouble = search(song)
    assert found is None and "song.msa: it is damaged" in trouble
    assert free_project_path(song.parent, song).name == "song 2.msa"


def test_work_on_a_read_only_folder_is_kept_by_the_app(song):
    assert project_folder(song, fingerprint(song)) == song.parent
    song.parent.chmod(0o555)
    folder = project_folder(song, fingerprint(song))
    song.parent.chmod(0o755)
    assert folder.is_dir() and folder.is_relative_to(state_folder())
