"""The worst reading of deflection over length for every member."""

from dataclasses import dataclass

import numpy as np

from cadlink.common.arrays import Array, best_by, dot, norm, spread
from cadlink.design.deflection.holding import Holding, State, ahead, bearing
from cadlink.design.deflection.hubs import hubs
from cadlink.design.deflection.lines import STEPS, Lines
from cadlink.results.envelopes import Envelope
from cadlink.results.field import MOVEMENTS, Field

SLIGHT = 1 / 3000  # deflection over length under which further readings are not looked for
MANY = 500_000  # members times results, past which those that lie between others are left out


@dataclass(frozen=True)
class Deflections:
    """For each member, its worst reading."""

    result: Array  # positions in the envelope
    x: Array
    deflection: Array  # square to the line between the span's moved ends; of an overhang, from its root
    span: Array
    overhang: Array

    @property
    def share(self) -> Array:
        return np.asarray(self.deflection / self.span)


def deflections(lines: Lines, envelope: Envelope) -> Deflections:
    model, worst = lines.model, _Worst(lines)
    ground = bearing(lines, list(envelope.results))
    holdings = [Holding(lines, axis, *ground) for axis in ((2,) if model.plane else (1, 2))]
    girders = holdings[-1].girders()
    sinking = hubs(lines, ground[0] | ground[1] | lines.firm(np.tile(np.eye(3)[model.up], (len(lines.joint), 1))))
    x, member = lines.shares * model.lengths[lines.member, None], np.repeat(lines.member, lines.shares.shape[1])
    before = lines.shares > lines.shares.mean(axis=1, keepdims=True)
    screened = len(model.members) * len(envelope.results) > MANY
    for positions, values in envelope.samples(member, x.ravel(), before.ravel(), screened):
        values, results = values.reshape(len(values), *x.shape, -1), [envelope.results[n] for n in positions]
        moved, ends = values[..., MOVEMENTS].transpose(2, 3, 0, 1).copy(), values[:, :, ::STEPS]
        worst.begin(positions, moved, np.array([np.isin(lines.member, r.slack) for r in results]))
        for holding in holdings:
            state = holding.state(moved, ends, results)
            _read_overhangs(worst, holding, state, girders)
            _read_spans(worst, holding, state)
        worst.read_hubs(*sinking)
    return worst.exact(envelope)


def _read_overhangs(worst: "_Worst", holding: Holding, state: State, girders: Array) -> None:
    tips = (holding.lines.first, holding.lines.last)
    for roots in (holding.roots(state, girders), holding.beyond_ground(state)):
        for root, tip in zip(roots, tips):
            result, run = np.nonzero(root != tip)
            worst.read(result, root[result, run], tip[run], holding.axis, overhang=True)


def _read_spans(worst: "_Worst", holding: Holding, state: State) -> None:
    """Between neighbouring firm nodes, then between every two holders there that could give a worse reading."""
    lines, (holders, most) = holding.lines, holding.holders(state)
    count, (a, b) = len(holders), holding.bays
    worst.read(np.repeat(np.arange(count), len(a)), np.tile(a, count), np.tile(b, count), holding.axis)
    for cantilevers in holding.at_hinges(state, holders):
        worst.read(*cantilevers, holding.axis, overhang=True)
    loops = ~lines.straight(a, b) & (ahead(holding.walls)[a] == b)
    for start, end in np.column_stack([a, b])[loops]:  # a loop stands out from where it is held
        tip = np.full(count, start + norm(lines.place[start:end] - lines.place[start]).argmax())
        for root in (start, end):
            worst.read(np.arange(count), np.full(count, root), tip, holding.axis, overhang=True)
    result, node = np.nonzero(holders)
    passed = np.cumsum(holding.walls[node])
    first, gap = np.flatnonzero(~np.isin(node, lines.last)), 1
    while len(first := first[first + gap < len(node)]):
        first = first[passed[first + gap - 1] == passed[first]]
        own = first[first % (1 + gap // 16) == 0]  # over many holders, a few more or less change little
        r, a, b = result[own], node[own], node[own + gap]
        bound = 2 * most[r, a] / (lines.along[b] - lines.along[a])
        keep = ~(holding.walls[a] & holding.walls[b])
        keep &= (gap == 1) | (bound > np.maximum(worst.of_runs()[lines.node_run[a]], SLIGHT))
        worst.read(r[keep], a[keep], b[keep], holding.axis)
        gap += 1 + gap // 16


class _Worst:
    """Keeps each segment's worst reading: its result, its length, its direction and the line it is measured from."""

    def __init__(self, lines: Lines) -> None:
        count = len(lines.member)
        self.lines, self.share, self.span = lines, np.full(count, -1.0), lines.model.lengths[lines.member]
        self.result, self.overhang = np.zeros(count, int), np.zeros(count, bool)
        self.direction, self.datum = np.zeros((count, 3)), np.zeros((count, 2))
        self.hub = np.full(count, np.nan)  # where on its member, if the reading is of one joint alone

    def begin(self, positions: Array, moved: Array, slack: Array) -> None:
        """`moved` is (station, 3, result, segment): NumPy is slow along a short last axis."""
        self._positions, self._moved, self._slack = positions, moved.reshape(STEPS + 1, 3, -1), slack.ravel()
        self._at_nodes = self.lines.at_nodes(moved[0].T, moved[-1].T)

    def of_runs(self) -> Array:
        return np.asarray(np.maximum.reduceat(self.share, self.lines.first - np.arange(len(self.lines.first))))

    def read(self, result: Array, a: Array, b: Array, axis: int, overhang: bool = False) -> None:
        """From node a to node b, which for an overhang are its root and its tip."""
        if not len(a):
            return
        lines, nodes = self.lines, len(self.lines.joint)
        pairs, pair = np.unique(a * nodes + b, return_inverse=True)  # most are read under many results
        start, end = np.divmod(pairs, nodes)
        chord, count = lines.place[end] - lines.place[start], np.abs(end - start) * lines.straight(start, end)
        length, directions = norm(chord), lines.model.axes_along(chord)[:, axis]
        owner, rank = spread(count)
        segments = (np.minimum(start, end) - lines.node_run[start])[owner] + rank
        reach = dot(lines.points[segments, ::STEPS] - lines.place[start][owner, None], chord[owner, None]).T
        reach *= (not overhang) / length[owner] ** 2  # (segment's start or end, …) as a share of the chord

        moved, direction = self._at_nodes.reshape(-1, 3), directions.take(pair, axis=0)
        first, last = (dot(moved.take(node * len(self._positions) + result, axis=0), direction) for node in (a, b))
        row, rank = spread(count[pair])
        piece = (np.cumsum(count) - count)[pair][row] + rank
        segment, span = segments[piece], length[pair][row]
        datum = first[row] + (last - first)[row] * reach.take(piece, axis=1)
        cell = result[row] * len(self.share) + segment
        share = np.where(self._slack[cell], 0.0, self._off(cell, direction.T.take(row, axis=1), datum) / span)

        better = np.flatnonzero(share > (self.share * (1 + 1e-9) + 1e-15)[segment])
        rounded, most = share[better].round(14), np.zeros(len(self.share))
        np.maximum.at(most, segment[better], rounded)
        better = better[rounded == most[segment[better]]]
        own, firsts = np.unique(segment[better], return_index=True)
        better, row = better[firsts], row[better[firsts]]
        self.share[own], self.span[own], self.overhang[own] = share[better], span[better], overhang
        self.hub[own], self.result[own] = np.nan, self._positions[result[row]]
        moves = (share[better] > 0)[:, None]
        self.direction[own], self.datum[own] = direction[row] * moves, datum[:, better].T * moves

    def _off(self, cell: Array, direction: Array, datum: Array) -> Array:
        """How far at most each segment lies from its datum, which is given at its two ends."""
        found, rise = np.zeros(len(cell)), datum[1] - datum[0]
        for station, moved in enumerate(self._moved):
            off = np.einsum("in,in->n", moved.take(cell, axis=1), direction)
            off -= datum[0] + station / STEPS * rise
            np.maximum(found, np.abs(off), out=found)
        return found

    def read_hubs(self, node: Array, a: Array, b: Array) -> None:
        """How far each of these ends of runs leaves the line from node a to node b."""
        lines, last = self.lines, np.isin(node, self.lines.last)
        chord, segment = lines.place[b] - lines.place[a], node - lines.node_run[node] - last
        length, direction = norm(chord), lines.model.axes_along(chord)[:, 2]
        at, start, end = (dot(self._at_nodes[own], direction[:, None]) for own in (node, a, b))
        along = dot(lines.place[node] - lines.place[a], chord) / length**2
        shares = np.abs(at - start - (end - start) * along[:, None]) / length[:, None]
        share = shares.max(axis=1)
        row = np.flatnonzero(share > np.maximum(self.share[segment] * (1 + 1e-9), 1e-9))
        row = row[best_by(segment[row], -share[row])]
        own = segment[row]
        self.share[own], self.span[own], self.overhang[own] = share[row], length[row], False
        self.result[own] = self._positions[shares[row].argmax(axis=1)]
        self.hub[own] = lines.shares[own, np.where(last[row], -1, 0)] * lines.model.lengths[lines.member[own]]

    def exact(self, envelope: Envelope) -> Deflections:
        """The true peak of each segment's reading, and the worst of each member's segments."""
        lines = self.lines
        field = envelope.field_of(lines.member, self.result)
        ends = lines.shares[:, [0, -1]] * lines.model.lengths[lines.member, None]
        own, slope = field.member, (np.diff(self.datum) / np.diff(ends))[:, 0]
        terms = np.einsum("pik,pi->pk", field.terms[:, MOVEMENTS], self.direction[own])
        terms[:, 0] -= self.datum[own, 0] + slope[own] * (field.start - ends[own, 0])
        terms[:, 1] -= slope[own] * field.length
        middle = field.start + field.length / 2
        terms[(middle < ends.min(axis=1)[own]) | (middle > ends.max(axis=1)[own])] = 0.0
        least, greatest = Field(own, field.start, field.length, terms[:, None]).extremes(0)
        lower = -least.values[:, 0] > greatest.values[:, 0]
        size, x = np.where(lower, -least.values[:, 0], greatest.values[:, 0]), np.where(lower, least.x, greatest.x)
        size, x = np.where(np.isnan(self.hub), [size, x], [self.share * self.span, self.hub])
        size = np.where(size > 1e-9 * self.span, size, 0.0)
        best = best_by(lines.member, -size / self.span)
        return Deflections(self.result[best], (x * (size > 0))[best], size[best], self.span[best], self.overhang[best])
