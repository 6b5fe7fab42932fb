"""A table's columns as they are shown: in the report's units, with their digits and widths."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from cadlink.common.units import Values
from cadlink.export.workbook.layout import Column, Table
from cadlink.export.workbook.styles import pattern, pixels, unit_of

PADDING = 18  # pixels of indent and margin in a cell
INDENT = 10
WIDEST = 300


@dataclass(frozen=True)
class Shown:
    column: Column
    header: str
    values: list[Any]
    size: float
    pattern: str
    width: int
    wraps: bool
    finite: bool  # all its values are sure to be


def shown(table: Table, units: Values) -> list[Shown]:
    """Columns of one quantity share their digits."""
    largest: dict[str, float] = {}
    for column in table.columns:
        if column.quantity:
            largest[column.quantity] = max(largest.get(column.quantity, 0.0), _largest(column))
    force, moment = largest.get("force", 0.0), largest.get("moment", 0.0)
    largest |= {"force": max(force, moment / 100), "moment": max(moment, force / 100)}  # a trifle needs no more digits
    return [_shown(column, units, largest.get(column.quantity, 0.0)) for column in table.columns]


def padding(column: Column) -> int:
    return PADDING - INDENT * column.flush


def _largest(column: Column) -> float:
    values = column.values
    if isinstance(values, np.ndarray):
        return float(np.abs(values[np.isfinite(values)]).max(initial=0.0))
    return max((abs(v) for v in values if isinstance(v, int | float) and math.isfinite(v)), default=0.0)


def _shown(column: Column, units: Values, largest: float) -> Shown:
    (unit, size), given = unit_of(column.quantity, units), column.values
    header = f"{column.heading}\n[{unit}]" if unit else column.heading
    texts, finite = set[str](), False
    if column.quantity and isinstance(given, np.ndarray):
        noise = 0.0 if column.own_digits or column.quantity == "tiny" else 1e-12 * largest
        scaled = np.where(np.abs(given) <= noise, 0.0, given) / size
        values, finite = scaled.tolist(), bool(np.isfinite(scaled).all())
    else:
        values = given.tolist() if isinstance(given, np.ndarray) else list(given)
        values = [v / size if isinstance(v, int | float) else v for v in values] if size != 1 else values
        texts = {v for v in values if isinstance(v, str)} | set(column.tones)
    number = pattern(column.quantity, size, largest / size) if column.quantity else "General"
    digits = len(f"{_largest(column) / size:.0f}") + min(len(number), 6) if column.quantity else 0
    longest = max(map(pixels, sorted(texts, key=len)[-20:]), default=0.0)
    head = max(pixels(word, bold=True) for word in [*_halves(column.heading), f"[{unit}]"])
    width = column.width or math.ceil(max(min(longest, WIDEST), head, 6.7 * min(digits, 13), 24) + PADDING)
    return Shown(column, header, values, size, number, width, longest + padding(column) > width, finite)


def _halves(heading: str) -> list[str]:
    """A long heading takes two lines."""
    words = heading.split(" ")
    if len(heading) <= 10 or len(words) == 1:
        return [heading]
    cuts = ([" ".join(words[:n]), " ".join(words[n:])] for n in range(1, len(words)))
    return min(cuts, key=lambda halves: max(map(len, halves)))
