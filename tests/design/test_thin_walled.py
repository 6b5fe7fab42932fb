"""Critical moments and loads of a run, against closed forms and published factors."""

import math

import numpy as np
import pytest
from designs import E, G, designed, profile, span, steps, strut, worst
from pytest import approx

import cadlink
from cadlink.design.elastic import elastic_of
from cadlink.design.segments import Segments
from cadlink.results.field import MY, VZ

L = 6.0
BEAM = "BEAM_IPE300_S275"


def three_factor(c1, c2, height, length=L):
    """Mcr as in NCCI SN003."""
    p = profile("IPE300")
    euler = math.pi**2 * E * p.Iz / length**2
    return c1 * euler * (math.sqrt(p.Iw / p.Iz + G * p.It / euler + (c2 * height) ** 2) - c2 * height)


def end_moments(drawn, first, last):
    return drawn.marker(f"LOAD_P_MZ{-first}", (0, 0)).marker(f"LOAD_P_MZ{last}", (L, 0))


def test_uniform_moment():
    """Timoshenko and Gere, Theory of Elastic Stability, 6.2."""
    assert worst(end_moments(span(BEAM, L), 10, 10)).values["Mcr"] == approx(three_factor(1, 0, 0), rel=2e-4)


@pytest.mark.parametrize("level", [1, 0, -1])
@pytest.mark.parametrize(
    ("load", "factors"), [("spread", [(1.127, 0.454), (1.132, 0.459)]), ("point", [(1.348, 0.630), (1.365, 0.553)])]
)
def test_loads_at_three_heights(load, factors, level):
    """Between, or within 1% of, what C1 and C2 of NCCI SN003 and of ENV 1993-1-1 annex F give."""
    drawn = span(BEAM, L)
    drawn.line("LOAD_P_QY-8", (0, 0), (L, 0)) if load == "spread" else drawn.marker("LOAD_P_FY-24", (3, 0))
    results = cadlink.solve(drawn.model())
    segments = Segments(
        results.strength,
        elastic_of(results.model, [None] * len(results.model.profiles[0]), [False] * len(results.model.profiles[0])),
    )
    ((_, forces, _),) = segments.sample(results.strength)
    factor = segments.frame(0)[1].in_bending(forces[..., :3, MY], forces[..., :3, VZ], level, np.ones((1, 1), bool))
    published = [three_factor(c1, c2, 0.15 * level) for c1, c2 in factors]
    assert 0.99 * min(published) < 36 * factor[0, 0] < 1.01 * max(published)


@pytest.mark.parametrize(("load", "factor"), [("tip", 4.013), ("spread", 12.85 / 2)])
def test_cantilever(load, factor):
    """A narrow rectangle loaded at its centroid: Timoshenko and Gere, 6.3."""
    drawn = designed("LOADS=centre").line("BEAM_RECT10x200_S275", (0, 0), (L, 0)).marker("SUPPORT_FIXED", (0, 0))
    drawn.marker("LOAD_P_FY-0.1", (L, 0)) if load == "tip" else drawn.line("LOAD_P_QY-0.1", (0, 0), (L, 0))
    p = profile("RECT10x200")
    assert worst(drawn).values["Mcr"] == approx(factor * math.sqrt(E * p.Iz * G * p.It) / L, rel=3e-3)


def test_held_along_one_flange():
    """With the tension flange held, it turns about that flange: Trahair, Flexural-Torsional Buckling of Structures.
    With the compression flange held it cannot buckle."""
    p, a = profile("IPE300"), 0.15
    expected = (G * p.It + math.pi**2 * E * (p.Iw + p.Iz * a**2) / L**2) / (2 * a)
    hogging, sagging = (end_moments(span(BEAM, L), m, m).line("RESTRAINT_TOP", (0, 0), (L, 0)) for m in (-10, 10))
    assert worst(hogging).values["Mcr"] == approx(expected, rel=1e-3)
    assert worst(sagging).values["Mcr"] is None


def test_a_column_twists_about_the_flange_that_is_held():
    """Timoshenko and Gere, 5.6; NcrT of EN 1993-1-1 BB.3.3.1."""
    p, a = profile("IPE300"), 0.15
    expected = (G * p.It + math.pi**2 * E * (p.Iw + p.Iz * a**2) / L**2) / (p.polar + a**2)
    found = steps(worst(strut(BEAM, L, 300).line("RESTRAINT_BOTTOM", (0, 0), (L, 0))))
    assert found["Ncr,z"] == approx(expected, rel=1e-3)


def test_a_restraint_halves_the_length_and_so_does_a_stated_one():
    expected = approx(three_factor(1, 0, 0, L / 2), rel=1e-3)
    assert worst(end_moments(span(BEAM, L), 10, 10).marker("RESTRAINT", (3, 0))).values["Mcr"] == expected
    assert worst(end_moments(span(f"{BEAM}_LZ3", L), 10, 10)).values["Mcr"] == expected
    assert worst(end_moments(span(f"{BEAM}_LZ9", L), 10, 10)).values["Mcr"] == approx(
        three_factor(1, 0, 0, 9), rel=1e-3
    )


def test_torsional_flexural_buckling_of_a_channel():
    """EN 1993-1-3 (6.35), for a short channel that is held about its weak axis only."""
    p, length = profile("UPN200"), 2.0
    flexural = math.pi**2 * E * p.Iy / length**2
    twisting, beta = (G * p.It + math.pi**2 * E * p.Iw / 0.5**2) / p.polar, 1 - p.ys**2 / p.polar
    ratio = twisting / flexural
    expected = flexural / (2 * beta) * (1 + ratio - math.sqrt((1 - ratio) ** 2 + 4 * (1 - beta) * ratio))
    assert steps(worst(strut("COLUMN_UPN200_S275_LZ0.5", length, 300)))["Ncr,T"] == approx(expected)


@pytest.mark.parametrize(("other", "holds"), [("twin", False), ("soft", False), ("support", True)])
def test_a_side_member_holds_only_if_it_leads_to_something_held(other, holds):
    def beam(drawn, y):
        drawn.line(BEAM, (0, y, 0), (L, y, 0)).line("LOAD_P_QZ-10", (0, y, 0), (L, y, 0))
        return drawn.marker("SUPPORT_PINNED_RX", (0, y, 0)).marker("SUPPORT_UY_UZ_RX", (L, y, 0))

    alone = worst(beam(designed("", "UP z"), 0)).values["Mcr"]
    drawn = beam(designed("", "UP z"), 0).line("BAR_CHS88.9x5_S355", (3, 0, 0), (3, 2, 0))
    if other == "twin":
        beam(drawn, 2)
    else:
        drawn.marker("SUPPORT_PINNED" if other == "support" else "SUPPORT_UX_UZ_KY1", (3, 2, 0))
    assert (worst(drawn).values["Mcr"] > 1.005 * alone) == holds


def test_an_unequal_angle_is_weaker_with_its_long_toe_in_compression():
    """Mcr = Pz (√(β²/4 + GIt/Pz) ± β/2). AISC 360, table C-F10.1, gives βw = 5.48 in for 8 × 4 in, so about 137 mm."""
    p, found = profile("L200x100x10"), []
    for sign in (1, -1):  # about the strong axis, as the section is turned to stand on it
        drawn = span(f"BEAM_L200x100x10_S275_ROT{-math.degrees(p.angle):.4f}", L)
        found.append(worst(end_moments(drawn, 5 * sign, 5 * sign)).values["Mcr"])
    euler = math.pi**2 * E * p.Iz / L**2
    root = math.sqrt(0.137**2 / 4 + G * p.It / euler)
    assert found == approx([euler * (root - 0.137 / 2), euler * (root + 0.137 / 2)], rel=0.015)
