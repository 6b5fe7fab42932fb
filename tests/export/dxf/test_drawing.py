"""The results drawing, read back with ezdxf and LibreCAD."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from ezdxf import bbox

import cadlink
from cadlink.common.dxf_file import _OUR_NAMES
from cadlink.common.units import DRAWING_UNITS
from cadlink.export import dxf
from cadlink.export.scene.primitives import Rings, fills, lines, text, xyz

CASES = Path(__file__).parents[2] / "cases"
PLANES = {"XY": (0, 1), "XZ": (0, 2), "YZ": (1, 2)}


def portal(folder, version="R2010", unit="m", plane="XY", origin=(0, 0, 0), statements=(), more=None, **reading):
    """A simple beam of 6 m under 10 kN/m, on two columns of 4 m."""
    doc = ezdxf.new(version)
    doc.units = 0
    space, (across, up) = doc.modelspace(), PLANES[plane]

    def at(x, y):
        return ((np.eye(3)[across] * x + np.eye(3)[up] * y + origin) / DRAWING_UNITS[unit]).tolist()

    for x in (0, 6):
        space.add_line(at(x, 0), at(x, 4), {"layer": "COLUMN_HEB200"})
        space.add_point(at(x, 0), {"layer": "SUPPORT_FIXED"})
    for layer in ("BEAM_IPE300_PINNED", f"LOAD_G_Q{'XYZ'[up]}-10"):
        space.add_line(at(0, 4), at(6, 4), {"layer": layer})
    if more:
        more(doc)
    doc.saveas(folder / "portal.dxf")
    return cadlink.solve(cadlink.read(folder / "portal.dxf", units=unit, statements=statements, **reading))


def written(results, path, write=dxf.write):
    write(results, path)
    doc = ezdxf.readfile(path)
    audit = doc.audit()
    assert not audit.errors
    assert not audit.fixes
    return doc


def on(doc, layer, kinds="*"):
    return [entity for entity in doc.modelspace().query(kinds) if entity.dxf.layer == layer]


def ours(doc):
    return {layer.dxf.name: layer for layer in doc.layers if layer.has_xdata("CADLINK")}


def theirs(doc):
    entities = [entity for entity in doc.modelspace() if entity.dxf.layer not in ours(doc)]
    return [(entity.dxftype(), entity.dxfattribs(drop={"owner"})) for entity in entities]


@pytest.mark.parametrize("version", ["R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018"])
def test_every_version_keeps_the_drawing_and_defines_what_it_uses(tmp_path, version):
    results = portal(tmp_path, version, statements=["COMBINATION Ação = 1.5*G", "TITLE Pórtico σ"])
    doc, source = written(results, tmp_path / "out.dxf"), ezdxf.readfile(tmp_path / "portal.dxf")
    assert doc.dxfversion == max(source.dxfversion, "AC1015")
    assert theirs(doc) == theirs(source)
    added = [entity for layout in doc.layouts for entity in layout if entity.dxf.layer.startswith("CL-")]
    assert {entity.dxf.layer for entity in added} == ours(doc).keys()
    assert all(re.fullmatch("[A-Z0-9_-]+", name) and _OUR_NAMES.fullmatch(name) for name in ours(doc))
    assert all(entity.dxf.style in doc.styles for entity in added if entity.dxftype() == "TEXT")
    assert any(entity.dxf.hasattr("true_color") for entity in added) == (doc.dxfversion > "AC1015")
    assert "Pórtico σ" in [ezdxf.decode_dxf_unicode(entity.dxf.text) for entity in on(doc, "CL-RESULTS", "TEXT")]
    assert_handles_are_sound(tmp_path / "out.dxf")


def assert_handles_are_sound(path):
    rows = [row.strip() for row in path.read_text("latin-1").split("\n")]
    seed, *handles = (int(value, 16) for code, value in zip(rows[::2], rows[1::2]) if code in ("5", "105"))
    assert len(set(handles)) == len(handles)
    assert seed > max(handles)


def test_new_handles_pass_those_of_a_drawing_whose_seed_is_too_low(tmp_path):
    portal(tmp_path)
    drawing = tmp_path / "portal.dxf"
    changed = re.sub(r"(\$HANDSEED\s+5\s+)\w+", r"\g<1>20", drawing.read_text("utf-8"))
    drawing.write_text(changed, "utf-8")
    dxf.write(cadlink.solve(cadlink.read(drawing, units="m")), tmp_path / "out.dxf")
    assert_handles_are_sound(tmp_path / "out.dxf")


def test_an_r12_drawing_gets_the_table_entries_that_it_lacks(tmp_path):
    def careless(doc):
        doc.modelspace().add_text("note", dxfattribs={"style": "OFFICE", "linetype": "HIDDEN"})

    doc = written(portal(tmp_path, "R12", more=careless), tmp_path / "out.dxf")
    assert "OFFICE" in doc.styles
    assert "HIDDEN" in doc.linetypes


@pytest.mark.parametrize(
    ("unit", "plane", "origin"),
    [
        ("mm", "XY", (512_345.678, 4_321_000.5, 0)),
        ("in", "XZ", (0, 3, 0)),
        ("km", "YZ", (2, 0, 0)),
        ("mil", "XY", (0, 0, 7)),
    ],
)
def test_panels_lie_in_plan_beside_the_drawing_at_its_size(tmp_path, unit, plane, origin):
    results = portal(tmp_path, unit=unit, plane=plane, origin=origin)
    doc, metre = written(results, tmp_path / "out.dxf"), 1 / DRAWING_UNITS[unit]
    strokes = on(doc, "CL-G-MY", "LINE")
    longest = max(line.dxf.start.distance(line.dxf.end) for line in strokes)
    assert longest == pytest.approx(6 * metre, rel=1e-5)
    assert {line.dxf.start.z for line in strokes} == {0}
    assert "+45.0" in [entity.dxf.text for entity in on(doc, "CL-G-MY", "TEXT")]
    box = bbox.extents(e for e in doc.modelspace().query("LINE LWPOLYLINE") if e.dxf.layer.startswith("CL-"))
    assert box.extmin.x > results.model.joints[:, 0].max() * metre
    (view,) = doc.viewports.get_config("*Active")
    assert box.size.y < view.dxf.height < 3 * box.size.y
    assert abs(view.dxf.center.x - box.center.x) + box.size.x / 2 < view.dxf.height * view.dxf.aspect_ratio / 2


def test_solving_the_results_again_gives_the_same_and_replaces_them(tmp_path):
    def centre_lines(doc):
        for name in ("CL-GRID", "CL-MODEL"):
            doc.layers.add(name)
            doc.modelspace().add_line((0, -1000), (0, 5000), {"layer": name})

    first = portal(tmp_path, unit="mm", more=centre_lines, statements=["COMBINATION OLD = 2*G"])
    before = written(first, tmp_path / "once.dxf")
    second = cadlink.solve(cadlink.read(tmp_path / "once.dxf"))
    assert second["G"].displacements == pytest.approx(first["G"].displacements, abs=1e-15)
    assert [d.code for d in second.diagnostics if d.severity != "note"] == []
    after = written(second, tmp_path / "twice.dxf")
    assert "CL-OLD-MY" in ours(before)
    assert "CL-OLD-MY" not in after.layers
    assert len(on(after, "CL-G-MY", "HATCH")) == 1
    assert theirs(after) == theirs(before)
    assert len(on(after, "CL-MODEL")) == len(on(after, "CL-GRID")) == 1
    assert not any(name.endswith("_") for name in after.layouts.names())


def test_results_are_replaced_after_a_program_has_dropped_their_marks(tmp_path):
    doc = written(portal(tmp_path), tmp_path / "once.dxf")
    count = len(doc.modelspace())
    for layer in doc.layers:
        layer.discard_xdata("CADLINK")
    doc.save()
    assert (
        len(written(cadlink.solve(cadlink.read(tmp_path / "once.dxf")), tmp_path / "twice.dxf").modelspace()) == count
    )


def test_only_the_governing_result_is_switched_on(tmp_path):
    layers = ours(written(portal(tmp_path, statements=["COMBINATION ULS1 = 1.35*G"]), tmp_path / "out.dxf"))
    assert layers["CL-ULS1-MY"].is_on()
    assert layers["CL-G-LOADS"].is_on()
    assert layers["CL-G-MY"].is_off()
    assert layers["CL-G-MY"].is_frozen()


def test_sheets_show_panels_at_the_scale_in_the_title_block(tmp_path):
    doc = written(portal(tmp_path, unit="cm", statements=["PAPER A4", "AUTHOR Ana Sá"]), tmp_path / "out.dxf")
    sheet = doc.layouts.get("CL-2")
    words = [entity.dxf.text for entity in sheet.query("TEXT")]
    scale = next(float(found[1]) for row in words if (found := re.fullmatch(r"1:(\d+) \(A4\)", row)))
    windows = sheet.query("VIEWPORT[layer=='CL-VIEWPORTS' & id!=1]")  # 1 is the paper itself
    assert (sheet.dxf.paper_width, sheet.dxf.paper_height) == (297, 210)
    assert "Ana Sá" in words
    assert len(windows)
    for window in windows:
        assert window.dxf.view_height * 10 / window.dxf.height == pytest.approx(scale)
        assert window.dxf.width / 2 < window.dxf.center.x < 297 - window.dxf.width / 2


@pytest.mark.parametrize("title", ["%%c 100%%d", r"\P{a} \U+0041 ^J", "=1+1 <script> [red]"])
def test_users_text_stays_text(tmp_path, title):
    doc = written(portal(tmp_path, statements=[f"TITLE {title}"]), tmp_path / "out.dxf")
    texts = on(doc, "CL-RESULTS", "TEXT MTEXT")
    assert title in [e.plain_text(fast=False) if e.dxftype() == "MTEXT" else e.plain_text() for e in texts]


@pytest.mark.parametrize("up", ["y", "z"])
def test_a_space_model_has_its_diagrams_in_place(tmp_path, up):
    axis = "xyz".index(up)
    sketch = cadlink.Sketch().set(f"UP {up}").line("BEAM_IPE300", (10, 5, 5), (14, 5, 5))
    sketch.marker("SUPPORT_FIXED", (10, 5, 5)).marker(f"LOAD_P_F{up}-10", (14, 5, 5))
    doc = written(cadlink.solve(sketch.model()), tmp_path / "out.dxf")
    (face,) = on(doc, "CL-P-MY-3D", "3DFACE")
    offsets = np.array([corner.xyz for corner in face.wcs_vertices()]) - (10, 5, 5)
    top = offsets[offsets[:, axis].argmax()]
    assert top[axis] > 0.1  # a cantilever has tension on top, most at its root
    assert np.delete(top, axis) == pytest.approx([0, 0], abs=1e-4)
    (value,) = (entity for entity in on(doc, "CL-P-MY-3D-VALUES", "TEXT") if entity.dxf.text == "-40.0")
    assert value.ocs().to_wcs(value.dxf.align_point).distance(top + np.array([10, 5, 5])) < 0.5
    assert value.dxf.extrusion.isclose(doc.views.get("CL-ISOMETRIC").dxf.direction)
    assert ours(doc)["CL-P-MY-3D"].is_on()
    assert doc.units == 6


@pytest.mark.parametrize("plane", PLANES)
def test_the_overlay_lies_on_the_structure(tmp_path, plane):
    doc = written(portal(tmp_path, unit="mm", plane=plane, origin=(1, 2, 3)), tmp_path / "o.dxf", dxf.write_overlay)
    assert (doc.units, theirs(doc)) == (4, [])
    box, (across, up) = bbox.extents(on(doc, "CL-G-MY-OVER", "HATCH")), PLANES[plane]
    low, high = (np.array(corner.xyz) - (1000, 2000, 3000) for corner in (box.extmin, box.extmax))
    assert [low[across], high[across], high[up], high[3 - across - up]] == pytest.approx([0, 6000, 4000, 0], abs=0.1)
    assert 2000 < low[up] < 3900


def test_an_inserted_overlay_is_not_read_and_is_cleared(tmp_path):
    from ezdxf.addons import Importer

    overlay = written(portal(tmp_path), tmp_path / "o.dxf", dxf.write_overlay)

    def insert(doc):
        importer = Importer(overlay, doc)
        importer.import_modelspace(doc.blocks.new("o"))
        importer.finalize()
        doc.modelspace().add_blockref("o", (0, 0))

    doc = written(portal(tmp_path, more=insert), tmp_path / "out.dxf")
    assert "o" not in doc.blocks
    assert len(theirs(doc)) == 6


def test_any_scene_reads_back(tmp_path):
    shape = [(0, 0), (4, 0), (5, 2), (4, 4), (0, 4)]
    items = [
        lines([shape[:2], shape]),
        fills([shape[:4], shape]),
        Rings(xyz((1, 2)), 3),
        text((7, 8), "é", 2, angle=30),
    ]
    dxf.write_scene(items, tmp_path / "scene.dxf", "a,b", "cm", 10)
    doc = ezdxf.readfile(tmp_path / "scene.dxf")
    line, polyline, solid, hatch, circle, words = on(doc, "CL-A_B")
    scaled = [(10 * x, 10 * y) for x, y in shape]
    assert line.dxf.end == (40, 0)
    assert list(polyline.vertices()) == [vertex[:2] for vertex in hatch.paths[0].vertices] == scaled
    assert solid.vertices() == scaled[:4]
    assert (circle.dxf.center, circle.dxf.radius) == ((10, 20), 30)
    assert (words.dxf.text, words.dxf.align_point, words.dxf.height, words.dxf.rotation) == ("é", (70, 80), 20, 30)


@pytest.mark.parametrize("case", ["linear/mixed-space", "drawings/r12", "drawings/binary", "analysis/buckling"])
def test_sample_drawings_solve_the_same_from_their_results(tmp_path, case):
    first = cadlink.solve(cadlink.read(CASES / f"{case}.dxf"))
    assert all(map(_OUR_NAMES.fullmatch, ours(written(first, tmp_path / "out.dxf"))))
    second = cadlink.solve(cadlink.read(tmp_path / "out.dxf"))
    assert list(second) == list(first)
    for name in first:
        assert second[name].reactions == pytest.approx(first[name].reactions, rel=1e-12, abs=1e-12)


@pytest.mark.skipif(not (shutil.which("librecad") and shutil.which("pdftoppm")), reason="needs librecad and pdftoppm")
@pytest.mark.parametrize("version", ["R12", "R2018"])
def test_librecad_draws_it(tmp_path, version):
    from PIL import Image

    dxf.write(portal(tmp_path, version, "mm"), tmp_path / "out.dxf")  # LibreCAD takes its paper in drawing units
    offscreen = os.environ | {"QT_QPA_PLATFORM": "offscreen", "HOME": str(tmp_path)}
    subprocess.run(["librecad", "dxf2pdf", "-a", "out.dxf"], cwd=tmp_path, env=offscreen, check=True, timeout=120)
    subprocess.run(["pdftoppm", "-png", "-singlefile", "out.pdf", "out"], cwd=tmp_path, check=True)
    pixels = np.asarray(Image.open(tmp_path / "out.png").convert("RGB"), int)
    assert (pixels[..., 2] > pixels[..., 0] + 40).sum() > 1000  # the drawing itself has nothing blue
