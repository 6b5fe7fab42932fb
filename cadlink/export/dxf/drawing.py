"""Results added to the user's drawing, or alone in its coordinates."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cadlink.common.arrays import Array
from cadlink.common.dxf_file import collector_paused
from cadlink.design.checked import CheckedResults
from cadlink.export.dxf.document import Document, corners_of
from cadlink.export.dxf.entities import Placement
from cadlink.export.scene import layout, sheets
from cadlink.export.scene.board import PAPERS
from cadlink.export.scene.contents import Album, album
from cadlink.export.scene.primitives import Box, Primitive, Texts, lines, moved, union
from cadlink.model import Model

CLEAR = 20.0  # mm of paper between the user's drawing and the panels


@collector_paused()
def write(results: CheckedResults, path: Path) -> None:
    model = results.model
    document, found = Document.of(model.source, lines_as_text=True), album(results, in_place=not model.plane)
    if not model.source.data:
        document.add([lines(model.joints[model.ends])], "STRUCTURE", Placement(flat=False))
    _in_place(document, found)
    boxes, placement = _panels(document, found)
    _sheets(document, found, boxes, placement)
    document.save(path)


def write_overlay(results: CheckedResults, path: Path) -> None:
    """The panels beside the structure and the diagrams on it, to insert or reference at 0, 0, 0."""
    document, found = Document.fresh(results.model.source.unit), album(results, in_place=True)
    _in_place(document, found)
    _panels(document, found)
    document.save(path)


def _panels(document: Document, found: Album) -> tuple[list[Box], Placement]:
    """They lie in the XY plane, whatever the model's. Returns the boxes of those in view."""
    model, cells = found.results.model, layout.cells(found.panels)
    slots = layout.slots(cells)
    seen = [slots[cell.panel.slot] for cell in cells if cell.panel.shown]
    scale, own = 1 / (found.board.mm * model.source.scale), model.joints / model.source.scale
    placement = Placement(_beside(model, union(slots.values()), scale), scale)
    for cell in cells:
        box = slots[cell.panel.slot]
        items = moved(replace(cell, width=box.width).framed(box.height), box.left, box.top)
        document.add(items, cell.panel.layer, placement, cell.panel.shown)
    corners = corners_of(union(seen), placement)
    document.name_view("PANELS", corners)
    # The structure is in view too, unless the rest of the drawing keeps the panels far from it.
    both = np.concatenate([corners, own])
    document.open_on(both if np.ptp(both, axis=0)[:2].max() < 2 * np.ptp(corners, axis=0).max() else corners)
    return seen, placement


def _beside(model: Model, box: Box, scale: float) -> Array:
    """To the right of all that is drawn, level with the top of the structure."""
    unit = model.source.scale
    right = max(model.joints[:, 0].max(), model.source.extent[1][0] if model.source.extent else -np.inf) / unit
    # The extent knows where texts start, and not how long they are.
    clear = CLEAR * scale + (0.25 * model.size / unit if model.source.data else 0.0)
    return np.array([right + clear - box.left * scale, model.joints[:, 1].max() / unit + CLEAR * scale, 0.0])


def _in_place(document: Document, found: Album) -> None:
    """Values face the view that the panels have, so in space they start switched off."""
    board, model = found.board, found.results.model
    scale = 1 / (board.mm * model.source.scale)
    placement = Placement(board.origin / model.source.scale, scale, board.axes, flat=model.plane)
    for panel in found.in_place:
        name, room = f"{panel.layer}-{'OVER' if model.plane else '3D'}", max(board.box.width, layout.NARROWEST)
        (head, above), (key, _) = layout.heading(panel, room), layout.legend(panel, room)
        depth = (0.0, 0.0, float(board.joints[:, 2].mean()))
        caption = moved(head, board.box.left, panel.box.top + above + 4) + moved(
            key, board.box.left, panel.box.bottom - 4
        )
        values: list[Primitive] = [item for item in panel.items if isinstance(item, Texts)]
        values += [replace(item, points=item.points + depth) for item in caption]
        document.add([item for item in panel.items if not isinstance(item, Texts)], name, placement, panel.shown)
        document.add(values, name if model.plane else f"{name}-VALUES", placement, panel.shown and model.plane)
    if not model.plane:
        document.name_view("ISOMETRIC", corners_of(board.box.grown(35), placement), board.axes)


def _sheets(document: Document, found: Album, boxes: Sequence[Box], placement: Placement) -> None:
    """A viewport on each panel that is in view, so that the sheets follow the layers."""
    board, paper = found.board, found.results.model.report.paper
    shown = [panel for panel in found.panels if panel.shown]
    pages = sheets.paginate(board, [(box.width, box.height) for box in boxes], [panel.layer for panel in shown])
    for number, page in enumerate(pages, 1):
        sheet = document.sheet(str(number), paper, PAPERS[paper])
        document.add(sheets.stationery(board, page, number, len(pages), shown), "SHEET", Placement(), layout=sheet)
        for n, place in page.places:
            box = boxes[n]
            window = place._replace(bottom=place.top - box.height * page.reduction).grown(0.5)
            document.window(
                sheet, window, placement.world(np.array([*box.centre, 0.0])), placement.scale / page.reduction
            )
