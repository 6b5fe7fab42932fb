"""Lines drawn over members, for loads and soil: which part of which member each one covers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cadlink.common.arrays import Array, dot, norm
from cadlink.diagnostics import Log
from cadlink.import_.geometry.curves import distances, points_at, project
from cadlink.import_.geometry.nearby import Points
from cadlink.import_.geometry.spatial_index import NOISE, Segments
from cadlink.import_.grammar.layer_shapes import LayerShape
from cadlink.import_.structure.joints import Network
from cadlink.import_.structure.markers import report_off
from cadlink.model import runs_forward


class Piece(NamedTuple):
    member: int
    start: float  # fractions of the member, start < end
    end: float
    first: float  # the fractions of the drawn line that lie there, from its start
    last: float


def coverage(net: Network, items: Sequence[LayerShape], log: Log) -> list[tuple[LayerShape, list[Piece]]]:
    """Each line with its pieces, in the order of the members."""
    if not items:
        return []
    runs = [run for item in items for run in item.shape.runs]
    owner = np.repeat(np.arange(len(items)), [len(item.shape.runs) for item in items])
    ends = np.array([(run[0], run[-1]) for run in runs])
    curved = np.array([len(run) > 2 for run in runs])
    length = norm(ends[:, 1] - ends[:, 0])
    length[curved] = [distances(runs[number])[-1] for number in np.flatnonzero(curved)]
    members = net.segments()
    straight = np.flatnonzero(~curved & (length > NOISE))
    rows = [_straight(members, ends[straight], straight, net.tolerance)] if len(straight) else [np.zeros((0, 6))]
    if bent := np.flatnonzero(curved & (length > NOISE)).tolist():
        starts = Points(members.start)
        rows += [_curved(net, members, starts, runs[number], number) for number in bent]
    table = np.vstack(rows)
    run = table[:, 0].astype(int)
    for number, along, code in _flaws(run, table[:, 4:], length, net.tolerance):
        at, name = points_at(runs[number], np.array([along]))[0], items[owner[number]].name
        if code == "over-two-members":
            log.error(code, name, at)
        elif not net.trimmed or not len(Segments(np.array(net.trimmed)).near(at, 2 * net.tolerance)[0]):
            report_off(net, name, at, log, code)
    total = np.bincount(owner, length)
    for number in np.flatnonzero(total <= NOISE).tolist():
        log.warn("line-without-length", items[number].name, items[number].shape.at)
    first_run = np.flatnonzero(np.diff(owner, prepend=-1))
    last_run = np.flatnonzero(np.diff(owner, append=-1))
    before = np.cumsum(length) - length
    share = (table[:, 4:] + (before - before[first_run][owner])[run, None]) / total[owner[run], None]
    forward = runs_forward(ends[last_run, 1] - ends[first_run, 0])
    table[:, 4:] = np.where(forward[owner[run], None], share, 1 - share).clip(0, 1)
    table[:, 0] = owner[run]
    found: list[list[Piece]] = [[] for _ in items]
    for line, member, start, end, first, last in table[np.lexsort(table[:, 2::-1].T)].tolist():
        pieces = found[int(line)]
        previous = pieces[-1] if pieces and pieces[-1].member == member else None
        if previous and abs(previous.end - start) < 1e-9 and abs(previous.last - first) < 1e-9:
            pieces[-1] = previous._replace(end=end, last=last)
        else:
            pieces.append(Piece(int(member), start, end, first, last))
    return [(item, pieces) for item, pieces in zip(items, found) if pieces]


def _straight(members: Segments, ends: Array, numbers: Array, tolerance: float) -> Array:
    """Rows of run, member, two fractions of the member, and the distances along the run that lie at those."""
    lines, count = Segments(ends, float(np.median(members.length))), len(members.start)
    # Either a line has an end on a member, or it passes over that member's middle.
    tip, touched, _, _ = members.near(ends.reshape(-1, 3), tolerance)
    passed, over, _, _ = lines.near(members.start + members.along / 2, tolerance)
    line, member = np.divmod(np.unique(np.r_[tip // 2 * count + touched, over * count + passed]), count)
    span, reach = members.length[member], lines.length[line]
    feet = dot(ends[line] - members.start[member, None], members.along[member, None]) / span[:, None] ** 2
    t = np.sort(feet, axis=1).clip(0, 1)
    (s0, off0), (s1, off1) = (lines.closest(line, members.at(member, fraction)) for fraction in t.T)
    slack = np.minimum(tolerance, np.minimum(span, reach) / 4)
    keep = (np.maximum(off0, off1) <= tolerance) & ((t[:, 1] - t[:, 0]) * span > slack)
    keep &= np.abs(dot(members.along[member], lines.along[line])) > 0.9 * span * reach
    t, s = _snapped(t, slack / span), _snapped(np.column_stack([s0, s1]), slack / reach)
    return np.asarray(np.column_stack([numbers[line], member, t, s * reach[:, None]])[keep])


def _snapped(fractions: Array, slack: Array) -> Array:
    return np.where(fractions <= slack[:, None], 0.0, np.where(fractions >= 1 - slack[:, None], 1.0, fractions))


def _curved(net: Network, members: Segments, starts: Points, run: Array, number: int) -> Array:
    """The same rows for a curve: whole chords, whose ends and middle lie on it."""
    centre, total = run[len(run) // 2], distances(run)[-1]
    close = starts.within(centre[None], norm(run - centre).max() + net.tolerance)[1]
    on, where = project(run, net.points[net.spans.joints[close].ravel()], net.tolerance)
    along = np.full((len(close), 2), np.nan)
    along.flat[on] = where
    both = ~np.isnan(along).any(axis=1)
    member, s = close[both], along[both]
    span = members.length[member]
    if norm(run[0] - run[-1]) <= net.tolerance:  # the seam of a ring lies at both ends of it
        seam = np.minimum(s, total - s) <= net.tolerance
        s = np.where(seam, np.where(s[:, ::-1] > total / 2, total, 0.0), s)
    middle = points_at(run, s.mean(axis=1)) - members.at(member, np.full(len(member), 0.5))
    keep = (norm(middle) <= net.tolerance + 0.02 * span * net.spans.curved[member]) & (np.ptp(s, axis=1) > span / 2)
    rows = np.column_stack([np.full(len(member), number), member, np.zeros(len(member)), np.ones(len(member)), s])
    return np.asarray(rows[keep])


def _flaws(run: Array, covered: Array, length: Array, tolerance: float) -> list[tuple[int, float, str]]:
    """The run and the distance along it of each stretch that lies on no member, or on two."""
    every = np.flatnonzero(length > NOISE)
    low, high = np.sort(covered, axis=1).T
    # Two empty pieces stand for the ends of each run.
    owner = np.r_[every, run, every]
    low, high = (np.r_[np.zeros(len(every)), values, length[every]] for values in (low, high))
    order = np.lexsort((high, low, owner))
    owner, low, high = owner[order], low[order], high[order]
    offset = (np.cumsum(length + 1) - length)[owner]
    reached = (np.maximum.accumulate(high + offset) - offset)[:-1]
    gap, limit = low[1:] - reached, np.minimum(2 * tolerance, length[owner[1:]] / 2)
    rows = np.flatnonzero((owner[1:] == owner[:-1]) & (np.abs(gap) > limit))
    return [
        (int(owner[n]), float(reached[n] + gap[n] / 2), "line-off-structure" if gap[n] > 0 else "over-two-members")
        for n in rows
    ]
