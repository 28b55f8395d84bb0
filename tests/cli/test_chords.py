"""Chords and keys from `msa analyze`, `msa convert` and Python."""

import pickle
import shutil
from dataclasses import replace

import jams
import mir_eval
import numpy as np
import pytest
import soundfile

import msa_gui
from msa_gui.annotations.model import Segment
from msa_gui.cli.main import main
from msa_gui.document.editing.chords import ChordEditor
from msa_gui.document.opening import open_file
from msa_gui.document.project.file import save_project
from msa_gui.pipeline import chords

pytestmark = pytest.mark.usefixtures("cached_analyses")


def msa(*arguments):
    try:
        return main(list(map(str, arguments)))
    except SystemExit as stop:
        return stop.code


def labels_in(path):
    return mir_eval.io.load_labeled_intervals(str(path))[1]


def namespaces(path):
    return [each.namespace for each in jams.load(str(path), validate=True).annotations]


@pytest.fixture
def song(short_path, tmp_path):
    return shutil.copy(short_path, tmp_path / "song.wav")


def test_a_folder_gets_three_files_a_song_and_evaluate_takes_only_the_sections(song, tmp_path, capsys):
    out = tmp_path / "out"
    for name in ("chords", "key", "lab", "chords"):
        assert msa("analyze", tmp_path, "--format", name, "--out-dir", out) == 0
    assert sorted(each.name for each in out.iterdir()) == ["song.chords.lab", "song.key.lab", "song.lab"]
    assert msa("evaluate", out, out) == 0
    printed = capsys.readouterr()
    assert "1 out of 1 songs" in printed.out and printed.err == ""
    assert msa("evaluate", out / "song.lab", out / "song.chords.lab") == 1
    assert "holds chords or keys, not sections" in capsys.readouterr().err

    analysis = msa_gui.analyze(song)
    assert labels_in(out / "song.chords.lab") == [each.label for each in analysis.chords]
    assert len(set(mir_eval.chord.encode_many(labels_in(out / "song.chords.lab"))[0])) > 2
    assert analysis.key in labels_in(out / "song.key.lab")
    mir_eval.key.validate_key(analysis.key.replace(":", " "))
    analysis.export(tmp_path / "python.chords.lab")
    assert (tmp_path / "python.chords.lab").read_bytes() == (out / "song.chords.lab").read_bytes()


def test_chords_are_found_only_when_asked_for(song, tmp_path, monkeypatch):
    assert msa("analyze", song, "--chords", "-o", tmp_path / "with.jams") == 0
    assert namespaces(tmp_path / "with.jams")[-2:] == ["chord", "key_mode"]
    monkeypatch.delattr(chords, "chords_stage")
    assert msa("analyze", song, "-o", tmp_path / "without.jams") == 0
    msa_gui.analyze(song).export(tmp_path / "python.jams")
    assert namespaces(tmp_path / "without.jams") == namespaces(tmp_path / "with.jams")[:-2]


def test_an_analysis_finds_its_chords_on_its_own_beats_also_after_pickling(song):
    times = np.arange(0.1, 31.9, 0.5)
    analysis = msa_gui.analyze(song, beats=times)
    twin, unpickled = replace(analysis), pickle.loads(pickle.dumps(analysis))
    changes = [each.start for each in unpickled.chords[1:]]
    assert len(changes) > 3 and np.abs(times[:, None] - changes).min(0) == pytest.approx(0, abs=1e-3)
    assert analysis.chords == unpickled.chords and analysis == twin

    soundfile.write(song, np.zeros(22050), 22050)
    assert pickle.loads(pickle.dumps(analysis)).chords == analysis.chords
    with pytest.raises(msa_gui.MsaError, match="has changed since it was analysed"):
        _ = twin.key


def test_a_long_recording_has_the_same_chords_from_python(concert_path, tmp_path):
    assert msa("analyze", concert_path, "--no-cache", "-o", tmp_path / "command.chords.lab") == 0
    msa_gui.analyze(concert_path, cache=False).export(tmp_path / "python.chords.lab")
    assert (tmp_path / "python.chords.lab").read_text() == (tmp_path / "command.chords.lab").read_text()


def test_a_project_gives_its_corrections(song, tmp_path, capsys):
    document, project, out = open_file(song), tmp_path / "song.msa", tmp_path / "out"
    ChordEditor(document).correct(Segment(4, 6, ""), "F#m7b5")
    save_project(document.as_project(), project)
    for _ in range(2):
        assert msa("analyze", project, "--format", "chords", "--out-dir", out) == 0
    [written] = out.iterdir()
    assert written.name == "song.chords.lab" and "F#:hdim7" in labels_in(written)
    assert msa("convert", project, "--format", "chords") == 0
    assert capsys.readouterr().out == written.read_text()

    assert msa("convert", project, "--chords", "--annotator", "Ada", "-o", tmp_path / "song.jams") == 0
    named = [
        x for x in jams.load(str(tmp_path / "song.jams")).annotations if dict(x.annotation_metadata.annotator)
    ]
    assert [(x.namespace, x.annotation_metadata.data_source) for x in named] == [("chord", "edited by hand")]
    song.unlink()
    assert msa("convert", project, "--format", "key") == 1
    assert "without its song" in capsys.readouterr().err


def test_music_without_harmony(tmp_path, capsys):
    time = np.arange(22050 * 12) / 22050
    drums = np.random.default_rng(0).uniform(-0.5, 0.5, len(time)) * np.exp(-30 * (time % 0.5))
    soundfile.write(song := tmp_path / "drums.wav", drums, 22050)
    for name in ("chords", "key"):
        assert msa("analyze", song, "--format", name) == 0
        printed = capsys.readouterr()
        assert printed.out.split()[2:] == ["N"] and "No harmony" in printed.err
    assert msa("analyze", song, "--format", "chordpro", "-o", tmp_path / "drums.cho") == 1
    assert "no harmony was found" in capsys.readouterr().err and not (tmp_path / "drums.cho").exists()


def test_convert_goes_between_chord_formats(tmp_path, capsys):
    typed, both = tmp_path / "typed.txt", tmp_path / "both.jams"
    typed.write_text("0\t2\tF#m7\n2\t4\tBb/D\n")
    (tmp_path / "key.txt").write_text("0\t4\tKey\tE:minor\n")
    (tmp_path / "form.lab").write_text("0\t2\tA\n2\t4\tB\n")
    for name in ("typed.txt", "key.txt"):
        assert msa("convert", tmp_path / name, "--annotator", "Ada", "-o", both) == 0
    assert msa("convert", both, "-o", tmp_path / "labels.txt") == 0
    assert labels_in(tmp_path / "labels.txt") == ["F#:min7", "Bb:maj/3"]
    assert msa("convert", tmp_path / "form.lab", "--annotator", "Ben", "-o", both) == 0
    assert msa("convert", both, "--chords", "-o", tmp_path / "again.jams") == 0
    assert namespaces(tmp_path / "again.jams") == ["segment_open", "chord", "key_mode"]
    again = jams.load(str(tmp_path / "again.jams")).annotations
    assert [each.annotation_metadata.annotator.name for each in again] == ["Ben", "Ada", "Ada"]
    for name, labels in (("chords", ["F#:min7", "Bb:maj/3"]), ("key", ["E:minor"])):
        assert msa("convert", tmp_path / "again.jams", "-o", tmp_path / f"out.{name}.lab") == 0
        assert labels_in(tmp_path / f"out.{name}.lab") == labels
    assert msa("convert", typed, "-o", tmp_path / "plain.lab") == 0
    assert labels_in(tmp_path / "plain.lab") == ["F#m7", "Bb/D"]
    capsys.readouterr()
    assert msa("convert", tmp_path / "out.chords.lab", "--format", "chordpro", "--transpose", -2) == 0
    sheet = capsys.readouterr().out
    assert "{title: out}" in sheet and "Em7" in sheet and "Ab/C" in sheet
    assert msa("convert", both, "--list", "--chords") == 0
    assert capsys.readouterr().out == "1\tAda, chord\t2 chords, 1 key\n"
    assert msa("convert", typed, "--format", "key") == 1
    assert "There is no key to write" in capsys.readouterr().err


@pytest.mark.parametrize(
    "options", ["--chords", "--format chords --capo 2", "--format chordpro --capo 12", "--transpose up"]
)
def test_options_that_cannot_apply_are_wrong_usage(options, capsys):
    for command in ("analyze", "convert"):
        assert msa(command, "song.wav", *options.split()) == 2
        assert [each for each in options.split() if "--" in each][-1] in capsys.readouterr().err
