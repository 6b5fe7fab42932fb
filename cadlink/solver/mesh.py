"""Members as equal elements, and elements as pieces over which load, soil and depth are linear.

A plain member is one element. Soil and axial force make a solution grow like exp(x/ℓ), so such a member is cut
into elements a little longer than ℓ. Each is still exact; the cut only keeps the numbers within range.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cadlink.common.arrays import Array, combined, spread, sum_by
from cadlink.model import Model
from cadlink.solver.loads import Loads
from cadlink.solver.properties import Beds
from cadlink.solver.tapers import taper_cuts

CLOSE = 1e-9  # cuts nearer than this share of a member are one


@dataclass(frozen=True)
class PieceLoads:
    """In local axes. The last two axes are piece and load column."""

    start: Array  # (6, …) as in Lines.values
    change: Array  # from the piece's start to its end
    point: Array  # (6, …) at the piece's start

    def __matmul__(self, factors: Array) -> "PieceLoads":
        return PieceLoads(*(combined(own, factors) for own in (self.start, self.change, self.point)))


@dataclass(frozen=True, eq=False)
class Mesh:
    model: Model
    divisions: Array  # elements in each member
    owner: Array  # (element,) its member
    nodes: Array  # (element, 2): joints first, then the nodes inside members
    places: Array  # (node, 3)
    element: Array  # (piece,)
    start: Array  # (piece,) fractions of the member
    end: Array

    @cached_property
    def member(self) -> Array:
        return np.asarray(self.owner[self.element])

    @cached_property
    def length(self) -> Array:
        return np.asarray((self.end - self.start) * self.model.lengths[self.member])

    @cached_property
    def tips(self) -> Array:
        """(element, 2): whether that end is at a joint."""
        return self.nodes < len(self.model.joints)

    @cached_property
    def rounds(self) -> list[Array]:
        """The first piece of every element, then the second of those that have one, and so on."""
        rank = spread(np.bincount(self.element))[1]
        return np.split(np.argsort(rank, kind="stable"), np.cumsum(np.bincount(rank))[:-1])

    def piece_from(self, member: Array, fraction: Array) -> Array:
        return np.asarray(np.searchsorted(2.0 * self.member + self.end, 2.0 * member + fraction + CLOSE / 2))

    def covered(self, member: Array, start: Array, end: Array) -> tuple[Array, Array]:
        """Pairs of a stretch and a piece within it."""
        first = self.piece_from(member, start)
        row, rank = spread(self.piece_from(member, end) - first)
        return row, first[row] + rank

    def soil(self, beds: Beds) -> Array:
        row, piece = self.covered(beds.member, beds.start, beds.end)
        return sum_by(piece, beds.stiffness[row], len(self.element))

    def loads(self, loads: Loads) -> PieceLoads:
        """One column for each case."""
        lines, points, axes = loads.lines, loads.points, self.model.axes
        shape = (len(self.element), loads.joints.shape[2])

        def gathered(piece: Array, case: Array, values: Array) -> Array:
            total = sum_by(piece * shape[1] + case, values, shape[0] * shape[1])
            return np.ascontiguousarray(total.T).reshape(values.shape[1], *shape)

        values = lines.values.copy()
        values[..., :3] = values[..., :3] @ axes[lines.member].transpose(0, 2, 1)
        row, piece = self.covered(lines.member, lines.start, lines.end)
        slope = (values[row, 1] - values[row, 0]) / (lines.end - lines.start)[row, None]
        local = points.force.reshape(-1, 2, 3) @ axes[points.member].transpose(0, 2, 1)
        return PieceLoads(
            gathered(piece, lines.case[row], values[row, 0] + slope * (self.start[piece] - lines.start[row])[:, None]),
            gathered(piece, lines.case[row], slope * (self.end - self.start)[piece, None]),
            gathered(self.piece_from(points.member, points.at), points.case, local.reshape(-1, 6)),
        )


def divide(model: Model, divisions: Array, loads: Loads, beds: Beds, starts: Array | None = None) -> Mesh:
    """`starts` gives the fraction of its member at which each element starts; without it they are equal."""
    owner, rank = spread(divisions)
    starts = rank / divisions[owner] if starts is None else starts
    inner = len(model.joints) + np.arange(len(owner)) - owner  # the node at the end of each element but the last
    last = rank == divisions[owner] - 1
    ends = np.where(last, 1.0, np.roll(starts, -1))
    nodes = np.column_stack(
        [np.where(rank == 0, model.ends[owner, 0], inner - 1), np.where(last, model.ends[owner, 1], inner)]
    )
    places = np.vstack([model.joints, model.place(owner[~last], ends[~last])])

    lines, points = loads.lines, loads.points
    tapered, changes = taper_cuts(model)
    member = np.r_[lines.member, lines.member, beds.member, beds.member, points.member, tapered]
    at = np.r_[lines.start, lines.end, beds.start, beds.end, points.at, changes]
    within = np.searchsorted(2.0 * owner + starts, 2.0 * member + at, "right") - 1
    inside = np.minimum(at - starts[within], ends[within] - at) > CLOSE / 3
    element, start = np.r_[np.arange(len(owner)), within[inside]], np.r_[starts, at[inside]]
    order = np.lexsort((start, element))
    element, start = element[order], start[order]
    keep = (np.diff(element, prepend=-1) != 0) | (np.diff(start, prepend=0) > CLOSE / 3)
    element, start = element[keep], start[keep]
    end = np.where(np.diff(owner[element], append=-1) != 0, 1.0, np.roll(start, -1))
    return Mesh(model, divisions, owner, nodes, places, element, start, end)
