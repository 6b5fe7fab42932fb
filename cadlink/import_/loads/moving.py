"""Vehicles with their paths, and the places where influence lines are asked for."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cadlink.common.arrays import norm
from cadlink.diagnostics import Log, point
from cadlink.import_.geometry.nearby import Points
from cadlink.import_.grammar.layer_shapes import LayerShape
from cadlink.import_.grammar.statements import Settings, complain
from cadlink.import_.loads.coverage import coverage
from cadlink.import_.structure.joints import Network
from cadlink.import_.structure.markers import locate
from cadlink.model import ACTIONS, Model, Probe, Vehicle
from cadlink.text import phrase

Stretch = tuple[int, float, float]


def vehicles(
    model: Model, net: Network, items: Sequence[LayerShape], settings: Settings, log: Log
) -> tuple[Vehicle, ...]:
    """Lines that meet end to end are one path."""
    stated, drawn = settings.named("VEHICLE"), dict[str, list[Stretch]]()
    for item, pieces in coverage(net, items, log):
        drawn.setdefault(item.layer.name, []).extend(piece[:3] for piece in pieces)
    first = {item.layer.name: item for item in reversed(items)}
    for name, item in first.items():
        if name not in stated and name not in settings.unread:
            log.error("path-no-vehicle", item.name, item.shape.at, name=name)
    for name in stated.keys() - first.keys() - settings.unread:
        complain(log, stated[name].line, phrase("vehicle-no-path", name=name))
    found = []
    for name in sorted(drawn.keys() & stated.keys()):
        paths = _chained(model, sorted(set(drawn[name])), net.tolerance, first[name].name, log)
        found.append(replace(stated[name].value, paths=paths, origin=first[name].shape.origin))
    return tuple(found)


def _chained(
    model: Model, stretches: list[Stretch], tolerance: float, layer: str, log: Log
) -> tuple[tuple[Stretch, ...], ...]:
    ends = np.array([model.place(member, np.array([a, b])) for member, a, b in stretches]).reshape(-1, 3)
    following: dict[int, int] = {}
    for a, b in Points(ends).pairs(tolerance).tolist():
        if a // 2 != b // 2 and (following.setdefault(a, b) != b or following.setdefault(b, a) != a):
            log.error("path-forks", layer, ends[a])
            return ()
    paths, seen = [], set[int]()
    for entry in sorted(range(len(ends)), key=lambda end: end in following):
        path = []
        while entry >= 0 and entry // 2 not in seen:
            seen.add(entry // 2)
            member, start, end = stretches[entry // 2]
            path.append((member, end, start) if entry % 2 else (member, start, end))
            entry = following.get(entry ^ 1, -1)
        paths += [tuple(path)] * bool(path)
    if len(paths) > 1:
        log.note("paths-apart", layer, count=len(paths))
    return tuple(paths)


def probes(model: Model, net: Network, settings: Settings, log: Log) -> tuple[Probe, ...]:
    """At a joint, a member's force is taken in the first member of a path that meets it."""
    found, on_path = [], [member for vehicle in model.vehicles for path in vehicle.paths for member, _, _ in path]
    for (word, place), setting in settings.named("INFLUENCE").items():
        at = np.array([*(np.array(place) * model.source.scale), model.joints[0, 2]][:3])
        spots, supports = locate(net, at[None]), [support.joint for support in model.supports]
        joint, member, share = int(spots.joint[0]), int(spots.span[0]), float(spots.fraction[0])
        if not model.vehicles:
            complain(log, setting.line, phrase("influence-no-path"))
        elif word.removeprefix("R") in ACTIONS and word.startswith(("F", "R")):
            if joint in supports:
                found.append(Probe(word.removeprefix("R"), point(at), support=supports.index(joint)))
            else:
                complain(log, setting.line, phrase("influence-no-support"))
        elif joint >= 0:
            member = min(np.nonzero(model.ends == joint)[0].tolist(), key=lambda n: n not in on_path)
            found.append(Probe(word.capitalize(), point(at), member, float(model.ends[member, 1] == joint)))
        elif member >= 0:
            found.append(Probe(word.capitalize(), point(at), member, share))
        else:
            complain(log, setting.line, phrase("influence-off", mm=float(norm(model.joints - at).min()) * 1e3))
    return tuple(found)


def check_varying(model: Model, settings: Settings, log: Log) -> None:
    """Other analyses take a patterned load on every span, and cannot take a moving one."""
    moving = {vehicle.case for vehicle in model.vehicles}
    if model.self_weight in model.arranged:
        complain(log, settings.named("SELFWEIGHT")[None].line, phrase("weight-varies", name=model.self_weight))
    for case in moving & {
        load.case
        for loads in (model.joint_loads, model.point_loads, model.line_loads, model.settlements)
        for load in loads
    }:
        complain(log, settings.named("VEHICLE")[case].line, phrase("vehicle-shares-case", name=case))
    asked = [(name, setting) for word in ("BUCKLING", "NONLINEAR") for name, setting in settings.named(word).items()]
    asked += [(setting.value.hold, setting) for setting in settings.named("NONLINEAR").values()]
    asked += [(setting.value[1], setting) for setting in settings.named("VIBRATION").values()]
    masses = [(setting.value.mass, setting) for setting in settings.named("SEISMIC").values()]
    for name, setting in asked + masses:
        acting = {case for case, factor in zip(model.cases, model.factors(name or "")) if factor}
        if acting & moving:
            complain(log, setting.line, phrase("analysis-of-moving", name=name))
        elif acting.intersection(model.arranged) and (name, setting) not in masses:  # mass is on every span
            log.warn("analysis-of-pattern", at=setting.line.at, name=name)
