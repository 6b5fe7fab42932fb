"""The words of layer names, and a name once understood. ROLES drives parsing, suggestions and the reference page."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from cadlink.common.files import fold
from cadlink.common.units import FORCE, LENGTH, LINE_LOAD, MOMENT, NUMBER, STRESS, Dimension, Values, read_unit
from cadlink.model import ACTIONS, AREA_ACTIONS, DIRECTIONS, LINE_ACTIONS, SPRINGS

SPANS = ("SPANX", "SPANY", "SPANZ")
_SPAN_WORDS = {f"VAO{span[-1]}": span for span in SPANS}
SUPPORT_WORDS = {
    "ENCASTRADO": "FIXED",
    "ENCASTRAMENTO": "FIXED",
    "ENGASTE": "FIXED",
    "ENGASTADO": "FIXED",
    "DUPLO": "PINNED",
    "SIMPLES": "ROLLER",
    "MOVEL": "ROLLER",
}
SYNONYMS = SUPPORT_WORDS | _SPAN_WORDS | {"SUPERIOR": "TOP", "INFERIOR": "BOTTOM", "CADA": "EVERY"}
SYNONYMS |= {"DESLIZANTE": "SLIDING"}
LENGTHS = ("LY", "LZ")  # buckling lengths
CLOSEST = 0.05  # m between restraints


@dataclass(frozen=True)
class Role:
    """What may follow a first word."""

    synonyms: tuple[str, ...]
    on: str  # the geometry that it takes
    example: str
    flags: tuple[str, ...] = ()
    keys: dict[str, Dimension] = field(default_factory=dict)  # words with a value glued on
    named: bool = False  # other words make a name


def _six(names: Sequence[str], along: Dimension, about: Dimension) -> dict[str, Dimension]:
    return dict(zip(names, [along] * 3 + [about] * 3))


LOADS = {
    **_six(ACTIONS, FORCE, MOMENT),
    "F": FORCE,
    **{key: NUMBER if key.startswith("DT") else LINE_LOAD for key in LINE_ACTIONS},
    **_six(DIRECTIONS, LENGTH, NUMBER),
}
_PLACING = {"ROT": NUMBER} | dict.fromkeys(LENGTHS, LENGTH)
HOLDS = ("FIXED", "PINNED", "ROLLER", *DIRECTIONS)
ROLES = {
    "BEAM": Role(("VIGA",), "lines", "BEAM_IPE300_S275", ("PINNED",), _PLACING | {"DIV": NUMBER}, True),
    "COLUMN": Role(("PILAR",), "lines", "COLUMN_HEB200_ROT90", ("PINNED",), _PLACING | {"DIV": NUMBER}, True),
    "BAR": Role(("BARRA",), "lines", "BAR_L60x60x6", (), _PLACING, True),
    "TIE": Role(("TIRANTE",), "lines", "TIE_ROUND20_S355", (), {"ROT": NUMBER}, True),
    "SUPPORT": Role(
        ("APOIO",),
        "markers",
        "SUPPORT_PINNED_KRZ5000",
        (*HOLDS, "NOTENSION"),
        _six(SPRINGS, LINE_LOAD, MOMENT) | {"ANGLE": NUMBER},
    ),
    "HINGE": Role(("ROTULA",), "markers", "HINGE_K8000", ("SLIDING",), {"K": MOMENT}),
    "JOINT": Role((), "markers", "JOINT"),
    "SOIL": Role(("SOLO",), "lines", "SOIL_K20000_NOTENSION", ("NOTENSION",), {"K": STRESS}),
    "RESTRAINT": Role(
        ("TRAVAMENTO",), "markers or lines", "RESTRAINT_TOP_EVERY1.5", ("TOP", "BOTTOM"), {"EVERY": LENGTH}
    ),
    "TAPER": Role(("ESQUADRO", "MISULA"), "lines", "TAPER_700TO350"),
    "RIGIDLINK": Role(("LIGACAORIGIDA",), "lines", "RIGIDLINK"),
    "RIGIDFLOOR": Role(("PISORIGIDO",), "faces, or lines in a plane model", "RIGIDFLOOR"),
    "LOAD": Role(
        ("CARGA",),
        "markers, lines or faces",
        "LOAD_G_QY-10",
        (*SPANS, "MOVING"),
        LOADS | dict.fromkeys(AREA_ACTIONS, STRESS),
        True,
    ),
    "SECTION": Role(("SECCAO", "SECAO"), "outlines", "SECTION_BOX1_S355", (), {"SCALE": NUMBER}, True),
    "REBAR": Role((), "circles", "REBAR_COL1_B500", (), {}, True),
    "CONTROL": Role((), "markers", "CONTROL_UY_TO-40MM", DIRECTIONS, {"TO": LENGTH}),
    "MONITOR": Role((), "markers", "MONITOR_TIP", (), {}, True),
    "CADLINK": Role((), "text", "CADLINK"),
}
# Apart from ROLES: an architect's layer of this name means nothing until WIND or SNOW is stated.
CLADDING = Role(("REVESTIMENTO",), "faces, or lines in a plane model", "CLADDING_SPANY", SPANS, {"WIDTH": LENGTH})
MEMBERS = {"BEAM": "beam", "COLUMN": "beam", "BAR": "bar", "TIE": "tie"}
FIRST_WORDS = {word: first for first, role in ROLES.items() for word in (first, *role.synonyms)}
# Without DESIGN, a name that only resembles a restraint's is the drafter's own.
# So is one that resembles a shaping word's, though it is told that it is ignored.
SHAPING = ("TAPER", "RIGIDLINK", "RIGIDFLOOR")
USUAL_WORDS = {word: first for word, first in FIRST_WORDS.items() if first not in ("RESTRAINT", *SHAPING)}

_NUMBER = r"[+-]?(?:\d+(?:[.,P]\d+)?|\.\d+)(?:E[+-]?\d+)?"
VALUE = re.compile(rf"([A-Z]+?)({_NUMBER})(?:TO({_NUMBER}))?((?:[A-Z]+[23]?)?)")
# Words of a drafter's own layers, in the singular.
ANNOTATION = {
    *("GRID", "MARK", "NOTE", "TEXT", "LABEL", "TAG", "SYMBOL", "DIM", "DIMENSION", "HATCH", "DETAIL", "OUTLINE"),
    *("EIXO", "MALHA", "MARCA", "NOTA", "TEXTO", "LEGENDA", "SIMBOLO", "COTA", "TRAMA", "PORMENOR", "CONTORNO"),
}
Range: TypeAlias = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Layer:
    """A layer's name, understood."""

    role: str
    flags: frozenset[str] = frozenset()
    values: dict[str, Range] = field(default_factory=dict)  # in kN and m; both ends are equal unless it varies
    name: str = ""  # of the section, the load case or the monitor
    material: str = ""
    marked: bool = False  # a restraint's layer takes markers and lines: this is its meaning for a marker

    def value(self, key: str, default: float = 0.0) -> float:
        return self.values[key][0] if key in self.values else default

    @property
    def takes_faces(self) -> bool:
        if self.role in ("CLADDING", "RIGIDFLOOR"):
            return not self.values
        return self.role == "LOAD" and bool(self.values) and self.values.keys() <= set(AREA_ACTIONS)

    @property
    def takes_markers(self) -> bool:
        if self.role == "LOAD":
            return bool(self.values) and self.values.keys() <= {*ACTIONS, *DIRECTIONS}
        return self.marked or (self.role in ROLES and ROLES[self.role].on == "markers")

    @property
    def allows_markers(self) -> bool:
        return self.takes_markers or self.role == "RESTRAINT"


@dataclass(frozen=True)
class Names:
    """What the words of a layer can refer to."""

    values: Values
    materials: Collection[str]
    is_section: Callable[[str], bool]
    sections: Callable[[], Collection[str]]  # for suggestions
    designing: bool = False  # there is a DESIGN statement


def bare(layer: str) -> str:
    """Without an xref's prefix."""
    return re.split(r"\||\$\d+\$", layer)[-1]


def words_of(layer: str) -> list[str]:
    return [word for word in re.split(r"[_ ]+", fold(bare(layer))) if word]


def role_of(layer: str) -> str | None:
    words = words_of(layer)
    return FIRST_WORDS.get(words[0]) if words else None


def flange_of(layer: Layer) -> int:
    """As `Restraint.flange`. To hold both flanges is to hold the whole section."""
    return ("TOP" in layer.flags) - ("BOTTOM" in layer.flags)


def is_option(word: str) -> bool:
    found = VALUE.fullmatch(word)
    return word == "PINNED" or bool(found and found[1] in ("ROT", "DIV", "SCALE"))


def reads_as_component(word: str) -> bool:
    found = VALUE.fullmatch(word)
    is_value = found and found[1] in LOADS and (not found[4] or read_unit(found[4]))
    return bool(is_value) and not re.fullmatch(r"F\d", word)


def is_cladding(layer: str) -> bool:
    first, *later = words_of(layer) or [""]
    return first in ("CLADDING", *CLADDING.synonyms) and not any(w.removesuffix("S") in ANNOTATION for w in later)
