from itertools import pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from msa_gui.annotations.letters import letter, letter_index
from msa_gui.structure.levels import SILENT, hierarchy_from_labels


def form(segments):
    return "".join(each.label for each in segments)


def test_letters_go_by_first_appearance_and_stay_with_the_larger_part():
    levels = {
        2: np.array([1, 1, 0, 0, 0, 1]),
        3: np.array([2, 2, 1, 0, 0, 2]),
        4: np.array([0, 3, 2, 1, 1, 3]),
    }
    hierarchy = hierarchy_from_labels(levels, np.arange(7.0), 3)
    assert [form(level) for level in hierarchy.levels.values()] == ["ACA", "ABCA", "DABCA"]


def test_equal_neighbours_and_silence():
    levels, starts = {2: np.array([SILENT, 4, 4, 7])}, {2: np.array([2])}
    assert form(hierarchy_from_labels(levels, np.arange(5.0), 2, starts=starts).levels[2]) == "silenceAAB"


@given(st.integers(0, 1000), st.integers(2, 8))
def test_lettering_never_changes_the_clusters(seed, suggested):
    random = np.random.default_rng(seed)
    levels = {m: random.integers(m, size=25) for m in range(2, 9)}
    for m, level in hierarchy_from_labels(levels, np.arange(26.0), suggested).levels.items():
        labels = np.concatenate([[each.label] * round(each.duration) for each in level])
        assert np.array_equal(labels[:, None] == labels, levels[m][:, None] == levels[m])
        assert all(first.end == second.start for first, second in pairwise(level))


def test_letters_count_like_spreadsheet_columns():
    assert [letter(index) for index in (0, 25, 26, 27, 701)] == ["A", "Z", "AA", "AB", "ZZ"]
    assert all(letter_index(letter(index)) == index for index in range(702))
    assert letter_index("verse") is None
