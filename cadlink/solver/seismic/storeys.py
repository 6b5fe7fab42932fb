"""The storeys of a structure, told from where its columns meet its floors, and its accidental torsion."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cadlink.common.arrays import Array
from cadlink.common.graphs import groups
from cadlink.model import STEEP, STOREY, Model

NEAR = 0.3  # m: joints this near a level are on it
LIGHT = 0.05  # of the heaviest level: a lighter one is a rail, and no floor


@dataclass(frozen=True, eq=False)
class Stack:
    """The storeys of one connected structure."""

    joints: Array
    foot: int  # its lowest support
    levels: Array  # heights: the base, then the top of each storey
    level: Array  # (its joint,) the nearest of those
    columns: tuple[Array, ...]  # for each storey: (column, foot or head) joints

    def torsion(self, model: Model, lumps: Array, axis: int) -> Array:
        """(joint, 3) couples that move each level's force by its width across the axis, for a base shear of one.

        The forces grow with height, expression 4.11. Each couple acts as a shift of that level's mass would.
        """
        found, across = np.zeros((len(lumps), 3)), model.joints[:, 3 - axis - model.up]
        forces = np.bincount(self.level, lumps[self.joints], len(self.levels)) * (self.levels - self.levels[0])
        for level in np.flatnonzero(forces).tolist():
            own = self.joints[self.level == level]
            width, mass, place = np.ptp(across[own]), lumps[own], across[own]
            if np.average((place - np.average(place, weights=mass)) ** 2, weights=mass) < (width / 10) ** 2:
                mass = np.ones(len(own))  # it is drawn at one point, and stands for the whole floor
            if width > 1e-3:
                arm = place - np.average(place, weights=mass)
                found[own, axis] = forces[level] / forces.sum() * width * mass * arm / (mass @ arm**2)
        return found


def stacks(model: Model, lumps: Array) -> Iterator[Stack]:
    """`lumps` is the mass at each joint."""
    tied = [(floor.joints[0], joint) for floor in model.floors for joint in floor.joints]
    links = np.array([(link.start, link.end) for link in model.links], int).reshape(-1, 2)
    part = groups(len(lumps), np.vstack([model.ends, links, np.array(tied, int).reshape(-1, 2)]))
    height, held = model.joints[:, model.up], np.isin(np.arange(len(lumps)), [s.joint for s in model.supports])
    slope, solid = np.abs(model.axes[:, 0, model.up]), model.kinds != "tie"
    rising = np.abs(np.diff(height[links], axis=1))[:, 0] > 1e-6
    steep = np.flatnonzero(solid & (slope > STEEP))
    legs = np.vstack([links[rising], model.ends[steep[np.argsort(slope[steep], kind="stable")]]])
    legs = np.take_along_axis(legs, np.argsort(height[legs], axis=1), 1)
    below = dict(zip(legs[:, 1].tolist(), legs[:, 0].tolist()))  # by the steepest leg
    heads, feet, framed, floored, loaded = np.zeros((5, len(lumps)), bool)
    heads[legs[:, 1]], feet[legs[:, 0]], framed[model.ends[slope <= STEEP]] = True, True, True
    floored[[joint for floor in model.floors for joint in floor.joints]] = True
    loaded[[load.joint for load in model.joint_loads if load.force[model.up]]] = True
    marks = floored | heads & (framed | loaded | ~feet)
    for number in np.unique(part).tolist():
        own = np.flatnonzero(part == number)
        bases = own[held[own]] if held[own].any() else own
        foot = int(bases[height[bases].argmin()])
        levels = _levels(height[own], lumps[own], marks[own], floored[own], height[foot])
        level = np.abs(height[own, None] - levels).argmin(axis=1)
        columns = []
        for n in range(1, len(levels)):
            tops = own[(level == n) & heads[own] & (~feet[own] | (np.abs(height[own] - levels[n]) <= NEAR))]
            pairs = np.array([(_foot(below, height, top, levels[n - 1]), top) for top in tops.tolist()], int)
            pairs = pairs.reshape(-1, 2)
            rise, half = np.diff(height[pairs], axis=1)[:, 0], (levels[n] - levels[n - 1]) / 2
            pairs = pairs[rise >= np.where(held[pairs[:, 0]], min(half, STOREY / 2), half)]
            columns.append(
                pairs if len(pairs) else own[np.abs(height[own, None] - levels[n - 1 : n + 1]).argmin(axis=0)][None]
            )
        yield Stack(own, foot, levels, level, tuple(columns))


def _levels(height: Array, lumps: Array, marked: Array, floored: Array, base: float) -> Array:
    """Rigid floors first, then the heaviest. A structure without columns, such as an arch, is one storey."""
    tried = np.unique(height[marked & (height > base + NEAR)].round(6))
    mass = (np.abs(height - tried[:, None]) <= NEAR) @ lumps
    rigid = (np.abs(height[floored] - tried[:, None]) < 1e-3).any(axis=1)
    counts = rigid | (mass >= LIGHT * mass.max(initial=0.0)) | (tried > tried.max(initial=base) - STOREY)  # any roof
    found = [base]
    for n in np.lexsort((-tried, -mass.round(9), ~rigid)).tolist():
        gaps = np.r_[min(STOREY, (height.max() - base) / 2), [STOREY] * (len(found) - 1)]
        found += [tried[n]] * bool(
            counts[n] and (np.abs(tried[n] - np.array(found)) >= (NEAR if rigid[n] else gaps)).all()
        )
    return np.sort(found + [height.max()] * bool(len(found) == 1 and height.max() > base + NEAR))


def _foot(below: dict[int, int], height: Array, joint: int, level: float) -> int:
    while joint in below and height[joint] > level + NEAR:
        joint = below[joint]
    return joint
