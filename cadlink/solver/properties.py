"""The model's members, supports and soil as arrays."""

from dataclasses import dataclass

import numpy as np

from cadlink.common.arrays import Array
from cadlink.model import Member, Model
from cadlink.results.stresses import inertia, turn
from cadlink.results.tapers import sections_of
from cadlink.sections.section import weighted_moments
from cadlink.solver.tapers import flexibilities


@dataclass(frozen=True)
class Members:
    """Flexibilities per length. Zero stands for rigid: a tie, or a bar with no known inertia, stays straight."""

    axial: Array  # 1/EA
    torsion: Array
    bending: Array  # (member, 2, 2): curvatures about y and z from moments about them
    shear: Array  # (member, 2, 2): strains along y and z from forces along them
    hinges: Array  # (member, 2)
    weight: Array  # kN/m
    depth: Array  # along local z
    warming: Array  # (member, DT or DTZ, free strain or curvature about y or z), for 1 K


@dataclass(frozen=True)
class Beds:
    """Stretches of soil, one a row."""

    member: Array
    start: Array  # fractions of the member
    end: Array
    stiffness: Array
    lifted: Array  # the member has left it


@dataclass(frozen=True)
class Supports:
    joint: Array
    axes: Array  # (support, 3, 3)
    held: Array  # (support, 6) in those axes
    springs: Array
    lifted: Array  # (support,) it can only push, and the structure has left it


def members_of(model: Model) -> Members:
    makes, index = model.profiles
    columns = [np.array(column)[index] for column in zip(*(_of_make(model, member) for member in makes))]
    hinges = np.where((model.kinds == "beam")[:, None], model.hinges, 0.0)
    axial, torsion, bending, shear, weight, depth, warming = columns
    for number in np.flatnonzero(model.tapered).tolist():  # at its most flexible, which decides how finely it is cut
        member = model.members[number]
        least = flexibilities(model, member, np.array(sections_of(member).least))
        axial[number], torsion[number], bending[number], shear[number] = least
    return Members(axial, torsion, bending, shear, hinges, weight, depth, warming)


def _of_make(model: Model, member: Member) -> tuple[Array | float, ...]:
    section, material, axes = member.section, member.material, turn(member)
    (jyy, jyz), (_, jzz) = inertia(member)
    areas = axes @ np.diag([section.Ay or 0.0, section.Az or 0.0]) @ axes.T
    if model.plane:  # the other direction is held, so any sound value will do there
        bending, shear = np.eye(2) * jzz, np.eye(2) * areas[1, 1]
    else:
        bending, shear = np.array([[jzz, -jyz], [-jyz, jyy]]), areas
    bends = member.kind != "tie"
    heights = np.concatenate([points for _, points in section.fibres(material)])
    heights = np.where(axes[1] != 0, heights, 0.0) @ axes[1]
    twists = member.kind == "beam" and not model.plane and section.It
    return (
        1 / (material.E * section.A),
        1 / (material.G * (section.It if twists and section.It else jzz or section.A**2)),
        bends * np.linalg.pinv(material.E * bending, hermitian=True),
        (bends and model.analysis.shear) * np.linalg.pinv(material.G * shear, hermitian=True),
        section.weight(material) or 0.0,
        float(np.ptp(heights)),
        _warming(model, member, float(np.ptp(heights))),
    )


def _warming(model: Model, member: Member, depth: float) -> Array:
    """Plane sections stay plane: the strain plane e of a free member has ∫ E e (1, y, z) dA = ∫ E α T (1, y, z) dA."""
    section, gradient = member.section, 1 / depth if depth > 0 else 0.0
    if not section.composite:
        return np.asarray(np.array([[1.0, 0, 0], [0, gradient, 0]]) * (member.material.alpha or 0.0))
    axes, kept = np.eye(3), [0, 2] if model.plane else [0, 1, 2]
    axes[1:, 1:] = turn(member)
    stiffness, thermal = (
        (axes @ weighted_moments(section.parts, section.bars, weight) @ axes.T)[np.ix_(kept, kept)]
        for weight in (lambda m: m.E if m else 0.0, lambda m: m.E * (m.alpha or 0.0) if m else 0.0)
    )
    planes = np.zeros((3, 2))
    planes[kept] = np.linalg.solve(stiffness, thermal[:, [0, -1]] * [1, gradient])
    return np.asarray(planes[[0, 2, 1]].T * [1, 1, -1])


def beds_of(model: Model) -> Beds:
    table = np.array([(s.member, s.start, s.end, s.stiffness) for s in model.soils]).reshape(-1, 4)
    return Beds(table[:, 0].astype(int), table[:, 1], table[:, 2], table[:, 3], np.zeros(len(table), bool))


def supports_of(model: Model) -> Supports:
    stiffness = np.array([s.stiffness for s in model.supports]).reshape(-1, 6) * 1.0
    stiffness[:, ~model.in_plane] = 0.0
    axes = {angle: model.support_axes(s) for angle, s in {s.angle: s for s in model.supports}.items()}
    return Supports(
        np.array([s.joint for s in model.supports], int),
        np.array([axes[s.angle] for s in model.supports]).reshape(-1, 3, 3),
        np.isinf(stiffness),
        np.where(np.isinf(stiffness), 0.0, stiffness),
        np.zeros(len(stiffness), bool),
    )
