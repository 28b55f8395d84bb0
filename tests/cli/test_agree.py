import json
from itertools import combinations

import mir_eval
import numpy as np
import pytest

from msa_gui.cli.main import main
from msa_gui.document.editing.sections import Editor
from msa_gui.document.opening import open_file
from msa_gui.pipeline.export import export
from msa_gui.scoring.scores import HEADLINE_NAMES
from tests.annotators import ADA, BEN, CY, PEOPLE, intervals, mir_eval_headline, write_jams, write_lab


@pytest.fixture
def run(capsys):
    def run(*arguments, command="agree"):
        status = main([command, *map(str, arguments)])
        out, err = capsys.readouterr()
        return status, json.loads(out) if out and "--json" in arguments else out, err

    return run


def names(result):
    return [(each["a"], each["b"]) for each in result["pairs"]]


def test_the_annotators_of_a_jams_agree_as_mir_eval_says_at_both_levels(run, tmp_path):
    status, result, err = run(write_jams(tmp_path / "all.jams", PEOPLE.items()), "--json")
    assert (status, err, names(result)) == (0, "", list(combinations(PEOPLE, 2)))
    for level, (key, mean) in enumerate((("scores", "mean"), ("phrase_scores", "phrase_mean"))):
        expected = [mir_eval_headline(a[level], b[level]) for a, b in combinations(PEOPLE.values(), 2)]
        ours = [[pair[key][name] for name in HEADLINE_NAMES] for pair in result["pairs"]]
        assert np.array(ours) == pytest.approx(np.array(expected))
        assert [result[mean][name] for name in HEADLINE_NAMES] == pytest.approx(np.mean(expected, axis=0))
    ada, ben = (zip(*map(intervals, each), strict=True) for each in (ADA, BEN))
    l_measure = mir_eval.hierarchy.lmeasure(*ada, *ben)[2]
    assert result["pairs"][0]["scores"]["L-Measure"] == pytest.approx(l_measure)


def test_files_are_scored_as_evaluate_does_and_named_by_what_tells_them_apart(run, tmp_path):
    ada, ben = (write_lab(tmp_path / who / "song.lab", PEOPLE[who][0]) for who in ("Ada", "Ben"))
    _, result, _ = run(ada, ben, write_lab(tmp_path / "cy.lab", CY[0]), "--json")
    assert names(result) == [(str(ada), str(ben)), (str(ada), "cy.lab"), (str(ben), "cy.lab")]
    assert result["pairs"][0] == {
        "a": str(ada),
        "b": str(ben),
        "scores": run(ada, ben, "--json", command="evaluate")[1],
    }
    assert result.keys() == {"pairs", "mean"}


def test_the_table_has_phrases_only_for_those_who_have_them(run, tmp_path):
    _, out, _ = run(
        write_jams(tmp_path / "two.jams", [("Ada", ADA), ("Ben", BEN)]), write_lab(tmp_path / "cy.lab", CY[0])
    )
    sections, phrases = (table.splitlines()[1:] for table in out.split("\n\n"))
    titles = [line.rsplit(None, 3)[0] for line in sections]
    assert titles == ["Ada / Ben", "Ada / cy.lab", "Ben / cy.lab", "Mean of 3 pairs"]
    figures = [f"{each:.3f}" for each in mir_eval_headline(ADA[1], BEN[1])]
    assert [line.split() for line in phrases] == [["Ada", "/", "Ben", *figures]]


def test_annotators_without_names_are_told_apart_but_one_persons_levels_are_not(run, tmp_path):
    assert len(run(write_jams(tmp_path / "two.jams", [("", ADA), ("", BEN)]), "--json")[1]["pairs"]) == 1
    status, _, err = run(write_jams(tmp_path / "one.jams", [("Ada", ADA[:1]), ("Ada", ADA)]))
    assert status == 1 and "one.jams holds one annotator's" in err


def test_the_analysis_inside_an_export_is_no_annotator(run, tmp_path, demo_path, cached_analyses):
    document = open_file(demo_path)
    Editor(document).split(16)
    export(document.annotation(), "jams", tmp_path / "mine.jams")
    _, result, _ = run(tmp_path / "mine.jams", write_lab(tmp_path / "ada.lab", ADA[0]), "--json")
    assert names(result) == [("mine.jams", "ada.lab")] and result["mean"]["Reference segments"] == 9


def test_an_unreadable_file_is_named_and_nothing_is_printed(run, tmp_path):
    good = write_lab(tmp_path / "ada.lab", ADA[0])
    (tmp_path / "bad.lab").write_text("0\t5\tA\n5\tsoon\tB\n9\t12\tC\n")
    for name, cause in (("bad.lab", "line 2"), ("gone.lab", "")):
        status, out, err = run(good, good, tmp_path / name)
        assert (status, out) == (1, "") and name in err and cause in err


def test_different_songs_are_refused_and_doubtful_ones_pointed_out(run, tmp_path):
    ada = write_jams(tmp_path / "ada.jams", [("Ada", ADA)], title="Demo")
    long, longer = ([0, 60, 125], "AB"), ([0, 60, 200], "AB")
    status, out, err = run(ada, write_lab(tmp_path / "longer.lab", longer))
    assert (status, out) == (1, "") and "different songs" in err and "1:52" in err and "3:20" in err
    assert run(ada, tmp_path / "longer.lab", "--duration", "3:20")[0] == 0
    status, _, err = run(ada, write_lab(tmp_path / "long.lab", long))
    assert status == 0 and "may be of different recordings" in err
    assert run(ada, write_jams(tmp_path / "other.jams", [("Ben", [long])], 125, "Other"))[0] == 1


def test_spam(run, shared):
    _, result, _ = run(shared / "inputs" / "spam-five-annotators.jams", "--json")
    assert len(result["pairs"]) == 10 and all("phrase_scores" in each for each in result["pairs"])
    assert names(result)[0] == ("Colin Hua", "Eleni Vasilia Maltas")
