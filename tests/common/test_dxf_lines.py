"""Lines that are kept from ezdxf. The reference is always ezdxf's own reading of the whole file."""

import io
import re

import ezdxf
import pytest

import cadlink
from cadlink.common.dxf_file import open_drawing
from cadlink.common.dxf_lines import Written
from cadlink.diagnostics import CadlinkError, Log


def drawing(version="R2010"):
    """A beam of six lines, among others of every sort."""
    doc = ezdxf.new(version, setup=["linetypes"], units=6)
    space = doc.modelspace()
    for x in range(6):
        space.add_line((x, 0), (x + 1, 0), {"layer": "BEAM_IPE300"})
    space.add_line((0, 0), (6, 0), {"layer": "LOAD_G_QY-10"})
    space.add_point((0, 0), {"layer": "SUPPORT_FIXED"})
    looks = [{}, {"color": 3, "linetype": "DASHED"}, {"lineweight": 50}, {"thickness": 2}, {"invisible": 1}, {}]
    for y, look in enumerate(looks, 1):
        lines = [space.add_line((x, y), (x + 1e-7, -y / 3), look | {"layer": f"Fundação {x}"}) for x in range(6)]
    doc.appids.add("OFFICE")
    lines[1].set_xdata("OFFICE", [(1000, "keep")])
    if version != "R12":
        doc.groups.new("PAIR").set_data(lines[3:5])
    for holder in (doc.blocks.new("DETAIL"), doc.layout("Layout1")):
        for x in range(3):
            holder.add_line((x, 0), (x, 1))
    return doc


def saved(doc):
    doc.write(stream := io.StringIO())
    return doc.encode(stream.getvalue())


def by_ezdxf(data, tmp_path):
    (tmp_path / "whole.dxf").write_bytes(data)
    return ezdxf.readfile(tmp_path / "whole.dxf")


def held(doc, without=()):
    """The user's entities of each block and layout, in order."""
    return {
        block.name: own
        for block in doc.blocks
        if (own := [(e.dxfattribs(set(without)), bool(e.xdata)) for e in block if not e.dxf.layer.startswith("CL-")])
    }


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
@pytest.mark.parametrize("ending", [b"\n", b"\r\n"])
def test_a_drawing_is_read_as_ezdxf_reads_it(tmp_path, version, ending):
    data = saved(drawing(version)).replace(b"\n", ending)
    doc = open_drawing(data, "a.dxf", Log())
    assert held(doc) == held(by_ezdxf(data, tmp_path))
    assert all(doc.entitydb[line.dxf.handle] is line for line in doc.modelspace())


def test_most_lines_of_a_drawing_that_is_added_to_stay_text():
    space = open_drawing(saved(drawing()), "a.dxf", Log(), lines_as_text=True).modelspace()
    assert [entity.text.count("\nLINE\n") for entity in space if isinstance(entity, Written)] == [6, 5, 5, 5]


def solved(data, tmp_path):
    (tmp_path / "a.dxf").write_bytes(data)
    cadlink.write(cadlink.solve(cadlink.read(tmp_path / "a.dxf")), tmp_path / "b.dxf")
    return (tmp_path / "b.dxf").read_bytes().replace(b"\r\n", b"\n")


@pytest.mark.parametrize("version", ["R2000", "R2018"])
@pytest.mark.parametrize("seed", [None, b"31"])
def test_the_results_drawing_holds_all_of_the_users(tmp_path, version, seed):
    given = saved(drawing(version))
    data = solved(re.sub(rb"(?<=\$HANDSEED\n  5\n)\w+", seed, given) if seed else given, tmp_path)
    again = solved(data, tmp_path)
    for result in (data, again):
        doc = by_ezdxf(result, tmp_path)
        assert held(doc) == held(by_ezdxf(given, tmp_path))
        assert sorted(line.dxf.layer for line in doc.groups.get("PAIR")) == ["Fundação 3", "Fundação 4"]
        audit, lines = doc.audit(), result.partition(b"ENDSEC")[2].split(b"\n")
        assert not audit.errors
        assert not audit.fixes
        handles = [int(value, 16) for code, value in zip(lines[1::2], lines[2::2]) if int(code) == 5]
        assert len(set(handles)) == len(handles)
        assert max(handles) < int(re.search(rb"\$HANDSEED\n  5\n(\w+)", result)[1], 16)
    assert again.count(b"\nLINE\n") == data.count(b"\nLINE\n")  # the earlier results have gone


@pytest.mark.parametrize(("one", "other"), [(0, 1), (2, 3), (2, 7), (0, 8), (0, 7)])
def test_a_handle_that_is_used_twice_is_noted_once_and_loses_no_line(tmp_path, one, other):
    doc, log = drawing(), Log()
    kept, lost = (f"\n  5\n{doc.modelspace()[n].dxf.handle}\n330".encode() for n in (one, other))
    data = saved(doc).replace(lost, kept)
    assert held(open_drawing(data, "a.dxf", log), ["handle"]) == held(by_ezdxf(data, tmp_path), ["handle"])
    assert [note.code for note in log.found] == ["file-remarks"]


def test_a_wrong_owner_is_mended(tmp_path):
    doc = drawing()
    owner = doc.modelspace().layout_key
    data = saved(doc).replace(f"330\n{owner}\n100\nAcDbEntity".encode(), b"330\nFFFF\n100\nAcDbEntity")
    assert b"330\nFFFF\n" in data
    assert b"330\nFFFF\n" not in solved(data, tmp_path)


def test_a_bad_number_among_plain_lines_is_refused_with_its_line():
    data = saved(drawing()).replace(b" 11\n4.0\n", b" 11\n4.O\n", 1)
    number = data.split(b"\n").index(b"4.O") + 1
    with pytest.raises(CadlinkError, match=rf"\b{number}\b"):
        open_drawing(data, "a.dxf", Log())
