"""Finding room for labels, on a raster of the paper: the time grows with the number of labels and no faster."""

import math
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from functools import lru_cache
from itertools import product
from typing import NamedTuple, Self

import numpy as np

from cadlink.common.arrays import Array, norm, spread
from cadlink.export.scene.lettering import LEADING, SMALL, width
from cadlink.export.scene.primitives import PLAIN, THIN, Box, Ink, Lines, Primitive, Rings, Texts, corners, lines

CELL, NEAR = 0.4, 5.0  # mm
AVOIDED, TAKEN = 1, 2  # a label may lie on what is only avoided, if it has nowhere else


class Label(NamedTuple):
    text: str  # it may have several lines
    at: Sequence[float]
    away: Sequence[float]  # the side of `at` on which it belongs
    rank: float = 0.0  # the lower gives way
    ink: Ink = PLAIN
    inward: Sequence[float] | None = None  # at the end of a member: along it, so that it is seen whose value it is
    turned: bool = False  # runs square to `away`, and not across the page
    free: bool = False  # any side will do; if it is turned, either
    shy: bool = False  # it rather gives way than lies on what is avoided
    slide: float = 0.0  # how far it may move square to `away`, mm
    clear: float = 0.0  # how much further off it stands, mm
    height: float = SMALL
    value: float = 0.0  # if given, it is not written next to a greater one that is nearly the same
    peak: bool = False  # it comes first and never gives way: if need be it stands further off, on a leader


class _Footprint(NamedTuple):
    """Of a label, in cells from its middle."""

    across: float
    up: float
    inside: tuple[Array, Array] | None  # points all over one that lies aslant


class Room:
    def __init__(self, box: Box) -> None:
        self.left, self.bottom = box.left, box.bottom
        self.cells = np.zeros((int(box.width / CELL) + 1, int(box.height / CELL) + 1), np.uint8)

    def copy(self) -> Self:
        other = copy(self)
        other.cells = self.cells.copy()
        return other

    def mark(self, item: Primitive, level: int = TAKEN) -> None:
        """Of a fill, only the edge."""
        if isinstance(item, Rings | Texts):
            if isinstance(item, Rings):
                turn = np.linspace(0, 2 * np.pi, 13)
                paths = item.points[:, None, :2] + item.radius * np.column_stack([np.cos(turn), np.sin(turn)])
            else:
                paths = corners(item)[:, [0, 1, 2, 3, 0, 2]]
            start, end = paths[:, :-1].reshape(-1, 2), paths[:, 1:].reshape(-1, 2)
        else:
            joined = np.ones(len(item.points), bool)
            joined[item.bounds[1:] - 1] = False
            first = np.flatnonzero(joined)
            start, end = item.points[first, :2], item.points[first + 1, :2]
        steps = (norm(end - start) / CELL).clip(0, 5000).astype(int) + 1
        line, rank = spread(steps + 1)
        share, (wide, tall) = rank / steps[line], self.cells.shape
        i, j = (
            np.floor((a[line] + share * (b - a)[line] - edge) / CELL).astype(int)
            for a, b, edge in zip(start.T, end.T, (self.left, self.bottom))
        )
        cells, flat = (i * tall + j)[(i >= 0) & (i < wide) & (j >= 0) & (j < tall)], self.cells.reshape(-1)
        flat[cells] = np.maximum(flat[cells], level)

    def blocked(self, *points: Array) -> bool:
        """Whether something is drawn at every one of the points."""
        found = (self._under(at[0], at[1], _footprint((0.5, 0.5), 0.0)) for at in points)
        return all(cells is not None and self.cells[cells].any() for cells in found)

    def place(self, label: Label) -> tuple[float, float, float] | None:
        """Takes room for a label: the x and y of its middle and its angle, or None if there is no room."""
        rows = label.text.split("\n")
        half = (
            max(width(row, label.height) for row in rows) / 2 + 0.45,
            label.height * (1 + LEADING * (len(rows) - 1)) / 2 + 0.35,
        )
        dx, dy = _heading(label.away)
        angle = (math.degrees(math.atan2(dy, dx)) + 178) % 180 - 88 if label.turned else 0.0  # never upside down
        best, footprint = None, _footprint(half, angle)
        for x, y in _tries(label, half):
            cells = self._under(x, y, footprint)
            if cells is None or TAKEN in (under := self.cells[cells].tobytes()):
                continue
            if AVOIDED not in under:
                best = (x, y, cells)
                break
            if best is None and not label.shy:
                best = (x, y, cells)
        if best is None:
            return None
        self.cells[best[2]] = TAKEN
        return best[0], best[1], angle

    def lead(self, label: Label) -> tuple[tuple[float, float, float], Lines] | None:
        """Takes the nearest room for a label, however far off, and draws a leader to it."""
        for clear in np.arange(4.0, 120.0, 3.0).tolist():
            if found := self.place(label._replace(free=True, turned=False, inward=None, slide=0.0, clear=clear)):
                way = np.subtract(label.at[:2], found[:2])
                half = np.array([width(label.text, label.height), label.height]) / 2 + 0.4
                end = found[:2] + way / (np.abs(way) / half).max()
                leader = lines([[label.at, (*end, *label.at[2:])]], label.ink, THIN)
                self.mark(leader)
                return found, leader
        return None

    def _under(self, x: float, y: float, footprint: _Footprint) -> tuple[slice, slice] | tuple[Array, Array] | None:
        x, y, (across, up, inside) = (x - self.left) / CELL, (y - self.bottom) / CELL, footprint
        wide, tall = self.cells.shape
        if x < across or y < up or x + across >= wide or y + up >= tall:
            return None
        if inside is None:
            return slice(int(x - across), int(x + across) + 1), slice(int(y - up), int(y + up) + 1)
        return (x + inside[0]).astype(int), (y + inside[1]).astype(int)

    def write(self, labels: Iterable[Label]) -> tuple[list[Primitive], int]:
        """The labels that find room, the highest rank first, and how many found none."""
        groups: dict[tuple[Ink, float], list[tuple[tuple[float, float, float], str, float]]] = {}
        lost, written = 0, dict[tuple[int, int], list[Label]]()
        items: list[Primitive] = []
        for number, label in enumerate(sorted(labels, key=lambda label: (not label.peak, -label.rank))):
            i, j = int(label.at[0] // NEAR), int(label.at[1] // NEAR)
            near = (other for key in product((i - 1, i, i + 1), (j - 1, j, j + 1)) for other in written.get(key, ()))
            if label.value and not label.peak and any(_repeats(label, other) for other in near):
                continue
            found = self.place(label)
            if found is None and (label.peak or (label.value and number < 4)):  # the greatest values try harder
                found = self.place(label._replace(free=True, turned=False, shy=False, inward=None, slide=4.0))
            if found is None and label.peak and (led := self.lead(label)):
                found = led[0]
                items.append(led[1])
            if found is None:
                lost += 1
                continue
            written.setdefault((i, j), []).append(label)
            (x, y, angle), rows = found, label.text.split("\n")
            depth = label.at[2] if len(label.at) > 2 else 0.0
            for n, row in enumerate(rows):
                rise = ((len(rows) - 1) / 2 - n) * LEADING * label.height
                groups.setdefault((label.ink, label.height), []).append(((x, y + rise, depth), row, angle))
        for (ink, height), group in groups.items():
            points, texts, angles = zip(*group)
            items.append(Texts(np.array(points), texts, np.array(angles), height, ink))
        return items, lost


@lru_cache(maxsize=256)
def _footprint(half: tuple[float, float], angle: float) -> _Footprint:
    c, s, w, h = math.cos(math.radians(angle)), math.sin(math.radians(angle)), half[0] / CELL, half[1] / CELL
    u, v = np.arange(-w, w, 0.7)[:, None], np.arange(-h, h, 0.7)
    inside = None if abs(c * s) < 0.01 else (u * c - v * s, u * s + v * c)
    return _Footprint(abs(c) * w + abs(s) * h, abs(s) * w + abs(c) * h, inside)


def _repeats(label: Label, other: Label) -> bool:
    return 0.97 < label.value / (other.value or math.inf) < 1 + 1e-6 and math.dist(label.at, other.at) < NEAR


def _heading(vector: Sequence[float]) -> tuple[float, float]:
    size = math.hypot(vector[0], vector[1])
    return (vector[0] / size, vector[1] / size) if size > 1e-9 else (0.0, 1.0)


def _tries(label: Label, half: tuple[float, float]) -> Iterator[tuple[float, float]]:
    """Places for the middle of a label, the best first."""
    (x, y), (dx, dy) = label.at[:2], _heading(label.away)

    def reach(u: float, v: float) -> float:
        return abs(u) * half[0] + abs(v) * half[1]

    sides = [(dx, dy), (-dx, -dy)] if label.turned and label.free else [(dx, dy)]
    if label.free and not label.turned:
        start = math.atan2(dy, dx)
        sides = [
            (math.cos(start + n * math.pi / 4), math.sin(start + n * math.pi / 4)) for n in (0, 1, -1, 2, -2, 3, -3, 4)
        ]
    if label.inward is None:
        sx, sy = -dy, dx
        slides = [0.0, *(share * label.slide for share in (0.5, -0.5, 1, -1) if label.slide)]
    else:
        sx, sy = _heading(label.inward)
        along = half[0] if label.turned else reach(sx, sy)
        slides = [along + 0.6, 0.0, along + 2.5]
    for gap in (0.3, 1.4) if label.turned else (0.6, 1.8, 3.6):
        for slide in slides:
            for u, v in sides:
                out = gap + label.clear + (half[1] if label.turned else reach(u, v))
                yield x + u * out + sx * slide, y + v * out + sy * slide
