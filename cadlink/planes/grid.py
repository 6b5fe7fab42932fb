"""Grid lines through the columns and supports, and places named by them."""

from dataclasses import dataclass
from string import ascii_uppercase

import numpy as np

from cadlink.common.arrays import Array, norm
from cadlink.model import Model, is_vertical
from cadlink.text import decimal, say

NEAR = 0.02  # m: what is closer to a line or a plane lies on it
MOST = 60  # lines one way, past which they name nothing that a reader could find
LETTERS = [letter for letter in ascii_uppercase if letter not in "IO"]  # as on drawings: they look like digits


@dataclass(frozen=True, eq=False)
class GridLines:
    """Parallel lines in plan. Each is where point · across has one of the offsets."""

    across: Array
    offsets: Array  # rising, m
    names: tuple[str, ...]

    def on(self, offset: float) -> str | None:
        nearest = int(np.abs(self.offsets - offset).argmin())
        return self.names[nearest] if abs(self.offsets[nearest] - offset) <= NEAR else None

    def name(self, point: Array) -> str:
        """B on that line; B+2.00 two metres past it."""
        offset = float(point @ self.across)
        before = max(int(np.searchsorted(self.offsets, offset)) - 1, 0)
        return self.on(offset) or self.names[before] + decimal(f"{offset - self.offsets[before]:+.2f}")


@dataclass(frozen=True, eq=False)
class Grid:
    """The lettered lines, then in space the numbered ones. None where the columns stand on no grid."""

    model: Model
    axes: Array  # see `_plan_axes`
    lines: tuple[GridLines, ...]

    def place(self, point: Array) -> str:
        """By grid lines and level, else by coordinates; in metres."""
        if not self.lines:
            return say("place-at", at="; ".join(decimal(f"{c + 0.0:.2f}") for c in point[self.model.in_plane[:3]]))
        level = round(float(point[self.model.up]), 2) + 0.0
        return say("place-grid", lines=self.crossing(point), level=level)

    def crossing(self, point: Array) -> str:
        return "/".join(own.name(point) for own in self.lines)

    def along(self, member: int, x: float) -> str:
        return self.place(self.model.place(member, x / self.model.lengths[member]))


def _plan_axes(model: Model) -> Array:
    """Two level directions as rows: those that most of the members follow in plan, the one nearer to X first."""
    level = np.delete(np.eye(3), model.up, axis=0)
    if model.normal is not None:
        return np.eye(3)[[3 - model.up - model.normal, model.normal]]
    flat = (model.axes[:, 0] * model.lengths[:, None]) @ level.T * (model.kinds != "tie")[:, None]
    angles = (np.arctan2(flat[:, 1], flat[:, 0]) + np.pi / 4) % (np.pi / 2) - np.pi / 4
    bins = np.round(np.degrees(angles) * 2).astype(int) + 90
    votes = np.bincount(bins, norm(flat), 181)
    votes[90] *= 1.5  # the drawing's own axes win a close contest
    most = bins == votes.argmax()
    angle = round(float(angles[most] @ norm(flat)[most] / norm(flat)[most].sum()), 6) if votes.any() else 0.0
    return np.asarray(np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]) @ level)


def distinct_offsets(offsets: Array) -> Array:
    ordered = np.sort(offsets)
    return np.asarray(ordered[np.diff(ordered, prepend=-np.inf) > NEAR])


def _letters(number: int) -> str:
    first, last = divmod(number, len(LETTERS))
    return LETTERS[first - 1] * bool(first) + LETTERS[last]


def grid_of(model: Model) -> Grid:
    columns = is_vertical(model.axes[:, 0], model.up) & (model.kinds == "beam")
    feet = model.joints[np.r_[model.ends[columns, 0], [support.joint for support in model.supports]].astype(int)]
    both = _plan_axes(model)
    axes = both[: 1 if model.plane else 2]
    offsets = [distinct_offsets(feet @ axis) for axis in axes]
    counts = [len(own) for own in offsets]
    standing = len(np.unique((feet @ axes.T / NEAR).round(), axis=0))
    if not len(feet) or max(counts) > MOST or np.prod(counts) > 4 * standing:
        return Grid(model, both, ())
    names = [tuple(map(_letters, range(counts[0]))), tuple(str(n + 1) for n in range(counts[-1]))]
    return Grid(model, both, tuple(map(GridLines, axes, offsets, names)))
