"""Plain lines, which are nearly all of a large model, kept from ezdxf: it is slow to read them and to write them.

A line is set aside only if it follows one that differs from it in no more than handle, layer and ends, and nothing
points to it. ezdxf reads the first of each such run, and so decides where the run belongs and how it looks.
"""

import io
import re
from typing import Any

from ezdxf.document import Drawing
from ezdxf.entities import DXFEntity, Line
from ezdxf.math import Vec3

_ENDS = "".join(rf" *{code}\n(-?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?)\n" for code in (10, 20, 30, 11, 21, 31))
_LINE = re.compile(
    r"\nLINE\n *5\n([1-9A-F][0-9A-F]*)\n *330\n(\w+)\n *100\nAcDbEntity\n *8\n(.+)\n"
    rf"((?: *(?:6|48|62|370|420|440)\n.+\n)*) *100\nAcDbLine\n{_ENDS} *0(?=\n)",
    re.ASCII,
)
_POINTER = re.compile(r"\n *(?:3[2-69]\d|48[01]|1005) *(?=\n *([0-9A-Fa-f]+) *\n)")
_SECTION = re.compile(r"\nSECTION\n *2\nENTITIES\n")
Runs = dict[str, list[re.Match[str]]]  # the lines that are set aside, by the handle of the one before them


class Written(DXFEntity):  # type: ignore[misc, unused-ignore]
    """Stands in a layout for entities that are text already."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def export_dxf(self, tagwriter: Any) -> None:
        tagwriter.write_str(self.text)


def read_quickly(text: str, reserved: str, as_text: bool) -> Drawing | None:
    """None where the drawing is better read whole. Lines on layers that start with `reserved` are left to ezdxf.

    With `as_text` the lines that were set aside are seen only in the saved file, as they were written.
    """
    runs = _runs(text, reserved)
    if not runs:
        return None
    cuts = [0, *(at for run in runs.values() for at in (run[0].start(), run[-1].end())), len(text)]
    try:
        doc = Drawing.read(io.StringIO("".join(text[a:b] for a, b in zip(cuts[::2], cuts[1::2])), "\n"))
    except Exception:  # reading it whole names the right line
        return None
    known, space = doc.entitydb, doc.modelspace().entity_space
    handles = [found[1] for run in runs.values() for found in run]
    firsts = sorted((entity.dxf.handle, entity.dxf.owner) for entity in space if entity.dxf.handle in runs)
    astray = firsts != sorted((first, run[0][2]) for first, run in runs.items())  # or ezdxf has mended an owner
    repeated = len(set(handles)) < len(handles) or not set(handles).isdisjoint(known.keys())
    if doc.dxfversion < "AC1015" or repeated or astray:
        return None
    known.handles.reset(f"{max(int(handle, 16) + 1 for handle in (*handles, str(known.handles))):X}")
    entities: list[Any] = []
    for entity in space:
        entities.append(entity)
        if run := runs.get(entity.dxf.handle):
            entities += [_as_written(run)] if as_text else [_line(found, entity) for found in run]
    space.entities = entities
    return doc


def _runs(text: str, reserved: str) -> Runs:
    if not (section := _SECTION.search(text)):
        return {}
    pointed = {handle.upper().lstrip("0") for handle in set(_POINTER.findall(text))}
    runs: Runs = {}
    first, look, end = "", ("", ""), -1
    for found in _LINE.finditer(text, section.end() - 1, text.find("\nENDSEC\n", section.end()) + 1):
        if found[3].upper().startswith(reserved):
            continue
        if found.start() == end and found.group(2, 4) == look and found[1] not in pointed:
            runs.setdefault(first, []).append(found)
        elif found[1] in runs:
            return {}
        else:
            first, look = found[1], (found[2], found[4])
        end = found.end()
    return runs


def _as_written(run: list[re.Match[str]]) -> Written:
    """A match has the group code that starts the next entity, and not its own."""
    return Written("  0" + run[0].string[run[0].start() : run[-1].end()].rstrip(" 0"))


def _line(found: re.Match[str], first: Any) -> Line:
    line, (handle, _, layer, _, *ends) = Line(), found.groups()
    own = {"_entity": line, "handle": handle, "layer": layer}
    vars(line.dxf).update(vars(first.dxf), **own, start=Vec3(*map(float, ends[:3])), end=Vec3(*map(float, ends[3:])))
    line.doc = first.doc
    first.doc.entitydb[handle] = line
    return line
