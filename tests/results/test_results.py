"""Stresses and envelopes, against hand calculations."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from structures import beam, solved

from cadlink.design.deflection.lines import Lines
from cadlink.design.deflection.spans import deflections
from cadlink.results.envelopes import Envelope
from cadlink.results.field import MY, VZ
from cadlink.results.result import find_peak_stresses
from cadlink.results.stresses import stresses

L = 6.0


def at_root(drawn):
    result = solved(drawn)["P"]
    found = stresses(result.model, result.field.stations)
    return {name: values[0] for name, values in vars(found).items()}


def test_a_rectangle_under_everything():
    """N/A, M/W about both axes, 1.5 V/A at the centre."""
    found = at_root(
        beam(2, "FIXED", None, "MODEL space", layer="BEAM_RECT100x200_S235").marker("LOAD_P_FX40_FZ-10_MZ5", (2, 0))
    )
    bending = 20 / (0.1 * 0.2**2 / 6) + 5 / (0.2 * 0.1**2 / 6)
    assert [found[key] for key in ("axial", "top", "bottom")] == approx([2000, bending, -bending])
    assert [found["least"], found["greatest"], found["mean_shear"]] == approx([2000 - bending, 2000 + bending, 500])
    assert found["peak_shear"] == approx(750, rel=0.01)
    assert found["utilisation"] == approx(np.hypot(2000 + bending, np.sqrt(3) * 750) / 235e3, rel=1e-4)


def test_shear_and_torsion_add_on_a_round_bar():
    """Tr/J, plus 1.5 V/A as the elastic solution has it for Poisson's ratio 0: V/A at the rim."""
    drawn = beam(1, "FIXED", None, "MODEL space", layer="BEAM_ROUND100_S235").marker("LOAD_P_FZ-10_MX1", (1, 0))
    assert at_root(drawn)["peak_shear"] == approx(16 / (np.pi * 0.1**3) + 10 / (np.pi * 0.05**2), rel=0.01)


def test_an_unsymmetric_polygon_bends_askew_in_space_only():
    """Right triangle: σ = −M (Iz z − Iyz y) / (Iy Iz − Iyz²); held in its plane, −M z / Iy."""

    def stress(model):
        drawn = beam(2, "FIXED", None, model, layer="BEAM_TRI").section(
            "TRI", shapely.Polygon([(0, 0), (0.3, 0), (0, 0.6)]), "S235"
        )
        return at_root(drawn.marker("LOAD_P_FZ-1" if "space" in model else "LOAD_P_FY-1", (2, 0)))["greatest"]

    iy, iz, iyz = 0.3 * 0.6**3 / 36, 0.6 * 0.3**3 / 36, -(0.18**2) / 72
    assert stress("MODEL space") == approx(2 * (iz * 0.4 + iyz * 0.1) / (iy * iz - iyz**2))
    assert stress("MODEL plane") == approx(2 * 0.4 / iy)


def test_a_section_with_no_depth_has_no_bending_stress_rather_than_zero():
    found = at_root(beam(2, "FIXED", None, "SECTION S A=10cm2 IY=100cm4").marker("LOAD_P_FY-1", (2, 0)))
    assert np.isnan([found["top"], found["von_mises"], found["utilisation"]]).all()


def test_the_peak_stress_lies_between_stations():
    result = solved(beam(L, "PINNED", "ROLLER").line("LOAD_G_QY0TO-9", (0, 0), (L, 0)))["G"]
    rows, found = result.peak_stresses
    assert rows.x == approx([L / np.sqrt(3)], abs=1e-3)
    assert found.von_mises == approx([L**2 / np.sqrt(3) * 0.15 / 1e-4])


def two_spans(*statements):
    drawn = (
        beam(2 * L, "PINNED", "ROLLER", *statements)
        .marker("SUPPORT_ROLLER", (L, 0))
        .line("LOAD_G_QY-10", (0, 0), (2 * L, 0))
    )
    return solved(drawn.line("LOAD_QL_QY-4", (0, 0), (L, 0)).line("LOAD_QR_QY-4", (L, 0), (2 * L, 0)))


def test_an_envelope_names_what_governs_and_what_goes_with_it():
    """Two spans: the support moment is −(q₁ + q₂)L²/16, and the span moment R²/2q."""
    results = two_spans("CASE G = permanent", "CASE QL = imposed B", "CASE QR = imposed B", "COMBINATIONS EN1990")
    envelope, model = results.envelopes["ULS"], results.model
    reaction = 19.5 * L / 2 - (19.5 + 13.5) * L / 16
    least, greatest = envelope.members.values[0, MY]
    assert [least[MY], greatest[MY], greatest[VZ]] == approx(
        [-(19.5 + 19.5) * L**2 / 16, reaction**2 / 39, 0], abs=1e-8
    )
    assert model.factors(envelope.results[envelope.members.result[0, MY, 1]].name) == approx([1.35, 1.5, 0])
    assert envelope.reactions.values[0, 1, :, 1] == approx([10 * L / 2 - 26 * L / 16, reaction])
    assert envelope.outline(10).least[:, MY].min() == approx(least[MY])
    assert results.strength is envelope
    assert {r.name[:3] for r in results.service.results} == {"SLS"}


def test_a_case_that_no_combination_uses_stays_in_the_envelope():
    assert [r.name for r in two_spans("COMBINATION ULS = G + QL").envelopes["ALL"].results] == ["ULS", "QR"]


def test_a_stress_that_cannot_be_told_does_not_hide_behind_the_shear_at_a_pin():
    drawn = beam(L, "PINNED", "ROLLER", "SECTION S A=10cm2 IY=100cm4").line("LOAD_G_QY-1", (0, 0), (L, 0))
    assert np.isnan(solved(drawn)["G"].peak_stresses[1].utilisation).all()


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.booleans())
def test_screening_finds_what_a_search_of_every_combination_finds(seed, space):
    rng, up = np.random.default_rng(seed), "Z" if space else "Y"
    drawn = beam(L, "FIXED", "PINNED", f"MODEL {'space' if space else 'plane'}", layer="BEAM_UPN200_ROT10").marker(
        "JOINT", (2, 0)
    )
    drawn.line("SOIL_K9000", (3, 0), (5, 0)).line(f"LOAD_A_Q{up}-3TO5_QX1", (0, 0), (L, 0)).marker(
        f"LOAD_B_F{up}-4_MZ1", (2.7, 0)
    )
    drawn.line("LOAD_C_QY2", (1, 0), (4, 0)).marker("LOAD_C_MX0.3" if space else "LOAD_C_FX9", (1.2, 0))
    for n, (a, b, c) in enumerate(rng.normal(size=(30, 3))):
        drawn.set(f"COMBINATION K{n} = {a:+.3f}*A {b:+.3f}*B {c:+.3f}*C")
    quick = solved(drawn).envelopes["ALL"]
    slow = Envelope("ALL", quick.results)
    assert np.einsum("mqsq->mqs", quick.members.values) == approx(
        np.einsum("mqsq->mqs", slow.members.values), abs=1e-10
    )
    assert quick.stresses[2].von_mises == approx(slow.stresses[2].von_mises)
    each = np.array([result.peak_stresses[1].von_mises for result in quick.results])
    assert slow.stresses[2].von_mises == approx(each.max(axis=0))
    assert (slow.stresses[0] == each.argmax(axis=0)).all()
    lines = Lines(quick.results[0].model)
    assert deflections(lines, quick).deflection == approx(deflections(lines, slow).deflection)
    assert (quick.stresses[0] == slow.stresses[0]).all()
    assert quick.outline(6).least == approx(slow.outline(6).least)


def test_without_a_shear_area_the_peak_shear_is_not_known():
    """V/A, or V over the shear area."""
    load = "LOAD_P_FY-10", (2, 0)
    bare = at_root(beam(2, "FIXED", None, "SECTION B A=100cm2 IY=1e4cm4 H=300mm", layer="BEAM_B_M").marker(*load))
    assert bare["mean_shear"] == approx(1000) and np.isnan(bare["peak_shear"])
    assert at_root(beam(2, "FIXED", None).marker(*load))["peak_shear"] == approx(2000)


@pytest.mark.parametrize("degrees", [30, 90, -120])
def test_forces_about_the_axes_of_a_turned_section(degrees):
    """Turning the section is turning the load the other way."""
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))

    def root(layer, load):
        drawn = beam(2, "FIXED", None, "MODEL space", "UP z", layer=layer).marker(f"LOAD_P_{load}", (2, 0))
        return {key: values[0] for key, values in solved(drawn)["P"].member(0).items()}

    turned, plain = root(f"BEAM_S_M_ROT{degrees}", "FZ-10"), root("BEAM_S_M", f"FY{-10 * s:.9f}_FZ{-10 * c:.9f}")
    assert [turned["My"], turned["Mz"], turned["My_section"]] == approx([-20, 0, -20 * c], abs=1e-8)
    for key in ("Vy", "Vz", "My", "Mz"):
        assert turned[f"{key}_section"] == approx(plain[key], abs=1e-7)
    assert "My_section" not in plain


@pytest.mark.parametrize("at_once", [1, 2, 100])
def test_peak_stresses_found_together_are_each_results_own(monkeypatch, at_once):
    """Bending alone, M/W: qL²/8 at midspan, and Pab/L under the load. Shear is too small to move the peak."""
    monkeypatch.setattr("cadlink.results.result.AT_ONCE", at_once)
    drawn = beam(L, "PINNED", "ROLLER", layer="BEAM_RECT100x200_S235").line("LOAD_G_QY-10", (0, 0), (L, 0))
    results = solved(drawn.marker("LOAD_P_FY-9", (2, 0)).marker("LOAD_Q_FY-0.006", (5, 0)))
    find_peak_stresses(results[name] for name in "GPQ")
    for name, x, moment in (("G", 3, 45), ("P", 2, 12), ("Q", 5, 0.005)):
        rows, found = results[name].peak_stresses
        assert rows.member.tolist() == [0] and rows.x == approx([x], abs=1e-3)
        assert found.greatest == approx([moment / (0.1 * 0.2**2 / 6)])
