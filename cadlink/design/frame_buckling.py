"""Buckling of the frame as a whole, in which the joints that hold members themselves move: EN 1993-1-1 5.2.2.

A bay is a stretch of a run between the joints that may hold it in one direction. Buckling within a bay is a matter
of its own length. Here the modes are sought among the shapes that turning the bays' chords gives the structure,
with the whole geometric stiffness of those shapes. So one factorisation serves every combination. What a bay
bows beyond such a shape, as it nears its own critical load, is allowed for mode by mode.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array

from cadlink.common.arrays import Array, dot, norm, sum_by
from cadlink.design.holds import Holds
from cadlink.model import Model
from cadlink.results.field import MY, MZ, N
from cadlink.solver.analysis import Run
from cadlink.solver.factor import Sparse
from cadlink.solver.iteration import TRACE
from cadlink.solver.modes import slopes
from cadlink.solver.structure import Structure

STABLE = 25  # at a higher critical factor NEd/Ncr ≤ 0.04, and buckling may be ignored: 6.3.1.2(4)
STOCKY = 160  # the same for concrete: the critical factor of a swaying column at λlim, EN 1992-1-1 5.8.3.1
FIRST_ORDER = 10  # at a higher one the forces need no amplifying: 5.2.1(3)
SWAY = 1 / 200  # φ0 of 5.3.2(3), with no reduction for height or for the number of columns
BUCKLED = 0.02  # αcr − 1 stops here, so that a frame at or past its critical load has finite forces
DENSE = 700  # chords up to which every shape is looked at
RITZ = 0.985  # a cubic overrates a critical load by up to 1.3%, where bowing adds little
# A bay bent as a cantilever, or as two, buckles with its ends in place at BOWED ∫ EI w″² / ∫ w′², w being taken from
# its chord: 20.19 over 15. COUPLED is that mode's coupling with the bent shape, from the column with a spring on top.
BOWED, COUPLED = 1.346, 0.54
CORRECTED = 24  # the lowest modes, for which that is worked out
# Each piece's slope is a sum of Legendre's polynomials, whose squares integrate apart.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)
_LEGENDRE = np.polynomial.legendre.legvander(_NODES, 2).T * np.sqrt(np.outer([1, 3, 5], _WEIGHTS / 2))


@dataclass(frozen=True)
class Swaying:
    """Under one result."""

    lowest: float  # the frame's critical factor; infinite where it is too high to matter
    factors: Array  # (member, along y or z): that of the modes in which its bay turns
    added: Array  # (member, end, 6): the size of the forces that resisting the sway adds, in local axes


def acting_ties(model: Model) -> Array:
    """Of two ties that cross or oppose each other one acts, so each has half its stiffness. NaN for a lone tie."""
    share, ties = np.ones(len(model.members)), np.flatnonzero(model.kinds == "tie")
    share[ties] = np.nan
    if len(ties) > 1:
        from scipy.spatial import KDTree

        middles, along = model.place(ties, 0.5), model.axes[ties, 0]
        a, b = KDTree(middles).query_pairs(model.lengths[ties].max(), output_type="ndarray").T
        normal, offset = np.cross(along[a], along[b]), middles[b] - middles[a]
        sine = np.maximum(norm(normal), 1e-9)
        reach = [
            np.abs(dot(np.cross(offset, along[y]), normal)) / sine**2 / model.lengths[ties[x]]
            for x, y in ((a, b), (b, a))
        ]
        meet = (sine > 0.2) & (np.abs(dot(offset, normal)) < 0.05 * sine)
        crossing = meet & (np.maximum(*reach) < 0.45)
        # Ties that end on one joint oppose each other if they lie in one upright plane, and lean opposite ways.
        plan = along * (1 - np.eye(3)[model.up]) * np.sign(along[:, [model.up]])
        opposed = meet & (np.maximum(*reach) < 0.501) & (dot(plan[a], plan[b]) < -0.9 * norm(plan[a]) * norm(plan[b]))
        share[ties[np.r_[a[crossing | opposed], b[crossing | opposed]]]] = 0.5
    return share


class Frame:
    def __init__(
        self,
        holds: Holds,
        directions: Array,
        rigidity: Array,
        thrust: Array,
        share: Array,
        whole: Structure | None,
        cracked: float | None = None,
    ) -> None:
        """`directions` is (member, 2, 3), `rigidity` the EI against bending along each, `thrust` each member's
        greatest axial force of either sign, and `share` the part of each member's axial stiffness that acts.
        `whole` is the structure with all of it, if it is at hand. A frame with concrete keeps the share `cracked`
        of its stiffness when it sways."""
        self._rigidity, self._cracked, self._stable = rigidity, cracked or 1.0, STOCKY if cracked else STABLE
        self.holds, self.directions, model = holds, directions, holds.model
        problem = whole.problem if whole else Run(model).problem
        self._members = replace(problem.members, axial=problem.members.axial / np.maximum(share, TRACE))
        self.structure = whole if whole and (share == 1).all() else Structure(replace(problem, members=self._members))
        self.bay = np.column_stack([holds.bays(holds.meetings(d) | holds.forks(d)) for d in directions.swapaxes(0, 1)])
        self.bay[:, 1] += self.bay[:, 0].max() + 1
        self.length = np.bincount(self.bay.ravel(), np.repeat(model.lengths, 2))
        self.chords = self._chords()
        shapes, self._rest = self._basis(thrust)
        self._turns, self._moved = self.chords @ shapes, self.structure.freedoms.expand(shapes)
        self._slopes, x = slopes(self.structure, self._moved)
        self._member = self.structure.mesh.member
        self.places = np.repeat(self._member, x.shape[1]), x.ravel()

    def _chords(self) -> Sparse:
        """Sparse (bay, unknown): each chord's turn."""
        model, freedoms, runs = self.holds.model, self.structure.freedoms, self.holds.runs
        sense = np.where(runs.forward, 1, -1)[np.argsort(runs.member)]
        values = np.einsum("meij,mdj->mdei", freedoms.axes[model.ends], self.directions) * np.array([-1, 1])[:, None]
        values *= (sense[:, None] / self.length[self.bay])[..., None, None]
        rows, columns = np.broadcast_arrays(self.bay[..., None, None], freedoms.number[model.ends][:, None, :, :3])
        keep = (columns >= 0) & (values != 0)
        shape = (len(self.length), freedoms.count)
        return freedoms.on_unknowns(coo_array((values[keep], (rows[keep], columns[keep])), shape=shape)).tocsr()

    def _basis(self, thrust: Array) -> tuple[Array, float]:
        """Shapes (unknown, shape) of unit stiffness, and the factor under which none is left out."""
        weight = np.sqrt(sum_by(self.bay.ravel(), np.repeat(thrust * self.holds.model.lengths, 2), len(self.length)))
        rows = np.flatnonzero(weight * abs(self.chords).sum(axis=1) > 0)
        loads = (self.chords[rows] * weight[rows, None]).tocsr()
        if not len(rows):
            return np.zeros((loads.shape[1], 0)), np.inf
        if len(rows) <= DENSE:
            trials, moved = np.eye(len(rows)), self.structure.inverse(loads.T.toarray())
        else:  # block Lanczos, from chords that all lean one way and from noise
            block = np.random.default_rng(0).standard_normal((len(rows), 6 if len(rows) > 10_000 else 16))
            block[:, :3] = weight[rows, None] * (
                sum_by(self.bay.ravel(), self.directions.reshape(-1, 3), len(weight))[rows] + 0.01 * block[:, :3]
            )
            trials, moved = np.zeros((len(rows), 0)), np.zeros((loads.shape[1], 0))
            for _ in range(4 if len(rows) > 10_000 else 6):
                trials = np.hstack([trials, np.linalg.qr(block - trials @ (trials.T @ block))[0]])
                moved = np.hstack([moved, self.structure.inverse(loads.T @ trials[:, moved.shape[1] :])])
                block = loads @ moved[:, -block.shape[1] :]
        values, vectors = np.linalg.eigh(trials.T @ (loads @ moved))
        keep = np.flatnonzero(values > 1 / (4 * self._stable))[-150:]
        whole = len(rows) <= DENSE and len(keep) < 150
        rest = np.inf if whole or not len(keep) else 1 / (1.2 * values[-min(len(values) // 4, 150)])
        return moved @ vectors[:, keep] / np.sqrt(values[keep]), rest

    def under(self, thrust_at: Array, displacements: Array) -> Swaying:
        """`thrust_at` is the compression at `places`; `displacements` are the joints'."""
        model, count = self.holds.model, len(self.bay)
        factors, added = np.full((count, 2), np.inf), np.zeros((count, 2, 6))
        if not self._turns.shape[1]:
            return Swaying(np.inf, factors, added)
        thrust_at = thrust_at.reshape(len(self._member), -1)
        rows = self._slopes.reshape(-1, self._slopes.shape[-1])
        values, vectors = np.linalg.eigh(rows.T @ (rows * np.repeat(thrust_at.ravel(), 2)[:, None]))
        values, vectors = values[values > RITZ / self._stable], vectors[:, values > RITZ / self._stable]
        thrust = sum_by(self._member, thrust_at.mean(axis=1) * self.structure.mesh.length, count)
        work = sum_by(self.bay.ravel(), np.repeat(thrust, 2), len(self.length))
        turns = self._turns @ vectors
        critical, own = self._with_bowing(values, vectors, (work / self.length).clip(0))
        shares = work.clip(0)[:, None] * turns**2
        typical = (shares * turns**2).sum(axis=0) / (shares.sum(axis=0) + 1e-300) + 1e-300
        # A bay takes a mode's factor if it turns half as much as those that drive it, under a quarter of their force.
        force = (work / self.length).clip(0)[:, None]
        driving = (shares * force).sum(axis=0) / (shares.sum(axis=0) + 1e-300) + 1e-300
        part = np.minimum(4 * turns**2, typical) / typical * np.minimum(4 * force, driving) / driving
        reciprocal = (part * np.maximum(1 / critical, own)).max(axis=1, initial=0.0)[self.bay]
        if self._rest < self._stable:  # more modes than were sought: any column may be in one
            strain = thrust / model.lengths * self._members.axial
            heavy = (np.abs(model.axes[:, 0, model.up]) > 0.7) | (strain > strain.max() / 4)
            reciprocal = np.maximum(reciprocal, heavy[:, None] / self._rest)
        factors = np.where(reciprocal > 1 / self._stable, 1 / np.maximum(reciprocal, 1e-300), np.inf)
        if (low := critical * self._cracked < FIRST_ORDER).any():
            spare = 1 - part[:, low][self.bay].max(axis=1)
            added = self._resisting(
                vectors[:, low], critical[low] * self._cracked, work, turns[:, low], typical[low], displacements, spare
            )
        return Swaying(float(critical.min(initial=np.inf)), factors, added)

    def _with_bowing(self, values: Array, vectors: Array, force: Array) -> tuple[Array, Array]:
        """The modes' critical factors, from their reciprocals `values` in rising order; and (bay, mode) the reciprocal
        for a bay that bends in a mode. With a for sway and b for bowing, it is a root of (x − a)(x − b) = c a b."""
        shift, own = np.zeros(len(values)), np.zeros((len(force), len(values)))
        if len(values):
            a, (bow, strain) = values[-CORRECTED:], self._bows(vectors[:, -CORRECTED:])
            share = force[:, None] * bow / a  # of the work that the loads do in the mode
            alone = force[:, None] * bow / (BOWED * strain + 1e-300)
            b = (share * alone).sum(axis=0) / (share.sum(axis=0) + 1e-300)
            gap = np.abs(a - b) / 2
            shift[-CORRECTED:] = more = np.sqrt(gap**2 + COUPLED * share.sum(axis=0).clip(max=1) * a * b) - gap
            own[:, -CORRECTED:] = (np.minimum(alone, b) + more) * (share > share.max(axis=0) / 10 + 1e-6)
        return 1 / np.maximum(values / RITZ, values + shift), own

    def _bows(self, vectors: Array) -> tuple[Array, Array]:
        """(bay, mode) ∫ w′² and ∫ EI w″², with w taken from the chord."""
        model, member, count = self.holds.model, self._member, len(self.length)
        onto = np.einsum("mdj,mej->mde", self.directions, model.axes[:, 1:])[member, None]
        rows = (self._slopes.reshape(-1, len(vectors)) @ vectors).reshape(len(member), 3, 2, -1)
        mean, linear, square = np.tensordot(_LEGENDRE, onto @ rows, (1, 1)) ** 2
        stiffness = self._rigidity[member] / self.structure.mesh.length[:, None] ** 2
        whole, strain = (
            sum_by(self.bay[member].ravel(), terms.reshape(2 * len(member), -1), count)
            for terms in (mean + linear + square, stiffness[..., None] * (12 * linear + 60 * square))
        )
        bow = (whole - self.length[:, None] * (self._turns @ vectors) ** 2).clip(0)
        least = np.full(count, np.inf)
        np.minimum.at(least, self.bay, self._rigidity)
        return bow, np.maximum(strain, (np.pi**2 * least / self.length**2)[:, None] * bow)

    def _resisting(
        self,
        vectors: Array,
        critical: Array,
        work: Array,
        turns: Array,
        typical: Array,
        displacements: Array,
        spare: Array,
    ) -> Array:
        """A mode grows by 1/(αcr − 1) of what the loads and the imperfection give it. Members that resist it without
        being equivalent columns take those forces; of several modes, the root of the sum of squares."""
        structure, model = self.structure, self.holds.model
        moved = np.zeros((*structure.freedoms.free.shape, 1))
        moved[: len(model.joints), :, 0] = displacements
        drift = self.chords @ structure.freedoms.to_nodes(moved)[structure.freedoms.free][:, 0]
        # Where tension undoes the chords' work, bowing drives the mode, and the compressed bays alone tell its size.
        weights = np.where(work @ turns**2 > 1e-9 * np.abs(work) @ turns**2, work[:, None], work.clip(0)[:, None])
        size = np.abs(drift @ (weights * turns)) / np.maximum((weights * turns**2).sum(axis=0), 1e-300)
        stated = any(model.analysis.imperfection)
        most = (turns**2).max(axis=0)
        typical = np.where(typical > 1e-9 * most, typical, most + 1e-300)  # else no compressed bay turns
        leaning = SWAY * self._cracked / np.sqrt(typical)  # a softer frame resists the same lean with less
        size = (np.maximum(size, leaning) if stated else size + leaning) / np.maximum(critical - 1, BUCKLED)
        ends = structure.elements.end_forces(structure.states(self._moved @ (vectors * size))).reshape(
            -1, 2, 6, len(size)
        )
        ends = np.stack([ends[structure.mesh.tips[:, end], end] for end in range(2)], axis=1)
        found = np.sqrt(((ends * spare[:, None, None]) ** 2).sum(axis=-1))
        return np.asarray(found * np.isin(np.arange(6), (N, MY, MZ)))

    def lateral_springs(self, direction: Array, places: Array) -> Array:
        """(member, end) kN/m with which other members hold the marked ends sideways, between the run's forks.

        Every such joint is pushed at once, since the runs that a strut joins may all buckle together. What the run
        does not take itself, over how far the joint leaves the line between its forks, is the spring.
        """
        taken, shift = self._pushed(direction, places)
        off = shift - self.holds.between_forks(shift, self.holds.forks(direction))
        return np.where(taken > 0.02, taken / np.maximum(np.abs(off), 1e-12), 0.0)

    def adrift(self, direction: Array, tips: Array) -> Array:
        """(member, end) those of the marked ends whose own run takes most of a push, when all are pushed at once."""
        return np.asarray(tips & (self._pushed(direction, tips)[0] < 0.25))

    def _pushed(self, direction: Array, places: Array) -> tuple[Array, Array]:
        """(member, end) under ½ kN at each marked end: what other members take at its joint, and how far it moves."""
        holds, structure, model = self.holds, self.structure, self.holds.model
        found, axis = np.zeros(places.shape), np.abs(direction).argmax(axis=1)
        push = direction * np.sign(direction[np.arange(len(axis)), axis])[:, None]
        member, end = np.nonzero(places)
        if not len(member) or not len(structure.freedoms.node):
            return found, found
        joint, column = model.ends[member, end], axis[member]
        loads = np.zeros((*structure.freedoms.free.shape, 3))
        np.add.at(loads, (joint[:, None], np.arange(3), column[:, None]), push[member] / 2)
        freedoms = structure.freedoms
        moved = freedoms.expand(structure.inverse(freedoms.lead(freedoms.to_nodes(loads))[freedoms.free]))
        ends = structure.elements.end_forces(structure.states(moved)).reshape(-1, 2, 6, 3)[:, :, :3]
        ends = np.stack([ends[structure.mesh.tips[:, n], n] for n in range(2)], axis=1)
        local = np.einsum("mij,mj->mi", model.axes, push)
        own = np.einsum("mei,mi->me", ends[np.arange(len(axis)), :, :, axis], local)
        node = np.unique(holds.run[member] * len(model.joints) + joint, return_inverse=True)[1]
        found[member, end] = np.bincount(node, 0.5 - own[member, end])[node]
        shift = np.einsum("mei,mi->me", freedoms.to_drawing(moved)[model.ends, :3, axis[:, None]], push)
        return found, shift
