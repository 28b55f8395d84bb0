import numpy as np
import pytest

from msa_gui.annotations.forms import FORMS
from msa_gui.annotations.model import Beats, Segment
from msa_gui.learned.form_network import NAMES
from msa_gui.structure.fused.clustering import compare_sections
from msa_gui.structure.fused.form import Form
from msa_gui.structure.fused.grid import make_grid
from msa_gui.structure.fused.kinds import FoundSections, kinds_of_form
from msa_gui.structure.fused.names import likeliest_names, section_types, with_names
from msa_gui.structure.fused.nesting import nested_levels
from msa_gui.structure.fused.predictions import BoundaryLogits
from msa_gui.structure.fused.similarity import SimilarityMatrices
from msa_gui.structure.fused.singing import Singing

SHORT = dict(zip("IVPCBSO", NAMES, strict=True))


def found(music, guesses=None, song=True, glide=None, same_words=""):
    """Where the network finds the types of `music` and favours `guesses`. Some types repeat their words."""
    probabilities = 0.05 + 0.65 * np.array([[guess == each for each in SHORT] for guess in guesses or music])
    same = 0.05 + 0.9 * np.array([[a == b for a in music] for b in music])
    seconds = np.full(len(music), 16.0)
    types, is_song_form = section_types(probabilities, same, seconds, song=song)
    words = 0.3 * np.array([[a == b and a in same_words for a in music] for b in music])
    np.fill_diagonal(words, 0)
    names = likeliest_names(probabilities, types, seconds)
    sections = FoundSections(types, names, seconds, probabilities, words)
    singing = glide and Singing(glide, np.full(len(music), glide))
    return types, kinds_of_form(sections, singing, is_song_form=is_song_form)


def named(*arguments, form=None, **options):
    """The letters, and the names in a kind of form or else in the likeliest."""
    types, kinds = found(*arguments, **options)
    names = kinds.names[form or next(iter(kinds.names))]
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


@pytest.mark.parametrize(
    ("music", "form"), [("IVCVCBCO", "verse-chorus"), ("IVVBVBVO", "aaba"), ("IVVVSVO", "strophic")]
)
def test_a_plain_form_is_found_without_doubt(music, form):
    kinds = found(music)[1]
    assert (next(iter(kinds.names)), kinds.rival) == (form, "") and kinds.names.keys() == FORMS.keys()


def test_only_its_words_tell_a_chorus_from_the_a_of_aaba():
    music, guesses = "IaabaabaO", "ICCBCCBCO"
    assert named(music, guesses, glide=0.06, same_words="b")[1] == "IVVBVVBVO"
    assert named(music, guesses, glide=0.06, same_words="a")[1] == "ICCBCCBCO"
    assert found(music, guesses, glide=0.06)[1].rival == "verse-chorus"
    assert named(music, "IVVCVVCVO", glide=0.06, same_words="b")[1] == "IVVBVVBVO"


@pytest.mark.parametrize(
    ("form", "names"),
    [("verse-chorus", "IVVCVCVO"), ("aaba", "IVVBVBVO"), ("strophic", "IVVVVVVO"), ("instrumental", None)],
)
@pytest.mark.parametrize("guesses", ["IVVBVBVO", "IVVCVCVO"])
def test_a_kind_that_is_asked_for_has_its_own_names_on_the_same_letters(guesses, form, names):
    assert named("IaababaO", guesses, form=form) == ("ABBCBCBD", names)


def test_without_a_chorus_what_follows_every_verse_is_a_part_of_it():
    assert named("abababcab", "VCVCVCBVC", form="aaba")[1] == "VVVVVVBVV"


def test_where_nobody_sings_there_are_letters_and_the_names_wait():
    assert named("IVCVCO", glide=0.005) == ("ABCBCD", None)
    assert named("IVCVCO", glide=0.005, form="verse-chorus") == ("ABCBCD", "IVCVCO")
    assert [found("IVCVCO", glide=each)[1].rival for each in (0.005, 0.015, 0.018, 0.06)] == [
        "", "verse-chorus", "instrumental", "",
    ]  # fmt: skip


@pytest.mark.parametrize("music", ["aaaaaaab", "aaaaabaaaaa", "ababab"])
def test_no_song_is_all_chorus(music):
    assert named(music, "C" * len(music), glide=0.06, same_words="ab")[1].count("C") <= 0.8 * len(music)


def test_an_intro_or_outro_is_never_most_of_the_song():
    assert named("VCVCabcdef", "VCVCOOOOOO")[1] == "VCVCSSSOOO"
    assert named("abcdefVCVC", "IIIIIIVCVC")[1] == "IIISSSVCVC"


def test_what_occurs_once_is_no_chorus():
    assert not {"P", "C"} & set(named("VVPCVV")[1])


@pytest.mark.parametrize("music", ["IVCBO", "VVCC", "VVVV"])
def test_where_nothing_returns_there_are_only_letters(music):
    assert named(music)[1] is None


def test_what_is_no_song_has_only_letters():
    assert named("VCVCVC", song=False) == ("ABABAB", None)


@pytest.mark.parametrize("form", [None, "aaba", "strophic"])
def test_in_random_forms_a_letter_has_one_name_and_intros_and_outros_keep_their_places(form):
    rng, songs = np.random.default_rng(0), 0
    for _ in range(300):
        size = rng.integers(1, 20)
        music, guesses = rng.choice(list("abcdefghijkl"), size), list(rng.choice(list(SHORT), size))
        if named(music, guesses)[1] is not None:
            letters, names = named(music, guesses, form=form)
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
