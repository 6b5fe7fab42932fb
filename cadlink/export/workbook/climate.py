"""Generated wind and snow: the calculation of their pressures, their cases, and the zones of each case."""

from collections.abc import Iterator, Sequence

import numpy as np

from cadlink.design.members import Part
from cadlink.export.workbook.calculation import Calculation, cited
from cadlink.export.workbook.layout import Block, Column, Sheet, Table, Text, heading, literal, titled
from cadlink.export.workbook.mathematics import REFERENCE
from cadlink.export.workbook.plan import Plan
from cadlink.model import Climate, Zone
from cadlink.text import phrase, say

WIDTHS = (74, 160, 108, 120, 150, 56, 52)  # the symbols are longer than a member's


class ClimateTables:
    def __init__(self, plan: Plan, kind: str, climate: Climate) -> None:
        """`kind` is wind or snow."""
        self.plan, self.kind, self.climate = plan, kind, climate
        self.calculation = Calculation([Part(phrase(f"book-{kind}-pressures"), climate.steps)], WIDTHS)
        self.zones = self._zones()

    def sheets(self) -> Iterator[Sheet]:
        kind, cases = self.kind, self.climate.cases
        name, zones = say(f"book-{kind}-sheet"), say(f"book-{kind}-zones")
        meanings = [
            f"{case.meaning}. {say('book-same-as', names=', '.join(case.same))}" if case.same else str(case.meaning)
            for case in cases
        ]
        listed = [
            Column("case", say("book-case"), [case.name for case in cases], style="strong", span=2),
            Column("meaning", say("book-meaning"), meanings, width=100, span=5),
        ]
        blocks: list[Block] = [
            Text(say(f"book-{kind}-title"), "title"),
            Text(say("book-climate-note", sheet=zones)),
            Text(say("climate-building", building=self.climate.building), "body"),
            Text(say(f"book-{kind}-basis"), "body"),
            Text(say(f"book-{kind}-left-out"), "body"),
            *self.calculation.blocks(),
            heading(say("book-made-cases")),
            Table(listed, tight=True),
        ]
        yield Sheet(name, blocks, WIDTHS)
        note = [say(f"book-{kind}-zones-note", sheet=name), say("book-zones-strip") * self.plan.model.plane]
        yield titled(zones, say(f"book-{kind}-zones-title"), note, self.zones)

    def _zones(self) -> Table:
        areas: dict[str, dict[Zone, float]] = {case.name: {} for case in self.climate.cases}
        for face in self.plan.model.area_loads:
            if face.zone and (own := areas.get(face.case)) is not None:
                own[face.zone] = own.get(face.zone, 0.0) + face.area
        rows = [(case, zone) for case, own in areas.items() for zone in sorted(own, key=lambda zone: zone.name)]
        zones, steps = [zone for _, zone in rows], self.climate.steps
        columns = [
            Column("case", say("book-case"), [case for case, _ in rows], style="strong"),
            Column("zone", say("book-zone"), [zone.name for zone in zones]),
            Column("clause", say("book-clause"), [cited(steps[zone.steps[0]].clause) for zone in zones]),
            Column("area", say("book-area"), [areas[case][zone] for case, zone in rows], "surface"),
        ]
        if self.kind == "wind":
            outside, inside = (
                [[n for n in self._used(zone) if steps[n].symbol.startswith(symbol)] for zone in zones]
                for symbol in ("qp", "cp")
            )
            columns += [
                self._column("qp", "qp(ze)\n[kN/m²]", [own[0] for own in outside]),
                self._column("cpe", "cpe,10", [zone.steps[0] for zone in zones]),
                self._column("cpi", "cpi", [own[-1] for own in inside]),
            ]
        else:
            columns.append(self._column("mu", "μ", [zone.steps[0] for zone in zones]))
        net = self._column("net", say(f"book-{self.kind}-net") + "\n[kN/m²]", [zone.steps[1] for zone in zones])
        edited = say("book-edited")

        def changed(row: int) -> str:
            return f'IF(ABS({{net}}{-zones[row].net:+.15G})>1E-9,{literal(edited)},"–")'

        since = Column("edited", say("book-since-run"), ["–"] * len(rows), formula=changed, tones={edited: "open"})
        return Table([*columns, net, since], np.array([case for case, _ in rows]), tight=True)

    def _used(self, zone: Zone) -> list[int]:
        """The steps in the formula of its net pressure, from left to right."""
        return [int(n) for n in REFERENCE.findall(self.climate.steps[zone.steps[1]].formula or "")]

    def _column(self, key: str, title: str, steps: Sequence[int]) -> Column:
        values = [self.climate.steps[n].value for n in steps]
        return Column(key, title, values, "ratio", lambda row: self.calculation.cell(steps[row]))


def climates(plan: Plan) -> list[ClimateTables]:
    given = {"wind": plan.model.wind, "snow": plan.model.snow}
    return [ClimateTables(plan, kind, climate) for kind, climate in given.items() if climate and climate.cases]
