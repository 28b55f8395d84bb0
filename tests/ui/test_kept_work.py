"""Corrections reach the right project and export, however the user moves about."""

import shutil

import mir_eval

from msa_gui.document.project.file import load_project
from msa_gui.files.folders import state_folder
from tests.ui.albums import album, app, filled, other_path, rename_first  # noqa: F401
from tests.ui.driver import button, export_as, file

# ruff: noqa: F811


def test_export_all_holds_a_correction_whose_analysis_has_not_ended(app, tmp_path):
    (out := tmp_path / "out").mkdir()
    app.window.context.pieces.start_at(12)
    app.tasks.interrupt()
    app.act("export all", export_as("lab"), file(out))
    spans, labels = mir_eval.io.load_labeled_intervals(str(out / "1 one.lab"), delimiter="\t")
    assert [label[0] for label in labels] == ["1" if start < 12 else "2" for start, _ in spans]
    assert "1 with corrections" in app.banner("write")


def test_a_copy_of_a_song_does_not_take_the_edits_that_a_crash_left_of_the_original(app, album, new_app):
    rename_first(app, "Saved")
    app.act("save")
    rename_first(app, "Recovered")
    [copy] = (state_folder() / "unsaved").glob("*.msa")
    shutil.copy(copy, copy.with_stem("crashed"))  # as it would be left, with no lock
    shutil.copy(album / "1 one.wav", album / "copy.wav")
    later = new_app().open(album / "copy.wav")
    assert later.document.project_path is None and later.document.work.annotation is None
    (album / "1 one.wav").rename(album / "moved.wav")
    assert later.open(album / "moved.wav").sections[0].name == "Recovered"


def test_always_save_holds_when_another_folder_is_opened(app, album, tmp_path):
    other = shutil.copytree(album, tmp_path / "other")
    rename_first(app, "First")
    app.press("PgDown", button("Always save"))
    rename_first(app, "Second")
    app.open(other)
    assert app.document.song.path.parent == other
    assert load_project(album / "10 ten.msa").work.annotation[0].name == "Second"


def test_quitting_asks_only_once_about_a_deleted_project_in_a_folder(app, album):
    app.window.opener.saving.set_as_i_go(True)
    rename_first(app, "Mine")
    app.act("save")
    app.document.project_path.unlink()
    app.answers.append(button("Don't save"))
    assert app.window.close() and not app.answers and not list(album.glob("*.msa"))


def test_choosing_the_references_again_scores_the_folder_with_the_files_as_they_now_are(app, album):
    app.act("compare")
    board = app.window.lazy_panels.scores.board
    app.until(lambda: board.is_complete)
    (album / "10 ten.lab").write_text("0\t8\tx\n8\t36\ty\n")
    app.window.imports.use_references(None)
    app.settle().until(lambda: board.is_complete)
    assert board.songs[2].reference == "10 ten.lab"


def test_undo_takes_back_a_saved_piece_after_coming_back_to_the_song(empty_app, album):
    app = empty_app.open(album)
    found = app.sections
    app.window.context.pieces.start_at(12)
    app.settle().act("save")
    app.act("next song")
    app.act("previous song")
    app.act("undo")
    assert not app.document.pieces and app.sections == found
