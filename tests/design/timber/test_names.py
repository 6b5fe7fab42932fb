"""Grades on layers: slips, and names that drawings had given other meanings."""

import pytest
from designs import span

import cadlink
from cadlink.materials import grade_of


def read(layer, *statements):
    return span(layer, 4, "", *statements).line("LOAD_P_QY-1", (0, 0), (4, 0)).model()


@pytest.mark.parametrize("name", ["C14", "c18", "D40", "GL28h", "GL32C"])
def test_a_grade_needs_no_statement(name):
    assert grade_of(read(f"BEAM_RECT100x200_{name}").members[0].material).name == name.upper()


@pytest.mark.parametrize(("name", "hint"), [("C19", "C18"), ("GL24", "GL24C"), ("C25", "C25-30"), ("C55-67", "C50-60")])
def test_an_unknown_grade(name, hint):
    with pytest.raises(cadlink.CadlinkError, match=f"There is no material {name}.*Did you mean .*{hint}"):
        read(f"BEAM_RECT100x200_{name}")


@pytest.mark.parametrize(("section", "severity"), [("RECT300x500", "warning"), ("RECT100x200", "note")])
def test_c30_may_be_meant_as_concrete(section, severity):
    assert [d.severity for d in read(f"BEAM_{section}_C30").diagnostics if "C30-37" in str(d.text)] == [severity]


def test_a_material_of_the_drawing_s_own_keeps_its_figures_and_is_not_checked_as_the_grade():
    model = read("BEAM_RECT100x200_C18", "MATERIAL C18 E=8GPa WEIGHT=5kN/m3")
    assert (model.members[0].material.E, model.members[0].material.weight) == (8e6, 5)
    assert [gap.key for gap in cadlink.solve(model).design.members[0].gaps] == ["gap-material"]


def test_a_concrete_named_c30_stays_concrete():
    model = read("BEAM_RECT300x500_C30", "MATERIAL C30 CONCRETE FC=30MPa E=33GPa")
    assert model.members[0].material.fc == 30e3 and not any(d.code.startswith("grade") for d in model.diagnostics)


@pytest.mark.parametrize(
    ("layer", "material"), [("BEAM_C20_S275", "S275"), ("BEAM_C20_C24", "C24"), ("BEAM_C20_C18", "C18")]
)
def test_a_section_named_c20_stays_a_section(layer, material):
    member = read(layer, "SECTION C20 A=32cm2 IY=1910cm4 IZ=148cm4 IT=12cm4 H=200mm").members[0]
    assert (member.section.name, member.material.name) == ("C20", material)


def test_a_column_s_mark_is_no_grade():
    assert read("COLUMN_C16", "LAYER COLUMN_C16 = COLUMN_HEB200_S275").members[0].material.name == "S275"
    with pytest.raises(cadlink.CadlinkError, match="There is no section C16"):
        read("COLUMN_C16")
