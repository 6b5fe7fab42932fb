"""The two sheets that stand for the bulk in print: one before the member checks, and one after them."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from cadlink.export.workbook import analyses, loads_in_brief
from cadlink.export.workbook.bars import BarTables
from cadlink.export.workbook.deflections import DeflectionTable
from cadlink.export.workbook.governing import GoverningTables
from cadlink.export.workbook.layout import Block, Column, Sheet, Table, Text, heading
from cadlink.export.workbook.paper import flowing, quoted
from cadlink.export.workbook.peaks import Peak, peak_table
from cadlink.export.workbook.plan import Plan, named, sources
from cadlink.export.workbook.restraints import restraints
from cadlink.export.workbook.stresses import StressTable
from cadlink.export.workbook.uplift import uplift
from cadlink.text import say


def report(
    plan: Plan,
    stress: StressTable | None,
    deflection: DeflectionTable | None,
    peaks: Sequence[Peak],
    take_off: Sheet,
    bars: BarTables | None,
) -> tuple[Sheet, Sheet]:
    """`take_off` is a copy of that sheet, whose table is fitted to the page."""
    tables, design, units = GoverningTables(plan), plan.results.design, plan.model.report.values
    forces = list(tables.forces())
    after = [
        *(bars.printed() if bars else ()),
        *_stresses(plan, tables, stress),
        *quoted([*analyses.buckling(plan), *analyses.vibration(plan)]),
        *_deflections(tables, deflection),
        *tables.sways(),
        *tables.foundations(),
        *quoted(uplift(plan)),
        *tables.ends(),
        *quoted([take_off]),
        *_signatures(plan),
    ]
    cited = tables.cited | set(re.findall(r"[\w.-]+", " ".join(c.message for c in plan.results.verdict.checks)))
    cited |= {name.rstrip(".") for name in cited} | {peak.result for peak in peaks}
    if design:
        cited |= {design.members[group.governing].result or "" for group in design.groups}
        cited |= bars.cited if bars else set()
        cited |= {design.critical[1]} if design.critical else set()
    before = [
        *_groups(plan, tables),
        *quoted(restraints(plan)),
        *loads_in_brief.cases(plan),
        *loads_in_brief.by_layer(plan),
        *loads_in_brief.governing_combinations(plan, cited),
        *peak_table(plan, peaks),
        *forces,
    ]
    note = [Text(say("book-as-run"))] * bool(plan.live)
    return (
        flowing(say("book-basis"), say("book-basis-title"), [*note, *before], units),
        flowing(
            say("book-findings"),
            say("book-findings-bars" if bars and bars.marks else "book-findings-title"),
            after,
            units,
        ),
    )


def _groups(plan: Plan, tables: GoverningTables) -> Iterator[Block]:
    model = plan.model
    makes = [model.members[own[0]] for own in tables.groups.values()]
    columns = [
        Column("layer", say("book-layer"), list(tables.groups)),
        Column("members", say("book-members"), [len(own) for own in tables.groups.values()], "count"),
        Column("section", say("book-section"), [m.section.name for m in makes]),
        Column("material", say("book-material"), [m.material.name for m in makes]),
        Column("E", "E", [m.material.E for m in makes], "stress", own_digits=True),
    ]
    if any(m.material.fy for m in makes):
        columns.append(Column("fy", "fy", [m.material.fy or "–" for m in makes], "stress", own_digits=True))
    yield from (heading(say("book-members-title")), Table(columns))
    held: dict[str, list[str]] = {}
    for support in model.supports:
        held.setdefault(support.origin.layer, []).append(plan.grid.crossing(model.joints[support.joint]))
    for layer, places in held.items():
        where = named(places, 30) if plan.grid.lines else len(places)
        yield Text(f"{say('book-supports')} {layer}: {where}.", "body")


def _stresses(plan: Plan, tables: GoverningTables, stress: StressTable | None) -> Iterator[Block]:
    """With design, only if they judge a member that it leaves out, or do not pass."""
    checks = [check for check in plan.results.verdict.checks if check.code == "stress"]
    if stress and stress.holds.any() and (checks or not plan.designed):
        note = say("book-stress-aside", sheet=say("book-design")) if plan.designed else say("book-no-code-check")
        unknown = say("book-unknown-note") * bool(len(stress.unchecked))
        unknown = f"{unknown} {say('book-no-mises') * (not stress.holds.all())}".strip()
        # Any utilisation outranks the stress of a member without a yield strength.
        rank = np.where(np.isnan(stress.utilisation), -1 / (2 + stress.found.von_mises), stress.utilisation)
        yield from (heading(say("book-stresses-title")), Text(f"{note} {unknown}"))
        yield from tables.check(stress, ("mises", "fy", "used"), rank)


def _deflections(tables: GoverningTables, deflection: DeflectionTable | None) -> Iterator[Block]:
    if deflection:
        yield heading(say("book-deflections-title"))
        yield Text(say("book-deflections-note", names=sources(deflection.envelope, 3)))
        yield from tables.check(deflection, ("span", "sag", "ratio", "used"), deflection.share)


def _signatures(plan: Plan) -> Iterator[Block]:
    people = plan.model.report.people
    yield heading(say("book-signatures"))
    for role, key in (("book-author", "AUTHOR"), ("book-checker", "CHECKER")):
        name = people.get(key) or "_" * 26
        yield Text(
            f"{say(role)}: {name}     {say('book-date')}: {'_' * 12}     {say('book-signed')}: {'_' * 28}", "sign"
        )
