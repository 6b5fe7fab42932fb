"""The map of the member checks, and restraints on the model's panel."""

from pathlib import Path

import ezdxf
import numpy as np
import pytest
from designs import span

import cadlink
from cadlink.design.members import Designed, MemberDesign
from cadlink.export.scene import design, restraints
from cadlink.export.scene.board import Board
from cadlink.export.scene.contents import album
from cadlink.export.scene.primitives import BLUE, GREEN, ORANGE, RED, Texts
from cadlink.text import phrase

EXAMPLE = Path(__file__).parents[3] / "examples" / "steel-portal.dxf"
GAP = (phrase("gap-unstable"),)


def words(panel):
    return [row for item in panel.items if isinstance(item, Texts) for row in item.texts]


@pytest.mark.parametrize(
    ("member", "label", "ink"),
    [
        (MemberDesign(0.2), "20.0", BLUE),
        (MemberDesign(1.0), "100.0", GREEN),
        (MemberDesign(1.0001), "100.1 FAILS", RED),
        (MemberDesign(0.2, gaps=GAP), "≥ 20.0 open", ORANGE),
        (MemberDesign(1.5, gaps=GAP), "≥ 150.0 FAILS", RED),
        (MemberDesign(np.inf), "9999+ FAILS", RED),
        (MemberDesign(), "open", ORANGE),
    ],
)
def test_only_what_passes_looks_as_if_it_does(member, label, ink):
    panel = design.design_panel(
        Board.of(span("BEAM_IPE300", 6, "", "SELFWEIGHT P").model()), Designed((member,), (), ())
    )
    assert words(panel) == [label]
    assert {item.ink for item in panel.items} & set(design.INKS) == {ink}


def test_the_example_passes_and_its_drawing_shows_the_checks(tmp_path):
    results = cadlink.solve(cadlink.read(EXAMPLE))
    worst = max(results.design.members, key=lambda member: member.utilisation)
    assert results.verdict.status == "pass" and 0.8 < worst.utilisation < 0.95
    panels = {panel.layer: panel for panel in album(results).panels}
    assert sorted(words(panels["DESIGN"])) == sorted(f"{100 * m.utilisation:.1f}" for m in results.design.members)
    assert f"{worst.clause}, {worst.result}" in panels["DESIGN"].notes[0]
    assert panels["ENV-ULS-UTILISATION"].title.startswith("Elastic stress / yield")
    assert len(panels["MODEL"].keys) == 3
    cadlink.write(results, tmp_path / "a.dxf")
    layer = ezdxf.readfile(tmp_path / "a.dxf").layers.get("CL-DESIGN")
    assert layer.is_on() and not layer.is_frozen()


@pytest.mark.parametrize("marker", [True, False])
@pytest.mark.parametrize(
    ("turn", "layer", "sides"),
    [(0, "RESTRAINT_TOP", {1}), (0, "RESTRAINT_BOTTOM", {-1}), (180, "RESTRAINT_TOP", {-1}), (0, "RESTRAINT", {1, -1})],
)
def test_a_symbol_stands_on_the_side_that_is_held(turn, layer, sides, marker):
    drawn = span(f"BEAM_IPE300_ROT{turn}", 6, "", "SELFWEIGHT P")
    board = Board.of((drawn.marker(layer, (2, 0)) if marker else drawn.line(layer, (1, 0), (3, 0))).model())
    x, y, _ = restraints.symbols(board).points.T
    assert set(np.sign(y.round(6))) - {0} == sides
    assert x.mean() / board.mm == pytest.approx(2)


def test_stated_lengths_follow_the_name_of_the_section():
    drawn = span("BEAM_IPE300_LY7_LZ2", 6).line("BEAM_IPE300", (6, 0), (9, 0)).line("LOAD_P_QY-1", (0, 0), (6, 0))
    (panel,) = [panel for panel in album(cadlink.solve(drawn.model())).panels if panel.slot == "MODEL"]
    assert {"IPE300, LY 7 m, LZ 2 m", "IPE300"} <= set(words(panel))
    assert [entry for _, entry in panel.legend] == ["IPE300, S235", "IPE300, S235, LY 7 m, LZ 2 m"]
