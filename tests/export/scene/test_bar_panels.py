"""Bars on the drawing: along beams, in section, and on the interaction diagram."""

import math
import re

import ezdxf
import numpy as np
import pytest
from designs import designed
from everyday import solved
from reinforced import beam, drawn_column

import cadlink
from cadlink.export.scene import contents
from cadlink.export.scene.contents import album
from cadlink.export.scene.primitives import BLUE, PLAIN, RED, Fills, Lines, Texts


def panels(results, layer):
    return [panel for panel in album(results, on_paper=True).panels if panel.layer == layer]


def words(panel):
    return [row for item in panel.items if isinstance(item, Texts) for row in item.texts]


def points(panel, kind, ink):
    return np.concatenate([item.points for item in panel.items if isinstance(item, kind) and item.ink == ink])


def test_a_simple_span_has_its_steel_below_to_the_stated_scales():
    (panel,) = panels(cadlink.solve(beam().model()), "STEEL")
    scale, area = map(float, re.search(r"1:(\d+); 10 mm = ([\d.]+) cm²", panel.notes[0]).groups())
    needed, provided = points(panel, Lines, BLUE), points(panel, Lines, RED)
    assert np.ptp(needed[:, 0]) == pytest.approx(6000 / scale)
    assert -needed[:, 1].min() * area / 10 == pytest.approx(4.77, rel=0.01)
    assert -provided[:, 1].min() * area / 10 == pytest.approx(3 * math.pi * 0.8**2)
    assert {"3Ø16", "S1: member 1"} <= set(words(panel))
    assert max(float(row[1:-1]) for row in words(panel) if row[0] == "(") == pytest.approx(4.77, rel=0.01)


def test_a_section_has_its_bars_and_its_link_to_scale():
    (panel,) = panels(cadlink.solve(beam().model()), "BARS")
    assert "Scale 1:10" in panel.notes[0]
    assert np.ptp(points(panel, Lines, PLAIN), axis=0)[:2] == pytest.approx([30, 50])
    assert np.ptp(points(panel, Lines, BLUE), axis=0)[:2] == pytest.approx([23.2, 43.2])  # 30 mm of cover, Ø8
    discs = points(panel, Fills, RED).reshape(-1, 12, 3)
    assert np.ptp(discs[..., 0], axis=1) == pytest.approx(1.6)
    assert (discs[:, 0, 1] < discs[:, 0, 1].mean()).sum() == 3
    assert "3Ø16 below" in words(panel) and "FAILS" not in words(panel)


def test_bars_that_are_not_enough_say_so():
    results = cadlink.solve(beam(400).model())
    assert all("FAILS" in words(panel) for layer in ("STEEL", "BARS") for panel in panels(results, layer))


def test_each_floor_of_a_frame_is_one_elevation_and_each_member_has_a_section():
    results = solved("portico")
    floors = [" ".join(words(panel)) for panel in panels(results, "STEEL")]
    assert [len(re.findall(r"S\d+:", floor)) for floor in floors] == [4, 4, 4, 4, 3]
    said = " ".join(row for panel in panels(results, "BARS") for row in words(panel))
    listed = ", ".join(re.findall(r"Members ((?:\d+, )*\d+)", said))
    assert sorted(map(int, listed.split(", "))) == list(range(1, 40))


def joists(*loads):
    drawn = designed()
    for y, load in enumerate(loads):
        drawn.line("BEAM_RECT300x500_C30-37", (0, y, 0), (6, y, 0)).line(f"LOAD_P_QZ-{load}", (0, y, 0), (6, y, 0))
        drawn.marker("SUPPORT_FIXED", (0, y, 0)).marker("SUPPORT_FIXED", (6, y, 0))
    return cadlink.solve(drawn.model())


def test_in_space_beams_with_the_same_steel_share_a_panel():
    shared, alone = panels(joists(20, 60, 20), "STEEL")
    assert "same steel: 1" in shared.notes[1] and len(alone.notes) == 1


def test_of_too_many_beams_the_one_that_fails_is_drawn_and_the_rest_counted(monkeypatch):
    monkeypatch.setattr(contents, "MOST_BEAMS", 1)
    results = joists(20, 900, 40)
    (panel,) = panels(results, "STEEL")
    assert "FAILS" in words(panel)
    assert "steel is not drawn: 2" in " ".join(words(*panels(results, "RESULTS")))


def test_a_drawn_section_is_on_its_interaction_diagram_in_the_drawing(tmp_path):
    results = cadlink.solve(drawn_column(tmp_path, "DESIGN EUROCODE"))
    (panel,) = panels(results, "INTERACTION")
    N, M = map(float, re.search(r"N = (\S+); My = -?(\S+)", panel.legend[-1][1]).groups())
    assert N == -500 and 65 < M < 88  # 30 kN × 2 m + N l0/400, and e2 = 23 mm × Kφ with Kφ under 2 (5.8.8)
    cadlink.write(results, tmp_path / "column.results.dxf")
    used = {entity.dxf.layer for entity in ezdxf.readfile(tmp_path / "column.results.dxf").modelspace()}
    assert {"CL-INTERACTION", "CL-BARS"} <= used


def test_the_deflection_panel_has_the_combination_that_the_verdict_names():
    """W slides the beam 100 mm on its spring and bends nothing."""
    drawn = cadlink.Sketch().line("BEAM_IPE200", (0, 0), (4, 0)).line("LOAD_Q_QY-5", (0, 0), (4, 0))
    drawn.marker("SUPPORT_UY_KX10", (0, 0)).marker("SUPPORT_ROLLER", (4, 0)).marker("LOAD_W_FX1", (0, 0))
    for statement in ("ULS1 = Q + W", "ULS2 = 1.5*Q", "SLS1 = 1*W", "SLS2 = 1*Q"):
        drawn.set(f"COMBINATION {statement}")
    results = cadlink.solve(drawn.model())
    assert "SLS2" in results.verdict["deflection"].message
    assert [panel.title for panel in panels(results, "ENV-ULS-DEFLECTION")] == ["Deflection [mm]: SLS2"]
