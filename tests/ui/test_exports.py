import errno
import os

import jams
import mir_eval
import numpy as np
import pytest
import soundfile
from PySide6.QtWidgets import QFileDialog

from msa_gui.annotations.formats import FORMATS
from msa_gui.ui.state.lane import LEVEL, MINE
from tests.ui.driver import button, export_as, file


def test_export_writes_the_level_shown_and_then_my_sections(app, tmp_path):
    def exported(**choices):
        (tmp_path / "out.lab").unlink(missing_ok=True)
        app.act("export", export_as("lab", **choices), file(tmp_path / "out.lab"))
        intervals, labels = mir_eval.io.load_labeled_intervals(str(tmp_path / "out.lab"))
        return round(intervals[2, 0]), labels[:3]

    assert exported() == (24, ["A", "B", "C"])
    app.drag(app.lane, 24, 28)
    assert exported(names=True) == (28, ["Intro", "Verse", "Chorus"])
    assert exported(lane=1) == (24, ["A", "B", "C"])
    app.act("export", export_as("jams"), file(tmp_path / "out"))
    jam = jams.load(str(tmp_path / "out.jams"), validate=True)
    assert sorted(each.namespace for each in jam.annotations) == ["beat", "multi_segment", "segment_open"]


def test_a_jams_export_records_the_parameters_shown(empty_app, short_path, tmp_path):
    app = empty_app.open(short_path)
    app.session.set_parameters(method="ridge", ridge_mfcc=0.5)
    app.settle().act("export", export_as("jams"), file(tmp_path / "out.jams"))
    text = jams.load(str(tmp_path / "out.jams")).dumps()
    assert '"method": "ridge"' in text and '"ridge_mfcc": 0.5' in text


@pytest.mark.parametrize(
    ("action", "name"), [("export", "old.lab"), ("export audio", "old.wav"), ("figure ridge", "old.png")]
)
def test_an_export_to_a_read_only_folder_says_so_and_keeps_the_old_file(
    app, tmp_path, monkeypatch, action, name
):
    def refuse(*arguments):
        raise PermissionError(errno.EACCES, "Permission denied")

    def replace_old_file(dialog):
        dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
        file(tmp_path / name)(dialog)

    (tmp_path / name).write_text("old")
    app.session.lanes.select(LEVEL, 0)
    monkeypatch.setattr(os, "replace", refuse)  # permissions would not stop root
    app.act(action, *[export_as("lab")] * (action == "export"), replace_old_file)
    assert name in app.banner("write") and "read-only" in app.banner("write")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_every_format_is_offered_and_written(app, tmp_path):
    for name, kind in FORMATS.items():
        if kind.writable:
            app.act("export", export_as(name), file(tmp_path / f"{name}{kind.suffix}"))
            assert (tmp_path / f"{name}{kind.suffix}").stat().st_size > 50


def test_sections_as_audio_stay_inside_the_folder(app, tmp_path):
    folder = tmp_path / "parts"
    folder.mkdir()
    app.window.context.editor.rename(2, "../../up", whole_type=False)
    app.act("export all audio", file(folder))
    assert list(tmp_path.iterdir()) == [folder]
    parts = [soundfile.read(path, dtype="float32")[0] for path in sorted(folder.iterdir())]
    assert len(parts) == 8 and np.array_equal(np.vstack(parts), app.session.song.samples)
    app.act("export all audio", file(folder), button("Cancel"))
    app.session.lanes.select(MINE, 2)
    app.act("export audio", file(tmp_path / "one.flac"))
    assert np.array_equal(soundfile.read(tmp_path / "one.flac", dtype="float32")[0], parts[2])


def test_an_export_starts_in_the_folder_of_the_last_one(app, tmp_path):
    def check_folder(dialog):
        assert dialog.directory().absolutePath() == str(tmp_path)
        dialog.reject()

    app.act("export", export_as("lab"), file(tmp_path / "out.lab"))
    app.act("figure ridge", check_folder)
