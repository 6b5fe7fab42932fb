"""Where markers stand on the structure, and the supports that they make."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from cadlink.common.arrays import Array, best_by, norm
from cadlink.diagnostics import Log
from cadlink.import_.geometry.nearby import Points
from cadlink.import_.geometry.spatial_index import Segments
from cadlink.import_.grammar.layer_shapes import LayerShape
from cadlink.import_.grammar.layers import Layer
from cadlink.import_.structure.joints import Network
from cadlink.import_.structure.orientation import AXES, Orientation, leaves_plane
from cadlink.model import DIRECTIONS, RIGID, SPRINGS, Six, Support
from cadlink.text import phrase


def centres(items: Sequence[LayerShape]) -> Array:
    return np.array([item.shape.at for item in items]).reshape(-1, 3)


def at_corners(
    markers: Sequence[LayerShape], members: Sequence[LayerShape], tolerance: float, log: Log
) -> list[LayerShape]:
    """The markers, with each closed polyline reduced to the corner that touches the structure."""
    symbols = [item for item in markers if item.shape.centre is None]
    if not symbols:
        return list(markers)
    runs = [run for item in members for run in item.shape.runs]
    corners = np.array([run[0] for item in symbols for run in item.shape.runs])
    rank = np.zeros(len(corners), int)
    sides = np.stack([np.concatenate([run[:-1] for run in runs]), np.concatenate([run[1:] for run in runs])], axis=1)
    rank[Segments(sides).near(corners, tolerance)[0]] = 1
    gap = Points(np.array([run[end] for run in runs for end in (0, -1)])).nearest(corners)[0]
    rank[gap <= tolerance] = 2
    found = [item for item in markers if item.shape.centre is not None]
    stops = np.cumsum([len(item.shape.runs) for item in symbols])[:-1]
    for item, own, ranks in zip(symbols, np.split(corners, stops), np.split(rank, stops)):
        touching = own[ranks == ranks.max()]
        if not ranks.max():
            log.error("symbol-off", item.name, own.mean(axis=0))
        elif norm(touching - touching[0]).max() > tolerance:
            log.error("symbol-ambiguous", item.name, touching[0])
        else:
            found.append(LayerShape(replace(item.shape, runs=(), centre=touching[0]), item.layer))
    return found


@dataclass(frozen=True)
class Spots:
    """For each point: its joint, or else its span and the fraction along it; -1 where there is none."""

    joint: Array
    span: Array
    fraction: Array
    crossing: Array  # whether it lies on spans that are not joined there

    @property
    def found(self) -> Array:
        return np.asarray((self.joint >= 0) | (self.span >= 0))


def locate(net: Network, points: Array) -> Spots:
    joint, count = net.joint_at(points), len(points)
    spots = Spots(joint, np.full(count, -1), np.zeros(count), np.zeros(count, bool))
    rest = np.flatnonzero(joint < 0)
    if len(rest):
        point, span, t, gap = net.segments().near(points[rest], net.tolerance)
        point, best = rest[point], best_by(point, gap)
        spots.span[point[best]], spots.fraction[point[best]] = span[best], t[best]
        ends, chosen = net.spans.joints[span], net.spans.joints[spots.span[point]]
        spots.crossing[point[(ends[:, :, None] != chosen[:, None, :]).all(axis=(1, 2))]] = True
    return spots


def report_off(net: Network, name: str, at: Array, log: Log, code: str = "off-structure") -> None:
    """Says how far off, and whether only its Z keeps it from the structure. What lies in a refused gap is not off."""
    if any(norm(at - tip) <= gap + net.tolerance for tip, gap in net.gaps):
        return
    ends = net.points[net.spans.joints]
    start, along = ends[:, 0] - at, ends[:, 1] - ends[:, 0]

    def distance(axes: int) -> float:
        a, u = start[:, :axes], along[:, :axes]
        t = (-(a * u).sum(axis=1) / np.maximum((u * u).sum(axis=1), 1e-300)).clip(0, 1)
        return float(norm(a + t[:, None] * u).min())

    net.misses += 1
    if net.misses > 50:  # each measurement visits every member
        log.error("off-structure-too", name, at)
        return
    lifted = np.ptp(ends[..., 2]) <= net.tolerance < distance(3) and distance(2) <= net.tolerance
    log.error(code, name, at, mm=distance(3) * 1e3, hint=phrase("hint-flatten") if lifted else "")


def on_joints(net: Network, items: Sequence[LayerShape], log: Log) -> list[tuple[LayerShape, int]]:
    """Each marker with its joint; one drawn twice on a layer comes once."""
    found: dict[tuple[str, int], LayerShape] = {}
    for item, joint in zip(items, net.joint_at(centres(items)).tolist()):
        if joint < 0:
            report_off(net, item.name, item.shape.at, log)
        elif found.setdefault((item.name.upper(), joint), item) is not item:
            log.warn("drawn-twice", item.name, item.shape.at)
    return [(item, joint) for (_, joint), item in sorted(found.items())]


def _holds(layer: Layer, up: int) -> Six:
    words = {"FIXED": DIRECTIONS, "PINNED": DIRECTIONS[:3], "ROLLER": (DIRECTIONS[up],)}
    held = {direction for flag in layer.flags for direction in words.get(flag, (flag,))}
    return tuple(RIGID if direction in held else 0.0 for direction in DIRECTIONS)


def _acts(layer: Layer, up: int) -> list[float]:
    return [hold or layer.value(spring) for spring, hold in zip(SPRINGS, _holds(layer, up))]


def supports(net: Network, items: Sequence[LayerShape], way: Orientation, log: Log) -> tuple[Support, ...]:
    """One support for each joint: markers that share a joint add up."""
    by_joint: dict[int, list[LayerShape]] = {}
    for item, joint in on_joints(net, items, log):
        by_joint.setdefault(joint, []).append(item)
    found = []
    for joint, group in sorted(by_joint.items()):
        at, first = net.points[joint], group[0]
        held = [max(column) for column in zip(*(_holds(item.layer, way.up) for item in group))]
        for item in group:
            layer = item.layer
            if (layer.value("ANGLE") - first.layer.value("ANGLE")) % 360:
                log.error("supports-differ", item.name, at, other=first.name)
            for spring, hold in zip(SPRINGS, held):
                if hold and layer.value(spring):
                    log.error("spring-on-held", item.name, at, word=spring)
            words = [w for w in (*DIRECTIONS, *SPRINGS) if w in layer.flags or w in layer.values]
            if way.normal is not None and (idle := [w for w in words if leaves_plane(w, way.normal)]):
                plane = AXES.replace(AXES[way.normal], "")
                log.warn("support-out-of-plane", item.name, words=", ".join(idle), plane=plane)
        for one, other in combinations(group, 2):
            both = [d for d, a, b in zip(DIRECTIONS, _acts(one.layer, way.up), _acts(other.layer, way.up)) if a and b]
            if both:
                log.warn("supports-add", other.name, at, other=one.name, words=", ".join(both))
        stiffness = tuple(hold or sum(item.layer.value(key) for item in group) for key, hold in zip(SPRINGS, held))
        lifting = [item for item in group if "NOTENSION" in item.layer.flags]
        if any("NOTENSION" not in item.layer.flags and _holds(item.layer, way.up)[way.up] for item in group) and any(
            _acts(item.layer, way.up)[way.up] for item in lifting
        ):
            lifting = []  # both act, and the other holds it down
        if lifting and not stiffness[way.up]:
            log.error("lifts-unheld", lifting[0].name, at)
        elif lifting:
            log.note("lifts-and-holds", lifting[0].name)
        found.append(
            Support(joint, stiffness, math.radians(first.layer.value("ANGLE")), first.shape.origin, not lifting)
        )
    return tuple(found)
