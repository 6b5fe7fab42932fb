"""One small matrix for each element, kept once for each kind of element and applied as one sparse matrix.

Zeros cost nothing, so a bar, whose stiffness has four entries, costs a tenth of a beam.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from cadlink.common.arrays import Array, flat
from cadlink.solver.factor import Sparse


@dataclass(frozen=True, eq=False)
class Kinds:
    """Elements of one kind differ at most in length."""

    first: Array  # (kind,) the element that stands for it, in rising order
    kind: Array  # (element,)
    ratio: Array  # (element,) its length over that of the first

    @classmethod
    def of(cls, traits: list[Array], length: Array) -> "Kinds":
        order = np.lexsort([trait for trait in traits if (trait != trait[0]).any()] or traits[:1])
        fresh = np.r_[True, np.any([trait[order[1:]] != trait[order[:-1]] for trait in traits], axis=0)]
        stands = np.empty(len(order), int)
        stands[order] = order[fresh][np.cumsum(fresh) - 1]
        first = np.sort(order[fresh])
        kind = np.searchsorted(first, stands)
        return cls(first, kind, length / length[stands])

    @classmethod
    def apart(cls, count: int) -> "Kinds":
        return cls(np.arange(count), np.arange(count), np.ones(count))


@dataclass(frozen=True, eq=False)
class Blocks:
    values: Array  # (kind, row, column)
    kinds: Kinds
    powers: Array  # (row, column): each entry goes with this power of the length

    def _scaled(self, values: Array, powers: Array, which: Array | slice = slice(None)) -> Array:
        found, ratio = values[self.kinds.kind[which]], self.kinds.ratio[which]
        if (ratio != 1).any():
            found *= np.exp(np.multiply.outer(np.log(ratio), powers))
        return np.asarray(found)

    def dense(self, which: Array | slice = slice(None)) -> Array:
        """(element, row, column)"""
        return self._scaled(self.values, self.powers, which)

    @cached_property
    def sparse(self) -> Sparse:
        """With the blocks along its diagonal."""
        used, count = self.values.any(axis=0), len(self.kinds.kind)
        values, (height, width) = self._scaled(self.values[:, used], self.powers[used]), used.shape
        columns = (width * np.arange(count, dtype=np.int32))[:, None] + np.nonzero(used)[1].astype(np.int32)
        starts = np.zeros(count * height + 1, np.int32)
        np.cumsum(np.tile(used.sum(axis=1, dtype=np.int32), count), out=starts[1:])
        found = csr_array((values.ravel(), columns.ravel(), starts), shape=(count * height, count * width))
        found.eliminate_zeros()
        return found

    def __matmul__(self, vectors: Array) -> Array:
        """(element, row, column) from (element, column of the block, column)."""
        return np.asarray(self.sparse @ flat(vectors)).reshape(len(vectors), len(self.powers), vectors.shape[2])


def block_diagonal(values: Array) -> Sparse:
    """From (element, row, column)."""
    return Blocks(values, Kinds.apart(len(values)), np.zeros(values.shape[1:], int)).sparse
