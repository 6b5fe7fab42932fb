"""Sway of each storey of a column, and of the whole height, along each horizontal axis."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cadlink.common.arrays import Array, best_by, dot, norm
from cadlink.design.deflection.lines import ALIGNED, BEND, Lines
from cadlink.design.runs import headings, runs_of
from cadlink.model import STEEP, STOREY
from cadlink.results.envelopes import Envelope


@dataclass(frozen=True)
class Sways:
    """One row for each storey, whole column and tower, with its worse direction and result."""

    foot: Array  # joints
    head: Array
    height: Array
    sway: Array
    axis: Array  # of the drawing
    result: Array  # positions in the envelope
    free: Array  # its head is a free end, so it is a cantilever too

    @property
    def share(self) -> Array:
        return np.asarray(self.sway / self.height)


def sways(lines: Lines, envelope: Envelope) -> Sways:
    model = lines.model
    level = [axis for axis in range(3) if axis not in (model.up, model.normal)]
    columns, towers = _columns(lines), _towers(lines)
    rows = [(foot, head, axis) for axis in level for foot, head in (*_storeys(lines, axis, columns), *towers)]
    foot, head, axis = np.array(rows, int).reshape(-1, 3).T
    drifts = np.abs([r.displacements[head, axis] - r.displacements[foot, axis] for r in envelope.results])
    best = best_by(foot * len(model.joints) + head, -drifts.max(axis=0).round(14))
    foot, head, axis, drifts = foot[best], head[best], axis[best], drifts[:, best]
    free = ~np.isin(head, _framed(lines)) & np.isin(head, lines.joint[lines.upright[lines.node_run]])
    height = model.joints[head, model.up] - model.joints[foot, model.up]
    return Sways(foot, head, height, drifts.max(axis=0), axis, drifts.round(14).argmax(axis=0), free)


def _framed(lines: Lines) -> Array:
    """The joints at which a member or a rigid floor leads on to the rest of the structure."""
    return np.asarray(np.r_[lines.joint[lines.framing[0]], lines.joint[lines.floored]])


def _storeys(lines: Lines, axis: int, columns: list[Array]) -> list[list[int]]:
    """Floors frame into a column along the axis."""
    model, (node, member) = lines.model, lines.framing
    floors = np.zeros(len(model.joints), bool)
    floors[[support.joint for support in model.supports if support.stiffness[axis]]] = True
    floors[lines.joint[node[np.abs(model.axes[member, 0, axis]) > 0.5]]] = True
    floors[lines.joint[lines.floored]] = True
    found = []
    for column in columns:
        joints = [int(column[0]), *column[1:-1][floors[column[1:-1]]].tolist(), int(column[-1])]
        found += [joints[n : n + 2] for n in range(len(joints) - 1)] + [[joints[0], joints[-1]]]
    return found


def _columns(lines: Lines) -> list[Array]:
    """The joints of each column from its foot up: an upright run, or a straight leg that rakes."""
    model = lines.model
    held, framed = np.array([s.joint for s in model.supports], int), _framed(lines)
    slope, solid = np.abs(model.axes[:, 0, model.up]), model.kinds != "tie"
    meeting, sloping = (
        np.bincount(model.ends[own].ravel(), minlength=len(model.joints))
        for own in (solid, solid & (slope > 0.1) & (slope < ALIGNED))
    )
    drawn, found = np.array([member.column for member in model.members]), []
    for members, upright in _steep(lines):
        joints = np.unique(model.ends[members])
        joints = joints[np.argsort(model.joints[joints, model.up])]
        foot, head = ends = joints[[0, -1]]
        height = np.ptp(model.joints[ends, model.up])
        if drawn[members].any():
            column = True
        elif np.isin(joints, held).any():  # but not the end of a shallow truss, nor the first chord of an arch
            reach = norm(model.joints[held[lines.part[held] == lines.part[foot]]] - model.joints[foot])
            shallow = 4 * height < min(reach[reach > height], default=0)
            web = shallow and meeting[foot] > 1 and (meeting[ends].sum() > 4 or height < STOREY)
            column = not web and (upright or not _curves_on(lines, members, head))
        else:
            column = upright and height >= STOREY and not sloping[ends].any() and bool(np.isin(ends, framed).all())
        if column and solid[members].all():
            found.append(joints)
    return found


def _steep(lines: Lines) -> Iterator[tuple[Array, bool]]:
    """The members of each upright run and of each straight chain that rakes, and which of the two it is."""
    model, first = lines.model, lines.first - np.arange(len(lines.first))
    for run in np.flatnonzero(lines.upright).tolist():
        yield lines.member[first[run] : lines.last[run] - run], True
    raking = (np.abs(model.axes[:, 0, model.up]) > STEEP) & (model.kinds != "tie")
    raking[lines.member[lines.upright[lines.run]]] = False
    if raking.any():
        away = headings(model)
        legs = runs_of(model, lambda a, b: raking[a // 2] & raking[b // 2] & (-dot(away[a], away[b]) > 1 - 1e-5))
        for leg in np.unique(legs.run[raking[legs.member]]).tolist():
            yield legs.member[legs.first[leg] : legs.first[leg + 1]], False


def _curves_on(lines: Lines, members: Array, head: int) -> bool:
    """Whether another member carries on from this head at a slight bend."""
    model = lines.model
    others = np.setdiff1d(np.flatnonzero((model.ends == head).any(axis=1) & (model.kinds != "tie")), members)
    return bool((np.abs(model.axes[others, 0] @ model.axes[members[0], 0]) > BEND).any())


def _towers(lines: Lines) -> list[list[int]]:
    """The top of each structure that is higher than it is wide, whatever its members, from its lowest support."""
    model, found = lines.model, []
    held = np.array([support.joint for support in model.supports], int)
    for foot in held[best_by(lines.part[held], model.joints[held, model.up])].tolist():
        own = np.flatnonzero(lines.part == lines.part[foot])
        heights = model.joints[own, model.up] - model.joints[foot, model.up]
        if heights.max() > np.delete(np.ptp(model.joints[own], axis=0), model.up).max():
            found += [[foot, head] for head in own[heights > 0.999 * heights.max()].tolist()]
    return found
