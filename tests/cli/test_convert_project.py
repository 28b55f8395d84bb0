from dataclasses import replace

import numpy as np
import pytest

import msa_gui
from msa_gui.annotations.model import Beats, Hierarchy, Segment
from msa_gui.cli.main import main
from msa_gui.document.opening import open_file
from msa_gui.document.project.file import Project, save_project
from msa_gui.document.work import Work
from msa_gui.files.fingerprint import fingerprint
from msa_gui.files.ledger import is_own_export
from msa_gui.formats import read_annotations, read_beats

FOUND = (Segment(0, 4, "A", "Intro"), Segment(4, 8, "B", "Verse"), Segment(8, 12, "B", "Verse"))
FINER = (*FOUND[:2], Segment(8, 12, "C", "Outro"))
MINE = (FOUND[0], replace(FOUND[1], name="Verse 1"), FOUND[2])


@pytest.fixture
def saved(tmp_path):
    """Projects whose song is gone."""

    def save(mine=None, **changes):
        beats = Beats(np.arange(24) / 2, np.arange(24) % 4 + 1)
        hierarchy = Hierarchy({2: FOUND, 3: FINER}, 2)
        project = Project(
            tmp_path / "gone" / "song.flac", "0", 12, Work(mine), beats=beats, hierarchy=hierarchy
        )
        save_project(replace(project, **changes), tmp_path / "work.msa")
        return str(tmp_path / "work.msa")

    return save


@pytest.mark.parametrize(
    ("mine", "options", "labels"),
    [
        (None, [], ["A", "B", "B"]),
        (MINE, [], ["A", "Verse 1", "B"]),
        (MINE, ["--names"], ["Intro", "Verse 1", "Verse"]),
        (MINE, ["--names", "--by-type"], ["Intro", "Verse", "Verse"]),
        (MINE, ["--level", "3", "--names"], ["Intro", "Verse", "Outro"]),
    ],
)
def test_a_project_converts_without_its_song(saved, capsys, mine, options, labels):
    assert main(["convert", saved(mine), *options]) == 0
    out, err = capsys.readouterr()
    assert [line.split("\t")[2] for line in out.splitlines()] == labels
    assert "“Verse 1” and" in err and "--by-type" in err if "Verse 1" in labels else not err


def test_it_brings_its_beats_and_the_way_to_its_song(saved, tmp_path):
    for name in ("a.beats", "a.cue", "a.jams"):
        assert main(["convert", saved(MINE), "-o", str(tmp_path / name)]) == 0
    assert read_beats(tmp_path / "a.beats").metre == 4
    assert 'FILE "gone/song.flac"' in (tmp_path / "a.cue").read_text()
    assert read_annotations(tmp_path / "a.jams")[0].edited and is_own_export(tmp_path / "a.jams")


@pytest.mark.parametrize("what", ["sections", "phrases", "pieces"])
def test_what_a_project_lacks_is_named(saved, capsys, what):
    path = saved(hierarchy=None) if what == "sections" else saved()
    assert main(["convert", path, *[f"--{what}"] * (what != "sections")]) == 1
    assert f"work.msa: it holds no {what}" in capsys.readouterr().err


def test_phrases_and_corrected_pieces_go_to_formats_with_one_level(saved, tmp_path, capsys):
    mine = (replace(FOUND[0], phrases=(Segment(0, 1, "a"), Segment(1, 4, "b"))),)
    path = saved(work=Work(mine, pieces=(Segment(0, 12, "1", "Piece 1"),)))
    assert main(["convert", path, "-o", str(tmp_path / "a.jams")]) == 0
    for source in (path, str(tmp_path / "a.jams")):
        for option, last in (
            ("--phrases", "1.000000\t4.000000\tb"),
            ("--pieces", "0.000000\t12.000000\tPiece 1"),
        ):
            assert main(["convert", source, option]) == 0
            assert capsys.readouterr().out.splitlines()[-1] == last
    assert main(["evaluate", *[str(tmp_path / "a.jams")] * 2, "--json"]) == 0
    assert '"L-Measure": 1.0' in capsys.readouterr().out


def test_a_project_saved_before_its_analysis_ended_is_finished_on_its_imported_beats(
    short_path, tmp_path, capfd
):
    beats = Beats(np.arange(0.3, 32, 0.75), np.arange(43) % 3 + 1)
    project = Project(short_path, fingerprint(short_path), 32, Work(given_beats=beats))
    save_project(project, path := tmp_path / "early.msa")
    expected = msa_gui.analyze(short_path, beats=beats).segments()
    assert len(expected) > 1 and expected != msa_gui.analyze(short_path).segments()
    assert main(["convert", str(path)]) == 0
    rows = [line.split("\t") for line in capfd.readouterr().out.splitlines()]
    assert [float(row[0]) for row in rows] == pytest.approx([each.start for each in expected])
    assert open_file(path).annotation().segments == expected  # what `msa chart` draws
