"""Mass, in tonnes. It moves with the centre line: there is no rotary inertia.

A rigid floor holds its members all along, so in its plane their mass moves with the line between their ends.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cadlink.common.arrays import Array, sum_by
from cadlink.common.units import GRAVITY
from cadlink.diagnostics import Log
from cadlink.solver.blocks import block_diagonal
from cadlink.solver.factor import Sparse
from cadlink.solver.loads import Lines, Loads, Points, weight_lines
from cadlink.solver.shapes import PLACES, WEIGHTS, integral, shapes_of
from cadlink.solver.structure import Problem, Structure

AT = np.r_[PLACES, 0.0]  # on each piece: the Gauss points, and its start for a lump


def masses_of(problem: Problem, factors: Array | None, log: Log, name: str | None = None) -> Loads:
    """Laid out as the loads of one case along X: the downward loads times `factors`, or else the members' weight."""
    model, loads = problem.model, problem.loads
    if factors is None:
        rows = weight_lines(model, problem.members)
        every, mass = rows[:, 0].astype(int), np.zeros((len(rows), 2, 6))
        mass[..., 0] = rows[:, 3:] / GRAVITY
        lines = Lines(0 * every, every, rows[:, 1], rows[:, 2], mass)
        nothing = np.zeros((len(model.joints), 6, 1))
        return Loads(nothing, nothing, Points(every[:0], every[:0], np.zeros(0), np.zeros((0, 6))), lines)
    factors = -factors / GRAVITY
    joints, lines, points = np.zeros((len(model.joints), 6, 1)), loads.lines, loads.points
    along, lumps = np.zeros_like(lines.values), np.zeros_like(points.force)
    joints[:, 0, 0] = (loads.joints[:, model.up] * factors).clip(0).sum(axis=1)
    along[..., 0] = lines.values[..., model.up] * factors[lines.case, None]
    lumps[:, 0] = points.force[:, model.up] * factors[points.case]
    if min(own.min(initial=0) for own in (along, lumps, loads.joints[:, model.up] * factors)) < -1e-12:
        log.warn("mass-upward", name=name)
    line, point = (along[..., 0] > 0).any(axis=1), lumps[:, 0] > 0
    lines = Lines(0 * lines.case[line], lines.member[line], lines.start[line], lines.end[line], along[line].clip(0))
    points = Points(0 * points.case[point], points.member[point], points.at[point], lumps[point])
    return Loads(joints, 0 * joints, points, lines)


def in_floors(problem: Problem) -> Array:
    """(member,) whether both its ends are in one rigid floor."""
    model, found = problem.model, np.zeros(len(problem.model.members), bool)
    for floor in model.floors:
        found |= np.isin(model.ends, floor.joints).all(axis=1)
    return found


@dataclass(frozen=True)
class Spread:
    """A vector in the drawing's axes at each place that has mass."""

    joints: Array  # (joint, 3, column)
    along: Array  # (piece, place, 3, column)


class Inertia:
    """The masses on a structure whose problem has them as its loads."""

    def __init__(self, structure: Structure) -> None:
        self.structure, mesh, masses = structure, structure.mesh, structure.problem.loads
        self.model, lines, points, count = structure.problem.model, masses.lines, masses.points, len(mesh.element)
        self.fraction = mesh.start[:, None] + AT * (mesh.end - mesh.start)[:, None]  # (piece, place) of the member
        row, piece = mesh.covered(lines.member, lines.start, lines.end)
        share = (self.fraction[piece, :-1] - lines.start[row, None]) / (lines.end - lines.start)[row, None]
        density = sum_by(piece, lines.values[row, :1, 0] * (1 - share) + lines.values[row, 1:, 0] * share, count)
        lumps = sum_by(mesh.piece_from(points.member, points.at), points.force[:, :1], count)
        self.joints, self.along = masses.joints[:, 0, 0], np.hstack([density * WEIGHTS * mesh.length[:, None], lumps])
        self._level = np.arange(3) != self.model.up
        self._carried = in_floors(structure.problem)[mesh.member]
        self._lever = np.stack([1 - self.fraction, self.fraction], axis=1)  # (piece, end, place)
        self._ends = self.model.ends[mesh.member]

    @property
    def total(self) -> float:
        return float(self.joints.sum() + self.along.sum())

    def _shapes(self) -> Array:
        """(piece, place, 3, 12) in the drawing's axes, without what a floor carries."""
        axes = self.model.axes[self.structure.mesh.member].transpose(0, 2, 1)
        axes = axes * ~(self._carried[:, None] & self._level)[..., None]
        return np.asarray(axes[:, None] @ shapes_of(self.structure, at=AT))

    @cached_property
    def matrix(self) -> Sparse:
        freedoms, own = self.structure.freedoms, self._carried
        masses = np.outer(np.pad(self.joints, (0, len(freedoms.free) - len(self.joints))), [1, 1, 1, 0, 0, 0])
        total = freedoms.assemble(freedoms.along(masses != 0), block_diagonal(masses[masses != 0, None, None]))
        if own.any():
            pairs = (self._lever[own] * self.along[own, None]) @ self._lever[own].transpose(0, 2, 1)
            level = np.kron(pairs, np.diag(np.r_[self._level, 0.0, 0.0, 0.0]))
            ends = freedoms.ends(self._ends[own], np.tile(np.eye(3), (own.sum(), 1, 1)))
            total += freedoms.assemble(ends, block_diagonal(level))
        return total + integral(self.structure, self._shapes(), self.along)

    def movements(self, vectors: Array) -> Spread:
        """From the unknowns (unknown, column)."""
        structure, own = self.structure, self._carried
        moved = structure.freedoms.expand(vectors)
        joints = structure.freedoms.to_drawing(moved)[: len(self.joints), :3]
        along = self._shapes() @ structure.local(moved)[structure.mesh.element, None]
        for axis in np.flatnonzero(self._level) if own.any() else ():
            along[own, :, axis] = self._lever[own].transpose(0, 2, 1) @ joints[self._ends[own], axis]
        return Spread(joints, along)

    def uniform(self, vectors: Array) -> Spread:
        """The same vectors (3, column) everywhere."""
        return Spread(*(np.broadcast_to(vectors, (*own.shape, *vectors.shape)) for own in (self.joints, self.along)))

    def at_joints(self, accelerations: Spread, chosen: Array | None = None) -> Array:
        """(joint, 3, column) the forces, by the lever rule. Of those along members, the `chosen` (piece, 3) alone."""
        along, count = accelerations.along, len(self.joints)
        ends = (self._lever * self.along[:, None]) @ along.reshape(*along.shape[:2], 3 * along.shape[3])
        ends = ends.reshape(len(ends), 2, *along.shape[2:]) * (1.0 if chosen is None else chosen[:, None, :, None])
        shared = sum_by(self._ends.ravel(), ends.reshape(2 * len(ends), *along.shape[2:]), count)
        return np.asarray(shared + self.joints[:, None, None] * accelerations.joints)

    def loads(self, accelerations: Spread) -> Loads:
        """A case for each column. On each piece the load is the linear one with the same resultant and moment."""
        mesh, count = self.structure.mesh, accelerations.joints.shape[2]
        passed = (self._carried[:, None] & self._level) | (self.model.kinds[mesh.member] == "tie")[:, None]
        joints = np.pad(self.at_joints(accelerations, passed), ((0, 0), (0, 3), (0, 0)))
        kept = ~passed[..., None]
        piece = np.flatnonzero(self.along[:, :-1].any(axis=1))
        weights = np.array([4 - 6 * PLACES, 6 * PLACES - 2]) * (self.along[:, :-1] / mesh.length[:, None])[piece, None]
        values = np.zeros((len(piece), count, 2, 6))
        for axis in range(3):
            ends = weights @ accelerations.along[piece, :-1, axis] * kept[piece, axis, None]
            values[..., axis] = ends.transpose(0, 2, 1)
        case, piece = np.tile(np.arange(count), len(piece)), np.repeat(piece, count)
        lines = Lines(case, mesh.member[piece], mesh.start[piece], mesh.end[piece], values.reshape(-1, 2, 6))
        piece = np.flatnonzero(self.along[:, -1])
        forces = (self.along[piece, -1, None, None] * accelerations.along[piece, -1] * kept[piece]).transpose(0, 2, 1)
        case, piece = np.tile(np.arange(count), len(piece)), np.repeat(piece, count)
        points = Points(case, mesh.member[piece], mesh.start[piece], np.pad(forces.reshape(-1, 3), ((0, 0), (0, 3))))
        return Loads(joints, 0 * joints, points, lines)
