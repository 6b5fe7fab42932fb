"""What the terminal says of a model and of its results."""

from collections.abc import Sequence

import numpy as np

from cadlink.common.arrays import norm
from cadlink.design.checked import CheckedResults
from cadlink.design.mises import where_it_holds
from cadlink.export.seismic import base_shears
from cadlink.export.verdict import told
from cadlink.model import ACTIONS, Model, Source
from cadlink.results.envelopes import Envelope
from cadlink.results.field import MOVEMENTS, MY, MZ, QUANTITIES, VY, VZ, N
from cadlink.results.result import Result
from cadlink.solver.loads import total_loads
from cadlink.terminal.arrangements import of_named
from cadlink.terminal.design import of_design
from cadlink.terminal.lines import Line, figure, table
from cadlink.text import say

_STYLES = {"pass": "green", "open": "yellow", "fail": "red", "": "dim"}
_MOVES = range(len(QUANTITIES))[MOVEMENTS]
MOST, MOST_DESIGNED = 12, 4  # results in the table, alone and above the groups' checks; the files hold them all


def of_model(model: Model) -> list[Line]:
    unit, size = model.report.values.shown("length")
    extent = np.ptp(model.joints, axis=0)[model.in_plane[:3]] / size
    kind = say("cli-plane" if model.plane else "cli-space", up="XYZ"[model.up])
    counts = {"joints": len(model.joints), "members": len(model.members), "supports": len(model.supports)}
    sizes = " x ".join(figure(length, 1e-9) for length in extent)
    lines = [(say("cli-model", kind=kind, size=sizes, unit=unit, drawn=model.source.unit, **counts), "")]
    return [(model.report.people["TITLE"], ""), *lines] if model.report.people.get("TITLE") else lines


def of_layers(source: Source) -> list[Line]:
    uses = sorted(source.layers, key=lambda use: (use.meaning is None, use.name.upper()))
    rows = [(use.name, str(use.count), str(use.meaning or say("cli-ignored"))) for use in uses]
    return table([(say("cli-layer"), say("cli-entities"), say("cli-read-as")), *rows], "<><") if rows else []


def of_loads(model: Model) -> list[Line]:
    unit, size = model.report.values.shown("force")
    axes, totals = np.flatnonzero(model.in_plane[:3]), total_loads(model)[:3] / size
    labels = {case: say("cli-total-pattern", case=case) for case in model.arranged}
    for vehicle in model.vehicles:
        totals[model.up, model.cases.index(vehicle.case)] = -sum(vehicle.axles) / size
        labels[vehicle.case] = say("cli-total-vehicle", case=vehicle.case)
    noise = 1e-9 * np.abs(totals).max(initial=0.0)
    rows = [
        [labels.get(case, case), *(figure(total[axis], noise) for axis in axes)]
        for case, total in zip(model.cases, totals.T)
        if case not in model.shaken
    ]
    heading = [say("cli-total-load"), *(f"{ACTIONS[axis]} [{unit}]" for axis in axes)]
    return table([heading, *rows], "<>>>") if rows else []


def of_results(results: CheckedResults) -> list[Line]:
    model, values = results.model, results.model.report.values
    names = [name for name in (*model.cases, *(c.name for c in model.combinations)) if results.each(name)]
    (force, _), (moment, _), (movement, _) = (values.shown(q) for q in ("force", "moment", "movement"))
    heading = [say("cli-largest"), f"N [{force}]", f"V [{force}]", f"M [{moment}]", f"u [{movement}]"]
    most, cases = (MOST_DESIGNED, 0) if results.design else (MOST, MOST)
    shown = names if len(names) <= most else [name for name in model.cases if name in names][:cases]
    if len(shown) < len(names):  # the cases alone would pass for the largest forces
        shown = list(dict.fromkeys([*shown, *_governing(results), *(name for name in results.paths if name in names)]))
        shown = shown or names[:most]
    lines = table([heading, *(_row(results, name) for name in shown)], "<>>>>") if shown else []
    if marked := results.varied.keys() & shown:
        lines += [(say("cli-varied"), "")] * bool(marked - model.shaken)
        lines += [(say("cli-seismic"), "")] * bool(marked & model.shaken)
    if len(shown) < len(names):
        lines.append((say("cli-more-results", count=len(names) - len(shown)), ""))
    # The elastic stress would mislead beside a collapse, and pass for the check beside a design.
    if results.strength and not results.paths and not results.design:
        stress = _stress(results)
        lines += [*stress, *of_named(results, stress)]
    for name, modes in results.buckling.items():
        lines += [(say("cli-buckling", name=name, factors="; ".join(figure(m.value) for m in modes)), "")] * bool(modes)
    for name, path in results.paths.items():
        lines.append((say("cli-path", name=name, steps=len(path.factor) - 1, factor=figure(path.peak)), ""))
    lines += [(str(words), "") for words in base_shears(results)]
    if results.modes:
        lines.append((say("cli-frequencies", values="; ".join(figure(m.value) for m in results.modes)), ""))
    if names:
        residual = max(result.balance.residual for name in names for result in results.each(name))
        lines.append((say("cli-residual", residual=max(1e-16, residual)), ""))
    return lines


def of_verdict(results: CheckedResults) -> list[Line]:
    """The add-ins' dialog holds the lines whose style is plain red or yellow, so the headline is not bold."""
    (words, status), *rest = told(results.verdict)
    lines = [*of_design(results), (words, _STYLES[status]), *((f"  {line}", _STYLES[own]) for line, own in rest)]
    return [*lines, *of_named(results, lines)]


def _stress(results: CheckedResults) -> list[Line]:
    """A figure that leaves members out says so."""
    assert results.strength
    which, _, found = results.strength.stresses
    mises = where_it_holds(results.model, found.von_mises)
    known = np.isfinite(mises)
    if not known.any():
        return []
    member, (unit, size) = int(np.nanargmax(mises.round(6))), results.model.report.values.shown("stress")
    name, stress = results.strength.results[which[member]].name, figure(mises[member] / size, 1e-9)
    text = say("cli-stress", stress=stress, unit=unit, member=member + 1, name=name)
    return [(text + say("cli-stress-part", count=int(known.sum()), total=len(known)) * (not known.all()), "")]


def _governing(results: CheckedResults) -> list[str]:
    """The loads with the largest N, V and M, and the largest movement along an axis."""
    if not (every := results.envelopes.get("ALL")):
        return []
    # The limit states' own envelopes are worked out for the files anyway.
    states = [envelope for envelope in results.envelopes.values() if envelope is not every]
    whole = sum(len(envelope.results) for envelope in states) == len(every.results)
    return [result.source for result in sorted(_worst(states if whole else [every], [_MOVES]), key=every.results.index)]


def _worst(envelopes: Sequence[Envelope], moves: Sequence[Sequence[int]]) -> list[Result]:
    found = set()
    for group in ([N], [VY, VZ], [MY, MZ], *moves):
        sizes = np.abs([[envelope.members.values[:, q, :, q] for q in group] for envelope in envelopes])
        if sizes.max() > 1e-10:
            # Of those that are equal but for rounding, the first member's.
            member, row, side, n = np.argwhere(sizes.transpose(2, 1, 3, 0) >= (1 - 1e-9) * sizes.max())[0].tolist()
            found.add((n, int(envelopes[n].members.result[member, group[row], side])))
    return [envelopes[n].results[position] for n, position in sorted(found)]


def _row(results: CheckedResults, name: str) -> list[str]:
    own, values = results.each(name), results.model.report.values
    if varied := name not in results.by_name:
        own = tuple(_worst([results.own_envelopes[name]], [[axis] for axis in _MOVES])) or own[:1]
    fields = [result.field for result in own]

    def largest(*quantities: int) -> float:
        found = np.concatenate(
            [side.values[:, q] for field in fields for q in quantities for side in field.extremes(q)]
        )
        return float(found[(np.abs(found) >= (1 - 1e-9) * np.abs(found).max()).argmax()])  # rounding picks no sign

    forces = [(largest(N), "force"), (largest(VY, VZ), "force"), (largest(MY, MZ), "moment")]
    noise = 1e-9 * max(abs(value) for value, _ in forces) + 1e-10
    moved = max(field.peak(lambda rows: norm(rows.values[:, MOVEMENTS]))[1].max() for field in fields)
    cells = [figure(value / values.shown(kind)[1], noise / values.shown(kind)[1]) for value, kind in forces]
    return [f"{name} *" if varied else own[0].label, *cells, figure(moved / values.shown("movement")[1], 1e-12)]
