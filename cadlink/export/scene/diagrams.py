"""Diagrams of forces, moments and soil pressure along members, for one result or an envelope."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cadlink.common.arrays import Array, best_by, dot, spread
from cadlink.export.scene import symbols
from cadlink.export.scene.alike import Rows, worst_curve, worst_peaks
from cadlink.export.scene.board import ASLANT, CROWDED, Board, Draft, Panel
from cadlink.export.scene.lettering import brief, figure, round_up
from cadlink.export.scene.placing import AVOIDED, Label
from cadlink.export.scene.primitives import BLUE, GREY, HEAVY, MEDIUM, RED, THIN, Fills, Ink, Lines, dashed, lines
from cadlink.export.scene.structure import along_members
from cadlink.model import Model, Vehicle
from cadlink.results.arrangements import MARK
from cadlink.results.envelopes import Envelope
from cadlink.results.field import FORCES, MY, MZ, SOIL, VY, VZ, Field, N, Stations, T
from cadlink.results.result import Result
from cadlink.text import say

MOST_FILLED = 800  # members, past which a diagram is an outline
DENSE = 24  # members of a roof or a floor, past which each line of them has its peaks written, and no more
SHORT = 9.0  # mm: a member that is no longer on paper has room for one value at most


class Kind(NamedTuple):
    slot: str
    words: str  # of its texts' keys
    unit: str
    axis: int  # the local axis along which it is drawn
    side: int  # of a positive value: moments lie on the side that is in tension


KINDS = {
    N: Kind("N", "axial", "force", 2, 1),
    VY: Kind("VY", "shear", "force", 1, 1),
    VZ: Kind("VZ", "shear", "force", 2, 1),
    T: Kind("T", "torsion", "moment", 2, 1),
    MY: Kind("MY", "moment", "moment", 2, -1),
    MZ: Kind("MZ", "moment", "moment", 1, -1),
    SOIL: Kind("SOIL", "soil", "line-load", 2, -1),
}


@dataclass(frozen=True)
class Trace:
    """The least and the greatest of each quantity along the members."""

    member: Array
    x: Array
    bounds: tuple[Array, Array]  # (row, quantity) each; one array twice for a single result
    envelope: Envelope | None = None
    slack: tuple[int, ...] = ()
    stepped: bool = False  # from the elements of a nonlinear run, with small steps between them
    moving: bool = False  # it steps at each place of a vehicle that was solved, and those steps mean nothing

    def quantities(self, model: Model) -> list[int]:
        """Those that are not zero throughout."""
        largest = np.maximum(-self.bounds[0].min(axis=0), self.bounds[1].max(axis=0))
        largest[[T, MY, MZ]] /= model.size
        largest[SOIL] *= model.size
        return [quantity for quantity in KINDS if largest[quantity] > 1e-7 * largest[FORCES].max() + 1e-8]

    def sizes(self, quantity: int) -> Array:
        """(member,): the greatest magnitude."""
        size = np.maximum(-self.bounds[0][:, quantity], self.bounds[1][:, quantity])
        return np.asarray(np.maximum.reduceat(size, np.flatnonzero(np.diff(self.member, prepend=-1))))


def stations(field: Field, divisions: int) -> Stations:
    """Even steps, both sides of each jump, and every peak."""
    steps = np.ceil(divisions * field.length / field.spans[field.member] - 1e-9).astype(int)
    steps = np.maximum(steps, np.where(field.terms[:, SOIL].any(axis=1), 4, 1))
    piece, rank = spread(steps + 1)
    found = [(piece, rank / steps[piece]), *(field.turning_points(quantity) for quantity in KINDS)]
    piece, t = (np.concatenate(column) for column in zip(*found))
    order = np.lexsort((t, piece))
    return field.rows(piece[order], t[order])


def trace_of(source: Result | Envelope, divisions: int, vehicles: tuple[Vehicle, ...] = ()) -> Trace:
    if isinstance(source, Envelope):
        outline = source.outline(divisions)
        model, own = source.results[0].model, tuple(f"{v.case}{MARK}" for v in vehicles)
        axles = [case.startswith(own) for case in model.cases]
        moving = bool(own) and any(model.factors(result.name)[axles].any() for result in source.results)
        return Trace(outline.member, outline.x, (outline.least, outline.greatest), source, moving=moving)
    rows = stations(source.field, divisions)
    return Trace(rows.member, rows.x, (rows.values, rows.values), slack=source.slack, stepped=source.factor is not None)


class Curve(NamedTuple):
    member: Array
    x: Array
    value: Array

    def rows(self, keep: Array) -> "Curve":
        return Curve(self.member[keep], self.x[keep], self.value[keep])

    def simplified(self, lengths: Array, largest: float) -> "Curve":
        """Without the points that repeat, or that lie on a straight stretch."""

        def steps(curve: Curve) -> tuple[Array, Array, Array]:
            along = np.diff(curve.x) / lengths[curve.member[1:]]
            return np.diff(curve.member) != 0, along, np.diff(curve.value) / largest

        new, dx, dv = steps(self)
        curve = self.rows(np.r_[True, new | (np.abs(dx) > 1e-5) | (np.abs(dv) > 1e-6)])
        new, dx, dv = steps(curve)
        bent = np.abs(dv[:-1] * dx[1:] - dv[1:] * dx[:-1]) > 1e-6 * dx[:-1] * dx[1:] + 1e-13
        return curve.rows(np.r_[True, new[:-1] | new[1:] | bent, True])

    def lobes(self, sign: int, noise: float) -> tuple["Curve", Array, Array]:
        """The curve cut off at zero, and the first and the last row of each stretch that has this sign."""
        member, x, value = self.member, self.x, np.where(np.abs(self.value) > noise, self.value * sign, 0.0)
        row = np.flatnonzero((np.diff(member) == 0) & (value[:-1] * value[1:] < 0))
        zero = x[row] + (x[row + 1] - x[row]) * value[row] / (value[row] - value[row + 1])
        member, x, value = (np.insert(a, row + 1, b) for a, b in ((member, member[row]), (x, zero), (value, 0.0)))
        inside = (np.diff(member) == 0) & ((value[:-1] > 0) | (value[1:] > 0))
        edges = np.diff(inside.astype(int), prepend=0, append=0)
        return Curve(member, x, value.clip(0) * sign), np.flatnonzero(edges > 0), np.flatnonzero(edges < 0)


def peaks_of(trace: Trace, quantity: int, bound: int) -> Curve:
    """Each member's true least or greatest value."""
    if trace.envelope is None:
        values = trace.bounds[bound][:, quantity]
        return Curve(trace.member, trace.x, values).rows(best_by(trace.member, values * (1 - 2 * bound)))
    found = trace.envelope.members
    assert found.x is not None
    return Curve(np.arange(len(found.x)), found.x[:, quantity, bound], found.values[:, quantity, bound, quantity])


def curve_of(trace: Trace, quantity: int, bound: int, peaks: Curve, lengths: Array) -> Curve:
    curve = Curve(trace.member, trace.x, trace.bounds[bound][:, quantity])
    if trace.envelope is None:
        return curve
    # An envelope is sampled at even steps, between which its peaks may lie.
    keys, wanted = (2 * c.member + c.x / lengths[c.member] for c in (curve, peaks))
    row = np.searchsorted(keys, wanted).clip(1, len(keys) - 1)
    new = (keys[row] - wanted > 1e-6) & (wanted - keys[row - 1] > 1e-6)
    return Curve(*(np.insert(old, row[new], more[new]) for old, more in zip(curve, peaks)))


@dataclass(frozen=True)
class Plot:
    draft: Draft
    sides: Array  # (member, 3): mm for a unit of the quantity
    largest: float
    unit: float
    dense: bool = False

    def points(self, curve: Curve) -> tuple[Array, Array]:
        feet = self.draft.board.at(curve.member, curve.x)
        return feet, feet + self.sides[curve.member] * curve.value[:, None]

    def draw(self, curve: Curve, sign: int, ink: Ink, filled: bool) -> None:
        cut, first, last = curve.lobes(sign, 1e-3 * self.largest)
        both, count = np.concatenate(self.points(cut)), last - first + 1
        lobe, rank = spread(count + 2)
        on_curve = (rank > 0) & (rank <= count[lobe])
        rows = first[lobe] + (rank - 1).clip(0, count[lobe] - 1) + on_curve * len(cut.x)
        edge = Lines(both[rows], np.r_[0, np.cumsum(count + 2)], ink, MEDIUM if filled else THIN)
        self.draft.add(edge, level=AVOIDED)
        board = self.draft.board
        if filled and len(lobe) and board.members.sum() <= (CROWDED if board.in_place else MOST_FILLED):
            lobe, rank = spread(2 * count)
            rows = np.where(rank < count[lobe], first[lobe] + rank + len(cut.x), last[lobe] + count[lobe] - rank)
            self.draft.add(Fills(both[rows], np.r_[0, np.cumsum(2 * count)], ink, tinted=True), level=0)

    def label(self, curve: Curve, sign: int, ink: Ink, peaks: Curve, trace: Trace) -> None:
        """At ends, jumps and peaks. An envelope is sampled, so only its members' own peaks are true ones."""
        board, (member, x, value) = self.draft.board, curve
        size, first, last = value * sign, np.diff(member, prepend=-1) != 0, np.diff(member, append=-1) != 0
        before, after = np.where(first, -np.inf, np.roll(size, 1)), np.where(last, -np.inf, np.roll(size, -1))
        level, step = 1e-4 * self.largest, (0.15 if trace.stepped else 0.01) * self.largest
        exact = trace.envelope is None and not trace.stepped
        top = size >= peaks.value[member] * sign - 1e-9 * self.largest
        jump = ~last & (np.roll(x, -1) - x < 1e-6) & (np.abs(after - size) > step) & (not trace.moving)
        wanted = first | last | top | jump | np.roll(jump, 1) | ((size >= before) & (size >= after) & exact)
        # A level stretch has one value, in its middle.
        next_x, near = np.roll(x, -1), 0.3 * board.model.lengths[member]
        opens, closes = first | np.roll(jump, 1), last | jump
        flat = (np.abs(after - size) < level) & ((next_x - x > near) | (opens & np.roll(closes, -1)))
        wanted = (wanted | flat) & ~np.roll(flat, 1) & (size > 0.005 * self.largest)
        rows = np.flatnonzero(wanted & self._worth(curve, sign, peaks, top))
        if self.dense and len(rows):
            rows = rows[best_by(_runs(board)[member[rows]], -size[rows])]
            rows = rows[size[rows] > 0.05 * self.largest]
        if size.max() > level and size[rows].max(initial=0.0) < size.max() - 1e-9 * self.largest:
            rows = np.r_[size.argmax(), rows[size[rows] < size.max() - level]]
        rows = rows[self.draft.chosen(size[rows], values=True)]
        inward = np.where(flat, 0, 1 * opens - closes)[rows]
        marked = Curve(member, np.where(flat, (x + next_x) / 2, x), value).rows(rows)
        many = int((board.spans > SHORT).sum()) > 12
        seen: dict[tuple[object, ...], Label] = {}
        spans, across, aways = board.spans[marked.member], board.across[marked.member], self.sides[marked.member] * sign
        # Among many members, a value that runs along its own is not taken for its neighbour's.
        along = many & (spans > SHORT)
        aways = np.where(along[:, None], across * np.where(dot(aways, across) >= 0, 1, -1)[:, None], aways)
        ranks, ways = size[rows] / self.largest + 0.25 * top[rows], board.local[marked.member, 0] * inward[:, None]
        columns = (marked.value, self.points(marked)[1], aways, ranks, ways, along, along & ~top[rows], spans)
        for own, tip, away, rank, way, turned, shy, span in zip(*(column.tolist() for column in columns)):
            words = figure(own / self.unit, self.largest / self.unit, signed=True)
            key = (words, round(tip[0]), round(tip[1]))
            way, peak = way if any(way) and key not in seen else None, not seen or (key in seen and seen[key].peak)
            seen[key] = Label(
                words, tip, away, rank, ink, way, turned, False, shy, min(6.0, span / 4), value=own, peak=peak
            )
        self.draft.labels += seen.values()

    def _worth(self, curve: Curve, sign: int, peaks: Curve, top: Array) -> Array:
        """Along a chain of short members, such as an arch, only where the chain peaks or ends."""
        board, ends = self.draft.board, self.draft.board.model.ends
        linked, best = np.bincount(ends.ravel()) == 2, np.full(len(board.joints), -np.inf)
        np.maximum.at(best, ends.ravel(), np.repeat(peaks.value * sign, 2))
        highest = ((peaks.value[:, None] * sign >= best[ends] - 1e-9 * self.largest) | ~linked[ends]).all(axis=1)
        return np.asarray((board.spans > SHORT)[curve.member] | (highest[curve.member] & top))


def _runs(board: Board) -> Array:
    """(member,): a number that is the same for those that lie on one straight line of the paper."""
    across = board.across[:, :2] * np.sign(board.across[:, :2] @ (1.0, np.pi))[:, None]
    keys = np.column_stack([across * 50, dot(across, board.segments[:, 0, :2])]) + 0.37
    return np.asarray(np.unique(np.floor(keys), axis=0, return_inverse=True)[1].ravel())


def _bars(draft: Draft, bars: Array, peaks: list[Curve], largest: float, unit: float) -> None:
    """Tension and compression by colour, with the force along the bar."""
    board, (low, high) = draft.board, (peak.value for peak in peaks)
    noise, worst = 1e-4 * largest, np.where(high > -low, high, low)
    for ink, chosen in ((BLUE, worst > noise), (RED, worst < -noise)):
        draft.add(lines(board.segments[bars & chosen], ink, HEAVY if bars.sum() < 300 else MEDIUM), level=0)
    draft.structure(GREY, MEDIUM, bars & (np.abs(worst) <= noise))
    members = np.flatnonzero(bars)
    ends = [np.where(board.members, own, 0.0).round(9) for own in (high, -low)]
    extremes = [int(own.argmax()) for own in ends if own.max() > noise]
    members = members[draft.chosen(np.abs(worst[members]) + largest * np.isin(members, extremes))]
    words = []
    for member in members.tolist():
        both = (low[member], high[member]) if low[member] < -noise and high[member] > noise else (worst[member],)
        words.append(" / ".join(figure(value / unit, largest / unit, signed=True) for value in both))
    inks = [BLUE if value > noise else RED if value < -noise else GREY for value in worst[members].tolist()]
    along_members(draft, members, words, np.abs(worst[members]) / largest, inks, extremes)


def _extremes(
    board: Board, trace: Trace, quantity: int, worst: list[tuple[Rows, Array, Array]], largest: float, unit: float
) -> str:
    found = []
    for bound, key in ((1, "draw-greatest"), (0, "draw-least")):
        (_, _, values), whose, which = worst[bound]
        place = int((values * (2 * bound - 1)).round(9).argmax())
        value, member, own = values[place], whose[place], which[place]
        where = say("draw-member", member=board.named(member))
        if trace.envelope:
            where += ", " + trace.envelope.results[trace.envelope.members.result[member, quantity, own]].label
        where += say("draw-other-sign") if own != bound else ""
        if value * (2 * bound - 1) > 1e-4 * largest:
            found.append(say(key, value=figure(value / unit, largest / unit, signed=True), where=where))
    return " ".join(found)


def diagram(board: Board, trace: Trace, quantity: int, name: str) -> Panel:
    model, kind, draft = board.model, KINDS[quantity], Draft(board)
    (unit_name, unit), (length_name, length) = (model.report.values.shown(q) for q in (kind.unit, "length"))
    own = [peaks_of(trace, quantity, bound) for bound in (0, 1)]
    worst = [worst_peaks(board, own, quantity, bound) for bound in (0, 1)]
    peaks = [Curve(*row[0]) for row in worst]
    sizes = np.maximum(-peaks[0].value, peaks[1].value)
    largest, notes = float(sizes.max()) or 1.0, []
    bars = board.members & (model.kinds != "beam") & (quantity == N)
    slack = np.isin(np.arange(len(bars)), trace.slack)
    slack = slack[board.standing(1.0 * ~slack)] & bars
    plotted = board.members & ~bars
    idle = (model.kinds == "tie") & bool(board.view)  # they carry none of this, and would hide what does
    draft.structure(only=plotted & ~idle)
    if (plotted & idle).any():
        draft.structure(pen=THIN, only=plotted & idle)
    draft.backdrop.append(symbols.supports(board, GREY))
    draft.room.mark(draft.backdrop[-1])
    if sizes[plotted].max(initial=0.0) > 1e-4 * largest:
        per_length = round_up(sizes[plotted].max() / unit / (board.depth / board.mm / length))
        ways = board.local[:, kind.axis]
        if board.view:
            folded = np.abs(ways[:, 2]) >= ASLANT
            ways = board.across * np.where(~folded & (dot(ways, board.across) < 0), -1, 1)[:, None]
            notes += [say("draw-plane-folded")] * bool(
                quantity not in (N, T) and (folded & plotted & (sizes > 0)).any()
            )
        dense = bool(board.view and abs(board.axes[2, model.up]) > 0.25 and (plotted & ~idle).sum() > DENSE)
        notes += [say("draw-plane-dense")] * dense
        plot = Plot(draft, ways * kind.side * board.mm * length / (per_length * unit), largest, unit, dense)
        curves = [curve_of(trace, quantity, bound, own[bound], model.lengths) for bound in (0, 1)]
        for bound, sign, ink, other in ((1, 1, BLUE, RED), (0, -1, RED, BLUE)):
            curve = curves[bound]
            if board.twins:
                curve = Curve(*worst_curve(board.twins, curves, quantity, bound, model.lengths))
            curve = curve.rows(plotted[curve.member]).simplified(model.lengths, largest)
            plot.draw(curve, sign, ink, filled=True)
            if trace.envelope and model.plane and len(bars) <= 12:
                plot.draw(curve, -sign, other, filled=False)
            plot.label(curve, sign, ink, peaks[bound], trace)
        notes.append(say("draw-diagram-scale", length=length_name, value=brief(per_length), unit=unit_name))
    notes += [say("draw-plane-grey")] * bool(board.view and board.view.grey.any())
    notes += [say("draw-moving-steps")] * trace.moving
    if bars.any():
        _bars(draft, bars & ~slack, peaks, largest, unit)
        draft.add(dashed(board.segments[slack], GREY), level=0)
        along_members(
            draft, np.flatnonzero(slack), [say("draw-slack")] * slack.sum(), np.zeros(slack.sum()), [GREY] * slack.sum()
        )
    axis = "" if model.plane or len(kind.slot) != 2 else kind.slot[1].lower()
    title = say(f"draw-{kind.words}", axis=axis, unit=unit_name, name=name)
    side = "z" if quantity == MY else "y"
    legend = [(ink, say(f"draw-{kind.words}-{sign}", side=side)) for ink, sign in ((BLUE, "plus"), (RED, "minus"))]
    return draft.panel(kind.slot, title, [_extremes(board, trace, quantity, worst, largest, unit), *notes], legend)
