"""What the panels show, against the statics of simple beams and trusses."""

from itertools import combinations

import numpy as np
import pytest
import shapely

import cadlink
from cadlink.export.scene import contents
from cadlink.export.scene.chart import Mark, Series, chart, ticks
from cadlink.export.scene.contents import album
from cadlink.export.scene.lettering import brief, figure, round_down, round_up, width, wrap
from cadlink.export.scene.placing import Label, Room
from cadlink.export.scene.primitives import BLUE, RED, Box, Fills, Lines, Texts, corners, lines, paths_of
from cadlink.text import speaking


def beam(*statements, loads=("LOAD_G_QY-10",)):
    sketch = cadlink.Sketch().line("BEAM_IPE300", (0, 0), (6, 0))
    for layer in loads:
        sketch.line(layer, (0, 0), (6, 0))
    for statement in statements:
        sketch.set(statement)
    return sketch.marker("SUPPORT_PINNED", (0, 0)).marker("SUPPORT_ROLLER", (6, 0))


def frame(storeys=10):
    sketch = cadlink.Sketch().set("COMBINATION U1 = 1.35*G + 1.5*W").set("COMBINATION U2 = 1.35*G - 1.5*W")
    for x in (0, 6, 12, 18):
        sketch.line("COLUMN_HEB300", (x, 0), (x, 3 * storeys)).marker("SUPPORT_FIXED", (x, 0))
    for y in range(3, 3 * storeys + 1, 3):
        sketch.line("BEAM_IPE400", (0, y), (18, y)).line("LOAD_G_QY-20", (0, y), (18, y)).marker("LOAD_W_FX9", (0, y))
    return sketch


def drawn(sketch):
    found = album(cadlink.solve(sketch.model()))
    return found.board, {panel.layer: panel for panel in found.panels}


def words(panel):
    return [row for item in panel.items if isinstance(item, Texts) for row in item.texts]


def filled(panel, ink):
    items = [item for item in panel.items if isinstance(item, Fills) and item.ink == ink]
    return shapely.union_all([shapely.Polygon(p[:, :2]).buffer(0) for i in items for p in paths_of(i, i.points)])


def test_sagging_moment_hangs_under_the_beam_at_the_stated_scale():
    board, panels = drawn(beam())
    moment = panels["G-MY"]
    assert words(moment) == ["+45.0"]  # qL²/8
    per_metre = float(moment.notes[1].split("= ")[1].split()[0])
    area = filled(moment, BLUE)
    assert np.array(area.bounds) / board.mm == pytest.approx([0, -45 / per_metre, 6, 0], abs=1e-9)
    assert area.area / board.mm**2 == pytest.approx(2 / 3 * 6 * 45 / per_metre, rel=0.01)  # a parabola, in chords
    assert "G-N" not in panels


def test_shear_has_both_sides_of_a_point_load():
    _, panels = drawn(beam(loads=()).marker("LOAD_P_FY-30", (2, 0)))
    assert sorted(words(panels["P-VZ"])) == ["+20.0", "-10.0"]  # Pb/L and Pa/L
    assert words(panels["P-MY"]) == ["+40.0"]
    assert sorted(words(panels["P-REACTIONS"])) == ["FY 10.0", "FY 20.0", "X", "Y"]
    assert words(panels["P-LOADS"]) == ["30 kN"]


@pytest.mark.parametrize("push", [5, -5])
def test_a_column_has_its_moment_on_the_side_that_is_pushed(push):
    sketch = cadlink.Sketch().line("COLUMN_HEB200", (0, 0), (0, 4)).marker("SUPPORT_FIXED", (0, 0))
    panel = drawn(sketch.marker(f"LOAD_W_FX{push}", (0, 4)))[1]["W-MY"]
    assert filled(panel, BLUE).union(filled(panel, RED)).centroid.x * push < 0


def test_deflection_stress_and_utilisation_of_a_simple_beam():
    # IPE 300: Iy 8356 cm⁴, Wel 557.1 cm³. 5qL⁴/384EI = 9.62 mm; 45 kNm / Wel = 80.8 MPa, 34.4% of 235.
    _, panels = drawn(beam())
    assert words(panels["G-DEFLECTION"]) == ["9.62"]
    assert words(panels["G-STRESS-MISES"]) == ["80.8"]
    assert words(panels["G-UTILISATION"]) == ["34.4"]
    bands = [item for item in panels["G-STRESS-BENDING"].items if isinstance(item, Fills)]
    for band in bands:  # red is compression, on top
        assert (band.points[:, 1].mean() > 0) == (band.ink.rgb[0] > band.ink.rgb[2])
    assert len(bands) == 6


def test_an_envelope_is_in_view_and_has_its_true_peak():
    # A triangular load peaks at L/√3, between any even steps: qL²/(9√3) = 230.9.
    statements = "COMBINATION ULS1 = 1.5*G", "COMBINATION ULS2 = -1*G"
    _, panels = drawn(beam(*statements, loads=["LOAD_G_QY0TO-100"]))
    assert sorted(words(panels["ENV-ULS-MY"])) == ["+346.4", "-230.9"]
    assert panels["ENV-ULS-MY"].notes[0] == "Max +346.4 (member 1, ULS1). Min -230.9 (member 1, ULS2)."
    assert [layer for layer, panel in panels.items() if panel.slot == "MY" and panel.shown] == ["ENV-ULS-MY"]
    assert {"G-MY", "ULS1-MY", "ULS2-MY"} <= panels.keys()


def test_bars_are_coloured_by_their_force():
    sketch = cadlink.Sketch().line("BAR_L60x60x6", (0, 0), (4, 3), (8, 0), (0, 0)).marker("LOAD_P_FY-60", (4, 3))
    panel = drawn(sketch.marker("SUPPORT_PINNED", (0, 0)).marker("SUPPORT_ROLLER", (8, 0)))[1]["P-N"]
    by_ink = {item.ink: sorted(item.texts) for item in panel.items if isinstance(item, Texts)}
    assert by_ink == {RED: ["-50.0", "-50.0"], BLUE: ["+40.0"]}  # a 3-4-5 triangle
    assert {item.ink: len(item.bounds) - 1 for item in panel.items if isinstance(item, Lines)} == {RED: 2, BLUE: 1}


def test_a_slack_tie_is_named():
    sketch = cadlink.Sketch().line("BAR_SHS80x80x4_S275", (0, 0), (0, 3), (4, 3), (4, 0)).marker("LOAD_W_FX8", (0, 3))
    sketch.line("TIE_ROUND20_S355", (0, 0), (4, 3)).line("TIE_ROUND20_S355", (0, 3), (4, 0))
    found = words(drawn(sketch.marker("SUPPORT_PINNED", (0, 0)).marker("SUPPORT_PINNED", (4, 0)))[1]["W-N"])
    assert found.count("slack") == 1
    assert "+10.00" in found  # 8 kN over the cosine, 0.8


def test_soil_under_a_uniform_load_pushes_evenly():
    sketch = cadlink.Sketch().marker("SUPPORT_UX", (0, 0))
    for layer in ("BEAM_RECT800x500_C25-30", "SOIL_K20000", "LOAD_G_QY-50"):
        sketch.line(layer, (0, 0), (5, 0))
    assert words(drawn(sketch)[1]["G-SOIL"]) == ["+50.0"]


def test_values_follow_the_units_and_the_language():
    with speaking("pt"):
        panel = drawn(beam("VALUES kip ft", loads=["LOAD_G_QY-10KNPM"]))[1]["G-MY"]
    assert panel.title == "Momento fletor M [kip·ft]: G"
    assert words(panel) == ["+33,2"]  # 45 kNm at 1.3558 kNm to a kip·ft


def test_labels_overlap_neither_each_other_nor_members():
    board, panels = drawn(frame())
    members = shapely.multilinestrings(board.segments[..., :2])
    for layer in ("ENV-ALL-MY", "ENV-ALL-VZ", "NUMBERS", "G-LOADS", "ENV-ALL-UTILISATION"):
        texts = [item for item in panels[layer].items if isinstance(item, Texts)]
        boxes = shapely.polygons(np.concatenate([corners(item) for item in texts]))
        assert len(boxes) >= 30
        assert not shapely.intersects(boxes, members).any()
        assert not any(a.intersects(b) for a, b in combinations(boxes, 2))
        assert all(((item.angles > -90) & (item.angles < 93)).all() for item in texts)


def test_the_lesser_label_gives_way():
    room = Room(Box(-6, 0, 6, 4.5))
    room.mark(lines([[(-6, 0), (6, 0)]]))
    texts, lost = room.write([Label("12.0", (0, 0), (0, 1), rank=1), Label("99.0", (0, 0), (0, 1), rank=2)])
    assert (list(texts[0].texts), lost) == (["99.0"], 1)


def test_many_combinations_are_cut_and_the_drawing_says_so():
    many = [f"COMBINATION C{n} = {n}*G" for n in range(1, 21)]
    _, panels = drawn(beam(*many))
    assert {layer for layer in panels if layer.endswith("-MY")} == {"ENV-ALL-MY"}
    assert "not drawn one by one: 21" in " ".join(words(panels["RESULTS"]))
    _, panels = drawn(beam(*many, "DRAW c3", "DESENHAR C7, G"))
    assert {layer for layer in panels if layer.endswith("-MY")} == {"ENV-ALL-MY", "C3-MY", "C7-MY", "G-MY"}
    _, panels = drawn(beam(*many, "TABLES full"))
    assert sum(layer.endswith("-UTILISATION") for layer in panels) == 22


def test_a_dense_space_model_shows_the_plane_that_governs(monkeypatch):
    sketch = cadlink.Sketch()
    for i, j in np.ndindex(4, 4):
        sketch.line("COLUMN_HEB200", (5 * i, 5 * j, 0), (5 * i, 5 * j, 12)).marker("SUPPORT_FIXED", (5 * i, 5 * j, 0))
        sketch.line("BEAM_IPE300", (0, 5 * i, 3 * j + 3), (15, 5 * i, 3 * j + 3))
        sketch.line("BEAM_IPE300", (5 * i, 0, 3 * j + 3), (5 * i, 15, 3 * j + 3))
    monkeypatch.setattr(contents, "MOST_IN_PLACE", 50)
    found = album(cadlink.solve(sketch.marker("LOAD_P_FZ-90", (7, 10, 6)).model()), in_place=True)
    panel = next(panel for panel in found.panels if panel.layer == "P-MY")
    assert panel.title.endswith("Frame 1, 2, 3, 4")
    assert "in plane 3)" in panel.notes[0]  # the load is at y = 10
    assert len(panel.backdrop[0].points) == 2 * (16 + 12)
    assert any("Only the 50 members" in note for p in found.in_place if p.layer == "P-MY" for note in p.notes)


def test_a_model_with_no_loads_shows_the_model_and_its_modes():
    _, panels = drawn(beam("VIBRATION MODES=1", loads=()))
    assert list(panels) == ["RESULTS", "MODEL", "NUMBERS", "MODE1-SHAPE"]
    # π/(2L²) √(EI/m), with 42.2 kg/m and m from 78.5 kN/m³ at g = 9.81
    assert float(panels["MODE1-SHAPE"].title.split()[-2]) == pytest.approx(27.85, rel=0.002)


def test_a_nonlinear_run_has_its_path_and_no_elastic_stress():
    sketch = cadlink.Sketch().line("COLUMN_RECT100x100_S235", (0, 0), (0, 2)).marker("SUPPORT_FIXED", (0, 0))
    sketch.marker("LOAD_P_FX10", (0, 2)).marker("CONTROL_UX_TO80MM", (0, 2)).set("NONLINEAR P STEPS=12")
    results = cadlink.solve(sketch.model())
    panels = {panel.layer: panel for panel in album(results).panels}
    assert {"P-CURVE", "P-STEPS", "P-YIELD", "P-MY"} <= panels.keys()
    assert not any("STRESS" in layer or "UTILISATION" in layer for layer in panels)
    assert panels["P-MY"].title.endswith("× P")
    steps = [item.layer for item in panels["P-STEPS"].items]
    assert len(set(steps)) > 3
    assert steps[-1] == f"P-STEP{len(results.paths['P'].factor) - 1}"
    assert "First-order" not in " ".join(words(panels["RESULTS"]))


def test_a_chart_puts_values_on_round_axes():
    assert ticks(np.array([-3.0, 47.0])).tolist() == [-10, 0, 10, 20, 30, 40, 50]
    series = [Series("a", [0, 35, np.nan, 70], [0, 7, 1, 3.5])]
    panel = chart("t", series, "x", "y", [Mark("top", 35, 7)], size=(100, 70))
    curve = next(item for item in panel.items if isinstance(item, Lines) and item.ink == BLUE)
    assert curve.points[:, :2] == pytest.approx(np.array([(0, 0), (50, 70), (100, 35)]))
    assert "top" in words(panel)


def test_numbers_and_wrapping():
    assert [figure(1234.56), figure(-0.04, 250), figure(2.5, signed=True), brief(0.1 + 0.2)] == [
        "1235",
        "0",
        "+2.50",
        "0.3",
    ]
    assert [round_up(0.21), round_up(1000), round_down(49), round_down(0.1)] == pytest.approx([0.25, 1000, 25, 0.1])
    rows = wrap("a few words\nand " + "x" * 60, 30)
    assert max(map(width, rows)) <= 30
    assert "".join(rows).replace(" ", "") == "afewwordsand" + "x" * 60


def test_a_collapsing_beam_is_charted_at_its_span_with_decimal_commas():
    sketch = cadlink.Sketch().line("BEAM_RECT100x200_S235", (0, 0), (4, 0)).set("NONLINEAR P STEPS=10")
    sketch.marker("SUPPORT_PINNED", (0, 0)).marker("SUPPORT_ROLLER", (4, 0)).marker("LOAD_P_FY-500", (2, 0))
    results = cadlink.solve(sketch.model())
    with speaking("pt"):
        panels = album(results).panels
    titles = [panel.title for panel in panels if "× P" in panel.title]
    assert titles and all(": 0,4" in title for title in titles)  # 4 Mp / L = 235 kN
    (curve,) = (panel for panel in panels if panel.slot == "P-CURVE")
    assert "Barra 1 UY" in [words for _, words in curve.legend]
