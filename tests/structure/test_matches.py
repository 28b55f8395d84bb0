import numpy as np
import pytest

from msa_gui.features.beat_sync import beat_means
from msa_gui.features.cqt import compute_cqt
from msa_gui.structure.matches import find_matches


@pytest.fixture(scope="module")
def columns(demo_song):
    edges = np.arange(0, demo_song.duration + 0.01, 0.5)
    return beat_means(compute_cqt(demo_song.mono)[:, :72], edges), edges


@pytest.mark.parametrize(("start", "end", "others"), [(24, 40, [56, 88]), (8, 24, [40]), (72, 88, [])])
def test_a_section_finds_its_repeats_and_nothing_else(columns, start, end, others):
    assert [each.start for each in find_matches(*columns, start, end)] == others


def test_a_stretch_off_the_beat_keeps_its_offset(columns):
    assert [each.start for each in find_matches(*columns, 20.1, 30.1)] == pytest.approx([52.1])


def test_a_repeat_in_another_key_is_found(columns):
    cqt, edges = columns
    cqt = cqt.copy()
    cqt[176:208] = np.roll(cqt[176:208], 2, axis=1)
    assert [each.start for each in find_matches(cqt, edges, 24, 40)] == [56, 88]


def test_the_whole_song_and_an_instant_are_harmless(columns):
    assert find_matches(*columns, 0, columns[1][-1]) == []
    assert all(each.start < each.end for each in find_matches(*columns, 30, 30.1))
