"""Small array helpers that several packages share."""

from collections.abc import Iterable
from itertools import chain
from math import prod
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def table(rows: Iterable[Iterable[float]], width: int, kind: type = float) -> Array:
    """As np.array, which takes three times as long over many short rows."""
    return np.fromiter(chain.from_iterable(rows), kind).reshape(-1, width)


def dot(a: Array, b: Array) -> Array:
    return np.asarray(np.einsum("...i,...i->...", a, b))


def norm(a: Array) -> Array:
    return np.asarray(np.sqrt(dot(a, a)))


def unit(a: Array) -> Array:
    """Rows scaled to length one; a zero row stays zero."""
    return np.asarray(a / np.maximum(norm(a), 1e-300)[..., None])


def apply(matrices: Array, vectors: Array) -> Array:
    return np.asarray(np.einsum("...ij,...j->...i", matrices, vectors))


def flat(a: Array) -> Array:
    """As rows along its last axis."""
    return a.reshape(prod(a.shape[:-1]), a.shape[-1])


def combined(columns: Array, weights: Array) -> Array:
    """As `columns @ weights`, which would make a small product of every row."""
    return np.asarray(flat(columns) @ weights).reshape(columns.shape[:-1] + weights.shape[1:])


def gauss(count: int) -> tuple[Array, Array]:
    """Gauss points on 0 to 1, and their weights."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def spread(counts: Array) -> tuple[Array, Array]:
    """For counts (2, 3): owners (0, 0, 1, 1, 1) and ranks (0, 1, 0, 1, 2)."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def sum_by(index: Array, values: Array, count: int) -> Array:
    """Rows of `values` added up by `index`."""
    width = prod(values.shape[1:])
    cells = (index[:, None] * width + np.arange(width)).ravel()
    total = np.bincount(cells, values.ravel(), count * width).astype(float, copy=False)
    return total.reshape(count, *values.shape[1:])


def best_by(index: Array, score: Array) -> Array:
    """The position of the lowest score in each group, in the order of the groups."""
    order = np.argsort(index, kind="stable")
    fresh, score = np.diff(index[order], prepend=-1) != 0, score[order]
    if not fresh.any():
        return order
    group = np.cumsum(fresh) - 1
    least = np.fmin.reduceat(score, np.flatnonzero(fresh))[group]
    best = np.flatnonzero((score == least) | (least != least))  # NaN wins only where all are NaN
    return np.asarray(order[best[np.diff(group[best], prepend=-1) != 0]])


def frozen(a: Array) -> Array:
    a.flags.writeable = False
    return a


def distinct(numbers: Array) -> Array:
    """As np.unique, whose hashing is many times slower on millions of integers."""
    ranked = np.sort(numbers)
    return np.concatenate([ranked[:1], ranked[1:][ranked[1:] != ranked[:-1]]])
