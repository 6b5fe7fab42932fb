"""Which nodes really hold a run in one direction, under each result. Arrays are (result, node) unless said."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cadlink.common.arrays import Array, dot, sum_by
from cadlink.design.deflection.lines import SQUARE, Lines
from cadlink.model import Model
from cadlink.results.field import MY, MZ, VY, VZ
from cadlink.results.result import Result

BEARING = 0.25  # a spring or a run's support bears it if it takes this share of what the others do
STILL = 0.2  # a node within the middle of a span stays put if it moves less than this share of the span's most
CLAMPED = 6.0  # a simple span deflects under a load up to this many times as much as a clamped one


def behind(marked: Array) -> Array:
    """For each node, the last marked node before it along the last axis; −1 if there is none."""
    found = np.maximum.accumulate(np.where(marked, np.arange(marked.shape[-1]), -1), axis=-1)
    return np.concatenate([np.full_like(found[..., :1], -1), found[..., :-1]], axis=-1)


def ahead(marked: Array) -> Array:
    """The same for the first marked node after it; the count of nodes if there is none."""
    return np.asarray(marked.shape[-1] - 1 - behind(marked[..., ::-1])[..., ::-1])


def bearing(lines: Lines, results: list[Result]) -> tuple[Array, Array]:
    """The nodes on a support that bears the structure, and those on soil that does. A soft spring is neither."""
    model = lines.model
    joint = np.array([support.joint for support in model.supports], int)
    pushes = np.abs([result.reactions[:, model.up] for result in results])
    mean = (
        sum_by(lines.part[joint], pushes.T, lines.part.max() + 1)
        / np.bincount(lines.part[joint], minlength=lines.part.max() + 1).clip(1)[:, None]
    )
    up = np.tile(np.eye(3)[model.up], (len(lines.joint), 1))
    sprung = np.isin(lines.joint, joint[(pushes > BEARING * mean[lines.part[joint]].T).any(axis=0)])
    bedded, middle = np.zeros(len(lines.joint), bool), lines.shares.mean(axis=1)
    makes, index = model.profiles
    for soil in model.soils:  # it holds a member that it can bend: k L⁴ / EI, over the run's length on it
        own = (lines.member == soil.member) & (soil.start < middle) & (middle < soil.end)
        make, run = makes[index[soil.member]], lines.run[own.argmax()]
        length = lines.along[lines.last[run]] - lines.along[lines.first[run]]
        if soil.stiffness * length**4 > 10 * make.material.E * (make.section.Iy or 0.0) or not model.supports:
            bedded[lines.before[own]] = bedded[lines.before[own] + 1] = True
    return lines.supported(up, rigid=True) | (lines.supported(up, rigid=False) & sprung), bedded


@dataclass(frozen=True)
class State:
    """Results as seen along one direction of every run."""

    moved: Array  # (station, result, segment)
    w: Array
    force: Array  # what supports, other members and a kink's thrust put on the run
    moments: tuple[Array, Array]  # just before and just past each node; sagging is positive
    pushes: tuple[Array, Array]  # what each node puts on the segment before it, and on the one past it
    attached: Array  # something but a slack tie meets the run there


class Holding:
    def __init__(self, lines: Lines, axis: int, ground: Array, bedded: Array) -> None:
        """`axis` is 1 or 2, for each run's y or z."""
        self.lines, self.axis, model = lines, axis, lines.model
        self.direction = direction = lines.axes[lines.node_run, axis]
        self.firm = lines.firm(direction)
        self.bedded = bedded & (axis == 2)
        self.stiffness = lines.stiffness(direction[lines.before])[lines.node_run]
        self.outside = lines.outside(ground | bedded)
        self.walls = self.firm | lines.ends
        self.sprung = lines.supported(direction, rigid=False) | self.bedded
        # Sideways, what frames into a run within the building holds it: how far that moves is a matter of sway.
        # Up and down, only a prop or a web member does so for certain.
        node, member = lines.framing
        level, cosine = np.abs(direction[node, model.up]) < SQUARE, np.abs(dot(model.axes[member, 0], direction[node]))
        within = ~self.outside[node] | lines.upright[lines.node_run[node]]
        holds = within & np.where(level, (cosine > 0.1) | (model.kinds[member] == "beam"), cosine > SQUARE)
        self.framed = (
            self.bedded
            | lines.floored
            | np.isin(np.arange(len(direction)), node[holds & (level | (model.kinds[member] == "bar"))])
        )

    @cached_property
    def bays(self) -> tuple[Array, Array]:
        """The first and the last node of each span that is read under any load.

        What passes for a column may be a thin hanger or the foot of an arch, so spans are read past those too,
        and past a support that the run may lift off.
        """
        fixed = self.lines.supported(self.direction, rigid=True) & ~self.lines.lifting(self.direction)
        posts = self.walls & ~self.lines.ends & ~fixed
        walls, rest = np.flatnonzero(self.walls), np.flatnonzero(self.walls & ~posts)
        past = posts[walls[1:-1]]
        a, b = np.r_[walls[:-1], walls[:-2][past], rest[:-1]], np.r_[walls[1:], walls[2:][past], rest[1:]]
        pairs = np.unique((a * len(posts) + b)[self.lines.node_run[a] == self.lines.node_run[b]])
        return pairs // len(posts), pairs % len(posts)

    def girders(self) -> Array:
        """(joint,) kN/m: how stiffly a beam between two firm nodes holds each joint on it up."""
        lines, found = self.lines, np.zeros(len(self.lines.model.joints) + 1)
        node, a, b = self._spans()
        hinges = np.cumsum(lines.hinged)
        own = self.firm[a] & self.firm[b] & (hinges[b - 1] == hinges[a])
        own &= np.abs(self.direction[node, lines.model.up]) > SQUARE
        p, q = lines.along[node] - lines.along[a], lines.along[b] - lines.along[node]
        np.maximum.at(found, lines.joint[node[own]], (12 * self.stiffness[node] * (p + q) / (p * q) ** 2)[own])
        return found[:-1]

    def _spans(self) -> tuple[Array, Array, Array]:
        """The nodes between firm ones or ends, with those on either side."""
        node = np.flatnonzero(~self.walls)
        return node, behind(self.walls)[node], ahead(self.walls)[node]

    def state(self, moved: Array, ends: Array, results: list[Result]) -> State:
        """`moved` is (station, 3, result, segment), and `ends` (result, segment, end, quantity)."""
        lines, model = self.lines, self.lines.model
        direction = self.direction[lines.before]
        y, z = np.einsum("sij,sj->is", model.axes[lines.member, 1:], direction)[..., None]
        moved = np.einsum("tirs,is->trs", moved, direction.T.copy())
        shear = (ends[..., VY] * y + ends[..., VZ] * z) * np.where(lines.forward, 1, -1)[:, None]
        moment = ends[..., MZ] * y + ends[..., MY] * z
        back, forth, before, past = np.zeros((4, len(results), len(lines.joint)))
        forth[:, lines.before], back[:, lines.before + 1] = shear[..., 0], -shear[..., 1]
        past[:, lines.before], before[:, lines.before + 1] = moment[..., 0], moment[..., 1]
        across = lines.at_nodes(*[y * model.axes[lines.member, 1] + z * model.axes[lines.member, 2]] * 2)
        applied = np.einsum("nci,ni->cn", lines.of_joints(_joint_loads(model)), across)
        force = back + forth - np.array([model.factors(result.name) for result in results]) @ applied
        node, member = lines.others
        attached = np.tile(self.sprung, (len(results), 1))
        for row, result in zip(attached, results):
            row[node[~np.isin(member, result.slack)] if result.slack else node] = True
        w = lines.at_nodes(moved[0].T, moved[-1].T).T
        return State(moved, w, force, (before, past), (back, forth), attached)

    def holders(self, state: State) -> tuple[Array, Array]:
        """The nodes between which spans are measured, and how far at most each node's whole span leaves its chord.

        A node holds if its force takes away half of what it would deflect by, or if it stays put. One that is taken
        for a holder and is none only adds a reading, since every pair of holders is read.
        """
        lines, along = self.lines, self.lines.along
        a, b = behind(self.walls)[lines.before + 1], ahead(self.walls)[lines.before]
        reach = along[lines.before] + np.linspace(0, 1, len(state.moved))[:, None] * np.diff(along)[lines.before]
        share, first, last = (reach - along[a]) / (along[b] - along[a]), state.w.take(a, 1), state.w.take(b, 1)
        off = np.array([moved - first * (1 - t) - last * t for moved, t in zip(state.moved, share)])
        starts, span = np.unique(a, return_index=True, return_inverse=True)[1:]
        most = np.maximum.reduceat(np.maximum(off.max(axis=0), -off.min(axis=0)), starts, axis=1)[:, span]
        most, off = (lines.at_nodes(*pair).T for pair in ((most.T, most.T), (off[0].T, off[-1].T)))
        node, a, b = self._spans()
        p, q = along[node] - along[a], along[b] - along[node]
        effect = state.force[:, node] * (p * q) ** 2 / (3 * self.stiffness[node] * (p + q))
        holds = np.abs(effect) >= np.where(effect * off[:, node] < 0, np.abs(off[:, node]), CLAMPED * most[:, node])
        holds |= (np.abs(off[:, node]) <= STILL * most[:, node]) & (np.minimum(p, q) > STILL * (p + q))
        found = np.tile(self.walls | lines.hinged, (len(off), 1))
        found[:, node] |= holds & (state.attached | lines.kinked)[:, node]
        edges = self.bedded & ~(np.roll(self.bedded, 1) & np.roll(self.bedded, -1))
        return found | edges, most

    def roots(self, state: State, girders: Array) -> list[Array]:
        """(result, run): the outermost node that holds, from each run's start and from its end."""
        lines = self.lines
        resisting = np.abs(state.force) * (state.attached & (state.force * state.w <= 0))
        strongest = np.maximum.reduceat(resisting, lines.first, axis=1)[:, lines.node_run]
        anchors = self.firm | self.framed | (resisting > BEARING * strongest)
        # Hinges are counted along the runs. A cantilever has none between its root and its tip's own.
        passed = np.cumsum(lines.pinned.ravel()).reshape(-1, 2)
        past, before = np.zeros((2, len(lines.joint)), int)
        past[lines.before], before[lines.before + 1] = passed[:, 0], passed[:, 1] - lines.pinned[:, 1]
        arrived, left = np.zeros((2, len(lines.joint)), int)
        arrived[lines.before + 1], left[lines.before] = passed[:, 1], passed[:, 0] - lines.pinned[:, 0]
        rows, found = np.arange(len(anchors))[:, None], []
        for side, (inward, far) in enumerate(((ahead, lines.last), (behind, lines.first))):
            end = far[lines.node_run]
            anchor = inward(anchors)
            lone = anchor < end if side else anchor > end
            anchor = np.where(lone, end, anchor)
            arm = np.abs(lines.along[anchor] - lines.along)
            moment, drop = state.moments[side][rows, anchor], state.w - state.w[rows, anchor]
            own = 3 * self.stiffness / np.maximum(arm, 1e-9) ** 3  # of the run as a cantilever
            relieves = (resisting > 0) & (np.abs(moment) <= np.abs(moment - state.force * arm) / 2)
            steady = (np.abs(state.w) <= np.abs(state.w[rows, anchor])) & (
                np.abs(state.force) > own * np.abs(drop) / 10
            )
            pinned = (arm > 0) & (before > left[anchor] if side else arrived[anchor] > past)
            rests = (lines.of_joints(girders) > own / 2) & (np.abs(self.direction[:, lines.model.up]) > SQUARE)
            holds = self.firm | self.framed | (state.attached & (lone | pinned | relieves | steady | rests))
            found.append(self._outermost(holds, side))
        return found

    def at_hinges(self, state: State, holders: Array) -> Iterator[tuple[Array, Array, Array]]:
        """The result, the root and the tip of each cantilever that ends at a hinge within a straight run."""
        lines = self.lines
        tip = np.flatnonzero(lines.hinged & ~(lines.kinked | self.walls | self.framed))
        rows = np.arange(len(holders))[:, None]
        for side, inward in enumerate((ahead, behind) if len(tip) else ()):
            root = inward(holders | self.framed)[:, tip]
            arm, drop = np.abs(lines.along[root] - lines.along[tip]), state.w[:, tip] - state.w[rows, root]
            moment = state.moments[side][rows, root]
            bends = moment * drop > 1e-6 * self.stiffness[tip] * (drop / arm) ** 2
            result, n = np.nonzero(bends & (np.abs(moment) > np.abs(moment - state.pushes[1 - side][:, tip] * arm) / 2))
            yield result, root[result, n], tip[n]

    def beyond_ground(self, state: State) -> list[Array]:
        """The same for an end that stands out past every support, as that of a cantilever truss does."""
        lines = self.lines
        lying = np.abs(lines.axes[:, 0, lines.model.up]) < np.sqrt(0.5)
        inside = ~self.outside & (state.attached | self.firm)
        tips = (lines.first, lines.last)
        return [
            np.where(lying & self.outside[tip], self._outermost(inside, side), tip) for side, tip in enumerate(tips)
        ]

    def _outermost(self, marked: Array, side: int) -> Array:
        """The end itself where nothing is marked."""
        tip = (self.lines.first, self.lines.last)[side]
        found = np.where(marked[:, tip], tip, (ahead, behind)[side](marked)[:, tip])
        return np.where((found < self.lines.first) | (found > self.lines.last), tip, found)


def _joint_loads(model: Model) -> Array:
    """(joint, case, 3)"""
    found, case = np.zeros((len(model.joints), len(model.cases), 3)), {name: n for n, name in enumerate(model.cases)}
    for load in model.joint_loads:
        found[load.joint, case[load.case]] += load.force[:3]
    return found
