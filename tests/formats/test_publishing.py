"""JAMS for a data set: who made it and how, and several annotators in one file."""

import json
from dataclasses import replace

import jams
import numpy as np
import pytest
import soundfile

from msa_gui.annotations.model import BLIND, Annotation, Beats, Hierarchy, Segment
from msa_gui.annotations.phrases import all_phrases
from msa_gui.cli.main import main
from msa_gui.document.project.file import Project, save_project
from msa_gui.document.work import Work
from msa_gui.errors import WriteError
from msa_gui.formats import FORMATS, read_annotations, render
from msa_gui.library.references import ReferencePlace
from msa_gui.pipeline.export import export
from msa_gui.version import VERSION

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

PHRASES = (Segment(0, 4, "a"), Segment(4, 10, "b"))
MINE = (Segment(0, 10, "A", name="Verse", phrases=PHRASES), Segment(10, 30, "B", name="Chorus"))
LEVELS = {2: (Segment(0, 15, "X"), Segment(15, 30, "Y")), 3: (Segment(0, 7, "X"), Segment(7, 30, "Z"))}
ANALYSIS = Annotation(
    LEVELS[2], 30, title="Song", artist="Band", hierarchy=Hierarchy(LEVELS, 2),
    beats=Beats(np.arange(60) / 2, np.arange(60) % 4 + 1), parameters={"method": "fused"},
)  # fmt: skip
ANN = replace(ANALYSIS, segments=MINE, edited=True, annotator="Ann")
BO = replace(ANN, segments=(Segment(0, 30, "A"),), annotator="Bø")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "song.jams"


@pytest.fixture
def theirs(path):
    """As the jams package writes a data set's file. Only Cy's lower level nests."""
    jam = jams.JAMS(file_metadata={"title": "Their title", "duration": 30.4, "identifiers": {"isrc": "1"}})
    jam.sandbox.split = "test"
    for who, cut in (("Cy", 10), ("Di", 12)):
        levels = {"upper": [(0, 10, "A"), (10, 20, "B")], "lower": [(0, 5, "a"), (5, cut - 5, "a'")]}
        levels["lower"].append((cut, 30 - cut, "b"))
        for level, rows in levels.items():
            credits = {"annotator": {"name": who, "email": "x@example.org"}, "corpus": "Theirs"}
            jam.annotations.append(part := jams.Annotation(f"segment_salami_{level}", None, credits))
            for time, duration, label in rows:
                part.append(time=time, duration=duration, value=label)
    jam.annotations.append(jams.Annotation("chord"))
    jam.save(str(path))
    return json.loads(path.read_text())


def contents(path):
    jam = jams.load(str(path), validate=True, strict=True)
    return [(dict(x.annotation_metadata.annotator).get("name", ""), x.namespace) for x in jam.annotations]


def test_it_names_the_annotator_the_song_and_the_tool_and_keeps_the_analysis_apart(path):
    export(ANN, "jams", path)
    assert contents(path) == [
        ("Ann", "segment_open"),
        ("Ann", "multi_segment"),
        ("", "multi_segment"),
        ("", "beat"),
    ]
    jam = jams.load(str(path))
    assert (jam.file_metadata.title, jam.file_metadata.artist) == ("Song", "Band")
    assert {x.annotation_metadata.annotation_tools for x in jam.annotations} == {f"msa-gui {VERSION}"}
    assert jam.annotations[2].annotation_metadata.data_source == "automatic analysis"
    assert jams.eval.hierarchy_flatten(jam.annotations[1])[1] == [["Verse", "Chorus"], ["a", "b", "Chorus"]]
    found = {each.source: each.segments for each in read_annotations(path)}
    assert found == {"Ann, segment_open": MINE, "the analysis, multi_segment": LEVELS[2]}


@pytest.mark.parametrize("name", [name for name, each in FORMATS.items() if each.readable and each.writable])
def test_a_blind_export_says_so_where_it_can_and_holds_none_of_the_analysis(name, path):
    blind = replace(BO, blind=True)
    content = export(blind, name, path).content
    assert content == render(replace(blind, hierarchy=None, parameters={}), name)
    assert (BLIND.encode() in content) == (name in ("jams", "svl", "midi", "cue", "vtt"))
    [back] = read_annotations(path, duration=30)
    assert ([each.text for each in back.segments], back.hierarchy) == (["A"], None)
    assert (back.blind, back.annotator) == ((True, "Bø") if name in ("jams", "json") else (False, ""))


def test_a_data_sets_file_keeps_all_that_it_had(path, theirs):
    assert "5 other annotations" in export(replace(ANN, segments=BO.segments), "jams", path).caveat
    export(replace(BO, blind=True), "jams", path)
    export(replace(ANN, annotator=" ann"), "jams", path)
    assert contents(path)[5:] == [
        (" ann", "segment_open"), (" ann", "multi_segment"), ("", "multi_segment"), ("", "beat"),
        ("Bø", "segment_open"),
    ]  # fmt: skip
    now = json.loads(path.read_text())
    assert now["annotations"][:5] == theirs["annotations"] and now["sandbox"]["split"] == "test"
    assert now["file_metadata"] == theirs["file_metadata"] | {"artist": "Band"}
    found = {each.annotator: each for each in read_annotations(path)}
    assert (found["ann"].segments, found["Bø"].hierarchy, found["Bø"].blind) == (MINE, None, True)
    assert ReferencePlace().find(path.with_suffix(".wav"), 30).segments, "it is still the song's reference"


def test_saving_again_gives_the_file_that_a_first_save_would(path):
    export(replace(ANN, segments=BO.segments, title="Typo"), "jams", path)
    assert export(ANN, "jams", path).caveat is None and path.read_bytes() == render(ANN, "jams")
    export(blind := replace(ANN, blind=True), "jams", path)
    assert path.read_bytes() == render(blind, "jams")


def test_the_analysis_and_a_person_never_replace_each_other_and_the_person_comes_first(path):
    for each in (ANALYSIS, replace(BO, annotator=""), ANN, replace(ANALYSIS, segments=LEVELS[3])):
        export(each, "jams", path)
    assert [(each.source, each.segments) for each in read_annotations(path)] == [
        ("Ann, segment_open", MINE),
        ("edited by hand, segment_open", BO.segments),
        ("the analysis, segment_open", LEVELS[3]),
        ("the analysis, multi_segment", LEVELS[2]),
    ]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:-40], "JSON is damaged"),
        (lambda text: "0\t30\tA\n", "not JAMS"),
        (lambda text: text.replace("30.4", "200"), "a song of 3:20, and this one lasts 0:30"),
    ],
)
def test_a_damaged_file_or_another_songs_is_refused_or_in_a_batch_backed_up(path, theirs, damage, cause):
    path.write_text(before := damage(path.read_text()))
    with pytest.raises(WriteError, match=f"song.jams.*{cause}"):
        export(ANN, "jams", path)
    assert path.read_text() == before
    assert export(ANN, "jams", path, in_batch=True).backup.read_text() == before


def test_only_a_mere_analysis_of_another_song_is_replaced_and_not_silently(path):
    export(replace(ANALYSIS, duration=200), "jams", path)
    assert "3:20" in export(ANALYSIS, "jams", path).caveat
    export(ANN, "jams", path := path.with_stem("mine"))
    with pytest.raises(WriteError):
        export(replace(ANN, duration=200), "jams", path)


def test_an_upper_level_has_the_lower_as_its_phrases_where_they_nest(path, theirs):
    cy, cy_lower, di, _ = read_annotations(path)
    assert all_phrases(cy.segments) == cy_lower.segments and not all_phrases(di.segments)


def test_the_commands_add_to_a_file_under_a_name_with_the_songs_tags(path, theirs, tmp_path):
    with soundfile.SoundFile(song := tmp_path / "song.flac", "w", 8000, 1) as file:
        file.title, file.artist = "Tagged", "Trio"
        file.write(np.zeros(30 * 8000))
    project = Project(song, "0", 30, Work(MINE, artist="Typed"), hierarchy=ANALYSIS.hierarchy)
    save_project(project, tmp_path / "work.msa")
    (tmp_path / "song.lab").write_text("0 29 A\n")

    def run(command, source, output, *options):
        assert main([command, str(tmp_path / source), "-o", str(output), *options]) == 0
        return read_annotations(output)[0]

    for source, artist in (("work.msa", "Typed"), ("song.lab", "Trio")):
        alone = run("convert", source, tmp_path / f"{source}.jams", "--annotator", "Ann")
        assert (alone.title, alone.artist, alone.annotator) == ("Tagged", artist, "Ann")
    level = run("convert", "work.msa.jams", tmp_path / "level.jams", "--level", "3")
    assert (level.segments, level.annotator) == (LEVELS[3], "")
    run("convert", "work.msa", path, "--annotator", "Ann")
    run("convert", "song.lab", path, "--annotator", "Bo")
    run("analyze", "song.flac", path, "--annotator", "Default method")
    assert list(dict(contents(path))) == ["Cy", "Di", "", "Ann", "Bo", "Default method"]
    assert json.loads(path.read_text())["annotations"][:5] == theirs["annotations"]
