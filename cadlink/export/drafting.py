"""A model as a drawing by the conventions, in metres, so that reading it back gives the same model."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf import zoom
from ezdxf.filemanagement import new

from cadlink.actions.summing import summed
from cadlink.common.dxf_file import as_mtext
from cadlink.common.units import FORCE, LENGTH, LINE_LOAD, MOMENT, NUMBER, STRESS, Dimension
from cadlink.export.faces import as_faces, span_word
from cadlink.export.statements import is_drawn, material_name, number, section_name, statements
from cadlink.model import ACTIONS, DIRECTIONS, RIGID, SPRINGS, AreaLoad, Member, Model, Support
from cadlink.sections.integrals import rings

COLOURS = {
    "BEAM": 5,
    "COLUMN": 5,
    "BAR": 4,
    "TIE": 6,
    "SUPPORT": 3,
    "LOAD": 1,
    "SOIL": 32,
    "HINGE": 30,
    "RESTRAINT": 52,
    "TAPER": 140,
    "RIGIDLINK": 8,
    "RIGIDFLOOR": 8,
}
STUB = 0.001  # m: a restraint's line this short is read as a point on that member alone


def write(model: Model, path: Path) -> None:
    sheet = _Sheet(model)
    sheet.members()
    sheet.supports()
    sheet.rigid_parts()
    sheet.restraints()
    sheet.loads()
    sheet.paths()
    sheet.sections()
    low = model.joints.min(axis=0)
    text = "\\P".join(as_mtext(line) for line in statements(model))
    style = {"char_height": model.size / 60, "insert": (low - [0, model.size / 10, 0]).tolist()}
    sheet.space.add_mtext(text, dxfattribs=sheet.on("CADLINK") | style)
    zoom.window(
        sheet.space, (low - model.size / 2)[:2].tolist(), (model.joints.max(axis=0) + model.size / 2)[:2].tolist()
    )
    sheet.doc.saveas(path)


class _Sheet:
    def __init__(self, model: Model) -> None:
        self.model, self.doc = model, new("R2010", units=6)
        self.doc.header["$PDMODE"], self.doc.header["$PDSIZE"] = 34, model.size / 80
        self.space = self.doc.modelspace()

    def on(self, *words: str) -> dict[str, Any]:
        name = "_".join(word.replace(" ", "_") for word in words if word)
        if name not in self.doc.layers:
            self.doc.layers.add(name, color=COLOURS.get(words[0], 7))
        return {"layer": name}

    def word(self, key: str, value: float, dimension: Dimension = NUMBER) -> str:
        return f"{key}{number(value / self.model.report.values.size(dimension))}" if value else ""

    def six(self, keys: Sequence[str], values: Iterable[float], along: Dimension, about: Dimension) -> list[str]:
        return [self.word(key, value, along if n < 3 else about) for n, (key, value) in enumerate(zip(keys, values))]

    def line(self, member: int, start: float, end: float, *words: str) -> None:
        ends = (
            self.model.joints[self.model.ends[member]]
            if (start, end) == (0, 1)
            else self.model.place(member, np.array([start, end]))
        )
        self.space.add_line(ends[0].tolist(), ends[1].tolist(), dxfattribs=self.on(*words))

    def point(self, at: Any, *words: str) -> None:
        self.space.add_point(at.tolist(), dxfattribs=self.on(*words))

    def members(self) -> None:
        for index, m in enumerate(self.model.members):
            pinned = m.kind == "beam" and m.hinges == (0, 0) and not any(m.sliding)
            options = [
                self.word("ROT", math.degrees(m.rotation)),
                self.word("DIV", m.divisions or 0),
                "PINNED" * pinned,
                *(self.word(key, length, LENGTH) for key, length in zip(("LY", "LZ"), m.stated_lengths)),
            ]
            material = "" if m.section.composite else material_name(m.material)
            self.line(
                index, 0, 1, "COLUMN" if m.column else m.kind.upper(), section_name(m.section), material, *options
            )
            radius = min(self.model.lengths[index] / 6, self.model.size / 100)
            for end, spring in enumerate(m.hinges if m.kind == "beam" and not pinned else ()):
                if spring != RIGID:  # a circle that touches a joint pins one member's end
                    centre = self.model.place(index, abs(end - radius / self.model.lengths[index]))
                    self.space.add_circle(
                        centre.tolist(),
                        radius,
                        dxfattribs=self.on("HINGE", "SLIDING" * m.sliding[end], self.word("K", spring, MOMENT)),
                    )
            for taper in m.tapers:
                self.line(
                    index,
                    taper.start,
                    taper.end,
                    "TAPER",
                    f"{taper.first * 1e3:.6f}TO{taper.last * 1e3:.6f}".replace(".000000", ""),
                )

    def rigid_parts(self) -> None:
        for link in self.model.links:
            start, end = self.model.joints[[link.start, link.end]].tolist()
            self.space.add_line(start, end, dxfattribs=self.on("RIGIDLINK"))
        for ring in (ring for floor in self.model.floors for ring in (floor.outline, *floor.openings)):
            self.space.add_polyline3d(ring.tolist(), close=not self.model.plane, dxfattribs=self.on("RIGIDFLOOR"))

    def supports(self) -> None:
        model = self.model
        for support in model.supports:
            self.point(
                model.joints[support.joint],
                "SUPPORT",
                *self._holds(support),
                self.word("ANGLE", math.degrees(support.angle)),
                "NOTENSION" * (not support.tension),
            )
        for soil in model.soils:
            self.line(
                soil.member,
                soil.start,
                soil.end,
                "SOIL",
                self.word("K", soil.stiffness, STRESS),
                "NOTENSION" * (not soil.tension),
            )
        for name, joint in model.analysis.monitors:
            self.point(model.joints[joint], "MONITOR", name)
        if control := model.analysis.control:
            target = self.word("TO", control.target, LENGTH if control.direction < 3 else NUMBER)
            self.point(model.joints[control.joint], "CONTROL", DIRECTIONS[control.direction], target)

    def restraints(self) -> None:
        """A marker would hold every member at its place, so it is used only where that is meant."""
        model = self.model
        meeting, marked = np.bincount(model.ends.ravel()), set[tuple[int, int]]()
        tips = {(r.member, int(r.start), r.flange) for r in model.restraints if r.start == r.end and r.end in (0, 1)}
        held = Counter((int(model.ends[member, end]), flange) for member, end, flange in tips)
        for r in model.restraints:
            words, stub = ("RESTRAINT", ("", "TOP", "BOTTOM")[r.flange]), STUB / model.lengths[r.member]
            joint = int(model.ends[r.member, int(r.start)]) if r.start in (0, 1) else None
            if r.start != r.end:
                self.line(r.member, r.start, r.end, *words)
            elif joint is None and model.members[r.member].kind == "beam":
                self.point(model.place(r.member, r.start), *words)
            elif joint is None or held[joint, r.flange] < meeting[joint]:
                self.line(r.member, min(r.start, 1 - stub), min(r.start + stub, 1), *words)
            elif (joint, r.flange) not in marked:
                marked.add((joint, r.flange))
                self.point(model.joints[joint], *words)

    def _holds(self, support: Support) -> list[str]:
        held = " ".join(key for key, value in zip(DIRECTIONS, support.stiffness) if value == RIGID)
        held = re.sub("^UX UY UZ", "PINNED", held.replace(" ".join(DIRECTIONS), "FIXED"))
        springs = self.six(
            SPRINGS, [value if value != RIGID else 0.0 for value in support.stiffness], LINE_LOAD, MOMENT
        )
        return [held, *springs] if held or any(springs) else ["KX0"]

    def loads(self) -> None:
        """The same load drawn twice would count once, so equal loads are drawn as their sum."""
        model = self.model
        marks = [(load.case, tuple(model.joints[load.joint]), ACTIONS, load.force) for load in model.joint_loads]
        marks += [(p.case, tuple(model.place(p.member, p.at)), ACTIONS, p.force) for p in model.point_loads]
        marks += [(s.case, tuple(model.joints[s.joint]), DIRECTIONS, s.movement) for s in model.settlements]
        totals: dict[Any, Any] = {}
        for *key, values in marks:
            totals[tuple(key)] = totals.get(tuple(key), 0.0) + np.array(values)
        for (case, at, keys), values in totals.items():
            words = self.six(keys, values, *((FORCE, MOMENT) if keys == ACTIONS else (LENGTH, NUMBER)))
            self.point(np.array(at), "LOAD", case, *(words if any(words) else [f"F{'XYZ'[model.up]}0"]))
        firsts, lasts = Counter[Any](), Counter[Any]()
        faces, lines = as_faces(model)
        self._faces(faces)
        # The shares of the other area loads overlap, and some are all but equal.
        shared = {area.case for area in model.area_loads} - {area.case for area in faces}
        own = [q for q in lines if q.case not in shared]
        for q in (*own, *summed((q for q in lines if q.case in shared), model.lengths, 1e-4)):
            firsts.update({(q.case, q.member, q.start, q.end, q.action): q.first})
            lasts.update({(q.case, q.member, q.start, q.end, q.action): q.last})
        for (case, member, start, end, action), first in firsts.items():
            size = model.report.values.size(NUMBER if action.startswith("DT") else LINE_LOAD)
            ends = dict.fromkeys(number(value / size) for value in (first, lasts[case, member, start, end, action]))
            self.line(member, start, end, "LOAD", case, action + "TO".join(ends))

    def _faces(self, faces: Sequence[AreaLoad]) -> None:
        """Faces from different layers stay apart, by a trailing `_`: on one, the inner would be an opening."""
        sources: dict[tuple[str, ...], dict[str, int]] = {}
        for area in faces:
            parts = (self.word(f"A{axis}", value, STRESS) for axis, value in zip("XYZ", area.pressure))
            words = (area.case, "_".join(filter(None, (*parts, span_word(area)))))
            known = sources.setdefault(words, {})
            layer = self.on("LOAD", words[0], words[1] + "_" * known.setdefault(area.origin.layer, len(known)))
            for ring in area.rings:
                self.space.add_polyline3d(ring.tolist(), close=True, dxfattribs=layer)

    def paths(self) -> None:
        for vehicle in self.model.vehicles:
            for stretch in (stretch for path in vehicle.paths for stretch in path):
                self.line(*stretch, "LOAD", vehicle.case, "MOVING")

    def sections(self) -> None:
        """At true size, in a row beside the structure."""
        corner = self.model.joints.max(axis=0)[:2] + np.array([self.model.size / 5, 0])
        drawn: dict[str, Member] = {section_name(m.section): m for m in self.model.profiles[0] if is_drawn(m.section)}
        for name, member in drawn.items():
            section = member.section
            corner = corner + np.array([2 * (section.width or 0.0), 0])
            for part in section.parts:
                layer = self.on("SECTION", name, material_name(part.material or member.material))
                for ring in rings(part.shape):
                    self.space.add_lwpolyline((ring[:-1] + corner).tolist(), close=True, dxfattribs=layer)
            for bar in section.bars:
                layer = self.on("REBAR", name, material_name(bar.material))
                self.space.add_circle(
                    (corner + np.array([bar.y, bar.z])).tolist(), math.sqrt(bar.area / math.pi), dxfattribs=layer
                )
            corner = corner + np.array([section.width or 0.0, 0])
