"""The loads of one case, as they were read."""

from collections import Counter
from collections.abc import Sequence
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from cadlink.common.arrays import Array, dot, norm, spread, unit
from cadlink.export.scene import faces, symbols
from cadlink.export.scene.board import ASLANT, END_ON, Board, Draft, Panel
from cadlink.export.scene.lettering import brief
from cadlink.export.scene.moving import vehicle_on_path
from cadlink.export.scene.placing import AVOIDED, Label
from cadlink.export.scene.primitives import GREEN, GREY, ORANGE, PURPLE, TEAL, THICK, THIN, dashed, fills, lines
from cadlink.model import DIRECTIONS, LINE_ACTIONS, AreaLoad, Earthquake, LineLoad, Model
from cadlink.text import say


def _ways(model: Model, loads: Sequence[LineLoad]) -> Array:
    """(load, 3). A temperature counts as along its member."""
    actions = np.array([6 if q.action.startswith("DT") else LINE_ACTIONS.index(q.action) for q in loads], int)
    own = model.axes[np.array([q.member for q in loads], int), actions % 3]
    return np.asarray(np.where(actions[:, None] < 6, np.eye(3)[actions % 3], own))


class Acting(NamedTuple):
    """The drawn loads of a case, a row for each or for each component."""

    members: Array  # -1 on a joint
    joints: Array  # the two that it lies between
    ways: Array  # a direction that it acts in
    sizes: Array
    values: Array  # what tells it from another: its first and last value, their places, and its kind


def acting(model: Model, case: str) -> Acting:
    along = [q for q in model.line_loads if q.case == case and q.panel is None]
    kinds = {a: 1 + a.startswith("P") + a.startswith("DT") * sum(a.encode()) for a in {q.action for q in along}}
    members = np.array([q.member for q in along], int)
    values = np.array([(q.first, q.last, q.start, q.end, kinds[q.action]) for q in along]).reshape(-1, 5)
    sizes = np.abs(values[:, :2]).sum(axis=1) * (values[:, 3] - values[:, 2]) * model.lengths[members]
    placed = [(-1, (p.joint, p.joint), 0.0, p.force) for p in model.joint_loads if p.case == case]
    placed += [(p.member, model.ends[p.member], p.at, p.force) for p in model.point_loads if p.case == case]
    # A moment is seen only along its axis, and so is left to the view of the whole.
    rows = [
        (member, ends if n < 3 else (-1, -1), np.eye(3)[n % 3], 2 * abs(f), (f, f, at, at, 0))
        for member, ends, at, force in placed
        for n, f in enumerate(force)
        if f
    ]
    found = Acting(members, model.ends[members], _ways(model, along), sizes, values)
    return Acting(*map(np.concatenate, zip(found, zip(*rows)))) if rows else found


def loads_panel(board: Board, case: str, shares: bool = False) -> Panel:
    """An area load is its face, and not what each member takes of it; `shares` adds the tributary areas."""
    model, draft = board.model, Draft(board)
    draft.structure()
    draft.add(symbols.supports(board, GREY))
    areas = [load for load in model.area_loads if load.case == case and not board.view]
    notes = faces.notes_of(model, case, areas) if areas else []
    along = [q for q in model.line_loads if q.case == case and q.panel is None and board.members[q.member]]
    if board.view:
        along = list(compress(along, np.abs(_ways(model, along) @ board.axes[2]) < ASLANT))
        notes.append(say("draw-plane-end-on" if _end_on(draft, case) else "draw-plane-loads"))
        notes += [say("draw-plane-grey-loads")] * bool(board.view.grey.any())
    if strips := [load for load in areas if load.stretch]:
        along = []
        _strips(draft, strips)
        notes.append(say("draw-strips"))
    elif areas:
        laid = [(patch, board.paper) for patch in faces.patches(areas)]
        notes += faces.draw(draft, laid, square=False, shares="" if shares else None)
    pushes = [load for load in along if not load.action.startswith("DT")]
    if pushes:
        _line_loads(draft, pushes)
    _temperatures(draft, [load for load in along if load.action.startswith("DT")])
    _point_loads(draft, case)
    _settlements(draft, case)
    title = "draw-loads-patterned" if case in model.arranged else "draw-loads"
    for quake in (quake for quake in model.earthquakes if quake.case == case):
        title, notes = "draw-loads-seismic", notes + _shaking(draft, quake)
    for vehicle in model.vehicles:
        if vehicle.case == case and not board.view:
            title, notes = "draw-loads-moving", notes + vehicle_on_path(draft, vehicle)
    notes += [say("draw-pattern")] * (title == "draw-loads-patterned")
    notes += [say("draw-self-weight")] * (case == model.self_weight)
    notes += [say("draw-projected")] * any(load.action.startswith("P") for load in pushes)
    return draft.panel(f"{case}-LOADS", say(title, name=case), notes, faces.legend_of(model, areas))


def _shaking(draft: Draft, quake: Earthquake) -> list[str]:
    """A double arrow under the structure, and its spectrum in words."""
    board, model = draft.board, draft.board.model
    lowest = board.joints[board.joints[:, 1].argmin()]
    middle, way = np.r_[board.joints[:, 0].mean(), lowest[1] - 14, lowest[2]], 8 * board.axes.T[quake.axis]
    draft.add(*symbols.arrows(np.tile(middle, (2, 1)), middle + np.array([way, -way]), GREEN, THICK, 2.2))
    values = {key: getattr(quake.spectrum, key) for key in ("ag", "S", "TB", "TC", "TD", "q")}
    notes = [say("draw-spectrum", axis="XYZ"[quake.axis], **values)]
    return notes + [say("draw-eccentricity", share=100 * quake.eccentricity)] * bool(
        quake.eccentricity and not model.plane
    )


def _end_on(draft: Draft, case: str) -> bool:
    """The line loads of members that run square out of the plane: at each joint, those of the most loaded one."""
    board, model = draft.board, draft.board.model
    meeting = ((np.abs(board.local[:, 0, 2]) > END_ON) & board.drawn_joints[model.ends].any(axis=1)).tolist()
    loads = [q for q in model.line_loads if meeting[q.member] and q.case == case and q.panel is None]
    loads = [q for q in loads if not q.action.startswith("DT")]
    totals: dict[int, Array] = {}
    for q, way in zip(loads, board.turned(_ways(model, loads)) * (1, 1, 0)):
        totals[q.member] = totals.get(q.member, 0.0) + way * max(q.first, q.last, key=abs)
    rising = sorted(totals, key=lambda member: float(norm(totals[member])))
    found = {j: totals[m] for m in rising for j in model.ends[m] if board.drawn_joints[j] and norm(totals[m]) > 1e-9}
    name, size = model.report.values.shown("line-load")
    forces, at = np.reshape([*found.values()], (-1, 3)), board.joints[[*found]]
    lifts = forces[:, 1:2] > 0
    outs = unit(forces) * np.where(lifts, 1, -1)  # above the structure, whether it presses or lifts
    near, far = at + 0.8 * outs, at + 8 * outs
    draft.add(*symbols.arrows(np.where(lifts, near, far), np.where(lifts, far, near), TEAL, THICK))
    for force, end, out in zip(norm(forces).tolist(), far.tolist(), outs.tolist()):
        draft.labels.append(Label(f"{brief(force / size, 3)}\n{name}", end, out, 10, TEAL, free=True))
    return bool(found)


def _strips(draft: Draft, loads: Sequence[AreaLoad]) -> None:
    """Wind or snow on a plane frame: for each stretch of a member, its zones and what they add up to."""
    board, model = draft.board, draft.board.model
    rows = [(load, *load.stretch) for load in loads if load.stretch]
    found = []
    for member in dict.fromkeys(row[1] for row in rows):
        own = [row[:1] + row[2:] for row in rows if row[1] == member]
        for a, b in pairwise(sorted({round(share, 6) for _, start, end, _ in own for share in (start, end)})):
            if over := [(load, wide) for load, start, end, wide in own if start < (a + b) / 2 < end]:
                force = np.sum([np.multiply(load.pressure, wide) for load, wide in over], axis=0)
                found.append((member, a, b, force, [load for load, _ in sorted(over, key=lambda pair: -pair[1])]))
    largest = max((float(norm(row[3])) for row in found), default=0.0) or 1.0
    name, size = model.report.values.shown("line-load")
    for member, a, b, force, zones in found:
        ink, way, value = faces.ink_of(zones[0]), unit(board.turned(force)), float(norm(force))
        sucks = sum(load.zone.net * load.area for load in zones if load.zone) < 0
        out = way * (1 if sucks else -1) if value > 1e-9 else board.across[member]
        count = int(np.ceil((b - a) * board.spans[member] / 5)) + 1
        feet = board.paper(model.place(member, np.linspace(a, b, count))) + 0.7 * out
        tops = feet + out * (2 + 7 * value / largest)
        draft.add(fills([[feet[0], feet[-1], tops[-1], tops[0]]], ink, tinted=True), level=0)
        draft.add(lines([tops[[0, -1]]], ink))
        if value > 1e-9:
            draft.add(*symbols.arrows(*((feet, tops) if sucks else (tops, feet)), ink, THIN, 1.4))
        letters = "+".join(dict.fromkeys(faces.words_of(model, load)[0] for load in zones))
        words = f"{letters}\n{brief(value / size, 3)} {name}"
        draft.labels.append(Label(words, tops.mean(axis=0).tolist(), out.tolist(), a - b, ink, free=True, slide=4))


def _words(load: LineLoad, name: str, size: float, signed: bool) -> str:
    signed = signed or load.first * load.last < 0
    values = dict.fromkeys(brief((v if signed else abs(v)) / size, 4) for v in (load.first, load.last))
    return f"{' ... '.join(values)} {name}"


def _line_loads(draft: Draft, loads: list[LineLoad]) -> None:
    board, model = draft.board, draft.board.model
    member, action = np.array([(load.member, LINE_ACTIONS.index(load.action)) for load in loads]).T
    reach = np.array([(load.start, load.end) for load in loads]) * model.lengths[member, None]
    values = np.array([(load.first, load.last) for load in loads])
    way = np.where(action[:, None] < 6, board.axes.T[action % 3], board.local[member, action % 3])
    worst = np.take_along_axis(values, np.abs(values).argmax(axis=1)[:, None], 1)[:, 0]
    tallest = float(np.clip(0.6 * board.depth, 2.5, 8.0))
    tall = tallest * (0.45 + 0.55 * np.abs(worst) / (np.abs(worst).max() or 1.0))
    heights = values / np.where(worst, np.abs(worst), 1.0)[:, None] * tall[:, None]
    lengthwise = np.abs(dot(unit(way * (1, 1, 0)), unit(board.local[member, 0] * (1, 1, 0)))) > 0.97
    out = np.where(lengthwise[:, None], board.across[member], -way * np.sign(worst)[:, None])
    lift = (
        0.7 + 0.8 * lengthwise + _stacked(loads, np.sign(dot(out, board.across[member])), np.where(lengthwise, 0, tall))
    )
    counts = np.ceil(np.diff(reach)[:, 0] * board.mm / 5).astype(int).clip(1)
    load, rank = spread(counts + 1)
    share = rank / counts[load]
    tips = board.at(member[load], reach[load, 0] + share * np.diff(reach)[load, 0]) + (out * lift[:, None])[load]
    height = heights[load, 0] + share * np.diff(heights)[load, 0]
    tails = tips - way[load] * np.where(lengthwise[load], 3 * np.sign(height), height)[:, None]
    seen = np.abs(height) > 0.8
    draft.add(*symbols.arrows(tails[seen], tips[seen], GREEN, THIN, 1.4))
    edge = np.stack([tails[rank == 0], tails[rank == counts[load]]], axis=1)
    draft.add(lines(edge[~lengthwise], GREEN))
    name, size = model.report.values.shown("line-load")
    # The pieces of a curve carry one load, which is named once.
    short = np.flatnonzero(board.spans[member] < 9)
    pieces: dict[tuple[str, str], list[int]] = {}
    for n in short.tolist():
        pieces.setdefault((loads[n].origin.layer, loads[n].origin.handle), []).append(n)
    named = np.r_[np.setdiff1d(np.arange(len(loads)), short), [ns[len(ns) // 2] for ns in pieces.values()]].astype(int)
    for n in named[draft.chosen(np.abs(worst[named]))].tolist():
        words = _words(loads[n], name, size, False) + " *" * loads[n].action.startswith("P")
        side = board.across[member[n]] * (1 if out[n] @ board.across[member[n]] >= 0 else -1)
        middle, slide = edge[n].mean(axis=0).tolist(), board.spans[member[n]] / 4
        draft.labels.append(Label(words, middle, side.tolist(), tall[n], GREEN, turned=True, free=True, slide=slide))


def _stacked(loads: list[LineLoad], sides: Array, heights: Array) -> Array:
    """How far each load stands off its member, to clear those under it."""
    lift, under = np.zeros(len(loads)), dict[tuple[int, float], list[int]]()
    for n, (load, side) in enumerate(zip(loads, sides.tolist())):
        others = under.setdefault((load.member, side), [])
        crossed = [k for k in others[-20:] if loads[k].start < load.end - 1e-6 and load.start < loads[k].end - 1e-6]
        lift[n] = min(max((lift[k] + heights[k] + 4.2 for k in crossed), default=0.0), 32.0)
        others.append(n)
    return lift


def _temperatures(draft: Draft, loads: list[LineLoad]) -> None:
    board = draft.board
    member = np.array([load.member for load in loads], int)
    reach = np.reshape([(load.start, load.end) for load in loads], (-1, 2)) * board.model.lengths[member, None]
    beside = np.stack([board.at(member, x) - board.across[member] for x in reach.T], axis=1)
    draft.add(dashed(beside, ORANGE), level=AVOIDED)
    for n in draft.chosen(board.spans[member]):
        words, side = f"{loads[n].action} {_words(loads[n], 'K', 1.0, True)}", -board.across[member[n]]
        middle, slide = beside[n].mean(axis=0).tolist(), board.spans[member[n]] / 3
        draft.labels.append(Label(words, middle, side.tolist(), 1, ORANGE, turned=True, free=True, slide=slide))


def _point_loads(draft: Draft, case: str) -> None:
    """Loads at one place are added up, and drawn by their components."""
    board, model = draft.board, draft.board.model
    totals: Counter[tuple[tuple[float, ...], int]] = Counter()
    placed = [
        (board.joints[p.joint], p.force) for p in model.joint_loads if p.case == case and board.drawn_joints[p.joint]
    ]
    for p in model.point_loads:
        if p.case == case and board.members[p.member]:
            placed.append((board.paper(model.place(p.member, p.at)), p.force))
    for at, force in placed:
        totals.update(
            {
                (tuple(at.tolist()), n): value
                for n, value in enumerate(force)
                if abs(value) > 1e-9 * max(map(abs, force))
            }
        )
    found = np.reshape([(*at, n, value) for (at, n), value in totals.items() if value], (-1, 5))
    if board.view:  # forces in the plane, and moments about its normal
        found = found[(np.abs(board.axes[2, found[:, 3].astype(int) % 3]) < ASLANT) == (found[:, 3] < 3)]
    places, direction, values = found[:, :3], found[:, 3].astype(int), found[:, 4]
    way, turning = board.axes.T[direction % 3] * np.sign(values)[:, None], direction > 2
    long = float(np.clip(1.1 * board.depth, 5, 12))
    tails = places - way * (long + 0.8)
    # An arrow that would lie on a member leaves the joint on the other side.
    behind = np.array([draft.room.blocked(a - 0.4 * long * w, a - long * w) for a, w in zip(places, way)], bool)
    ahead = np.array([draft.room.blocked(a + 0.4 * long * w, a + long * w) for a, w in zip(places, way)], bool)
    pulls = (behind & ~ahead)[:, None]
    tails = np.where(pulls, places + 0.8 * way, tails)
    draft.add(*symbols.arrows(tails[~turning], (tails + long * way)[~turning], GREEN, THICK, 2.2))
    draft.add(*symbols.turning_arrows(places[turning], way[turning], GREEN))
    ends, away = np.where(pulls, tails + long * way, tails), np.where(pulls, way, -way)
    for n in draft.chosen(np.abs(values)):
        name, size = model.report.values.shown("moment" if turning[n] else "force")
        at, side = (places[n] + (2.5, 3.5, 0), np.array([1.0, 1.0])) if turning[n] else (ends[n], away[n])
        words = f"{brief(abs(values[n]) / size, 4)} {name}"
        draft.labels.append(Label(words, at.tolist(), side.tolist(), 20 - n / len(values), GREEN, free=True))


def _settlements(draft: Draft, case: str) -> None:
    board, model = draft.board, draft.board.model
    held = {support.joint: support for support in model.supports}
    for moved in model.settlements:
        if moved.case != case or not board.drawn_joints[moved.joint]:
            continue
        at, rows = board.joints[moved.joint] - (0, 9, 0), []
        for n in np.flatnonzero(moved.movement).tolist():
            name, size = model.report.values.shown("movement" if n < 3 else "rotation")
            rows.append(f"{DIRECTIONS[n]} {brief(moved.movement[n] / size, 4)} {name}")
        way = board.turned(np.array(moved.movement[:3]) @ model.support_axes(held[moved.joint]))
        if norm(way):
            draft.add(*symbols.arrows(at[None] - 3 * unit(way), at[None] + 3 * unit(way), PURPLE, THICK))
        draft.labels.append(Label("\n".join(rows), at.tolist(), (1, 0), 30, PURPLE, free=True))
