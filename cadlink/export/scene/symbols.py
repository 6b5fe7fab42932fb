"""Arrows, supports, hinges and soil. They face the reader, whatever the view."""

import math
from functools import lru_cache

import numpy as np

from cadlink.common.arrays import Array, norm, spread, sum_by, unit
from cadlink.export.scene.board import Board, Draft
from cadlink.export.scene.lettering import brief
from cadlink.export.scene.placing import Label
from cadlink.export.scene.primitives import (
    GREY,
    MEDIUM,
    OLIVE,
    PLAIN,
    THIN,
    Ink,
    Lines,
    Primitive,
    Rings,
    fills,
    lines,
    text,
    xyz,
)
from cadlink.model import DIRECTIONS, RIGID, Support
from cadlink.text import say

Glyph = list[list[tuple[float, float]]]  # polylines in mm, the joint at 0, 0 and the ground below


def heads(tips: Array, along: Array, ink: Ink, size: Array | float = 1.8) -> Primitive:
    back = -unit(along * (1, 1, 0)) * np.reshape(size, (-1, 1))
    side = 0.27 * back[:, [1, 0, 2]] * (1, -1, 0)
    return fills(np.stack([tips, tips + back + side, tips + back - side], axis=1), ink)


def arrows(tails: Array, tips: Array, ink: Ink, pen: float = MEDIUM, head: float = 1.8) -> list[Primitive]:
    size = np.minimum(head, 0.7 * norm((tips - tails)[:, :2]))
    return [lines(np.stack([tails, tips], axis=1), ink, pen), heads(tips, tips - tails, ink, size)]


def turning_arrows(centres: Array, axes: Array, ink: Ink, radius: float = 4.0) -> list[Primitive]:
    """Arcs that turn about the axes by the right-hand rule."""
    first = unit(np.cross(np.where(np.abs(axes[:, 1:2]) > 0.7, (1.0, 0, 0), (0, 1.0, 0)), axes))
    turn = np.radians(np.linspace(-35, 215, 15))[:, None]
    arcs = centres[:, None] + radius * (np.cos(turn) * first[:, None] + np.sin(turn) * np.cross(axes, first)[:, None])
    return [lines(arcs, ink), heads(arcs[:, -1], arcs[:, -1] - arcs[:, -2], ink)]


def _ground(level: float, half: float = 3.0) -> Glyph:
    strokes = [[(x, level), (x - 1.0, level - 1.2)] for x in np.linspace(1 - half, half, 5).tolist()]
    return [[(-half, level), (half, level)], *strokes]


_TRIANGLE: Glyph = [[(0, 0), (-1.9, -3), (1.9, -3), (0, 0)]]
GLYPHS: dict[str, Glyph] = {
    "fixed": _ground(0),
    "pinned": _TRIANGLE + _ground(-3),
    "roller": _TRIANGLE + _ground(-4.2),
    "slider": [[(-2.4, 0), (2.4, 0)], *_ground(-0.9)],
    "clamp": [[(-1.2, -1.2), (1.2, -1.2), (1.2, 1.2), (-1.2, 1.2), (-1.2, -1.2)]],
    "spring": [
        [(0, 0), (0, -1), (1.2, -1.5), (-1.2, -2.3), (1.2, -3.1), (-1.2, -3.9), (0, -4.4), (0, -5)],
        *_ground(-5, 2),
    ],
    "coil": [[((0.6 + t / 6) * math.cos(t), (0.6 + t / 6) * math.sin(t)) for t in np.linspace(0, 11, 30).tolist()]],
}
_POINTS = {name: np.concatenate(glyph) for name, glyph in GLYPHS.items()}


def outward(board: Board) -> Array:
    """(joint, 3): the side of each joint that is away from its members."""
    along = unit(board.local[:, 0] * (1, 1, 0))
    return unit(sum_by(board.model.ends.T.ravel(), np.concatenate([-along, along]), len(board.joints)))


def glyphs_of(board: Board, support: Support, away: Array) -> list[tuple[str, Array]]:
    """The symbols of a support, each with the side on which its ground lies."""
    model = board.model
    stiffness = np.where(model.in_plane, support.stiffness, 0.0)
    held, sprung = stiffness == RIGID, (stiffness > 0) & (stiffness < RIGID)
    axes = board.turned(model.support_axes(support))

    def side(axis: int) -> Array:
        lean = float(axes[axis] @ away)
        return np.asarray(axes[axis] if lean > (0.9 if axis == model.up else 0.1) else -axes[axis])

    moves, clamped = np.flatnonzero(held[:3]).tolist(), held[3:].sum() == model.in_plane[3:].sum()
    found = [("spring", side(axis)) for axis in np.flatnonzero(sprung[:3]).tolist()]
    found += [("coil", away)] * bool(sprung[3:].any())
    if len(moves) == model.in_plane[:3].sum():
        wall = max((*axes, *-axes), key=lambda axis: axis @ away - 0.3 * axis[1]) if away.any() else side(model.up)
        return [*found, ("fixed", wall) if clamped else ("pinned", side(model.up))]
    if moves:
        return [*found, ("slider" if clamped else "roller", side(model.up if model.up in moves else moves[0]))]
    return found + [("clamp", away)] * bool(held[3:].any())


def _in_words(board: Board, support: Support) -> str:
    """What the symbol alone does not tell."""
    model, values = board.model, board.model.report.values
    active = np.flatnonzero(model.in_plane).tolist()
    held = [n for n in active if support.stiffness[n] == RIGID]
    usual = model.plane or held in ([0, 1, 2], active, [])
    rows = [] if usual else [" ".join(DIRECTIONS[n] for n in held)]
    for n in active:
        if 0 < support.stiffness[n] < RIGID:
            name, size = values.shown("line-load" if n < 3 else "moment")
            rows.append(f"K{DIRECTIONS[n].lstrip('U')} {brief(support.stiffness[n] / size)} {name}{'/rad' * (n > 2)}")
    rows += [say("draw-no-tension")] * (not support.tension)
    return "\n".join(rows + [f"{brief(math.degrees(support.angle))}°"] * bool(support.angle))


@lru_cache(maxsize=2)
def supports(board: Board, ink: Ink = PLAIN) -> Primitive:
    away, size = outward(board), float(np.clip(board.depth / 7, 0.45, 1.0))
    paths, counts = [np.zeros((0, 3))], [0]
    for support in board.model.supports:
        for name, ground in glyphs_of(board, support, away[support.joint]) if board.drawn_joints[support.joint] else ():
            x, y = unit(ground[:2]) if ground[:2].any() else (0.0, -1.0)
            turn = size * np.array([[-y, x, 0.0], [-x, -y, 0.0]])
            paths.append(board.joints[support.joint] + _POINTS[name] @ turn)
            counts += map(len, GLYPHS[name])
    return Lines(np.concatenate(paths), np.cumsum(counts), ink, MEDIUM if ink == PLAIN else 0.18)


def support_labels(board: Board) -> list[Label]:
    found = ((board.joints[support.joint], _in_words(board, support)) for support in board.model.supports)
    return [Label(words, (at - (0, 5, 0)).tolist(), (0, -1), 9, free=True) for at, words in found if words]


def hinges(draft: Draft, ink: Ink = PLAIN, named: bool = False) -> None:
    """A ring on each member's end that is pinned; one on the joint where only bars meet."""
    board, model = draft.board, draft.board.model
    stiffness, beam = np.array([member.hinges for member in model.members]), model.kinds == "beam"
    radius = float(np.clip(board.depth / 10, 0.35, 0.8))
    pinned = (stiffness == 0) | ~beam[:, None]
    whole = np.bincount(model.ends[~pinned], minlength=len(board.joints)) == 0
    whole[[joint for link in model.links for joint in (link.start, link.end)]] = False
    ringed = board.members & (beam | model.plane)  # in space, the rings of many bars would hide a joint
    member, end = np.nonzero((pinned | (stiffness < RIGID)) & ~whole[model.ends] & ringed[:, None])
    inward = board.local[member, 0] * (1 - 2 * end)[:, None]
    at = board.segments[member, end] + inward * radius * np.where(beam[member], 1.6, 3.0)[:, None]
    draft.add(Rings(np.concatenate([at, board.joints[whole & board.drawn_joints]]), radius, ink))
    name, size = model.report.values.shown("moment")
    for point, k in zip(at.tolist(), stiffness[member, end].tolist()) if named else ():
        if 0 < k < RIGID:
            draft.labels.append(Label(f"K {brief(k / size)} {name}/rad", point, (1, 1), 8, free=True))


def soil(draft: Draft) -> None:
    board, model = draft.board, draft.board.model
    beds = [bed for bed in model.soils if board.members[bed.member]]
    if not beds:
        return
    member, reach = np.array([bed.member for bed in beds]), np.array([(bed.start, bed.end) for bed in beds])
    reach = reach * model.lengths[member, None]
    counts = np.ceil(np.diff(reach)[:, 0] * board.mm / 4).astype(int)
    bed, rank = spread(counts)
    at = board.at(member[bed], reach[bed, 0] + (rank + 0.5) / counts[bed] * np.diff(reach)[bed, 0])
    coil = 0.7 * np.array([*GLYPHS["spring"][0], (-2, -5), (2, -5)])
    draft.add(lines(at[:, None] + coil @ board.local[member[bed]][:, [0, 2]], OLIVE, THIN))
    name, size = model.report.values.shown("soil")
    for (stiffness, tension), n in {(bed.stiffness, bed.tension): n for n, bed in enumerate(beds)}.items():
        words = f"K {brief(stiffness / size)} {name}" + ("" if tension else f", {say('draw-no-tension')}")
        down = -board.local[member[n], 2]
        middle = board.at(member[n : n + 1], reach[n : n + 1].mean(axis=1))[0] + 4 * down
        draft.labels.append(Label(words, middle.tolist(), down.tolist(), 7, OLIVE, slide=12))


def triad(board: Board) -> list[Primitive]:
    """The drawing's axes, at the lower left."""
    origin = xyz((board.box.left - 17, board.box.bottom - 11))
    shown = np.flatnonzero(board.model.in_plane[:3])
    along = board.turned(np.eye(3))[shown] * (1, 1, 0)
    names = [
        text(origin + 7 * way + 2 * unit(way), "XYZ"[axis], ink=GREY, align="centre") for axis, way in zip(shown, along)
    ]
    return [*arrows(origin + 0 * along, origin + 7 * along, GREY, THIN, 1.4), *names]
