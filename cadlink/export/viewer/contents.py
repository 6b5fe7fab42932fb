"""What a page holds: which results, and what is said of the rest."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from cadlink.common.arrays import Array
from cadlink.common.units import FARTHEST
from cadlink.design.checked import CheckedResults
from cadlink.diagnostics import Diagnostic
from cadlink.export.scene import primitives
from cadlink.export.scene.lettering import brief
from cadlink.export.scene.sources import by_name, is_own, names_of, sources_of, worst
from cadlink.export.seismic import remarks_on_varied
from cadlink.export.verdict import told
from cadlink.export.viewer import views
from cadlink.export.viewer.design import bars, checks, design_view
from cadlink.export.viewer.packing import Data, pack
from cadlink.export.viewer.stage import Stage, colour
from cadlink.export.viewer.structure import loads_view, model_view, structure
from cadlink.model import Model, Source
from cadlink.results.envelopes import Envelope
from cadlink.results.result import Result
from cadlink.text import LANGUAGES, language, say, table
from cadlink.version import __version__

ROOM, OVERHEAD = 20_000, 200  # members times results in a page; what a result costs besides, in members
FEWEST = 4  # results, load cases and modes of one kind that even the largest model gets
MOST_PROBLEMS = 500  # of each severity
_INKS = ("GREY", "BLUE", "RED", "GREEN", "ORANGE", "PURPLE", "PINK")
_BORROWED = ("magnified", "true-size", "diagram-scale", "slack", "joint", "error", "warning", "notes", "mechanism")


def frame(source: Source, found: Iterable[Diagnostic], origin: Array, axes: Array, up: int, plane: bool) -> Data:
    """What every page has, solved or not. Places are in metres from `origin`; `axes` is the first view."""
    spoken, name = LANGUAGES.index(language()), source.path.name if source.path else ""
    words = {key.removeprefix("view-"): texts[spoken] for key, texts in table().items() if key.startswith("view-")}
    problems, remarks, every = [], [], list(found)
    for severity in ("error", "warning", "note"):
        alike = [d for d in every if d.severity == severity]
        problems += [_problem(d, source, origin) for d in alike[:MOST_PROBLEMS]]
        remarks += [say("view-more-problems", count=len(alike) - MOST_PROBLEMS)] * (len(alike) > MOST_PROBLEMS)
    return {
        "language": language(),
        "words": words | {key: table()[f"draw-{key}"][spoken] for key in _BORROWED},
        "title": name or say("draw-analysis"),
        "about": " · ".join(filter(None, [name, f"cadlink {__version__}"])),
        "inks": {ink.lower(): colour(getattr(primitives, ink)) for ink in _INKS},
        "tint": primitives.TINT,
        "origin": origin.tolist(),
        "facing": axes.tolist(),
        "up": up,
        "plane": plane,
        "problems": problems,
        "remarks": remarks,
        "entries": [],
    }


def _problem(found: Diagnostic, source: Source, origin: Array) -> Data:
    placed = found.at is not None and bool((np.abs(found.at) < FARTHEST).all())
    return {
        "severity": found.severity,
        "text": found.describe(source.scale, source.unit),
        "at": (found.at - origin).tolist() if placed else None,
        "sketch": (np.reshape(found.sketch, (-1, 3)) - origin).ravel().tolist(),
    }


def of_model(stage: Stage, found: Iterable[Diagnostic]) -> Data:
    """The model and its loads, with no results."""
    model = stage.model
    page = frame(model.source, found, stage.origin, stage.axes, model.up, model.plane)
    cases = model.cases[: _most(model)]
    page["remarks"] += [say("view-cases-left-out", count=len(model.cases) - len(cases))] * (cases != model.cases)
    page["entries"] = [_entry("model", "", say("draw-model"), model_view(stage))]
    for case in cases:
        view = loads_view(stage, case)
        page["entries"].append(_entry("model", case, view["title"], view))
    return page | {
        "title": model.report.people.get("TITLE") or page["title"],
        "units": {quantity: model.report.values.shown(quantity) for quantity in ("length", "movement")},
        "structure": pack(structure(stage)),
    }


def of_results(results: CheckedResults) -> Data:
    page, awaited = begun(results)
    page["entries"] = [e | {"packed": awaited[e["key"]]()} if e["key"] in awaited else e for e in page["entries"]]
    return page


def begun(results: CheckedResults) -> tuple[Data, dict[str, Callable[[], str]]]:
    """The page without the views of its results, which take longest, and what packs each, the likeliest first."""
    model, stage = results.model, Stage.set_for(results.model)
    page, most = of_model(stage, results.diagnostics), _most(model)
    page["verdict"] = told(results.verdict)
    if results.design:
        page["entries"].append(_entry("design", "", say("view-utilisation"), design_view(stage, results.design)))
        told_of = {"members": checks(model, results.design), "marks": bars(model, results.design)}
        page |= {"checks": pack(told_of), "first": page["entries"][-1]["key"]}
    sources, remarks = _sources(results, most), page["remarks"]
    order = {name: n for n, name in enumerate([*model.cases, *(c.name for c in model.combinations)])}
    for source in sorted(sources, key=lambda s: order[s.name] if is_own(s) else -1):
        page["entries"].append(_result(model, source))
    for number, line in enumerate(results.influence, 1):
        view = views.influence_view(stage, line, number)
        page["entries"].append(_entry("influence", str(number), view["name"], view))
    for buckles, modes in (*results.buckling.items(), (None, results.modes)):
        for number, mode in enumerate(modes[:most], 1):
            view = views.mode_view(stage, mode, number, buckles)
            page["entries"].append(_entry("modes", f"{buckles or ''} {number}", view["title"], view))
        remarks += [say("view-modes-left-out", count=len(modes) - most)] * (len(modes) > most)
    for path in results.paths.values():
        view = views.path_view(stage, path)
        page["entries"].append(_entry("paths", path.name, view["title"], view))
    every = by_name(results)
    if missing := [name for name, source in every.items() if source not in sources]:
        names = ", ".join(missing[:6]) + ", …" * (len(missing) > 6)
        page["leftOut"] = say("view-left-out", count=len(missing), total=len(every), names=names)
    remarks += remarks_on_varied(results)
    remarks += [str(path.ending) for path in results.paths.values()]
    remarks += [say("draw-no-self-weight")] * (model.self_weight is None) + [say("draw-no-loads")] * (not model.cases)
    if sources:
        truss = (model.kinds == "beam").mean() < 0.5
        page["opening"] = {"entry": _key(sources[0]), "slots": ["N", "MY"] if truss else ["MY", "MZ", "N"]}
    return page, {_key(source): partial(_packed, stage, source) for source in sources}


def _most(model: Model) -> int:
    return 10**9 if model.report.full_tables else max(FEWEST, ROOM // (len(model.members) + OVERHEAD))


def _sources(results: CheckedResults, most: int) -> list[Result | Envelope]:
    """Those of the drawing, the one in view first, and envelopes; then, while there is room, cases, what governs
    a member, and the other combinations."""
    found, every, governing = list(sources_of(results)[0]), by_name(results), worst(results)
    envelopes = [e for e in (results.strength, results.service) if e and len({r.source for r in e.results}) > 1]
    found += [e for e in envelopes if not any(isinstance(s, Envelope) and s.results == e.results for s in found)]
    found = list(dict.fromkeys(found + governing[:1]))
    cases = [source for name, source in every.items() if name in results.model.cases]
    return list(dict.fromkeys([*found, *cases, *governing, *every.values()]))[: max(most, len(found))]


def _key(source: Result | Envelope) -> str:
    return f"{'result' if is_own(source) else 'envelopes'}:{source.name}"


def _entry(group: str, key: str, name: str, view: Data) -> Data:
    return {"group": group, "key": f"{group}:{key}", "name": name, "packed": pack({"views": [view]})}


def _packed(stage: Stage, source: Result | Envelope) -> str:
    return pack(views.of_result(stage, source, names_of(source)[1]))


def _result(model: Model, source: Result | Envelope) -> Data:
    name, factors = names_of(source)[1], {c.name: c.factors for c in model.combinations}
    if isinstance(source, Envelope) and not is_own(source):
        names = list(dict.fromkeys(result.source for result in source.results))
        group, detail = "envelopes", ", ".join(names[:8]) + f", … ({len(names)})" * (len(names) > 8)
    elif source.name in factors:
        terms = " + ".join(f"{brief(factor)} {case}" for case, factor in factors[source.name])
        group, detail = "combinations", f"{source.name} = {terms.replace('+ -', '- ')}"
    else:
        group, detail = "cases", ""
    return {"group": group, "key": _key(source), "name": name, "detail": detail, "packed": None}
