"""One element stands for all of its make. Members of unlike lengths, in one model, against closed forms."""

import numpy as np
import pytest
from pytest import approx
from structures import EA, EI, EIZ, GAS, GJ, joint, sketch, solved

LENGTHS = np.array([0.4, 3.0, 7.5, 40.0])


def side_by_side(*statements, markers=(), lines=()):
    """Along X, each fixed at its start. `markers` are layers and fractions of the length."""
    drawn = sketch("MODEL SPACE", *statements)
    for y, length in enumerate(LENGTHS):
        for layer in ("BEAM_S_M", *lines):
            drawn.line(layer, (0, y, 0), (length, y, 0))
        for layer, at in (("SUPPORT_FIXED", 0), *markers):
            drawn.marker(layer, (at * length, y, 0))
    results = solved(drawn)
    return results, [joint(results.model, length, y, 0) for y, length in enumerate(LENGTHS)]


def test_tips_of_cantilevers():
    """PL/EA, PL³/3EI and TL/GJ; with the load at a third, Pa²(3L − a)/6EI; under a line load, qL⁴/8EI."""
    tip = [(f"LOAD_P_{action}1", 1) for action in ("FX", "FY", "FZ", "MX")]
    results, tips = side_by_side(markers=[*tip, ("LOAD_A_FZ1", 1 / 3)], lines=["LOAD_Q_QZ1"])
    L = LENGTHS
    expected = np.column_stack([L / EA, L**3 / (3 * EIZ), L**3 / (3 * EI), L / GJ])
    assert results["P"].displacements[tips, :4] == approx(expected, rel=1e-9)
    assert results["A"].displacements[tips, 2] == approx((L / 3) ** 2 * (3 * L - L / 3) / (6 * EI), rel=1e-9)
    assert results["Q"].displacements[tips, 2] == approx(L**4 / (8 * EI), rel=1e-9)


@pytest.mark.parametrize(
    ("statement", "markers", "more"),
    [("SHEAR on", [], LENGTHS / GAS), ("", [("HINGE_K5000", 0)], LENGTHS**2 / 5000)],
)
def test_shear_and_springs_do_not_scale_with_the_length(statement, markers, more):
    """To PL³/3EI, shear adds PL/GAs and a spring at the root PL²/k."""
    results, tips = side_by_side(statement, markers=[*markers, ("LOAD_P_FZ1", 1)])
    assert results["P"].displacements[tips, 2] == approx(LENGTHS**3 / (3 * EI) + more, rel=1e-9)
