"""Area loads, zones, patterns, vehicles and influence lines, on the drawing and in the viewer."""

import ezdxf
import numpy as np
import pytest
import shapely
import sheds
from browsing import Viewer, chromium

import cadlink
from cadlink.export.scene.contents import album
from cadlink.export.scene.primitives import GREEN, OLIVE, Fills, Rings, Texts, paths_of
from cadlink.export.scene.sources import names_of, sources_of
from cadlink.text import speaking


def stated(sketch, *statements):
    for statement in statements:
        sketch.set(statement)
    return cadlink.solve(sketch.model())


def beam(spans, load, *statements):
    sketch = cadlink.Sketch().line("BEAM_IPE300", (0, 0), (6 * spans, 0)).line(load, (0, 0), (6 * spans, 0))
    for n in range(spans + 1):
        sketch.marker("SUPPORT_ROLLER" if n else "SUPPORT_PINNED", (6 * n, 0))
    return stated(sketch, *statements)


def bridge(*statements):
    return beam(1, "LOAD_V_MOVING", "VEHICLE V = 80kN 2m 40kN", *statements)


def floors(*pressures, hole=False):
    """6 by 4 m, one over another."""
    sketch, ring = cadlink.Sketch(), [(0, 0), (6, 0), (6, 4), (0, 4), (0, 0)]
    for x, y in ring[:4]:
        sketch.line("COLUMN_HEB200", (x, y, 0), (x, y, 3 * len(pressures))).marker("SUPPORT_FIXED", (x, y, 0))
    for n, pressure in enumerate(pressures, 1):
        for layer in ("BEAM_IPE300", f"LOAD_Q_AZ-{pressure}"):
            sketch.line(layer, *((x, y, 3 * n) for x, y in ring))
        if hole:
            sketch.line(f"LOAD_Q_AZ-{pressure}", *((1 + x / 6, 1 + y / 4, 3 * n) for x, y in ring))
    return stated(sketch)


@pytest.fixture(scope="module")
def shed():
    return stated(sheds.shed(sheds.duopitch()), sheds.UNIT, "SNOW SK=1kN/m2", "COMBINATIONS EN1990")


def panels(results):
    return {panel.layer: panel for panel in album(results).panels}


def words(panel):
    return [row for item in panel.items if isinstance(item, Texts) for row in item.texts]


def tints(panel):
    found = [item for item in panel.items if isinstance(item, Fills) and item.tinted]
    return [shapely.Polygon(path[:, :2]) for item in found for path in paths_of(item, item.points)]


def scale(panel):
    return float(next(note for note in panel.notes if "1:" in note).split("1:")[1].split(",")[0].rstrip("."))


def test_a_pattern_is_drawn_as_its_envelope_under_its_own_name():
    """Two spans: 49qL²/512 with one loaded, and qL²/8 with both."""
    found = panels(beam(2, "LOAD_Q_QY-10", "CASE Q = imposed B PATTERN", "COMBINATION U = 2*Q"))
    assert {"+34.5", "-45.0"} <= set(words(found["Q-MY"]))
    assert {"+68.9", "-90.0"} <= set(words(found["U-MY"]))
    assert found["U-MY"].shown
    assert found["Q-LOADS"].title == "Patterned loads: Q"
    assert not any("#" in layer for layer in found)


def test_a_vehicle_stands_on_its_path_with_its_axles_to_scale():
    found = album(bridge())
    panel = next(panel for panel in found.panels if panel.layer == "V-LOADS")
    wheels = next(item for item in panel.items if isinstance(item, Rings) and item.ink == GREEN)
    assert wheels.points[:, 0] / found.board.mm == pytest.approx([2, 4])
    assert set(words(panel)) == {"80 kN", "40 kN", "2 m"}


def test_the_steps_of_a_vehicles_envelope_have_no_values():
    """80 + 40 × 4/6 at each end."""
    assert sorted(words(panels(bridge())["V-VZ"])) == ["+106.7", "-106.7"]


def test_influence_lines_have_their_peaks():
    found = panels(bridge("INFLUENCE MY 2;0", "INFLUENCE FY 0;0"))
    assert words(found["V-INFLUENCE1"]) == ["+1.33"]  # ab/L
    assert float(*words(found["V-INFLUENCE2"])) == pytest.approx(1, abs=1e-3)


def test_a_face_is_drawn_less_its_opening():
    panel = panels(floors(3, hole=True))["Q-AREAS"]
    assert sum(tint.area for tint in tints(panel)) * (scale(panel) / 1e3) ** 2 == pytest.approx(23, 1e-4)
    assert panel.legend == [(GREEN, "AZ -3 kN/m²  (23 m²)")]
    assert "FZ -69 kN" in panel.notes[0]


def test_tributary_lines_are_the_hips_and_the_ridge():
    panel = panels(floors(3))["Q-AREAS"]
    (drawn,) = [item for item in panel.items if item.ink == OLIVE]
    length = shapely.union_all(shapely.linestrings(drawn.points[:, :2].reshape(-1, 2, 2)), grid_size=1e-3).length
    assert length * scale(panel) / 1e3 == pytest.approx(2 + 8 * np.sqrt(2), 1e-3)
    assert drawn.layer == "Q-TRIBUTARIES"


def test_floors_that_are_alike_share_a_plan():
    plans = [panel for panel in album(floors(3, 3, 1)).panels if panel.layer == "Q-AREAS"]
    assert [next(n for n in plan.notes if n.startswith("Level")) for plan in plans] == ["Level: 3; 6 m.", "Level: 9 m."]


def test_every_zone_is_seen_and_none_hides_another(shed):
    found = panels(shed)
    assert all(f"{case}-AREAS" in found for case in shed.model.cases)
    panel = found["WIND-XP-SS-IP-AREAS"]
    assert set("ABDEFGHIJ") <= set(words(panel))
    assert any(entry.startswith("F  cpe -0.90  -1.1 kN/m²") for _, entry in panel.legend)  # table 7.4a, less cpi 0.2
    assert "cpi +0.2" in panel.notes[0]
    seen = 12 * 24 + 2 * 5 * 24 + 2 * (12 * 5 + 36 * np.tan(np.radians(15)))  # the plan, the walls and the gables
    assert shapely.union_all(tints(panel)).area * (scale(panel) / 1e3) ** 2 == pytest.approx(seen, 1e-3)


def test_a_plane_frame_has_its_zones_as_loads_in_portuguese():
    results = stated(sheds.frame(sheds.duopitch()), sheds.UNIT + " LENGTH=40m POSITION=20m")
    with speaking("pt"):
        panel = panels(results)["WIND-XP-SS-IP-LOADS"]
    assert {"G", "4 kN/m", "J", "4,8 kN/m"} <= set(words(panel))  # (0.8 + 0.2) × 4 m, and (1.0 + 0.2) × 4 m


def test_of_many_results_few_are_drawn_with_the_cases_that_govern(shed):
    sources, left_out = sources_of(shed)
    names = [names_of(source)[0] for source in sources]
    assert names[0] == "ENV-ULS"
    assert len(names) <= 8
    assert left_out > 100
    assert shed.model.cases[shed.model.factors(names[1]).argmax()] in names


def test_the_drawing_shows_one_wind_at_a_time(shed, tmp_path):
    cadlink.write(shed, tmp_path / "shed.dxf")
    doc = ezdxf.readfile(tmp_path / "shed.dxf")
    for kind in ("-AREAS", "-TRIBUTARIES"):
        winds = [
            layer for layer in doc.layers if layer.dxf.name.startswith("CL-WIND") and layer.dxf.name.endswith(kind)
        ]
        assert (len(winds), sum(not layer.is_frozen() for layer in winds)) == (20, 1)


def test_the_viewer_has_zones_envelopes_and_influence_lines(shed, tmp_path):
    cadlink.write(shed, tmp_path / "shed.html")
    cadlink.write(bridge("INFLUENCE MY 2;0"), tmp_path / "bridge.html")
    with chromium() as browser:
        zones, moving = (Viewer(browser, (tmp_path / f"{name}.html").as_uri()) for name in ("shed", "bridge"))
        zones.get("choose('model:WIND-XP-SS-IP')")
        assert zones.get("state.scene.layers.filter((layer) => layer.filled).length") >= 9
        assert "F  cpe -0.90\n-1.1 kN/m²" in zones.get("state.scene.written")
        assert moving.get("[state.entry.key, state.view.curves.length]") == ["result:V", 2]
        moving.page.click("[name='influence:1']")
        assert moving.get("state.scene.written") == ["+1.33"]
        assert zones.faults + moving.faults == []
