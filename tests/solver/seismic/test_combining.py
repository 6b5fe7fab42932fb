import numpy as np
import pytest
from shaking import QUAKE, post, post_shear, table
from structures import EI, codes, sketch, solved

from cadlink.results.envelopes import Envelope
from cadlink.results.field import MY, VZ, N
from cadlink.solver.analysis import solve
from cadlink.solver.varying.arranging import solve_any

KINDS = "CASE G = permanent\nCASE Q = imposed B PATTERN\nCOMBINATIONS EN1990"


def frame(*statements, layer="BEAM_S_M"):
    drawn = sketch(f"SEISMIC EX ALONG=X {QUAKE}", *statements).line(layer, (0, 4), (6, 4), (10, 4))
    for x in (0, 6, 10):
        drawn.line(layer, (x, 0), (x, 4)).marker("SUPPORT_FIXED", (x, 0))
    return (
        drawn.line("LOAD_G_QY-20", (0, 4), (10, 4))
        .line("LOAD_Q_QY-9", (0, 4), (10, 4))
        .marker("LOAD_G_FY-30", (2.3, 4))
    )


@pytest.mark.parametrize("sign", "+-")
def test_the_static_part_plus_and_minus_the_earthquake(sign):
    results = solved(post(f"COMBINATION E = G {sign} 2*EX").marker("LOAD_G_FX3", (0, 3)))
    found, force = results.own_envelopes["E"], 2 * post_shear()
    assert found.reactions.values[0, 0, :, 0] == pytest.approx([-3 - force, -3 + force])
    assert np.abs(found.members.values[0, MY, :, MY]).max() == pytest.approx(3 * (3 + force))
    assert found.members.values[0, N, :, N] == pytest.approx([-40, -40])
    assert found.displacements.values[1, 0, 1, 0] == pytest.approx((3 + 1.5 * force) * 9 / EI)
    with pytest.raises(KeyError, match="seismic"):
        results["E"]


def test_every_sign_meets_the_worst_shear():
    results = solved(frame("CASE G = permanent", "CASE Q = imposed B", "COMBINATION E = G + EX"))
    x, beam = np.array([0.0, 1.2, 5.7]), int(results.model.lengths.argmax())
    static, size = (own.field.sample(np.full(3, beam), x) for own in (results["G"], results.each("EX")[0]))
    inner = [result for result in results.each("E") if result.inner]
    assert {result.signs[:2] for result in inner} == {(n, m) for n in (1, -1) for m in (1, 0, -1)}
    assert set(np.sign(static[:, MY])) == {1, -1}
    for result in inner:
        found = result.field.sample(np.full(3, beam), x)
        assert found[:, N] == pytest.approx(static[:, N] + result.signs[0] * size[:, N])
        assert found[:, MY] == pytest.approx(static[:, MY] + (result.signs[1] or np.sign(static[:, MY])) * size[:, MY])
        assert np.abs(found[:, VZ]) == pytest.approx(np.abs(static[:, VZ]) + size[:, VZ])


def test_a_turned_support_has_its_own_bounds():
    """A roller on a slope takes a force square to it alone."""
    drawn = sketch(f"SEISMIC EX ALONG=X {QUAKE} MASS=G").line("BEAM_S_M", (0, 0), (0, 3), (4, 3), (4, 0))
    drawn.marker("SUPPORT_PINNED", (0, 0)).marker("SUPPORT_ROLLER_ANGLE30", (4, 0)).marker("LOAD_G_FY-40", (0, 3))
    most = solved(drawn).each("EX")[0]
    assert most.reactions[1, 0] > 1
    assert most.support_reactions[1, :2] == pytest.approx([0, np.hypot(*most.reactions[1, :2])], abs=1e-6)


def test_stress_takes_the_worst_signs_in_space():
    quakes = [f"SEISMIC E{a} ALONG={a} {QUAKE} MASS=G" for a in "XY"]
    drawn = table(*quakes, "COMBINATION E = G + EX + 0.3*EY", column="COLUMN_RHS300x200x10")
    results = solved(drawn.marker("LOAD_G_FX9_FY4", (0, 0, 3)))
    column = int(np.flatnonzero(results.model.kinds == "beam")[0])
    sizes = [np.abs(own.field.ends[column, 0]) for own in (results["G"], results.each("EX")[0], results.each("EY")[0])]
    forces, section = np.array([1, 1, 0.3]) @ np.array(sizes), results.model.members[column].section
    points = np.vstack([own for _, own in section.fibres(results.model.members[column].material)])
    bending = (np.abs(points) @ [forces[5] / section.Iz, forces[4] / section.Iy]).max()
    which, _, found = results.own_envelopes["E"].stresses
    assert -found.least[column] == pytest.approx(forces[0] / section.A + bending)
    assert results.each("E")[which[column]].inner


def test_an_envelope_of_sums_and_of_earthquakes_is_that_of_each_result():
    results = solved(frame(KINDS))
    mixed = results.strength
    assert {result.additive for result in mixed.results} == {True, False}
    assert mixed.name not in results.envelopes
    assert not any(result.signs for result in results.service.results)
    each = [Envelope("", [result]) for result in mixed.results if not result.inner]
    for side, pick in enumerate((np.min, np.max)):
        wanted = pick([np.einsum("mqq->mq", own.members.values[:, :, side]) for own in each], axis=0)
        assert np.einsum("mqq->mq", mixed.members.values[:, :, side]) == pytest.approx(wanted, abs=1e-8)
    wanted = np.max([result.peak_stresses[1].von_mises for result in mixed.results], axis=0)
    which, _, found = mixed.stresses
    assert found.von_mises == pytest.approx(wanted)
    assert [mixed.results[n].peak_stresses[1].von_mises[m] for m, n in enumerate(which)] == pytest.approx(wanted)
    seen = np.concatenate([own for own, _ in mixed.samples(np.zeros(1, int), np.zeros(1), np.zeros(1, bool))])
    assert sorted(seen) == list(range(len(mixed.results)))


def test_a_pattern_is_arranged_under_an_earthquake():
    results = solved(frame(KINDS, "COMBINATION E = G + 0.3*Q + EX", "COMBINATION S = G + 0.3*Q"))
    found, static, size = (results.own_envelopes[name].reactions.values[:, 1, 0, 1] for name in ("E", "S", "EX"))
    assert found == pytest.approx(static + size)


@pytest.mark.parametrize("theory", ["linear", "second-order"])
@pytest.mark.parametrize("first", ["", "COMBINATION ULS0 = G\n"])
def test_members_are_checked_under_it(theory, first):
    """A single mass has the utilisation that its inertia force would give as a static load."""
    statements = f"{first}COMBINATION ULS1 = G + EX\nDESIGN EUROCODE\nANALYSIS {theory}\nCOMBINATION ULS2 = 1.1*G"
    shaken = solved(post(statements, layer="COLUMN_HEA300", weight=100))
    still = sketch(statements).line("COLUMN_HEA300", (0, 0), (0, 3)).marker("SUPPORT_FIXED", (0, 0))
    still = still.marker("LOAD_G_FY-100", (0, 3)).marker(f"LOAD_EX_FX{shaken.seismic['EX'].base_shear:.6f}", (0, 3))
    assert shaken.design.members[0].result.startswith("ULS1#")
    assert shaken.design.members[0].utilisation == pytest.approx(solved(still).design.members[0].utilisation)


def test_timber_takes_it_as_instantaneous():
    """kmod = 1.1, against 0.6 for the same moment from a load of no stated kind."""
    shaken = solved(post("DESIGN EUROCODE", "COMBINATION ULS1 = EX", weight=5, layer="COLUMN_RECT200x200_C24"))
    force = shaken.seismic["EX"].base_shear
    still = sketch("DESIGN EUROCODE", "COMBINATION ULS1 = H").line("COLUMN_RECT200x200_C24", (0, 0), (0, 3))
    still = solved(still.marker("SUPPORT_FIXED", (0, 0)).marker(f"LOAD_H_FX{force:.6f}", (0, 3)))
    assert shaken.design.members[0].utilisation == pytest.approx(still.design.members[0].utilisation * 0.6 / 1.1, 1e-3)


def test_no_static_solver_passes_off_a_result_without_the_earthquake():
    model = post("COMBINATION E = G + EX").model()
    assert list(solve(model)) == ["G"]
    results = solve_any(model)[0]
    assert list(results) == ["G"]
    assert "seismic-left-out" in codes(results)


def test_rounding_in_a_static_reaction_does_not_choose_the_earthquakes_sign():
    def pushed(side):
        results = solved(post("COMBINATION E = G + EX").marker(f"LOAD_G_FX{side}0.00000000001", (0, 3)))
        return np.array([result.reactions for result in results.each("E")])

    assert pushed("") == pytest.approx(pushed("-"))
