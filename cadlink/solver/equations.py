"""Solving symmetric equations, behind one small interface. Unknowns belong to nodes, in the order of the nodes."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import coo_array

from cadlink.common.arrays import Array
from cadlink.solver import banded, cholesky
from cadlink.solver.factor import Singular, Sparse, graph_of, indefinite

SMALL = 1200  # unknowns up to which SciPy's factorisation is the quicker


def definite(matrix: Sparse, node: Array, places: Array) -> Callable[[Array], Array]:
    """A solver for a positive definite matrix. Raises Singular."""
    if len(node) <= SMALL:
        factor = indefinite(matrix)
        if not (factor.pivots > 0).all():
            raise Singular
        return factor.solve
    links = _Links(matrix, node)
    if not links.worthwhile:
        return banded.factorise(matrix, node, links.graph) or cholesky.factorise(matrix, node, places, links.graph)
    rest, negative = links.condense(matrix)
    if negative:
        raise Singular
    inner = definite(rest, node[links.kept], places)
    return lambda loads: links.solve(inner, loads)


def count_negative(matrix: Sparse, node: Array, places: Array) -> int:
    """Its negative eigenvalues. Raises Singular on a pivot that is exactly zero."""
    if len(node) <= SMALL:
        return int((indefinite(matrix).pivots < 0).sum())
    links = _Links(matrix, node)
    if not links.worthwhile:
        return cholesky.count_negative(matrix, node, places, links.graph)
    rest, negative = links.condense(matrix)
    return negative + count_negative(rest, node[links.kept], places)


class _Links:
    """Nodes with two neighbours at most, such as those inside members, no two side by side. They are condensed out
    all at once, and a few rounds leave the joints."""

    def __init__(self, matrix: Sparse, node: Array) -> None:
        self.node = node
        self.graph = graph = coo_array(graph_of(matrix, node))
        rows, columns = graph.row[graph.row != graph.col], graph.col[graph.row != graph.col]
        open_ = np.bincount(rows, minlength=graph.shape[0]) <= 2
        rank = np.random.default_rng(0).random(len(open_))
        chosen = np.zeros(len(open_), bool)
        for _ in range(3):
            new = open_.copy()
            new[rows[open_[columns] & (rank[columns] > rank[rows])]] = False
            chosen, open_ = chosen | new, open_ & ~new
            open_[rows[new[columns]]] = False
        self.gone, self.kept = np.flatnonzero(chosen[node]), np.flatnonzero(~chosen[node])
        self.worthwhile = len(self.gone) > 0.08 * len(node)

    def condense(self, matrix: Sparse) -> tuple[Sparse, int]:
        """The matrix of the other unknowns, and the count of negative pivots."""
        first, block = np.unique(self.node[self.gone], return_index=True, return_inverse=True)[1:]
        columns, slot = matrix.tocsc()[:, self.gone].tocsr(), np.arange(len(block)) - first[block]
        own, unknown = coo_array(columns[self.gone]), np.full((len(first), 6), -1)
        unknown[block, slot] = np.arange(len(block))
        blocks = np.eye(6) * (unknown < 0)[:, None]
        blocks[block[own.row], slot[own.row], slot[own.col]] = own.data
        scale = np.sqrt(np.abs(np.diagonal(blocks, axis1=1, axis2=2))) + 1e-150
        sizes = np.linalg.eigvalsh(blocks / scale[:, :, None] / scale[:, None])
        if np.abs(sizes).min() < 1e-15:
            raise Singular
        b, i, j = np.nonzero((unknown >= 0)[:, :, None] & (unknown >= 0)[:, None])
        self._inverse = coo_array(
            (np.linalg.inv(blocks)[b, i, j], (unknown[b, i], unknown[b, j])), shape=own.shape
        ).tocsr()
        coupling = columns[self.kept]
        self._share = coupling @ self._inverse
        return (matrix.tocsc()[:, self.kept][self.kept] - self._share @ coupling.T).tocsc(), int((sizes < 0).sum())

    def solve(self, inner: Callable[[Array], Array], loads: Array) -> Array:
        found, own = np.empty(loads.shape), loads[self.gone]
        found[self.kept] = rest = inner(loads[self.kept] - self._share @ own)
        found[self.gone] = self._inverse @ own - self._share.T @ rest
        return found
