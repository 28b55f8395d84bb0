import cvxpy
import numpy as np
import pytest

from msa_gui.affinity.exact_column import exact_column


@pytest.mark.parametrize("weights", [(0.1, 0.2, 0.1), (1.0, 0.0, 1.0)])
@pytest.mark.parametrize("shape", [(40, 12), (20, 50)])
def test_the_column_is_the_one_that_a_convex_solver_finds(weights, shape):
    rows = np.random.default_rng(0).random(shape)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    z = cvxpy.Variable(len(rows))
    terms = (cvxpy.norm1(z), cvxpy.sum_squares(z) / 2, cvxpy.norm1(rows[7] - rows.T @ z))
    cvxpy.Problem(cvxpy.Minimize(cvxpy.hstack(terms) @ np.array(weights)), [z[7] == 0]).solve(cvxpy.CLARABEL)
    np.testing.assert_allclose(exact_column(rows, 7, weights), z.value, atol=5e-3)
