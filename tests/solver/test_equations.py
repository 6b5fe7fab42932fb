"""Our factorisation against SciPy's and LAPACK's, on random graphs."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.sparse import coo_array, eye_array
from scipy.sparse.linalg import spsolve
from scipy.spatial import KDTree

from cadlink.solver import cholesky, equations
from cadlink.solver.factor import Singular, graph_of


def system(seed, kind):
    """Nodes with up to six unknowns each, some with none, in a graph that may fall apart."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(450, 600))
    places = rng.random((count, 3)) * (kind != "one place")
    edges = {
        "near": lambda: KDTree(places).query_pairs(rng.uniform(0.08, 0.2), output_type="ndarray"),
        "chains": lambda: np.r_[np.c_[: count - 1, 1:count], rng.integers(0, count, (60, 2))],
        "star": lambda: np.c_[np.zeros(count - 1, int), 1:count],
    }.get(kind, lambda: rng.integers(0, count, (2 * count, 2)))()
    node = np.repeat(np.arange(count), rng.integers(0, 7, count))
    edge, unknown = np.nonzero((edges[:, :, None] == node).any(axis=1))
    strains = coo_array((rng.normal(size=len(edge)), (edge, unknown)), shape=(len(edges), len(node)))
    return (strains.T @ strains + 0.1 * eye_array(len(node))).tocsc(), node, places


@pytest.mark.parametrize("kind", ["near", "chains", "star", "far", "one place"])
@settings(max_examples=3)
@given(st.integers(0, 10**6))
def test_solutions_and_counts_of_negative_eigenvalues(kind, seed):
    matrix, node, places = system(seed, kind)
    graph = graph_of(matrix, node)
    loads = np.random.default_rng(seed).normal(size=(len(node), 2))
    for factorise in (partial(cholesky.factorise, graph=graph), equations.definite):
        solve = factorise(matrix, node, places)
        assert solve(loads) == approx(spsolve(matrix, loads), abs=1e-9)
        assert solve(loads[:, 0]) == approx(solve(loads)[:, 0], abs=1e-11)
    shifted = (matrix - 1.2345 * eye_array(len(node))).tocsc()
    expected = (np.linalg.eigvalsh(shifted.toarray()) < 0).sum()
    assert cholesky.count_negative(shifted, node, places, graph) == expected
    assert equations.count_negative(shifted, node, places) == expected
    with pytest.raises(Singular):
        equations.definite(shifted, node, places)


def test_the_failing_pivot_is_named():
    matrix, node, places = system(1, "near")
    matrix[700, 700] = -1.0
    with pytest.raises(Singular) as caught:
        cholesky.factorise(matrix, node, places, graph_of(matrix, node))
    assert caught.value.args == (node[700],)
