"""Units. Inside cadlink everything is in kN, m, rad and K."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

Dimension: TypeAlias = tuple[int, int]  # powers of force and of length

NUMBER, FORCE, LENGTH, MOMENT, LINE_LOAD = (0, 0), (1, 0), (0, 1), (1, 1), (1, -1)
STRESS, UNIT_WEIGHT, AREA, MODULUS, INERTIA, WARPING = (1, -2), (1, -3), (0, 2), (0, 3), (0, 4), (0, 6)
FARTHEST = 1e12  # beyond it a coordinate has too few digits left
GRAVITY = 9.81  # m/s², turns weight into mass

_LBF = 4.4482216152605e-3
FORCES = {"N": 1e-3, "kN": 1.0, "MN": 1e3, "kgf": 9.80665e-3, "tf": 9.80665, "lbf": _LBF, "kip": 1e3 * _LBF}
LENGTHS = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048}
_PSI = _LBF / 0.0254**2
STRESSES = {"Pa": 1e-3, "kPa": 1.0, "MPa": 1e3, "GPa": 1e6, "psi": _PSI, "ksi": 1e3 * _PSI}

_SURVEY_FOOT = 1200 / 3937
# $INSUNITS code: name and metres. Codes left out (ångströms, light years) count as no unit.
HEADER_UNITS = {
    1: ("in", 0.0254),
    2: ("ft", 0.3048),
    3: ("mi", 1609.344),
    4: ("mm", 1e-3),
    5: ("cm", 1e-2),
    6: ("m", 1.0),
    7: ("km", 1e3),
    9: ("mil", 2.54e-5),
    10: ("yd", 0.9144),
    14: ("dm", 0.1),
    15: ("dam", 10.0),
    16: ("hm", 100.0),
    21: ("usft", _SURVEY_FOOT),
    22: ("usin", _SURVEY_FOOT / 12),
    23: ("usyd", _SURVEY_FOOT * 3),
    24: ("usmi", _SURVEY_FOOT * 5280),
}
DRAWING_UNITS = dict(HEADER_UNITS.values())

_FORCES = {name.upper(): size for name, size in FORCES.items()}
_LENGTHS = {name.upper(): size for name, size in (LENGTHS | {"dm": 0.1}).items()}
_STRESSES = {name.upper(): size for name, size in STRESSES.items()}
_UNIT = re.compile(rf"({'|'.join(_FORCES)})?([/P]|[.·*]?)(?:({'|'.join(_LENGTHS)})\^?([2346])?)?")


def read_unit(text: str) -> tuple[float, Dimension] | None:
    """The size and the dimension of a unit such as KNPM, N/mm2 or cm4; None if it is none."""
    text = text.upper().replace(" ", "")
    if text in _STRESSES:
        return _STRESSES[text], STRESS
    if text == "KG/M3":
        return GRAVITY * 1e-3, UNIT_WEIGHT
    found = _UNIT.fullmatch(text)
    if not text or not found or (found[2] and not (found[1] and found[3])):
        return None
    power = int(found[4] or 1) * (-1 if found[2] in ("/", "P") else 1) if found[3] else 0
    return _FORCES.get(found[1], 1.0) * _LENGTHS.get(found[3], 1.0) ** power, (int(bool(found[1])), power)


@dataclass(frozen=True)
class Values:
    """What bare numbers mean, and what reports show."""

    force: str = "kN"
    length: str = "m"

    def size(self, dimension: Dimension) -> float:
        return FORCES[self.force] ** dimension[0] * LENGTHS[self.length] ** dimension[1]

    def shown(self, quantity: str) -> tuple[str, float]:
        """The name and the size of the unit in which a report shows a quantity."""
        return self._shown[quantity]

    @cached_property
    def _shown(self) -> dict[str, tuple[str, float]]:
        force, length = self.force, self.length
        us = length in ("in", "ft")
        small, table, stress = ("in", "in", "ksi") if us else ("mm", "cm", "MPa")
        return {
            "force": (force, self.size(FORCE)),
            "length": (length, self.size(LENGTH)),
            "moment": (f"{force}·{length}", self.size(MOMENT)),
            "line-load": (f"{force}/{length}", self.size(LINE_LOAD)),
            "soil": (f"{force}/{length}²", self.size(STRESS)),
            "weight": (f"{force}/{length}³", self.size(UNIT_WEIGHT)),
            "movement": (small, LENGTHS[small]),
            "rotation": ("mrad", 1e-3),
            "stress": (stress, STRESSES[stress]),
            "area": (f"{table}²", LENGTHS[table] ** 2),
            "modulus": (f"{table}³", LENGTHS[table] ** 3),
            "inertia": (f"{table}⁴", LENGTHS[table] ** 4),
            "warping": (f"{table}⁶", LENGTHS[table] ** 6),
            "mass": ("lb", 0.45359237) if us else ("kg", 1.0),
            "temperature": ("K", 1.0),
            "ratio": ("", 1.0),
        }
