"""The user's drawing with each error and warning ringed, captioned and listed."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import numpy as np

from cadlink.common.arrays import Array, norm
from cadlink.common.units import FARTHEST
from cadlink.diagnostics import Diagnostic
from cadlink.export.dxf.document import Document, corners_of
from cadlink.export.dxf.entities import Placement
from cadlink.export.scene.board import facing
from cadlink.export.scene.lettering import LARGE, LEADING, NORMAL, wrap
from cadlink.export.scene.placing import AVOIDED, Label, Room
from cadlink.export.scene.primitives import ORANGE, PINK, RED, THICK, Primitive, Rings, around, box_of, lines, text
from cadlink.model import Source
from cadlink.text import say

SIZE, RING, COLUMN = 220.0, 5.0, 150.0  # mm: the drawing as it fills a screen, a ring's radius, the list's width
MOST_LISTED = 200
MOST_INK = 100_000.0  # mm of lines that captions keep off; more would blacken the paper
INKS = {"error": RED, "warning": ORANGE}


def _errors_first(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    return sorted((d for d in diagnostics if d.severity in INKS), key=lambda d: d.severity != "error")


def write_overlay(source: Source, diagnostics: Iterable[Diagnostic], path: Path) -> None:
    """The marks alone, to insert or reference at 0, 0, 0."""
    _write(Document.fresh(source.unit), source, _errors_first(diagnostics), path)


def write(source: Source, diagnostics: Iterable[Diagnostic], path: Path) -> None:
    found = _errors_first(diagnostics)
    try:
        _write(Document.of(source, solved=False), source, found, path)
    except OSError:
        raise
    except Exception:  # a damaged drawing can make ezdxf raise anything; the messages still matter
        _write(Document.fresh(source.unit), source, found, path)


def _write(document: Document, source: Source, found: Sequence[Diagnostic], path: Path) -> None:
    places = {n: np.array(d.at) / source.scale for n, d in enumerate(found) if d.at and _sound(np.array(d.at))}
    strokes = _strokes(document)
    spanned = np.array(source.extent) / source.scale if source.extent else strokes
    points = np.concatenate([spanned.reshape(-1, 3), np.reshape(list(places.values()), (-1, 3))])
    low, high = (points.min(axis=0), points.max(axis=0)) if len(points) else np.zeros((2, 3))
    axes, scale = _facing(high - low), float((high - low).max()) / SIZE or 1.0
    placement = Placement(low, scale, axes, flat=False)

    def paper(at: Array) -> Array:
        return np.asarray((at - low) @ axes.T / scale)

    box = around(paper(np.array([np.where([n & 1, n & 2, n & 4], high, low) for n in range(8)])))
    room = Room(box.grown(90))
    room.mark(lines(_thinned(paper(strokes))), AVOIDED)
    moving = np.array([line for d in found for line in d.sketch]).reshape(-1, 2, 3) / source.scale
    mechanism = lines(paper(moving), PINK, THICK)
    room.mark(lines(_thinned(paper(moving))), AVOIDED)
    items = _rings(found, {n: paper(at) for n, at in places.items()}, room)
    reach = box_of([lines([box.ring]), mechanism, *items])
    items += _list(found, source, reach.right + 12, reach.top)
    document.add(items, "PROBLEMS", placement)
    document.add([mechanism], "MECHANISM", placement)
    document.open_on(corners_of(box_of([lines([reach.ring]), *items]), placement), axes)
    document.save(path)


def _sound(points: Array) -> bool:
    return bool((np.abs(points) < FARTHEST).all())


def _facing(extent: Array) -> Array:
    """In plan, unless the drawing stands up."""
    if extent[2] <= 0.1 * extent.max():
        return np.eye(3)
    thin = int(extent[:2].argmin())
    return facing(2, thin) if extent[thin] < 0.02 * extent.max() else facing(2, None, 30, 25)


def _strokes(document: Document) -> Array:
    """(line, end, 3): the straight lines of model space, for captions to keep off."""
    found: list[object] = []
    for entity in document.doc.modelspace().query("LINE LWPOLYLINE")[:50_000]:
        with suppress(ArithmeticError, AttributeError):
            ends = (entity.dxf.start, entity.dxf.end) if entity.dxftype() == "LINE" else entity.vertices_in_wcs()
            found += pairwise(at.xyz for at in ends)
    strokes = np.array(found).reshape(-1, 2, 3)
    return np.asarray(strokes[(np.abs(strokes) < FARTHEST).all(axis=(1, 2))])


def _thinned(strokes: Array) -> Array:
    """Marking takes memory for every millimetre, so of too many lines only every so many are kept."""
    return strokes[:: 1 + int(norm(strokes[:, 1] - strokes[:, 0]).clip(0, 10 * SIZE).sum() / MOST_INK)]


def _rings(found: Sequence[Diagnostic], places: dict[int, Array], room: Room) -> list[Primitive]:
    """Each has the first sentence of its message if there is room, else its number in the list."""
    items: list[Primitive] = []
    for severity, ink in INKS.items():
        centres = np.reshape([at for n, at in places.items() if found[n].severity == severity], (-1, 3))
        items.append(Rings(centres, RING, ink, 0.5))
        room.mark(items[-1])
    for n, at in list(places.items())[:MOST_LISTED]:
        ink, sentence = INKS[found[n].severity], re.split(r"(?<=\.) ", found[n].message)[0]
        captions = ["\n".join(wrap(f"{n + 1}. {sentence}", 70, NORMAL, 4)), str(n + 1)]
        sides = [np.array([x, y, 0]) / np.hypot(x, y) for x, y in ((1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1), (0, -1))]
        tries = ((words, side, out) for words in captions[len(places) > 30 :] for out in (3, 14) for side in sides)
        for words, side, out in tries:
            tip = at + side * (RING + out)
            texts, lost = room.write(
                [Label(words, tip.tolist(), (0, side[1]), ink=ink, height=NORMAL, inward=_way(side))]
            )
            if not lost:
                items += [*texts, lines([[at + side * RING, tip]], ink)]
                room.mark(items[-1], AVOIDED)
                break
    return items


def _way(side: Array) -> tuple[float, float] | None:
    return (float(side[0]), 0.0) if side[0] else None


def _list(found: Sequence[Diagnostic], source: Source, left: float, top: float) -> list[Primitive]:
    title = wrap(say("draw-problems", name=source.path.name if source.path else ""), COLUMN, LARGE)
    items: list[Primitive] = [text((left, top), title, LARGE)]
    start = y = top - len(title) * LEADING * LARGE - 2
    entries = [
        (f"{n}.", f"{say(f'draw-{d.severity}')}: {d.describe(source.scale, source.unit)}", INKS[d.severity])
        for n, d in enumerate(found[:MOST_LISTED], 1)
    ]
    entries += [("", say("draw-more-problems", count=len(found) - MOST_LISTED), RED)] * (len(found) > MOST_LISTED)
    entries += [("", say("draw-mechanism"), PINK)] * any(d.sketch for d in found)
    for number, message, ink in entries:
        if start - y > max(SIZE, 40 * len(entries) ** 0.5):
            left, y = left + COLUMN + 18, start
        rows = wrap(message, COLUMN, NORMAL, 30)
        items += [text((left + 7, y), number, NORMAL, ink, "right"), text((left + 9, y), rows, NORMAL, ink)]
        y -= len(rows) * LEADING * NORMAL + 2.5
    return items
