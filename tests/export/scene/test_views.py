"""A shed's frames seen square on, the worst of those that are alike, and the statements that add to a drawing."""

import re
from itertools import combinations, pairwise, product

import numpy as np
import pytest
import shapely

import cadlink
from cadlink.export.scene.alike import worst_curve
from cadlink.export.scene.contents import album
from cadlink.export.scene.diagrams import trace_of
from cadlink.export.scene.primitives import BLUE, RED, Lines, Texts, corners
from cadlink.planes.finding import planes_of, twins_of
from cadlink.planes.grid import grid_of
from cadlink.results.field import MY, MZ, VY, VZ, N, T


def shed(*statements):
    """Five portals of 12 m at 5 m, with purlins at the eaves and the ridge."""
    sketch = cadlink.Sketch()
    for y in range(0, 25, 5):
        sketch.line("BEAM_IPE300", (0, y, 4), (6, y, 5), (12, y, 4))
        for x in (0, 12):
            sketch.line("COLUMN_HEB200", (x, y, 0), (x, y, 4)).marker("SUPPORT_FIXED", (x, y, 0))
    for x, z in ((0, 4), (6, 5), (12, 4)):
        for a, b in pairwise(range(0, 25, 5)):
            sketch.line("BEAM_IPE160", (x, a, z), (x, b, z)).line("LOAD_G_QZ-3", (x, a, z), (x, b, z))
    for statement in statements:
        sketch.set(statement)
    return sketch.model()


def words(items):
    return [row for item in items if isinstance(item, Texts) for row in item.texts]


@pytest.fixture(scope="module")
def panels():
    return album(cadlink.solve(shed("VIEW 3", "VISTA +4,00"))).panels


def test_the_portal_is_drawn_once_with_its_grids_and_the_purlins_loads(panels):
    loads, moment = (next(p for p in panels if p.layer == layer) for layer in ("G-LOADS", "G-MY"))
    assert "Frame 1, 2, 3, 4, 5" in loads.title
    assert words(loads.items) == ["3", "kN/m"] * 3
    assert moment.title.endswith("Frame 1, 2, 3, 4, 5")
    assert "in plane 2)" in moment.notes[0]  # the first inner support of a continuous beam
    assert words(moment.backdrop) == ["A", "B"]


def test_named_views_are_added(panels):
    titles = [panel.title for panel in panels if panel.layer == "G-MY"]
    assert [title.rpartition(". ")[2] for title in titles[-2:]] == ["Frame 3", "Level +4.00"]


def test_peaks_are_labelled_and_no_label_lies_on_another(panels):
    for panel in (panel for panel in panels if panel.view):
        texts = [item for item in (*panel.items, *panel.backdrop) if isinstance(item, Texts)]
        boxes = shapely.polygons(np.concatenate([corners(item) for item in texts]))
        assert not any(a.intersects(b) for a, b in combinations(boxes, 2)), panel.title
        if panel.layer == "G-MY":
            assert panel.notes[0].split()[1] in words(panel.items)


@pytest.mark.parametrize(
    ("statement", "said"),
    [("VIEW Z", "A, B, 1, 2, 3, 4, 5, +4.00, +5.00"), ("VIEW +9.00", "+9.00"), ("DRAW ULS9", "no load case ULS9")],
)
def test_unknown_names_are_refused(statement, said):
    with pytest.raises(cadlink.CadlinkError) as caught:
        shed(statement)
    assert [said in found.message for found in caught.value.diagnostics if found.severity == "error"] == [True]


def apart(*loads):
    """Two frames that do not touch, 5 m apart: each a simple beam of 6 m on two cantilever columns."""
    sketch = cadlink.Sketch()
    for y in (0, 5):
        sketch.line("BEAM_IPE300_S275_PINNED", (0, y, 4), (6, y, 4))
        for x in (0, 6):
            sketch.line("COLUMN_HEB200_S275", (x, y, 0), (x, y, 4)).marker("SUPPORT_FIXED", (x, y, 0))
    for layer, at in loads:
        sketch.marker(layer, at)
    return sketch


def drawn(sketch, layer):
    return [panel for panel in album(cadlink.solve(sketch.model())).panels if panel.layer == layer]


def test_a_panel_of_several_frames_has_the_peaks_of_both_signs_where_they_act():
    """Pab/L under each load: 30·2·4/6 sagging in one frame, 12·5·1/6 hogging in the other."""
    sketch = apart(("LOAD_P_FZ-30", (2, 0, 4)), ("LOAD_P_FZ12", (5, 5, 4)))
    (moment,), (shear,) = drawn(sketch, "P-MY"), drawn(sketch, "P-VZ")
    assert moment.title.endswith(" 1, 2")
    assert re.fullmatch(r"Max \+40.0 \(member \d in plane 1\). Min -10.0 \(member \d in plane 2\).", moment.notes[0])
    assert sorted(words(moment.items)) == ["+40.0", "-10.0"]
    span = np.ptp(moment.backdrop[0].points[:, 0])
    for ink, side, x in ((BLUE, -1, 2), (RED, 1, 5)):
        (edge,) = (item.points for item in moment.items if isinstance(item, Lines) and item.ink == ink)
        assert edge[(side * edge[:, 1]).argmax(), 0] / span * 6 == pytest.approx(x, abs=1e-4)
    assert {"+20.0", "-10.0"} <= set(words(shear.items))


def test_the_envelope_of_mirrored_slopes_matches_them_grid_line_for_grid_line():
    model = shed()
    (roof,) = (own for own in planes_of(grid_of(model)) if own.kind == "roof")
    assert roof.title == "Roof slope A–B, B–A"
    first, second = model.joints[model.ends[twins_of(model, roof.planes).members]].mean(axis=2)
    assert second == pytest.approx(first * (-1, 1, 1) + (12, 0, 0))


def lopsided(mirrored):
    """The shed's frames and purlins, with random forces on its roof, or their mirror image about the ridge."""
    random, sketch = np.random.default_rng(1), cadlink.Sketch()
    roof = [(0, 4), (6, 5), (12, 4)]
    members = [((x, y, z), (u, y, w)) for y in (0, 5, 10) for (x, z), (u, w) in pairwise(roof)]
    members += [((x, a, z), (x, b, z)) for x, z in roof for a, b in ((0, 5), (5, 10))]
    for ends in members:
        x, y, z = np.average(ends, axis=0, weights=random.integers(1, 4, 2))
        sketch.line("BEAM_HEB200", *ends)
        for axis, force in zip("XYZ", random.integers(1, 9, 3) * random.choice([-1, 1], 3)):
            force = -force if mirrored and axis == "X" else force
            sketch.marker(f"LOAD_P_F{axis}{force}", (12 - x if mirrored else x, y, z))
    for x, y in product((0, 12), (0, 5, 10)):
        sketch.line("COLUMN_HEB200", (x, y, 0), (x, y, 4)).marker("SUPPORT_FIXED", (x, y, 0))
    return cadlink.solve(sketch.model()).by_name["P"]


def test_the_worst_of_two_slopes_is_that_of_one_slope_under_the_loads_and_their_mirror_image():
    both = lopsided(False), lopsided(True)
    model, trace = both[0].model, trace_of(both[0], 8)
    (roof,) = (own for own in planes_of(grid_of(model)) if own.kind == "roof")
    twins = twins_of(model, roof.planes)
    members = twins.members[0][twins.members[0] != twins.members[1]]
    assert (twins.signs < 0).any(axis=(0, 1)).tolist() == [True, True, False]
    for quantity, (bound, worst), share in product((N, VY, VZ, T, MY, MZ), enumerate((np.min, np.max)), (0.125, 0.875)):
        rows = [(trace.member, trace.x, trace.bounds[0][:, quantity])] * 2
        member, x, value = worst_curve(twins, rows, quantity, bound, model.lengths)
        places = share * model.lengths[members]
        drawn = [np.interp(at, x[member == n], value[member == n]) for n, at in zip(members, places)]
        assert drawn == pytest.approx(worst([r.field.sample(members, places)[:, quantity] for r in both], 0), abs=1e-4)


def test_a_failure_in_one_frame_is_not_hidden_by_another():
    """PL/4 over Wpl·fy = 172.8 kNm is 130% in the second frame, before any buckling."""
    sketch = apart(("LOAD_P_FZ-150", (3, 5, 4)), ("LOAD_P_FX90", (0, 0, 4)))
    sketch.set("COMBINATION ULS1 = 1*P").set("DESIGN EUROCODE")
    (panel,) = (panel for panel in drawn(sketch, "DESIGN") if panel.view)
    assert [row.endswith("FAILS") for row in words(panel.items)] == [True] * 3


def test_frames_with_different_loads_have_a_panel_each():
    panels = drawn(apart(("LOAD_P_FZ-30", (2, 0, 4)), ("LOAD_P_FZ12", (2, 5, 4))), "P-LOADS")
    assert [(panel.title[-2:], words(panel.items)) for panel in panels] == [(" 1", ["30 kN"]), (" 2", ["12 kN"])]
    assert len({panel.slot for panel in panels}) == 2


def test_frames_braced_the_other_way_are_not_alike():
    sketch = apart(("LOAD_P_FZ-30", (2, 0, 4)))
    sketch.line("BAR_ROUND30_S275", (0, 0, 0), (6, 0, 4)).line("BAR_ROUND30_S275", (6, 5, 0), (0, 5, 4))
    assert [len(own.planes) for own in planes_of(grid_of(sketch.model())) if own.needed] == [1, 1]
