import numpy as np
import scipy.ndimage
from hypothesis import given
from hypothesis import strategies as st

from msa_gui.features.beat_sync import (
    MAX_COLUMNS,
    beat_means,
    grid_edges,
    moving_average,
    pooling_factor,
    subspace_feature,
)


def test_the_stretches_before_and_after_the_beats_are_columns():
    assert grid_edges(np.array([1.0, 2, 3]), 3.5).tolist() == [0, 1, 2, 3, 3.5]
    assert grid_edges(np.array([0.0, 1, 2]), 2.01).tolist() == [0, 1, 2.01]
    assert grid_edges(np.empty(0), 0.2).tolist() == [0, 0.2]


@given(st.integers(0, 60000), st.integers(0, 7))
def test_pooling_bounds_the_columns(count, phase):
    edges = grid_edges(0.3 + np.arange(count) / 2, count / 2 + 1, pool=pooling_factor(count), phase=phase)
    assert len(edges) - 1 <= MAX_COLUMNS + 1
    assert (np.diff(edges) > 0).all()


def test_beat_means():
    frames = np.arange(10, dtype=np.float32)[:, None]
    assert beat_means(frames, np.array([0, 2, 2.1, 7, 10]), rate=1)[:, 0].tolist() == [0.5, 2, 4, 8]


def test_moving_average_is_scipys_away_from_the_ends():
    rows = np.random.default_rng(0).normal(size=(40, 3))
    assert np.allclose(moving_average(rows, 8)[4:-4], scipy.ndimage.uniform_filter1d(rows, 8, axis=0)[4:-4])


def test_subspace_features_have_zero_mean_and_unit_length():
    rows = subspace_feature(np.random.default_rng(0).random((30, 12)), smoothing=8)
    assert np.allclose(rows.mean(axis=1), 0, atol=1e-6)
    assert np.allclose(np.linalg.norm(rows, axis=1), 1)


@given(st.lists(st.integers(1, 19_999), unique=True, max_size=20))
def test_beat_means_of_a_long_ramp_are_the_midpoints(inner):
    edges = np.array([0, *sorted(inner), 20_000])
    assert np.allclose(beat_means(np.arange(20_000.0), edges, rate=1), (edges[:-1] + edges[1:] - 1) / 2)
