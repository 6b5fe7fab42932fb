"""The zones, coefficients and pressures of wind and snow, against hand calculations and published examples."""

import math

import numpy as np
import pytest
from pytest import approx
from sheds import UNIT, duopitch, frame, monopitch, resultant, shed, zones

import cadlink


def cos(degrees):
    return math.cos(math.radians(degrees))


def roof_in_plan(model, case, pitch):
    return {key: area * cos(pitch) for key, area in zones(model, case).items() if key[0][0] > "E"}


def test_single_storey_building_of_steel_buildings_in_europe():
    """Single-Storey Steel Buildings, Part 3, Appendix B: 32 × 60 m and 8 m high, with the wind on a gable."""
    model = shed([(0, 6), (16, 8), (32, 6)], 60, 10).set("WIND VB=26m/s TERRAIN=III").model()
    steps = {step.symbol: step.value for step in model.wind.steps}
    assert steps["kr"] == approx(0.215, abs=5e-4)
    assert steps["cr"] == approx(0.706, abs=1.5e-3)  # it multiplies the rounded kr
    assert model.wind.pressure == approx(0.659, abs=3e-3)  # and the rounded cr, squared
    assert (steps["e [Y]"], steps["h/d [Y]"]) == (approx(16), approx(0.13, abs=5e-3))
    found = zones(model, "WIND-YP-IP")
    assert [found[key] / (2 * 6) for key in (("A", -1.2), ("B", -0.8), ("C", -0.5))] == approx([3.2, 12.8, 44])
    assert found["D", 0.7] == found["E", -0.3] == approx(32 * 7)


def test_shed_below_the_least_height_of_the_calcpad_worksheet():
    model = shed([(0, 8), (6, 9), (12, 8)], 30, 5).set("WIND VB=26m/s TERRAIN=IV").model()
    assert model.wind.pressure == approx(0.497, abs=5e-4)


def test_duopitch_between_two_rows():
    model = shed(duopitch(22.5, eaves=6)).set(UNIT).model()
    e = 2 * (6 + 6 * math.tan(math.radians(22.5)))
    edge, rest = e / 10 * 24, (6 - e / 10) * 24
    assert roof_in_plan(model, "WIND-XN-SP-IP", 22.5) == approx(
        {("F", -0.7): e * e / 20, ("G", -0.65): edge - e * e / 20, ("H", -0.25): rest, ("J", 0): edge, ("I", 0): rest}
    )
    assert set(roof_in_plan(model, "WIND-XP-PS-IS", 22.5)) == {
        *(("F", 0.45), ("G", 0.45), ("H", 0.3), ("J", -0.75), ("I", -0.4))
    }
    assert roof_in_plan(model, "WIND-YP-IP", 22.5) == approx(
        {("F", -1.2): 7.2, ("G", -1.35): 7.2, ("H", -0.7): 57.6, ("I", -0.5): 216}
    )
    assert len(model.wind.cases) == 20


@pytest.mark.parametrize("mirrored", [False, True])
def test_monopitch_knows_its_low_and_high_eaves(mirrored):
    roof = [(12 - x, z) for x, z in monopitch(15)[::-1]] if mirrored else monopitch(15)
    model, (up, down) = shed(roof).set(UNIT).model(), ("XP", "XN")[:: -1 if mirrored else 1]
    assert set(roof_in_plan(model, f"WIND-{up}-S-IP", 15)) == {("F", -0.9), ("G", -0.8), ("H", -0.3)}
    assert set(roof_in_plan(model, f"WIND-{down}-IP", 15)) == {("F", -2.5), ("G", -1.3), ("H", -0.9)}
    assert roof_in_plan(model, "WIND-YN-IP", 15) == approx(
        {("Fup", -2.4): 3.6, ("Flow", -1.6): 3.6, ("G", -1.9): 7.2, ("H", -0.8): 57.6, ("I", -0.7): 216}
    )
    corners = {load.zone.name: load.rings[0] for load in model.area_loads if load.case == "WIND-YN-IP"}
    assert corners["Fup"][:, 2].min() > corners["Flow"][:, 2].max()
    assert corners["Fup"][:, 1].min() == approx(24 - 1.2)


def test_a_roof_under_five_degrees_is_flat_for_wind_and_still_duopitch_for_snow():
    model = shed(duopitch(3, 30, 4), 40).set(UNIT).set("SNOW SK=1kN/m2").model()
    e = 2 * (4 + 15 * math.tan(math.radians(3)))
    areas = {("F", -1.8): e * e / 20, ("G", -1.2): 4 * e - e * e / 20, ("H", -0.7): 16 * e, ("I", 0.2): 1200 - 20 * e}
    assert roof_in_plan(model, "WIND-XP-P-IP", 3) == approx(areas)
    assert [case.name for case in model.snow.cases] == ["SNOW-FULL", "SNOW-HALF-XN", "SNOW-HALF-XP"]


def test_a_steep_roof_has_one_set_of_values_and_no_snow():
    model = shed(duopitch(60, 6)).set(UNIT).set("SNOW SK=1kN/m2").model()
    first = model.wind.cases[0]
    assert (first.name, first.same) == ("WIND-XP-SS-IP", ("WIND-XP-SP-IP", "WIND-XP-PS-IP", "WIND-XP-PP-IP"))
    assert set(roof_in_plan(model, first.name, 60)) == {("F", 0.7), ("G", 0.7), ("H", 0.7), ("I", -0.2), ("J", -0.3)}
    assert len(model.cases) == 8


@pytest.mark.parametrize(
    ("height", "strips"),
    [(10, {10: 10}), (16, {10: 10, 16: 6}), (36, {10: 10, 18: 8, 26: 8, 36: 10})],
)
def test_the_windward_wall_of_a_tall_building_is_in_strips(height, strips):
    def qp(z):
        return (1 + 7 / math.log(z / 0.05)) * 0.625e-3 * (0.19 * math.log(z / 0.05) * 27) ** 2

    model = shed([(0, height), (10, height)], 10, 1).set("WIND VB=27m/s TERRAIN=II CSCD=0.9").model()
    leeward = 0.5 + 0.05 * (height / 10 - 1)
    wanted = 0.9 * 10 * (0.8 * sum(qp(z) * tall for z, tall in strips.items()) + leeward * qp(height) * height)
    assert resultant(model, "WIND-XP-S-IS")[0] == approx(wanted)
    inside = resultant(model, "WIND-XP-S-IP") - resultant(model, "WIND-XP-S-IS")
    assert inside == approx([0, 0, 0.5 * qp(height) * 100], abs=1e-9)


def test_an_overhang_has_the_walls_pressure_beneath_it():
    model = shed([(0, 5), (20, 5)], eaves=0.5).set(UNIT).model()
    nets = {load.zone.name: load.zone.net for load in model.area_loads if load.case == "WIND-XP-S-IP"}
    assert [nets[name] for name in ("G", "G/D", "F/A", "H/B", "I/C", "I/E")] == approx(
        [-1.4, -1.9, -0.6, 0.1, 0.3, 0.1]
    )
    assert zones(model, "WIND-XP-S-IP")["G/D", -1.2] == approx(0.5 * (25 - 5))
    inside = resultant(model, "WIND-XP-S-IP") - resultant(model, "WIND-XP-S-IS")
    assert inside[2] == approx(0.5 * 20 * 24)


def test_snow_by_each_slopes_own_pitch():
    rise = 3 * math.tan(math.radians(45))
    model = shed([(0, 5), (3, 5 + rise), (12, 5)]).set("SNOW SK=1000N/m2 CE=1.2 CT=0.9").model()
    steep, gentle = 0.4 * 3 * 24 * 1.08, 0.8 * 9 * 24 * 1.08
    assert [-resultant(model, case.name)[2] for case in model.snow.cases] == approx(
        [steep + gentle, steep / 2 + gentle, steep + gentle / 2]
    )


def test_a_frames_strip_straddles_zones():
    """e = 12 m along the ridge; the strip runs from 1 to 5 m, or from 19 to 23 m."""
    model = frame(duopitch(15)).set(f"{UNIT} LENGTH=24m POSITION=3m CPI=0").model()
    roof = 0.2 * 12 * 1.3 + 3.8 * 12 * 0.6
    assert resultant(model, "WIND-ZP")[1] == approx(roof)
    assert resultant(model, "WIND-ZN")[1] == approx(4 * 12 * 0.5)
    walls = {key: area for key, area in zones(model, "WIND-ZP").items() if key[0] < "F"}
    assert walls == approx({("A", -1.2): 1.4 * 10, ("B", -0.8): 2.6 * 10})


@pytest.mark.parametrize("roof", [duopitch(8), duopitch(50), monopitch(20), [(0, 5), (12, 5)]])
def test_the_frames_of_a_shed_add_up_to_the_shed(roof):
    whole, total = shed(roof, gables=False).set(UNIT).model(), {}
    for position, width in ((0, 4), (8, 8), (16, 8), (24, 4)):
        model = frame(roof, f"CLADDING_WIDTH{width}").set(f"{UNIT} LENGTH=24m POSITION={position}m").model()
        for case in model.wind.cases:
            for name in (case.name, *case.same):
                name = name.replace("-Z", "-Y")
                total[name] = total.get(name, 0) + resultant(model, case.name)[:2]
    for case in whole.cases:
        assert total[case] == approx(resultant(whole, case)[::2], abs=1e-8)


def test_every_formula_gives_its_value():
    roof = duopitch(37, 8, 20)
    model = shed(roof, 10, eaves=0.4).set("WIND VB=100km/h TERRAIN=III CSCD=0.95\nSNOW SK=1kN/m2 CE=0.8").model()
    for climate in (model.wind, model.snow):
        values = [f"({step.value!r})" for step in climate.steps]
        live = [step for step in climate.steps if step.formula]
        assert len(live) > 3
        for step in live:
            text = step.formula.format(*values).replace("^", "**")
            assert eval(text, {"LN": np.log, "MIN": min, "MAX": max}) == approx(step.value, abs=1e-12), step
            assert str(step.meaning)
    for load in model.area_loads:
        steps = (model.snow if load.case.startswith("SNOW") else model.wind).steps
        assert [steps[n].value for n in load.zone.steps] == [load.zone.coefficient, load.zone.net]


def test_cladding_with_no_wind_or_snow_says_what_it_waits_for():
    drawn = cadlink.Sketch().line("BEAM_IPE300", (0, 0), (6, 0)).line("CLADDING_WIDTH4", (0, 0), (6, 0))
    with pytest.raises(cadlink.CadlinkError, match="WIND or SNOW statement"):
        drawn.marker("SUPPORT_FIXED", (0, 0)).model()
