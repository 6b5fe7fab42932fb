"""The whole structure in a deformed state: its out-of-balance forces and its tangent stiffness.

A hinged end has a node of its own, which moves with its joint and turns apart from it. Loads keep their direction.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array, csc_array, diags_array, vstack

from cadlink.common.arrays import Array, gauss, norm, sum_by, unit
from cadlink.results.stresses import turn
from cadlink.sections.laws import law_of
from cadlink.sections.response import Response
from cadlink.solver.beam import Beams
from cadlink.solver.elements import Elements
from cadlink.solver.factor import Sparse
from cadlink.solver.freedoms import Freedoms
from cadlink.solver.nonlinear import corotation, rotations
from cadlink.solver.nonlinear.element import FLOOR, LocalBeams, Sections
from cadlink.solver.nonlinear.layout import lay_out
from cadlink.solver.slack_bracing import PLAY
from cadlink.solver.structure import Problem

KEYED = 1e5  # a hinge passes torque through a spring this much stiffer than the element
_GAUSS = gauss(4)


@dataclass(frozen=True)
class Pose:
    factor: float
    moved: Array  # (node, 6): movements, and the sums of the spins
    quaternions: Array
    middle: Array  # (beam element,)


@dataclass(frozen=True)
class Loading:
    """What one case or combination does at factor 1."""

    factors: Array  # of the cases
    nodal: Array  # (6 × node,) in the drawing's axes
    free: Array  # (element, 3) strain planes of temperature
    settled: Array  # (6 × node,) in the drawing's axes


@dataclass(frozen=True)
class Forces:
    pose: Pose
    internal: Array  # (6 × node,): of members and hinges
    sprung: Array  # (row of Frame.springs,)
    left: Array  # (unknown,): the loads less all that resists them
    stiffness: Sparse
    size: float  # kN: of the forces at work
    beams: corotation.Corotated
    ends: Array  # (beam element, 12) in the moving frames
    axial: Array  # (bar,)
    bar_strains: Array  # (bar, 1, 3)


class Frame:
    def __init__(self, problem: Problem) -> None:
        self.problem, model, members = problem, problem.model, problem.members
        self.mesh = mesh = lay_out(problem)
        beam = (model.kinds == "beam")[mesh.owner]
        self.beam, self.bar = np.flatnonzero(beam), np.flatnonzero(~beam)
        self.chord, self.axes = mesh.places[mesh.nodes[:, 1]] - mesh.places[mesh.nodes[:, 0]], model.axes[mesh.owner]
        self.length = norm(self.chord)
        rigid = replace(
            members, hinges=np.where((model.kinds == "beam")[:, None], np.inf, members.hinges), shear=0 * members.shear
        )
        self.linear = Elements(Beams(mesh, rigid, np.zeros(len(mesh.element)), np.zeros((len(mesh.element), 3))))

        self._hinged, side = np.nonzero(mesh.tips & np.isfinite(members.hinges[mesh.owner]) & beam[:, None])
        self.count = len(mesh.places) + len(side)
        self.turning = mesh.nodes.copy()
        self.turning[self._hinged, side] = np.arange(len(mesh.places), self.count)
        self._pairs = np.column_stack([mesh.nodes[self._hinged, side], self.turning[self._hinged, side]])
        keyed = KEYED / (members.torsion[mesh.owner] * self.length)[self._hinged]
        self._hinge_springs = np.column_stack([keyed, *[members.hinges[mesh.owner[self._hinged], side]] * 2])
        three = np.arange(3)
        self.slots = np.concatenate(
            [6 * mesh.nodes[..., None] + three, 6 * self.turning[..., None] + 3 + three], axis=2
        ).reshape(-1, 12)
        self._groups = [
            self.slots[self.beam],
            self.slots[self.bar][:, [0, 1, 2, 6, 7, 8]],
            (6 * self._pairs[..., None] + 3 + three).reshape(-1, 6),
        ]

        makes, index = model.profiles
        responses = [Response(m.section, m.material, turn(m)) for m in makes]
        self.beams = LocalBeams(
            Sections(responses, index[mesh.owner[self.beam]]),
            self.length[self.beam],
            1 / members.torsion[mesh.owner[self.beam]],
        )
        for number, member in enumerate(makes):
            if member.kind != "beam" and not member.section.parts:
                responses[number] = Response.of_area(member.section.A, law_of(member.material))
        self.bars = Sections(responses, index[mesh.owner[self.bar]])
        self._ties = (model.kinds == "tie")[mesh.owner[self.bar]]
        self._number()
        self._springs()

    def _number(self) -> None:
        """`basis` takes the unknowns to movements in the drawing's axes."""
        self.freedoms = freedoms = Freedoms(self.problem.model, self.problem.supports, self.count)
        freedoms.free[len(self.mesh.places) :, :3] = False
        node, direction = np.nonzero(freedoms.free)
        self.basis = self._directions(node, direction).T.tocsr()
        self.turns = direction >= 3
        # Rotations count as the movement that they cause over a typical element.
        self.reach = np.where(self.turns, np.median(self.length), 1.0)
        self.node = node
        rows = np.concatenate([np.repeat(slots, slots.shape[1], axis=1).ravel() for slots in self._groups])
        columns = np.concatenate([np.tile(slots, slots.shape[1]).ravel() for slots in self._groups])
        self._slanted = bool((self.problem.supports.axes != np.eye(3)).any())
        number = np.where(freedoms.free.ravel(), np.cumsum(freedoms.free) - 1, -1)
        size = 6 * self.count if self._slanted else len(node)
        rows, columns = (rows, columns) if self._slanted else (number[rows], number[columns])
        cells, self._cell = np.unique(
            np.where((rows < 0) | (columns < 0), -1, columns * size + rows), return_inverse=True
        )
        self._dropped = int(cells[0] < 0)
        cells = cells[self._dropped :]
        self._pattern = (
            (cells % size).astype(np.int32),
            np.searchsorted(cells, size * np.arange(size + 1)).astype(np.int32),
        )

    def _directions(self, node: Array, direction: Array) -> Sparse:
        return self._rows(
            (6 * node + 3 * (direction // 3))[:, None] + np.arange(3), self.freedoms.axes[node, direction % 3]
        )

    def _rows(self, slots: Array, values: Array) -> Sparse:
        keep = values != 0
        return coo_array((values[keep], (np.nonzero(keep)[0], slots[keep])), shape=(len(slots), 6 * self.count)).tocsr()

    def _springs(self) -> None:
        """Support springs, the springs of free spins, then soil at Gauss points: each a row of `springs`."""
        problem, mesh, spins = self.problem, self.mesh, self.problem.spins
        node, direction = np.nonzero(self.freedoms.springs)
        bed, piece = mesh.covered(problem.beds.member, problem.beds.start, problem.beds.end)
        t = np.tile(_GAUSS[0], len(piece))
        bed, piece = np.repeat(bed, 4), np.repeat(piece, 4)
        self.soil_piece, element = piece, mesh.element[piece]
        x, h = self.along(piece, t)[:, None], self.length[element, None]
        y, z = self.axes[element, 1], self.axes[element, 2]
        shapes = np.hstack(
            [z * (1 - 3 * x**2 + 2 * x**3), -y * h * x * (1 - x) ** 2, z * (3 - 2 * x) * x**2, y * h * (1 - x) * x**2]
        )
        rows = [
            self._directions(node, direction),
            self._rows(6 * spins.joint[:, None] + np.arange(3, 6), spins.axis),
            self._rows(self.slots[element], shapes),
        ]
        self.springs = vstack(rows).tocsr()
        self.spins, self.soil = (
            slice(len(node), len(node) + len(spins.joint)),
            slice(len(node) + len(spins.joint), None),
        )
        self.soil_lengths = mesh.length[piece] * np.tile(_GAUSS[1], len(piece) // 4)
        spin = np.full(len(spins.joint), np.median(1 / (problem.members.torsion * problem.model.lengths)))
        self._spring_stiffness = np.r_[
            self.freedoms.springs[node, direction], spin, problem.beds.stiffness[bed] * self.soil_lengths
        ]
        self.lifts = np.r_[
            np.zeros(self.soil.start, bool), np.array([not s.tension for s in problem.model.soils], bool)[bed]
        ]
        self._free_springs = self.springs @ self.basis

    def along(self, piece: Array, t: Array) -> Array:
        """Places in pieces as fractions of their elements."""
        mesh, element = self.mesh, self.mesh.element[piece]
        before = (mesh.start[piece] - mesh.start[mesh.rounds[0][element]]) * mesh.model.lengths[mesh.member[piece]]
        return np.asarray((before + t * mesh.length[piece]) / self.length[element])

    def loading(self, factors: Array) -> Loading:
        mesh, loads = self.mesh, self.problem.loads
        pieces = mesh.loads(loads) @ factors[:, None]
        mean = sum_by(
            mesh.element, (pieces.start + pieces.change / 2)[3:, :, 0].T * mesh.length[:, None], len(mesh.owner)
        )
        pieces.start[3:] = pieces.change[3:] = 0.0
        clamped = self.linear.loading(pieces)
        ends = self.linear.end_forces(clamped.clamped, clamped).reshape(-1, 4, 3) @ self.axes
        rest = ((0, self.count - len(loads.joints)), (0, 0))
        nodal = np.pad(loads.joints @ factors, rest).ravel() - np.bincount(
            self.slots.ravel(), ends.ravel(), 6 * self.count
        )
        settled = self.freedoms.to_drawing(np.pad(loads.settlements @ factors, rest)[..., None]).ravel()
        return Loading(factors, nodal, mean[:, [0, 2, 1]] * [1, -1, 1] / self.length[:, None], settled)

    def at_rest(self) -> Pose:
        return Pose(0.0, np.zeros((self.count, 6)), np.tile([1.0, 0, 0, 0], (self.count, 1)), np.zeros(len(self.beam)))

    def shifted(self, pose: Pose, step: Array, factor: float, load: Loading) -> Pose:
        """Moved by `step` in the unknowns and by `factor` more of the load, with its settlements."""
        move = (self.basis @ (step - factor * (load.settled @ self.basis)) + factor * load.settled).reshape(-1, 6)
        return Pose(
            pose.factor + factor, pose.moved + move, rotations.turned(pose.quaternions, move[:, 3:]), pose.middle
        )

    def bracing(self, forces: Forces) -> Sparse | None:
        """The stiffness that slack ties would add by tightening, if there are any with little play."""
        strain, nodes = forces.bar_strains[:, 0, 0] / FLOOR, self.mesh.nodes
        if not len(tie := self.bar[self._ties & (strain < 0) & (strain > -PLAY)]):
            return None
        along = unit(self.chord[tie] + np.diff(forces.pose.moved[nodes[tie], :3], axis=1)[:, 0])
        root = np.sqrt(self.problem.members.axial[self.mesh.owner[tie]] * self.length[tie])[:, None]
        rows = self._rows(self.slots[tie][:, [0, 1, 2, 6, 7, 8]], np.hstack([-along, along]) / root) @ self.basis
        return rows.T @ rows

    def forces(self, pose: Pose, load: Loading, held: Loading) -> Forces:
        beam, bar, nodes = self.beam, self.bar, self.mesh.nodes
        free, turned = held.free + pose.factor * load.free, rotations.matrices(pose.quaternions)
        apart, own = pose.moved[nodes[:, 1], :3] - pose.moved[nodes[:, 0], :3], self.axes.transpose(0, 2, 1)[:, None]
        beams = corotation.Corotated(self.chord[beam], apart[beam], turned[self.turning[beam]] @ own[beam])
        local, tangent, middle = self.beams.respond(beams.deformations, pose.middle, free[beam])
        ends, stiffness = beams.spread(local, tangent)
        parts = [beams.to_drawing(ends, stiffness)]

        direction, length, elongation = corotation.stretch(self.chord[bar], apart[bar])
        strain = elongation / self.length[bar] - free[bar, 0]
        taut = np.where(self._ties & (strain < 0), FLOOR, 1.0)
        strains = (strain * taut)[:, None, None] * [1, 0, 0]
        force, modulus = self.bars.at(strains, np.arange(len(bar)))
        parts.append(corotation.bars(direction, length, force[:, 0, 0], taut * modulus[:, 0, 0, 0] / self.length[bar]))
        if len(self._hinged):
            parts.append(corotation.hinges(turned[self._pairs] @ own[self._hinged], self._hinge_springs))

        internal = sum(np.bincount(s.ravel(), f.ravel(), 6 * self.count) for s, (f, _) in zip(self._groups, parts))
        values = np.bincount(self._cell, np.concatenate([k.ravel() for _, k in parts]))[self._dropped :]
        matrix = csc_array((values, *self._pattern), shape=(len(self._pattern[1]) - 1,) * 2)
        matrix = (self.basis.T @ matrix @ self.basis).tocsc() if self._slanted else matrix
        squeeze = self.springs @ pose.moved.ravel()
        squeeze[: self.spins.start] -= (self.springs @ (held.settled + pose.factor * load.settled))[: self.spins.start]
        acting = self._spring_stiffness * np.where(self.lifts & (squeeze > 0), FLOOR, 1.0)
        if len(acting):
            matrix = (matrix + self._free_springs.T @ diags_array(acting) @ self._free_springs).tocsc()
        applied = held.nodal + pose.factor * load.nodal
        left = (applied - internal) @ self.basis - (acting * squeeze) @ self._free_springs
        arm = np.repeat([1.0, self.problem.model.size], 3)
        size = max(
            np.abs(f.reshape(-1, 6) / arm).max(initial=0.0) for f in (applied, ends, force[:, 0, :1] * np.ones(6))
        )
        size = max(size, np.abs(free * [1, 0, 0.1] / self.problem.members.axial[self.mesh.owner, None]).max())
        return Forces(
            replace(pose, middle=middle),
            np.asarray(internal),
            acting * squeeze,
            left,
            matrix,
            size,
            beams,
            ends,
            force[:, 0, 0],
            strains,
        )
