"""Sway is never left to the user. Critical loads are from Timoshenko and Gere, Theory of Elastic Stability."""

import math

import pytest
from designs import E, checks, designed, profile, steps, worst
from pytest import approx
from scipy.optimize import brentq

import cadlink
from cadlink.design.segments import Segments

COLUMN, H = "COLUMN_HEB200_S275", 4.0
EI = E * profile("HEB200").Iy


def column(drawn, x, base, load):
    drawn.line(COLUMN, (x, 0), (x, H)).line("RESTRAINT", (x, 0), (x, H)).marker(base, (x, 0))
    return drawn.marker(f"LOAD_P_FY-{load}", (x, H)) if load else drawn


def close_below(exact):
    """The cubic's error is taken off, so the value is never high, and at most 2% low."""
    return approx(0.99 * exact, rel=0.0105)


def test_a_flagpole_that_steadies_a_leaning_column():
    """With P on it and Q on the leaning one, tan(kH)/kH = 1 + P/Q."""
    drawn = column(designed(), 0, "SUPPORT_FIXED", 300).line("BAR_CHS244.5x10_S355", (0, H), (5, H), (5, 0))
    drawn.marker("SUPPORT_PINNED", (5, 0)).marker("LOAD_P_FY-600", (5, H))
    k = brentq(lambda x: math.tan(x) / x - 1.5, 0.1, 1.5)
    assert steps(checks(drawn)[0])["Ncr,y"] == close_below(k**2 * EI / H**2)


def test_an_unloaded_flagpole_takes_the_sway_of_what_leans_on_it():
    """The imperfection's force Q/200, amplified by 1/(1 − 1/αcr) with αcr = 3EI/QH²: EN 1993-1-1 5.3.2 and (5.4)."""
    drawn = column(designed(), 0, "SUPPORT_FIXED", 0).line("BAR_CHS244.5x10_S355", (0, H), (5, H), (5, 0))
    drawn.marker("SUPPORT_PINNED", (5, 0)).marker("LOAD_P_FY-1000", (5, H))
    critical = 0.985 * 3 * EI / (1000 * H**2)
    assert steps(checks(drawn)[0])["My,Ed"] == approx(1000 / 200 * H / (1 - 1 / critical), rel=0.02)


@pytest.mark.parametrize("base", ["SUPPORT_PINNED", "SUPPORT_FIXED"])
def test_a_portal(base):
    """With G = 6 Ib H / Ic L: kH tan kH = G on pinned bases, and −kH / tan kH = G on fixed ones."""
    drawn = column(column(designed(), 0, base, 500), 6, base, 500).line("BEAM_IPE300_S275", (0, H), (6, H))
    ratio = 6 * E * profile("IPE300").Iy * H / (EI * 6)
    pinned = base.endswith("PINNED")
    k = brentq(
        lambda x: (x * math.tan(x) if pinned else -x / math.tan(x)) - ratio, *((0.1, 1.57) if pinned else (1.58, 3.14))
    )
    assert steps(checks(drawn)[0])["Ncr,y"] == approx(0.985 * k**2 * EI / H**2, rel=0.015)  # the columns shorten too


def test_a_column_on_a_spring_tips_over():
    """P = kH"""
    drawn = column(designed(), 0, "SUPPORT_PINNED", 300).marker("SUPPORT_KX200", (0, H))
    assert steps(worst(drawn))["Ncr,y"] == close_below(200 * H)


def test_a_weak_brace_elsewhere_does_not_condemn_a_column():
    alone = column(designed(), 0, "SUPPORT_FIXED", 600)
    both = column(designed(), 0, "SUPPORT_FIXED", 600).line("COLUMN_SHS40x40x4_S275", (3, 0), (3, H))
    both.marker("SUPPORT_FIXED", (3, 0)).marker("LOAD_P_FY-20", (3, H))
    sound, weak = checks(both)
    assert (sound.utilisation, weak.status) == (approx(worst(alone).utilisation), "fail")


def test_crossed_ties_brace_though_gravity_slackens_both():
    drawn = column(column(designed(), 0, "SUPPORT_PINNED", 500), 6, "SUPPORT_PINNED", 500)
    drawn.line("BAR_CHS114.3x5_S355", (0, H), (6, H)).line("TIE_ROUND30_S275", (0, 0), (6, H))
    results = cadlink.solve(drawn.line("TIE_ROUND30_S275", (6, 0), (0, H)).model())
    assert len(results["ULS1"].slack) == 2
    assert steps(results.design.members[0])["Ncr,y"] == approx(math.pi**2 * EI / H**2)


def test_bowing_is_not_counted_twice_in_second_order():
    def used(*statements):
        drawn = column(designed("", *statements), 0, "SUPPORT_PINNED", 1200).marker("SUPPORT_UX", (0, H))
        return worst(drawn.line("LOAD_P_QX15", (0, 0), (0, H)))

    first, second = used(), used("ANALYSIS second-order")
    assert (second.clause, second.utilisation) == ("6.3.3 (6.61)", approx(first.utilisation))


@pytest.mark.parametrize("stiffness", [2, 10, 21, 40, 100])
def test_a_fixed_column_with_a_spring_at_its_top(stiffness):
    """Sway and bowing act together: tan kH = kH − (kH)³ EI / cH³, with `stiffness` = cH³/EI."""
    drawn = column(designed(), 0, "SUPPORT_FIXED", 4000).marker(f"SUPPORT_KX{stiffness * EI / H**3:.3f}", (0, H))
    k = brentq(lambda x: math.sin(x) - (x - x**3 / stiffness) * math.cos(x), 1.58, 4.49)
    assert steps(worst(drawn))["Ncr,y"] == approx(k**2 * EI / H**2, rel=0.015)


@pytest.mark.parametrize("pull", [1500, 1550])
def test_an_overloaded_bar_fails_where_tension_undoes_the_work_of_the_chords(pull):
    """The upright bar rights the frame as hard as the flagpole tips it. The level one takes 3000 kN: (6.5)."""
    drawn = column(designed(), 0, "SUPPORT_FIXED", 1500).line("BAR_CHS244.5x10_S355", (0, H), (5, H), (5, 0))
    drawn.marker("SUPPORT_PINNED", (5, 0)).marker(f"LOAD_P_FY{pull}", (5, H))
    level = worst(drawn.marker("LOAD_P_FX3000", (5, H)).marker("LOAD_P_FX-2999", (0, H)))
    assert level.status == "fail"
    assert level.utilisation == approx(3000 / (355e3 * profile("CHS244.5x10").A), rel=0.005)


def test_a_post_that_is_pulled_on_the_whole_and_buckles_has_a_sane_utilisation():
    """Its upper half is a cantilever under 1000 kN, on a foot that gives: the critical load is under π²EI/4H²."""
    drawn = designed().line(COLUMN, (0, 0), (0, 2 * H)).line("RESTRAINT", (0, 0), (0, 2 * H))
    drawn.marker("SUPPORT_FIXED", (0, 0)).marker("LOAD_P_FY-1000", (0, 2 * H)).marker("LOAD_P_FY2100", (0, H))
    assert 1000 / (math.pi**2 * EI / (4 * H**2)) < worst(drawn).utilisation < 1000


def test_forces_that_are_no_numbers_pass_no_member(monkeypatch):
    monkeypatch.setattr(Segments, "with_sway", lambda _, block: block.forces * math.nan)
    results = cadlink.solve(column(designed(), 0, "SUPPORT_FIXED", 10).model())
    assert [(member.status, member.utilisation) for member in results.design.members] == [("open", None)]
    assert results.verdict.status == "open"
