"""An annotation scores in a file as it does in the window, in every format that can hold it."""

import json
import random
from dataclasses import replace
from itertools import pairwise

import mir_eval
import pytest

from msa_gui.annotations import edits
from msa_gui.annotations.model import SILENCE, Annotation, Hierarchy, Segment
from msa_gui.annotations.naming import name_sections
from msa_gui.annotations.phrases import all_phrases, phrase_level, with_phrases
from msa_gui.cli.main import main
from msa_gui.formats import FORMATS, read_annotations
from msa_gui.formats.registry import SCORED_BY_LABEL
from msa_gui.pipeline.export import export
from msa_gui.scoring.scores import HEADLINE_NAMES, export_scores, score

DURATION = 90
NAMES = [
    "Verse",
    "Verse 2",
    "verse 3",
    "Chorus",
    "CHORUS",
    "A",
    "b",
    "C",
    "A'",
    "Silence",
    "Theme 2",
    "",
    "=1",
]
WITH_TYPES, WITH_PHRASES = ("jams", "csv", "json"), ("jams", "csv", "json", "tilia")
WITHOUT_ENDS = ("midi", "chapters")
MACHINE = (Segment(0, 31, "A"), Segment(31, DURATION, "B"))


def random_annotation(dice, step):
    """Edits as the window makes them, with boundaries `step` after a whole second, or else 10 s apart."""

    def time():
        return dice.randrange(6, DURATION - 1) + step if step else dice.randrange(10, DURATION, 10)

    edges = [0, *sorted({time() for _ in range(7)}), DURATION]
    sections = tuple(Segment(a, b, dice.choice([*"AABC", SILENCE])) for a, b in pairwise(edges))
    for _ in range(dice.randrange(12)):
        index = dice.randrange(len(sections))
        options = [name_sections(sections, [index], dice.choice(NAMES))] * 5 + [
            edits.rename_type(sections, sections[index].label, dice.choice(NAMES)),
            edits.set_type(sections, index, dice.choice("ABCDE")),
            edits.split(sections, time()),
            edits.merge(sections, index, index + 1),
            edits.remove(sections, index) or sections,
        ]
        sections = dice.choice(options)
    if dice.random() < 0.5:
        cuts = sorted({*edits.boundaries(sections), *(time() for _ in range(8))})
        divided = with_phrases(sections, tuple(Segment(a, b, dice.choice("abc")) for a, b in pairwise(cuts)))
        sections = tuple(
            dice.choice((one, other, other)) for one, other in zip(sections, divided, strict=True)
        )
        if phrases := all_phrases(sections):
            named = name_sections(phrases, [dice.randrange(len(phrases))], dice.choice(NAMES))
            sections = with_phrases(sections, named)
    hierarchy = Hierarchy({2: MACHINE, 3: edits.split(MACHINE, 50)}, 2)
    return Annotation(sections, DURATION, hierarchy=hierarchy, edited=True, sample_rate=48000)


def labels_follow_types(level):
    pairs = {(each.label.lower(), each.text.lower()) for each in level}
    return len(pairs) == len({label for label, _ in pairs}) == len({text for _, text in pairs})


def two_levels(sections):
    phrases = phrase_level(sections)
    return Annotation(sections, DURATION, hierarchy=Hierarchy({2: sections, 3: phrases or sections}, 2))


@pytest.mark.parametrize("name", [name for name, each in FORMATS.items() if each.readable and each.writable])
def test_random_annotations_score_the_same(name, tmp_path):
    dice, path, held = random.Random(name), tmp_path / "mine", {False: 0, True: 0}
    for _ in range(25):
        reference = random_annotation(dice, 0.333).segments
        # CUE counts 75 frames a second, and chapters last 10 s or more.
        mine = random_annotation(dice, 0 if name == "chapters" else 0.64)
        sections = mine.segments
        has_gaps = sum(each.duration for each in sections) < DURATION - 1e-6
        levels = [sections, phrase_level(sections)]
        for by_type in (False, True):
            exported = export(mine, name, path, own=False, by_type=by_type)
            follow = [by_type or labels_follow_types(level) for level in levels]
            assert bool(exported.misread) == (name in SCORED_BY_LABEL and not all(follow))
            follow = [each or name in WITH_TYPES for each in follow]
            if follow[0] and not (has_gaps and name in WITHOUT_ENDS):
                back = read_annotations(path, duration=DURATION)[0].segments
                assert export_scores(reference, back) == pytest.approx(export_scores(reference, sections))
                held[by_type] += 1
                if name in WITH_PHRASES and follow[1] and back != sections:
                    found, shown = (score(two_levels(reference), two_levels(x)) for x in (back, sections))
                    assert found == pytest.approx(shown, abs=1e-5, nan_ok=True)
    assert held[False] >= 4 and held[True] >= 10


def mir_eval_scores(reference, estimate):
    ref, est = (mir_eval.io.load_labeled_intervals(str(path)) for path in (reference, estimate))
    found = mir_eval.segment.evaluate(*ref, *est, trim=True)
    return pytest.approx([found[name.removesuffix(" (trimmed)")] for name in HEADLINE_NAMES])


def evaluated(reference, estimate, capsys):
    assert main(["evaluate", str(reference), str(estimate), "--json"]) == 0
    scores = json.loads(capsys.readouterr().out)
    return [scores[name] for name in HEADLINE_NAMES]


@pytest.fixture
def truth(tmp_path):
    (path := tmp_path / "truth.lab").write_text("0 9 v\n9 21 c\n21 30 v\n30 40 c\n")
    return path


@pytest.mark.parametrize(
    "labels",
    [
        ("A", "B", "A'", "b"),
        ("verse_1", "chorus a", "verse_2", "chorus b"),
        ("Verse 1", "pre-chorus", "Verse 2", "prechorus"),
    ],
)
def test_a_files_labels_are_scored_as_written(labels, truth, tmp_path, capsys):
    path = tmp_path / "theirs.lab"
    path.write_text("".join(f"{n * 10}\t{n * 10 + 10}\t{label}\n" for n, label in enumerate(labels)))
    assert evaluated(truth, path, capsys) == mir_eval_scores(truth, path)


def test_labelled_by_type_mir_eval_itself_agrees_with_the_window(truth, tmp_path):
    sections = tuple(Segment(n * 8, n * 8 + 8, "A") for n in range(5))
    for index, name in enumerate(["Verse 1", "Chorus", "Verse 2", "Chorus", "Chorus"]):
        sections = name_sections(sections, [index], name)
    sections = edits.set_type(sections, 4, "F")
    mine, path = Annotation(sections, 40, edited=True), tmp_path / "mine.lab"
    shown = list(export_scores(read_annotations(truth)[0].segments, sections))
    assert "“Verse 1” and “Verse 2”" in export(mine, "lab", path).misread
    assert shown != mir_eval_scores(truth, path)
    assert not export(replace(mine, edited=False), "lab", path).misread
    export(mine, "lab", path, by_type=True)
    assert shown == mir_eval_scores(truth, path)
    labels = [each.label for each in read_annotations(path)[0].segments]
    assert labels == ["Verse", "Chorus", "Verse", "Chorus", "Chorus (F)"]
