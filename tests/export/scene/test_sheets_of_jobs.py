"""The sheets of four everyday jobs: how many, how full, in what order, and whether they can be read."""

import re
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from everyday import JOBS, solved

import cadlink
from cadlink.export.scene import layout, sheets
from cadlink.export.scene.contents import album
from cadlink.export.scene.placing import Label, Room
from cadlink.export.scene.primitives import Box, Lines, Texts, box_of, corners, lines
from cadlink.results.field import MY, MZ, VY, VZ, N
from cadlink.text import speaking

MOST_SHEETS = {"portal": 12, "asna": 8, "portico": 12, "warehouse": 20}
DIAGRAMS = {"N": N, "VY": VY, "VZ": VZ, "MY": MY, "MZ": MZ}


@pytest.fixture(scope="module", params=[f"{job}-{language}" for job in JOBS for language in ("en", "pt")])
def plot(request):
    job, language = request.param.split("-")
    with speaking(language):
        found = album(solved(job), on_paper=True)
        cells = layout.cells(found.panels)
    pages = sheets.paginate(found.board, [(c.width, c.height) for c in cells], [p.layer for p in found.panels])
    return SimpleNamespace(job=job, results=found.results, panels=found.panels, cells=cells, pages=pages)


def texts(items):
    return [item for item in items if isinstance(item, Texts) and len(item.texts)]


def words(items):
    return [row for item in texts(items) for row in item.texts]


def test_the_sheets_are_few_in_order_to_scale_and_none_is_nearly_empty(plot):
    assert len(plot.pages) <= MOST_SHEETS[plot.job]
    assert [n for page in plot.pages for n, _ in page.places] == list(range(len(plot.cells)))
    for page in plot.pages:
        assert page.reduction == 1
        assert sum(box.width * box.height for _, box in page.places) > 0.25 * 420 * 297


def test_no_text_lies_on_another_or_outside_its_frame(plot):
    for cell in plot.cells:
        boxes, rows = shapely.polygons(np.concatenate([corners(item) for item in texts(cell.items)])), words(cell.items)
        pairs = shapely.STRtree(boxes).query(boxes, "intersects").T
        assert not [(rows[a], rows[b]) for a, b in pairs if a < b], cell.panel.title
        assert shapely.box(0, -cell.height, cell.width, 0).contains(shapely.box(*box_of(cell.items))), cell.panel.title


def test_each_peak_that_a_panel_states_is_written_on_it(plot):
    count = 0
    for panel in plot.panels:
        written = {word for row in words(panel.items) for word in row.split()}
        for pair in re.findall(r"(?:Max|Máx\.|Min|Mín\.|Peak|Extremo) (\S+) \(|([\d.,]+)%:", " ".join(panel.notes)):
            assert "".join(pair) in written, panel.title
            count += 1
    assert count >= 7


def test_the_greatest_and_the_least_of_the_whole_structure_are_on_a_sheet(plot):
    """As magnitudes, since a twin's axes may be reversed."""
    for name, quantity in DIAGRAMS.items():
        rows = [row for panel in plot.panels if panel.layer == f"ENV-ULS-{name}" for row in words(panel.items)]
        written = np.array([float(n.replace(",", ".")) for row in rows for n in re.findall(r"[\d.,]+", row)])
        bounds = plot.results.strength.members.values[:, quantity, :, quantity]
        for peak in (bounds.max(), -bounds.min()):
            assert peak < 1e-6 or np.isclose(written, peak, rtol=0, atol=0.004 * np.abs(bounds).max()).any(), name


def test_the_notes_write_out_the_combination_that_governs_bending(plot):
    moment = next(panel for panel in plot.panels if panel.layer == "ENV-ULS-MY")
    name = re.search(r"ULS\d+", moment.notes[0]).group()
    assert any(row.startswith(f"{name} = ") for row in words(plot.panels[0].items))


def test_each_section_has_its_own_colour(plot):
    inks = [ink for panel in plot.panels if panel.layer == "MODEL" for ink, _ in panel.legend]
    assert len(set(inks)) == len(inks) > 1


def test_the_warehouse_s_drawing_is_under_5_mb(tmp_path):
    cadlink.write(solved("warehouse"), tmp_path / "warehouse.results.dxf")
    assert (tmp_path / "warehouse.results.dxf").stat().st_size < 5e6


def test_notes_before_full_sheets_are_not_left_alone():
    board = SimpleNamespace(model=SimpleNamespace(report=SimpleNamespace(paper="A3")))
    pages = sheets.paginate(board, [(126, 100), (300, 220), (300, 220), *[(188, 110)] * 6])
    assert [[n for n, _ in page.places] for page in pages] == [[0, 3, 4, 5], [1], [2], [6, 7, 8]]


def test_a_peak_with_no_room_stands_off_on_a_leader():
    room = Room(Box(-60, -60, 60, 60))
    room.mark(lines([[(-15, y), (15, y)] for y in range(-15, 16)]))
    items, lost = room.write([Label("1.0", (0, 0), (0, 1), 9), Label("9.9", (0, 0), (0, 1), peak=True)])
    (leader,) = (item for item in items if isinstance(item, Lines))
    assert (words(items), lost) == (["9.9"], 1)
    assert leader.points[0].tolist() == [0, 0, 0]
    assert 15 < np.abs(leader.points[1]).max() < 22
