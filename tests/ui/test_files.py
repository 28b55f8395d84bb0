import errno
import os
import shutil
import subprocess
import sys
from dataclasses import replace

import jams
import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QStatusTipEvent
from PySide6.QtWidgets import QApplication, QComboBox

from msa_gui.annotations.model import Hierarchy, Segment
from msa_gui.document.lane import REFERENCE, LevelLane
from msa_gui.document.project.file import Project, load_project, save_project
from msa_gui.document.work import Work
from msa_gui.files.fingerprint import fingerprint
from msa_gui.files.folders import state_folder
from tests.containers import Sound, noise, write_film
from tests.ui.driver import button, export_as, file


@pytest.fixture
def edited(empty_app, demo_path, tmp_path):
    """The demo in a folder of its own, with its first chorus starting at 28 s."""
    app = empty_app.open(shutil.copy(demo_path, tmp_path / "song.wav"))
    app.drag(app.lane, 24, 28)
    return app


@pytest.fixture
def project(edited, tmp_path):
    edited.act("save", file(tmp_path / "song"))
    edited.window.close()
    return tmp_path / "song.msa"


def test_a_project_reopens_as_it_was_left(edited, new_app, tmp_path):
    edited.act("method laplacian")
    edited.act("halve")
    edited.document.lanes.set_level(7)
    edited.document.viewport.show(20, 30)
    edited.transport.seek(33)
    edited.press("Ctrl+S", file(tmp_path / "song.msa"))
    assert not edited.window.isWindowModified() and (tmp_path / "song.msa").stat().st_size < 50_000
    first, second = edited.document, new_app().open(tmp_path / "song.msa").document
    assert (second.work, second.parameters, second.lanes.level) == (first.work, first.parameters, 7)
    assert second.analysis.hierarchy == first.analysis.hierarchy
    assert np.array_equal(second.beats.times, first.beats.times)
    assert (second.viewport.start, second.viewport.span) == (20, 30) and not second.has_unsaved_work


def test_a_project_shows_its_saved_analysis_until_the_method_changes(project, new_app):
    saved = Hierarchy({2: (Segment(0, 50, "A"), Segment(50, 112, "B"))}, 2)
    save_project(replace(load_project(project), hierarchy=saved), project)
    app = new_app().open(project)
    assert app.document.analysis.hierarchy == saved
    app.act("method laplacian")
    assert len(app.document.analysis.hierarchy.levels) == 9


def test_moved_audio_is_asked_for_and_checked_by_content(project, new_app, tmp_path, short_path):
    (tmp_path / "song.wav").rename(tmp_path / "moved.wav")
    app = new_app().open(project, button("Cancel"))
    assert app.document.song is None
    app.open(project, button("Locate…"), file(short_path), button("Locate…"), file(tmp_path / "moved.wav"))
    assert app.starts[2] == 28 and app.document.has_unsaved_work
    app.act("save")
    assert load_project(project).audio.name == "moved.wav"


def test_reopening_the_open_project_and_saving_shows_the_edit(project, new_app, tmp_path):
    app = new_app().open(project)
    app.drag(app.lane, 40, 44)
    app.open(tmp_path / ".." / tmp_path.name / project.name, button("Save"))
    assert app.starts[3] == 44
    app.drag(app.lane, 56, 60)
    app.window.opener.open(project)
    app.window.opener.saving.save()  # while the older content is on its way
    assert app.settle().starts[4] == 60 and not app.document.has_unsaved_work


def test_saving_over_another_windows_changes_asks_first(project, new_app, tmp_path):
    first, second = new_app().open(project), new_app().open(project)
    first.window.context.editor.rename(first.sections[0], "First", whole_type=False)
    first.act("save")
    second.window.context.editor.rename(second.sections[0], "Second window", whole_type=False)
    second.act("save", button("Cancel"))
    assert second.document.has_unsaved_work
    second.act("save", button("Save as…"), file(tmp_path / "other.msa"))
    names = [load_project(each).work.annotation[0].name for each in (project, tmp_path / "other.msa")]
    assert names == ["First", "Second window"]


@pytest.mark.parametrize("saved_meanwhile", [False, True])
def test_recovered_edits_ask_only_before_replacing_another_save(project, new_app, saved_meanwhile):
    crashing = new_app().open(project)
    if saved_meanwhile:
        project.write_text(project.read_text() + "\n")
    crashing.window.context.editor.rename(crashing.sections[0], "Recovered", whole_type=False)
    [copy] = (state_folder() / "unsaved").glob("*.msa")
    shutil.copy(copy, copy.with_stem("crashed"))  # as it would be left, with no lock
    app = new_app().open(project)
    app.act("save", *[button("Replace")] * saved_meanwhile)
    assert load_project(project).work.annotation[0].name == "Recovered"


def test_any_level_of_a_hierarchy_can_be_imported(app, tmp_path):
    def pick(dialog):
        choices = dialog.findChild(QComboBox)
        choices.setCurrentIndex(choices.findText("m = 7", Qt.MatchFlag.MatchContains))
        button("Choose")(dialog)

    app.act("export", export_as("tilia"), file(tmp_path / "all.csv"))
    app.act("import sections", file(tmp_path / "all.csv"), pick)
    assert app.form == "".join(each.label for each in app.document.lanes.segments(LevelLane(7)))


def test_opening_a_song_shows_its_saved_work_and_saves_back_to_it(project, new_app, tmp_path, short_path):
    app = new_app()
    assert not app.open(short_path).banner("saved project")
    assert app.open(tmp_path / "song.wav").starts[2] == 28 and "song.msa" in app.banner("saved project")
    assert not app.document.has_unsaved_work
    app.drag(app.lane, 40, 44)
    app.press("Ctrl+S")
    assert round(load_project(project).work.annotation[3].start) == 44
    assert [each.text() for each in app.window.welcome.recent_buttons] == ["song.msa", "short.wav"]
    QApplication.sendEvent(app.timeline.waveform, QStatusTipEvent("The tip under the pointer"))
    assert app.window.status.currentMessage() == "Saved song.msa."


def test_starting_afresh_leaves_the_saved_work_whole(project, new_app, tmp_path):
    def accept_suggestion(dialog):
        assert dialog.selectedFiles() == [str(tmp_path / "song 2.msa")]
        dialog.accept()

    app, before = new_app().open(tmp_path / "song.wav"), project.read_bytes()
    app.window.banners.banners["saved project"].button.click()
    assert app.settle().starts[2] == 24 and not app.window.commands.actions["afresh"].isEnabled()
    app.drag(app.lane, 24, 20)
    app.act("save", accept_suggestion)
    assert project.read_bytes() == before


def test_the_newest_work_is_shown_wherever_it_lies_and_whatever_the_song_is_called(edited, tmp_path):
    app = edited
    app.act("save", file(tmp_path / "song"))
    os.utime(tmp_path / "song.msa", (1, 1))
    app.drag(app.lane, 28, 30)
    app.act("save as", file(tmp_path / "later"))
    renamed = (tmp_path / "song.wav").rename(tmp_path / "song.wave")
    assert app.open(renamed).starts[2] == 30 and "later.msa" in app.banner("saved project")
    app.drag(app.lane, 30, 20)
    for answer, start in (("Cancel", 20), ("Don't save", 30)):
        assert app.open(renamed, button(answer)).starts[2] == start
    assert app.document.song.path == renamed


def test_opening_the_open_song_again_and_saving_keeps_the_edit_in_view(edited, tmp_path):
    edited.open(tmp_path / "song.wav", button("Save"), file(tmp_path / "song.msa"))
    assert edited.starts[2] == 28 and edited.document.project_path.name == "song.msa"


def test_recent_projects_of_other_songs_are_left_alone(project, new_app, short_path, monkeypatch):
    """They may be on a slow or absent drive."""
    looked_at = []
    monkeypatch.setattr("msa_gui.document.saved_work.stamp", looked_at.append)
    assert new_app().open(short_path).sections and not looked_at


def test_a_newer_project_is_refused_untouched(project, new_app):
    newer = project.read_text().replace('"version": 3', '"version": 4')
    project.write_text(newer)
    assert "song.msa: a newer version" in new_app().open(project).banner("open")
    assert project.read_text() == newer


def test_closing_or_opening_another_song_asks_about_edits(edited, short_path, tmp_path):
    edited.answers.append(button("Cancel"))
    assert not edited.window.close()
    edited.open(short_path, button("Cancel"))
    edited.open(short_path, button("Save"), lambda dialog: dialog.reject())
    assert edited.starts[2] == 28
    edited.open(short_path, button("Save"), file(tmp_path / "kept.msa"))
    assert edited.document.song.duration == 32
    assert round(load_project(tmp_path / "kept.msa").work.annotation[2].start) == 28


def test_a_full_disk_keeps_the_old_file_the_edits_and_the_window(project, new_app, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    app, before = new_app().open(project), project.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    app.drag(app.lane, 40, 44)
    app.answers.append(button("Save"))
    assert not app.window.close()
    assert "song.msa: the disk is full" in app.banner("write") and "crash" in app.banner("safety")
    assert project.read_bytes() == before and app.starts[3] == 44


@pytest.mark.parametrize("reopened", ["with nothing", "with the song", "with another song"])
def test_an_edit_comes_back_after_the_process_is_killed(new_app, demo_path, short_path, reopened):
    script = """if True:
        import os, pathlib, sys, time
        from msa_gui.document.tasks import TaskRunner
        from msa_gui.ui.application import start
        application, window = start(TaskRunner())
        window.opener.open(pathlib.Path(sys.argv[1]))
        while not window.document.analysis:
            application.processEvents()
            time.sleep(0.02)  # QTest.qWait would keep the interpreter from the workers
        window.context.editor.rename(window.document.sections[2], "Kept", whole_type=False)
        os.kill(os.getpid(), 9)  # SIGKILL, which has no name on Windows
    """
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    assert abs(subprocess.run([sys.executable, "-c", script, demo_path], env=environment).returncode) == 9
    app = new_app()
    if reopened == "with nothing":
        assert app.window.opener.recover()
    elif reopened == "with the song":
        app.open(demo_path)
    else:
        app.open(short_path).answers.append(button("Recover"))
        app.window.banners.banners["recovery"].button.click()
    assert app.settle().sections[2].name == "Kept"
    assert "recovered" in app.banner("recovered") and app.document.has_unsaved_work


def test_a_second_window_leaves_the_first_ones_edits_alone_and_declined_edits_stay_gone(edited, new_app):
    assert not new_app().window.opener.recover()
    edited.answers.append(button("Don't save"))
    assert edited.window.close()
    assert not new_app().window.opener.recover()


def test_a_reference_is_scored_live_and_its_best_level_found(app, tmp_path):
    target = app.document.analysis.hierarchy.levels[3]
    (tmp_path / "theirs.lab").write_text(
        "".join(f"{each.start}\t{each.end}\tx{each.label}\n" for each in target)
    )
    app.drop(tmp_path / "theirs.lab")
    comparison = app.workspace.comparison
    app.until(app.timeline.lanes[REFERENCE].isVisible)
    assert comparison.best.text() == "Best fit by mean F: m = 3" and comparison.figures[2].text() != "1.00"
    comparison.best.click()
    assert [each.text() for each in comparison.figures] == ["1.00"] * 3
    assert not comparison.best.isEnabled()
    app.act("take level")
    app.document.lanes.set_level(2)
    assert [each.text() for each in comparison.own_figures] == ["1.00"] * 3
    app.act("undo")
    app.act("undo")
    assert not comparison.isVisible()


def test_one_of_several_annotators_is_imported_to_edit_with_its_gaps(app, tmp_path):
    jam = jams.JAMS(file_metadata={"duration": 200})
    for name, rows in (("first", [(0, 9, "x")]), ("second", [(2, 8, "verse"), (20, 180, "chorus")])):
        annotation = jams.Annotation("segment_open", annotation_metadata={"annotator": {"name": name}})
        for time, duration, value in rows:
            annotation.append(time=time, duration=duration, value=value)
        jam.annotations.append(annotation)
    jam.save(str(tmp_path / "both.jams"))

    def pick_second(dialog):
        dialog.findChild(QComboBox).setCurrentIndex(1)
        assert "second" in dialog.findChild(QComboBox).currentText()
        button("Choose")(dialog)

    app.act("import sections", file(tmp_path / "both.jams"), pick_second)
    assert app.sections == (Segment(2, 10, "verse"), Segment(20, 112, "chorus"))
    assert "runs to 3:20" in app.banner("import")
    app.act("import reference", file(tmp_path / "both.jams"), button("Choose"))
    assert app.document.lanes.segments(REFERENCE) == (Segment(0, 9, "x"),) and len(app.sections) == 2


def test_a_bad_annotation_is_explained_and_changes_nothing(app, tmp_path):
    (tmp_path / "bad.lab").write_text("0\t5\tA\n5\tsoon\tB\n9\t12\tC\n")
    app.act("import sections", file(tmp_path / "bad.lab"))
    assert "bad.lab" in app.banner("import") and "line 2" in app.banner("import")
    assert app.form == "ABCBCDCE"


def test_an_import_shows_as_work_that_can_be_cancelled(app, tmp_path):
    (tmp_path / "theirs.lab").write_text("0\t5\tA\n")
    app.window.imports.annotation(tmp_path / "theirs.lab", to_edit=True)
    assert app.window.status.stage.text() == "Importing"
    app.window.status.cancel_button.click()
    app.drain()
    assert app.form == "ABCBCDCE" and not app.tasks.shown


def test_imported_beats_replace_ours(app, tmp_path):
    (tmp_path / "theirs.beats").write_text("".join(f"{0.6 * n:.3f}\t{n % 3 + 1}\n" for n in range(180)))
    app.act("import beats", file(tmp_path / "theirs.beats"))
    assert app.document.analysis.beats.metre == 3
    assert app.window.toolbar.tempo.text().strip() == "100 BPM, in 3"
    assert all(abs(each.start / 0.6 - round(each.start / 0.6)) < 1e-3 for each in app.sections)
    app.act("undo")
    assert app.document.beats.metre == 4


def test_imports_that_do_not_fit_the_song_get_a_warning(app, tmp_path):
    for name, text, warning in [
        ("a.txt", "0 1200 A\n1200 11000 B", "may be in hundredths of a second. The rest is scored, but"),
        ("b.txt", "0 4 A\n4 9 B", "b.txt covers only the first 9 s, but the song ends at"),
        ("c.txt", "0 50 A\n50 110 B\n0 60 a\n50 110 b", "Another annotation in the file was passed over."),
        ("d.beats", "0.5\n1\n1.5", "d.beats covers only the first 1.5 s"),
    ]:
        (tmp_path / name).write_text(text)
        app.drop(tmp_path / name)
        assert warning in app.banner("import")
    (tmp_path / "e.srt").write_text("1\n00:00:00,000 --> 00:01:50,000\nAll\n")
    app.drop(tmp_path / "e.srt")
    assert (app.document.lanes.segments(REFERENCE), app.banner("import")) == ((Segment(0, 110, "All"),), "")


def test_an_early_project_of_a_film_moves_with_its_sound_and_exports_so(empty_app, tmp_path):
    film = write_film(tmp_path / "film.mp4", "mp4", "aac", Sound(noise(4), lambda time: time + 1.5))
    work = Work((Segment(0, 1, "A"), Segment(1, 4, "B")))
    save_project(Project(film, fingerprint(film), 4.03, work, player_clock=False), tmp_path / "film.msa")
    app = empty_app.open(tmp_path / "film.msa")
    assert app.starts == [1.5, 2.5] and "moved with their music" in app.banner("clock")
    assert not app.document.has_unsaved_work
    (tmp_path / "out").mkdir()
    for name in ("cue", "svl"):
        app.act("export", export_as(name), file(tmp_path / "out" / "a"))
    assert 'FILE "../film.mp4"' in (tmp_path / "out" / "a.cue").read_text()
    assert 'sampleRate="48000"' in (tmp_path / "out" / "a.svl").read_text()
    app.act("save")
    assert app.open(tmp_path / "film.msa").starts == [1.5, 2.5] and not app.banner("clock")
