"""What the factorisations share, and SciPy's own for small and unsymmetric matrices."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import splu

from cadlink.common.arrays import Array

Sparse: TypeAlias = Any


class Singular(Exception):
    """The matrix is not positive definite. The argument, if any, is the node of the pivot that failed."""


@dataclass(frozen=True)
class Factor:
    solve: Callable[[Array], Array]
    _lu: Any = None

    @property
    def pivots(self) -> Array:
        """Of each unknown; as many are negative as a symmetric matrix has negative eigenvalues."""
        return np.asarray(self._lu.U.diagonal()[self._lu.perm_c] if self._lu else [])


def indefinite(matrix: Sparse, ordered: bool = False) -> Factor:
    """L D U without row exchanges. Raises Singular on a pivot that is exactly zero."""
    if not matrix.shape[0]:
        return Factor(np.copy)
    try:
        order = "NATURAL" if ordered else "MMD_AT_PLUS_A"
        lu = splu(matrix.tocsc(), order, diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    except RuntimeError:
        raise Singular from None
    if (lu.perm_r != lu.perm_c).any():
        raise Singular
    return Factor(lu.solve, lu)


def graph_of(matrix: Sparse, node: Array) -> Sparse:
    """Which nodes share an entry; each is linked to itself too."""
    entries, count = matrix.tocsc(), int(node.max()) + 1
    starts = entries.indptr[np.searchsorted(node, np.arange(count + 1))]
    touched = csr_array((np.ones(entries.nnz, bool), entries.indices, starts), shape=(count, len(node)))
    own = np.arange(len(node) + 1, dtype=starts.dtype)
    graph = touched @ csr_array((np.ones(len(node), bool), node.astype(own.dtype), own), shape=(len(node), count))
    return graph + graph.T
