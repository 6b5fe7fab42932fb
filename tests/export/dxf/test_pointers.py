"""A results drawing names no record that it lacks. Pointers have the group codes of the DXF reference."""

from pathlib import Path

import ezdxf
import pytest

import cadlink

EXAMPLES = Path(__file__).parents[3] / "examples"
POINTERS = {*range(330, 370), *range(390, 400), 480, 481, 1005}


def dangling(path):
    lines = path.read_text("utf-8").splitlines()
    tags = [(int(code), value.strip()) for code, value in zip(lines[::2], lines[1::2])]
    handles = {value for code, value in tags if code in (5, 105)} | {"0"}
    layers = {layer.dxf.name for layer in ezdxf.readfile(path).layers}
    return {(c, v) for c, v in tags if (c in POINTERS and v not in handles) or (c == 8 and v and v not in layers)}


@pytest.mark.parametrize("name", ["portal", "space-tower"])
def test_every_pointer_resolves_and_the_active_viewport_keeps_its_handle(name, tmp_path):
    """AutoCAD points to that viewport from the model's layout, and hangs a dictionary on it."""
    doc = ezdxf.readfile(EXAMPLES / f"{name}.dxf")
    port = doc.viewports.get_config("*Active")[0]
    port.new_extension_dict().add_xrecord("ACAD_XREC_ROUNDTRIP")
    doc.modelspace().dxf_layout.dxf.viewport_handle = port.dxf.handle
    doc.saveas(source := tmp_path / "drawn.dxf")
    for n in range(2):  # a results drawing is solved again
        cadlink.write(cadlink.solve(cadlink.read(source)), source := tmp_path / f"solved{n}.dxf")
        assert not dangling(source)
        (kept,) = ezdxf.readfile(source).viewports.get_config("*Active")
        assert kept.dxf.handle == port.dxf.handle and kept.dxf.height != port.dxf.height
