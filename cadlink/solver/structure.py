"""A mesh assembled, factorised once, and solved for any number of loads."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import diags_array, vstack

from cadlink.common.arrays import Array, combined, flat
from cadlink.diagnostics import fault
from cadlink.model import Model
from cadlink.results.field import Field, N
from cadlink.solver.beam import REACH, Beams, growth
from cadlink.solver.elements import Elements
from cadlink.solver.equations import definite
from cadlink.solver.factor import Sparse
from cadlink.solver.freedoms import Freedoms, Spins
from cadlink.solver.loads import Loads
from cadlink.solver.mesh import Mesh, PieceLoads, divide
from cadlink.solver.properties import Beds, Members, Supports

MAX_DIVISIONS = 20_000


@dataclass(frozen=True)
class Problem:
    """A model as arrays. A state of ties and soil is another problem, with other members and beds."""

    model: Model
    members: Members
    supports: Supports
    spins: Spins
    beds: Beds
    loads: Loads


@dataclass(frozen=True)
class Solution:
    """The last axis of each array is the load column."""

    beams: Beams
    factors: Array  # (case, column)
    displacements: Array  # (joint, 6, …) in the drawing's axes
    reactions: Array  # (support, 6, …)
    end_rotations: Array  # (member, 2, 3, …)
    torques: Array  # (spin, …) that the springs of free spins take
    states: Array  # (piece, 12, …)
    loads: PieceLoads
    effort: Array  # (…) kN: the size of the forces at work

    def field(self, weights: Array) -> Field:
        """Of a sum of the columns."""
        return self.beams.field(combined(self.states, weights), self.loads @ weights[:, None])

    def sample(self, member: Array, x: Array, before: Array) -> Array:
        """(place, quantity, column): forces and movements for every column at once."""
        piece, t = self.field(np.zeros(self.states.shape[2])).locate(member, x, before)
        return self.beams.at(self.states, self.loads, piece, t)


def axial_forces(mesh: Mesh, field: Field) -> Array:
    """(piece, 3): N as terms in t. Loads are linear over a piece, so N is a parabola."""
    places, x = np.array([0.1, 0.5, 0.9]), mesh.start * mesh.model.lengths[mesh.member]
    values = np.column_stack([field.sample(mesh.member, x + t * mesh.length)[:, N] for t in places])
    return np.asarray(values @ np.linalg.inv(np.vander(places, increasing=True)).T)


def greatest(member: Array, values: Array, count: int) -> Array:
    found = np.zeros(count)
    np.maximum.at(found, member, values)
    return found


class Structure:
    def __init__(self, problem: Problem, axial: Field | None = None, divisions: Array | int = 1) -> None:
        """`axial` gives the forces of a second-order analysis; `divisions` is the least number of elements."""
        self.problem, model, beds = problem, problem.model, problem.beds
        count = len(model.members)
        thrust = greatest(axial.member, np.abs(axial.terms[:, N]).sum(axis=1), count) if axial else np.zeros(count)
        needed = growth(problem.members, greatest(beds.member, beds.stiffness, count), thrust) * model.lengths / REACH
        if needed.max() > MAX_DIVISIONS:
            worst = int(needed.argmax())
            raise fault("member-too-slender", model.members[worst].origin.layer, model.place(worst, 0.5))
        self.mesh = mesh = divide(model, np.maximum(np.ceil(needed).astype(int), divisions), problem.loads, beds)
        forces = axial_forces(mesh, axial) if axial else np.zeros((len(mesh.element), 3))
        self.elements = Elements(Beams(mesh, problem.members, mesh.soil(beds), forces))
        self.freedoms = Freedoms(model, problem.supports, len(mesh.places))
        self._ends = self.freedoms.ends(mesh.nodes, model.axes[mesh.owner])
        self._spins = self.freedoms.spinning(problem.spins)
        self._spin_stiffness = float(np.median(1 / (problem.members.torsion * model.lengths)))

    def assemble(self, matrices: Sparse) -> Sparse:
        """From element matrices in local axes, along a diagonal."""
        return self.freedoms.assemble(self._ends, matrices)

    @cached_property
    def stiffness(self) -> Sparse:
        freedoms, sprung = self.freedoms, self.freedoms.springs > 0
        found = self.assemble(self.elements.stiffness.sparse)
        if len(springs := np.r_[np.full(self._spins.shape[0], self._spin_stiffness), freedoms.springs[sprung]]):
            rows = vstack([self._spins, freedoms.along(sprung)], "csr")
            found += freedoms.assemble(rows, diags_array(springs, format="csr"))
        return found

    @cached_property
    def inverse(self) -> Callable[[Array], Array]:
        """Raises Singular."""
        return definite(self.stiffness, self.freedoms.node, self.mesh.places)

    def scales(self) -> Array:
        """A typical stiffness for each unknown, the same for all of a node's directions."""
        mesh, freedoms = self.mesh, self.freedoms
        axial = (mesh.divisions / (self.problem.members.axial * mesh.model.lengths))[mesh.owner]
        found = np.zeros(freedoms.free.shape)
        found[freedoms.free] = self.stiffness.diagonal()
        found = found.reshape(-1, 2, 3).max(axis=2)
        found[:, 0] = np.bincount(mesh.nodes.ravel(), np.repeat(axial, 2), len(found))
        found[found[:, 0] == 0, 0] = np.median(axial)  # a joint of links alone
        return np.asarray(np.repeat(found, 3, axis=1)[freedoms.free])

    def local(self, moved: Array) -> Array:
        """Movements of the nodes (node, 6, column) at each element's ends, in its axes."""
        found = self._ends @ flat(self.freedoms.to_drawing(moved))
        return np.asarray(found.reshape(len(self.mesh.owner), 12, moved.shape[2]))

    def states(self, moved: Array) -> Array:
        """What those movements add to each element's start state."""
        return self.elements.shapes @ self.local(moved)

    def solve(self, factors: Array) -> Solution:
        """Corrects until the nodes balance. Forces are summed from the corrections, not worked out from the final
        movements, which keeps their digits where a stiff member rides on a soft support."""
        problem, mesh, freedoms, elements = self.problem, self.mesh, self.freedoms, self.elements
        model = problem.model
        inner = ((0, len(mesh.places) - len(model.joints)), (0, 0), (0, 0))
        applied = freedoms.to_nodes(np.pad(combined(problem.loads.joints, factors), inner))
        settled = np.pad(combined(problem.loads.settlements, factors), inner)
        loading = elements.loading(mesh.loads(problem.loads) @ factors)
        moved = freedoms.follow(settled * ~freedoms.moves[..., None])
        state = loading.clamped + (self.states(moved) if moved.any() else 0.0)
        per_force = np.repeat([1.0, 1 / model.size], 3)  # a moment counts as a force at the structure's size

        def size(forces: Array) -> Array:
            return np.asarray(np.tile(per_force, len(forces) * forces.shape[1] // 6) @ np.abs(flat(forces)))

        def on_nodes(rows: Sparse, forces: Array) -> Array:
            return freedoms.to_nodes((rows.T @ forces).reshape(applied.shape))

        effort, before = None, np.inf
        for attempt in range(40):
            ends = elements.end_forces(state, loading)
            taken = on_nodes(self._ends, flat(ends)) - applied
            torques = self._spin_stiffness * (self._spins @ flat(freedoms.to_drawing(moved)))
            left = freedoms.springs[..., None] * (settled - moved) - taken - on_nodes(self._spins, torques)
            left = freedoms.lead(left)
            if effort is None:
                effort = (size(ends) + size(applied) + size(left)) / 2 + 1e-300
            error = (size(left * freedoms.free[..., None]) / effort).max(initial=0.0)
            if error < 1e-11 or error > 0.9 * before:
                break
            step = freedoms.expand(self.inverse(left[freedoms.free]))
            state += self.states(step)
            moved, before = moved + step, error if attempt else np.inf
        supports = problem.supports
        if freedoms.rigid:  # a support takes what reaches it through a rigid part too
            sprung = freedoms.springs[..., None] * (settled - moved)
            taken = np.where(freedoms.moves[..., None], sprung, freedoms.lead(taken - sprung))
        taken[supports.joint] *= (supports.held | (supports.springs > 0))[..., None]
        last = elements.last_turns(state, loading)[mesh.tips[:, 1]]
        turned = model.axes.transpose(0, 2, 1)[:, None] @ np.stack([state[mesh.tips[:, 0], 3:6], last], axis=1)
        return Solution(
            elements.beams,
            factors,
            freedoms.to_drawing(moved)[: len(model.joints)],
            freedoms.to_drawing(taken)[supports.joint],
            turned,
            torques,
            elements.piece_states(state, loading),
            loading.pieces,
            np.asarray(effort),
        )
