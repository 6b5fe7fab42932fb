"""The sheets as a PDF, with the results that a checker needs. Its texts can be searched and copied."""

import io
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image

from cadlink.design.checked import CheckedResults
from cadlink.export.pdf_file import Font, PdfFile
from cadlink.export.picture import CAPITALS, font_file
from cadlink.export.scene import layout, sheets
from cadlink.export.scene.board import PAPERS
from cadlink.export.scene.contents import album
from cadlink.export.scene.primitives import (
    TINT,
    Box,
    Fills,
    Lines,
    Primitive,
    Rings,
    Texts,
    in_order,
    lines,
    moved,
    paths_of,
)
from cadlink.version import __version__

POINTS = 72 / 25.4  # to a millimetre


def write(results: CheckedResults, path: Path) -> None:
    found, report = album(results, on_paper=True), results.model.report
    board, every = found.board, layout.cells(found.panels)
    pages = sheets.paginate(board, [(cell.width, cell.height) for cell in every], [p.layer for p in found.panels])
    file, font, logo = PdfFile(), Font(font_file()), _logo(report.logo)
    start = f"{POINTS:.8f} 0 0 {POINTS:.8f} 0 0 cm 1 j 1 J\n"  # millimetres, with round joins and ends
    end = _logo_in(sheets.logo_box(board), logo) if logo else ""
    contents = []
    for number, page in enumerate(pages, 1):
        items = sheets.stationery(board, page, number, len(pages), found.panels)
        for n, box in page.places:
            items += moved(every[n].framed(box.height / page.reduction), box.left, box.top, page.reduction)
        contents.append(file.stream("".join([start, *(_drawn(item, font) for item in in_order(items)), end]).encode()))
    resources = f"/Font << /Text {font.embed(file)} >> /ExtGState << /Tint << /ca {TINT} >> >>"
    resources += f" /XObject << /Logo {file.image(logo)} >>" if logo else ""
    about = {"Title": report.people.get("TITLE"), "Author": report.people.get("AUTHOR")}
    size = [side * POINTS for side in PAPERS[report.paper]]
    path.write_bytes(file.finish(contents, size, resources, about | {"Creator": f"cadlink {__version__}"}))


def _logo(data: bytes | None) -> Image.Image | None:
    try:
        return Image.open(io.BytesIO(data)).convert("RGBA") if data else None
    except (OSError, ValueError, Image.DecompressionBombError):
        return None


def _logo_in(box: Box, logo: Image.Image) -> str:
    """As large as fits, in the middle."""
    scale, (x, y) = min(box.width / logo.width, box.height / logo.height), box.centre
    wide, tall = scale * logo.width, scale * logo.height
    return f"q {wide:.3f} 0 0 {tall:.3f} {x - wide / 2:.3f} {y - tall / 2:.3f} cm /Logo Do Q\n"


def _drawn(item: Primitive, font: Font) -> str:
    colour = " ".join(f"{c / 255:.4f}" for c in item.ink.rgb or (0, 0, 0))
    if isinstance(item, Texts):
        return f"{colour} rg BT /Text {item.height / CAPITALS:.4f} Tf\n{''.join(_texts(item, font))}ET\n"
    if isinstance(item, Fills):  # one by one: polygons that overlap would cancel in one outline
        return f"q {colour} rg{' /Tint gs' * item.tinted}\n" + "".join(f"{path}f\n" for path in _paths(item)) + "Q\n"
    return f"{colour} RG {item.pen:.3f} w\n{''.join(_paths(_as_lines(item) if isinstance(item, Rings) else item))}S\n"


def _texts(item: Texts, font: Font) -> Iterator[str]:
    back = {"left": 0.0, "centre": 0.5, "right": 1.0}[item.align] * item.height / CAPITALS
    for (x, y, _), row, angle in zip(item.points.tolist(), item.texts, np.radians(item.angles).tolist()):
        (shown, wide), c, s = font.typeset(row), math.cos(angle), math.sin(angle)
        u, v = back * wide, item.height / 2
        yield f"{c:.5f} {s:.5f} {-s:.5f} {c:.5f} {x - u * c + v * s:.3f} {y - u * s - v * c:.3f} Tm {shown}\n"


def _as_lines(rings: Rings) -> Lines:
    turn = np.linspace(0, 2 * np.pi, 25)
    return lines(rings.points[:, None, :2] + rings.radius * np.column_stack([np.cos(turn), np.sin(turn)]))


def _paths(item: Lines | Fills) -> Iterator[str]:
    points = [f"{x:.3f} {y:.3f} " for x, y, _ in item.points.tolist()]
    return (f"{path[0]}m {'l '.join(path[1:])}l\n" for path in paths_of(item, points) if len(path) > 1)
