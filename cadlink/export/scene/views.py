"""The structure's own planes seen square on, and which of them show a set of values or loads."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from cadlink.common.arrays import Array, unit
from cadlink.export.scene.board import ASLANT, END_ON, PAPERS, SCALES, Board, View
from cadlink.export.scene.lettering import round_down, round_up
from cadlink.export.scene.loads import Acting
from cadlink.export.scene.primitives import (
    GREY,
    HEAVY,
    RED,
    THICK,
    THIN,
    Primitive,
    Rings,
    Texts,
    around,
    fills,
    lines,
    xyz,
)
from cadlink.model import Model
from cadlink.planes.finding import Alike, Plane, Twins, matching_axes, named, planes_of, twins_of
from cadlink.planes.grid import Grid, grid_of

MOST_VIEWS = 6  # of one quantity, besides those that the user names
MOST_LOADED = 4  # planes for the loads of one case
MOST_DISTINCT = 10  # planes, past which a small model is clearer whole
SLIGHT = 0.03  # of the greatest value of its kind: less earns no view
KEY = 18.0  # mm, the key plan's longer side


@dataclass(frozen=True, eq=False)
class Views:
    whole: Board
    crowded: bool

    @cached_property
    def grid(self) -> Grid:
        return grid_of(self.whole.model)

    @cached_property
    def groups(self) -> list[Alike]:
        """The needed ones first. None where planes would not help, as in a dome."""
        every = sorted(planes_of(self.grid), key=lambda own: not own.needed)
        needed = [own for own in every if own.needed]
        held = np.any([plane.members for own in needed for plane in own.planes], axis=0)
        return every if needed and held.mean() > 0.5 and (self.crowded or len(needed) <= MOST_DISTINCT) else []

    @cached_property
    def needed(self) -> list[Alike]:
        return [own for own in self.groups if own.needed]

    @cached_property
    def asked(self) -> list[Alike]:
        return [own for name in self.whole.model.report.views if (own := named(self.grid, name))]

    def of_values(self, sizes: Array, largest: float = 0.0, axis: int | None = None, once: bool = False) -> list[Board]:
        """Each member counts in the first plane that shows it. The whole, for what lies in none.

        Planes that are alike share a board, which has the worst of them. `largest` is what the sizes are slight beside.
        `axis` is the local one along which they are drawn. With `once`, roofs and floors do not repeat the frames.
        """
        model, least = self.whole.model, SLIGHT * largest

        def facing(plane: Plane) -> Array:
            return plane.members if axis is None else plane.members & _seen(model.axes[:, axis], plane)

        homeless = ~np.any([facing(plane) for own in self.needed for plane in own.planes], axis=0)
        left, found = np.ones(len(sizes), bool), list[tuple[float, Alike, Array]]()
        for own in self.needed:
            shown = np.any([facing(plane) | (plane.members & homeless) for plane in own.planes], axis=0)
            fresh = shown & left
            left &= ~fresh
            if fresh.any() and (size := float(sizes[fresh].max())) >= least:
                found.append((size, own, fresh if once and own.kind in ("floor", "roof") else shown))
        kept = sorted(found, key=lambda row: -row[0])[: None if model.report.full_tables else MOST_VIEWS]
        boards = [self._of_all(*row[1:]) for row in found if any(row is other for other in kept)]
        rest = not self.needed or (left.any() and sizes[left].max() >= least)
        return [self.whole] * bool(rest) + self._with_asked(boards)

    def _of_all(self, own: Alike, shown: Array) -> Board:
        planes, twins = self._matched[own]
        members = np.zeros(len(shown), bool)
        members[twins.members[0]] = shown[twins.members].any(axis=0)
        return self.board(own, planes, members, twins if len(planes) > 1 else None)

    @cached_property
    def _matched(self) -> dict[Alike, tuple[list[Plane], Twins]]:
        """The plane that is drawn comes first: one in which the grid lines read from left to right."""
        ordered = {
            own: sorted(own.planes, key=lambda plane: matching_axes(plane)[0] @ plane.axes[0] < 0)
            for own in self.needed
        }
        return {own: (planes, twins_of(self.whole.model, planes)) for own, planes in ordered.items()}

    def of_peak(self, sizes: Array) -> list[Board]:
        """The one plane that holds the greatest value, else the whole."""
        member = int(sizes.round(9).argmax())
        holding = ((own, [plane]) for own in self.groups for plane in own.planes if plane.members[member])
        return self._with_asked([self.board(*first) if (first := next(holding, None)) else self.whole])

    def of_movements(self, moves: Array) -> list[Board]:
        """The main frame that moves most in its plane."""
        sizes = [(own, np.hypot(*(moves @ own.planes[0].axes[:2].T).T)) for own in self.needed[:1]]
        return self._with_asked([self.board(own, [own.worst(size)]) for own, size in sizes])

    def of_loads(self, loads: Acting) -> list[Board]:
        """Planes share a board only if their loads are the same. The whole comes first, if the planes miss any."""
        model, left, boards = self.whole.model, np.ones(len(loads.sizes), bool), list[Board]()
        for own in self.groups:
            held = {plane: _holds(model, plane, loads.joints) & _seen(loads.ways, plane) for plane in own.planes}
            members, same = {}, dict[bytes, list[Plane]]()
            for plane in (plane for plane in own.planes if (held[plane] & left).any()):
                # Members whose loads have all been drawn are grey.
                done = np.setdiff1d(loads.members[held[plane]], np.r_[loads.members[held[plane] & left], -1])
                members[plane] = plane.members & ~np.isin(np.arange(len(plane.members)), done)
                drawn = held[plane] & ~np.isin(loads.members, np.flatnonzero(plane.members & ~members[plane]))
                same.setdefault(_loading(model, plane, loads, drawn), []).append(plane)
            ranked = sorted(same.values(), key=lambda planes: -round(float(loads.sizes @ held[planes[0]]), 9))
            for n, planes in enumerate(ranked[: MOST_LOADED - len(boards)]):
                left &= ~np.any([held[plane] for plane in planes], axis=0)
                boards.append(self.board(own, planes, members[planes[0]], variant=n))
        return [self.whole] * bool(left.any() or not boards) + self._with_asked(boards)

    def _with_asked(self, boards: list[Board]) -> list[Board]:
        drawn = {board.members.tobytes() for board in boards if not board.twins}
        more = (own for own in self.asked if own.planes[0].members.tobytes() not in drawn)
        return boards + [self.board(own, own.planes) for own in more]

    def board(
        self,
        own: Alike,
        planes: Sequence[Plane],
        members: Array | None = None,
        twins: Twins | None = None,
        variant: int = 0,
    ) -> Board:
        """The first of `planes` is drawn and stands for them all. `members` have values; its others are grey."""
        model, plane = self.whole.model, planes[0]
        members = plane.members if members is None else members
        corners = model.joints[model.ends[plane.members].ravel()]
        points = (corners - corners[0]) @ plane.axes.T * 1e3
        size, room = np.ptp(points[:, :2], axis=0), np.array(PAPERS[model.report.paper]) - (100, 130)
        legible = round_down(float(np.median(model.lengths[plane.members])) * 1e3 / 12, SCALES)
        wanted = min(round_up(float((size / (150, 62)).max()), SCALES), legible)
        scale = max(wanted, round_up(float((size / room).max()), SCALES))
        low = points.min(axis=0)  # planes that are alike then lie at one place on paper
        origin = corners[0] + low @ plane.axes / 1e3
        board = Board(model, plane.axes, origin, scale, around((points - low) / scale), members)
        title = replace(own, planes=tuple(other for other in own.planes if other in planes)).title
        key = f"{'view' if own in self.asked else 'plane'}{[*self.groups, *self.asked].index(own)}"
        key += f".{variant}" * bool(variant)
        marks, plan = _bubbles(self.grid, board), _key_plan(self.grid, own, planes)
        return replace(board, view=View(key, title, plane.members & ~members, marks, plan, twins))


def _loading(model: Model, plane: Plane, loads: Acting, drawn: Array) -> bytes:
    """The same for planes that are alike and loaded alike."""
    axes = matching_axes(plane)[:2]
    corner = (model.joints[model.ends[plane.members].ravel()] @ axes.T).min(axis=0)
    places = (model.joints[loads.joints[drawn]] @ axes.T - corner).reshape(-1, 4)
    values = (loads.ways[drawn] @ axes.T)[:, :, None] * loads.values[drawn, None, :2]
    table = np.column_stack([places.round(2), values.reshape(-1, 4).round(4), loads.values[drawn, 2:].round(3)]) + 0.0
    # A purlin that goes on past the plane is drawn as one that ends there; two loads on one member are not as one.
    table, counts = np.unique(np.column_stack([loads.members[drawn], table]), axis=0, return_counts=True)
    return np.unique(np.column_stack([table[:, 1:], counts]), axis=0).tobytes()


def _seen(ways: Array, plane: Plane) -> Array:
    return np.asarray(np.abs(ways @ plane.axes[2]) < ASLANT)


def _holds(model: Model, plane: Plane, joints: Array) -> Array:
    """Whether what lies between each pair of joints is in the plane, or runs square out of it as a purlin does."""
    first, last = np.isin(joints, model.ends[plane.members]).T
    held, out = first & last, np.flatnonzero(first != last)
    held[out] = np.abs(unit(np.diff(model.joints[joints[out]], axis=1)[:, 0]) @ plane.axes[2]) > END_ON
    return np.asarray(held)


def _bubbles(grid: Grid, board: Board) -> list[Primitive]:
    """Under the view and to its left, for the grid lines that cross it squarely."""
    box, found = board.box, []
    for own in grid.lines:
        heading = board.turned(own.across)[:2]
        way = int(np.abs(heading).argmax())
        if abs(heading[way]) < 0.2 or abs(heading[1 - way]) > 1e-3:
            continue
        last, out = np.inf, np.eye(2)[1 - way]
        for name, at in zip(own.names, (own.offsets - board.origin @ own.across) / heading[way] * board.mm):
            if box[way] - 0.5 <= at <= box[way + 2] + 0.5 and abs(at - last) > 5.5:
                last, centre = at, at * np.eye(2)[way] + (box[1 - way] - 12) * out
                found.append((name, centre, centre + 2.4 * out, centre + 5 * out))
    names, points = [row[0] for row in found], np.reshape([row[1:] for row in found], (-1, 3, 2))
    centres = xyz(points[:, 0])
    marks: list[Primitive] = [
        Rings(centres, 2.4, GREY, THIN),
        lines(points[:, 1:], GREY, THIN),
        Texts(centres, names, np.zeros(len(names))),
    ]
    return marks if found else []


def _key_plan(grid: Grid, own: Alike, drawn: Sequence[Plane]) -> list[Primitive]:
    """The outline in plan, with the planes that are alike and, in red, those that the panel stands for."""
    model = grid.model
    plan = model.joints @ grid.axes.T
    plan = plan * KEY / (np.ptp(plan, axis=0).max() or 1.0)

    def outline(points: Array) -> Array:
        return np.asarray(shapely.get_coordinates(shapely.linestrings(points.round(3)).convex_hull))

    items: list[Primitive] = [lines([outline(plan)], GREY, THIN)]
    for plane in sorted(own.planes, key=lambda plane: plane in drawn):
        shape = outline(plan[model.ends[plane.members].ravel()])
        items.append(
            lines([shape], RED, HEAVY if len(drawn) < 8 else THICK) if plane in drawn else lines([shape], GREY)
        )
        items += [fills([shape[:-1]], RED, tinted=True)] * (len(shape) > 3 and plane in drawn and len(drawn) < 3)
    return items
