"""The greatest forces, reactions and movements of the whole structure."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cadlink.export.workbook.layout import Block, Column, Table, heading
from cadlink.export.workbook.plan import FORCE_KINDS, Plan
from cadlink.export.workbook.stresses import StressTable
from cadlink.model import ACTIONS
from cadlink.results.envelopes import Envelope
from cadlink.results.field import MY, QUANTITIES, SOIL, N
from cadlink.text import say


class Peak(NamedTuple):
    name: str
    value: float
    quantity: str
    result: str = ""
    where: str = ""


def peak_table(plan: Plan, peaks: Sequence[Peak]) -> list[Block]:
    values = [peak.value / plan.size(peak.quantity) for peak in peaks]
    columns = [
        Column("name", say("book-quantity"), [peak.name for peak in peaks], width=150),
        Column("value", say("book-value"), values, "number", own_digits=True),
        Column("unit", say("book-unit"), [plan.unit(peak.quantity) for peak in peaks]),
        Column("result", say("book-result"), [peak.result for peak in peaks], width=96),
        Column("where", say("book-where"), [peak.where for peak in peaks], span=2),
    ]
    return [heading(say("book-governing")), Table(columns)] if peaks else []


def peaks_of(plan: Plan, stress: StressTable | None, mass: float) -> Iterator[Peak]:
    results, model = plan.results, plan.model
    nonlinear = [Envelope(result.label, [result]) for result in plan.every if result.factor is not None]
    strong, served = ([e, *nonlinear] if e else nonlinear for e in (results.strength, results.service))
    wanted = [("book-tension", N, 1), ("book-compression", N, -1)]
    wanted += [("book-sagging", MY, 1), ("book-hogging", MY, -1)] * (MY in plan.forces)
    found = [_extreme(plan, strong, "members", say(key), q, sign, FORCE_KINDS[q]) for key, q, sign in wanted]
    for q in plan.forces:
        if q not in (N, MY):
            name = say(("book-shear", "book-shear", "book-torsion", "", "book-moment")[q - 1], name=QUANTITIES[q])
            found.append(_extreme(plan, strong, "members", name, q, 0, FORCE_KINDS[q]))
    if model.supports:
        name = say("book-reaction", name=ACTIONS[model.up])
        found.append(_extreme(plan, strong, "reactions", name, model.up, 1, "force"))
        found.append(
            _extreme(plan, strong, "reactions", say("book-uplift", name=ACTIONS[model.up]), model.up, -1, "force")
        )
    if model.soils:
        found.append(_extreme(plan, strong, "members", say("book-soil-push"), SOIL, 1, "line-load"))
        found.append(_extreme(plan, strong, "members", say("book-soil-pull"), SOIL, -1, "line-load"))
    for d in plan.directions:
        if d < 3:
            name = f"{say('book-displacement')} U{'XYZ'[d]}"
            found.append(_extreme(plan, served, "members", name, 6 + d, 0, "movement"))
    yield from filter(None, found)
    if stress and not plan.designed and np.isfinite(stress.found.von_mises).any():
        member = int(np.nanargmax(stress.found.von_mises.round(6)))
        where = _along(plan, member, stress.envelope.stresses[1].x[member])
        name = say("book-von-mises") + say("book-some-members") * bool(len(stress.unchecked) or not stress.holds.all())
        yield Peak(name, stress.found.von_mises[member], "stress", stress.governing[member], where)
    if results.modes:
        yield Peak(say("book-first-frequency"), results.modes[0].value, "frequency")
    if not math.isnan(mass):
        yield Peak(say("book-total-mass"), mass, "mass")


def _along(plan: Plan, member: int, x: float) -> str:
    section = plan.model.members[member].section.name
    x = plan.model.lengths[member] / 2 if len(plan.forces) == 1 else x
    return f"{plan.grid.along(member, x)}: {say('book-in-member', member=member + 1, section=section)}"


def _extreme(
    plan: Plan, envelopes: Sequence[Envelope], part: str, name: str, q: int, sign: int, quantity: str
) -> Peak | None:
    """The greatest value of this sign, or of either for 0. None if there is no such value beyond rounding noise."""
    best, found = 0.0, None
    for envelope in envelopes:
        bounds = getattr(envelope, part)
        extremes = np.einsum("iqsq->iqs", bounds.values)
        values = extremes[:, q]
        score = sign * values if sign else np.abs(values)
        scale = np.abs(extremes[:, 6:9] if quantity == "movement" else extremes[:, :6]).max()
        item, side = np.unravel_index((score >= score.max() - 1e-9 * abs(score.max())).argmax(), score.shape)
        if score[item, side] > max(best, 1e-7 * scale, 1e-10):
            best, result = score[item, side], envelope.results[bounds.result[item, q, side]].label
            if part == "members":
                where = _along(plan, int(item), bounds.x[item, q, side])
            else:
                where = plan.at_joint(plan.model.supports[item].joint)
            found = Peak(name, float(values[item, side]), quantity, result, where)
    return found
