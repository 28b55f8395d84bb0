import json

import mir_eval
import numpy as np
import pytest

from msa_gui.annotations.model import Annotation, Hierarchy, Segment
from tests.annotation_files import write_annotation
from tests.cli.test_evaluate import evaluate

HEADLINES = ("F-measure@0.5 (trimmed)", "F-measure@3.0 (trimmed)", "Pairwise F-measure")
TRUE_K = {"a": 3, "b": 4, "c": 6, "flat": 3}  # and every estimate has 3


def random_level(random, types):
    times = [0, *np.sort(random.choice(np.arange(1, 60), 9, replace=False)).tolist(), 60]
    labels = random.permutation(np.arange(10) % types)
    return tuple(Segment(times[i], times[i + 1], "ABCDEF"[labels[i]]) for i in range(10))


def mir_eval_scores(reference, estimate):
    (ref, ref_labels), (est, est_labels) = (
        (np.array([(each.start, each.end) for each in side], float), [each.label for each in side])
        for side in (reference, estimate)
    )
    hits = [mir_eval.segment.detection(ref, est, window=window, trim=True)[2] for window in (0.5, 3)]
    return [*hits, mir_eval.segment.pairwise(ref, ref_labels, est, est_labels)[2]]


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    """Two folders, and mir_eval's (levels from 2, scores) for each song whose estimate is a hierarchy."""
    references, estimates = map(tmp_path_factory.mktemp, ("references", "estimates"))
    random, expected = np.random.default_rng(1), {}
    for stem, types in TRUE_K.items():
        truth, levels = random_level(random, types), {m: random_level(random, m) for m in range(2, 6)}
        write_annotation(Annotation(truth, 60), references / f"{stem}.lab")
        ending = "lab" if stem == "flat" else "jams"
        write_annotation(
            Annotation(levels[3], 60, hierarchy=Hierarchy(levels, 3)), estimates / f"{stem}.{ending}"
        )
        if stem != "flat":
            expected[stem] = np.array([mir_eval_scores(truth, level) for level in levels.values()])
    return references, estimates, expected


@pytest.fixture
def report(corpus, capsys):
    assert evaluate(*corpus[:2], "--full", "--json") == 0
    return json.loads(capsys.readouterr().out)


def test_the_error_in_k(report):
    assert {stem: each["K error"] for stem, each in report["songs"].items()} == {
        "a": 0,
        "b": 1,
        "c": 3,
        "flat": 0,
    }
    names = ("Reference types", "Estimated types", "K error", "K exact", "K within 1")
    assert [report["mean"][name] for name in names] == [4, 3, 1, 0.5, 0.75]
    assert (report["best"]["K error"], report["worst"]["K error"]) == (0, 3)


def test_silence_and_letter_case_make_no_type(tmp_path, capsys):
    (tmp_path / "a.lab").write_text("0 2 Silence\n2 10 verse\n10 20 Verse\n20 30 chorus")
    (tmp_path / "b.lab").write_text("0 10 A\n10 20 B\n20 25 C\n25 30 D")
    assert evaluate(tmp_path / "a.lab", tmp_path / "b.lab", "--full") == 0
    figures = dict(line.rsplit(None, 1) for line in capsys.readouterr().out.splitlines())
    assert (figures["Reference types"], figures["Estimated types"], figures["K error"]) == ("2", "4", "2.000")


def test_the_best_levels_are_mir_evals(corpus, report):
    for stem, scores in corpus[2].items():
        ours = report["songs"][stem]
        assert ours["Best-fit level"] == 2 + scores.sum(axis=1).argmax()
        for name, column in zip(HEADLINES, scores.T, strict=True):
            assert ours[f"Oracle {name}"] == pytest.approx(column.max())
            assert column[int(ours[f"Oracle {name} level"]) - 2] == pytest.approx(column.max())
    assert "Best-fit level" not in report["songs"]["flat"]
    oracle = np.mean([each[:, 2].max() for each in corpus[2].values()])
    assert report["mean"]["Oracle Pairwise F-measure"] == pytest.approx(oracle)


@pytest.mark.parametrize(
    ("name", "best", "worst"), [("NCE Over", np.max, np.min), ("Ref-to-est deviation", np.min, np.max)]
)
def test_the_spread_is_numpys(report, name, best, worst):
    values = [each[name] for each in report["songs"].values()]
    assert np.ptp(values) > 0 and "Estimated segments" not in report["best"]
    ours = [report[kind][name] for kind in ("mean", "deviation", "best", "worst")]
    assert ours == pytest.approx([each(values) for each in (np.mean, np.std, best, worst)])


def test_the_text_has_the_same_figures(corpus, report, capsys):
    assert evaluate(*corpus[:2], "--full") == 0
    songs, summary = (part.splitlines() for part in capsys.readouterr().out.split("\n\n"))
    song = report["songs"]["c"]
    assert songs[0].endswith("Pairwise   K error  Best fit Oracle PW") and len(songs[4].split()) == 5
    names = (*HEADLINES, "K error", "Best-fit level", "Oracle Pairwise F-measure")
    assert [float(each) for each in songs[3].split()[1:]] == [round(song[name], 3) for name in names]
    row = next(line for line in summary if line.startswith("Pairwise F-measure"))
    assert len(row) == len(summary[1])
    assert row.split()[2:] == [f"{report[kind]['Pairwise F-measure']:.3f}" for kind in summary[1].split()]
