import json

import pytest

from msa_gui.annotations.model import Annotation, Hierarchy, Segment
from msa_gui.cli.main import main
from tests.annotation_files import write_annotation

TRUTH = "0\t10\tA\n10\t20\tB\n20\t30\tA\n"
LATE = "0\t12\tA\n12\t22\tB\n22\t30\tA\n"


def evaluate(*arguments):
    return main(["evaluate", *map(str, arguments)])


@pytest.fixture
def folders(tmp_path):
    references, estimates = tmp_path / "references", tmp_path / "estimates"
    for folder in (references, estimates):
        folder.mkdir()
        (folder / "one.ogg").write_bytes(b"OggS\0")
        (folder / "one.beats").write_text("0.5\t1\n1.0\t2\n")
        (folder / "._one.lab").write_bytes(b"\0\5")
    (references / "README.txt").write_text("Two songs.")
    (references / "one.lab").write_text(TRUTH)
    (references / "no. 2.lab").write_text(TRUTH)
    (estimates / "one.lab").write_text(TRUTH)
    (estimates / "no. 2.CSV").write_text(LATE.replace("\t", ","))
    return references, estimates


def test_published_scores(shared, capsys):
    inputs = shared / "inputs"
    assert evaluate(inputs / "mirex-reference.lab", inputs / "mirex-estimate.lab", "--json") == 0
    ours, published = (
        json.loads(capsys.readouterr().out),
        json.loads((inputs / "mirex-scores.json").read_text()),
    )
    for name in ("F-measure@0.5", "F-measure@3.0", "Pairwise F-measure", "NCE Over", "NCE Under"):
        assert ours[name] == pytest.approx(published[name])


def test_two_files_as_text(folders, capsys):
    assert evaluate(folders[0] / "one.lab", folders[1] / "no. 2.CSV") == 0
    figures = dict(line.rsplit(None, 1) for line in capsys.readouterr().out.splitlines())
    assert (figures["F-measure@0.5"], figures["F-measure@0.5 (trimmed)"]) == ("0.500", "0.000")
    assert figures["Estimated segments"] == "3"
    assert {"NCE Over (So)", "NCE Under (Su)"} <= figures.keys()


def test_folders_pair_by_stem_and_pass_over_other_files(folders, capsys):
    assert evaluate(*folders, "--json") == 0
    out, err = capsys.readouterr()
    report = json.loads(out)
    assert (sorted(report["songs"]), report["failures"], err) == (["no. 2", "one"], {}, "")
    assert report["mean"]["F-measure@0.5 (trimmed)"] == 0.5


def test_missing_and_bad_estimates_are_listed_and_the_rest_scored(folders, capsys):
    references, estimates = folders
    for name in ("missing.lab", "bad.lab"):
        (references / name).write_text(TRUTH)
    (estimates / "bad.lab").write_text("0\t5\tA\n5\tx\tB\n")
    (estimates / "extra.lab").write_text(TRUTH)
    (estimates / "one.txt").write_text(LATE)
    assert evaluate(*folders) == 1
    out, err = capsys.readouterr()
    assert "Mean of 2 out of 4 songs" in out
    for message in (
        "no estimate for",
        "bad.lab, line 2",
        "extra.lab: it has no reference",
        "one.lab, not one.txt",
    ):
        assert message in err


def test_a_hierarchy_gets_an_l_measure_and_any_level_can_be_scored(folders, tmp_path, capsys):
    coarse = (Segment(0, 30, "A"),)
    fine = (Segment(0, 10, "A"), Segment(10, 20, "B"), Segment(20, 30, "A"))
    path = tmp_path / "estimate.jams"
    write_annotation(Annotation(coarse, 30, hierarchy=Hierarchy({2: coarse, 5: fine}, 2)), path)
    assert evaluate(folders[0] / "one.lab", path, "--level", 5, "--json") == 0
    out, err = capsys.readouterr()
    assert (json.loads(out)["L-Measure"], json.loads(out)["Pairwise F-measure"], err) == (1, 1, "")


def test_annotators_can_be_compared(shared, capsys):
    path = shared / "inputs" / "spam-five-annotators.jams"
    choice = ["--reference-annotation", "colin multi", "--estimate-annotation", "shuli multi"]
    assert evaluate(path, path, *choice, "--json") == 0
    scores = json.loads(capsys.readouterr().out)
    assert (scores["Reference segments"], scores["Estimated segments"]) == (38, 29)
    assert 0 < scores["L-Measure"] < 1


def test_nothing_to_score(folders, tmp_path, capsys):
    assert evaluate(folders[0], folders[1] / "one.lab") == 2
    assert evaluate(folders[0], tmp_path / "gone") == 1
    assert evaluate(tmp_path, tmp_path) == 1
    err = capsys.readouterr().err
    assert "not one of each" in err and "no such folder" in err and "No song could be scored" in err


@pytest.mark.parametrize(
    ("reference", "estimate", "options", "warning"),
    [
        (TRUTH, LATE, [], ""),
        (TRUTH, "0 1000 A\n1000 3000 B", [], "b.lab runs to 50:00, but the reference a.lab ends at 0:30"),
        (TRUTH, "0 A\n0.1 B\n0.2 A", [], "All 3 sections in b.lab start within 0.2 s"),
        (
            "0 2 A\n2 4 B",
            LATE,
            ["--duration", 30],
            "a.lab covers only the first 4 s, but the song ends at 0:30",
        ),
    ],
)
def test_sides_of_unlike_length_get_a_warning(reference, estimate, options, warning, tmp_path, capsys):
    (tmp_path / "a.lab").write_text(reference)
    (tmp_path / "b.lab").write_text(estimate)
    assert evaluate(tmp_path / "a.lab", tmp_path / "b.lab", "--json", *options) == 0
    out, err = capsys.readouterr()
    assert "F-measure@3.0" in json.loads(out)
    assert err.startswith(warning) and err.count("\n") == bool(warning)


def test_peers_results_are_paired_and_other_json_and_midi_is_passed_over(folders, capsys):
    references, estimates = folders
    (references / "three.CHORUS.TXT").write_text('0\t1000\t"intro"\n1000\t3000\t"verse A"\n')
    (estimates / "three.json").write_text('[{"start": 0, "end": 10}, {"start": 10, "end": 30, "label": "B"}]')
    (references / "one.json").write_text('{"artist": "Us"}')
    (references / "score.mid").write_bytes(b"MThd")
    assert evaluate(*folders, "--json") == 0
    out, err = capsys.readouterr()
    assert (json.loads(out)["songs"]["three"]["F-measure@0.5"], err) == (1, "")


def paired(tmp_path, capsys, references, estimates):
    """Each reference has its own number of sections, so only its partner scores 1."""
    for side, names in (("r", references), ("e", estimates)):
        (tmp_path / side).mkdir()
        for count, name in enumerate(names, 2):
            rows = (f"{60 * n / count} {60 * (n + 1) / count} {'AB'[n % 2]}\n" for n in range(count))
            (tmp_path / side / f"{name}.lab").write_text("".join(rows))
    status = evaluate(tmp_path / "r", tmp_path / "e", "--json")
    found = json.loads(capsys.readouterr().out)
    return status, {name for name, each in found["songs"].items() if each["Pairwise F-measure"] == 1}, found


def test_folders_pair_across_letter_case_accents_and_the_songs_ending(tmp_path, capsys):
    references = ["Song.mp3", "low tide", "...Baby Steps", "Caf\xe9", "Two.wav", "Two.ogg", "No.1"]
    estimates = ["Song", "Low Tide", "...Baby Steps", "CAFE\u0301.FLAC", "two.wav", "Two", "No.1"]
    assert paired(tmp_path, capsys, references, estimates)[:2] == (0, set(references))


def test_an_unclear_pair_is_a_failure(tmp_path, capsys):
    references, estimates = ["a", "b", "c.mp3", "c.wav", "d.mp3"], ["a", "b.mp3", "b.wav", "c", "d.wav"]
    status, right, found = paired(tmp_path, capsys, references, estimates)
    assert (status, right, list(found["failures"])) == (1, {"a"}, references[1:])
    assert "b.mp3.lab or b.wav.lab" in found["failures"]["b"]
