"""Reactions: arrows with their values, and a table where the values have no room."""

import numpy as np

from cadlink.common.arrays import Array
from cadlink.export.scene import symbols
from cadlink.export.scene.board import Board, Draft, Panel
from cadlink.export.scene.layout import ROW
from cadlink.export.scene.lettering import figure, width
from cadlink.export.scene.placing import Label
from cadlink.export.scene.primitives import GREY, PURPLE, THICK, THIN, Primitive, lines, text
from cadlink.model import ACTIONS
from cadlink.planes.grid import grid_of
from cadlink.results.envelopes import Envelope
from cadlink.results.result import Result
from cadlink.text import say

MOST_ROWS = 30


def reaction_panels(board: Board, source: Result | Envelope, name: str, tabled: bool = True) -> list[Panel]:
    model = board.model
    if not model.supports:
        return []
    if isinstance(source, Envelope):
        bounds = np.einsum("sdbd->sdb", source.reactions.values)
    else:
        bounds = np.repeat(source.reactions[..., None], 2, axis=2)
    sizes = np.abs(bounds).max(axis=2)
    forces = sizes / np.repeat([1.0, model.size], 3)
    acting = forces > 1e-7 * forces.max() + 1e-8
    if not acting.any():
        return []
    (force, by_force), (moment, by_moment) = (model.report.values.shown(q) for q in ("force", "moment"))
    bounds = bounds / np.repeat([by_force, by_moment], 3)[:, None]
    largest = np.repeat(np.abs(bounds).reshape(-1, 2, 6).max(axis=(0, 2)), 3)

    def words(support: int, direction: int) -> str:
        both = dict.fromkeys(figure(value, largest[direction]) for value in bounds[support, direction].tolist())
        return " / ".join(both) if acting[support, direction] else ""

    joints, draft = np.array([support.joint for support in model.supports]), Draft(board)
    draft.structure()
    draft.add(symbols.supports(board, GREY), *symbols.triad(board))
    feet = _arrows(draft, joints, bounds, acting)
    units = ", ".join(unit for unit, used in ((force, acting[:, :3]), (moment, acting[:, 3:])) if used.any())
    title = say("draw-reactions", unit=units, name=name)
    notes = [say("draw-reactions-axes"), say("draw-least-greatest") * isinstance(source, Envelope)]
    if not tabled:
        return [draft.panel("REACTIONS", title, notes)]
    if len(joints) <= (MOST_ROWS if model.plane else 4):
        trial = Draft(board, list(draft.items), draft.backdrop)
        trial.room = draft.room.copy()
        for n, at in enumerate(feet.tolist()):
            rows = [f"{ACTIONS[d]} {words(n, d)}" for d in np.flatnonzero(acting[n]).tolist()]
            trial.labels += [Label("\n".join(rows), at, (0, -1), 1, PURPLE, free=True)] * bool(rows)
        panel = trial.panel("REACTIONS", title, notes)
        if not trial.lost:
            return [panel]
    listed = np.sort(np.argsort(-forces.max(axis=1), kind="stable")[:MOST_ROWS]).tolist()
    for n in listed:
        at = board.joints[joints[n]].tolist()
        draft.labels += [Label(str(joints[n] + 1), at, (1, 0.6), free=True)] * bool(board.drawn_joints[joints[n]])
    columns = np.flatnonzero(acting.any(axis=0)).tolist()
    table = [[say("draw-joint"), *(ACTIONS[d] for d in columns)]]
    table += [[str(joints[n] + 1), *(words(n, d) for d in columns)] for n in listed]
    if (grid := grid_of(model)).lines and not model.plane:
        for row, place in zip(table, [say("draw-grid"), *(grid.crossing(model.joints[joints[n]]) for n in listed)]):
            row.insert(1, place)
    notes += [say("draw-greatest-supports", count=MOST_ROWS, total=len(joints))] * (len(joints) > MOST_ROWS)
    return [
        draft.panel("REACTIONS", title, [say("draw-reactions-table")]),
        Panel("REACTIONS TABLE", title, tabulated(table), [note for note in notes if note], to_scale=False),
    ]


def _arrows(draft: Draft, joints: Array, bounds: Array, acting: Array) -> Array:
    """Each points the way its reaction acts; both ways if an envelope has both. Returns where the values go."""
    board = draft.board
    long = float(np.clip(board.depth, 4, 8))
    support, direction, bound = np.nonzero(
        (bounds * (-1, 1) > 0) & (acting & board.drawn_joints[joints, None])[..., None]
    )
    axis, at = board.axes.T[direction % 3], board.joints[joints[support]]
    way, turning = axis * (2 * bound - 1)[:, None], direction > 2
    # Forces stand clear of the symbol, on the side that has no member.
    lean = (axis * symbols.outward(board)[joints[support]]).sum(axis=1)
    middle = (axis * (at - np.r_[board.box.centre, board.joints[:, 2].mean()])).sum(axis=1)
    upright = direction == board.model.up
    out = (
        axis
        * np.where(np.where(np.abs(lean) > np.where(upright, 0.9, 0.3), lean, middle * ~upright) > 1e-6, 1, -1)[:, None]
    )
    centres = at + out * (0.7 * long + long / 2)
    draft.add(
        *symbols.arrows((centres - way * long / 2)[~turning], (centres + way * long / 2)[~turning], PURPLE, THICK)
    )
    if board.model.plane:  # three arcs on one joint cannot be told apart
        draft.add(*symbols.turning_arrows(at[turning], way[turning], PURPLE, 0.58 * long))
    drop = np.full(len(joints), 0.7 * long)
    np.maximum.at(drop, support[~turning], -(out * 1.7 * long)[~turning, 1])
    return np.asarray(board.joints[joints] - drop[:, None] * (0, 1, 0))


def tabulated(rows: list[list[str]]) -> list[Primitive]:
    """A table with a row of headings, down from 0, 0."""
    items: list[Primitive] = []
    x = 0.0
    for column in zip(*rows):
        x += max(map(width, column)) + 4
        items += [text((x, 0), column[0], align="right"), text((x, -ROW - 1), column[1:], align="right")]
    return [*items, lines([[(0, -ROW / 2 - 0.5), (x, -ROW / 2 - 0.5)]], GREY, THIN)]
