"""The verdict on the first page. Its formulas follow an edit of the checks' cells, by the verdict's own rule."""

import math
from collections.abc import Sequence

from cadlink.design.verdict import Check
from cadlink.export.workbook.deflections import LIMIT, DeflectionTable
from cadlink.export.workbook.design import DesignTables
from cadlink.export.workbook.layout import Column, Table, Text, literal
from cadlink.export.workbook.plan import Plan
from cadlink.export.workbook.stresses import StressTable
from cadlink.export.workbook.styles import status_tones
from cadlink.text import say


class VerdictTable:
    def __init__(
        self,
        plan: Plan,
        stress: StressTable | None,
        deflection: DeflectionTable | None,
        design: DesignTables | None,
        zones: Sequence[Table],
    ) -> None:
        self._zones = zones  # of wind and snow
        self._design = design if design and design.live else None
        self.plan, self.verdict, self._stress = plan, plan.results.verdict, stress
        checks = self.verdict.checks
        editable = [check.code == "deflection" and bool(deflection and deflection.live) for check in checks]
        kinds = ["" if check.form == "number" else check.form for check in checks]
        columns = [
            Column("name", say("book-check"), [c.name for c in checks], width=150),
            Column(
                "value",
                say("book-value"),
                [c.value for c in checks],
                "number",
                lambda row: self._value(checks[row]),
                own_digits=True,
                kinds=kinds,
            ),
            Column(
                "limit",
                say("book-limit"),
                [c.limit for c in checks],
                "number",
                style=lambda row: "input" * editable[row],
                kinds=[kind or "plain" for kind in kinds],
            ),
            Column(
                "status",
                say("book-status"),
                [c.word for c in checks],
                formula=lambda row: self._status(checks[row], editable[row]),
                style="strong",
                tones=status_tones(),
            ),
            Column("remark", say("book-remark"), [self._remark(c) for c in checks], width=100, span=2),
        ]
        self.table = Table(columns, whole=True, tight=True)
        self.names = {LIMIT: lambda: self.table.cell("limit", editable.index(True), True)} if any(editable) else {}

    def _remark(self, check: Check) -> str:
        """With the place of each member and joint that it names."""
        model, grid, words = self.plan.model, self.plan.grid, [check.message]
        for key, number in (pair for remark in check.remarks for pair in remark.values) if grid.lines else ():
            if key == "member" and isinstance(number, int):
                start, end = (grid.place(model.joints[joint]) for joint in model.ends[number - 1])
                words.append(say("book-member-lies", member=number, start=start, end=end))
            elif key in ("joint", "head") and isinstance(number, int):
                words.append(say("book-joint-lies", joint=number, place=grid.place(model.joints[number - 1])))
        return " ".join(dict.fromkeys(words))

    def _value(self, check: Check) -> str | None:
        stress = check.value if check.code == "stress" else None
        if stress is not None and self._stress and math.isclose(stress, self._stress.highest):
            return f"MAX({','.join(self._stress.table.ranges('used'))})"
        if check.code == "members" and self._design:
            return f"MAX({','.join(self._design.groups.ranges('used'))})"
        return None

    def _status(self, check: Check, editable: bool) -> str | None:
        failed, unchecked = literal(say("status-fail")), literal(say("status-open"))
        within = unchecked if check.partial else literal(say("status-pass"))
        if check.code == "members" and self._design:
            groups, review = self._design.groups, literal(say("status-review"))
            within = f"IF({_count(groups, 'status', 'status-review')}>0,{review},{within})"
        if editable and check.value:
            return f"IF({{limit}}>0,IF({{value}}<{{limit}},{failed},{within}),{unchecked})"
        return f"IF({{value}}>{{limit}},{failed},{within})" if self._value(check) else None

    def text(self) -> Text:
        judged = sum(check.word != say("status-noted") for check in self.verdict.checks)
        good, open_, bad, edited = (say(f"verdict-{key}") for key in ("pass", "open", "fail", "edited"))
        moved = say("book-climate-edited")

        def formula() -> str:
            passed = _count(self.table, "status", "status-pass")
            rest = f"IF({passed}={judged},{literal(good)},{literal(open_)})"
            rest = f"IF({_count(self.table, 'status', 'status-fail')}>0,{literal(bad)},{rest})"
            for tables, words in ((self._zones, moved), ([self.plan.factors] if self.plan.live else [], edited)):
                if edits := "+".join(_count(table, "edited", "book-edited") for table in tables):
                    rest = f"IF({edits}>0,{literal(words)},{rest})"
            return rest

        tones = {good: "good", open_: "open", bad: "bad", edited: "open", moved: "open"}
        return Text(self.verdict.message, "verdict", formula, tones)


def _count(table: Table, key: str, word: str) -> str:
    return "+".join(f"COUNTIF({cells},{literal(say(word))})" for cells in table.ranges(key))
