"""Formulas, as LibreOffice calculates them."""

import pytest
from pytest import approx

import cadlink
from cadlink.export.workbook import book
from cadlink.export.workbook.layout import Column, Table, titled

CASES = [
    *("linear/" + name for name in ("weight-and-combination", "bar-inclined-roller", "hinges", "truss-fan", "y-up")),
    *("linear/" + name for name in ("mixed-space", "settlement-and-spring", "catalogue", "grillage", "mast")),
    *("analysis/" + name for name in ("ties", "second-order-sway", "vibration", "semi-rigid", "temperature")),
    *("sections/angle", "sections/composite", "soil/lift-off", "drawings/far", "nonlinear/steel-pushover"),
]


def skew_frame(*statements):
    """Turned and unsymmetric sections under skew bending and torsion, away from the origin."""
    frame = cadlink.Sketch().line("COLUMN_HEB200_S275_ROT30", (5, 7, 1), (5, 7, 4)).marker("SUPPORT_FIXED", (5, 7, 1))
    frame.line("BEAM_L150x150x15", (5, 7, 4), (7, 7, 4)).line("BEAM_RHS200x100x8_ROT90", (5, 7, 4), (5, 9, 4))
    frame.marker("SUPPORT_UX_KZ500_ANGLE25", (5, 9, 4)).marker("LOAD_Q_FX2_FY-1_FZ-3_MX1", (6.3, 7, 4))
    return frame.set(
        "\n".join(["SELFWEIGHT G", "CASE G = permanent", "CASE Q = imposed B", "COMBINATIONS EN1990", *statements])
    )


def upright(up, across):
    """A turned cantilever in another plane than XY."""
    tip = tuple(3 * a + 2 * u for a, u in zip(across, up))
    frame = cadlink.Sketch().line("BEAM_UPN200_ROT20", (0, 0, 0), tuple(2 * u for u in up), tip)
    return frame.marker("SUPPORT_FIXED", (0, 0, 0)).marker("LOAD_G_FZ-2", tip).set("COMBINATION ULS = 1.35*G")


def differences(stored, fresh):
    for sheet in stored.formulas:
        for cell in (cell for row in sheet for cell in row if cell.data_type == "f"):
            old, new = (report.values[sheet.title][cell.coordinate].value for report in (stored, fresh))
            # Noise is stored as 0; moments of 1e3 summed at coordinates of 1e6 m keep six decimals.
            if old is None or new != (old if isinstance(old, str) else approx(old, rel=1e-9, abs=1e-6)):
                yield stored.path.name, sheet.title, cell.coordinate, cell.value, old, new


def test_libreoffice_does_recalculate(tmp_path, recalculated):
    table = Table([Column("a", "A", [2.0], "number"), Column("b", "B", [99.0], "number", "{a}*3")])
    book.save([titled("Wrong", "Wrong", "", table)], tmp_path / "wrong.xlsx")
    assert recalculated(tmp_path / "wrong.xlsx")[0].row("Wrong")["B"] == 6


def test_every_formula_is_stored_with_its_value(report, drawing, beam, recalculated, monkeypatch):
    stored = [report(drawing(name)) for name in CASES]
    stored += [report(beam("DEFLECTION L/250")), report(beam("VALUES kip ft", "DEFLECTION L/300"), "pt")]
    stored += [report(skew_frame("DEFLECTION L/200")), report(skew_frame("VALUES N mm"), "pt")]
    stored += [report(upright((0, 0, 1), across)) for across in ((1, 0, 0), (0, 1, 0))]
    monkeypatch.setattr("cadlink.export.workbook.plan.LARGE", 1)
    monkeypatch.setattr("cadlink.export.workbook.plan.LONGEST", 12)
    stored.append(report(skew_frame("DEFLECTION L/200")))
    fresh = recalculated(*(each.path for each in stored))
    assert [found for pair in zip(stored, fresh) for found in differences(*pair)] == []


def test_formulas_reach_across_continued_sheets(report, recalculated, monkeypatch):
    spans = cadlink.Sketch().set("COMBINATION ULS = 1.35*G\nDEFLECTION L/250")
    for n in range(30):
        spans.line("BEAM_IPE300", (n, 0), (n + 1, 0)).marker("SUPPORT_PINNED", (n, 0))
    spans.line("LOAD_G_QY-10", (0, 0), (30, 0))
    monkeypatch.setattr(book, "ROWS", 25)
    monkeypatch.setattr(book, "HELD", 1)
    stored = report(spans)
    assert {"Members (2)", "Reactions (3)", "Stresses (2)"} <= set(stored.values.sheetnames)
    assert list(differences(stored, *recalculated(stored.path))) == []


@pytest.mark.parametrize(
    "sheet", ["Equilibrium", "Reactions", "Displacements", "Member forces", "Stresses", "Take-off"]
)
def test_what_a_checker_traces_is_a_formula(report, beam, sheet):
    last = list(report(beam()).rows(sheet, formulas=True)[-1].values())
    assert sum(str(cell).startswith("=") for cell in last) >= 2


def test_skew_bending_is_a_formula(report):
    rows = report(skew_frame()).rows("Stresses", formulas=True)
    assert [str(row["σ M [MPa]"])[0] for row in rows] == ["="] * 3


def test_edits_give_the_right_new_values(report, beam, recalculated, tmp_path):
    def edited(name, sheet, old, new):
        made = report(beam("DEFLECTION L/250")).formulas
        (cell,) = (c for row in made[sheet] for c in row if c.value == old and c.font.color.rgb == "FF0000FF")
        cell.value = new
        made.save(tmp_path / f"{name}.xlsx")
        return tmp_path / f"{name}.xlsx"

    edits = [("factor", "Combinations", 1.5, 3), ("yield", "Sections", 355, 150), ("limit", "Summary", 250, 500)]
    factor, weaker, stricter = recalculated(*(edited(*edit) for edit in edits))
    # Statics of a simple span: R = qL/2 + P/2 and M = qL²/8 + PL/4. IPE300: Wel,y = 557.1 cm³, Iy = 8356 cm⁴.
    reaction, moment = 1.35 * 30 + 3 * 10, 1.35 * 45 + 3 * 30
    assert factor.row("Reactions", Result="ULS1", Joint=1)["FY [kN]"] == approx(reaction)
    assert max(row["My [kN·m]"] for row in factor.rows("Member forces", Result="ULS1")) == approx(moment)
    assert [row["Σ FY [kN]"] for row in factor.rows("Equilibrium", Result="ULS1")] == approx([-141, 141, 0], abs=1e-9)
    assert factor.row("Stresses")["|σ| [MPa]"] == approx(moment * 1e3 / 557.1, rel=1e-3)
    assert factor.verdict == "OUT OF DATE"
    assert weaker.row("Stresses")["Utilisation"] == approx(weaker.row("Stresses")["σ vM [MPa]"] / 150)
    assert (weaker.check("Stress over yield")["Status"], weaker.verdict) == ("FAILS", "NOT SATISFIED")
    sag = (5 * 10 * 6**4 / 384 + 20 * 6**3 / 48) / (210e6 * 8356e-8)
    assert stricter.row("Deflections")["Utilisation"] == approx(sag / (6 / 500), rel=1e-3)
    assert (stricter.check("Deflection")["Status"], stricter.verdict) == ("FAILS", "NOT SATISFIED")


@pytest.mark.parametrize(("analysis", "adds"), [("linear", True), ("second-order", False)])
def test_combinations_are_formulas_only_where_results_add_up(report, beam, analysis, adds):
    made = report(beam(f"ANALYSIS {analysis}"))
    cell = made.rows("Reactions", formulas=True, Result="ULS1")[0]["FY [kN]"]
    assert isinstance(cell, str) == adds
    assert made.says("nothing follows an edit here", "Combinations") != adds
