"""Rigid links and floors, from the lines and faces on their layers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from cadlink.common.arrays import Array, norm
from cadlink.common.graphs import groups
from cadlink.diagnostics import Log
from cadlink.import_.geometry.nearby import Points
from cadlink.import_.geometry.spatial_index import Segments
from cadlink.import_.grammar.layer_shapes import LayerShape
from cadlink.import_.structure.joints import Network
from cadlink.import_.structure.markers import report_off
from cadlink.import_.structure.orientation import Orientation
from cadlink.model import Floor, Link, Model

TALL = 0.1  # of the longest member on it: a link that rises more matters to stability
BESIDE = 0.3  # m: a floor drawn to the faces of columns or beams misses their axes by less


def link_ends(items: Sequence[LayerShape]) -> Array:
    return np.array([run[end] for item in items for run in item.shape.runs for end in (0, -1)]).reshape(-1, 3)


def links(net: Network, items: Sequence[LayerShape], way: Orientation, log: Log) -> tuple[Link, ...]:
    """Adds a joint for each end that is on no member. The joints must have their final numbers."""
    if not items:
        return ()
    ends = link_ends(items)
    if way.normal is not None:
        ends[:, way.normal] = net.points[0, way.normal]
    if len(free := ends[net.joint_at(ends) < 0]):
        free = free[np.lexsort(free.T)]
        same = groups(len(free), Points(free).pairs(net.tolerance))
        free = free[np.unique(same, return_index=True)[1]]
        net.points, net.bare = np.vstack([net.points, free]), len(free)
    found: dict[tuple[int, int], Link] = {}
    owners = (item for item in items for _ in item.shape.runs)
    for item, (start, end) in zip(owners, np.sort(net.joint_at(ends).reshape(-1, 2)).tolist()):
        if start == end or start < 0:
            log.warn("line-too-short", item.name, net.points[end])
        elif found.setdefault((start, end), link := Link(start, end, item.shape.origin)) is not link:
            log.warn("drawn-twice", item.name, net.points[[start, end]].mean(axis=0))
    return tuple(found[key] for key in sorted(found))


def pairs_of(links: Sequence[Link]) -> Array:
    return np.array([(link.start, link.end) for link in links], int).reshape(-1, 2)


class _Face(NamedTuple):
    item: LayerShape
    ring: Array  # (corner, 3)
    region: shapely.Geometry  # in plan
    level: float


def floors(net: Network, items: Sequence[LayerShape], way: Orientation, log: Log) -> tuple[Floor, ...]:
    """Faces that touch are one floor.

    Makes its joints exactly level, or the floor's forces would have a moment that nothing balances.
    """
    faces = [face for item in items if (face := _face(net, item, way, log))]
    if not faces:
        return ()
    regions, levels = [face.region for face in faces], np.array([face.level for face in faces])
    touching = shapely.STRtree(regions).query(regions, "dwithin", net.tolerance).T
    slab = groups(len(faces), touching[np.ptp(levels[touching], axis=1) <= net.tolerance])
    slabs = [[faces[n] for n in np.flatnonzero(slab == number)] for number in np.unique(slab)]
    plan = shapely.points(np.delete(net.points, way.up, axis=1))
    found, beside = [], []
    for own in slabs:
        region, name = _with_openings(own, net.tolerance, log), own[0].item.name
        within, off = shapely.dwithin(region, plan, net.tolerance), np.abs(net.points[:, way.up] - own[0].level)
        joints = np.flatnonzero(within & (off <= net.tolerance))
        if len(joints) < 2:
            mm = float(off[within & (off > net.tolerance)].min(initial=np.inf)) * 1e3
            log.error("floor-empty" if len(joints) or mm == np.inf else "floor-off", name, own[0].item.shape.at, mm=mm)
            continue
        near = shapely.dwithin(region, plan, max(20 * net.tolerance, BESIDE)) & (off <= 20 * net.tolerance)
        beside.append((name, np.flatnonzero(near)))
        log.note("floor-no-axial", name)
        outline, *openings = _rings(own, region, way, net.tolerance)
        found.append(Floor(tuple(joints.tolist()), outline, own[0].item.shape.origin, tuple(openings)))
    pairs = np.array([(floor.joints[0], joint) for floor in found for joint in floor.joints], int).reshape(-1, 2)
    for name, near in beside:
        for joint in np.setdiff1d(near, pairs)[:1].tolist():
            log.warn("floor-misses", name, net.points[joint])
    same = groups(len(net.points), pairs)
    for tied in (same == number for number in np.unique(same[pairs[:, 0]]).tolist()):
        net.points[tied, way.up] = np.median(net.points[tied, way.up])
    return tuple(sorted(found, key=lambda floor: floor.joints))


def _face(net: Network, item: LayerShape, way: Orientation, log: Log) -> _Face | None:
    runs, up = item.shape.runs, way.up
    ring = np.vstack([*(run[:-1] for run in runs), runs[-1][-1:]])
    if (rise := float(np.ptp(ring[:, up]))) > net.tolerance:
        log.error(
            "floor-not-level", item.name, ring[np.abs(ring[:, up] - np.median(ring[:, up])).argmax()], mm=rise * 1e3
        )
        return None
    closed = item.shape.closed or (len(ring) > 3 and norm(ring[-1] - ring[0]) <= net.tolerance)
    if not closed and way.normal is None:
        log.error("floor-open", item.name, ring[-1])
        return None
    plan = np.delete(ring, up, axis=1)
    region = shapely.make_valid(shapely.Polygon(plan)) if closed and len(plan) > 3 else shapely.LineString(plan)
    return _Face(item, ring[:-1] if closed else ring, region, float(ring[:, up].mean()))


def _with_openings(faces: list[_Face], tolerance: float, log: Log) -> shapely.Geometry:
    """An outline within another, that touches no outline, is an opening."""
    edges = shapely.boundary([face.region for face in faces])
    touches = np.bincount(shapely.STRtree(edges).query(edges, "dwithin", tolerance)[0], minlength=len(faces))
    region = shapely.union_all([face.region for face, count in zip(faces, touches) if count != 1])
    for face in sorted((face for face, count in zip(faces, touches) if count == 1), key=lambda face: -face.region.area):
        if face.region.area and region.contains(face.region):
            log.note("floor-opening", face.item.name, face.item.shape.at)
            region = region.difference(face.region)
        else:
            region = region.union(face.region)
    return region


def _rings(faces: list[_Face], region: shapely.Geometry, way: Orientation, tolerance: float) -> list[Array]:
    """The outline, then the openings."""
    if len(faces) == 1:
        return [faces[0].ring]
    if way.normal is not None:
        corners = np.vstack([face.ring for face in faces])
        return [corners[np.argsort(corners[:, 3 - way.up - way.normal])[[0, -1]]]]
    whole = region.buffer(tolerance, join_style="mitre").buffer(-tolerance, join_style="mitre").simplify(tolerance)
    whole = whole if isinstance(whole, shapely.Polygon) and whole.area else region.buffer(tolerance).convex_hull
    rings = shapely.get_rings(whole)
    return [np.insert(shapely.get_coordinates(ring)[:-1], way.up, faces[0].level, axis=1) for ring in rings]


def check_floors(model: Model, log: Log) -> None:
    """A floor does not expand, so it holds a heated beam fully."""
    heated = [load for load in model.line_loads if load.action == "DT"] if model.floors else []
    for floor in model.floors if heated else ():
        held = np.asarray(np.isin(model.ends, floor.joints).all(axis=1) & ~model.sliding.any(axis=1))
        for load in [load for load in heated if held[load.member]][:1]:
            log.warn("floor-heated", load.origin.layer, model.place(load.member, 0.5))


def check_links(model: Model, net: Network, hinges: Array, log: Log) -> None:
    """That each leads somewhere, and that no analysis needs the stability of one, which is not modelled."""
    if not model.links:
        return
    pairs = pairs_of(model.links)
    _check_joints_on(model, net, pairs, net.joint_at(hinges), log)
    used = [load.joint for load in model.joint_loads] + [support.joint for support in model.supports]
    used += [joint for floor in model.floors for joint in floor.joints] + model.ends.ravel().tolist()
    idle = (np.bincount(pairs.ravel(), minlength=len(model.joints)) == 1) & ~np.isin(np.arange(len(model.joints)), used)
    longest = np.zeros(len(model.joints))
    np.maximum.at(longest, model.meets, model.lengths[:, None])
    asked, (low, high) = model.analysis, np.tile(model.joints[:, model.up], (2, 1))
    np.minimum.at(low, model.bodies, model.joints[:, model.up])
    np.maximum.at(high, model.bodies, model.joints[:, model.up])
    tall = (high - low > TALL * longest)[model.bodies]  # the whole body, however many links make it
    for link, ends in zip(model.links, pairs):
        name, (a, b), reach = link.origin.layer, model.joints[ends], longest[model.bodies[link.start]]
        rises = tall[link.start] and abs(b - a)[model.up] > net.tolerance
        if idle[ends].any() or not reach:
            report_off(net, name, model.joints[ends[idle[ends].argmax()]], log, "link-loose")
        elif rises and (asked.second_order or asked.buckling or model.design):
            (log.error if asked.second_order or asked.buckling else log.warn)("link-tall", name, (a + b) / 2)
        elif asked.second_order or asked.buckling or model.design:
            log.note("link-stable", name)


def _check_joints_on(model: Model, net: Network, pairs: Array, hinged: Array, log: Log) -> None:
    """What a link seems to do and does not: take in a joint that it passes, or turn on another at a hinge."""
    joint, link, _, _ = Segments(model.joints[pairs]).near(model.joints, net.tolerance)
    passed = model.bodies[joint] != model.bodies[pairs[link, 0]]
    for number, first in zip(*np.unique(link[passed], return_index=True)):
        log.warn("link-passes", model.links[number].origin.layer, model.joints[joint[passed][first]])
    for at in np.intersect1d(hinged, np.flatnonzero(np.bincount(pairs.ravel()) > 1)).tolist():
        log.warn("link-hinged", model.links[int((pairs == at).any(axis=1).argmax())].origin.layer, model.joints[at])
