"""Each way of looking at a result, a mode or a load path. Values are in the units that reports show."""

from collections.abc import Iterator

import numpy as np

from cadlink.common.arrays import Array, norm
from cadlink.export.scene import diagrams, maps, shapes
from cadlink.export.scene.lettering import brief, figure, label_of, round_up
from cadlink.export.scene.moving import influence_panel
from cadlink.export.scene.primitives import SERIES, THICK, Lines
from cadlink.export.scene.reactions import reaction_panels
from cadlink.export.viewer.packing import Data
from cadlink.export.viewer.stage import Stage, caption, colour, flat
from cadlink.model import ACTIONS
from cadlink.results.arrangements import InfluenceLine
from cadlink.results.envelopes import Envelope
from cadlink.results.field import MOVEMENTS, MY, MZ, VZ, Field, N
from cadlink.results.path import LoadPath
from cadlink.results.result import Mode, Result
from cadlink.text import say

MOST_MOVES = 500_000  # nodes times steps of one load path


def of_result(stage: Stage, source: Result | Envelope, name: str) -> Data:
    model, trace = stage.model, diagrams.trace_of(source, _divisions(stage), stage.model.vehicles)
    quantities = trace.quantities(model)
    views = [_diagram(stage, trace, quantity, name) for quantity in quantities]
    views += [*_deflection(stage, source), *_reactions(stage, source, name)]
    analysis = "view-last-step"
    if isinstance(source, Envelope) or source.factor is None:
        views += [_map(stage, found, name) for found in maps.maps_of(stage, source)]
        analysis = "draw-second-order" if model.analysis.second_order else "draw-first-order"
    usual = (N, VZ, MY) if model.plane else range(MZ + 1)
    zero = ", ".join(diagrams.KINDS[q].slot.capitalize() for q in usual if q not in quantities)
    return {
        "views": views,
        "remarks": [say(analysis)] + [say("draw-zero", name=name, quantities=zero)] * bool(zero),
        "governing": [result.label for result in source.results] if isinstance(source, Envelope) else None,
    }


def _divisions(stage: Stage) -> int:
    """More than paper needs, since the page zooms and draws each member on its own."""
    return max(stage.divisions(), 16 if len(stage.members) <= 2000 else 0)


def _first(member: Array) -> Array:
    """Each member's first row, then the count of rows."""
    return np.searchsorted(member, np.arange(member[-1] + 2))


def _diagram(stage: Stage, trace: diagrams.Trace, quantity: int, name: str) -> Data:
    model, kind = stage.model, diagrams.KINDS[quantity]
    (unit_name, unit), (_, length) = (model.report.values.shown(q) for q in (kind.unit, "length"))
    peaks = [diagrams.peaks_of(trace, quantity, bound) for bound in (0, 1)]
    sizes = np.maximum(-peaks[0].value, peaks[1].value)
    coloured = (model.kinds != "beam") & (quantity == N)
    plotted = sizes[~coloured].max(initial=0.0)
    plotted = plotted if plotted > 1e-4 * sizes.max() else 0.0
    curves = []
    for bound in (0, 1) if trace.envelope else (1,):
        curve = diagrams.curve_of(trace, quantity, bound, peaks[bound], model.lengths)
        curve = curve.simplified(model.lengths, sizes.max())
        curves.append({"first": _first(curve.member), "x": curve.x, "value": curve.value / unit})
    return caption(diagrams.diagram(stage.bare, trace, quantity, name), "diagram") | {
        "unit": unit_name,
        "curves": curves,
        "least": peaks[0].value / unit,
        "greatest": peaks[1].value / unit,
        "largest": sizes.max() / unit,
        "governs": trace.envelope.members.result[:, quantity] if trace.envelope else None,
        "axis": kind.axis,
        "side": kind.side,
        "perLength": round_up(plotted / unit / (stage.depth / stage.mm / length)) if plotted else 0,
        "barsByColour": quantity == N,
        "moving": trace.moving,
        "slack": list(trace.slack),
    }


def _shape(stage: Stage, field: Field) -> Data:
    rows = field.grid(_divisions(stage) if len(stage.members) <= 2000 else 4)
    return {"first": _first(rows.member), "x": rows.x, "moves": rows.values[:, MOVEMENTS]}


def _deflection(stage: Stage, source: Result | Envelope) -> Iterator[Data]:
    """Of an envelope, the result that moves most."""
    if isinstance(source, Envelope):
        few = len(stage.members) <= 2000
        source = max(
            source.results,
            key=lambda r: norm(r.field.grid(10).values[:, MOVEMENTS] if few else r.displacements[:, :3]).max(),
        )
    field, large = source.field, source.factor is not None
    peaks = shapes.farthest(field)
    largest = norm(peaks.values[:, MOVEMENTS]).max()
    if largest > 1e-12 * stage.model.size:
        view = caption(shapes.deflection_panel(stage.bare, field, peaks, label_of(source), large), "deflection")
        factor = shapes.magnification(stage, largest, large)
        view["notes"].remove(shapes.scale_note(factor))  # the page says at what scale it draws
        found = {"x": peaks.x, "moves": peaks.values[:, MOVEMENTS]}
        yield view | _shape(stage, field) | {"factor": factor, "peaks": found, "of": label_of(source)}


def _reactions(stage: Stage, source: Result | Envelope, name: str) -> Iterator[Data]:
    model, panels = stage.model, reaction_panels(stage, source, name, tabled=False)
    if not panels:
        return
    if isinstance(source, Envelope):
        bounds = np.einsum("sdbd->sdb", source.reactions.values)
    else:
        bounds = np.repeat(source.reactions[..., None], 2, axis=2)
    forces = np.abs(bounds).max(axis=2) / np.repeat([1.0, model.size], 3)
    acting = forces > 1e-7 * forces.max() + 1e-8
    bounds = bounds / np.repeat([model.report.values.shown(q)[1] for q in ("force", "moment")], 3)[:, None]
    largest = np.repeat(np.abs(bounds).reshape(-1, 2, 6).max(axis=(0, 2)), 3)
    columns = np.flatnonzero(acting.any(axis=0)).tolist()
    rows = [
        [" / ".join(dict.fromkeys(figure(v, largest[d]) for v in both[d])) if on[d] else "" for d in columns]
        for both, on in zip(bounds.tolist(), acting)
    ]
    yield caption(panels[0], "reactions") | {
        "notes": [say("draw-reactions-axes"), *[say("draw-least-greatest")] * isinstance(source, Envelope)],
        "marks": stage.marks(panels[0].items, ()),
        "columns": [ACTIONS[d] for d in columns],
        "joints": [support.joint for support in model.supports],
        "rows": rows,
        "order": np.argsort(-forces.max(axis=1), kind="stable"),
    }


def _map(stage: Stage, found: maps.Map, name: str) -> Data:
    unit_name, unit = ("%", 0.01) if found.slot == "UTILISATION" else stage.model.report.values.shown("stress")
    values, largest = found.values / unit, found.sizes.max() / unit
    bounds, inks = maps.classes_of(found.slot, largest)
    shades = np.where(np.isnan(values), len(inks), (np.searchsorted(bounds, values) - 1).clip(0, len(inks) - 1))
    table = values.transpose(1, 0, 2).reshape(values.shape[1], -1)
    central = 1 - 1e-6 * np.abs(np.arange(table.shape[1]) % values.shape[2] - values.shape[2] / 2)
    best = (np.nan_to_num(np.abs(table), nan=-1) * central).argmax(axis=1)
    return caption(maps.map_panel(stage.bare, found, name), "map") | {
        "unit": unit_name,
        "bands": len(values),
        "stretches": values.shape[2],
        "shades": shades.astype(np.uint8),
        "peak": table[np.arange(len(table)), best],
        "peakAt": best,
        "largest": largest,
        "signed": bool(bounds[0] < 0),
    }


def influence_view(stage: Stage, line: InfluenceLine, number: int) -> Data:
    panel = influence_panel(stage, line, number)
    return caption(panel, "marks") | {"marks": stage.marks(panel.items, stage.room.labels), "loads": []}


def mode_view(stage: Stage, mode: Mode, number: int, buckles: str | None) -> Data:
    panel = shapes.mode_panel(stage.bare, mode, number, buckles)
    return caption(panel, "mode") | _shape(stage, mode.field) | {"factor": 0.8 * stage.depth / stage.mm}


def path_view(stage: Stage, path: LoadPath) -> Data:
    chart, count = shapes.path_panels(stage.bare, path)[0], len(path.factor)
    stride = -(-count * len(path.places) // MOST_MOVES)
    steps = np.unique([*range(0, count, stride), *path.limits, count - 1])
    largest = float(norm(path.moves).max())
    curves = [item for item in chart.items if isinstance(item, Lines) and item.pen == THICK and item.ink in SERIES]
    view = caption(chart, "path")
    view["notes"] += [say("view-some-steps", shown=len(steps), count=count)] * (len(steps) < count)
    return view | {
        "legend": [(colour(SERIES[1]), say("view-yielded"))] * bool((path.yielded >= 0).any()),
        "chart": flat(chart),
        "dots": [(curve.points[steps, :2] * (1, -1)).tolist() for curve in curves if len(curve.points) == count],
        "steps": steps,
        "stepNames": [say("draw-step", step=step, factor=brief(path.factor[step], 4)) for step in steps.tolist()],
        "places": path.places - stage.origin,
        "lines": path.lines,
        "member": path.member,
        "moves": path.moves[steps],
        "yielded": path.yielded,
        "factor": shapes.magnification(stage, largest, True) if largest > 1e-12 else 1.0,
    }
