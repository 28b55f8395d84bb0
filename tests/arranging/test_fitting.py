"""The search for edits and loops, against trying every path."""

import itertools

import numpy as np
import pytest

from msa_gui.annotations.arrangement import Wishes, covers, without
from msa_gui.arranging import fitting
from msa_gui.arranging.costs import JumpCosts
from msa_gui.arranging.fitting import Fitter, fits
from msa_gui.arranging.loops import best_loops
from msa_gui.arranging.reports import checked_length, shortfall, summary
from msa_gui.errors import ParameterError


def song_of(costs, bar=4.0):
    costs = np.array(costs, np.float32)
    np.fill_diagonal(costs, np.inf)
    costs[[0, -1]] = costs[:, [0, -1]] = np.inf
    times = bar * np.arange(len(costs))
    return JumpCosts(times, costs, (0, times[-1]))


def random_song(seed, points=30, bar=4.0):
    return song_of(np.random.default_rng(seed).uniform(0.05, 1, (points, points)), bar)


def total_cost(song, jumps, miss):
    short = sum(fitting._PER_SHORT_JUMP * max(1 - abs(a - b) / fitting._SHORT_JUMP, 0) for a, b in jumps)
    return (
        sum(song.cost(each) ** 2 + fitting._PER_JUMP for each in jumps) + short + fitting._PER_MISS * miss**2
    )


@pytest.mark.parametrize(("seed", "length"), list(itertools.product(range(3), (52, 64, 100))))
def test_no_path_of_one_or_two_jumps_is_cheaper(seed, length):
    song = random_song(seed, 20)
    end, best = song.times[-1], next(Fitter(song, length, Wishes()).arrangements())
    assert best.duration == length and (best.passages[0][0], best.passages[-1][1]) == (0, end)
    jumps = [(a, b) for a in song.times[2:-1] for b in song.times[1:-2] if a != b]
    paths = [(each,) for each in jumps] + [(x, y) for x in jumps for y in jumps if y[0] - x[1] >= 8]
    totals = [total_cost(song, path, 0) for path in paths if end + sum(a - b for a, b in path) == length]
    assert total_cost(song, best.jumps, 0) <= min(totals) + 1e-6


@pytest.mark.parametrize("seed", range(8))
def test_edits_keep_the_length_the_ends_and_the_wishes(seed):
    random = np.random.default_rng(seed)
    song = random_song(seed, 80, bar=random.uniform(1.5, 3))
    pinned, banned = (tuple(song.times[[first, first + 6]]) for first in random.permutation([20, 40, 55])[:2])
    length = song.times[-1] * random.uniform(0.5, 2)
    found = fits(song, length, Wishes((pinned,), (banned,)))
    assert len(set(found.edits)) == 3
    for edit in found.edits:
        assert abs(edit.duration - length) <= 3
        assert edit.passages[0][0] == 0 and edit.passages[-1][1] == song.times[-1]
        assert min(edit.passages[0][1], np.diff(edit.passages[-1])[0]) >= 8
        assert any(covers((each,), pinned) for each in edit.passages)
        assert without(edit.passages, banned) == edit.passages
    assert found.faded.duration == pytest.approx(length) and found.faded.fade
    assert without(found.faded.passages, banned) == found.faded.passages
    others = Fitter(song, length, Wishes((pinned,), (banned,))).other_seams(found.edits[0], 0, 3)
    for other in others:
        assert abs(other.duration - length) <= 3 and other.jumps[1:] == found.edits[0].jumps[1:]
        assert any(covers((each,), pinned) for each in other.passages)
        assert without(other.passages, banned) == other.passages


def test_a_song_of_the_right_length_is_left_whole_and_a_banned_opening_is_left_out():
    song = random_song(0)
    assert fits(song, 115, Wishes()).edits == (fitting.arrangement_of([(0, 116)]),)
    assert fits(song, 100, Wishes(banned=((0, 16),))).edits[0].passages == ((16, 116),)


def test_an_exact_length_changes_the_speed_by_little():
    for edit in fits(random_song(1, 100, 1.7), 30, Wishes(), exact=True).edits:
        assert edit.duration / edit.speed == pytest.approx(30) and abs(edit.speed - 1) <= 0.05
        assert summary(edit, None).startswith("0:30, ")


def test_where_there_is_no_good_edit_it_says_so_and_offers_a_fade():
    song = song_of(np.ones((30, 30)))
    found = fits(song, 60, Wishes())
    assert "no good edit of 1:00" in shortfall(found.edits[0], song, 60, Wishes())
    assert found.faded.passages == ((0, 60),) and summary(found.faded, song) == "1:00, faded out"
    assert not fits(song, 60, Wishes(pinned=((8, 100),))).edits
    everything = Wishes(banned=((0, 116),))
    assert fits(song, 60, everything) == fitting.Fits((), None)


def test_loops_are_long_enough_different_and_in_order():
    costs = np.ones((40, 40))
    costs[5, 3], costs[30, 10], costs[31, 11], costs[20, 14] = 0, 0.1, 0.11, 0.2
    assert best_loops(song_of(costs))[:2] == ((40, 120), (56, 80))
    assert best_loops(song_of(costs), 5)[0] == (12, 20)
    assert best_loops(song_of(costs), 500) == ()


@pytest.mark.parametrize("text", ["", "soon", "0", "-5", "nan", "inf", "1:75", "99:00:00"])
def test_a_bad_length_is_refused(text):
    assert checked_length("2:30") == checked_length(150) == checked_length("150") == 150
    with pytest.raises(ParameterError, match="seconds or M:SS"):
        checked_length(text)
