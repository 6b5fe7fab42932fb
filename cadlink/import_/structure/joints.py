"""From drawn segments to joints and the members between them, by the rules under "Joints" in the manual."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from cadlink.common.arrays import Array, apply, best_by, distinct, dot, norm, sum_by, unit
from cadlink.common.graphs import groups
from cadlink.diagnostics import Log
from cadlink.import_.geometry.curves import Strokes
from cadlink.import_.geometry.nearby import Points
from cadlink.import_.geometry.shape import Shape
from cadlink.import_.geometry.spatial_index import DEFAULT_TOLERANCE, NOISE, Segments, meeting_points
from cadlink.model import runs_forward

MAX_MEMBERS = 400_000  # after joining; four times the largest frame of the benchmark
MAX_NEIGHBOURS = 12_000_000  # pairs of lines that lie within a line's length of each other


@dataclass(frozen=True)
class Spans:
    """Straight pieces between joints, one a row."""

    joints: Array  # (span, 2)
    pinned: Array  # (span, 2)
    shape: Array  # the drawn line
    stroke: Array  # the drawn segment
    make: Array  # equal for like members
    beam: Array
    curved: Array
    tolerance: Array

    def __getitem__(self, index: Array) -> "Spans":
        return Spans(*(getattr(self, f.name)[index] for f in fields(self)))

    def __len__(self) -> int:
        return len(self.joints)


def check_crowding(shapes: Sequence[Shape], log: Log) -> None:
    """Refuses, before any search, lines so many or so dense that joining them would exhaust the memory."""
    ends = np.array([(run[0], run[-1]) for shape in shapes for run in shape.runs])
    if len(ends) > MAX_MEMBERS or (len(ends) > 2000 and Segments(ends).neighbours() > MAX_NEIGHBOURS):
        layer = Counter(shape.origin.layer for shape in shapes for _ in shape.runs).most_common(1)[0][0]
        at = next(shape.at for shape in shapes if shape.origin.layer == layer)
        log.error("too-many-members", layer, at, limit=MAX_MEMBERS)
        log.stop_if_failed()


class Network:
    """Joins spans step by step, and logs every repair with its place."""

    def __init__(self, drawn: Strokes, traits: Array, layers: Sequence[str], tolerance: float | None, log: Log) -> None:
        """`traits` has a row for each drawn line: its make, whether it is a beam, whether it is PINNED."""
        self.log, self.layers = log, layers
        self.tolerance = tolerance or DEFAULT_TOLERANCE
        self.trimmed: list[Array] = []  # the ends of overshoots
        self.gaps: list[tuple[Array, float]] = []  # each free end refused for stopping short, and by how much
        self.bare = 0  # the last joints, which links make and no member has
        self.misses = 0  # how many things were found to be off the structure
        length = norm(drawn.ends[:, 1] - drawn.ends[:, 0])
        own = np.minimum(self.tolerance, drawn.length / 10 if tolerance is None else np.inf)
        own = np.minimum(own, np.where(drawn.curved, length / 3, np.inf))  # a curve's chords must not collapse
        make, beam, pinned = traits[drawn.shape].T
        count = np.arange(len(length))
        self.points = drawn.ends.reshape(-1, 3)
        joints = np.column_stack([2 * count, 2 * count + 1])
        self.spans = Spans(
            joints, drawn.tips & (pinned[:, None] > 0), drawn.shape, count, make, beam > 0, drawn.curved, own
        )
        self._drop(length <= NOISE, log.note, "line-without-length")

    def layer(self, span: int | np.integer) -> str:
        return self.layers[int(self.spans.shape[span])]

    def segments(self) -> Segments:
        return Segments(self.points[self.spans.joints])

    def degree(self) -> Array:
        return np.bincount(self.spans.joints.ravel(), minlength=len(self.points))

    def joint_at(self, points: Array) -> Array:
        """The joint that each point stands on, or -1."""
        used = np.r_[np.flatnonzero(self.degree()), np.arange(len(self.points) - self.bare, len(self.points))]
        distance, nearest = Points(self.points[used]).nearest(points.reshape(-1, 3))
        return np.asarray(np.where(distance <= self.tolerance, used[nearest], -1))

    def _drop(self, chosen: Array, report: Callable[..., None], code: str) -> None:
        for span in np.flatnonzero(chosen):
            report(code, self.layer(span), self.points[self.spans.joints[span]].mean(axis=0))
        self.spans = self.spans[~chosen]

    def _joint_tolerance(self) -> Array:
        own = np.zeros(len(self.points))
        np.maximum.at(own, self.spans.joints.ravel(), np.repeat(self.spans.tolerance, 2))
        return own

    def join_ends(self) -> None:
        spans = self.spans
        ends = self.points[spans.joints].reshape(-1, 3)
        tolerance = np.repeat(spans.tolerance, 2)
        pairs = Points(ends).pairs(self.tolerance)
        gap = norm(ends[pairs[:, 0]] - ends[pairs[:, 1]])
        joint = groups(len(ends), pairs[gap <= np.maximum(tolerance[pairs].min(axis=1), NOISE)])
        heading = np.repeat(unit(ends[1::2] - ends[::2]), 2, axis=0)
        self.points = meeting_points(ends, heading, joint, self.tolerance)
        self.spans = replace(spans, joints=joint.reshape(-1, 2))
        moved = norm(ends - self.points[joint])
        for end in best_by(joint, -moved):
            if moved[end] > NOISE:
                self.log.note("ends-joined", self.layer(end // 2), self.points[joint[end]], mm=moved[end] * 1e3)
        self._drop(self.spans.joints[:, 0] == self.spans.joints[:, 1], self.log.warn, "line-too-short")

    def join_ends_to_spans(self) -> None:
        spans, index = self.spans, self.segments()
        joint, span, t, gap = index.near(self.points, np.maximum(spans.tolerance, NOISE))
        keep = (spans.joints[span] != joint[:, None]).all(axis=1) & (t > 0) & (t < 1)
        keep &= (gap <= np.maximum(self._joint_tolerance()[joint], NOISE)) & (self.degree()[joint] > 0)
        joint, span, t, gap = joint[keep], span[keep], t[keep], gap[keep]
        # The joint moves onto the line that runs through it, so that the line stays straight.
        best = best_by(joint, gap - 1e-3 * NOISE * index.length[span])
        best = best[gap[best] > 1e-3 * NOISE]
        self.points = self.points.copy()
        self.points[joint[best]] = self._landing(joint[best], index, span[best], t[best])
        self._split(span, t, joint, "split-at-end")

    def _landing(self, joint: Array, index: Segments, span: Array, t: Array) -> Array:
        """Where on a span a joint lands: as near as can be to the lines that end at it."""
        ends = self.spans.joints
        heading = np.repeat(unit(self.points[ends[:, 1]] - self.points[ends[:, 0]]), 2, axis=0)
        across = sum_by(ends.ravel(), np.eye(3) - heading[:, :, None] * heading[:, None, :], len(self.points))[joint]
        foot, along = index.at(span, t), unit(index.along[span])
        slide = dot(along, apply(across, self.points[joint] - foot)) / (dot(along, apply(across, along)) + 1e-6)
        return np.asarray(foot + np.where(np.abs(slide) <= self.tolerance, slide, 0)[:, None] * along)

    def make_joints(self, points: Array, code: str) -> None:
        """A joint at each point that lies on a span and on no joint; all that passes there is joined."""
        points = points.reshape(-1, 3)
        if not len(points):
            return
        existing, index = self.joint_at(points), self.segments()
        points = np.where(existing[:, None] >= 0, self.points[existing], points)
        same = groups(len(points), Points(points).pairs(self.tolerance))
        same = np.where(existing >= 0, len(points) + existing, same)
        points, existing = (values[best_by(same, points.sum(axis=1))] for values in (points, existing))
        point, span, t, gap = index.near(points, np.where(self.spans.curved, self.spans.tolerance, self.tolerance))
        keep = (self.spans.joints[span] != existing[point, None]).all(axis=1) & (t > 0) & (t < 1)
        point, span, t, gap = point[keep], span[keep], t[keep], gap[keep]
        best = best_by(point, gap)
        points[point[best]] = index.at(span[best], t[best])
        joint = np.where(existing >= 0, existing, len(self.points) + np.arange(len(points)))
        self.points = np.vstack([self.points, points])
        self._split(span, t, joint[point], code)

    def join_crossings(self, held: Array) -> None:
        """Beams that cross are joined; so is a bar whose loose end overshoots what it crosses."""
        spans, index = self.spans, self.segments()
        loose = self.degree() == 1
        loose[[joint for joint in self.joint_at(held) if joint >= 0]] = False
        found, cuts = [], np.zeros(0, int)
        for a, b, s, t in index.crossings(spans.tolerance, spans.joints):
            overshoots = np.zeros(len(a), bool)
            for span, fraction in ((a, s), (b, t)):
                to_end = np.column_stack([fraction, 1 - fraction]) * index.length[span, None]
                overshoots |= (loose[spans.joints[span]] & (to_end < 10 * spans.tolerance[span, None])).any(axis=1)
            keep = (spans.beam[a] & spans.beam[b]) | overshoots
            found.append(
                (np.r_[a[keep], b[keep]], np.r_[s[keep], t[keep]], (index.at(a, s) + index.at(b, t))[keep] / 2)
            )
            cut, fraction, _ = found[-1]
            cuts = distinct(np.r_[cuts, cut * 2**32 + (fraction * index.length[cut] / self.tolerance).astype(int)])
            if len(spans) + len(cuts) > MAX_MEMBERS:
                most = int(np.bincount(cuts // 2**32).argmax())
                self.log.error("too-many-members", self.layer(most), index.start[most], limit=MAX_MEMBERS)
                self.log.stop_if_failed()
        if not sum(len(batch[0]) for batch in found):
            return
        span, t = (np.concatenate([batch[n] for batch in found]) for n in (0, 1))
        points = np.concatenate([np.vstack([batch[2], batch[2]]) for batch in found])
        # A fan of n lines crosses n² times at one place.
        places, which = np.unique((points / NOISE).round() * NOISE, axis=0, return_inverse=True)
        same = groups(len(places), Points(places).pairs(self.tolerance))[which.ravel()]
        middles = sum_by(same, points, same.max() + 1) / np.bincount(same)[:, None]
        existing = self.joint_at(middles)
        joint = np.where(existing >= 0, existing, len(self.points) + np.arange(len(middles)))[same]
        self.points = np.vstack([self.points, middles])
        keep = (spans.joints[span] != joint[:, None]).all(axis=1)
        self._split(span[keep], t[keep], joint[keep], "split-at-crossing")

    def _split(self, span: Array, t: Array, joint: Array, code: str) -> None:
        if not len(span):
            return
        once = np.unique(span * len(self.points) + joint, return_index=True)[1]
        span, t, joint = span[once], t[once], joint[once]
        for row in np.unique(joint, return_index=True)[1]:
            self.log.note(code, self.layer(span[row]), self.points[joint[row]])
        spans, every = self.spans, np.arange(len(self.spans))
        owner = np.r_[every, span, every]
        order = np.lexsort((np.r_[np.full(len(spans), -1), t, np.full(len(spans), 2)], owner))
        owner, stops = owner[order], np.r_[spans.joints[:, 0], joint, spans.joints[:, 1]][order]
        pins = np.r_[spans.pinned[:, 0], np.zeros(len(span), bool), spans.pinned[:, 1]][order]
        first = np.flatnonzero(owner[:-1] == owner[1:])
        both = np.column_stack([first, first + 1])
        self.spans = replace(spans[owner[first]], joints=stops[both], pinned=pins[both])
        self._merge_close()

    def _merge_close(self) -> None:
        """Ends that stood apart can land on one spot of a span, as when they stop short of it on either side."""
        spans = self.spans
        short = norm(self.points[spans.joints[:, 1]] - self.points[spans.joints[:, 0]]) <= np.maximum(
            spans.tolerance, NOISE
        )
        if not short.any() or short.all():
            return
        same = groups(len(self.points), spans.joints[short])
        self.points = sum_by(same, self.points, same.max() + 1) / np.bincount(same)[:, None]
        joints = same[spans.joints]
        on_line = spans.shape[:, None] * len(self.points) + joints
        pinned = spans.pinned | np.isin(on_line, on_line[short][spans.pinned[short]])
        self.spans = replace(spans, joints=joints, pinned=pinned)[joints[:, 0] != joints[:, 1]]

    def count_once(self, marked: Array) -> None:
        """Like members in one place count once; a joint that only their overlap made is taken out."""
        self._orient(self.spans.joints[:, 0] < self.spans.joints[:, 1])
        spans = self.spans
        key = spans.joints @ [len(self.points), 1]
        _, first, twin = np.unique(key, return_index=True, return_inverse=True)
        extra = np.flatnonzero(first[twin] != np.arange(len(spans)))
        if not len(extra):
            return
        kept = first[twin[extra]]
        for one, other in zip(kept, extra):
            at, layers = self.points[spans.joints[one]].mean(axis=0), sorted([self.layer(one), self.layer(other)])
            if spans.make[one] == spans.make[other]:
                self.log.warn("drawn-twice", layers[0], at)
            else:
                self.log.error("members-overlap", layers[0], at, other=layers[1])
        # A joint that lies inside one of the overlapping lines is no drawn end of the merged line.
        stops, counts = np.unique(spans.stroke[:, None] * len(self.points) + spans.joints, return_counts=True)
        inside = np.isin(spans.stroke[:, None] * len(self.points) + spans.joints, stops[counts > 1])
        through = sum_by(twin, inside * 1.0, len(first)) > 0
        pinned = (sum_by(twin, spans.pinned * 1.0, len(first)) > 0) & ~through
        self.spans = replace(spans[first], pinned=pinned)
        overlapped = np.unique(twin[extra])
        needless = np.setdiff1d(self.spans.joints[overlapped][through[overlapped]], self.joint_at(marked))
        self._dissolve(needless[self.degree()[needless] == 2])

    def _dissolve(self, needless: Array) -> None:
        joints, pinned, alive = self.spans.joints.copy(), self.spans.pinned.copy(), np.ones(len(self.spans), bool)
        meeting: dict[int, list[int]] = {joint: [] for joint in needless.tolist()}
        for span, end in zip(*np.nonzero(np.isin(joints, needless))):
            meeting[joints[span, end]].append(int(span))
        for joint, (a, b) in meeting.items():
            near, far = int(joints[a, 1] == joint), int(joints[b, 0] == joint)
            joints[a, near], pinned[a, near], alive[b] = joints[b, far], pinned[b, far], False
            if (beyond := meeting.get(joints[b, far])) is not None and b in beyond:
                beyond[beyond.index(b)] = a
        self.spans = replace(self.spans, joints=joints, pinned=pinned)[alive]

    def trim_overshoots(self, marked: Array, supported: Array) -> None:
        """A short loose end goes where it runs past other members, or past a support."""
        spans, degree = self.spans, self.degree()
        loose = degree == 1
        loose[[joint for joint in self.joint_at(marked) if joint >= 0]] = False
        length = norm(self.points[spans.joints[:, 1]] - self.points[spans.joints[:, 0]])
        reach = 10 * np.where(spans.curved, self.tolerance, spans.tolerance)
        held = np.isin(spans.joints, self.joint_at(supported)).any(axis=1)
        passed = (degree[spans.joints].max(axis=1) > 2) | (
            held & (10 * length < np.bincount(spans.shape, length)[spans.shape])
        )
        stubs = np.flatnonzero(loose[spans.joints].any(axis=1) & (length < reach) & passed)
        pinned, alive = spans.pinned.copy(), np.ones(len(spans), bool)
        at_root: dict[tuple[int, int], list[tuple[int, int]]] = {}
        for span, end in zip(*np.nonzero(np.isin(spans.joints, spans.joints[stubs]))):
            at_root.setdefault((spans.joints[span, end], spans.make[span]), []).append((int(span), int(end)))
        for stub in stubs:
            tip = int(loose[spans.joints[stub, 1]])
            root, out = spans.joints[stub, 1 - tip], spans.joints[stub, tip]
            for span, end in at_root[root, spans.make[stub]]:
                back = unit(self.points[spans.joints[span, 1 - end]] - self.points[root])
                drawn_on = spans.shape[span] == spans.shape[stub] and span != stub
                if drawn_on and back @ unit(self.points[out] - self.points[root]) < -0.9:
                    pinned[span, end], alive[stub] = pinned[stub, tip], False
                    self.trimmed.append(self.points[[root, out]])
                    self.log.warn("overshoot-trimmed", self.layer(stub), self.points[root], mm=length[stub] * 1e3)
        self.spans = replace(spans, pinned=pinned)[alive]

    def _orient(self, forward: Array) -> None:
        spans, keep = self.spans, forward[:, None]
        joints, pinned = (np.where(keep, pair, pair[:, ::-1]) for pair in (spans.joints, spans.pinned))
        self.spans = replace(spans, joints=joints, pinned=pinned)

    def number(self, up: int) -> None:
        """Joints from the bottom up and from left to right, then members, whatever order they were drawn in."""
        used = np.flatnonzero(self.degree())
        keys = []
        for axis in [*(a for a in range(3) if a != up), up]:  # noise must not decide between joints on one level
            order = np.argsort(self.points[used, axis])
            level = np.cumsum(np.diff(self.points[used[order], axis], prepend=-np.inf) > DEFAULT_TOLERANCE)
            keys.append(level[np.argsort(order)])
        used = used[np.lexsort([*self.points[used].T, *keys])]
        renumbered = np.zeros(len(self.points), int)
        renumbered[used] = np.arange(len(used))
        self.points, self.spans = self.points[used], replace(self.spans, joints=renumbered[self.spans.joints])
        self._orient(runs_forward(self.points[self.spans.joints[:, 1]] - self.points[self.spans.joints[:, 0]]))
        self.spans = self.spans[np.lexsort(self.spans.joints.T[::-1])]
