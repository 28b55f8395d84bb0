"""Nothing that the user made or set is lost without a question or a word."""

import shutil

import pytest
import soundfile

from msa_gui.annotations.model import Segment
from msa_gui.audio.playback.pace import Pace
from msa_gui.cli.main import main
from msa_gui.document.project.file import Project, load_project, save_project
from msa_gui.document.work import Work
from msa_gui.files.fingerprint import fingerprint
from msa_gui.files.folders import state_folder
from msa_gui.ui.preferences import Preferences
from tests.ui.driver import button, file


@pytest.fixture
def song(short_path, tmp_path):
    (tmp_path / "songs").mkdir()
    return shutil.copy(short_path, tmp_path / "songs" / "a.wav")


def named(app, name):
    app.window.context.editor.rename(app.sections[0], name, whole_type=False)
    return app


def names_in(folder):
    return {path.name: load_project(path).work.annotation[0].name for path in folder.glob("*.msa")}


@pytest.mark.parametrize("in_folder", [True, False])
def test_two_windows_that_save_a_new_song_are_asked(new_app, song, in_folder):
    first, second = (
        named(new_app().open(song.parent if in_folder else song), each) for each in ("One", "Two")
    )
    first.act("save", *[file(song.with_suffix(".msa"))] * (not in_folder))
    second.act("save", button("Cancel"))
    assert names_in(song.parent) == {"a.msa": "One"} and second.document.has_unsaved_work
    second.act("save", button("Replace"))
    assert names_in(song.parent) == {"a.msa": "Two"}


def test_quitting_asks_if_the_project_was_deleted(empty_app, song):
    app, project = named(empty_app.open(song), "Kept"), song.with_suffix(".msa")
    app.act("save", file(project))
    project.unlink()
    app.answers.append(button("Save"))
    assert app.window.close() and names_in(song.parent) == {"a.msa": "Kept"}


def test_a_project_used_on_a_shorter_song_is_trimmed_and_says_so(empty_app, song, tmp_path):
    sections = (Segment(0, 20, "A"), Segment(20, 50, "B"), Segment(50, 100, "C"))
    save_project(Project(song, "0" * 64, 100, Work(sections)), project := song.with_suffix(".msa"))
    app = empty_app.open(project, button("Use it anyway"))
    assert app.sections == (sections[0], Segment(20, 32, "B")) and "cut off at 0:32" in app.banner("clock")
    (out := tmp_path / "out").mkdir()
    app.act("export all audio", file(out))
    assert [soundfile.info(each).duration for each in sorted(out.iterdir())] == [20, 12]
    assert load_project(project).work.annotation == sections


def test_a_recovery_copy_that_was_cut_short_is_pointed_out_and_kept_until_discarded(new_app, song):
    named(new_app().open(song), "Lost")
    [copy] = (state_folder() / "unsaved").glob("*.msa")
    (damaged := copy.with_stem("crashed")).write_bytes(copy.read_bytes()[:200])
    app = new_app()
    assert not app.window.opener.recover()
    assert "crashed.msa: it is damaged" in app.banner("damaged copy") and damaged.exists()
    app.document.notices.act("damaged copy")
    assert not damaged.exists()


@pytest.mark.parametrize("has_project", [False, True])
def test_a_song_reopens_with_the_loop_speed_and_pitch_that_it_was_left_with(new_app, song, has_project):
    app = new_app().open(song)
    if has_project:
        app.act("save", file(song.with_suffix(".msa")))
    app.document.lanes.select_passage(4, 12)
    app.transport.seek(6)
    app.transport.set_looping(True)
    app.transport.set_pace(Pace(70, -2))
    app.document.viewport.show(2, 20)
    assert app.window.close()
    later = new_app().open(song)
    assert (later.transport.loop, later.transport.pace) == ((Segment(4, 12, ""),), Pace(70, -2))
    assert (later.transport.position, later.document.viewport.span) == (6, 20)
    assert not later.document.has_unsaved_work
    later.window.opener.start_afresh()
    assert not later.settle().transport.loop and later.transport.pace == Pace()


def test_a_title_typed_for_the_chart_is_kept_in_the_project_and_drawn_by_the_command(new_app, song, tmp_path):
    def type_and_cancel(dialog):
        dialog.title.setText("Tuesday <3")
        dialog.reject()

    app, project = new_app().open(song), song.with_suffix(".msa")
    app.act("chart", type_and_cancel)
    assert app.document.has_unsaved_work and app.document.work.artist is None
    app.act("save", file(project))
    assert new_app().open(project).document.tags.title == "Tuesday <3"
    assert main(["chart", str(project), "-o", str(tmp_path / "chart.svg")]) == 0
    assert "Tuesday &lt;3" in (tmp_path / "chart.svg").read_text()


@pytest.mark.parametrize("old_name_taken", [False, True])
@pytest.mark.parametrize("saved_by", ["this release", "the first release"])
def test_a_renamed_song_finds_its_project_in_another_folder(
    new_app, song, demo_path, tmp_path, saved_by, old_name_taken
):
    project = tmp_path / "lesson.msa"
    if saved_by == "this release":
        named(new_app().open(song), "Found").act("save", file(project))
    else:
        save_project(
            Project(song, fingerprint(song), 32, Work((Segment(0, 32, "A", name="Found"),))), project
        )
        Preferences().recent = [project]
    renamed = song.rename(song.with_name("b.wav"))
    if old_name_taken:
        shutil.copy(demo_path, song)
    app = new_app().open(renamed)
    assert app.document.project_path == project and app.sections[0].name == "Found"


@pytest.mark.parametrize("old_name_taken", [False, True])
def test_recovery_does_not_ask_for_a_renamed_song_that_is_open(new_app, song, demo_path, old_name_taken):
    named(new_app().open(song), "Recovered")
    [copy] = (state_folder() / "unsaved").glob("*.msa")
    app = new_app().open(song.rename(song.with_name("b.wav")))
    if old_name_taken:
        shutil.copy(demo_path, song)
    shutil.copy(copy, copy.with_stem("crashed"))
    assert app.window.opener.recover() and app.settle().sections[0].name == "Recovered"
    assert app.document.song.path.name == "b.wav"
