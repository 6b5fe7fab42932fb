"""Forces along members: at stations that all results share, and at each result's own extremes."""

from collections.abc import Iterator

import numpy as np

from cadlink.common.arrays import Array, spread
from cadlink.design.mises import where_it_holds
from cadlink.export.workbook.layout import Column, Sheet, Table, titled
from cadlink.export.workbook.plan import FORCE_KINDS, Plan, labels, numbers
from cadlink.results.field import FORCES, MY, MZ, QUANTITIES, SOIL, VY, VZ, N
from cadlink.results.result import Result, find_peak_stresses
from cadlink.results.stresses import in_section_axes, turn
from cadlink.text import say

NEAR = 0.01  # of a member's length


class Forces:
    """Results add up only at the same place, so each member has one set of stations. Its peak stress is at one."""

    def __init__(self, plan: Plan) -> None:
        self.plan, strength = plan, plan.results.strength
        self.table: Table | None = None
        self.listed: list[Result] = []
        count = len(plan.model.members)
        if not plan.listed(count * (2 if len(plan.forces) > 1 else 1)):
            return
        self._governing = labels(strength, strength.stresses[0]) if strength else []
        self.member, self.x, before, self._peaks = self._stations()
        self.listed = plan.listed(len(self.x), set(self._governing))
        if not self.listed:
            return
        found = np.concatenate([result.field.sample(self.member, self.x, before) for result in self.listed])
        sums = [Column(QUANTITIES[q], QUANTITIES[q], found[:, q], FORCE_KINDS[q]) for q in plan.forces]
        each = [numbers("member", say("book-member"), self.member)]
        if len(plan.forces) > 1:
            each.append(Column("x", "x", self.x, "length"))
            moves = [d for d in plan.directions if d < 3]
            sums += [Column(QUANTITIES[6 + d], f"U{'XYZ'[d]}", found[:, 6 + d], "movement") for d in moves]
        if plan.model.soils:
            sums.append(Column("soil", say("book-soil"), found[:, SOIL], "line-load"))
        self.table = plan.by_result(self.listed, each, sums, self._in_section_axes(found))
        if len(plan.forces) > 1:
            self.table.group = np.concatenate([self.member + n * count for n in range(len(self.listed))])
        self._starts = {result.label: n * len(self.x) for n, result in enumerate(self.listed)}

    def _in_section_axes(self, found: Array) -> list[Column]:
        """Where ROT turns any member, the forces about each section's own axes too."""
        model, member = self.plan.model, np.tile(self.member, len(self.listed))
        makes, index = model.profiles
        if len(self.plan.forces) == 1 or not any(make.rotation for make in makes):
            return []
        own = np.empty((len(found), 6))
        for number, make in enumerate(makes):
            own[index[member] == number] = in_section_axes(make, found[index[member] == number])

        def column(q: int, pair: tuple[int, int]) -> Column:
            def formula(row: int) -> str:
                shares = turn(makes[index[member[row]]])[:, pair.index(q)]
                terms = [f"{s:+.15g}*{{{QUANTITIES[p]}}}" for p, s in zip(pair, shares) if s and p in self.plan.forces]
                return "".join(terms).lstrip("+") or "0"

            name = say("book-of-section", name=QUANTITIES[q])
            return Column(f"own{q}", name, own[:, q], FORCE_KINDS[q], formula if self.plan.live else None)

        return [column(q, pair) for pair in ((VY, VZ), (MZ, MY)) for q in sorted(pair)]

    def at_peak(self, member: int, key: str) -> str | None:
        """The cell of a force where the member is most stressed, if its governing result is listed."""
        if self.table is None or self._governing[member] not in self._starts:
            return None
        return self.table.cell(key, self._starts[self._governing[member]] + int(self._peaks[member]))

    def rows_of(self, result: Result, member: int) -> range | None:
        if result not in self.listed:
            return None
        return range(*np.searchsorted(self.member, [member, member + 1]) + self._starts[result.label])

    def sheets(self) -> Iterator[Sheet]:
        if self.table:
            note = say("book-forces-note" if len(self.plan.forces) > 1 else "book-axial-note")
            if self.plan.model.vehicles:
                note += " " + say("book-forces-axles")
            yield titled(
                say("book-forces"), say("book-forces-title"), [note, self.plan.remarks(self.listed)], self.table
            )

    def _stations(self) -> tuple[Array, Array, Array, Array]:
        """The member, x and side of each station, and the station of each member's peak stress."""
        plan, model = self.plan, self.plan.model
        every = np.arange(len(model.members))
        if len(plan.forces) == 1:
            return every, np.zeros(len(every)), np.zeros(len(every), bool), every
        curved = (model.kinds == "beam") & bool(
            model.self_weight or model.analysis.second_order or model.analysis.nonlinear
        )
        for loads in (model.line_loads, model.point_loads, model.soils):
            curved[[load.member for load in loads]] = True
        curved[[member for vehicle in model.vehicles for path in vehicle.paths for member, _, _ in path]] = True
        fine = plan.fits(10 * 11 * len(every) * len(plan.every))  # tenths while the table stays short
        steps = np.where(curved, 10 if fine else 4, 2 if model.self_weight else 1)
        steps[model.kinds == "tie"] = 1
        steps[[soil.member for soil in model.soils]] = 20 if fine else 10
        member, rank = spread(steps + 1)
        # Rows of member, share of its length, side (1 before a jump), and how much the station matters.
        rows = [np.column_stack([member, rank / steps[member], 0 * member, 2 * (rank % steps[member] == 0)])]
        jumps = [(load.member, load.at) for load in model.point_loads if 1e-6 < load.at < 1 - 1e-6]
        rows.append(np.array([(*jump, side, 2) for jump in jumps for side in (0, 1)]).reshape(-1, 4))
        if strength := plan.results.strength:
            which, peaks, _ = strength.stresses
            before = np.zeros(len(every), bool)
            for number in np.unique(which):
                on, field = np.flatnonzero(which == number), strength.results[number].field
                sides = [field.sample(on, peaks.x[on], side) - peaks.values[on] for side in (False, True)]
                gaps = [np.abs(side[:, FORCES]).max(axis=1) for side in sides]
                before[on] = gaps[1] + 1e-9 * np.abs(peaks.values[:, FORCES]).max() < gaps[0]
            rows.append(np.column_stack([every, peaks.x / model.lengths, before, np.full(len(every), 3)]))
        table = np.concatenate(rows)
        table = table[np.lexsort((table[:, 3], -table[:, 2], table[:, 1].round(9), table[:, 0]))]
        # Of two stations that are near, the one that matters more stays. Ends and jumps always do.
        gap, weight = np.abs(np.diff(2 * table[:, 0] + table[:, 1])), table[:, 3]
        same = (gap < 1e-8) & (np.diff(table[:, 2]) == 0)
        keep = ~np.r_[same | ((gap < NEAR) & (weight[:-1] == 0) & (weight[1:] > 0)), False]
        keep &= ~np.r_[False, (gap < NEAR) & (weight[1:] == 0) & (weight[:-1] > 0)]
        member, share, side, weight = table[keep].T
        member = member.astype(int)
        return member, share * model.lengths[member], side == 1, np.flatnonzero(weight == 3)


def _peak_stress(plan: Plan, result: Result) -> Array:
    """NaN after yielding, where a section lacks a property, and in timber and concrete."""
    if result.factor is not None:
        return np.full(len(plan.model.members), np.nan)
    return where_it_holds(plan.model, result.peak_stresses[1].von_mises)


def extremes(plan: Plan) -> Iterator[Sheet]:
    count = len(plan.model.members)
    listed = plan.listed(count) if len(plan.forces) > 1 else []
    if not listed:
        return
    fields, columns = [result.field for result in listed], []
    for q in plan.forces:
        pairs = [field.extremes(q) for field in fields]
        values, places = (
            np.concatenate([[side.x if place else side.values[:, q] for side in pair] for pair in pairs], axis=1)
            for place in (False, True)
        )
        if q not in (N, MY, MZ):
            columns.append(
                Column(f"q{q}", say("book-max", name=f"|{QUANTITIES[q]}|"), np.abs(values).max(axis=0), FORCE_KINDS[q])
            )
            continue
        for side, key in enumerate(("book-min", "book-max")):
            columns.append(Column(f"q{q}{side}", say(key, name=QUANTITIES[q]), values[side], FORCE_KINDS[q]))
            if q == MY or (q == MZ and plan.full):
                columns.append(Column(f"x{q}{side}", say("book-at-x"), places[side], "length"))
    if any(result.factor is None for result in listed):
        find_peak_stresses(listed)
        columns.append(
            Column(
                "stress",
                say("book-max", name="σ vM"),
                np.concatenate([_peak_stress(plan, r) for r in listed]),
                "stress",
            )
        )
    table = plan.by_result(listed, [numbers("member", say("book-member"), np.arange(count))], [], columns)
    note = [say("book-extremes-note"), plan.remarks(listed, live=False)]
    yield titled(say("book-extremes"), say("book-extremes-title"), note, table)
