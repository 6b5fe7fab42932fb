"""A multifrontal Cholesky factorisation on LAPACK. docs/speed.md says why it is ours.

Each front is a dense matrix over its own unknowns and the later ones that they touch. It gathers the matrix's columns
and its children's updates, factorises its own part, and hands the rest on. Only lower triangles are kept.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
from scipy.linalg.blas import dsyrk, dtrsm, dtrsv
from scipy.linalg.lapack import dpotrf

from cadlink.common.arrays import Array, distinct, spread
from cadlink.common.progress import advance
from cadlink.solver.dissection import Tree, dissect
from cadlink.solver.factor import Singular, Sparse
from cadlink.text import phrase

Front = tuple[slice, Array, Array, Array, int]  # own unknowns, later ones, Lᵀ of its own, L below that, negative pivots


def factorise(matrix: Sparse, node: Array, places: Array, graph: Sparse) -> Callable[[Array], Array]:
    order, fronts = _fronts(matrix, node, places, graph, definite=True)
    factors = list(fronts)

    def solve(loads: Array) -> Array:
        x = loads[order].reshape(len(order), -1).T.copy()
        few = len(x) <= 4  # BLAS repacks a matrix to multiply another, which costs more than a few products by vectors
        for own, later, top, below, _ in factors:
            for part in x if few else (x.T,):
                part[own] = dtrsv(top, part[own], trans=1) if few else dtrsm(1.0, top, part[own], trans_a=1)
                part[later] -= below @ part[own]
        for own, later, top, below, _ in reversed(factors):
            for part in x if few else (x.T,):
                right = part[own] - below.T @ part[later]
                part[own] = dtrsv(top, right) if few else dtrsm(1.0, top, right)
        found = np.empty_like(x.T)
        found[order] = x.T
        return found.reshape(loads.shape)

    return solve


def count_negative(matrix: Sparse, node: Array, places: Array, graph: Sparse) -> int:
    return sum(front[4] for front in _fronts(matrix, node, places, graph, definite=False)[1])


def _fronts(matrix: Sparse, node: Array, places: Array, graph: Sparse, definite: bool) -> tuple[Array, Iterator[Front]]:
    used, joint = np.unique(node, return_inverse=True)
    graph = graph.tocsr()[used][:, used]
    tree = dissect(graph, places[used])
    order = np.argsort(np.argsort(tree.order)[joint], kind="stable")
    firsts = np.r_[0, np.cumsum(np.bincount(joint)[tree.order])]
    bounds, laters = firsts[[0, *tree.stops]].tolist(), _reaches(graph[tree.order][:, tree.order], tree, firsts)
    return order, _eliminate(matrix.tocsc(), order, bounds, tree.children, laters, definite, node[order])


def _eliminate(
    matrix: Sparse,
    order: Array,
    bounds: list[int],
    children: list[list[int]],
    laters: list[Array],
    definite: bool,
    node: Array,
) -> Iterator[Front]:
    position, slot, rests = np.argsort(order), np.zeros(len(order), int), _workspace(children, laters)
    starts, counts = matrix.indptr[order], np.diff(matrix.indptr)[order]
    for number, (a, b) in enumerate(pairwise(bounds)):
        if number % 64 == 63:
            advance(phrase("factorising", count=len(slot)), b / len(slot))
        size, later, rest = b - a, laters[number], rests[number]
        columns, rank = spread(counts[a:b])
        entries = starts[a:b][columns] + rank
        rows = position[matrix.indices[entries]]
        slot[a:b], slot[later], new = np.arange(size), size + np.arange(len(later)), rows >= a
        panel = np.zeros((size + len(later), size))
        panel.ravel()[(size * slot[rows] + columns)[new]] = matrix.data[entries[new]]
        updates = [(slot[laters[child]], rests[child], np.searchsorted(laters[child], b)) for child in children[number]]
        for slots, update, own in updates:
            _extend(panel, slots, update[:, :own])
        # Row by row here is column by column, transposed, to LAPACK; so it works in place.
        top, failed = dpotrf(panel[:size].T, lower=0, clean=0, overwrite_a=definite)
        below, negative = panel[size:], 0
        if failed and definite:
            raise Singular(int(node[a + failed - 1]))
        if failed:  # only the count is wanted, so this front is diagonalised instead
            sizes, vectors = np.linalg.eigh(panel[:size])
            if not sizes.all():
                raise Singular(int(node[a + failed - 1]))
            below, negative = below @ vectors, int((sizes < 0).sum())
            rest[:] = -(below / sizes) @ below.T
        elif len(later):
            below = dtrsm(1.0, top, below.T, trans_a=1, overwrite_b=1).T
            dsyrk(-1.0, below.T, 0.0, rest.T, trans=1, overwrite_c=1)
        for slots, update, own in updates:
            _extend(rest, slots[own:] - size, update[own:, own:])
        yield slice(a, b), later, top, below if len(later) else np.zeros((0, size)), negative


def _reaches(graph: Sparse, tree: Tree, firsts: Array) -> list[Array]:
    """The later unknowns that each front touches. Whole joints come along, zeros and all, which keeps runs long."""
    joints: list[Array] = []
    for (a, b), below in zip(pairwise([0, *tree.stops]), tree.children):
        own = graph.indices[graph.indptr[a] : graph.indptr[b]]
        touched = distinct(np.concatenate([own, *(joints[child] for child in below)]))
        joints.append(touched[touched >= b])
    every = np.concatenate(joints)
    owner, rank = spread(np.diff(firsts)[every])
    stops = np.searchsorted(owner, np.cumsum([len(own) for own in joints]))
    return np.split(firsts[every][owner] + rank, stops[:-1])


def _workspace(children: list[list[int]], laters: list[Array]) -> list[Array]:
    """Room for each front's update. Generations take turns on two stacks, since fresh memory costs as much as the sums.

    Only the lower triangles mean anything.
    """
    odd, sizes = [0] * len(children), [len(later) ** 2 for later in laters]
    for number in reversed(range(len(children))):
        for child in children[number]:
            odd[child] = 1 - odd[number]
    tops, starts = [0, 0], []
    for own, size, below in zip(odd, sizes, children):
        starts.append(tops[own])
        tops[own] += size
        tops[1 - own] -= sum(sizes[child] for child in below)
    ends = np.add(starts, sizes)
    stacks = [np.zeros(ends[np.equal(odd, own)].max(initial=0)) for own in range(2)]
    return [stacks[own][a:b].reshape(len(later), len(later)) for own, a, b, later in zip(odd, starts, ends, laters)]


@np.errstate(all="ignore")  # what lies above the diagonal is added too, and never used
def _extend(target: Array, slots: Array, update: Array) -> None:
    """Adds the lower triangle of a child's update, run by run of neighbouring slots."""
    width = update.shape[1]
    if not width:
        return
    starts = sorted({0, width, len(slots), *(np.flatnonzero(slots[1:] != slots[:-1] + 1) + 1).tolist()})
    runs = [(a, b, int(slots[a])) for a, b in pairwise(starts)]
    for number, (a, b, column) in enumerate(runs[: starts.index(width)]):
        strip = target[:, column : column + b - a]
        if (len(slots) - a) * (b - a) < 600 * (len(runs) - number):  # too small to be worth a call each
            strip[slots[a:]] += update[a:, a:b]
            continue
        for c, d, row in runs[number:]:
            strip[row : row + d - c] += update[c:d, a:b]
