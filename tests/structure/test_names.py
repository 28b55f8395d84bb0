import numpy as np
import pytest

from msa_gui.annotations.model import Beats, Segment
from msa_gui.learned.form_network import NAMES
from msa_gui.structure.fused.clustering import compare_sections
from msa_gui.structure.fused.form import Form
from msa_gui.structure.fused.grid import make_grid
from msa_gui.structure.fused.names import types_and_names, with_names
from msa_gui.structure.fused.nesting import nested_levels
from msa_gui.structure.fused.predictions import BoundaryLogits
from msa_gui.structure.fused.similarity import SimilarityMatrices

SHORT = dict(zip("IVPCBSO", NAMES, strict=True))


def named(music, guesses=None, song=True):
    """The letters and names where the network finds the types of `music`, and favours `guesses`."""
    probabilities = 0.05 + 0.65 * np.array([[guess == each for each in SHORT] for guess in guesses or music])
    same = 0.05 + 0.9 * np.array([[a == b for a in music] for b in music])
    types, names = types_and_names(probabilities, same, np.full(len(music), 32), song=song)
    letters = "".join(chr(65 + list(dict.fromkeys(types)).index(each)) for each in types)
    return letters, None if names is None else "".join(list(SHORT)[each] for each in names)


@pytest.mark.parametrize(
    ("music", "guesses", "letters", "names"),
    [
        ("IVPCVPCBCCO", None, "ABCDBCDEDDF", "IVPCVPCBCCO"),
        ("CVCVCBC", None, "ABABACA", "CVCVCBC"),
        ("IVCIVCI", None, "ABCDBCE", "IVCSVCO"),
        ("VCVCVC", "VCVVVC", "ABABAB", "VCVCVC"),
        ("VPCVPC", "VVCVVC", "ABCABC", "VPCVPC"),
        ("VVBVVBV", None, "AABAABA", "VVBVVBV"),
        ("IVVVO", "ICCCO", "ABBBC", "IVVVO"),
    ],
    ids=["usual", "chorus first", "riff", "outvoted", "second verse", "AABA", "strophic"],
)
def test_names_follow_the_network_within_the_rules_of_form(music, guesses, letters, names):
    assert named(music, guesses) == (letters, names)


def test_what_occurs_once_is_no_chorus():
    assert not {"P", "C"} & set(named("VVPCVV")[1])


@pytest.mark.parametrize("music", ["IVCBO", "VVCC", "VVVV"])
def test_where_nothing_returns_there_are_only_letters(music):
    assert named(music)[1] is None


def test_what_is_no_song_has_only_letters():
    assert named("VCVCVC", song=False) == ("ABABAB", None)


def test_in_random_forms_a_letter_has_one_name_and_intros_and_outros_keep_their_places():
    rng, songs = np.random.default_rng(0), 0
    for _ in range(300):
        size = rng.integers(1, 20)
        letters, names = named(rng.choice(list("abcdefghijkl"), size), list(rng.choice(list(SHORT), size)))
        if names is not None:
            songs += 1
            assert len(set(zip(letters, names, strict=True))) == len(set(letters)) <= 9
            assert not {"I", "O"} & set(names.lstrip("I").rstrip("O"))
            assert names[-1] != "I" and names[0] != "O" and names.count("C") != 1
    assert songs > 100


def level(form, length=16):
    return tuple(Segment(length * at, length * (at + 1), label) for at, label in enumerate(form))


def test_other_levels_inherit_plain_names_and_a_mixture_gets_none():
    levels = level("AAAAAAAA"), level("ABBCBBCA"), level("AABBCCDEBBCCDEFF", 8)
    named = level([SHORT[each] for each in "IVPCVPCO"])
    mixed, coarse, fine = ({e.label: e.suggestion for e in with_names(each, named)} for each in levels)
    assert mixed == {"A": ""}
    assert coarse == {"A": "Instrumental", "B": "Verse", "C": "Chorus"}
    assert list(fine.values()) == ["Intro", "Verse", "Pre-chorus", "Chorus", "Chorus", "Outro"]


def test_the_next_coarser_level_joins_each_verse_to_its_pre_chorus():
    names = np.array([list(SHORT).index(each) for each in "IVPCVPCBC"])
    count = np.arange(32 * len(names))
    grid = make_grid(Beats(count / 2, count % 4 + 1), 0, len(count) / 2)
    similarity = (names[count // 32] == names[count // 32, None]).astype("f")
    matrices = SimilarityMatrices(*[similarity] * 10)
    logits = BoundaryLogits(*np.zeros((2, len(grid.lines))))
    cuts, same = np.append(count[::32], len(count)), np.equal.outer(names, names) * 1.0
    levels, suggested = nested_levels(
        Form(matrices, logits, cuts, compare_sections(matrices, cuts), same, names, names), grid, 10
    )
    assert suggested == 5
    assert (levels[4].cuts // 32).tolist() == [0, 1, 3, 4, 6, 7, 8, 9]
