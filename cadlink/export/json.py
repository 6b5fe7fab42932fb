"""Results and problems as JSON, always in kN, m, rad, kN/m² and Hz. Ids count from 1."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import fields
from itertools import pairwise
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import orjson

from cadlink.common.arrays import Array
from cadlink.design.checked import CheckedResults
from cadlink.design.members import Designed
from cadlink.design.verdict import Verdict
from cadlink.diagnostics import Diagnostic
from cadlink.export.arrangements import arrangements_json
from cadlink.export.climate import climates
from cadlink.export.equilibrium import en1990_json
from cadlink.export.seismic import seismic_json
from cadlink.model import Model
from cadlink.results.envelopes import Envelope, Governing
from cadlink.results.field import MOVEMENTS, QUANTITIES, SOIL, Stations
from cadlink.results.path import LoadPath
from cadlink.results.result import Mode, Result, find_peak_stresses
from cadlink.results.stresses import Stresses, turned_forces
from cadlink.version import __version__

FORMAT = 1
DESIGN_VALUES = ("class", "Mcr", "final_deflection", "As_top", "As_bottom", "As_column", "Asw")
PROPERTIES = ("A", "Iy", "Iz", "Iyz", "It", "Iw", "Wply", "Wplz", "Wely", "Welz", "Ay", "Az")
Pairs = Iterator[tuple[str, Any]]  # an object that is written as it is made, to keep a large model out of memory


def write(results: CheckedResults, path: Path) -> None:
    with path.open("wb") as file:
        _dump(_document(results), file)


def write_problems(diagnostics: Iterable[Diagnostic], path: Path) -> None:
    with path.open("wb") as file:
        _dump(iter({"format": FORMAT, "diagnostics": _diagnostics(diagnostics)}.items()), file)


def _dump(value: Any, file: BinaryIO) -> None:
    if not isinstance(value, Iterator):
        file.write(_encoded(value))
        return
    file.write(b"{")
    for number, (key, item) in enumerate(value):
        file.write(b"%s\n%s:" % (b"," if number else b"", _encoded(key)))
        _dump(item, file)
    file.write(b"}\n")


def _encoded(value: Any) -> bytes:
    """In ASCII, which reads the same in any code page. orjson is ten times as fast at numbers, but escapes no text."""
    with suppress(orjson.JSONEncodeError):  # such as bytes in a name that are no text
        if (text := orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY)).isascii():
            return text
    return json.dumps(value, allow_nan=False, separators=(",", ":")).encode()


def _document(results: CheckedResults) -> Pairs:
    model = results.model
    yield "format", FORMAT
    yield "version", __version__
    yield "model", "plane" if model.plane else "space"
    yield "joints", [{"id": n, "at": at} for n, at in enumerate(model.joints.tolist(), 1)]
    yield (
        "members",
        [
            {
                "id": n,
                "start": m.start + 1,
                "end": m.end + 1,
                "section": m.section.name,
                "material": m.material.name,
                "layer": m.origin.layer,
            }
            for n, m in enumerate(model.members, 1)
        ],
    )
    yield "modelling", _modelling(model)
    yield "sections", {m.section.name: {key: getattr(m.section, key) for key in PROPERTIES} for m in model.profiles[0]}
    yield (
        "combinations",
        {
            c.name: {case: f for case, f in zip(model.cases, model.factors(c.name).tolist()) if f}
            for c in model.combinations
        },
    )
    find_peak_stresses(results[name] for name in results)
    yield "results", ((name, _result(results[name])) for name in results)
    envelopes = results.own_envelopes | {name: e for name, e in results.envelopes.items() if len(e.results) > 1}
    yield "envelopes", ((name, _envelope(model, envelope)) for name, envelope in envelopes.items())
    yield "buckling", {name: [mode.value for mode in modes] for name, modes in results.buckling.items()}
    yield "buckling_shapes", {name: list(map(_shape, modes)) for name, modes in results.buckling.items()}
    yield "frequencies", [mode.value for mode in results.modes]
    yield "vibration_shapes", [_shape(mode) | {"mass": mode.mass} for mode in results.modes]
    yield "paths", {name: _path(path) for name, path in results.paths.items()}
    yield from arrangements_json(results)
    yield from climates(model)
    yield from seismic_json(results)
    yield "verdict", _verdict(results.verdict)
    if results.design:
        yield "design", _design(results.design, results.cures)
    yield "deflections", _deflections(results)
    yield "sways", _sways(results)
    yield from en1990_json(model, results.equilibrium)
    yield "diagnostics", _diagnostics(results.diagnostics)


def _modelling(model: Model) -> dict[str, Any]:
    members = list(enumerate(model.members, 1))
    return {
        "tapers": [
            {"member": n, "x": [t.start * length, t.end * length], "depth": [t.first, t.last]}
            for (n, member), length in zip(members, model.lengths.tolist())
            for t in member.tapers
        ],
        "sliding": [
            {"member": n, "joint": joint + 1}
            for n, member in members
            for joint, slides in zip((member.start, member.end), member.sliding)
            if slides
        ],
        "links": [[link.start + 1, link.end + 1] for link in model.links],
        "floors": [[joint + 1 for joint in floor.joints] for floor in model.floors],
        "notension": [support.joint + 1 for support in model.supports if not support.tension],
    }


def _verdict(verdict: Verdict) -> dict[str, Any]:
    keys = ("code", "name", "status", "value", "limit", "message")
    checks = [{key: getattr(check, key) for key in keys} for check in verdict.checks]
    return {key: getattr(verdict, key) for key in ("status", "message", "covers", "not_covered")} | {"checks": checks}


def _design(found: Designed, cures: Mapping[str, object]) -> dict[str, Any]:
    """Every member has the keys of every material, null where they do not apply."""
    keys = dict.fromkeys([*DESIGN_VALUES, *(key for member in found.members for key in member.values)])
    members = [
        {key: getattr(m, key) for key in ("utilisation", "clause", "result", "x", "status", "standard")}
        | keys
        | m.values
        | {"open": list(map(str, m.gaps)), "bars": m.reinforcement and str(m.reinforcement.words)}
        for m in found.members
    ]
    told = {layer: str(cure) for layer, cure in cures.items()}
    groups = [
        {"layer": g.layer, "governing": g.governing + 1, "status": g.status, "cure": told.get(g.layer)}
        for g in found.groups
    ]
    critical = found.critical and {"factor": found.critical[0], "result": found.critical[1]}
    return {
        "members": _numbered(members),
        "groups": groups,
        "critical": critical,
        "assumptions": list(map(str, found.assumptions)),
    }


def _rows(**columns: Any) -> list[dict[str, Any]]:
    return [dict(zip(columns, row)) for row in zip(*(np.asarray(column).tolist() for column in columns.values()))]


def _deflections(results: CheckedResults) -> dict[str, Any]:
    if not (results.service and (found := results.deflections)):
        return {}
    names = [results.service.results[n].name for n in found.result]
    return _numbered(
        _rows(deflection=found.deflection, span=found.span, overhang=found.overhang, x=found.x, result=names)
    )


def _sways(results: CheckedResults) -> list[dict[str, Any]]:
    if not (results.service and (found := results.sways)):
        return []
    names, axes = [results.service.results[n].name for n in found.result], ["XYZ"[axis] for axis in found.axis]
    return _rows(
        foot=found.foot + 1, head=found.head + 1, height=found.height, sway=found.sway, axis=axes, result=names
    )


def _diagnostics(found: Iterable[Diagnostic]) -> list[dict[str, Any]]:
    def place(d: Diagnostic) -> Any:
        return d.at if d.at and all(map(math.isfinite, d.at)) else None

    return [
        {"severity": d.severity, "code": d.code, "message": d.message, "layer": d.layer, "at": place(d)} for d in found
    ]


def _numbered(rows: Iterable[Any]) -> dict[str, Any]:
    return {str(number): row for number, row in enumerate(rows, 1)}


def _of_supports(model: Model, rows: Iterable[Any]) -> dict[str, Any]:
    return {str(support.joint + 1): row for support, row in zip(model.supports, rows)}


def _along(stations: Stations, columns: Mapping[str, Array]) -> list[dict[str, Any]]:
    return _by_member(stations.member, {"x": stations.x, **columns})


def _by_member(member: Array, columns: Mapping[str, Array]) -> list[dict[str, Any]]:
    bounds = np.flatnonzero(np.diff(member, prepend=-1, append=-1)).tolist()
    lists = {key: values.tolist() for key, values in columns.items()}
    return [{key: values[a:b] for key, values in lists.items()} for a, b in pairwise(bounds)]


def _stresses(rows: Stations, found: Stresses) -> list[dict[str, Any]]:
    columns = {"x": rows.x} | {column.name: getattr(found, column.name) for column in fields(found)}
    table = np.column_stack(list(columns.values()))
    return [dict(zip(columns, row)) for row in np.where(np.isfinite(table), table, np.array(None)).tolist()]


def _result(result: Result) -> dict[str, Any]:
    model, stations = result.model, result.field.stations
    members = _along(stations, dict(zip(QUANTITIES if model.soils else QUANTITIES[:SOIL], stations.values.T)))
    stresses = _stresses(*result.peak_stresses) if result.factor is None else [None] * len(members)
    for member, turns, stress in zip(members, result.end_rotations.tolist(), stresses):
        member |= {"end_rotations": turns, "stress": stress}
    makes, index = model.profiles
    for number, make in enumerate(makes):
        if make.rotation:
            own = index[stations.member] == number
            turned = _by_member(stations.member[own], turned_forces(make, stations.values[own]))
            for n, forces in zip(np.flatnonzero(index == number).tolist(), turned):
                members[n] |= forces
    return {
        "displacements": _numbered(result.displacements.tolist()),
        "reactions": _of_supports(model, result.reactions.tolist()),
        "members": _numbered(members),
        "factor": 1.0 if result.factor is None else result.factor,
        "residual": result.balance.residual,
        "slack": [member + 1 for member in result.slack],
    }


def _envelope(model: Model, envelope: Envelope) -> dict[str, Any]:
    names = [result.name for result in envelope.results]

    def bounds(found: Governing, keys: Iterable[str]) -> Iterator[dict[str, Any]]:
        keys, places = list(keys), found.x.tolist() if found.x is not None else None
        for n, (which, values) in enumerate(zip(found.result.tolist(), found.values.tolist())):
            yield {
                key: {
                    side: {"value": values[k][s][k], "result": names[which[k][s]], "with": values[k][s][:6]}
                    | ({"x": places[n][k][s]} if places else {})
                    for s, side in enumerate(("min", "max"))
                }
                for k, key in enumerate(keys)
            }

    governing, rows, found = envelope.stresses
    return {
        "results": names,
        "displacements": _numbered(bounds(envelope.displacements, ("ux", "uy", "uz", "rx", "ry", "rz"))),
        "reactions": _of_supports(model, bounds(envelope.reactions, ("fx", "fy", "fz", "mx", "my", "mz"))),
        "members": _numbered(bounds(envelope.members, QUANTITIES if model.soils else QUANTITIES[:SOIL])),
        "stresses": _numbered(row | {"result": names[n]} for n, row in zip(governing, _stresses(rows, found))),
    }


def _shape(mode: Mode) -> dict[str, Any]:
    rows = mode.field.grid(10)
    members = _along(rows, dict(zip(QUANTITIES[MOVEMENTS], rows.values[:, MOVEMENTS].T)))
    return {"displacements": _numbered(mode.displacements.tolist()), "members": _numbered(members)}


def _path(path: LoadPath) -> dict[str, Any]:
    first = path.first_yield
    return {
        "factor": path.factor.tolist(),
        "control": path.control.tolist(),
        "monitors": {name: moves.tolist() for name, moves in path.monitors.items()},
        "limits": path.limits,
        "first_yield": first and {"factor": first.factor, "member": first.member + 1, "at": first.at.tolist()},
        "complete": path.complete,
        "ending": str(path.ending),
    }
