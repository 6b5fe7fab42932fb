"""A deformed state as a Result. Member forces are in axes that have turned with the member."""

import numpy as np

from cadlink.common.arrays import Array, gauss, sum_by
from cadlink.results.field import FORCES, MOVEMENTS, MZ, SOIL, VY, Field, N, T
from cadlink.results.result import Balance, Result
from cadlink.solver.loads import about
from cadlink.solver.nonlinear.frame import Forces, Frame, Loading, Pose
from cadlink.solver.nonlinear.rotations import unwound

_T = np.linspace(0, 1, 4)
_TO_TERMS = np.linalg.inv(np.vander(_T, increasing=True))
_ON_FACE = np.array([1, -1, -1, 1, -1, 1])  # from the force on the +x face to N, Vy, Vz, T, My, Mz


def displacements(pose: Pose) -> Array:
    return np.hstack([pose.moved[:, :3], unwound(pose.quaternions, pose.moved[:, 3:])])


def result(name: str, frame: Frame, forces: Forces, load: Loading, held: Loading) -> Result:
    model, supports, mesh, pose = frame.problem.model, frame.problem.supports, frame.mesh, forces.pose
    factors, applied = held.factors + pose.factor * load.factors, (held.nodal + pose.factor * load.nodal).reshape(-1, 6)
    soil = -(forces.sprung[frame.soil] @ frame.springs[frame.soil]).reshape(-1, 6)
    taken = frame.freedoms.to_nodes((forces.internal.reshape(-1, 6) - applied - soil)[..., None])
    taken[supports.joint] *= (supports.held | (supports.springs > 0))[..., None]
    reactions = frame.freedoms.to_drawing(taken)[supports.joint, :, 0]

    pole, places = model.joints[0], np.pad(mesh.places, ((0, frame.count - len(mesh.places)), (0, 0)))
    outside = applied + soil + sum_by(supports.joint, reactions, frame.count)
    parts = [
        frame.problem.loads.totals(model, pole) @ factors,
        about(model.joints[supports.joint] - pole, reactions).sum(axis=0),
        about(places - pole, soil).sum(axis=0),
        np.r_[0, 0, 0, np.cross(pose.moved[:, :3], outside[:, :3]).sum(axis=0)],
    ]
    arm = np.repeat([1.0, model.size], 3)
    effort = np.abs(outside / arm).sum() + forces.size + 1e-300
    residual = np.abs(np.sum(parts, axis=0) / arm)[model.in_plane].max() / effort
    moved, field = displacements(pose), _field(frame, forces, factors)
    turns = np.stack([moved[frame.turning[mesh.tips[:, end], end], 3:] for end in range(2)], axis=1)
    slack = mesh.owner[frame.bar][(forces.axial < 0) & (model.kinds[mesh.owner[frame.bar]] == "tie")]
    balance = Balance(pole, parts[0], parts[1], parts[2], parts[3], float(residual))
    factor = 1.0 if abs(pose.factor - 1) < 1e-9 else pose.factor
    return Result(
        name,
        model,
        moved[: len(model.joints)],
        reactions,
        turns,
        balance,
        lambda: field,
        False,
        tuple(slack.tolist()),
        factor,
    )


def _field(frame: Frame, forces: Forces, factors: Array) -> Field:
    """Each element clamped under its loads and its soil, plus its end forces and its movement."""
    mesh, beam, count = frame.mesh, frame.beam, len(frame.length)
    axes, ends, turns = frame.axes.copy(), np.zeros((count, 2, 6)), np.zeros((count, 2, 3))
    axes[beam], turns[beam] = forces.beams.frame, forces.beams.turns
    ends[beam] = forces.ends.reshape(-1, 2, 6) * np.array([[-1], [1]]) * _ON_FACE
    ends[..., [VY, T, MZ]] *= not mesh.model.plane  # what holds a plane model in its plane is no result
    ends[frame.bar, :, N] = np.where(
        mesh.model.kinds[mesh.owner[frame.bar]] == "tie", forces.axial.clip(0), forces.axial
    )[:, None]

    loads, turned = (
        mesh.loads(frame.problem.loads) @ factors[:, None],
        (axes @ frame.axes.transpose(0, 2, 1))[mesh.element],
    )
    t, weights = gauss(4)
    pressure = (-forces.sprung[frame.soil] / frame.soil_lengths).reshape(-1, 4)
    bedded = frame.soil_piece[::4]
    line = pressure @ (weights[:, None] * np.column_stack([4 - 6 * t, 12 * t - 6]))  # same force and moment
    loads.start[3:] = loads.change[3:] = 0.0
    loads.start[2, bedded, 0] += line[:, 0]
    loads.change[2, bedded, 0] += line[:, 1]
    for vectors in (loads.start[:3], loads.change[:3], loads.point[:3], loads.point[3:]):
        vectors[:] = np.einsum("pij,jpc->ipc", turned, vectors)
    clamped = frame.linear.loading(loads)
    field = frame.linear.beams.field(frame.linear.piece_states(clamped.clamped, clamped)[..., 0], loads)

    piece, element = np.arange(len(mesh.element)), mesh.element
    x = np.stack([frame.along(piece, np.full(len(piece), t)) for t in _T], axis=1)[..., None]
    moved = forces.pose.moved[mesh.nodes[element], :3]
    bow = (turns[element, :1] * (1 - x) - turns[element, 1:] * x) * x * (1 - x) * frame.length[element, None, None]
    chord = moved[:, :1] * (1 - x) + moved[:, 1:] * x + np.cross(bow, [1, 0, 0]) @ axes[element]
    field.terms[:, MOVEMENTS, :4] += (_TO_TERMS @ chord).transpose(0, 2, 1)
    field.terms[:, FORCES, :4] += (_TO_TERMS @ (ends[element, :1] * (1 - x) + ends[element, 1:] * x)).transpose(0, 2, 1)
    # Where contact ends inside a piece, the cubic through its four values would dip below zero.
    bearing = np.abs(pressure) > 1e-7 * np.abs(pressure).max(initial=0.0)
    straight = np.pad((line @ [[1, 1], [0, 1]]).clip(0) @ [[1, -1], [0, 1]], ((0, 0), (0, 2)))
    cubic = pressure @ np.linalg.inv(np.vander(t, increasing=True)).T
    lifting = frame.lifts[frame.soil][::4] & ~bearing.all(axis=1)
    field.terms[bedded, SOIL, :4] = np.where(lifting[:, None], straight, cubic)
    return field
