"""Lines as straight segments: curves are cut where something touches them, then into chords."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cadlink.common.arrays import Array, dot, norm
from cadlink.import_.geometry.shape import Shape
from cadlink.import_.geometry.spatial_index import NOISE, Segments

MAX_TURN = math.radians(5)
OUTLINE_TURN = math.radians(3.75)
CHORDS = 64  # a polygon of n chords loses about 1/n² of an arch's rise, however shallow the arch


@dataclass(frozen=True)
class Strokes:
    ends: Array  # (segment, 2, 3)
    shape: Array  # the line that each segment belongs to
    tips: Array  # (segment, 2): whether this is an end of the drawn line
    curved: Array
    length: Array  # of the straight piece or the whole curve that it is part of


def distances(run: Array) -> Array:
    return np.concatenate([[0.0], np.cumsum(norm(np.diff(run, axis=0)))])


def turning(run: Array) -> Array:
    """The angle turned from the start to each point."""
    sides = np.diff(run, axis=0)
    turns = np.arctan2(norm(np.cross(sides[:-1], sides[1:])), dot(sides[:-1], sides[1:]))
    turns = np.concatenate([turns[:1], turns, turns[-1:]])
    return np.concatenate([[0.0], np.cumsum((turns[:-1] + turns[1:]) / 2)])


def points_at(run: Array, along: Array) -> Array:
    known = distances(run)
    return np.column_stack([np.interp(along, known, coordinate) for coordinate in run.T])


def chords(run: Array, cuts: Array, count: float, max_turn: float = MAX_TURN, stub: float = 0.0) -> Array:
    """Distances along a curve that include `cuts`, at most 1/count of it and `max_turn` apart.

    An end piece shorter than `stub` may be an overshoot, and is divided only as its turn asks.
    """
    along = distances(run)
    share = np.diff(along) * count / along[-1]
    stub = min(stub, along[-1] / 10)
    if len(cuts) > 2:
        share[(along[:-1] < cuts[1]) & (cuts[1] < stub)] = 1e-9
        share[(along[1:] > cuts[-2]) & (along[-1] - cuts[-2] < stub)] = 1e-9
    effort = np.r_[0, np.cumsum(np.maximum(np.diff(turning(run)) / max_turn, share))]
    marks = np.interp(cuts, along, effort)
    steps = [np.linspace(a, b, max(1, math.ceil(b - a - 1e-4)), endpoint=False) for a, b in pairwise(marks)]
    return np.asarray(np.interp(np.r_[np.concatenate(steps), marks[-1]], effort, along))


def strokes(shapes: Sequence[Shape], joins: Array, touches: Array, tolerance: float, size: float) -> Strokes:
    """`joins` says which shapes are joined where they cross; `touches` are the points of markers and loads."""
    runs = [run for shape in shapes for run in shape.runs]
    runs = [run[[0, -1]] if len(run) > 2 and np.ptp(run, axis=0).max() <= NOISE else run for run in runs]
    owner = np.repeat(np.arange(len(shapes)), [len(shape.runs) for shape in shapes])
    curved = np.array([len(run) > 2 for run in runs])
    if curved.any():
        stops = {  # a small fillet needs no more chords than its turn asks for
            number: chords(runs[number], cuts, min(CHORDS, 500 * cuts[-1] / size), stub=10 * tolerance)
            for number, cuts in _cuts(runs, curved, joins[owner], touches, tolerance).items()
        }
        for number, along in _shared(runs, stops, tolerance).items():
            runs[number] = points_at(runs[number], along)
    counts = [len(run) - 1 for run in runs]
    points, last = np.concatenate(runs), np.cumsum(np.add(counts, 1)) - 1
    first = np.delete(np.arange(len(points)), last)
    shape = np.repeat(owner, counts)
    tips = np.column_stack([np.diff(shape, prepend=-1) != 0, np.diff(shape, append=-1) != 0])
    tips &= ~np.array([s.closed for s in shapes])[shape, None]
    ends, run_of = np.stack([points[first], points[first + 1]], axis=1), np.repeat(np.arange(len(runs)), counts)
    return Strokes(ends, shape, tips, curved[run_of], np.bincount(run_of, norm(ends[:, 1] - ends[:, 0]))[run_of])


def _cuts(runs: Sequence[Array], curved: Array, joins: Array, touches: Array, tolerance: float) -> dict[int, Array]:
    """For each curve, the distances along it of its ends and of all that touches or crosses it."""
    coarse = [run[np.unique(np.linspace(0, len(run) - 1, 1 + min(len(run) - 1, 360)).astype(int))] for run in runs]
    run_of = np.repeat(np.arange(len(runs)), [len(run) - 1 for run in coarse])
    index = Segments(np.concatenate([np.stack([run[:-1], run[1:]], axis=1) for run in coarse]))
    reach = tolerance + 2e-3 * index.length * curved[run_of]  # a coarse side stands off the curve by its sag
    points = [touches.reshape(-1, 3), np.array([run[[0, -1]] for run in runs]).reshape(-1, 3)]
    crossed: dict[int, list[Array]] = {}
    for a, b, s, t in index.crossings(reach):
        keep = (run_of[a] != run_of[b]) & joins[run_of[a]] & joins[run_of[b]] & (curved[run_of[a]] | curved[run_of[b]])
        for first, second, at in zip(run_of[a[keep]], run_of[b[keep]], (index.at(a, s) + index.at(b, t))[keep] / 2):
            crossed.setdefault(first, []).append(at)
            crossed.setdefault(second, []).append(at)
    everything = np.concatenate(points)
    point, side, _, _ = index.near(everything, reach)
    touched, point = np.divmod(np.unique(run_of[side] * len(everything) + point), len(everything))
    first_of = np.searchsorted(touched, np.arange(len(runs) + 1))
    found = {}
    for number in np.flatnonzero(curved).tolist():
        run, along = runs[number], distances(runs[number])
        close = np.vstack([everything[point[first_of[number] : first_of[number + 1]]], *crossed.get(number, [])])
        where = np.sort(project(run, close, tolerance)[1])
        gap = min(tolerance, along[-1] / 10)
        where = where[(where > gap) & (where < along[-1] - gap)]
        cluster = np.cumsum(np.diff(where, prepend=-np.inf) > gap) - 1
        found[number] = np.r_[0, np.bincount(cluster, where) / np.bincount(cluster), along[-1]]
    return found


def _shared(runs: Sequence[Array], stops: dict[int, Array], tolerance: float) -> dict[int, Array]:
    """Where a curve lies over a longer one it takes that one's chords, so that the overlap can be seen."""
    numbers = sorted(stops, key=lambda number: -stops[number][-1])
    corners = [points_at(runs[number], stops[number]) for number in numbers]
    index = Segments(np.concatenate([np.stack([own[:-1], own[1:]], axis=1) for own in corners]))
    rank = np.repeat(np.arange(len(numbers)), [len(own) - 1 for own in corners])
    chord, other, _, _ = index.near(index.start + index.along / 2, tolerance + 0.02 * index.length)
    for shorter, longer in np.unique(np.column_stack([rank[chord], rank[other]]), axis=0).tolist():
        if longer >= shorter:
            continue
        run, own = runs[numbers[shorter]], stops[numbers[shorter]]
        on, along = project(run, corners[longer], tolerance)
        both = np.diff(on) == 1
        low, high = np.sort(np.column_stack([along[:-1], along[1:]])[both], axis=1).T
        # A stretch counts if it is as long as its chord: the seam of a ring, or a shared end, gives none such.
        whole = np.abs((high - low) / norm(np.diff(corners[longer], axis=0))[on[:-1][both]] - 1) < 0.1
        low, high = low[whole], high[whole]
        covered = ((own[:, None] > low - tolerance) & (own[:, None] < high + tolerance)).any(axis=1)
        inner = np.unique(np.r_[low, high, own[~covered]])
        inner = inner[(inner > tolerance) & (inner < own[-1] - tolerance)]
        if whole.any():
            stops[numbers[shorter]] = np.r_[0, inner, own[-1]]
            corners[shorter] = points_at(run, stops[numbers[shorter]])
    return stops


def project(run: Array, points: Array, tolerance: float) -> tuple[Array, Array]:
    """The points that lie on a run, and their distances along it."""
    # The nearest side starts or ends at one of the nearest samples; three allow for the seam of a ring.
    from scipy.spatial import KDTree

    near = KDTree(run, 64, compact_nodes=False, balanced_tree=False).query(points, k=min(3, len(run)))[1]
    side = np.hstack([near - 1, near]).clip(0, len(run) - 2)
    along, offset = run[side + 1] - run[side], points[:, None] - run[side]
    t = (dot(offset, along) / np.maximum(dot(along, along), 1e-200)).clip(0, 1)
    apart = norm(offset - t[..., None] * along)
    point = np.flatnonzero(apart.min(axis=1) <= tolerance)
    best = point, apart[point].argmin(axis=1)
    return point, distances(run)[side[best]] + t[best] * norm(along[best])


def keeping_area(run: Array) -> Array:
    """A flat curve (point, 2) as a few chords, whose inner corners stand out just enough to keep its area."""
    run = run[np.r_[True, norm(np.diff(run, axis=0)) > 0]]
    if len(run) < 3:
        return run
    along = chords(np.pad(run, ((0, 0), (0, 1))), distances(run)[[0, -1]], 2, OUTLINE_TURN)
    points, middles = points_at(run, along), points_at(run, (along[:-1] + along[1:]) / 2)
    left = np.array([[0.0, 1.0], [-1.0, 0.0]])
    lost = 2 / 3 * dot(middles - points[:-1], np.diff(points, axis=0) @ left)  # 2/3 × sag × chord, on the left
    lost[[0, -1]] *= 2  # the curve's ends stay, so the corner beside each makes up for the whole chord
    across = (points[2:] - points[:-2]) @ left
    points[1:-1] += ((lost[:-1] + lost[1:]) / np.maximum(dot(across, across), 1e-300))[:, None] * across
    return points
