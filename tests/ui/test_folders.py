import os
import shutil
import subprocess
import sys
import weakref
from pathlib import Path

import mir_eval

from msa_gui.cli.main import main
from msa_gui.document.lane import REFERENCE
from msa_gui.document.project.file import load_project
from msa_gui.library import summary
from msa_gui.pipeline import song_file
from msa_gui.ui.theme import type_colours
from tests.ui.albums import album, app, click_row, filled, other_path, rename_first, rows  # noqa: F401
from tests.ui.driver import button, export_as, file

# ruff: noqa: F811


def song_name(app):
    return app.document.song.path.name


def test_a_folder_opens_by_dialog_drop_and_recent_list_where_it_was_left(new_app, album):
    app = new_app()
    assert app.window.lazy_panels.songs is None
    app.act("open folder", file(album))
    listed = rows(app)
    assert list(listed) == ["1 one", "2 <b>bad", "10 ten"] and song_name(app) == "1 one.wav"
    assert "120 BPM" in listed["10 ten"] and "audio" in listed["2 <b>bad"]
    panel = app.window.lazy_panels.songs
    assert panel.progress.text() == "3 songs, 1 failed" and app.window.width() == 1280
    picture = panel.list.grab(panel.list.visualRect(panel.list.model().index(0, 0))).toImage()
    painted = {picture.pixel(x, picture.height() * 3 // 4) for x in range(picture.width())}
    assert {colour.rgb() for colour in type_colours(app.sections).values()} <= painted
    click_row(app, 2)
    panel.close_button.click()
    assert app.window.lazy_panels.songs is None and song_name(app) == "10 ten.wav"
    app.drop(album)
    assert len(rows(app)) == 3
    app.window.close()
    later = new_app()
    [recent] = later.window.welcome.recent_buttons
    recent.click()
    assert song_name(later.settle()) == "10 ten.wav"


def test_the_keys_pass_over_a_bad_file_ask_nothing_and_find_the_song_decoded(app, album, monkeypatch):
    (album / "theirs.lab").write_text("0\t16\tA\n16\t32\tB\n")
    app.drop(album / "theirs.lab")
    monkeypatch.setattr(song_file, "decode", None)
    app.press("PgDown")
    assert song_name(app) == "10 ten.wav" and not app.window.commands.actions["next song"].isEnabled()
    app.press("PgUp")
    assert song_name(app) == "1 one.wav" and not list(album.glob("*.msa"))


def test_a_song_that_turns_out_bad_is_passed_and_a_click_on_it_says_why(app, album):
    shutil.copy(album / "1 one.wav", album / "11 last.wav")
    filled(app.open(album))
    (album / "10 ten.wav").write_bytes(b"")
    app.press("PgDown")
    assert song_name(app) == "11 last.wav" and rows(app)["10 ten"] == "It is empty."
    click_row(app, 1)
    assert "bad.mp3" in app.banner("open") and app.window.folders.current.songs.current == 3


def test_moving_on_asks_once_and_then_keeps_every_edit_with_its_undo(app, album):
    rename_first(app, "Mine")
    assert "corrected" in rows(app)["1 one"]
    app.press("PgDown", button("Cancel"))
    assert song_name(app) == "1 one.wav" and app.window.folders.current.songs.current == 0
    app.press("PgDown", button("Always save"))
    rename_first(app, "Also mine")
    app.press("PgUp")
    assert app.sections[0].name == "Mine" and filled(app).progress.text() == "3 songs, 2 corrected, 1 failed"
    app.act("undo")
    assert app.sections[0].name == ""
    rename_first(app, "Last")
    assert app.window.close()
    names = [load_project(path).work.annotation[0].name for path in sorted(album.glob("*.msa"))]
    assert names == ["Last", "Also mine"]


def test_declined_edits_leave_the_list_and_a_failed_save_keeps_the_song(app, album, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    rename_first(app, "Mine")
    app.press("PgDown", button("Don't save"))
    assert "corrected" not in rows(app)["1 one"]
    rename_first(app, "Kept")
    monkeypatch.setattr(os, "fsync", full)
    app.press("PgUp", button("Save"))
    assert app.sections[0].name == "Kept" and "disk is full" in app.banner("write")


def test_corrections_to_a_read_only_folder_come_back(app, album):
    album.chmod(0o555)
    rename_first(app, "Mine")
    app.press("PgDown", button("Save"))
    app.press("PgUp")
    album.chmod(0o755)
    assert app.sections[0].name == "Mine" and not list(album.glob("*.msa"))


def test_the_list_follows_the_method_chosen_but_not_that_of_a_project(app, album):
    folder = app.window.folders.current
    app.act("method laplacian")
    app.act("save")
    assert filled(app).hint.text() == "Analysed by Laplacian"
    expected = folder.songs.summaries[2].sections
    app.press("PgDown")
    assert app.document.parameters.method == "laplacian" and app.sections == expected
    app.act("method fused")
    app.press("PgUp")
    assert (app.document.parameters.method, folder.parameters.method) == ("laplacian", "fused")


def test_export_all_writes_corrections_where_there_are_any(app, album, tmp_path):
    def labels(name):
        return mir_eval.io.load_labeled_intervals(str(out / name), delimiter="\t")[1]

    (out := tmp_path / "out").mkdir()
    (out / "10 ten.lab").write_text("0\t36\tsomebody's\n")
    rename_first(app, "Saved")
    app.press("PgDown", button("Save"))
    app.act("export all", export_as("lab"), file(out))
    assert labels("1 one.lab")[0] == "Saved" and labels("10 ten.lab") == [each.label for each in app.sections]
    assert "2 songs" in app.banner("write") and "1 song could not" in app.banner("write")
    rename_first(app, "Unsaved")
    app.act("export all", export_as("lab"), file(out))
    assert labels("10 ten.lab")[0] == "Unsaved"
    assert sorted(path.name for path in out.iterdir()) == ["1 one.lab", "10 ten.lab", "10 ten.lab.bak"]
    main(["analyze", str(album / "1 one.wav"), "--out-dir", str(out)])
    assert labels("1 one.lab.bak")[0] == "Saved"


def test_exports_beside_the_songs_neither_replace_references_nor_become_them(app, album):
    (album / "1 one.lab").write_text(truth := "0\t15\tx\n15\t32\ty\n")
    app.act("export all", export_as("lab"), file(album))
    assert (album / "1 one.lab").read_text() == truth and "1 one.wav.lab" in app.banner("write")
    app.press("PgDown")
    assert not app.document.lanes.segments(REFERENCE) and "own export" in app.window.status.currentMessage()
    app.press("PgUp")
    assert app.document.work.reference_title == "1 one.lab"


def test_a_thousand_songs_are_listed_before_any_is_read_and_few_are_held(empty_app, album, monkeypatch):
    app, held = empty_app, []
    for number in range(11, 1008):
        os.link(album / "1 one.wav", album / f"{number}.wav")
    app.window.opener.open(album)
    app.until(lambda: app.window.lazy_panels.songs)
    panel, songs = app.window.lazy_panels.songs, app.window.folders.current.songs
    assert panel.list.model().rowCount() == 1000 and not any(songs.summaries)
    panel.list.scrollToBottom()
    panel.pause.click()
    assert filled(app).progress.text() == "1 of 1000 analysed"
    panel.list.scrollToBottom()
    panel.pause.click()
    app.until(lambda: songs.summaries[999])
    assert not songs.summaries[500]
    panel.pause.click()
    for _ in range(5):
        held.append(weakref.ref(app.document.song))
        app.press("PgDown")
    app.drain()
    assert [song() is not None for song in held] == [False] * 4 + [True]


def test_an_unexpected_fault_in_one_song_is_shown_in_its_row(empty_app, album, monkeypatch):
    monkeypatch.setattr(summary, "open_with_saved_work", lambda *_, **__: 1 / 0)
    assert "ZeroDivisionError" in rows(empty_app.open(album))["10 ten"]


def test_a_subfolder_that_cannot_be_read_is_named_under_the_list(empty_app, album, monkeypatch):
    def refuse_one(path, iterdir=Path.iterdir):
        if path.name == "private":
            raise PermissionError(13, "Permission denied")  # a mode would not stop root
        return iterdir(path)

    (album / "private").mkdir()
    monkeypatch.setattr(Path, "iterdir", refuse_one)
    warning = filled(empty_app.open(album)).warning
    assert warning.isVisible() and "private: permission denied" in warning.toolTip()


def test_the_next_song_plays_if_this_one_does(app):
    app.transport.toggle()
    app.press("PgDown")
    assert song_name(app) == "10 ten.wav" and app.transport.playing


def test_a_folder_without_songs_says_so_and_the_open_one_stays(app, tmp_path):
    (tmp_path / "empty.lab").mkdir()
    app.drop(tmp_path / "empty.lab")
    assert "no audio files" in app.banner("open") and len(rows(app)) == 3


def test_the_list_and_the_table_cost_a_single_song_nothing_at_launch():
    script = "import sys, msa_gui.ui.window; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.split()
    assert "msa_gui.ui.window" in modules
    assert not {"msa_gui.ui.folder", "msa_gui.ui.compare", "msa_gui.library.batch"} & set(modules)
