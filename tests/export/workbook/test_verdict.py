"""The verdict says that all is well only when everything was checked."""

from dataclasses import replace

import pytest
import shapely
from pytest import approx

import cadlink

LIMIT = "DEFLECTION L/250"


def column(load, *statements):
    """A 4 m pin-ended HEB200, which buckles in its plane at π²EI/L² = 7379 kN."""
    made = cadlink.Sketch().line("COLUMN_HEB200_M", (0, 0), (0, 4)).marker(f"LOAD_G_FY-{load}", (0, 4))
    made.marker("SUPPORT_PINNED", (0, 0)).marker("SUPPORT_UX", (0, 4)).marker("LOAD_G_FX1", (0, 2))
    return made.set("\n".join(["MATERIAL M E=210GPa FY=2000MPa", "BUCKLING G", LIMIT, *statements]))


def test_stress_and_deflection_alone_are_not_conclusive(report, beam):
    made = report(beam(LIMIT))
    assert (made.verdict, made.check("Member design")["Status"]) == ("NOT CONCLUSIVE", "NOT CHECKED")
    assert [made.check(name)["Status"] for name in ("Stress over yield", "Deflection")] == ["OK", "OK"]
    assert made.says("Not covered: connections", "Summary") and made.says("no buckling or code check", "Stresses")
    assert made.says("as if they met at one point", "Stresses")
    assert made.says("Member 1 (IPE300), ULS1.") and made.says("Member 1 (IPE300), SLS1.")


@pytest.mark.parametrize(
    ("layer", "statements", "check", "status"),
    [
        ("BEAM_IPE300", [], "Deflection", "NOT CHECKED"),
        ("BEAM_RECT300x600_C30-37", [LIMIT], "Stress over yield", "NOT CHECKED"),
        ("BEAM_S1_S355", [LIMIT, "SECTION S1 A=54cm2 IY=8356cm4"], "Stress over yield", "NOT CHECKED"),
        ("BEAM_IPE300", [LIMIT, "SELFWEIGHT D"], "Combinations", "REVIEW"),
        ("BEAM_IPE300", [LIMIT, "AT 0;0 = SUPPORT_UZ", "MODEL plane"], "Warnings", "REVIEW"),
        ("BEAM_IPE300", ["DEFLECTION L/500"], "Deflection", "FAILS"),
        ("BEAM_IPE220_S235", ["DEFLECTION L/50"], "Stress over yield", "FAILS"),
    ],
)
def test_what_is_not_checked_or_fails_shows(report, beam, layer, statements, check, status):
    made = report(beam(*statements, layer=layer))
    assert made.check(check)["Status"] == status
    assert made.verdict == ("NOT SATISFIED" if status == "FAILS" else "NOT CONCLUSIVE")


def test_one_unchecked_member_does_not_hide_behind_checked_ones(report, beam):
    made = report(beam(LIMIT).line("BEAM_RECT200x400_C24", (6, 0), (6.5, 0)))
    assert made.check("Stress over yield")["Status"] == "NOT CHECKED"
    assert "1 of 2 (RECT200x400)" in made.check("Stress over yield")["Remark"]
    assert made.row("Stresses", Member=2)["Utilisation"] == "n/a"


def test_the_shear_at_a_pin_does_not_stand_for_a_bending_stress_that_is_not_known(report, beam):
    made = report(beam("SECTION S1 A=54cm2 IY=8356cm4", layer="BEAM_S1_S355"))
    assert (made.row("Stresses")["σ vM [MPa]"], made.row("Stresses")["Utilisation"]) == ("n/a", "n/a")
    assert {row["max σ vM [MPa]"] for row in made.rows("Extremes")} == {"n/a"}


def test_the_concrete_of_a_composite_is_not_checked(report, beam):
    sketch = beam(LIMIT, layer="BEAM_MIX").section("MIX", shapely.box(0, 0, 0.3, 0.02), "S355")
    made = report(sketch.section("MIX", shapely.box(0, 0.02, 0.3, 0.6), "C30-37"))
    assert 0 < made.check("Stress over yield")["Value"] < 1
    assert made.check("Stress over yield")["Status"] == "NOT CHECKED"


def test_a_missing_result_is_named(report, beam):
    results = cadlink.solve(beam(LIMIT).model())
    made = report(replace(results, by_name={name: results[name] for name in results if name != "Q"}))
    assert (made.verdict, made.check("Results")["Remark"]) == ("NOT CONCLUSIVE", "No result for Q.")


def test_no_loads(report):
    made = report(cadlink.Sketch().line("BEAM_IPE300", (0, 0), (3, 0)).marker("SUPPORT_FIXED", (0, 0)).set(LIMIT))
    assert made.verdict == "NOT CONCLUSIVE"
    assert made.says("There are no loads.", "Summary") and made.says("none: the model was built in code")
    assert "Take-off" in made.values and "Reactions" not in made.values


@pytest.mark.parametrize(("load", "status"), [(500, "OK"), (2000, "REVIEW"), (8000, "FAILS")])
def test_buckling_factor(report, load, status):
    made = report(column(load))
    assert made.check("Critical load factor")["Value"] == approx(7379 / load, rel=1e-3)
    assert made.row("Buckling")["Critical load factor"] == approx(7379 / load, rel=1e-3)
    assert made.check("Critical load factor")["Status"] == status
    assert made.verdict == ("NOT SATISFIED" if status == "FAILS" else "NOT CONCLUSIVE")


@pytest.mark.parametrize(("rise", "load"), [(0.4, 30), (2, 700)])
def test_a_ridge_that_sinks_does_not_pass(report, rise, load):
    """Two bars of length l and rise h: δ = P l³ / (2 EA h²)."""
    truss = cadlink.Sketch().line("BAR_ROUND30_S460", (0, 0), (5, rise), (10, 0)).marker(f"LOAD_G_FY-{load}", (5, rise))
    made = report(truss.marker("SUPPORT_PINNED", (0, 0)).marker("SUPPORT_PINNED", (10, 0)).set(LIMIT))
    drop = load * (25 + rise**2) ** 1.5 / (2 * 210e6 * 7.0686e-4 * rise**2)
    assert made.check("Deflection")["Value"] == approx(10 / drop, rel=2e-3)
    assert (made.check("Deflection")["Status"], made.verdict) == ("FAILS", "NOT SATISFIED")


def test_sway_has_its_row_and_its_sheet(report):
    """Ph³/3EI"""
    post = cadlink.Sketch().line("COLUMN_S_S355", (0, 0), (0, 3)).marker("SUPPORT_FIXED", (0, 0)).set("SWAY H/300")
    made = report(post.set("SECTION S A=100cm2 IY=10000cm4").marker("LOAD_W_FX35", (0, 3)))
    assert (made.check("Sway")["Value"], made.check("Sway")["Status"]) == (approx(200), "FAILS")
    assert made.row("Sway")["Utilisation"] == approx(1.5)


def test_every_kind_of_warning_is_on_the_first_sheet_and_every_warning_in_the_notes(report, drawing):
    model = drawing("drawings/twice")
    warnings = [d for d in model.diagnostics if d.severity == "warning"]
    made = report(model)
    assert len(warnings) > 1
    assert all(made.says(d.describe()[1:], "Summary") for d in {d.code: d for d in reversed(warnings)}.values())
    assert all(made.says(d.message, "Notes") for d in warnings)


def test_the_stress_check_stays_a_formula_when_members_tie_within_rounding(report):
    twins = cadlink.Sketch()
    for y, load in ((0, "10"), (5, "10.000000000001")):
        twins.line("BEAM_IPE300", (0, y), (6, y)).line(f"LOAD_G_QY-{load}", (0, y), (6, y))
        twins.marker("SUPPORT_PINNED", (0, y)).marker("SUPPORT_ROLLER", (6, y))
    (row,) = report(twins).rows("Summary", formulas=True, first="Check", Check="Stress over yield")
    assert str(row["Value"]).startswith("=MAX(") and row["Status"].startswith("=IF(")
