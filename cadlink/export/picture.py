"""Scenes as PNG pictures. Pillow draws them, since importing matplotlib would take longer than solving."""

import io
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from cadlink.common.units import Values
from cadlink.design.checked import CheckedResults
from cadlink.export.scene.contents import album
from cadlink.export.scene.layout import arranged, cells
from cadlink.export.scene.lettering import SMALL
from cadlink.export.scene.overview import overview
from cadlink.export.scene.primitives import TINT, Fills, Lines, Primitive, Rings, Texts, box_of, in_order, paths_of
from cadlink.export.scene.section import section_panel
from cadlink.model import Model
from cadlink.sections.section import Section

FINE = 2  # shapes are drawn this many times too large, then reduced, which smooths their edges
CAPITALS = 0.729  # their height in DejaVu Sans, as a share of the font's size
TO_8_PT = 8 / 72 * 25.4 * CAPITALS / SMALL
EDGE = 2.0  # mm round a scene


def model_png(model: Model, wide: float = 170.0, tall: float = 100.0) -> bytes:
    """The model as it was understood, for so many mm of paper: there its labels have 8 pt."""
    return png(overview(model, wide / TO_8_PT - 2 * EDGE, tall / TO_8_PT - 2 * EDGE), round(7 * wide), round(7 * tall))


def section_png(section: Section, values: Values | None = None) -> bytes:
    return png(cells([section_panel(section, values)], narrowest=45)[0].items, 420, 420)


def panels_png(
    results: CheckedResults,
    names: Sequence[str] = (),
    columns: int | None = None,
    width: int = 1800,
    dark: bool = False,
) -> bytes:
    """The panels that are in view in the drawing, or those named.

    A name is a layer without CL- (`G-LOADS`, `ULS1-MY`), or a quantity (`MY`) of the result that is in view.
    """
    every = album(results, on_paper=not names).panels
    named = {panel.slot: panel for panel in every if panel.shown} | {panel.layer: panel for panel in every[::-1]}
    panels = [named[name] for name in names] or [panel for panel in every if panel.shown]
    return png(arranged(panels, columns), width, 4 * width, dark)


def png(items: Iterable[Primitive], width: int = 1600, height: int = 1600, dark: bool = False) -> bytes:
    """Any scene, as large as fits in so many pixels."""
    items = in_order(items)
    box = box_of(items).grown(EDGE)
    dots = min(width / box.width, height / box.height)  # to a millimetre
    size = (max(1, round(box.width * dots)), max(1, round(box.height * dots)))
    paper, plain = ((0, 0, 0), (255, 255, 255)) if dark else ((255, 255, 255), (0, 0, 0))
    image = Image.new("RGB", (size[0] * FINE, size[1] * FINE), paper)
    pen = ImageDraw.Draw(image, "RGBA")
    placed = [(item, (item.points[:, :2] - (box.left, box.top)) * (dots, -dots)) for item in items]
    for item, points in placed:
        if not isinstance(item, Texts):
            _shapes(pen, item, (points * FINE).tolist(), item.ink.rgb or plain, dots * FINE)
    image = image.reduce(FINE)
    for item, points in placed:
        if isinstance(item, Texts):
            _texts(image, item, points.tolist(), item.ink.rgb or plain, dots)
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=3)
    return file.getvalue()


def _shapes(
    pen: ImageDraw.ImageDraw, item: Lines | Fills | Rings, points: list[list[float]], rgb: Sequence[int], dots: float
) -> None:
    if isinstance(item, Fills):
        for path in paths_of(item, points):
            pen.polygon(path, (*rgb, round(255 * TINT) if item.tinted else 255))
        return
    thickness = max(FINE, round(item.pen * dots))
    if isinstance(item, Lines):
        for path in paths_of(item, points):
            pen.line(path, tuple(rgb), thickness)
    else:
        for centre in points:
            pen.circle(centre, item.radius * dots + thickness / 2, None, tuple(rgb), thickness)


def _texts(image: Image.Image, item: Texts, points: list[list[float]], rgb: tuple[int, ...], dots: float) -> None:
    font, pen = _font(round(item.height * dots / CAPITALS, 1)), ImageDraw.Draw(image)
    anchor, drop = {"left": "ls", "centre": "ms", "right": "rs"}[item.align], item.height * dots / 2
    for (x, y), row, angle in zip(points, item.texts, item.angles.tolist()):
        if abs(angle) < 0.1:
            pen.text((x, y + drop), row, rgb, font, anchor)
            continue
        half = int(font.getlength(row) * (0.5 if item.align == "centre" else 1) + 3 * drop) + 1
        mask = Image.new("L", (2 * half, 2 * half))
        ImageDraw.Draw(mask).text((half, half + drop), row, 255, font, anchor)
        corner = np.round([x - half, y - half]).astype(int).tolist()
        image.paste(rgb, (corner[0], corner[1]), mask.rotate(angle, Image.Resampling.BICUBIC))


def font_file() -> Path:
    """DejaVu Sans, for Pillow's own font has few accents. Matplotlib ships it, but is slow to import."""
    spec = find_spec("matplotlib")
    return Path(spec.origin if spec and spec.origin else "").parent / "mpl-data" / "fonts" / "ttf" / "DejaVuSans.ttf"


@cache
def _font(size: float) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    file, size = font_file(), max(size, 1.0)
    if not file.is_file():
        return ImageFont.load_default(size)
    return ImageFont.truetype(io.BytesIO(file.read_bytes()), size, layout_engine=ImageFont.Layout.BASIC)
