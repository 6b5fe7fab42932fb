"""The DXF document that scenes are added to: the user's drawing, cleared of earlier results, or a fresh one."""

import os
import re
from collections.abc import Iterable
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np
from ezdxf.document import Drawing
from ezdxf.filemanagement import new

from cadlink.common.arrays import Array
from cadlink.common.dxf_file import (
    APPID,
    RESULT_PREFIX,
    header_unit,
    open_drawing,
    reference_path,
    result_layers,
    unescaped,
)
from cadlink.common.files import fold
from cadlink.common.units import HEADER_UNITS
from cadlink.diagnostics import Log
from cadlink.export.dxf.entities import STYLE, Placement, Writer
from cadlink.export.scene.primitives import Box, Primitive, box_of, in_order
from cadlink.model import Source

_UNIT_CODES = {name: code for code, (name, _) in HEADER_UNITS.items()}
_HANDLE = re.compile("[0-9A-Fa-f]+")
SCREEN = 1.6  # width over height


class Document:
    def __init__(self, doc: Drawing, home: Path | None = None) -> None:
        """`home` is the folder that the paths of its external references start from."""
        self.doc, self._home, self._layers = doc, home, dict[str, str]()
        # Some programs leave $HANDSEED too low, and two entities with one handle make AutoCAD refuse a file.
        used = (int(handle, 16) for handle in doc.entitydb.keys() if _HANDLE.fullmatch(handle))  # noqa: SIM118
        doc.entitydb.handles.reset(f"{max(int(str(doc.entitydb.handles), 16), max(used) + 1):X}")
        if APPID not in doc.appids:
            doc.appids.add(APPID)
        if STYLE not in doc.styles:
            doc.styles.add(STYLE, font="arial.ttf")

    @classmethod
    def fresh(cls, unit: str = "m") -> "Document":
        return cls(new("R2010", units=_UNIT_CODES.get(unit, 0)))

    @classmethod
    def of(cls, source: Source, solved: bool = True, lines_as_text: bool = False) -> "Document":
        """The user's drawing. Once solved it states the unit that was used, so that it solves the same again."""
        if not source.data:
            return cls.fresh(source.unit)
        doc = open_drawing(source.data, source.path.name if source.path else "", Log(), lines_as_text)
        unit = _UNIT_CODES[source.unit] if solved else header_unit(source.data, doc)
        if doc.dxfversion < "AC1015":  # R12 has no sheets, fills or long layer names
            doc.dxfversion = "AC1015"
            _complete_tables(doc)
        doc.header["$INSUNITS"] = unit
        _clear(doc)
        return cls(doc, source.path and source.path.parent)

    def layer(self, name: str, shown: bool = True, plotted: bool = True) -> str:
        """Defines CL-name, in letters that every program accepts and apart from the user's layers."""
        if name not in self._layers:
            valid = RESULT_PREFIX + re.sub(r"[^A-Z0-9_-]", "_", fold(name))[-200:]
            while valid in self.doc.layers:
                valid += "_"
            layer = self.doc.layers.add(valid, color=7, plot=plotted)
            layer.set_xdata(APPID, [(1000, "results")])
            if not shown:
                layer.off()
                layer.freeze()  # LibreCAD shows a layer that is only off
            self._layers[name] = valid
        return self._layers[name]

    def add(
        self, items: Iterable[Primitive], layer: str, placement: Placement, shown: bool = True, layout: Any = None
    ) -> None:
        """To model space, unless a layout is given. An item that names a layer goes on that one."""
        groups: dict[str, list[Primitive]] = {}
        for item in in_order(items):
            groups.setdefault(item.layer or layer, []).append(item)
        writer = Writer(self.doc.modelspace() if layout is None else layout)
        for name, group in groups.items():
            writer.add(group, self.layer(name, shown), placement)

    def open_on(self, points: Array, axes: Array | None = None) -> None:
        """The drawing opens in model space, zoomed to these points, in plan or as `axes` face them."""
        doc, model = self.doc, self.doc.modelspace()
        # Edited in place: other records of a drawing that AutoCAD saved point to its viewports.
        for port in (
            doc.viewports.get_config("*Active") if "*Active" in doc.viewports else [doc.viewports.new("*Active")]
        ):
            port.update_dxf_attribs({"view_twist": 0.0, "view_mode": 0, "aspect_ratio": SCREEN} | _view(points, axes))
        doc.header["$TILEMODE"] = 1
        low, high = points.min(axis=0).tolist(), points.max(axis=0).tolist()
        model.reset_extents(low, high)
        doc.header["$EXTMIN"], doc.header["$EXTMAX"] = low, high

    def name_view(self, name: str, points: Array, axes: Array | None = None) -> None:
        view = _view(points, axes)
        if RESULT_PREFIX + name in self.doc.views:
            self.doc.views.remove(RESULT_PREFIX + name)
        self.doc.views.new(RESULT_PREFIX + name, dxfattribs=view | {"width": SCREEN * view["height"]})

    def sheet(self, name: str, paper: str, size: tuple[float, float]) -> Any:
        """A paper-space layout that plots at 1:1 in millimetres."""
        name = RESULT_PREFIX + name
        while name in self.doc.layouts:
            name += "_"
        layout = self.doc.layouts.new(name)
        layout.page_setup(size, (0, 0, 0, 0), "mm", name=f"ISO_full_bleed_{paper}")
        for port in layout.viewports():
            port.dxf.layer = self.layer("VIEWPORTS", plotted=False)
        return layout

    def window(self, layout: Any, box: Box, centre: Array, scale: float) -> None:
        """A viewport on the plan of model space, with `scale` drawing units to a millimetre."""
        attributes = {"layer": self.layer("VIEWPORTS", plotted=False), "flags": 16384}  # its scale is locked
        layout.add_viewport(box.centre, (box.width, box.height), centre[:2].tolist(), box.height * scale, 2, attributes)

    def save(self, path: Path) -> None:
        if self._home is not None and self._home.resolve() != path.parent.resolve():
            _lead_references(self.doc, self._home, path.parent)
        self.doc.saveas(path)


def write_scene(items: Iterable[Primitive], path: Path, layer: str, unit: str = "mm", scale: float = 1.0) -> None:
    """Any scene as a fresh drawing on layer CL-`layer`, with `scale` drawing units to a millimetre of paper."""
    items, document, placement = list(items), Document.fresh(unit), Placement(scale=scale)
    document.add(items, layer, placement)
    document.open_on(corners_of(box_of(items), placement))
    document.save(path)


def corners_of(box: Box, placement: Placement) -> Array:
    return placement.world(np.array([(x, y, 0.0) for x, y in box.ring]))


def _view(points: Array, axes: Array | None) -> dict[str, Any]:
    facing = Placement(axes=np.eye(3) if axes is None else axes)
    seen = points @ facing.axes.T
    middle, (wide, tall, _) = (seen.min(axis=0) + seen.max(axis=0)) / 2, np.ptp(seen, axis=0).tolist()
    view = {"height": 1.06 * max(tall, wide / SCREEN) or 1.0, "direction": facing.axes[2].tolist()}
    if not facing.extrusion:
        return view | {"center": middle[:2].tolist(), "target": (0, 0, 0)}
    # CAD programs hold Z upright in a view; the twist puts another axis there.
    level = np.cross((0, 0, 1), facing.axes[2])
    twist = np.degrees(np.arctan2(level @ facing.axes[1], level @ facing.axes[0])) % 360
    return view | {"center": (0, 0), "target": (middle @ facing.axes).tolist(), "view_twist": float(twist.round(6))}


def _lead_references(doc: Drawing, home: Path, folder: Path) -> None:
    """A copy in another folder still finds the files that lie beside the drawing."""
    for block in doc.blocks:
        start: Any = block.block
        if (stored := start.dxf.get("xref_path")) and (found := reference_path(unescaped(stored), home)[0]):
            found, end = found.resolve(), folder.resolve()
            way = os.path.relpath(found, end) if found.anchor == end.anchor else found
            start.dxf.xref_path = str(PureWindowsPath(way))


def _clear(doc: Drawing) -> None:
    layers = result_layers(doc)
    if not layers:
        return

    def ours(entity: Any) -> bool:
        return bool(entity.dxf.is_supported("layer") and entity.dxf.layer.upper() in layers)

    for name in doc.layouts.names():
        if name.upper().startswith(RESULT_PREFIX) and any(map(ours, doc.layouts.get(name))):
            if len(doc.layouts) == 2:  # a drawing needs one sheet
                doc.layouts.new("Layout1")
            doc.layouts.delete(name)
    # An overlay that was inserted is a block of nothing else.
    blocks = {b.name.upper() for b in doc.blocks if not b.is_any_layout and len(b) and all(map(ours, b))}
    for block in doc.blocks:
        for entity in block:
            if ours(entity) or (entity.dxftype() == "INSERT" and entity.dxf.get("name", "").upper() in blocks):
                entity.destroy()
        block.entity_space.purge()  # type: ignore[no-untyped-call, unused-ignore]
    for name in blocks:
        doc.blocks.delete_block(name, safe=False)
    for name in layers:
        doc.layers.remove(name)
    if doc.header.get("$CLAYER", "0").upper() in layers:
        doc.header["$CLAYER"] = "0"


def _complete_tables(doc: Drawing) -> None:
    """R12 files often name linetypes and styles that they do not define, which later versions may not."""
    for linetype in doc.linetypes:  # ezdxf would write R12's pattern as it is, with the handle a second time
        dashes = [tag.value for tag in linetype.pattern_tags.tags if tag.code == 49]
        linetype.setup_pattern([sum(map(abs, dashes)), *dashes])
    for entity in (*doc.layers, *(entity for block in doc.blocks for entity in block)):
        used = entity.dxf.all_existing_dxf_attribs()
        if used.get("linetype") and used["linetype"] not in doc.linetypes:
            doc.linetypes.new(used["linetype"])
        if used.get("style") and used["style"] not in doc.styles:
            doc.styles.new(used["style"])
