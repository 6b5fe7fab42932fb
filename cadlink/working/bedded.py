"""A straight beam on soil by central differences and by a sine series. w and loads lie along its local z."""

from dataclasses import dataclass

import numpy as np

from cadlink.common.arrays import Array, dot, gauss, spread
from cadlink.results.field import MOVEMENTS, MY, QUANTITIES, Field
from cadlink.solver.structure import Problem
from cadlink.text import Phrase, phrase

_GAUSS = gauss(3)


class NotApplicable(Exception):
    def __init__(self, key: str) -> None:
        self.reason: Phrase = phrase(key)


@dataclass(frozen=True)
class Beam:
    problem: Problem
    offsets: Array  # of each member's start
    length: float
    rigidity: float
    lines: Array  # rows: from, to, first value, last value
    beds: Array  # the same
    points: Array  # rows: place, force, and the moment that does work on the slope
    springs: Array  # (end, w or slope); infinite where held
    settled: Array

    def field(self, x: Array, w: Array, moment: Array) -> Field:
        """Straight between the places x."""
        model = self.problem.model
        cuts = [
            np.r_[0, (x - a)[(x - a > 1e-9 * n) & (x - a < n * (1 - 1e-9))], n]
            for a, n in zip(self.offsets, model.lengths)
        ]
        member = spread(np.array([len(own) - 1 for own in cuts]))[0]
        ends = np.concatenate([np.column_stack([own[:-1], own[1:]]) for own in cuts])
        terms = np.zeros((len(member), len(QUANTITIES), 2))
        terms[:, MY], across = (
            np.interp(ends + self.offsets[member, None], x, v) @ [[1, -1], [0, 1]] for v in (moment, w)
        )
        terms[:, MOVEMENTS] = model.axes[member, 2, :, None] * across[:, None]
        return Field(member, ends[:, 0], ends[:, 1] - ends[:, 0], terms)


def straight_beam(problem: Problem, factors: Array) -> Beam:
    """Raises NotApplicable."""
    model, loads, supports, beds = problem.model, problem.loads, problem.supports, problem.beds
    (x, y, z), lengths = model.axes[0], model.lengths
    along = dot(model.joints - model.joints[0], x)
    along -= along.min()
    offsets, tips = along[model.ends[:, 0]], [int(along.argmin()), int(along.argmax())]
    if not model.soils:
        raise NotApplicable("compare-no-soil")
    if (
        (model.axes[:, 0] @ x < 1 - 1e-12).any()
        or not np.isclose(lengths.sum(), along.max())
        or len(along) != len(lengths) + 1
    ):
        raise NotApplicable("compare-not-straight")
    flexibility, inside = problem.members.bending[:, 0, 0], ~np.isin(model.ends, tips)
    if (
        (model.kinds != "beam").any()
        or np.ptp(flexibility) > 1e-9 * flexibility[0]
        or np.isfinite(problem.members.hinges[inside]).any()
    ):
        raise NotApplicable("compare-not-uniform")
    lines, points = loads.lines, loads.points
    if (lines.values[..., 4] * factors[lines.case, None]).any():
        raise NotApplicable("compare-temperature")
    springs, settled = np.zeros((2, 2, 2))
    for joint, axes, held, sprung in zip(supports.joint, supports.axes, supports.held, supports.springs):
        share, stiffness = np.array([axes @ z, -axes @ y]).round(12), np.where(held, np.inf, sprung).reshape(2, 3)
        own = np.array([k[s != 0].max() for k, s in zip(stiffness, share)])
        if (stiffness[0, share[0] != 0] != own[0]).any() or (own.any() and joint not in tips):
            raise NotApplicable("compare-supports")
        if joint in tips:
            end = tips.index(joint)
            springs[end], settled[end] = own, dot(share, (loads.settlements[joint] @ factors).reshape(2, 3))
    nodal = loads.joints @ factors
    for end, joint in enumerate(tips):  # a hinge at an end lies in series with the support
        if np.isfinite(hinge := problem.members.hinges[model.ends == joint][0]):
            if nodal[joint, 3:].any():
                raise NotApplicable("compare-supports")
            springs[end, 1] = 1 / (1 / hinge + 1 / springs[end, 1]) if hinge and springs[end, 1] else 0.0

    def place(member: Array, share: Array) -> Array:
        return np.asarray(offsets[member] + share * lengths[member])

    forces = np.vstack([nodal, points.force * factors[points.case, None]])
    return Beam(
        problem,
        offsets,
        float(along.max()),
        float(1 / flexibility[0]),
        np.column_stack(
            [
                place(lines.member, lines.start),
                place(lines.member, lines.end),
                lines.values[..., :3] @ z * factors[lines.case, None],
            ]
        ),
        np.column_stack([place(beds.member, beds.start), place(beds.member, beds.end), beds.stiffness, beds.stiffness]),
        np.column_stack([np.r_[along, place(points.member, points.at)], forces[:, :3] @ z, -forces[:, 3:] @ y]),
        springs,
        settled,
    )


def _lumped(stretches: Array, x: Array) -> Array:
    """Value × length at each grid point. A stretch that ends between points is shared out by the lever rule."""
    h, total = x[1], np.zeros(len(x))
    for a, b, first, last in stretches:
        low, high = x[:-1].clip(a, b), x[1:].clip(a, b)
        on_grid = np.allclose(np.round(np.array([a, b]) / h) * h, [a, b], rtol=0, atol=1e-9 * h)
        for t, weight in zip(*(([0, 1], [0.5, 0.5]) if on_grid else _GAUSS)):
            at = low + t * (high - low)
            amount = weight * (high - low) * (first + (last - first) * (at - a) / (b - a))
            total[:-1] += amount * (x[1:] - at) / h
            total[1:] += amount * (at - x[:-1]) / h
    return total


def differences(beam: Beam, steps: int) -> tuple[Field, Array, int]:
    """The field, its grid and the number of unknowns.

    The unknowns are w at the grid points and the slope at each end, which places the point beyond that end. Written
    as the least of an energy, the equations are the five-point ones, with every kind of end in one form.
    """
    if steps < 2:
        raise NotApplicable("compare-two-steps")
    x, h, size = np.linspace(0, beam.length, steps + 1), beam.length / steps, steps + 3
    unit = np.eye(size)
    w = np.vstack([unit[1] - 2 * h * unit[-2], unit[:-2], unit[steps - 1] + 2 * h * unit[-1]])
    curvature, slope = (w[2:] - 2 * w[1:-1] + w[:-2]) / h**2, (w[2:] - w[:-2]) / (2 * h)
    widths = h * np.r_[0.5, np.ones(steps - 1), 0.5]
    stiffness = beam.rigidity * curvature.T @ (widths[:, None] * curvature) + np.diag(
        np.r_[_lumped(beam.beds, x), 0, 0]
    )
    loads = np.r_[_lumped(beam.lines, x), 0, 0]
    for at, force, moment in beam.points:
        shares = (1 - np.abs(x - at) / h).clip(0)
        loads += force * shares @ w[1:-1] + moment * shares @ slope
    ends, springs = [0, size - 2, steps, size - 1], beam.springs.ravel()
    moved, free = np.zeros(size), np.ones(size, bool)
    free[ends], moved[ends] = np.isfinite(springs), np.where(np.isinf(springs), beam.settled.ravel(), 0.0)
    stiffness[ends, ends] += np.where(np.isinf(springs), 0.0, springs)
    loads[ends] += np.where(np.isinf(springs), 0.0, springs) * beam.settled.ravel()
    moved[free] = np.linalg.solve(stiffness[np.ix_(free, free)], (loads - stiffness @ moved)[free])
    return beam.field(x, moved[:-2], beam.rigidity * curvature @ moved), x, int(free[:-2].sum())


def sines(beam: Beam, terms: int) -> tuple[Field, Array, int]:
    """w = Σ aₙ sin(nπx/L), where aₙ = pₙ / (EI (nπ/L)⁴ + k)."""
    if (beam.springs != [np.inf, 0]).any() or beam.settled[:, 0].any():
        raise NotApplicable("compare-not-simple")
    if np.ptp(beam.beds[:, 2]) or not np.isclose((beam.beds[:, 1] - beam.beds[:, 0]).sum(), beam.length):
        raise NotApplicable("compare-soil-varies")
    wave = np.arange(1, terms + 1)[:, None] * np.pi / beam.length
    (a, b, first, last), (at, force, moment) = beam.lines.T, beam.points.T
    spread_out = (first * np.cos(wave * a) - last * np.cos(wave * b)) / wave
    spread_out += (last - first) / (b - a) * (np.sin(wave * b) - np.sin(wave * a)) / wave**2
    work = spread_out.sum(axis=1) + (force * np.sin(wave * at) + moment * wave * np.cos(wave * at)).sum(axis=1)
    amplitude = 2 * work / beam.length / (beam.rigidity * wave[:, 0] ** 4 + beam.beds[0, 2])
    x = np.linspace(0, beam.length, 240 * (1 + terms // 16) + 1)
    return (
        beam.field(x, amplitude @ np.sin(wave * x), -beam.rigidity * amplitude @ (wave**2 * np.sin(wave * x))),
        x,
        terms,
    )
