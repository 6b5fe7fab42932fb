"""Drawn sections: loose pieces are chained into outlines, and outlines make parts and holes."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from cadlink.common.arrays import Array, norm
from cadlink.diagnostics import CadlinkError, Log, fault
from cadlink.import_.geometry.curves import distances, keeping_area, points_at
from cadlink.import_.geometry.nearby import Points
from cadlink.import_.geometry.shape import Shape
from cadlink.import_.geometry.spatial_index import DEFAULT_TOLERANCE
from cadlink.import_.grammar.layer_shapes import LayerShape, points_of
from cadlink.import_.grammar.sections_and_materials import Schedule
from cadlink.materials import Material
from cadlink.sections.entry import spelling
from cadlink.sections.section import Bar, Part, Section, plain
from cadlink.sections.shapes import circle
from cadlink.text import phrase

THINNEST = 5e-5  # mean thickness over size: anything thinner is a line drawn there and back
HAIRLINE = 1e-4  # of a section's size: outlines closer than this were meant to touch
GRID = 1e-9  # m: corners that two outlines share are rounded to the same point


def draw_sections(items: Sequence[LayerShape], schedule: Schedule, tolerance: float | None, log: Log) -> None:
    """Adds the sections of SECTION and REBAR layers to the schedule."""
    groups: dict[str, list[LayerShape]] = {}
    for item in items:
        groups.setdefault(spelling(item.layer.name), []).append(item)
    for key, group in groups.items():
        name, first = group[0].layer.name, group[0]
        if schedule.is_taken(name) or key in schedule.stated:
            log.error("name-taken", first.name, first.shape.at, name=name)
            continue
        try:
            schedule.drawn[key] = _section(name, group, schedule.every_material, tolerance, log)
        except CadlinkError as error:
            log.absorb(error, first.name, first.shape.at)


def _section(
    name: str, items: Sequence[LayerShape], materials: dict[str, Material], tolerance: float | None, log: Log
) -> Section:
    layers: dict[str, list[LayerShape]] = {}
    for item in items:
        if item.layer.role == "SECTION":
            layers.setdefault(item.name, []).append(item)
    scales = {group[0].layer.value("SCALE", 1.0) for group in layers.values()}
    if len(scales) != 1:
        raise fault("section-scales" if scales else "section-not-drawn", name=name)
    frame = Frame(items, scales.pop())
    regions = [
        (piece, materials[group[0].layer.material])
        for _, group in sorted(layers.items())
        for piece in shapely.get_parts(frame.region([item.shape for item in group], tolerance, log))
    ]
    parts = _displaced(regions)
    _check_regions(name, regions, frame, items[0].name, log)
    bars: list[Bar] = []
    for item in items:
        if item.layer.role == "REBAR":
            y, z = frame.local(item.shape.at).tolist()
            radius = (item.shape.radius + item.shape.width / 2) / frame.scale  # a DONUT is a circle with a width
            host = next((part for part in parts if part.shape.intersects(shapely.Point(y, z))), None)
            bar = Bar(y, z, math.pi * radius**2, materials[item.layer.material], host.material if host else None)
            twin = next((other for other in bars if math.hypot(other.y - y, other.z - z) < radius / 2), None)
            if host is None:
                raise fault("bar-outside", item.name, item.shape.at, name=name)
            if twin and (twin.material != bar.material or not math.isclose(twin.area, bar.area, rel_tol=1e-3)):
                raise fault("bars-overlap", item.name, item.shape.at)
            if twin:
                log.warn("drawn-twice", item.name, item.shape.at)
            else:
                bars.append(bar)
    return plain(name, phrase("source-drawn"), parts, bars)


def _check_regions(
    name: str, regions: Sequence[tuple[shapely.Polygon, Material]], frame: "Frame", layer: str, log: Log
) -> None:
    """What makes a valid section, though hardly the one that was meant."""
    ranked = sorted(regions, key=lambda pair: pair[0].area)
    for number, (region, material) in enumerate(ranked):
        if next((own for around, own in ranked[number + 1 :] if around.covers(region)), None) == material:
            log.warn("outline-no-hole", layer, frame.world(region.exterior.coords[0]))
    _check_pieces(name, shapely.union_all([region for region, _ in regions]), frame, layer, log)


def _check_pieces(name: str, region: shapely.Geometry, frame: "Frame", layer: str, log: Log) -> None:
    pieces = shapely.get_parts(region)
    if len(pieces) > 1:
        pairs, gaps = shapely.STRtree(pieces).query_nearest(pieces, exclusive=True, return_distance=True)
        bounds = shapely.bounds(pieces)
        far = gaps.max() > 5 * (bounds[:, 2:] - bounds[:, :2]).max()
        at = frame.world(pieces[pairs[0, gaps.argmax()]].exterior.coords[0])
        (log.warn if far else log.note)("section-pieces", layer, at, name=name, count=len(pieces), mm=gaps.max() * 1e3)
        frame.check_gaps(pieces, layer, log)


def _displaced(regions: Sequence[tuple[shapely.Polygon, Material]]) -> list[Part]:
    """One part for each material. Where regions overlap, the smaller takes the place of the larger."""
    taken = shapely.Polygon()
    pieces: dict[Material, list[shapely.Polygon]] = {}
    for region, material in sorted(regions, key=lambda pair: pair[0].area):
        left = shapely.get_parts(region.difference(taken))
        if not (kept := [piece for piece in left if piece.area > 1e-7 * region.area]) and material not in pieces:
            raise fault("section-covered", material=material.name)
        pieces.setdefault(material, []).extend(kept)
        taken = taken.union(region)
    return [Part(shapely.set_precision(shapely.union_all(shapes), 0), material) for material, shapes in pieces.items()]


def loose_section(name: str, items: Sequence[LayerShape], tolerance: float | None, log: Log) -> Section:
    """The section that all closed outlines make together, whatever their layers."""
    frame = Frame(items, 1.0)
    region = frame.region([item.shape for item in items], tolerance, log, lenient=True)
    _check_pieces(name, region, frame, items[0].name, log)
    return plain(name, phrase("source-drawn"), [Part(shapely.set_precision(region, 0))])


class Frame:
    """A section's own coordinates: true size, from a corner of what is drawn."""

    def __init__(self, items: Sequence[LayerShape], scale: float) -> None:
        points = points_of(items)
        self.corner, self.scale = points.min(axis=0), scale
        self.size = float(np.ptp(points[:, :2], axis=0).max()) / scale

    def local(self, points: Array) -> Array:
        return np.asarray((points - self.corner)[..., :2] / self.scale)

    def world(self, at: Sequence[float] | Array) -> Array:
        return np.asarray(self.corner + np.array([at[0], at[1], 0.0]) * self.scale)

    def region(
        self, shapes: Sequence[Shape], tolerance: float | None, log: Log, lenient: bool = False
    ) -> shapely.Polygon:
        """`lenient` passes over lines that do not close, as long as some do."""
        layer = shapes[0].origin.layer
        for shape in shapes:
            if shape.width > self.size * self.scale / 1000:
                log.warn("outline-wide", shape.origin.layer, shape.at)
            if np.ptp(np.concatenate(shape.runs)[:, 2]) > self.size * self.scale / 100:
                log.warn("outline-tilted", shape.origin.layer, shape.at)
        paths = self._once([(self._path(shape), shape) for shape in shapes], log)
        rings = [path[:-1] for path, shape in paths if shape.closed]
        loose = [(path, shape) for path, shape in paths if not shape.closed]
        chained, ends = _chains([path for path, _ in loose], tolerance and tolerance / self.scale, self.size)
        if ends and not (lenient and rings + chained):
            places = [(loose[end // 2][1].origin.layer, self.world(loose[end // 2][0][-(end % 2)])) for end in ends]
            raise CadlinkError(fault("outline-open", *place).diagnostics[0] for place in places[:20])
        for end in ends:
            log.warn("outline-skipped", loose[end // 2][1].origin.layer, self.world(loose[end // 2][0][-(end % 2)]))
        if not rings + chained:
            raise fault("outline-empty", layer, shapes[0].at)
        return self._nested([self._polygon(ring, layer) for ring in rings + chained], layer, log)

    def check_gaps(self, polygons: Sequence[shapely.Polygon], layer: str, log: Log, closed: float = 0.0) -> bool:
        """Warns of narrow gaps, and says whether there is one of up to `closed`."""
        pairs = shapely.STRtree(polygons).query(polygons, "dwithin", min(1e-3, self.size / 200))
        links = [shapely.shortest_line(polygons[a], polygons[b]) for a, b in pairs.T.tolist() if a < b]
        for link in links:
            if link.length > closed:
                log.warn("outline-gap", layer, self.world(link.centroid.coords[0]), mm=link.length * 1e3)
        return any(0 < link.length <= closed for link in links)

    def _path(self, shape: Shape) -> Array:
        if shape.form == "circle" and np.ptp(shape.runs[0][:, 2]) < 1e-3 * shape.radius:
            ring = self.local(shape.at) + circle(shape.radius / self.scale)
            return np.vstack([ring, ring[:1]])
        runs = [self.local(run) for run in shape.runs]
        runs = [
            keeping_area(run) if len(run) > 2 and np.ptp(run, axis=0).max() > GRID else run[[0, -1]] for run in runs
        ]
        return np.vstack([runs[0][:1], *(run[1:] for run in runs)])

    def _once(self, paths: Sequence[tuple[Array, Shape]], log: Log) -> list[tuple[Array, Shape]]:
        """Without pieces of no length, and with a loose piece that was drawn twice taken once."""
        paths = [(path, shape) for path, shape in paths if distances(path)[-1] > max(1e-7 * self.size, GRID)]
        if not paths:
            return []
        marks = [np.r_[p[0] + p[-1], np.abs(p[0] - p[-1]), points_at(p, distances(p)[-1:] / 2)[0]] for p, _ in paths]
        twice = set()
        for a, b in Points(np.array(marks)).pairs(1e-6 * self.size):
            apart = shapely.hausdorff_distance(shapely.LineString(paths[a][0]), shapely.LineString(paths[b][0]))
            if apart <= 1e-5 * self.size:
                twice.add(b)
                log.warn("drawn-twice", paths[b][1].origin.layer, paths[b][1].at)
        return [pair for number, pair in enumerate(paths) if number not in twice]

    def _polygon(self, ring: Array, layer: str) -> shapely.Polygon:
        ring = ring[norm(ring - np.roll(ring, 1, axis=0)) > max(1e-7 * self.size, GRID)]
        if len(ring) < 3 or shapely.MultiPoint(ring).convex_hull.area <= 1e-12 * self.size**2:
            raise fault("outline-empty", layer, self.world(ring[0] if len(ring) else (0, 0)))
        polygon = shapely.Polygon(ring)
        if not polygon.is_valid:
            place = shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").split() or ring[0]
            raise fault("outline-crosses", layer, self.world([float(c) for c in place]))
        polygon = shapely.set_precision(polygon, GRID)
        if polygon.is_empty:
            raise fault("outline-empty", layer, self.world(ring[0]))
        return polygon

    def _nested(self, polygons: Sequence[shapely.Polygon], layer: str, log: Log) -> shapely.Polygon:
        """An outline inside an odd number of others is a hole."""
        polygons = sorted(polygons, key=lambda polygon: -polygon.area)
        tree, region, twice = shapely.STRtree(polygons), shapely.Polygon(), set[int]()
        outer = []
        for number, polygon in enumerate(polygons):
            depth = 0
            for other in sorted(set(tree.query(polygon).tolist()) - twice):
                if other >= number:
                    break
                shared = polygon.intersection(polygons[other])
                if shared.area > (1 - 1e-4) * polygons[other].area:
                    twice.add(number)
                    log.warn("drawn-twice", layer, self.world(shapely.get_coordinates(polygon)[0]))
                elif shared.area > (1 - 1e-4) * polygon.area:
                    depth += 1
                elif shared.area > 1e-4 * polygon.area:
                    raise fault("outlines-overlap", layer, self.world(shared.representative_point().coords[0]))
            if number not in twice:
                region = region.difference(polygon) if depth % 2 else region.union(polygon)
                outer += [polygon] * (depth == 0)
        hair = HAIRLINE * self.size
        if len(outer) > 1 and self.check_gaps(outer, layer, log, hair):
            region = region.buffer(hair, join_style="mitre").buffer(-hair, join_style="mitre").simplify(hair / 10)
        if region.is_empty:
            raise fault("outline-empty", layer, self.world((0, 0)))
        for piece in shapely.get_parts(region):
            if piece.area <= THINNEST * math.dist(piece.bounds[:2], piece.bounds[2:]) * piece.length / 2:
                raise fault("outline-empty", layer, self.world(piece.representative_point().coords[0]))
        return region


def _chains(paths: Sequence[Array], tolerance: float | None, size: float) -> tuple[list[Array], list[int]]:
    """Rings made by joining the nearest ends first, and the ends left over. Path n has ends 2n and 2n + 1."""
    if not paths:
        return [], []
    ends = np.concatenate([path[[0, -1]] for path in paths])
    length = np.repeat([distances(path)[-1] for path in paths], 2)
    pairs = Points(ends).pairs(tolerance or DEFAULT_TOLERANCE)
    gap = norm(ends[pairs[:, 0]] - ends[pairs[:, 1]])
    shorter = length[pairs].min(axis=1)
    near = gap <= (tolerance or np.clip(shorter / 10, 1e-4 * size, 1e-2 * size))
    near &= (pairs[:, 0] // 2 != pairs[:, 1] // 2) | (gap < shorter / 2)
    partner: dict[int, int] = {}
    for a, b in pairs[near][np.argsort(gap[near], kind="stable")].tolist():
        if a not in partner and b not in partner:
            partner[a], partner[b] = b, a
    rings, seen = [], set()
    for start in range(0, len(ends), 2):
        end, pieces = start, []
        while end // 2 not in seen and end in partner and end ^ 1 in partner:
            seen.add(end // 2)
            path = paths[end // 2][:: -1 if end % 2 else 1]
            pieces += [(ends[end] + ends[partner[end]])[None] / 2, path[1:-1]]
            end = partner[end ^ 1]
        if pieces and end == start:
            rings.append(np.vstack(pieces))
    return rings, [end for end in range(len(ends)) if end not in partner]
