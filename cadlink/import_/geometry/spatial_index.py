"""A spatial index of straight segments, for finding what touches them in near-linear time."""

from collections.abc import Iterator, Sequence

import numpy as np

from cadlink.common.arrays import Array, apply, distinct, dot, norm, spread, sum_by
from cadlink.common.units import FARTHEST
from cadlink.import_.geometry.nearby import Points

NOISE = 1e-6  # m: a gap this small is rounding, and closing it is no repair
DEFAULT_TOLERANCE = 0.005  # m: ends closer than this are one joint
SPARE_PIECES = 500_000
BATCH = 1024  # points looked up at once: among long lines that cross, each has thousands of candidates


class Segments:
    """Each segment is cut into pieces of like length, whose middles are looked up."""

    def __init__(self, ends: Array, spacing: float = np.inf) -> None:
        """`spacing` is that of the points to be looked up, where they lie much closer than a segment is long."""
        self.start, self.along = ends[:, 0], ends[:, 1] - ends[:, 0]
        self.length = np.maximum(norm(self.along), 1e-100)
        usual = min(float(np.median(self.length)), spacing)
        self._cell = max(usual, float(self.length.sum()) / (8 * len(ends) + SPARE_PIECES * (spacing < np.inf))) * 1.001
        counts = np.ceil(self.length / self._cell).astype(int)
        self._owner, rank = spread(counts)
        self._middles = Points(self.at(self._owner, (rank + 0.5) / counts[self._owner]))

    def at(self, segment: Array, t: Array) -> Array:
        return np.asarray(self.start[segment] + t[:, None] * self.along[segment])

    def closest(self, segment: Array, points: Array) -> tuple[Array, Array]:
        """The fraction along each segment that is nearest to its point, and the distance."""
        t = (dot(points - self.start[segment], self.along[segment]) / self.length[segment] ** 2).clip(0, 1)
        return t, norm(points - self.at(segment, t))

    def candidates(self, points: Array, reach: float) -> tuple[Array, Array]:
        """Pairs (point, segment) that include all those within reach."""
        point, piece = self._middles.within(points.reshape(-1, 3), self._cell / 2 + reach)
        point, segment = np.divmod(distinct(point * len(self.start) + self._owner[piece]), len(self.start))
        return point, segment

    def near(self, points: Array, reach: Array | float) -> tuple[Array, Array, Array, Array]:
        """Point, segment, fraction and distance, for every pair within the reach of that segment."""
        points, most, found = points.reshape(-1, 3), float(np.max(reach)), []
        for first in range(0, max(len(points), 1), BATCH):
            point, segment = self.candidates(points[first : first + BATCH], most)
            t, distance = self.closest(segment, points[first + point])
            keep = distance <= np.broadcast_to(reach, len(self.start))[segment]
            found.append((first + point[keep], segment[keep], t[keep], distance[keep]))
        point, segment, t, distance = map(np.concatenate, zip(*found))
        return point, segment, t, distance

    def neighbours(self) -> int:
        """How many pairs a search for crossings would have to try."""
        return int(self._middles.tree.count_neighbors(self._middles.tree, self._cell) - len(self._owner)) // 2

    def crossings(self, reach: Array, joints: Array | None = None) -> Iterator[tuple[Array, Array, Array, Array]]:
        """Batches of two segments and the fraction along each, where they pass within reach and share no joint."""
        pairs = self._middles.pairs(self._cell + reach.max())
        for batch in range(0, len(pairs), 500_000):
            a, b = self._owner[pairs[batch : batch + 500_000]].T
            keep = a != b
            if joints is not None:
                keep &= (joints[a, :, None] != joints[b, None, :]).all(axis=(1, 2))
            a, b = a[keep], b[keep]
            u, v, w = self.along[a], self.along[b], self.start[b] - self.start[a]
            uu, vv, uv, uw, vw = self.length[a] ** 2, self.length[b] ** 2, dot(u, v), dot(u, w), dot(v, w)
            skew = uu * vv - uv**2
            skew = np.where(skew > 1e-10 * uu * vv, skew, np.nan)
            s, t = (uw * vv - vw * uv) / skew, (uw * uv - vw * uu) / skew
            keep = (np.abs(s - 0.5) <= 0.5 + 1e-9) & (np.abs(t - 0.5) <= 0.5 + 1e-9)
            a, b, s, t = a[keep], b[keep], s[keep], t[keep]
            keep = norm(self.at(a, s) - self.at(b, t)) <= np.minimum(reach[a], reach[b])
            yield a[keep], b[keep], s[keep], t[keep]


def touches(runs: Sequence[Array], points: Sequence[Array], reach: float) -> bool:
    """Whether any of the points lies on any of the runs."""
    if not runs or not points:
        return False
    sides, at = np.concatenate([np.stack([run[:-1], run[1:]], axis=1) for run in runs]), np.array(points)
    sides, at = sides[(np.abs(sides) < FARTHEST).all(axis=(1, 2))], at[(np.abs(at) < FARTHEST).all(axis=1)]
    if not len(sides):
        return False
    index = Segments(sides)
    return any(len(index.near(at[n : n + 500], reach)[0]) for n in range(0, len(at), 500))


def meeting_points(ends: Array, heading: Array, joint: Array, tolerance: float) -> Array:
    """Where most ends of a joint coincide; failing that, where their lines meet, so that no line is bent."""
    counts = np.bincount(joint)
    first = np.cumsum(counts) - counts
    ranked = np.column_stack([coordinate[np.lexsort((coordinate, joint))] for coordinate in ends.T])
    median = (ranked[first + (counts - 1) // 2] + ranked[first + counts // 2]) / 2
    offset = ends - median[joint]
    split = np.flatnonzero(2 * np.bincount(joint, norm(offset) < NOISE) <= counts)
    across = np.eye(3) - heading[:, :, None] * heading[:, None, :]
    stiffness = sum_by(joint, across, len(counts))[split] + 1e-6 * np.eye(3)
    shift = np.linalg.solve(stiffness, sum_by(joint, apply(across, offset), len(counts))[split, :, None])[..., 0]
    scatter = np.zeros(len(counts))
    np.maximum.at(scatter, joint, norm(offset))
    # Lines that are nearly parallel meet far from their ends, and say nothing of where the joint is.
    median[split] += np.where((norm(shift) <= np.minimum(tolerance, 1.5 * scatter[split]))[:, None], shift, 0)
    return np.asarray(median)
