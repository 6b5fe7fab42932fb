"""Writes docs/reference.md from the tables that the reader parses with: python scripts/build_reference.py"""

from collections.abc import Iterable
from pathlib import Path

from cadlink.common import units
from cadlink.import_.grammar.design import DESIGN_KEYS
from cadlink.import_.grammar.layers import CLADDING, ROLES, SYNONYMS
from cadlink.import_.grammar.statements import MATERIAL_KEYS, SECTION_KEYS, STATEMENTS
from cadlink.materials import BUILT_IN

PAGE = Path(__file__).parents[1] / "docs" / "reference.md"
EVERY_ROLE = ROLES | {"CLADDING": CLADDING}
LAYERS = {
    "BEAM": "A member that bends: section, then material. `PINNED` frees bending at both ends of the drawn line. "
    "`ROT` turns the section. `DIV` is its number of elements in a nonlinear run. `LY` and `LZ` state its buckling "
    "lengths",
    "COLUMN": "The same as `BEAM`",
    "BAR": "A member pinned at every joint, with no torsion. A load across it goes to its joints",
    "TIE": "A bar that carries no compression",
    "SUPPORT": "Holds directions, or has springs on those not held. `ROLLER` holds the up direction. `ANGLE` turns "
    "its axes: from level towards up in a plane, about the up axis in space. "
    "`NOTENSION`: it [can only push](modelling.md#supports-that-only-push)",
    "HINGE": "Frees bending, not torsion. With `K` it is semi-rigid. "
    "`SLIDING` [frees the axial force](modelling.md#sliding-ends) too",
    "JOINT": "Joins whatever passes through that point",
    "SOIL": "Winkler soil along local z, `K` per length of member. `NOTENSION`: it lies on the −z side and cannot pull",
    "RESTRAINT": "[Holds a member](drawing.md#restraints) sideways and against twist, for its checks only. `TOP` or "
    "`BOTTOM`: only that flange. `EVERY`: at that spacing along a line",
    "TAPER": "[Varies the depth](modelling.md#tapers) of the members under it, in mm, from its start to its end",
    "RIGIDLINK": "Its two ends [move as one body](modelling.md#rigid-links)",
    "RIGIDFLOOR": "The joints in it [move as one body in its plane](modelling.md#rigid-floors)",
    "LOAD": "The case's name, then components: see below",
    "CLADDING": "Walls and roof, for [wind and snow](loads/wind-and-snow.md). Ignored unless one of those is stated",
    "SECTION": "A drawn section: name, then material. `SCALE5` if it is drawn five times true size",
    "REBAR": "Bars in a drawn section: its name, then their material",
    "CONTROL": "The direction and the target of a nonlinear run",
    "MONITOR": "A name. The joint's movement is recorded at each step of a nonlinear run",
    "CADLINK": "Statements, one a line",
}
MEANINGS = {
    "TITLE": "Heads the report and the sheets",
    "UNITS": "The drawing unit, in place of the header's",
    "VALUES": "What bare numbers mean, and what reports show; default kN m",
    "MODEL": "`plane`, which also flattens stray coordinates, or `space`",
    "UP": "`y` or `z`: a space model with that axis up. After `MODEL plane`, it picks the plane",
    "TOLERANCE": "Ends closer than this are one joint",
    "LAYER": "Reads [an office's layer](drawing.md#an-offices-own-layers) as another, or as `IGNORE` (`IGNORAR`)",
    "REFERENCES": "Reads the [external references](dwg.md#external-references) beside the drawing; default `off`",
    "AT": "A marker at x;y or x;y;z, in drawing units",
    "GAP": "Accepts a real gap at that place, or every gap in a plane: `GAP X=30000`. In drawing units",
    "MATERIAL": "A material. With `CONCRETE` or `FC`, concrete",
    "LAW": "One band of a material's [stress-strain law](analyses/nonlinear.md#materials)",
    "SECTION": "A section known by numbers",
    "SELFWEIGHT": "Adds the members' weight to the case named, which may not be ON or OFF. Without it there is none",
    "COMBINATION": "Factors may be multiplied: `1.5*0.6*W`. "
    "A name that starts with ULS or ELU is ultimate; with SLS or ELS, serviceability",
    "CASE": "A case's kind, for [EN 1990](analyses/envelopes.md). With `PATTERN` (`ALTERNADA`) it acts on "
    "[any choice of spans](loads/moving.md)",
    "COMBINATIONS": "Builds the combinations of EN 1990, and checks [uplift](analyses/uplift.md). "
    "[Keys](analyses/envelopes.md#rules) choose the rules",
    "FACTORS": "γ, ξ and ψ for every case of a kind: a [national choice](analyses/envelopes.md#national-choices)",
    "NATIONAL": "The keys of `COMBINATIONS` and `DESIGN`, for where those do not give them",
    "WIND": "Makes the [wind](loads/wind-and-snow.md) cases. Also `QP` `CPI` `CSCD` `HEIGHT` `LENGTH` `POSITION`, "
    "or `OFF`",
    "SNOW": "Makes the [snow](loads/wind-and-snow.md#snow) cases. Also `CE` `CT`, or `OFF`",
    "SEISMIC": "An [earthquake](loads/earthquake.md) along one axis. Also `S` `TB` `TC` `TD` `PHI` `IMPORTANCE` "
    "`ECCENTRICITY` `DRIFT` `NU` `MODES`",
    "VEHICLE": "A [vehicle](loads/moving.md): its axles and the gaps between them",
    "INFLUENCE": "An [influence line](loads/moving.md#influence-lines) of that force at that place",
    "SHEAR": "Shear deformation, `on` or `off`; default off",
    "ANALYSIS": "`linear` or [`second-order`](analyses/second-order.md)",
    "IMPERFECTION": "A sway along `X`, `-X`, `Y` and so on",
    "BUCKLING": "[Buckling](analyses/buckling.md) factors of a case or combination",
    "VIBRATION": "[Frequencies](analyses/vibration.md). `MASS=G` takes the mass from that load",
    "NONLINEAR": "[Follows](analyses/nonlinear.md) a case or combination; default 40 steps",
    "DESIGN": "Checks each member to the standard of its material",
    "CRACKED": "The share of its elastic stiffness that [concrete](concrete.md) keeps in the analysis",
    "DEFLECTION": "The limit on [deflections](verdict.md#deflection)",
    "SWAY": "The limit on the [sway](verdict.md#sway) of each storey and of the whole height",
    "LANGUAGE": "`en` or `pt`",
    "PROJECT": "For the report and the title block",
    "OFFICE": "The same",
    "AUTHOR": "The same",
    "CHECKER": "The same",
    "LOGO": "A PNG or JPEG, found from the file that holds the statement",
    "TABLES": "`full` writes every result of a [large model](workbook.md#large-models); default `auto`",
    "PAPER": "A4 to A0; default A3",
    "DRAW": "Cases and combinations to [draw one by one](results-drawing.md#which-results-are-drawn), besides the "
    "envelopes",
    "VIEW": "Grid lines, or levels in metres with their sign, to draw square on in a space model",
}
LOADS = """\
| Component | On | Meaning |
|---|---|---|
| `FX FY FZ MX MY MZ` | a marker | A force or a moment in the drawing's axes |
| `F` | a line with one end on the structure | A force along the line, pointing at the structure |
| `QX QY QZ` | a line over members | Load per length of member |
| `PX PY PZ` | the same | Load per length projected square to that axis, as snow is given |
| `QA QS QN` | the same | Load along local x, y, z |
| `DT`, `DTZ` | the same | Uniform warming; the top (+z) face warmer than the bottom by this much |
| `AX AY AZ`, `APX APY APZ`, `AN` | a face | [Load per area](loads/areas.md): true, projected, or square to the face |
| `SPANX SPANY SPANZ` | the same | After the load: the deck spans along that axis only |
| `MOVING` | lines over members | With no component: the path of the case's [vehicle](loads/moving.md) |
| `UX UY UZ RX RY RZ` | a marker on a support | An imposed movement, in the support's axes |"""


def _code(words: Iterable[str]) -> str:
    return " ".join(f"`{word}`" for word in words)


def _options(first: str) -> str:
    return _code((*EVERY_ROLE[first].flags, *(f"{key}…" for key in EVERY_ROLE[first].keys if first != "LOAD")))


def page() -> str:
    layers = [
        f"| {_code((first, *role.synonyms))} | {role.on} | {_options(first)} | {LAYERS[first]} | `{role.example}` |"
        for first, role in EVERY_ROLE.items()
    ]
    words = [*SYNONYMS.items(), ("MOVEL", "MOVING"), ("LARGURA", "WIDTH")]
    options = [
        f"| `{option}` | {_code(word for word, same in words if same == option)} |"
        for option in dict.fromkeys(same for _, same in words)
    ]
    statements = [f"| `{s.example}` | {_code(s.synonyms)} | {MEANINGS[keyword]} |" for keyword, s in STATEMENTS.items()]
    materials = [
        f"| `{m.name}` | {m.E / 1e6:.3g} | {m.G / 1e6:.3g} | {m.weight} | {f'{m.alpha * 1e6:g}' if m.alpha else ''} "
        f"| {f'{(m.fy or m.fc or 0) / 1e3:g}' if m.fy or m.fc else ''} |"
        for m in BUILT_IN.values()
    ]
    parts = [
        "# Layers and statements\n\n<!-- Made by scripts/build_reference.py from the reader's tables. -->",
        "## Layers\n\nA name is words separated by `_` or spaces, in any letter case. A value is glued to its key "
        "(`QY-10`, `KY5E4`),\nand `P` between digits is a decimal mark (`QY-2P5`). Bare numbers are in kN, m, rad and "
        "K; `ROT` and `ANGLE`\nare in degrees. A unit may follow: `UY-10MM`, `MZ200NMM`, `QY-2KIPPFT`.",
        "\n".join(["| First word | On | Options | Meaning | Example |", "|---|---|---|---|---|", *layers]),
        "\n".join(["| Option | In Portuguese |", "|---|---|", *options]),
        f"## Loads\n\n{LOADS}\n\n`QY-2TO-6` varies linearly along the line. Components can share a layer: "
        "`LOAD_W_FX5_MZ2`.",
        "## Statements\n\nThey come from the files of [`CADLINK_SETTINGS`](commands.md#environment), then from text "
        "on layer `CADLINK`, top to\nbottom, then `--settings FILE`, then `--set`; the later wins. Numbers may have a "
        "decimal comma, and `#` starts a comment.",
        "\n".join(["| Statement | Portuguese | Meaning |", "|---|---|---|", *statements]),
        f"`MATERIAL` takes {_code(MATERIAL_KEYS)}.\n`SECTION` takes {_code(SECTION_KEYS)}.\n"
        "There every value with a dimension carries its unit. One that is left out is an error only where it is "
        "needed.\n`NU` is 0.3 unless given, or 0.2 for concrete.",
        f"`DESIGN` takes {_code(DESIGN_KEYS)}:\nsee [steel](steel.md#statement), [timber](timber.md#statement) and "
        "[concrete](concrete.md#statements). In Portuguese it is\n`DIMENSIONAMENTO EUROCODIGO`, and the choices are "
        "`banzo` or `centro`, `geral` or `laminados`, `frio` or `quente`, and\n`media` or `curta`.",
        f"## Units\n\n| Kind | Units |\n|---|---|\n| Force | {_code(units.FORCES)} |\n"
        f"| Length | {_code(units.LENGTHS)} |\n"
        f"| Stress | {_code(units.STRESSES)} |\n| Drawing | {_code(units.DRAWING_UNITS)} |",
        "## Materials\n\nA catalogue section with no material is S235; a shape such as `ROUND20`, or a section known "
        "by numbers, must name one.\nOnly `DESIGN` reduces steel's strength for thickness. Timber has "
        "[more grades](timber.md#grades), and `MATERIAL` defines any other.",
        "\n".join(
            ["| Name | E, GPa | G, GPa | kN/m³ | 10⁻⁶/K | fy or fck, MPa |", "|---|---|---|---|---|---|", *materials]
        ),
    ]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8", newline="\n")
