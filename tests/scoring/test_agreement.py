import mir_eval
import numpy as np
import pytest

from msa_gui.annotations.model import Segment
from msa_gui.scoring.agreement import disputed_boundaries, disputed_stretches, distinct_names


def form(labels, *edges):
    return tuple(Segment(start, end, x) for x, start, end in zip(labels, edges, edges[1:], strict=False))


def test_a_boundary_is_disputed_unless_all_have_it_within_the_window():
    levels = {0: form("ABC", 0, 10, 20, 60), 1: form("ABC", 0, 11, 40, 60), 3: form("ABC", 0, 12, 42, 59)}
    assert disputed_boundaries(levels, 3) == [(20, (0,)), (41, (1, 3))]
    assert [each.time for each in disputed_boundaries(levels, 0.5)] == [10, 11, 12, 20, 40, 42]


def test_of_two_boundaries_near_anothers_the_farther_is_the_disputed_one():
    assert disputed_boundaries({0: form("ABC", 0, 10, 12, 30), 1: form("AB", 0, 12.2, 30)}, 3) == [(10, (0,))]


@pytest.mark.parametrize("seed", range(5))
def test_two_annotators_dispute_the_boundaries_that_mir_eval_leaves_unmatched(seed):
    rng = np.random.default_rng(seed)
    a, b = (
        np.sort(rng.choice(np.arange(10, 200, 10), 11, replace=False)) + rng.uniform(-2, 2, 11) for _ in "ab"
    )
    hits = mir_eval.util.match_events(a, b, 3)
    missed = [*np.delete(a, [i for i, _ in hits]), *np.delete(b, [j for _, j in hits])]
    levels = {index: form("A" * 12, 0, *times, 210) for index, times in enumerate((a, b))}
    assert [each.time for each in disputed_boundaries(levels, 3)] == pytest.approx(sorted(missed))


def test_other_words_for_the_same_groups_and_a_late_boundary_are_no_difference():
    levels = {0: form("ABAB", 0, 10, 20, 30, 40), 1: form(["v", "c", "V", "c"], 0, 12, 20, 30, 45)}
    assert disputed_stretches(levels, 3) == []
    assert disputed_stretches(levels, 0.5) == [(10, 12, ((0, 1),))]


def test_a_stretch_names_the_pairs_that_group_it_differently():
    edges = (0, 15, 30, 40, 50)
    levels = {0: form("ABAB", *edges), 1: form("xyxy", *edges), 2: form("ABAC", *edges)}
    assert disputed_stretches(levels, 3) == [(40, 50, ((0, 2), (1, 2)))]


def test_a_gap_differs_from_a_section_but_a_tiny_one_does_not():
    whole = form("AB", 0, 30, 60)
    gapped = (Segment(0, 29.98, "A"), Segment(30, 50, "B"), Segment(55, 60, "B"))
    assert disputed_stretches({0: whole, 1: gapped}, 0.01)[-1] == (50, 55, ((0, 1),))
    assert disputed_boundaries({0: whole, 1: gapped}, 3) == [(50, (1,)), (55, (1,))]


def test_namesakes_are_numbered():
    assert distinct_names(["Ada", "Ben", "Ada"]) == ["Ada", "Ben", "Ada (2)"]
