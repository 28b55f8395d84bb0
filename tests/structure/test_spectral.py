import subprocess
import sys

import numpy as np
import pytest
import scipy.linalg
import scipy.ndimage
from scipy.sparse import csgraph
from sklearn.cluster import KMeans

from msa_gui.affinity.recurrence import recurrence_graph
from msa_gui.structure.kmeans import kmeans
from msa_gui.structure.spectral import (
    automatic_tau,
    laplacian_hierarchy,
    laplacian_spectrum,
    median_filter,
    most_balanced_level,
    soft_count,
)


def song_rows(form, beats=32, seed=0):
    random = np.random.default_rng(seed)
    parts = {name: random.normal(size=(beats, 24)) + 2 * random.normal(size=24) for name in sorted(set(form))}
    rows = np.vstack([parts[name] for name in form])
    return rows + 0.2 * random.normal(size=rows.shape)


def decompose(rows, max_level=10):
    spectrum = laplacian_spectrum(recurrence_graph(rows, rows).affinity)
    return laplacian_hierarchy(spectrum, np.arange(len(rows) + 1) / 2, max_level=max_level, smoothing=9)


def test_the_opening_view_needs_no_scipy(short_path):
    script = f"""
import sys, msa_gui
for method in "fused", "sdm", "ridge", "elastic-net", "l1":
    msa_gui.analyze({str(short_path)!r}, method=method)
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "llvmlite" in loaded and not {"scipy", "numba", "sklearn"} & set(loaded)


def test_the_spectrum_is_that_of_scipys_normalised_laplacian():
    weights = np.random.default_rng(0).random((30, 30))
    weights = (weights + weights.T) * (1 - np.eye(30))
    laplacian, spectrum = csgraph.laplacian(weights, normed=True), laplacian_spectrum(weights)
    assert np.allclose(spectrum.values, np.linalg.eigvalsh(laplacian))
    assert np.allclose(laplacian @ spectrum.vectors, spectrum.vectors * spectrum.values[:20], atol=1e-6)


@pytest.mark.parametrize("k", [2, 5, 9])
def test_kmeans_is_as_tight_as_scikit_learns(k):
    random = np.random.default_rng(k)
    points = random.normal(size=(300, 4)) + 3 * random.normal(size=(k, 4))[random.integers(k, size=300)]
    labels = kmeans(points, k)
    inertia = sum(((points[labels == c] - points[labels == c].mean(axis=0)) ** 2).sum() for c in range(k))
    assert inertia <= 1.01 * KMeans(k, n_init=10, random_state=0).fit(points).inertia_


def test_median_filter_is_scipys():
    rows = np.random.default_rng(0).normal(size=(30, 3))
    assert np.array_equal(median_filter(rows, 9), scipy.ndimage.median_filter(rows, (9, 1)))


def test_median_filter_reflects_again_and_again_in_a_short_piece():
    # The window of 17 around either of two beats holds 9 of the beat itself.
    assert median_filter(np.array([[1.0], [5.0]]), 17).ravel().tolist() == [1, 5]


@pytest.mark.parametrize("blocks", [2, 4, 7])
def test_the_soft_count_counts_blocks(blocks):
    weights = scipy.linalg.block_diag(*[np.ones((10, 10))] * blocks) + 1e-3
    assert soft_count(laplacian_spectrum(weights).values, 0.5) == blocks


@pytest.mark.parametrize("blocks", [2, 4, 9])
@pytest.mark.parametrize("self_link", [0, 30, 300])
def test_the_automatic_tau_counts_blocks_however_much_a_beat_explains_itself(blocks, self_link):
    weights = scipy.linalg.block_diag(*[np.ones((10, 10))] * blocks) + 1e-3 + self_link * np.eye(10 * blocks)
    spectrum = laplacian_spectrum(weights)
    assert soft_count(spectrum.values, automatic_tau(spectrum, 1)) == blocks


def test_the_automatic_tau_of_a_few_beats_or_of_no_links_is_one_that_could_be_given():
    assert automatic_tau(laplacian_spectrum(np.ones((3, 3))), 1.1) == 0.999
    assert automatic_tau(laplacian_spectrum(np.eye(20)), 1) == 0.001


def test_the_selector_takes_the_most_balanced_level_with_long_segments():
    edges = np.arange(61.0)
    lopsided, even, choppy = np.repeat([0, 1], [50, 10]), np.repeat([0, 1, 2], 20), np.arange(60) % 4
    assert most_balanced_level({2: lopsided, 3: even, 4: choppy}, edges) == 3
    assert most_balanced_level({2: np.arange(60) % 2, 3: np.arange(60) // 5 % 3}, edges) == 3


def test_the_decomposition_finds_a_form():
    hierarchy = decompose(song_rows("ABCABCAB"), max_level=20)
    assert list(hierarchy.levels) == list(range(2, 21))
    assert "".join(each.label for each in hierarchy.levels[3]).count(hierarchy.levels[3][0].label) == 3
    assert np.allclose([each.start for each in hierarchy.levels[3]], 16 * np.arange(8), atol=1)


def test_digital_silence_does_not_take_the_graph_apart():
    rows = song_rows("ABABAB")
    rows = np.vstack([rows[:96], np.full((20, 24), -500.0), rows[96:]])
    labels = [each.label for each in decompose(rows).levels[3] if each.duration > 5]
    assert len(labels) == 7
    assert labels[0] == labels[2] == labels[5] != labels[1] == labels[4] == labels[6]


def test_a_long_track_with_stray_beats_does_not_collapse_into_one_cluster():
    rows = np.vstack([song_rows("ABAB", beats=48, seed=seed) for seed in range(6)])
    rows[100::90] += 40
    hierarchy = decompose(rows)
    shares = {}
    for each in hierarchy.levels[hierarchy.suggested]:
        shares[each.label] = shares.get(each.label, 0) + each.duration / (len(rows) / 2)
    assert max(shares.values()) < 0.35
