"""The planes in which a space model's members lie, with those that are alike as one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from cadlink.common.arrays import Array, norm, spread, unit
from cadlink.model import Model
from cadlink.planes.grid import NEAR, Grid, distinct_offsets
from cadlink.text import Names, decimal, say

Kind = Literal["frame", "wall", "floor", "roof"]
KINDS: tuple[Kind, ...] = ("frame", "wall", "floor", "roof")
TRIED = 400  # planes, those with the most corners
STEEP = 0.25  # the upward part of a normal, under which a plane is a wall and no roof
FEWEST = 3  # members in a plane


@dataclass(frozen=True, eq=False)
class Plane:
    axes: Array  # right, up and towards the reader, as rows
    offset: float  # along the last, m
    members: Array  # a mark for each of the model's
    name: str  # its grid line or level


@dataclass(frozen=True, eq=False)
class Alike:
    """Planes with the same members in the same places. Their loads and forces may differ."""

    kind: Kind
    planes: tuple[Plane, ...]
    needed: bool = True  # it is among the few that between them show every member that lies in a plane

    @property
    def title(self) -> str:
        return say(f"plane-{self.kind}", names=Names(tuple(plane.name for plane in self.planes)))

    def worst(self, sizes: Array) -> Plane:
        """The one with the greatest of these values, one for each member."""
        return max(self.planes, key=lambda plane: round(float(sizes[plane.members].max()), 9))


class Twins(NamedTuple):
    """The members that have the same place in planes that are alike. The first plane stands for the others."""

    members: Array  # (plane, place)
    signs: Array  # (plane, place, 3): -1 where local x, y or z runs against that of the first plane's member
    names: tuple[str, ...]

    def worst(self, sizes: Array) -> Array:
        """(member,): for those of the first plane, the twin of greatest size; for the others, themselves."""
        found = np.arange(len(sizes))
        found[self.members[0]] = np.take_along_axis(self.members, sizes[self.members].argmax(axis=0)[None], 0)[0]
        return found

    def plane_of(self, member: int) -> str:
        return self.names[int((self.members == member).any(axis=1).argmax())]


def twins_of(model: Model, planes: Sequence[Plane]) -> Twins:
    members = np.array([_make(model, plane)[1] for plane in planes])
    axes = np.array([model.axes[own] @ matching_axes(plane).T for own, plane in zip(members, planes)])
    agree = (axes * axes[0]) @ (1.0, 1.0, 0.5)  # what is seen in the plane counts most
    return Twins(members, np.where(agree < 0, -1, 1), tuple(plane.name for plane in planes))


def matching_axes(plane: Plane) -> Array:
    """Its axes, mirrored if need be so that the two slopes of a roof match grid line for grid line."""
    return np.asarray(plane.axes * [[1 if plane.axes[0] @ (np.pi, 1.0, 1.0) > 0 else -1], [1], [1]])


def plane_through(grid: Grid, normal: Array, point: Array) -> Plane:
    """Seen from the front, from the right or from above."""
    model = grid.model
    (first, second), up = grid.axes, np.eye(3)[model.up]
    rise = float(normal @ up)
    if abs(rise) < 1e-3:
        right = unit(np.cross(up, normal))
        right *= np.sign(right @ first if abs(right @ first) > 0.5 else right @ second)
        axes = np.array([right, up, np.cross(right, up)])
    else:
        normal = normal * np.sign(rise)
        along = second if abs(second @ normal) < abs(first @ normal) - 1e-3 else first  # a slope's eaves lie across
        right = unit(along - (along @ normal) * normal)
        right *= -1 if np.cross(normal, right) @ up < -1e-3 else 1
        axes = np.array([right, np.cross(normal, right), normal])
    offset = float(point @ axes[2])
    members = np.logical_and(*(np.abs(model.joints @ axes[2] - offset) <= NEAR)[model.ends.T])
    inside = model.joints[model.ends[members]].reshape(-1, 3) if members.any() else point[None]
    square = [own for own in grid.lines if abs(own.across @ normal) > 1 - 1e-5]
    if abs(rise) > 1 - 1e-6:
        name = decimal(f"{round(float(point @ up), 2) + 0.0:+.2f}")
    else:
        name = square[0].name(point) if square else _extent(grid, axes, inside)
    return Plane(axes, offset, members, name)


def _extent(grid: Grid, axes: Array, points: Array) -> str:
    """A slope by the grid lines that it rises from and towards; a leaning wall by the first; a skew one by its ends."""
    if not grid.lines:
        return grid.place((points.min(axis=0) + points.max(axis=0)) / 2)
    if abs(axes[2, grid.model.up]) < 1e-3:
        return "–".join(grid.crossing(points[n]) for n in np.argsort(points @ axes[0])[[0, -1]])
    own = max(grid.lines, key=lambda own: abs(own.across @ axes[1]))
    way = np.sign(own.across @ axes[1])
    offsets, reach = own.offsets * way, points @ own.across * way
    low = int(np.abs(offsets - reach.min()).argmin())
    beyond = np.flatnonzero((offsets > offsets[low]) & (abs(axes[2, grid.model.up]) > STEEP))
    high = beyond[np.abs(offsets[beyond] - reach.max()).argsort()[:1]]
    return "–".join(own.names[n] for n in (low, *high))


def named(grid: Grid, name: str) -> Alike | None:
    """The plane on a grid line, or at a level in metres with its sign. None if no member lies in it."""
    model, up = grid.model, np.eye(3)[grid.model.up]
    places = [(own.across, own.offsets[own.names.index(name)]) for own in grid.lines if name in own.names]
    if re.fullmatch(r"[+-]\d{1,6}([.,]\d+)?", name):
        places = [(up, float(name.replace(",", ".")))]
    for normal, offset in places:
        if (plane := plane_through(grid, normal, normal * offset)).members.any():
            return Alike(_kind(model, plane) or "frame", (plane,))
    return None


def names_of(grid: Grid) -> list[str]:
    """Those that `named` knows."""
    heights = grid.model.joints[grid.model.ends, grid.model.up]
    levels = distinct_offsets(heights[np.ptp(heights, axis=1) <= NEAR, 0])[:20]
    names = [name for own in grid.lines for name in own.names] + [f"{level + 0.0:+.2f}" for level in levels]
    return [name for name in names if named(grid, name)]


def _corners(model: Model) -> tuple[Array, Array]:
    """Normals and points of the planes in which two members meet, the most often met first."""
    order = np.argsort(model.ends.ravel(), kind="stable")
    joint, member = model.ends.ravel()[order], order // 2
    one, rank = spread(np.minimum(np.searchsorted(joint, joint, "right") - np.arange(len(joint)) - 1, 12))
    normals = np.cross(model.axes[member[one], 0], model.axes[member[one + rank + 1], 0])
    bent = norm(normals) > 0.05
    normals, points = unit(normals[bent]), model.joints[joint[one[bent]]]
    normals *= np.sign(normals @ (1.0, np.pi, np.pi**2))[:, None]
    offsets = ((points - model.joints.mean(axis=0)) * normals).sum(axis=1)
    keys = np.column_stack([normals * 200, offsets * 10]).round().astype(int)
    packed = (keys[:, :3] @ (2**18, 2**9, 1) << 32) + keys[:, 3]  # rows are slow to sort
    first, counts = np.unique(packed, return_index=True, return_counts=True)[1:]
    best = first[np.argsort(-counts, kind="stable")[:TRIED]]
    return normals[best], points[best]


def _make(model: Model, plane: Plane) -> tuple[bytes, Array]:
    """What is the same for planes that are alike, and the members in an order that is too."""
    makes, index = model.profiles
    names = [f"{m.section.name} {m.material.name} {m.kind} {abs(m.rotation):.3f}" for m in makes]
    ends = model.joints[model.ends[plane.members]] @ matching_axes(plane)[:2].T
    ends = ends - ends.min(axis=(0, 1))
    along = ends[:, 1] - ends[:, 0]
    rows = (np.column_stack([ends.sum(axis=1), np.abs(along)]) / NEAR + 0.37).astype(int)  # off round numbers
    lean = np.sign(along.prod(axis=1) * rows[:, 2:].all(axis=1)).astype(int)
    table = np.column_stack([rows, lean, np.unique(names, return_inverse=True)[1][index[plane.members]]])
    order = np.lexsort(table.T)
    return table[order].tobytes(), np.flatnonzero(plane.members)[order]


def _kind(model: Model, plane: Plane) -> Kind | None:
    rise, depth = abs(plane.axes[2, model.up]), model.joints @ plane.axes[2] - plane.offset
    outermost = min(depth.max(), -depth.min()) <= NEAR
    if rise < 1e-3:
        return "wall" if outermost else "frame"
    return "floor" if rise > 1 - 1e-6 else ("roof" if rise > STEEP else "wall") if outermost else None


def planes_of(grid: Grid) -> tuple[Alike, ...]:
    """Frames first, and of each kind the largest. None for a plane model, and few or none for a dome."""
    model = grid.model
    if model.plane:
        return ()
    found: dict[bytes, Plane] = {}
    for normal, point in zip(*_corners(model)):
        if (plane := plane_through(grid, normal, point)).members.sum() >= FEWEST:
            found.setdefault(plane.members.tobytes(), plane)
    groups: dict[tuple[object, ...], list[tuple[Kind, Plane]]] = {}
    for plane in sorted(found.values(), key=lambda plane: plane.offset * np.sign(plane.axes[2].sum())):
        if kind := _kind(model, plane):
            heading = np.abs(plane.axes[2]).round(2).tobytes()
            groups.setdefault((heading, _make(model, plane)[0]), []).append((kind, plane))
    every = [Alike(min((k for k, _ in own), key=KINDS.index), tuple(p for _, p in own)) for own in groups.values()]
    needed = _covering(model, every)
    axes = np.vstack([grid.axes, np.eye(3)[model.up]])
    square = [np.abs(axes @ own.planes[0].axes[2]).max() > 0.9999 for own in every]
    kept = [Alike(own.kind, own.planes, n in needed) for n, own in enumerate(every) if n in needed or square[n]]
    return tuple(sorted(kept, key=lambda own: (KINDS.index(own.kind), -sum(p.members.sum() for p in own.planes))))


def _covering(model: Model, every: list[Alike]) -> set[int]:
    """Greedily, by the steel that each adds, counting in full only what bends about its strong axis in the plane."""
    makes, index = model.profiles
    bulk = model.lengths * np.array([m.section.A for m in makes])[index]
    turn = np.array([m.rotation for m in makes])[index, None]
    strong = np.cos(turn) * model.axes[:, 1] + np.sin(turn) * model.axes[:, 2]
    shown = np.zeros((len(every), len(bulk)))
    for row, own in zip(shown, every):
        for plane in own.planes:
            facing = (np.abs(strong @ plane.axes[2]) > 0.7) | (model.kinds != "beam")
            row[plane.members] = np.where(facing, 1.0, 0.5)[plane.members]
    needed, best = set[int](), np.zeros(len(bulk))
    while len(every):
        gain = (shown - best).clip(min=0) @ bulk * ((shown > 0) & (best == 0)).any(axis=1)
        if not gain.any():
            break
        needed.add(chosen := int(gain.argmax()))
        best = np.maximum(best, shown[chosen])
    return needed
