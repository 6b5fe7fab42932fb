"""The unknowns of a mesh: their numbers, their axes, and sums of element arrays over them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import block_diag, csr_array, eye_array

from cadlink.common.arrays import Array
from cadlink.model import Model
from cadlink.solver.constraints import following
from cadlink.solver.factor import Sparse
from cadlink.solver.properties import Supports


@dataclass(frozen=True)
class Spins:
    """Turns that nothing resists and that move nothing. Each is held by a spring, which must stay unloaded."""

    joint: Array
    axis: Array  # (spin, 3) in the drawing's axes
    kink: float  # rad: the worst bend in a run that counts as straight


class Freedoms:
    """A node's six directions lie along its support's axes, else along the drawing's.

    Those that can move have a `number`. The unknowns are the `free` ones among them, which follow no other.
    """

    def __init__(self, model: Model, supports: Supports, count: int) -> None:
        self.supports = supports
        self.moves = np.tile(model.in_plane, (count, 1))
        self.moves[supports.joint] &= ~supports.held
        self.number = np.where(self.moves, np.cumsum(self.moves).reshape(-1, 6) - 1, -1).astype(np.int32)
        self.axes = np.tile(np.eye(3), (count, 1, 1))
        self.axes[supports.joint] = supports.axes
        self.springs = np.zeros((count, 6))
        self.springs[supports.joint] = supports.springs
        self.free, self.count, joints = self.moves.copy(), int(self.moves.sum()), len(model.joints)
        self.rigid = bool(model.links or model.floors)
        if self.rigid:
            found = following(model, self.axes[:joints], ~self.moves[:joints])
            self.free[:joints] &= ~found.follows
            self._whole = block_diag([found.matrix, eye_array(6 * (count - joints))], "csr")
            self._moving = self._whole[self.moves.ravel()][:, self.free.ravel()].tocsc()
        self.node = np.nonzero(self.free)[0]

    def follow(self, moved: Array) -> Array:
        """(node, 6, column) with the movements that follow from the others filled in."""
        return np.asarray(self._whole @ moved.reshape(self.free.size, -1)).reshape(moved.shape) if self.rigid else moved

    def lead(self, forces: Array) -> Array:
        """The same shape: forces along the directions that follow, carried to those that they follow."""
        return (
            np.asarray(self._whole.T @ forces.reshape(self.free.size, -1)).reshape(forces.shape)
            if self.rigid
            else forces
        )

    def on_unknowns(self, rows: Sparse) -> Sparse:
        """From a matrix whose columns are the numbered directions."""
        return rows @ self._moving if self.rigid else rows

    def to_nodes(self, vectors: Array) -> Array:
        """(node, 6, column) from the drawing's axes to the nodes'."""
        return self._turned(vectors, self.supports.axes)

    def to_drawing(self, vectors: Array) -> Array:
        return self._turned(vectors, self.supports.axes.transpose(0, 2, 1))

    def _turned(self, vectors: Array, axes: Array) -> Array:
        found, joint, columns = vectors.copy(), self.supports.joint, vectors.shape[2]
        found[joint] = (axes[:, None] @ vectors[joint].reshape(len(joint), 2, 3, columns)).reshape(
            len(joint), 6, columns
        )
        return found

    def expand(self, unknowns: Array) -> Array:
        found = np.zeros((*self.free.shape, unknowns.shape[1]))
        found[self.free] = unknowns
        return self.follow(found)

    def rows(self, slots: Array, vectors: Array) -> Sparse:
        """Sparse rows over the nodes' directions in the drawing's axes.

        Each sums its `vectors` (row, term, 3), dotted with a node's movement or turn: `slots` is 2 n or 2 n + 1.
        The vectors are used up.
        """
        columns = np.repeat(3 * slots.astype(np.int32), 3)
        columns[1::3] += 1
        columns[2::3] += 2
        starts = 3 * slots.shape[1] * np.arange(len(slots) + 1, dtype=np.int32)
        found = csr_array((vectors.ravel(), columns, starts), shape=(len(slots), self.free.size))
        found.eliminate_zeros()
        return found

    def ends(self, nodes: Array, axes: Array) -> Sparse:
        """Twelve rows for each element: the movements of its two nodes along these axes."""
        slots = np.repeat(2 * nodes.astype(np.int32), 6, axis=1) + np.arange(12, dtype=np.int32) // 3 % 2
        return self.rows(slots.reshape(-1, 1), np.repeat(axes, 4, axis=0))

    def along(self, chosen: Array) -> Sparse:
        """A row for each of the directions that are chosen in (node, 6)."""
        node, own = np.nonzero(chosen)
        return self.rows((2 * node + own // 3)[:, None], self.axes[node, own % 3])

    def spinning(self, spins: Spins) -> Sparse:
        """A row for each spin."""
        return self.rows(2 * spins.joint[:, None] + 1, spins.axis.copy())

    @cached_property
    def drawn(self) -> Sparse:
        """The nodes' movements in the drawing's axes, from the unknowns."""
        return csr_array(self.on_unknowns(self.along(self.moves).T))

    def assemble(self, rows: Sparse, middle: Sparse) -> Sparse:
        """rowsᵀ middle rows, on the unknowns. `middle` is symmetric."""
        rows = rows @ self.drawn
        return (rows.T.tocsr() @ (middle @ rows)).T
