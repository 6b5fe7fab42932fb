"""The order in which joints are eliminated: nested dissection of their graph.

A part is cut at the median of x, y, z or of the graph distance from one of eight corners, whichever leaves the
smallest separator. In a grid the distances give diagonal planes, which cross fewer joints than upright ones.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.sparse import triu
from scipy.sparse.csgraph import dijkstra

from cadlink.common.arrays import Array
from cadlink.solver.factor import Sparse

LEAF = 20  # joints
HUB = 60  # neighbours, past which a joint is kept for the last: the leader of a rigid floor borders every cut


@dataclass(frozen=True)
class Tree:
    """Fronts come after their children."""

    order: Array  # the joints
    stops: list[int]  # where each front's joints end in `order`
    children: list[list[int]]


def dissect(graph: Sparse, places: Array) -> Tree:
    count, hubs = len(places), np.diff(graph.tocsr().indptr) > HUB
    if hubs.any() and hubs.sum() < count / 10:
        rest = np.flatnonzero(~hubs)
        tree = dissect(graph.tocsr()[rest][:, rest], places[rest])
        tops = sorted(set(range(len(tree.stops))).difference(*tree.children))
        return Tree(np.r_[rest[tree.order], np.flatnonzero(hubs)], [*tree.stops, count], [*tree.children, tops])
    corners = np.unique((places @ np.array(list(product((-1, 1), repeat=3))).T).argmax(axis=0))
    keys = np.vstack([places.T, np.nan_to_num(dijkstra(graph, indices=corners, unweighted=True), posinf=-1.0)])
    links, position = triu(graph, 1, "coo"), np.full(count, -1)
    stops: list[int] = []
    children: list[list[int]] = []

    def visit(joints: Array, edges: Array) -> list[int]:
        """Numbers a part, and gives its top fronts. `edges` (2, edge) are positions in `joints`."""
        own, below = joints, []
        if len(joints) > LEAF:
            side, separator = _cut(keys[:, joints], edges)
            for keep in (side & ~separator, ~side & ~separator):
                if keep.any():
                    below += visit(joints[keep], (np.cumsum(keep) - 1)[edges[:, keep[edges[0]] & keep[edges[1]]]])
            # Joints that border the same small part come together, so updates land in long runs.
            touches = np.full(len(joints), count)
            known = position[joints[edges[::-1].ravel()]]
            np.minimum.at(touches, edges.ravel(), np.where(known >= 0, known, count))
            own = joints[separator][np.argsort(touches[separator], kind="stable")]
        if not len(own):
            return below
        start = stops[-1] if stops else 0
        position[own] = start + np.arange(len(own))
        stops.append(start + len(own))
        children.append(below)
        return [len(stops) - 1]

    visit(np.arange(count), np.array([links.row, links.col]))
    return Tree(np.argsort(position), stops, children)


def _cut(keys: Array, edges: Array) -> tuple[Array, Array]:
    """The joints on one side of the best cut, and those of them that border the other side."""
    count = keys.shape[1]
    middle = np.partition(keys, count // 2, axis=1)[:, count // 2, None]
    sides = np.vstack([keys <= middle, keys >= middle, np.arange(count) < count // 2])  # the last always divides
    first, second = sides[:, edges[0]], sides[:, edges[1]]
    way, edge = np.divmod(np.flatnonzero(first != second), max(1, edges.shape[1]))
    border = np.zeros(sides.shape, bool)
    border[way, edges[second[way, edge].astype(int), edge]] = True
    size, near = border.sum(axis=1), sides.sum(axis=1)
    smaller = np.minimum(near - size, count - near)
    best = np.where(count > near, (size + 1e-3) / np.sqrt((near - size + 0.1) * (count - near + 0.1)), np.inf)
    choice = int((best * np.where(5 * smaller < count - size, 100, 1)).argmin())
    return sides[choice], border[choice]
