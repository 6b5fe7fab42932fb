"""Scene items as DXF entities, R2000 and later.

They are written as text and not built with ezdxf, whose entities take about eight times as long to make and write.
"""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from ezdxf.math import OCS

from cadlink.common.arrays import Array, dot, norm
from cadlink.common.dxf_file import as_mtext
from cadlink.common.dxf_lines import Written
from cadlink.export.scene.lettering import one_line
from cadlink.export.scene.primitives import BLUE, RED, TINT, Fills, Lines, Primitive, Rings, Texts, paths_of

STYLE = "CL-TEXT"
_PENS = (13, 18, 25, 35, 50, 70, 100)  # hundredths of a millimetre; DXF allows only certain widths
_UNSEEN = 0.03  # mm of paper; four times this is less than the thinnest pen
_SOFT = {BLUE.aci: 153, RED.aci: 13}  # where nothing is transparent, black and white text both read on these
_CODES = re.compile(r"%%|[\\^{}]")  # what CAD programs would take for formatting


@dataclass(frozen=True, eq=False)
class Placement:
    """Where the paper of a scene lies in the drawing."""

    origin: Array = field(default_factory=lambda: np.zeros(3))
    scale: float = 1.0  # drawing units to a millimetre
    axes: Array = field(default_factory=lambda: np.eye(3))  # right, up and towards the reader, as rows
    flat: bool = True  # depth is dropped

    def world(self, points: Array) -> Array:
        return np.asarray(self.origin + (points * (1, 1, not self.flat) * self.scale) @ self.axes)

    @cached_property
    def own_axes(self) -> Array:
        """Those of DXF's object coordinate system, as rows."""
        ocs = OCS(self.axes[2].tolist())
        return np.array([ocs.ux.xyz, ocs.uy.xyz, ocs.uz.xyz])

    @cached_property
    def extrusion(self) -> str:
        return "" if self.axes[2, 2] == 1 else "210\n{}\n220\n{}\n230\n{}\n".format(*self.axes[2].tolist())

    def rounded(self, points: Array) -> Any:
        """To a ten-thousandth of a millimetre of paper."""
        points = points.round(4 - math.floor(math.log10(self.scale))) + 0.0
        if points.size < 300:
            return points.tolist()
        values, index = np.unique(points, return_inverse=True)  # most repeat, and spelling them is the slow part
        return np.array([*map(str, values.tolist())], object)[index].reshape(points.shape).tolist()


class Writer:
    """Adds to one layout. What it adds is seen only in the saved file."""

    def __init__(self, layout: Any) -> None:
        self.layout, self.handles = layout, layout.doc.entitydb.handles
        self.true_colour = layout.doc.dxfversion >= "AC1018"
        self.space = "" if layout.is_modelspace else "67\n1\n"

    def add(self, items: Iterable[Primitive], layer: str, placement: Placement) -> None:
        parts, number = list[str](), int(str(self.handles), 16)
        for item in items:
            plain = f"100\nAcDbEntity\n{self.space}8\n{layer}\n"
            common = plain + self._look(item)
            parent = owner = self.layout.block_record_handle
            for kind, body in _bodies(item, placement):
                handle, number, part = f"{number:X}", number + 1, kind in ("VERTEX", "SEQEND")
                head = f"{parent}\n{plain}" if part else f"{owner}\n{common}"  # a vertex has its polyline's look
                parts.append(f"0\n{kind}\n5\n{handle}\n330\n{head}{body}")
                parent = parent if part else handle
        self.handles.reset(f"{number:X}")
        self.layout.entity_space.add(Written("".join(parts)))

    def _look(self, item: Primitive) -> str:
        tinted, (index, rgb) = isinstance(item, Fills) and item.tinted, item.ink
        look = f"62\n{_SOFT.get(index, index) if tinted else index}\n" if rgb else ""
        if isinstance(item, Lines | Rings):
            look += f"370\n{min(_PENS, key=lambda pen: abs(pen - 100 * item.pen))}\n"
        if rgb and self.true_colour:
            # Lightened, for the programs and the plots that ignore transparency.
            red, green, blue = (round(c + 0.45 * (255 - c) * tinted) for c in rgb)
            look += f"420\n{red << 16 | green << 8 | blue}\n"
        return look + (f"440\n{0x2000000 | round(255 * TINT / 0.8)}\n" if tinted and self.true_colour else "")


def _point(at: list[float], n: int = 0) -> str:
    return f"1{n}\n{at[0]}\n2{n}\n{at[1]}\n3{n}\n{at[2]}\n"


def _vertices(path: list[list[float]]) -> str:
    return "".join([f"10\n{x}\n20\n{y}\n" for x, y, _ in path])


def _thinned(item: Lines) -> Lines:
    """Without the points that no plot would miss: in 3D each is an entity of its own."""
    points, bounds = item.points, item.bounds
    for turn in range(4):
        inner = np.arange(turn % 2, len(points), 2)
        inner = inner[~np.isin(inner, np.r_[bounds, bounds - 1], kind="table")]
        chord, to = points[inner + 1] - points[inner - 1], points[inner] - points[inner - 1]
        share = (dot(to, chord) / np.maximum(dot(chord, chord), 1e-18)).clip(0, 1)
        dropped = inner[norm(to - share[:, None] * chord) < _UNSEEN]
        points, bounds = np.delete(points, dropped, axis=0), bounds - np.searchsorted(dropped, bounds)
    return replace(item, points=points, bounds=bounds)


def _bodies(item: Primitive, placement: Placement) -> Iterator[tuple[str, str]]:
    item = _thinned(item) if isinstance(item, Lines) and not placement.flat else item
    world = placement.world(item.points)
    if isinstance(item, Texts):
        return _texts(item, world, placement)
    if isinstance(item, Lines):
        return _lines(item, world, placement)
    if isinstance(item, Fills):
        return _fills(item, world, placement) if placement.flat else _faces(item, placement.rounded(world))
    rest = f"40\n{item.radius * placement.scale:.6g}\n{placement.extrusion}"
    centres = placement.rounded(world @ placement.own_axes.T)
    return (("CIRCLE", f"100\nAcDbCircle\n{_point(at)}{rest}") for at in centres)


def _lines(item: Lines, world: Array, placement: Placement) -> Iterator[tuple[str, str]]:
    points = placement.rounded(world)
    own = placement.rounded(world @ placement.own_axes.T) if placement.extrusion and placement.flat else points
    for path, flat in zip(paths_of(item, points), paths_of(item, own)):
        if len(path) == 2:
            yield "LINE", f"100\nAcDbLine\n{_point(path[0])}{_point(path[1], 1)}"
        elif placement.flat:
            start = f"100\nAcDbPolyline\n90\n{len(flat)}\n70\n0\n38\n{flat[0][2]}\n"
            yield "LWPOLYLINE", start + _vertices(flat) + placement.extrusion
        else:
            yield "POLYLINE", "100\nAcDb3dPolyline\n66\n1\n10\n0\n20\n0\n30\n0\n70\n8\n"
            for at in path:
                yield "VERTEX", f"100\nAcDbVertex\n100\nAcDb3dPolylineVertex\n{_point(at)}70\n32\n"
            yield "SEQEND", ""


def _fills(item: Fills, world: Array, placement: Placement) -> Iterator[tuple[str, str]]:
    normal = placement.extrusion or "210\n0\n220\n0\n230\n1\n"
    for path in paths_of(item, placement.rounded(world @ placement.own_axes.T)):
        if len(path) <= 4:
            corners = "".join(_point(at, n) for n, at in enumerate((path[0], path[1], path[-1], path[2])))
            yield "SOLID", f"100\nAcDbTrace\n{corners}{placement.extrusion}"
        else:
            start = f"100\nAcDbHatch\n10\n0\n20\n0\n30\n{path[0][2]}\n{normal}2\nSOLID\n70\n1\n71\n0\n91\n1\n"
            edge = f"92\n3\n72\n0\n73\n1\n93\n{len(path)}\n{_vertices(path)}97\n0\n"
            yield "HATCH", f"{start}{edge}75\n0\n76\n1\n98\n0\n"


def _faces(item: Fills, points: list[list[float]]) -> Iterator[tuple[str, str]]:
    for path in paths_of(item, points):
        for n in range((len(path) - 1) // 2):
            corners = (path[n], path[n + 1], path[-n - 2], path[-n - 1])
            yield "3DFACE", "100\nAcDbFace\n" + "".join(_point(at, k) for k, at in enumerate(corners))


def _texts(item: Texts, world: Array, placement: Placement) -> Iterator[tuple[str, str]]:
    height, align = f"40\n{item.height * placement.scale:.6g}\n", ("left", "centre", "right").index(item.align)
    x, y, _ = placement.own_axes @ placement.axes[0]
    angles = (item.angles + math.degrees(math.atan2(y, x))).round(4).tolist()
    for n, (at, row) in enumerate(zip(placement.rounded(world @ placement.own_axes.T), item.texts)):
        row = row if row.isprintable() else one_line(row)
        if _CODES.search(row):  # only MTEXT can show these as typed
            turn = math.radians(item.angles[n])
            along = (math.cos(turn) * placement.axes[0] + math.sin(turn) * placement.axes[1]).tolist()
            pieces = [as_mtext(row[start : start + 60]) for start in range(0, len(row), 60)]
            words = "".join(f"3\n{piece}\n" for piece in pieces[:-1]) + f"1\n{pieces[-1]}\n"
            start = f"100\nAcDbMText\n{_point(placement.rounded(world[n]))}{height}41\n0\n71\n{4 + align}\n72\n1\n"
            yield "MTEXT", f"{start}{words}7\n{STYLE}\n{placement.extrusion}{_point(along, 1)}"
        elif row:
            start = f"100\nAcDbText\n{_point(at)}{height}1\n{row}\n50\n{angles[n]}\n7\n{STYLE}\n72\n{align}\n"
            yield "TEXT", f"{start}{_point(at, 1)}{placement.extrusion}100\nAcDbText\n73\n2\n"
