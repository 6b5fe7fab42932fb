"""Element stiffness and fixed-end forces, from the member law and the conditions at the two ends."""

from dataclasses import dataclass, replace

import numpy as np

from cadlink.common.arrays import Array
from cadlink.solver.beam import Beams
from cadlink.solver.blocks import Blocks, Kinds
from cadlink.solver.mesh import PieceLoads

# Stretch a plain element to another length, keeping its strain and its turns: each part of its state goes with this
# power of the length. So one element stands for all of its make, unless shear or a spring sets a length of its own.
POWERS = np.array([1, 1, 1, 0, 0, 0, 0, -2, -2, -1, -1, -1])
AT_NODES, ON_NODES = np.tile(POWERS[:6], 2), np.tile(POWERS[6:], 2)  # the movements and the forces of both ends


@dataclass(frozen=True)
class Loading:
    """What member loads do, with one column for each load."""

    pieces: PieceLoads
    gained: Array  # (piece, 12, column): what they add to the state over a piece, from just past its start
    total: Array  # (element, 12, column): the same over an element
    clamped: Array  # (element, 12, column): the start state when the nodes stand still


def _blocks(values: Array, kinds: Kinds, rows: Array = POWERS, columns: Array = POWERS) -> Blocks:
    return Blocks(values, kinds, rows[:, None] - columns)


def _kinds(beams: Beams, member: Array, length: Array, *traits: Array, sprung: Array | bool = False) -> Kinds:
    if not beams.plain:
        return Kinds.apart(len(member))
    model, members = beams.mesh.model, beams.members
    make = np.where(model.tapered[member], -1 - np.arange(len(member)), model.profiles[1][member])
    return Kinds.of([make, members.axial[member], length * (sprung | model.analysis.shear), *traits], length)


def _steps(beams: Beams) -> Blocks:
    """The state at each piece's end from that at its start."""
    mesh = beams.mesh
    kinds = _kinds(beams, mesh.member, mesh.length)
    first = kinds.first
    mesh = replace(mesh, element=mesh.element[first], start=mesh.start[first], end=mesh.end[first])
    beams = Beams(mesh, beams.members, beams.soil[first], beams.thrust[first])
    return _blocks(beams.across(np.repeat(np.eye(12)[:, None], len(first), axis=1)), kinds)


class Elements:
    """An element's solution is its state at its start. All is in local axes."""

    def __init__(self, beams: Beams) -> None:
        self.beams, mesh = beams, beams.mesh
        self.steps, length = _steps(beams), np.bincount(mesh.element, mesh.length)
        springs = np.where(mesh.tips, beams.members.hinges[mesh.owner], np.inf)
        bar = mesh.tips & (mesh.model.kinds != "beam")[mesh.owner, None]
        slides = mesh.tips & mesh.model.sliding[mesh.owner]
        sprung = np.asarray(((springs > 0) & (springs < np.inf)).any(axis=1))
        kinds = _kinds(beams, mesh.owner, length, *springs.T, *(bar + 2 * slides).T, sprung=sprung)
        first = kinds.first
        transfer = self._transfer(kinds)
        tied, loose = self._conditions(mesh.owner[first], length[first], springs[first], bar[first], slides[first])
        joined = tied > 0
        joined[bar[first, 0], 0, 3] = False  # a bar's spin is counted from zero at its start
        joined = joined.reshape(-1, 12)

        at_start, at_end = (
            np.tile(np.eye(6), 2) * np.c_[tied[:, n], (2 * n - 1) * loose[:, n]][:, None] for n in (0, 1)
        )
        rows, lengths = np.concatenate([at_start, at_end @ transfer], axis=1), length[first, None] ** -AT_NODES
        solution = (
            np.linalg.inv(rows * lengths[..., None]) * lengths[:, None]
        )  # all rows are angles: pivots compare fairly
        shapes = solution * (tied.reshape(-1, 12) * joined)[:, None]
        forces = np.concatenate([np.broadcast_to(-np.eye(12)[6:], at_end.shape), transfer[:, 6:]], axis=1)
        forces *= joined[..., None]
        stiffness = forces @ shapes
        self.shapes = _blocks(shapes, kinds, columns=AT_NODES)  # the start state for a unit movement of each node
        self.stiffness = _blocks((stiffness + stiffness.transpose(0, 2, 1)) / 2, kinds, ON_NODES, AT_NODES)
        self._forces, self._turn = _blocks(forces, kinds, ON_NODES), _blocks(transfer[:, 3:6], kinds, POWERS[3:6])
        self._clamp, self._joined = _blocks(-solution[:, :, 6:] @ at_end, kinds), joined[kinds.kind, 6:, None]

    def _transfer(self, kinds: Kinds) -> Array:
        """(kind, 12, 12): the state at an element's end from that at its start."""
        mesh = self.beams.mesh
        found = self.steps.dense(mesh.rounds[0][kinds.first])
        for pieces in mesh.rounds[1:]:
            kind = kinds.kind[mesh.element[pieces]]
            own = kinds.first[kind] == mesh.element[pieces]
            found[kind[own]] = self.steps.dense(pieces[own]) @ found[kind[own]]
        return found

    def _conditions(
        self, owner: Array, length: Array, springs: Array, bar: Array, slides: Array
    ) -> tuple[Array, Array]:
        """(element, end, 6) for tied·(the member's movement − the node's) ∓ loose·force = 0: hinges and springs."""
        members = self.beams.members
        flexibility = members.bending[owner].max(axis=(1, 2))
        bending = 1 / (np.where(flexibility > 0, flexibility, members.axial[owner] / length**2) * length)
        tied, loose = np.ones((len(owner), 2, 6)), np.zeros((len(owner), 2, 6))
        loose[:, :, 4:] = (1 / (springs + bending[:, None]))[..., None]
        tied[:, :, 4:] = np.where(springs > 0, 1 - bending[:, None] * loose[:, :, 4], 0.0)[..., None]
        # A bar takes no torque: it is loose at its end.
        tied[bar[:, 1], 1, 3], loose[bar[:, 1], 1, 3] = 0.0, (members.torsion[owner] * length)[bar[:, 1]]
        tied[slides, 0], loose[:, :, 0] = 0.0, slides * (members.axial[owner] * length)[:, None]
        return tied, loose

    def end_forces(self, state: Array, loading: Loading | None = None) -> Array:
        """What the nodes exert on each element. In balance with its loads, whatever rounding the state holds."""
        found = self._forces @ state
        if loading and loading.total.any():
            found[:, 6:] += loading.total[:, 6:] * self._joined
        return found

    def last_turns(self, state: Array, loading: Loading) -> Array:
        """(element, 3, column): how its own end has turned, which a hinge lets differ from the node."""
        return np.asarray(self._turn @ state + loading.total[:, 3:6])

    def loading(self, loads: PieceLoads) -> Loading:
        mesh = self.beams.mesh
        gained = np.zeros((len(mesh.element), 12, loads.start.shape[2]))
        if loads.start.any() or loads.change.any():
            gained = self.beams.across(np.zeros((12, *loads.start.shape[1:])), loads)
        total = gained[mesh.rounds[0]]
        for rank, pieces in enumerate(mesh.rounds):
            pieces = pieces if rank else pieces[np.isin(pieces, np.nonzero(loads.point)[1])]
            state = total[mesh.element[pieces]] * bool(rank)
            state[:, 6:] -= loads.point[:, pieces].transpose(1, 0, 2)
            total[mesh.element[pieces]] = self.steps.dense(pieces) @ state + gained[pieces]
        return Loading(loads, gained, total, self._clamp @ total if total.any() else total)

    def piece_states(self, state: Array, loading: Loading | None = None) -> Array:
        """(piece, 12, column): the state just past each piece's start."""
        mesh = self.beams.mesh
        found = state[mesh.element]
        if loading and loading.pieces.point.any():
            found[:, 6:] -= loading.pieces.point.transpose(1, 0, 2)
        for pieces in mesh.rounds[1:]:
            found[pieces] = self.steps.dense(pieces - 1) @ found[pieces - 1]
            if loading:
                found[pieces] += loading.gained[pieces - 1]
                found[pieces, 6:] -= loading.pieces.point[:, pieces].transpose(1, 0, 2)
        return np.asarray(found)
