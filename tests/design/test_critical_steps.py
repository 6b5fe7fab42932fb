"""The search for critical factors, against LAPACK's dense eigenvalues of the same matrices."""

import numpy as np
import pytest
from scipy.linalg import eigh

from cadlink.design.thin_walled import BAND, FINE, HIGHEST, LOWEST, critical_steps

SIZE = 20


def dense(band):
    lower = sum(np.diag(band[: SIZE - n, n], -n) for n in range(BAND))
    return lower + np.tril(lower, -1).T


@pytest.mark.parametrize("guess", [LOWEST, -5, 0, 3 * FINE + 1, HIGHEST, 9 * HIGHEST])
def test_the_step_just_under_the_least_eigenvalue_is_found_from_any_start(guess):
    random = np.random.default_rng(1)
    stiffness, (a, b) = random.random((SIZE, BAND)) + 20 * (np.arange(BAND) == 0), random.normal(size=(2, SIZE, BAND))
    loads = np.array([a, -a, 1000 * a, a + 0.01 * b, b, a, b / 300])
    exact = [1 / eigh(dense(load), dense(stiffness), eigvals_only=True).max() for load in loads]
    found = critical_steps(np.tile(stiffness, (len(loads), 1, 1)), loads, guess)
    assert found == np.floor(FINE * np.log2(exact)).tolist()


def test_no_load_and_tension_never_buckle_and_a_vast_load_does_at_once():
    unit = np.tile(np.arange(BAND) == 0, (SIZE, 1)).astype(float)
    loads = np.array([0 * unit, -unit, 1e9 * unit, unit / 3])
    assert critical_steps(np.tile(unit, (4, 1, 1)), loads, 0) == [HIGHEST, HIGHEST, LOWEST, int(FINE * np.log2(3))]
