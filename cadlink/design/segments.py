"""Segments: the stretches of runs between restraints, with their forces and their elastic critical loads."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cadlink.common.arrays import Array
from cadlink.design.elastic import Elastic
from cadlink.design.frame_buckling import Frame, Swaying, acting_ties
from cadlink.design.holds import Holds, hinged, straight_runs
from cadlink.design.layout import BOTH, Layout, principal_directions
from cadlink.design.thin_walled import ThinWalled
from cadlink.results.envelopes import Envelope
from cadlink.results.field import FORCES, MY, MZ, VY, VZ, N
from cadlink.solver.structure import Structure

NOISE = 1e-7  # of the largest force in a result: anything less is rounding
CRACKED = 0.4 / 1.2  # of Ecm Ic, at the ultimate limit state: EN 1992-1-1 (H.3) and (5.20)
MANY = 200_000  # members times results, past which those that lie between others are left out


class Diagram(NamedTuple):
    """A moment over each stretch (result, stretch)."""

    first: Array
    last: Array
    middle: Array
    peak: Array  # with its sign
    spread: Array  # most of the load across it is distributed


@dataclass(frozen=True)
class Loaded:
    """A block of results. Arrays are (result, segment) unless said."""

    positions: Array  # (result,) in the envelope
    forces: Array  # (result, element, 4, 6): at each element's start, middle and end, and where My peaks
    x: Array  # (result, element, 4) along the member
    swaying: list[Swaying]


class Segments:
    def __init__(
        self, envelope: Envelope, elastic: Elastic, structure: Structure | None = None, convex: bool = True
    ) -> None:
        """Unless the checks are `convex`, no result is left out for lying between others."""
        self._structure, self._convex = structure, convex
        self.envelope, self.elastic, self.model = envelope, elastic, envelope.results[0].model
        self.holds = Holds(self.model, straight_runs(self.model))
        self._directions = principal_directions(self.model, elastic.turn)
        self._frames: dict[bytes, Frame] = {}
        self._beams: dict[Frame, ThinWalled] = {}
        adrift = self.holds.pinned_tips()
        if adrift.any():
            frames = dict.fromkeys(map(self._frame, range(len(envelope.results))))
            adrift = np.any([frame.adrift(self._directions[:, 0], adrift) for frame in frames], axis=0)
        self.layout = layout = Layout(self.holds, elastic.turn, adrift)
        makes = self.model.profiles[1][layout.member] + 1j * layout.stated[layout.member] @ [1, np.pi]
        changes = np.zeros(len(layout.place), bool)
        changes[layout.before[1:]] = makes[1:] != makes[:-1]
        changes |= layout.held(1) & layout.at_nodes(np.repeat(elastic.cracks[:, None], 2, axis=1))
        along = np.ones(len(layout.place), bool)  # within a restraint that runs on, no node ends a segment
        for end in range(2):
            along[layout.before + end] &= layout.drawn_along > 0
        inside = along & ~layout.fork & ~layout.at_nodes(layout.junctions[0])
        self.spans = layout.stretches(layout.held(1))
        self.first = layout.stretches((layout.held(0) & ~inside) | layout.held(1) & layout.fork | changes)
        self.member, self.run = layout.member[self.first[:-1]], layout.run[self.first[:-1]]
        self.of_element = np.repeat(np.arange(len(self.member)), np.diff(self.first))

    def most(self, values: Array) -> Array:
        """From (…, element) to (…, segment)."""
        return np.asarray(np.maximum.reduceat(values, self.first[:-1], axis=-1))

    def through(self, first: Array, values: Array) -> Array:
        """From other stretches to segments: the greatest of those that each overlaps."""
        return self.most(np.repeat(values, np.diff(first), axis=-1))

    def sample(self, envelope: Envelope) -> Iterator[tuple[Array, Array, Array]]:
        """Positions, forces about the principal axes with shear along the run, and their places."""
        layout, model = self.layout, self.model
        member, before = np.repeat(layout.member, 3), layout.x > layout.x.mean(axis=1, keepdims=True)
        c, s = (f(self.elastic.turn)[layout.member, None].round(15) for f in (np.cos, np.sin))
        screened = self._convex and len(model.members) * len(envelope.results) > MANY
        for positions, values in envelope.samples(member, layout.x.ravel(), before.ravel(), screened):
            # In memory the places and the forces come first: NumPy is slow along a short last axis.
            found = np.empty((6, 4, len(values), len(layout.member))).transpose(2, 3, 1, 0)
            forces = found[:, :, :3]
            forces[:] = values[..., FORCES].reshape(forces.shape)
            for y, z in ((VY, VZ), (MZ, MY)) if self.elastic.turn.any() else ():
                forces[..., y], forces[..., z] = (
                    c * forces[..., y] + s * forces[..., z],
                    c * forces[..., z] - s * forces[..., y],
                )
            forces[..., VY : VZ + 1] *= np.where(layout.forward[layout.member], 1, -1)[:, None, None]
            sizes = np.abs(forces)
            noise = NOISE * sizes.max(axis=(1, 2, 3), keepdims=True)
            np.copyto(forces, 0.0, where=sizes < noise)
            a, m, b = forces.transpose(2, 0, 1, 3)
            slope, curve = 4 * m - 3 * a - b, 2 * (a + b - 2 * m)
            rise, bend = (np.where(curve[..., MY] != 0, terms[..., MY], terms[..., MZ]) for terms in (slope, curve))
            t = (-rise / np.where(bend == 0, np.inf, 2 * bend)).clip(0, 1)[..., None]
            x = np.concatenate(
                [np.broadcast_to(layout.x, forces.shape[:3]), layout.x[:, :1] + t * np.diff(layout.x[:, ::2])], axis=2
            )
            peak = a + t * (slope + t * curve)
            found[:, :, 3] = peak * (np.abs(peak) >= noise[:, 0])
            yield positions, found, x

    @cached_property
    def _thrust(self) -> Array:
        member = np.repeat(np.arange(len(self.model.members)), 2)
        x = self.model.lengths[member] * np.tile([0.0, 1.0], len(member) // 2)
        blocks = [np.abs(values[..., N]).max(axis=0) for _, values in self.envelope.samples(member, x, x > 0, True)]
        return np.asarray(np.max(blocks, axis=0).reshape(-1, 2).max(axis=1))

    @cached_property
    def _ties(self) -> Array:
        return acting_ties(self.model)

    def _frame(self, position: int) -> Frame:
        """With the lone ties as that result leaves them."""
        taut = ~np.isin(np.arange(len(self._ties)), self.envelope.results[position].slack)
        share = np.where(np.isnan(self._ties), taut, self._ties)
        if (key := share.tobytes()) not in self._frames:
            rigidity = np.column_stack([self.elastic.walls.EIz, self.elastic.EIy])
            left = min(CRACKED / self.model.analysis.cracked, 1.0) if self.elastic.cracks.any() else None
            self._frames[key] = Frame(
                self.holds, self._directions, rigidity, self._thrust, share, self._structure, left
            )
        return self._frames[key]

    def frame(self, position: int) -> tuple[Frame, ThinWalled]:
        """That result's frame, and the runs as it holds them."""
        if (frame := self._frame(position)) not in self._beams:
            layout, holds = self.layout, self.holds
            springs = layout.at_nodes(frame.lateral_springs(layout.directions[:, 0], layout.junctions[0]))
            twisting = layout.at_nodes(holds.twist_springs() * (not self.model.plane))
            walls = self.elastic.along(layout)
            self._beams[frame] = ThinWalled(layout, walls, springs, np.where(twisting > 1e-9, twisting, 0.0))
        return frame, self._beams[frame]

    def loaded(self) -> Iterator[Loaded]:
        """Blocks whose results share a frame."""
        for positions, forces, x in self.sample(self.envelope):
            frames = [self.frame(position)[0] for position in positions.tolist()]
            for frame in dict.fromkeys(frames):
                own = np.array([other is frame for other in frames]) if len(set(frames)) > 1 else slice(None)
                element, t = self._locate(*frame.places)
                weights = np.array([(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)]).T
                swaying = [
                    frame.under(-(values[element, :3, N] * weights).sum(axis=1), self.envelope.results[n].displacements)
                    for n, values in zip(positions[own].tolist(), forces[own])
                ]
                yield Loaded(positions[own], forces[own], x[own], swaying)

    def _locate(self, member: Array, x: Array) -> tuple[Array, Array]:
        along = self.layout.along(member, x / self.model.lengths[member])
        element = np.searchsorted(self.layout.start, along) - 1
        return element, (along - self.layout.start[element]) / self.layout.length[element]

    def with_sway(self, block: Loaded) -> Array:
        """The forces, grown by what resisting the frame's sway adds."""
        layout, added = self.layout, np.array([own.added for own in block.swaying])
        if not added.any():
            return block.forces
        c, s = (np.abs(f(self.elastic.turn))[:, None] for f in (np.cos, np.sin))
        added[..., MY], added[..., MZ] = (
            c * added[..., MY] + s * added[..., MZ],
            c * added[..., MZ] + s * added[..., MY],
        )
        added[added < NOISE * np.abs(block.forces).max()] = 0.0
        share = (block.x / self.model.lengths[layout.member, None])[..., None]
        more = added[:, layout.member, :1] * (1 - share) + added[:, layout.member, 1:] * share
        ties = (self.model.kinds == "tie")[layout.member, None, None]
        return np.asarray(block.forces + np.where((block.forces > 0) | ties, more, -more))

    def diagram(self, forces: Array, moment: int, first: Array) -> Diagram:
        """Over the stretches that start at these elements."""
        layout, values, shear = self.layout, forces[..., moment], forces[..., VZ if moment == MY else VY]
        starts, lasts = first[:-1], first[1:] - 1
        high, low = (
            np.maximum.reduceat(values.max(axis=2), starts, axis=1),
            np.minimum.reduceat(values.min(axis=2), starts, axis=1),
        )
        along = (layout.start[starts] + layout.start[lasts] + layout.length[lasts]) / 2
        element = (np.searchsorted(layout.start, along) - 1).clip(starts, lasts)
        t = (along - layout.start[element]) / layout.length[element]
        middle = (values[:, element, :3] * np.array([(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)]).T).sum(
            axis=2
        )
        jumps = np.abs(shear[..., 0] - np.roll(shear[..., 2], 1, axis=1))
        jumps[:, starts] = 0.0
        spread = np.add.reduceat(np.abs(shear[..., 2] - shear[..., 0]) - 0.1 * jumps, starts, axis=1) >= 0
        return Diagram(values[:, starts, 0], values[:, lasts, 2], middle, np.where(high >= -low, high, low), spread)

    def _between(self, stops: Array) -> tuple[Array, Array, Array]:
        """Stretches between these nodes: their first elements, their lengths, and their two end nodes."""
        layout, first = self.layout, self.layout.stretches(stops)
        nodes = np.array([layout.before[first[:-1]], layout.before[first[1:] - 1] + 1])
        return first, layout.place[nodes[1]] - layout.place[nodes[0]], nodes

    @cached_property
    def free_ended(self) -> tuple[Array, Array]:
        """(segment,) whether it belongs to a cantilever, along y and along z."""
        found = [(self._between(held), held) for held in (self.layout.held(0), self.layout.held(1))]
        along_y, along_z = (
            self.through(first, ~(held[nodes[0]] & held[nodes[1]])) for (first, _, nodes), held in found
        )
        return along_y, along_z

    @cached_property
    def euler_y(self) -> Array:
        """(segment,) Ncr about y between the joints that hold it. Only a support's fixity is counted on."""
        layout, elastic = self.layout, self.elastic
        found = self._euler(layout.held(1), layout.directions, elastic.EIy)
        # A restraint holds an angle, or any section set askew, one way only. Square to that, it bends about local y.
        c, s = np.cos(elastic.turn), np.sin(elastic.turn)
        if (askew := (np.abs(c * s) > 1e-3)[self.member] & self.by_run(self._restrained)[0, self.run]).any():
            local = self.model.axes[:, 1:]
            held = layout.at_nodes(self.holds.forks(local[:, 1]) | self.holds.junctions(local[:, 1]))
            square = self._euler(held, local, elastic.EIy * c**2 + elastic.walls.EIz * s**2)
            found = np.where(askew, np.minimum(found, square), found)
        return found

    @property
    def _restrained(self) -> Array:
        """(1, segment) whether a drawn restraint touches it."""
        layout = self.layout
        return self.most(np.isin(layout.member, [restraint.member for restraint in self.model.restraints]))[None]

    def _euler(self, held: Array, directions: Array, rigidity: Array) -> Array:
        """(segment,) Ncr about the first of the directions, between the nodes that are held along the second."""
        layout = self.layout
        first, length, nodes = self._between(held)
        fixed = (
            self.holds.supported(directions[:, 0], turning=True) & ~self.holds.out_of_plane(directions[:, 1])[:, None]
        )
        clamps = layout.at_nodes(fixed & (self.model.hinges == np.inf) & ~hinged(self.model))
        factor = np.array([1.0, 0.7, 0.5])[clamps[nodes].sum(axis=0)]
        # An overhang turns with the span behind it; where the analysis sees that, the frame's buckling says how much.
        unseen = self.holds.out_of_plane(directions[:, 1])[layout.member[first[:-1]]]
        behind = np.bincount(layout.run[first[:-1]], length)[layout.run[first[:-1]]] - length
        free = ~held[nodes].all(axis=0)
        reach = np.where(free, 2 * length + unseen * behind, factor * length)
        least = np.minimum.reduceat(rigidity[layout.member], first[:-1])
        return np.asarray(-self.through(first, -(np.pi**2) * least / reach**2))

    @cached_property
    def between_forks(self) -> Array:
        """(segment,) the length between full restraints; infinite in a cantilever."""
        layout = self.layout
        forks = layout.fork | (layout.drawn == BOTH)
        first, length, nodes = self._between(forks)
        return self.through(first, np.where(forks[nodes].all(axis=0), length, np.inf))

    def least_between_forks(self, values: Array) -> Array:
        """(segment,) the least of the members' values between the full restraints on either side."""
        first = self.layout.stretches(self.layout.fork | (self.layout.drawn == BOTH))
        return -self.through(first, -np.minimum.reduceat(values[self.layout.member], first[:-1]))

    @cached_property
    def brace_nodes(self) -> Array:
        """(segment,) the node midway between the full restraints on either side, or a cantilever's tip."""
        layout = self.layout
        forks = layout.fork | (layout.drawn == BOTH)
        first, _, nodes = self._between(forks)
        middle = np.searchsorted(layout.place, layout.place[nodes].mean(axis=0) - 1e-6)
        return self.through(first, np.where(forks[nodes[0]], np.where(forks[nodes[1]], middle, nodes[1]), nodes[0]))

    @cached_property
    def held_throughout(self) -> Array:
        return np.asarray(~self.most(self.layout.drawn_along != BOTH))

    def by_run(self, marked: Array) -> Array:
        """From (result, segment) to (result, run): whether any is marked."""
        return np.asarray(np.maximum.reduceat(marked, np.searchsorted(self.run, np.arange(self.run[-1] + 1)), axis=1))
