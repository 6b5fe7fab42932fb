"""The page of a drawing that has no results: its problems, over whatever of it can be drawn."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice, pairwise

import numpy as np
from ezdxf.disassemble import recursive_decompose
from ezdxf.path import make_path

from cadlink.common.arrays import Array
from cadlink.common.dxf_file import open_drawing, result_layers
from cadlink.common.units import FARTHEST
from cadlink.diagnostics import Diagnostic, Log
from cadlink.export.scene.board import facing
from cadlink.export.viewer.contents import frame, of_model
from cadlink.export.viewer.packing import Data, pack
from cadlink.export.viewer.stage import Stage
from cadlink.model import Model, Source

MOST_ENTITIES = 50_000
_CURVES = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE"}


def of_problems(source: Source, found: Sequence[Diagnostic], model: Model | None = None) -> Data:
    if model:
        return of_model(Stage.set_for(model), found) | {"failed": True}
    strokes = _strokes(source)
    low, high = (strokes.min(axis=(0, 1)), strokes.max(axis=(0, 1))) if len(strokes) else np.zeros((2, 3))
    extent, thin = high - low, int((high - low)[:2].argmin())
    up, normal = (2, thin if extent[thin] < 0.02 * extent.max() else None)
    if extent[2] <= 0.1 * extent.max():
        up, normal = 1, 2
    page = frame(source, found, low, facing(up, normal, 30, 25), up, normal is not None)
    return page | {"failed": True, "drawn": pack({"points": strokes - low})}


def _strokes(source: Source) -> Array:
    """(line, end, 3) in metres."""
    found: list[object] = []
    with suppress(Exception):  # a damaged drawing can make ezdxf raise anything; the messages still matter
        doc = open_drawing(source.data, "", Log())
        ours = result_layers(doc)
        for entity in islice(recursive_decompose(doc.modelspace()), MOST_ENTITIES):
            if entity.dxftype() in _CURVES and entity.dxf.layer.upper() not in ours:
                with suppress(ArithmeticError, TypeError, ValueError):
                    found += pairwise(at.xyz for at in make_path(entity).flattening(np.inf, 8))
    strokes = np.array(found).reshape(-1, 2, 3) * source.scale
    return np.asarray(strokes[(np.abs(strokes) < FARTHEST).all(axis=(1, 2))])
