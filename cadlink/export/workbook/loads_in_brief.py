"""The loads in brief, for print: a row for each case, each layer of loads, and each combination that governs."""

from collections.abc import Collection, Iterator
from functools import cache

import numpy as np

from cadlink.design.equilibrium import Factors
from cadlink.export.workbook.layout import Block, Column, Table, Text, heading
from cadlink.export.workbook.loads import action_name, components
from cadlink.export.workbook.paper import in_parts
from cadlink.export.workbook.plan import Plan, figure
from cadlink.model import ACTIONS
from cadlink.results.area_totals import shares
from cadlink.results.arrangements import MARK
from cadlink.text import say

FEW = 12  # combinations: so few are all printed


def cases(plan: Plan) -> Iterator[Block]:
    model, solved = plan.model, plan.results.by_name
    if not model.cases:
        return
    columns = [Column("case", say("book-case"), model.cases, style="strong")]
    if actions := {a.case: a for a in model.actions}:
        own = [actions.get(case) for case in model.cases]
        psi = [" / ".join(map(figure, a.psi)) if a and a.kind != "permanent" else "" for a in own]
        columns += [
            Column("kind", say("book-action"), [a and action_name(a) for a in own]),
            Column("gamma", "γ sup / inf", [a and " / ".join(map(figure, a.gamma)) for a in own]),
            Column("psi", "ψ0 / ψ1 / ψ2", psi),
        ]
    alone = [solved[case] if case in solved and solved[case].factor is None else None for case in model.cases]
    for d in plan.directions:
        if d < 3:
            totals = [round(float(result.balance.loads[d]), 6) if result else "–" for result in alone]
            columns.append(Column(ACTIONS[d], f"Σ {ACTIONS[d]}", totals, "force"))
    yield from (heading(say("book-made-cases")), Table(columns))


def by_layer(plan: Plan) -> Iterator[Block]:
    model = plan.model
    found: dict[tuple[str, str, str, str], list[tuple[float, ...]]] = {}
    loaded: dict[tuple[str, str, str, str], tuple[bool, set[int]]] = {}  # whether on joints, and which
    drawn = [q for q, of_face in zip(model.line_loads, shares(model)) if not of_face]
    said = cache(say)
    for load, on in components(model, drawn, brief=True):
        key = load.case, load.layer, f"{said(load.kind)}, {load.component}", load.quantity
        found.setdefault(key, []).append((load.first, load.first if load.last is None else load.last))
        loaded.setdefault(key, (load.kind in ("book-on-joint", "book-settlement"), set()))[1].add(on)
    for face in model.area_loads:
        key = face.case, "" if face.zone else face.origin.layer, say("book-on-faces"), "pressure"
        found.setdefault(key, []).append((face.zone.net if face.zone else float(np.linalg.norm(face.pressure)),))
    for vehicle in model.vehicles:
        found[vehicle.case, vehicle.origin.layer, say("book-axle-load"), "force"] = [(p,) for p in vehicle.axles]
    if not found:
        return

    def spread(key: tuple[str, str, str, str]) -> str:
        values = np.array([value for own in found[key] for value in own]) / plan.size(key[3])
        ends = dict.fromkeys(figure(round(float(end), 9), 3) for end in (values.min(), values.max()))
        return f"{' … '.join(ends)} {plan.unit(key[3])}"

    def where(key: tuple[str, str, str, str]) -> str:
        """The box round the joints or the members that are loaded."""
        if key not in loaded:
            return ""
        on_joints, items = loaded[key]
        return plan.extent(model.joints[sorted(items) if on_joints else model.ends[sorted(items)].ravel()])

    yield heading(say("book-loads-title"))
    yield Text(f"{say('book-by-layer-note' if model.area_loads else 'book-no-weight')} {say('book-components')}")
    for keys in in_parts(sorted(found), lambda key: key[0]):
        yield Table(
            [
                Column("case", say("book-case"), [key[0] for key in keys], style="strong"),
                Column("layer", say("book-layer"), [key[1] for key in keys]),
                Column("kind", say("book-kind"), [key[2] for key in keys]),
                Column("count", say("book-objects"), [len(found[key]) for key in keys], "count"),
                Column("value", say("book-value"), [spread(key) for key in keys]),
                Column("at", say("book-within"), [where(key) for key in keys]),
            ]
        )


def governing_combinations(plan: Plan, cited: Collection[str]) -> Iterator[Block]:
    every, names = plan.model.combinations, {name.partition(MARK)[0] for name in cited}
    chosen = [c for c in every if c.name in names or len(every) <= FEW]
    if not chosen:
        return
    yield heading(say("book-combinations-title"))
    if rest := len(every) - len(chosen):
        yield Text(say("book-other-combinations", count=len(chosen), rest=rest, sheet=say("book-combinations")))
    yield Table(
        [
            Column("name", say("book-combination"), [c.name for c in chosen], style="strong"),
            Column("state", say("book-limit-state"), [c.state for c in chosen]),
            Column("factors", say("book-its-factors"), [str(Factors(c)) for c in chosen], width=480),
        ]
    )
