"""The model's loads as arrays in the drawing's axes, self-weight and sway imperfection included."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from cadlink.common.arrays import Array, dot, norm, sum_by, table
from cadlink.diagnostics import Log
from cadlink.model import LINE_ACTIONS, Model
from cadlink.results.tapers import sections_of
from cadlink.solver.properties import Members, members_of
from cadlink.solver.tapers import following, height


@dataclass(frozen=True)
class Points:
    case: Array
    member: Array
    at: Array  # fraction of the member
    force: Array  # (row, 6)


@dataclass(frozen=True)
class Lines:
    case: Array
    member: Array
    start: Array
    end: Array
    values: Array  # (row, start or end, 6): force per length along X, Y, Z; free strain; free curvature about y, z

    def with_strains(self, case: int | Array, member: Array, strain: Array) -> "Lines":
        """With more rows: a free strain over each of these members."""
        values = np.zeros((len(member), 2, 6))
        values[..., 3] = strain[:, None]
        more = Lines(np.full(len(member), case), member, 0.0 * member, 1.0 + 0 * member, values)
        return Lines(*(np.concatenate(both) for both in zip(vars(self).values(), vars(more).values())))


@dataclass(frozen=True)
class Loads:
    joints: Array  # (joint, 6, case)
    settlements: Array  # (joint, 6, case) in the support's axes
    points: Points
    lines: Lines

    def totals(self, model: Model, pole: Array) -> Array:
        """(6, case): the resultant, with moments about the pole."""
        points, lines, count = self.points, self.lines, self.joints.shape[2]
        total = about(model.joints - pole, self.joints.transpose(2, 0, 1)).sum(axis=1)
        for source in (points, *_two_forces(model, lines)):
            total += sum_by(source.case, about(model.place(source.member, source.at) - pole, source.force), count)
        return np.asarray(total.T)


def about(arm: Array, forces: Array) -> Array:
    return np.concatenate([forces[..., :3], forces[..., 3:] + np.cross(arm, forces[..., :3])], axis=-1)


def _two_forces(model: Model, lines: Lines) -> list[Points]:
    """Each trapezoid as the resultants of its two triangles."""
    reach = lines.end - lines.start
    forces = (
        np.pad(lines.values[..., :3], ((0, 0), (0, 0), (0, 3)))
        * (reach * model.lengths[lines.member] / 2)[:, None, None]
    )
    return [Points(lines.case, lines.member, lines.start + reach * (n + 1) / 3, forces[:, n]) for n in range(2)]


def loads_of(model: Model, members: Members, log: Log) -> Loads:
    """A tie has no stiffness across, so the forces across it go straight to its joints."""
    case = {name: number for number, name in enumerate(model.cases)}
    joints, settlements = np.zeros((2, len(model.joints), len(case), 6))
    given = table([(load.joint, case[load.case], *load.force) for load in model.joint_loads], 8)
    np.add.at(joints, tuple(given[:, :2].astype(int).T), given[:, 2:])
    for moved in model.settlements:
        settlements[moved.joint, case[moved.case]] += moved.movement
    given = table([(case[p.case], p.member, p.at, *p.force) for p in model.point_loads], 9)
    points = Points(given[:, 0].astype(int), given[:, 1].astype(int), given[:, 2].clip(1e-7, 1 - 1e-7), given[:, 3:])
    lines = _lines(model, members, case)
    for force in (joints, points.force, lines.values):
        force[..., :3] -= force[..., [model.up]] * model.analysis.imperfection

    moments, kinds = points.force[:, 3:], model.kinds[points.member]
    twists = (kinds == "bar") & (np.abs(dot(moments, model.axes[points.member, 0])) > 1e-6 * norm(moments))
    for row in np.flatnonzero(twists | ((kinds == "tie") & moments.any(axis=1))):
        log.error("moment-on-bar", model.point_loads[row].origin.layer, model.place(points.member[row], points.at[row]))
    for source in (points, *_two_forces(model, lines)):
        tie = model.kinds[source.member] == "tie"
        member, at, force = source.member[tie], source.at[tie], source.force[tie]
        force[:, :3] -= _along(model, member, force[:, :3])
        for end, share in enumerate((1 - at, at)):
            np.add.at(joints, (model.ends[member, end], source.case[tie]), force * share[:, None])
    tie, line = kinds == "tie", model.kinds[lines.member] == "tie"
    points.force[tie, :3], points.force[tie, 3:] = _along(model, points.member[tie], points.force[tie, :3]), 0.0
    for end in range(2):
        lines.values[line, end, :3] = _along(model, lines.member[line], lines.values[line, end, :3])
    lines.values[line, :, 4:] = 0.0
    return Loads(joints.transpose(0, 2, 1), settlements.transpose(0, 2, 1), points, lines)


def _along(model: Model, member: Array, forces: Array) -> Array:
    axis = model.axes[member, 0]
    return np.asarray(dot(forces, axis)[:, None] * axis)


def weight_lines(model: Model, members: Members) -> Array:
    """Rows of a member, two fractions of it, and its weight at each in kN/m."""
    every = np.arange(len(model.members))
    rows = [np.column_stack([every, 0 * every, 1 + 0 * every, members.weight, members.weight])[~model.tapered]]
    for number in np.flatnonzero(model.tapered).tolist():
        member = model.members[number]
        whole = np.array([0, 1, *[member.material.weight or 0.0] * 2])
        rows.append(np.insert(following(member, whole, partial(sections_of(member).of, "A")), 0, number, axis=1))
    return np.vstack(rows)


def _across_taper(model: Model, members: Members, row: Array) -> Array:
    """A difference of temperature curves a member less where it is deeper."""
    member, usual = model.members[int(row[1])], members.depth[int(row[1])]
    parts = following(member, row[3:], lambda depths: usual / height(member, depths), 4)
    return np.hstack([np.tile(row[:3], (len(parts), 1)), parts])


def _lines(model: Model, members: Members, case: dict[str, int]) -> Lines:
    rows = [
        (case[q.case], q.member, LINE_ACTIONS.index(q.action), q.start, q.end, q.first, q.last)
        for q in model.line_loads
    ]
    table = np.array(rows).reshape(-1, 7)
    for row in np.flatnonzero((table[:, 2] == LINE_ACTIONS.index("DTZ")) & model.tapered[table[:, 1].astype(int)])[
        ::-1
    ]:
        table = np.vstack([np.delete(table, row, axis=0), _across_taper(model, members, table[row])])
    if model.self_weight:
        own = weight_lines(model, members)
        table = np.vstack(
            [table, np.insert(own * [1, 1, 1, -1, -1], [0, 1], [case[model.self_weight], model.up], axis=1)]
        )
    which, member, action = table[:, :3].astype(int).T
    axes, axis, row = model.axes[member], action % 3, np.arange(len(table))
    effect = np.zeros((len(table), 6))
    effect[row, axis] = np.where(action < 3, 1.0, np.sqrt((1 - axes[row, 0, axis] ** 2).clip(0))) * (action < 6)
    effect[:, :3] += axes[row, axis] * (action // 3 == 2)[:, None]
    warmed = action >= LINE_ACTIONS.index("DT")
    effect[warmed, 3:] = members.warming[member[warmed], action[warmed] - LINE_ACTIONS.index("DT")]
    return Lines(which, member, table[:, 3], table[:, 4], table[:, 5:, None] * effect[:, None])


def total_loads(model: Model) -> Array:
    """(6, case), with moments about the first joint."""
    return loads_of(model, members_of(model), Log()).totals(model, model.joints[0])
