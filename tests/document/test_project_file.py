import errno
import json
import os
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from msa_gui.annotations.model import Segment
from msa_gui.audio.playback.pace import Pace
from msa_gui.document.project.file import Practice, Project, SavedView, load_project, save_project
from msa_gui.document.work import Reference, Work
from msa_gui.errors import ProjectError, WriteError

SAMPLE = Path(__file__).with_name("format-1.msa")  # as released: never edit it
SAMPLE_2 = SAMPLE.with_name("format-2.msa")  # nor this
SAMPLE_3 = SAMPLE.with_name("format-3.msa")
SINCE_2 = {"version": 3, "title": None, "artist": None, "blind": False, "chords": [], "keys": []}


def as_format_3(path):
    old = json.loads(path.read_bytes())
    reference = {"segments": old.pop("reference"), "title": old.pop("reference_title")}
    reference |= {"annotator": "", "name": "", "found": True}
    return old | SINCE_2 | {"references": [reference], "chosen_reference": 0}


def test_format_1_opens_whole():
    project = load_project(SAMPLE)
    work = project.work
    assert project.audio == SAMPLE.resolve().parent / "audio" / "Größe.wav"
    assert (project.fingerprint[:8], project.duration) == ("9f86d081", 8.5)
    assert work.annotation == (
        Segment(0, 2, "A", "Intro"),
        Segment(2.5, 8.5, "B", "Chorus", "Hook", "Two\nlines", "#123456"),
    )
    assert (work.reference, work.reference_title) == ((Segment(0, 8, "verse"),), "theirs.lab")
    assert (work.tempo_factor, work.metre, work.downbeat_shift) == (0.5, 3, 1)
    assert work.given_beats.times.tolist() == [1, 1.5, 2, 2.5, 3]
    assert (project.beats.times.tolist(), project.beats.positions.tolist()) == ([1, 2, 3], [3, 1, 2])
    assert (project.parameters.method, project.parameters.ridge_mfcc) == ("ridge", 0.25)
    assert project.view == SavedView(3, 1, 6, 2.25, ("chroma",), "beat")
    assert project.hierarchy.suggested == 2
    assert [each.label for each in project.hierarchy.levels[3]] == ["A", "B", "C"]


def test_format_1_is_saved_in_the_present_format_and_loses_nothing(tmp_path, released_parameters):
    shutil.copy(SAMPLE, tmp_path / "old.msa")
    save_project(load_project(tmp_path / "old.msa"), tmp_path / "new.msa")
    added = {"clock": "decoded", "pieces": None, "bar_anchors": []}
    assert json.loads((tmp_path / "new.msa").read_bytes()) == as_format_3(SAMPLE) | added


def test_format_1_keeps_its_clock_and_its_doubts(tmp_path):
    document = json.loads(SAMPLE.read_bytes()) | {"clock": "player"}
    document["hierarchy"]["doubtful"], document["beats"]["firm_bars"] = [2.0], False
    (tmp_path / "old.msa").write_text(json.dumps(document))
    project = load_project(tmp_path / "old.msa")
    assert project.player_clock and project.hierarchy.doubtful == (2,) and not project.beats.firm_bars


def test_format_2_opens_whole_and_loses_nothing(tmp_path, released_parameters):
    project = load_project(Path(shutil.copy(SAMPLE_2, tmp_path)))
    work = project.work
    assert work.annotation[1].phrases == (Segment(2.5, 5, "a", name="Call"), Segment(5, 8.5, "b", note="Low"))
    assert (work.bar_anchors, work.given_beats.piece_starts, work.given_beats.loose_starts) == (
        (2,),
        (0, 2),
        (0,),
    )
    assert project.work.pieces == (Segment(0, 2, "1", "Piece 1"), Segment(2, 8.5, "2", "Piece 2", "Encore"))
    assert project.view.practice == Practice((2.5, 5), Pace(70, -2, 5, 100), True)
    assert [each.end for each in project.hierarchy.pieces] == [2, 8.5]
    save_project(project, tmp_path / "new.msa")
    assert json.loads((tmp_path / "new.msa").read_bytes()) == as_format_3(SAMPLE_2)


def test_format_3_opens_whole_and_is_saved_as_it_was(tmp_path, released_parameters):
    project = load_project(Path(shutil.copy(SAMPLE_3, tmp_path)))
    assert (project.work.title, project.work.artist) == ("Größe <live>", "")
    assert project.work.blind and project.view.capo == 2
    assert [each.label for each in project.work.chords + project.work.keys] == ["F#:min7/b3", "N", "E:major"]
    theirs = (Segment(0, 8, "A", phrases=(Segment(0, 3, "a"), Segment(3, 8, "b"))),)
    assert project.work.references[1] == Reference(theirs, "two.jams, Ada", "Ada", "Teacher")
    assert project.work.reference == theirs
    save_project(project, tmp_path / "new.msa")
    assert json.loads((tmp_path / "new.msa").read_bytes()) == json.loads(SAMPLE_3.read_bytes())


def test_format_2_without_a_reference_has_none(tmp_path):
    content = json.loads(SAMPLE_2.read_bytes()) | {"reference": None, "reference_title": ""}
    (tmp_path / "old.msa").write_text(json.dumps(content))
    assert load_project(tmp_path / "old.msa").work.references == ()


def test_a_chosen_reference_that_is_not_there_is_refused(tmp_path):
    (tmp_path / "bad.msa").write_text(json.dumps(json.loads(SAMPLE_3.read_bytes()) | {"chosen_reference": 2}))
    with pytest.raises(ProjectError, match=r"bad.msa.*chosen reference"):
        load_project(tmp_path / "bad.msa")


def test_a_phrase_outside_its_section_is_refused(tmp_path):
    (tmp_path / "bad.msa").write_text(
        SAMPLE_2.read_text("utf-8").replace('"start": 5, "end": 8.5', '"start": 5, "end": 9')
    )
    with pytest.raises(ProjectError, match=r"bad.msa.*phrase is outside"):
        load_project(tmp_path / "bad.msa")


@given(st.lists(st.tuples(st.floats(0, 1e4), st.text(), st.text(), st.text()), max_size=8))
def test_any_text_and_time_survive(tmp_path_factory, rows):
    folder = tmp_path_factory.mktemp("project").resolve()
    segments = tuple(
        Segment(t, t + 1 / 3, label, name=name, note=note) for t, label, name, note in sorted(rows)
    )
    project = Project(folder / os.fsdecode(b"caf\xe9.wav"), "digest", 12.5, Work(segments))
    save_project(project, folder / "song.msa")
    assert load_project(folder / "song.msa") == project


def test_the_audio_is_found_after_the_folder_moves(tmp_path):
    (tmp_path / "old" / "projects").mkdir(parents=True)
    save_project(Project(tmp_path / "old" / "song.wav", "", 1), tmp_path / "old" / "projects" / "song.msa")
    (tmp_path / "old").rename(tmp_path / "new")
    assert (
        load_project(tmp_path / "new" / "projects" / "song.msa").audio
        == tmp_path.resolve() / "new" / "song.wav"
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1', '"version": 4', "newer version"),
        ('"max_level"', '"unknown": 8, "max_level"', "newer version.*unknown"),
        ('"version": 1', '"version": "one"', "damaged"),
        ("msa-gui project", "other", "not a project"),
        ("}}\n}", "", "damaged"),
        ('"end": 2.0', '"end": NaN', "not a time"),
        ('"label": "A"', '"label": 7', "not text"),
        ('"ridge",', '"magic",', "method must be"),
        ('"suggested": 2', '"suggested": 9', "suggested level"),
        ('"view"', '"scene"', "'view' is missing"),
        ("#123456", "red", "colour"),
    ],
)
def test_a_bad_file_is_refused_by_name_and_left_alone(tmp_path, old, new, cause):
    path, text = tmp_path / "bad.msa", SAMPLE.read_text("utf-8").replace(old, new)
    path.write_text(text, "utf-8")
    with pytest.raises(ProjectError, match=f"bad.msa.*{cause}"):
        load_project(path)
    assert path.read_text("utf-8") == text


@pytest.mark.parametrize(
    ("call", "number", "cause"),
    [("fsync", errno.ENOSPC, "disk is full"), ("replace", errno.EACCES, "read-only")],
)
def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch, call, number, cause):
    def fail(*arguments):
        raise OSError(number, os.strerror(number))

    path = Path(shutil.copy(SAMPLE, tmp_path))
    monkeypatch.setattr(os, call, fail)
    with pytest.raises(WriteError, match=f"format-1.msa.*{cause}"):
        save_project(Project(tmp_path / "song.wav", "", 1), path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == SAMPLE.read_bytes()


def test_saving_through_a_link_keeps_the_link_and_the_mode(tmp_path):
    real, link = Path(shutil.copy(SAMPLE, tmp_path)), tmp_path / "link.msa"
    real.chmod(0o640)
    mode = real.stat().st_mode  # Windows keeps only the read-only bit
    link.symlink_to(real)
    save_project(Project(tmp_path / "song.wav", "new", 1), link)
    assert link.is_symlink()
    assert (load_project(real).fingerprint, real.stat().st_mode) == ("new", mode)


def test_doubtful_boundaries_and_unsure_bars_survive(tmp_path):
    old = load_project(SAMPLE)
    assert old.beats.firm_bars and old.hierarchy.doubtful == ()
    unsure = replace(
        old, beats=replace(old.beats, firm_bars=False), hierarchy=replace(old.hierarchy, doubtful=(2.0,))
    )
    save_project(unsure, tmp_path / "new.msa")
    new = load_project(tmp_path / "new.msa")
    assert not new.beats.firm_bars and new.hierarchy.doubtful == (2,)
