import numpy as np
import pytest
import scipy.optimize
from scipy.spatial.distance import cdist

from msa_gui.affinity.recurrence import balance, default_neighbours, recurrence_graph


def test_the_graph_is_equations_1_to_9_written_out():
    random = np.random.default_rng(0)
    harmony = np.tile(random.normal(size=(12, 6)), (4, 1)) + 0.4 * random.normal(size=(48, 6))
    timbre, n, k = random.normal(size=(48, 4)), 48, 4
    stacked = np.array([[*harmony[i], *harmony[max(i - 1, 0)]] for i in range(n)])

    def kernel(rows):
        squares = cdist(rows, rows, "sqeuclidean")
        return np.exp(-squares / (2 * np.sort(squares, axis=1)[:, k].mean()))

    repeated, local = kernel(stacked), np.maximum(kernel(timbre), 0.05)
    near = [[j for j in np.argsort(-repeated[i]) if abs(i - j) > 3][:k] for i in range(n)]
    r = np.array([[j in near[i] and i in near[j] for j in range(n)] for i in range(n)])

    def votes(i, j):
        return [r[i + t, j + t] for t in range(-3, 4) if 0 <= i + t < n and 0 <= j + t < n]

    filtered = np.array([[np.mean(votes(i, j)) > 0.5 for j in range(n)] for i in range(n)])
    links, chain = filtered * repeated, (np.eye(n, k=1) + np.eye(n, k=-1)) * local
    mu = scipy.optimize.minimize_scalar(lambda m: ((m * links.sum(1) - (1 - m) * chain.sum(1)) ** 2).sum()).x

    graph = recurrence_graph(harmony, timbre, neighbours=k, window=7)
    assert filtered.sum() > n
    assert np.array_equal(graph.recurrence, r)
    assert np.array_equal(graph.filtered, filtered)
    assert graph.balance == pytest.approx(mu, abs=1e-5)
    assert np.allclose(graph.affinity, mu * links + (1 - mu) * chain, atol=1e-5)


def test_the_papers_k():
    assert [default_neighbours(n) for n in (256, 500)] == [17, 19]


def test_without_repeats_the_sequence_still_counts():
    assert balance(np.zeros(5), np.ones(5)) < 1
