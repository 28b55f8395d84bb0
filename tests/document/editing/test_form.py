import json
from dataclasses import replace

import pytest

import msa_gui
from msa_gui.cli.main import main
from msa_gui.document.editing.form import choose_form
from msa_gui.document.editing.sections import Editor
from msa_gui.document.opening import open_file
from msa_gui.document.project.file import load_project, save_project
from msa_gui.document.results import ANALYSIS
from msa_gui.errors import ProjectError
from msa_gui.pipeline import steps

pytestmark = pytest.mark.usefixtures("cached_analyses")
AS_FOUND = ["Intro", "Verse", "Chorus", "Verse", "Chorus", "Bridge", "Chorus", "Outro"]
STROPHIC = ["Intro", *["Verse"] * 6, "Outro"]


def suggestions(document):
    """Once the analysis is current, which must not take the networks."""
    started = []
    document.results.compute(ANALYSIS, lambda stage: started.append(stage.name))
    assert "fused" not in started
    return [each.suggestion for each in document.sections]


def test_another_form_renames_every_level_without_the_networks_and_can_be_undone(demo_path):
    document = open_file(demo_path)
    before = document.analysis.hierarchy
    assert (before.form, before.other_form, suggestions(document)) == ("verse-chorus", "", AS_FOUND)
    choose_form(document, "strophic")
    assert suggestions(document) == STROPHIC
    for m, level in document.analysis.hierarchy.levels.items():
        assert "Chorus" not in {each.suggestion for each in level}
        assert [replace(x, suggestion="") for x in level] == [
            replace(x, suggestion="") for x in before.levels[m]
        ]
    choose_form(document, "instrumental")
    assert suggestions(document) == [""] * 8
    document.undo()
    document.undo()
    assert suggestions(document) == AS_FOUND and document.analysis.hierarchy == before


def test_my_sections_take_the_new_suggestions_and_keep_my_names(demo_path):
    document = open_file(demo_path)
    Editor(document).rename(document.sections[5], "Middle eight", whole_type=False)
    choose_form(document, "strophic")
    assert suggestions(document) == STROPHIC and document.sections[5].name == "Middle eight"
    document.undo()
    assert suggestions(document) == AS_FOUND and document.parameters.form is None


def test_a_project_keeps_every_reading(demo_path, tmp_path):
    document, path = open_file(demo_path), tmp_path / "song.msa"
    choose_form(document, "strophic")
    suggestions(document)
    save_project(document.as_project(), path)
    reopened = open_file(path)
    assert [each.suggestion for each in reopened.sections] == STROPHIC
    choose_form(reopened, None)
    assert suggestions(reopened) == AS_FOUND

    content = json.loads(path.read_text())
    content["hierarchy"]["readings"]["aaba"].pop()
    path.write_text(json.dumps(content))
    with pytest.raises(ProjectError, match="wrong names"):
        load_project(path)


def test_the_keyword_reaches_each_piece_of_a_concert(concert_path):
    def names(**parameters):
        return {each.suggestion for each in msa_gui.analyze(concert_path, **parameters).segments()}

    assert "Verse" in names(form="strophic") and "Verse" not in names(form="instrumental")


def test_the_command_warns_of_doubt_until_the_form_is_given(demo_path, monkeypatch, capsys):
    real = steps.fused
    monkeypatch.setattr(steps, "fused", lambda *a, **k: replace(real(*a, **k), other_form="aaba"))
    main(["analyze", str(demo_path), "--names", "--no-cache"])
    printed, warned = capsys.readouterr()
    assert "Chorus" in printed and "doubtful" in warned and "--form aaba" in warned
    main(["analyze", str(demo_path), "--names", "--no-cache", "--form", "aaba"])
    printed, warned = capsys.readouterr()
    assert "Chorus" not in printed and "Bridge" in printed and not warned
