import errno
import json
import os
from dataclasses import replace
from xml.etree import ElementTree

import jams
import mir_eval
import numpy as np
import pytest
import soundfile
from PySide6.QtWidgets import QCheckBox, QFileDialog

from msa_gui.annotations.model import Annotation, Segment
from msa_gui.audio.demo import FORM
from msa_gui.cli.main import main
from msa_gui.document.lane import LEVEL, MINE
from msa_gui.formats import FORMATS, read_annotations
from msa_gui.scoring.scores import HEADLINE_NAMES, export_scores
from msa_gui.ui.preferences import Preferences
from tests.annotation_files import write_annotation
from tests.pdf_reader import needs_poppler, read_pdf
from tests.ui.driver import button, export_as, file, typed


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
    app.act("export", export_as("jams"), file(tmp_path / "out"), button("Keep"))
    jam = jams.load(str(tmp_path / "out.jams"), validate=True)
    assert sorted(each.namespace for each in jam.annotations) == ["beat", "multi_segment", "segment_open"]


def test_a_jams_export_records_the_parameters_shown(empty_app, short_path, tmp_path):
    app = empty_app.open(short_path)
    app.document.set_parameters(method="ridge", ridge_mfcc=0.5)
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
    app.document.lanes.select(LEVEL, 0)
    monkeypatch.setattr(os, "replace", refuse)  # permissions would not stop root
    app.act(action, *[export_as("lab")] * (action == "export"), replace_old_file)
    assert name in app.banner("write") and "read-only" in app.banner("write")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_every_format_is_offered_and_written(app, tmp_path):
    for name, kind in FORMATS.items():
        if kind.writable:
            app.act("export", export_as(name), file(tmp_path / f"{name}{kind.suffix}"))
            content = (tmp_path / f"{name}{kind.suffix}").read_bytes()
            if name == "chapters":  # the intro and the outro are too short to be chapters
                assert content == b"0:00 B\n0:24 C\n0:40 B\n0:56 C\n1:12 D\n1:28 C\n"
            else:
                assert len(content) > (20 if name == "key" else 50)


def test_sections_as_audio_stay_inside_the_folder(app, tmp_path):
    folder = tmp_path / "parts"
    folder.mkdir()
    app.window.context.editor.rename(app.sections[2], "../../up", whole_type=False)
    app.act("export all audio", file(folder))
    assert list(tmp_path.iterdir()) == [folder]
    parts = [soundfile.read(path, dtype="float32")[0] for path in sorted(folder.iterdir())]
    assert len(parts) == 8 and np.array_equal(np.vstack(parts), app.document.song.samples)
    app.act("export all audio", file(folder), button("Cancel"))
    app.document.lanes.select(MINE, 2)
    app.act("export audio", file(tmp_path / "one.flac"))
    assert np.array_equal(soundfile.read(tmp_path / "one.flac", dtype="float32")[0], parts[2])


def test_an_export_starts_in_the_folder_of_the_last_one(app, tmp_path):
    def check_folder(dialog):
        assert dialog.directory().absolutePath() == str(tmp_path)
        dialog.reject()

    app.act("export", export_as("lab"), file(tmp_path / "out.lab"))
    app.act("figure ridge", check_folder)


def test_export_writes_the_names_shown_whatever_an_earlier_version_remembered(new_app, demo_path, tmp_path):
    def labels():
        return mir_eval.io.load_labeled_intervals(str(tmp_path / "out.txt"))[1][:3]

    Preferences().set("export/names", False)
    app = new_app().open(demo_path)
    app.act("export", button("Export…"), file(tmp_path / "out.txt"))
    assert labels() == ["Intro", "Verse", "Chorus"]
    app.act("export", export_as("audacity", names=False), file(tmp_path / "letters"))
    (tmp_path / "out.txt").unlink()
    app.act("export", button("Export…"), file(tmp_path / "out.txt"))
    assert labels() == ["A", "B", "C"]


def test_a_renamed_section_scores_in_its_file_as_in_the_window(app, tmp_path, capsys):
    write_annotation(Annotation(FORM, FORM[-1].end), tmp_path / "truth.lab")
    app.window.context.editor.rename(app.sections[1], "Verse 1", whole_type=False)
    app.act("annotator", button("Keep"))
    for name in ("jams", "csv", "json"):
        app.act("export", export_as(name, names=True), file(tmp_path / f"mine.{name}"))
        assert main(["evaluate", str(tmp_path / "truth.lab"), str(tmp_path / f"mine.{name}"), "--json"]) == 0
        scores = json.loads(capsys.readouterr().out)
        assert [scores[each] for each in HEADLINE_NAMES] == pytest.approx(
            list(export_scores(FORM, app.sections))
        )
        assert "Verse 1" in (tmp_path / f"mine.{name}").read_text() and "L-Measure" not in scores
    assert read_annotations(tmp_path / "mine.jams")[0].edited


def test_no_file_gets_two_endings(app, tmp_path):
    app.document.lanes.select(LEVEL, 0)
    app.act("export", export_as("audacity"), file(tmp_path / "a.jams"))
    app.act("export", export_as("reaper"), file(tmp_path / "Op. 9 no.2"))
    app.act("figure ridge", file(tmp_path / "b.JPG"), button("Save"))
    app.act("export audio", file(tmp_path / "c.aiff"), button("Save"))
    app.act("save as", file(tmp_path / "d.json"), button("Save"))
    app.act("arrays", file(tmp_path / "e.csv"), button("Cancel"))
    assert sorted(each.name for each in tmp_path.iterdir()) == [
        "Op. 9 no.2.csv",
        "a.jams",
        "b.png",
        "c.wav",
        "d.msa",
    ]
    assert jams.load(str(tmp_path / "a.jams")).annotations
    assert (tmp_path / "Op. 9 no.2.csv").read_text().startswith("#,Name")


@needs_poppler
def test_a_figure_is_a_real_pdf_and_can_hold_just_the_lanes_chosen(app, tmp_path):
    def only_sections(dialog):
        for box in dialog.findChildren(QCheckBox):
            box.setChecked(box.text() == "Sections")
        button("Save…")(dialog)

    app.act("figure ridge", file(tmp_path / "ridge.pdf"))
    app.act("figure timeline", file(tmp_path / "all.pdf"))
    app.act("figure lanes", only_sections, file(tmp_path / "one.pdf"))
    (ridge,), (whole,), (one,) = (read_pdf(tmp_path / f"{name}.pdf") for name in ("ridge", "all", "one"))
    assert "Ridge" in ridge.text and "Chorus" in one.text
    assert "1:00" in whole.text and "1:00" not in one.text and one.size[1] < whole.size[1] / 3


def test_pieces_export_as_tracks_chapters_and_audio_and_phrases_alone(app, tmp_path):
    menu = app.window.commands.actions["pieces cue"].associatedObjects()[0]
    assert not menu.menuAction().isVisible()
    pieces = (Segment(0, 40, "1", "Piece 1"), Segment(56, 112, "2", "Piece 2", name="Encore"))
    mine = (Segment(0, 8, "A", phrases=(Segment(0, 4, "a"), Segment(4, 8, "b"))),)
    app.document.commit("Pieces", replace(app.document.work, pieces=pieces, annotation=mine))
    assert app.settle() and menu.menuAction().isVisible()
    app.act("pieces cue", file(tmp_path / "set"))
    app.act("pieces chapters", file(tmp_path / "set"))
    app.act("pieces audio", file(tmp_path))
    app.act("export", export_as("lab", lane=1), file(tmp_path / "phrases"))
    app.act("arrays", file(tmp_path / "piece"))
    with np.load(tmp_path / "piece.npz") as arrays:
        assert (
            arrays["edges"][-1] == pytest.approx(app.document.shown_piece.end) and len(arrays["mfcc"]) < 120
        )
    tracks = read_annotations(tmp_path / "set.cue")[0].segments
    assert tracks == (Segment(0, 40, "Piece 1"), Segment(56, 112, "Encore"))
    assert (tmp_path / "set.txt").read_text() == "0:00 Piece 1\n0:56 Encore\n"
    assert soundfile.info(tmp_path / "demo 02 Encore.wav").duration == 56
    with soundfile.SoundFile(tmp_path / "demo 02 Encore.wav") as track:
        assert (track.title, track.album, track.tracknumber) == ("Encore", "demo", "2")
    assert read_annotations(tmp_path / "phrases.lab")[0].segments == mine[0].phrases


def test_the_annotator_is_asked_for_once_and_can_join_a_file(app, tmp_path):
    def annotators():
        return [each.annotator for each in read_annotations(path) if each.edited]

    path = tmp_path / "song.jams"
    app.window.context.editor.accept_names()
    app.act("export", export_as("jams"), file(path), button("Cancel"))
    assert not path.exists()
    app.act("export", export_as("jams"), file(path), typed("Lee, Ann", "Keep"))
    app.act("add to jams", file(path))
    assert annotators() == ["Lee, Ann"]
    app.act("annotator", typed("Bo", "Keep"))
    app.act("add to jams", file(path))
    assert (
        annotators() == ["Lee, Ann", "Bo"] and "keeps the 3 other" in app.document.notices.shown["write"].text
    )


def test_names_that_would_score_as_other_types_can_be_written_by_type(app, tmp_path):
    app.window.context.editor.rename(app.sections[1], "Verse 1", whole_type=False)
    app.act("export", export_as("lab", names=True), file(path := tmp_path / "mine.lab"))
    assert "Verse 1" in path.read_text()
    app.document.notices.act("labels")
    assert path.read_text().count("\tVerse\n") == 2
    app.act("export by type")
    app.act("export", export_as("lab", names=True), file(other := tmp_path / "other.lab"))
    assert other.read_text() == path.read_text() and "labels" not in app.document.notices.shown


def test_an_existing_jams_file_is_asked_about_as_one_that_is_added_to(app, tmp_path):
    theirs = jams.JAMS(annotations=[jams.Annotation("tag_open")], file_metadata={"duration": 112})
    theirs.save(str(path := tmp_path / "set.jams"))
    before = path.read_bytes()
    app.act("export", export_as("jams"), file(path), button("Cancel"))
    assert path.read_bytes() == before
    app.act("export", export_as("jams"), file(path), button("Add"))
    assert [each.namespace for each in jams.load(str(path)).annotations][:2] == ["tag_open", "segment_open"]


def test_a_control_character_in_a_name_leaves_a_figure_valid(app, tmp_path):
    mine = (Segment(0, 112, "A", name="Ver\x01se\ufffe"),)
    app.document.commit("Rename", replace(app.document.work, annotation=mine))
    app.act("figure timeline", file(tmp_path / "timeline.svg"))
    assert "Ver se" in "".join(ElementTree.parse(tmp_path / "timeline.svg").getroot().itertext())
