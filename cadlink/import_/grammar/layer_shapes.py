"""Shapes paired with the meaning of their layer, and kept only where that layer can use them."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from cadlink.common.arrays import Array
from cadlink.common.units import FARTHEST
from cadlink.diagnostics import Log
from cadlink.import_.geometry.shape import Shape
from cadlink.import_.grammar.layer_map import LayerMap
from cadlink.import_.grammar.layers import MEMBERS, Layer
from cadlink.import_.grammar.statements import Line, Settings, complain
from cadlink.model import Origin
from cadlink.text import phrase

_DECORATION = {"POINT", "CIRCLE", "HATCH", "SOLID", "WIPEOUT", "LEADER", "MULTILEADER", "MLEADER"}


class LayerShape(NamedTuple):
    shape: Shape
    layer: Layer

    @property
    def name(self) -> str:
        return self.shape.origin.layer


def points_of(items: Iterable[LayerShape]) -> Array:
    found = [part for item in items for part in item.shape.runs or (item.shape.at[None],)]
    return np.concatenate(found) if found else np.zeros((0, 3))


def placed_by_statement(settings: Settings, layer_map: LayerMap) -> list[LayerShape]:
    """The markers of AT statements, in drawing units."""
    items: dict[object, tuple[LayerShape, Line]] = {}
    for number, setting in enumerate(settings.named("AT").values()):
        at, name = setting.value
        layer = layer_map.target(name, setting)
        if layer and layer_map.note_if_idle(name, name):
            continue
        if layer and not layer.allows_markers:
            complain(layer_map.log, setting.line, phrase("at-needs-marker"))
            layer_map.broken.add(layer.role)
        elif layer:
            shape = Shape("point", Origin(name), (), np.array([*at, 0.0][:3]), entity="POINT", flat=len(at) == 2)
            # One kind of support or hinge takes the place of another; loads, springs and single directions add up.
            alone = layer.role == "HINGE" or layer.flags & {"FIXED", "PINNED", "ROLLER"}
            key, line = (layer.role, *shape.at.tolist()) if alone else number, setting.line
            if key in items and (earlier := items[key][1]).at is not None and line.at is not None:
                layer_map.log.warn("statement-replaced", at=line.at, earlier=earlier.text, later=line.text)
            items[key] = LayerShape(shape, layer), line
    return [item for item, _ in items.values()]


def finite(items: list[LayerShape], log: Log) -> list[LayerShape]:
    if (np.abs(points_of(items)) < FARTHEST).all():
        return items
    kept = []
    for item in items:
        if (np.abs(points_of([item])) < FARTHEST).all():
            kept.append(item)
        else:
            log.error("not-finite", item.name, entity=item.shape.entity, handle=item.shape.origin.handle)
    return kept


def _takes(layer: Layer) -> str:
    if layer.role in ("SECTION", "REBAR", "CADLINK"):
        return {"SECTION": "outlines", "REBAR": "circles", "CADLINK": "text"}[layer.role]
    if layer.role == "RESTRAINT":
        return "markers-or-lines"
    return "faces" if layer.takes_faces else "markers" if layer.takes_markers else "lines"


def _fits(shape: Shape, takes: str) -> bool:
    if takes == "markers-or-lines":
        return _fits(shape, "markers") or _fits(shape, "lines")
    if takes == "lines":
        return bool(shape.runs) and shape.entity not in ("CIRCLE", "3DFACE")
    if takes == "faces":
        return shape.closed or len(shape.runs) > 2  # one that is left open by a hair is closed later
    if takes == "markers":
        return shape.form != "other" and (shape.form != "line" or shape.closed)
    return shape.form == "circle" if takes == "circles" else takes == "outlines" and bool(shape.runs)


def usable(items: Iterable[LayerShape], log: Log) -> list[LayerShape]:
    kept = []
    takes: dict[Layer, str] = {}
    passed: Counter[tuple[str, str]] = Counter()
    first: dict[tuple[str, str], LayerShape] = {}
    for item in items:
        shape, layer = item
        if layer not in takes:
            takes[layer] = _takes(layer)
        if _fits(shape, takes[layer]):
            kept.append(item)
        elif layer.role in ("CLADDING", "RIGIDFLOOR") and shape.runs and shape.entity != "CIRCLE":
            kept.append(item)  # whether it should be a face or a line depends on the model
        elif layer.role == "CLADDING" and not shape.runs and shape.entity in ("TEXT", "MTEXT", "DIMENSION", "POINT"):
            log.note("entity-ignored", item.name, shape.at, entity=shape.entity, count=1)
        elif layer.role in MEMBERS or takes[layer] == "text" or (layer.role in ("SECTION", "REBAR") and _fill(shape)):
            passed[item.name, shape.entity] += 1
            first.setdefault((item.name, shape.entity), item)
        else:
            log.error(f"takes-{takes[layer]}", item.name, shape.at, entity=shape.entity)
    for (name, entity), count in passed.items():
        shape, layer = first[name, entity]
        if layer.role == "CADLINK" and entity in ("MULTILEADER", "MLEADER", "ACAD_TABLE"):
            log.warn("settings-not-text", name, shape.at, entity=entity)
            continue
        report = log.note if entity in _DECORATION or layer.role == "CADLINK" else log.warn
        report("entity-ignored", name, shape.at, entity=entity, count=count)
    return kept


def _fill(shape: Shape) -> bool:
    return shape.entity in _DECORATION - {"CIRCLE"}
