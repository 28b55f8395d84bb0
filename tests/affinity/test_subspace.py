import cvxpy
import numpy as np
import pytest
import scipy.optimize
import scipy.spatial.distance
from hypothesis import given
from hypothesis import strategies as st

from msa_gui.affinity import subspace
from msa_gui.affinity.distance import self_distance
from msa_gui.affinity.enhance import gabor_enhance
from msa_gui.affinity.low_rank import low_rank_representation
from msa_gui.affinity.subspace import (
    column_space_affinity,
    elastic_net_representation,
    ridge_representation,
)
from msa_gui.features.beat_sync import unit_rows
from msa_gui.pipeline.methods import AFFINITY_METHODS
from msa_gui.pipeline.parameters import Parameters
from msa_gui.structure.spectral import cluster_levels, laplacian_spectrum


def affinity(method, rows, weight):
    entry = AFFINITY_METHODS[method]
    return entry.to_affinity(entry.compare(rows, weight))


AFFINITIES = {
    "ridge": lambda rows: affinity("ridge", rows, Parameters.ridge_atm),
    "elastic-net": lambda rows: affinity("elastic-net", rows, Parameters.elastic_net_atm),
    "l1": lambda rows: affinity("l1", rows, Parameters.l1_atm),
    "low-rank": lambda rows: affinity("low-rank", rows, Parameters.low_rank_atm),
}
SUBSPACE_METHODS = list(AFFINITIES)


def random_rows(beats, dimensions, seed=0):
    return unit_rows(np.random.default_rng(seed).normal(size=(beats, dimensions)))


@pytest.fixture(scope="module")
def figure_2():
    """The elastic-net paper's example: 100 points from each of 6 independent subspaces of R^100."""
    random = np.random.default_rng(0)
    bases = [np.linalg.qr(random.normal(size=(100, 10)))[0] for _ in range(6)]
    rows = np.vstack([(basis @ random.normal(size=(10, 100))).T for basis in bases])
    return unit_rows(rows).astype(np.float32), np.repeat(np.arange(6), 100)


@pytest.mark.parametrize("shape", [(30, 8), (8, 30)])
def test_ridge_is_equations_2_and_4(shape):
    rows = random_rows(*shape)
    z = np.linalg.inv(rows @ rows.T + 0.3 * np.eye(len(rows))) @ rows @ rows.T
    u, singular, _ = np.linalg.svd(z)
    assert np.allclose(ridge_representation(rows, 0.3), z, atol=1e-6)
    assert np.allclose(affinity("ridge", rows, 0.3), (u * singular @ u.T) ** 2, atol=1e-6)


def test_column_space_affinity_is_equation_10():
    z = np.random.default_rng(0).normal(size=(20, 20))
    u, singular, _ = np.linalg.svd(z)
    assert np.allclose(column_space_affinity(z), (u * singular @ u.T) ** 2, atol=1e-4)


def test_the_default_schedule_is_algorithm_1_as_printed():
    x, (l1, l2, l3) = random_rows(40, 12).T, (0.3, 0.1, 0.1)
    z, e, xi, mu = np.zeros((40, 40)), np.zeros_like(x), np.zeros_like(x), 1e-6
    theta = 1.02 * np.linalg.norm(x, 2) ** 2

    def soft(values, threshold):
        return np.sign(values) * np.maximum(np.abs(values) - threshold, 0)

    for _ in range(40):
        old_z, old_e = z, e
        z = soft(z + (x.T @ (x - x @ z - e + xi / mu) - l2 / mu * z) / theta, l1 / (theta * mu))
        np.fill_diagonal(z, 0)
        e = soft(x - x @ z + xi / mu, l3 / mu)
        xi, mu = xi + mu * (x - x @ z - e), 1.9 * mu
        residual, *changes = (
            np.linalg.norm(m) / np.linalg.norm(x) for m in (x - x @ z - e, z - old_z, e - old_e)
        )
        if residual <= 1e-4 and max(changes) <= 1e-5:
            break
    assert np.abs(z).max() > 0.01
    assert np.allclose(elastic_net_representation(x.T, (l1, l2, l3))[0], z, atol=1e-9)
    assert np.allclose(elastic_net_representation(x.T.astype(np.float32), (l1, l2, l3))[0], z, atol=1e-3)


def solved_slowly(rows, weights):
    return elastic_net_representation(rows, weights, growth=1.001, first_penalty=0.1, max_steps=8000)


def test_a_slow_schedule_reaches_cvxpys_minimum():
    rows = random_rows(16, 6)
    z = cvxpy.Variable((16, 16))
    cost = (
        0.1 * cvxpy.sum(cvxpy.abs(z))
        + 0.1 * cvxpy.sum_squares(z)
        + 0.3 * cvxpy.sum(cvxpy.abs(rows.T - rows.T @ z))
    )
    cvxpy.Problem(cvxpy.Minimize(cost), [cvxpy.diag(z) == 0]).solve(cvxpy.CLARABEL)
    assert np.allclose(solved_slowly(rows, (0.1, 0.2, 0.3))[0], z.value, atol=2e-3)


def test_l1_weights_give_basis_pursuit_over_x_and_the_identity():
    rows = random_rows(14, 6)
    z, error = solved_slowly(rows, (1, 0, 1))
    for beat in range(14):
        atoms = np.hstack([np.delete(rows, beat, axis=0).T, np.eye(6)])
        best = scipy.optimize.linprog(np.ones(38), A_eq=np.hstack([atoms, -atoms]), b_eq=rows[beat]).fun
        assert np.abs(z[:, beat]).sum() + np.abs(error[:, beat]).sum() == pytest.approx(best, rel=5e-3)


@pytest.mark.parametrize("shape", [(14, 6), (10, 20)])
@pytest.mark.parametrize("weight", [0.3, 0.9])
def test_low_rank_reaches_cvxpys_minimum(shape, weight):
    rows = unit_rows(random_rows(*shape) + 0.5)
    z = cvxpy.Variable((len(rows), len(rows)))
    cost = cvxpy.normNuc(z) + weight * cvxpy.sum(cvxpy.norm(rows.T - rows.T @ z, axis=0))
    best = cvxpy.Problem(cvxpy.Minimize(cost)).solve(cvxpy.CLARABEL)
    z.value = low_rank_representation(rows, weight)
    assert cost.value == pytest.approx(best, rel=2e-3)


@pytest.mark.parametrize("method", SUBSPACE_METHODS)
def test_independent_subspaces_give_blocks_that_normalised_cuts_finds(method, figure_2):
    rows, truth = figure_2
    weights, same = AFFINITIES[method](rows), truth[:, None] == truth
    assert weights[same].sum() > 0.9 * weights.sum()
    found = cluster_levels(laplacian_spectrum(weights).vectors, 6)[6]
    assert np.array_equal(found[:, None] == found, same)


@pytest.mark.parametrize("metric", ["cosine", "euclidean"])
def test_distances_are_scipys(metric):
    rows = np.random.default_rng(0).normal(size=(20, 7))
    theirs = scipy.spatial.distance.cdist(rows, rows, metric) / (2 if metric == "cosine" else 1)
    assert np.allclose(self_distance(rows, metric), theirs, atol=1e-6)


def test_gabor_favours_stripes_along_the_diagonal():
    along = np.eye(60, k=20, dtype=np.float32) + np.eye(60, k=-20, dtype=np.float32)
    across = np.eye(60, dtype=np.float32)[::-1]
    assert gabor_enhance(along, 17)[20, 40] > 5 * gabor_enhance(across, 17)[20, 39]


@given(st.sampled_from(SUBSPACE_METHODS), st.integers(1, 20), st.integers(1, 15), st.sampled_from([0, 1]))
def test_affinities_are_finite_symmetric_and_non_negative(method, beats, dimensions, gain):
    weights = AFFINITIES[method](gain * random_rows(beats, dimensions, seed=beats).astype(np.float32))
    for matrix in (weights, gabor_enhance(weights, 9)):
        assert matrix.shape == (beats, beats)
        assert np.isfinite(matrix).all() and (matrix >= 0).all()
        assert np.allclose(matrix, matrix.T, atol=1e-6)


def test_a_slower_solver_comes_nearer_the_minimum_which_for_l1_is_sparse():
    rows = np.random.default_rng(0).normal(size=(60, 8))
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    early, late = (subspace.l1_coefficients(rows, 1.0, growth) for growth in (1.9, 1.05))
    cost = [np.abs(z).sum() + np.abs(rows.T - rows.T @ z).sum() for z in (early, late)]
    assert cost[1] < 0.9 * cost[0]
    assert np.median((np.abs(late) > 0.02).sum(axis=0)) <= 10 < np.median((np.abs(early) > 0.02).sum(axis=0))
