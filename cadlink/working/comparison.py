"""Every approximate method at every refinement, and its error against the exact result."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cadlink.common.arrays import Array, dot, norm
from cadlink.diagnostics import fault
from cadlink.model import Model
from cadlink.results.field import MOVEMENTS, MY, VZ, Field, N, Stations
from cadlink.results.result import Result
from cadlink.solver.analysis import Run
from cadlink.solver.refusals import refuse_shaping
from cadlink.text import Phrase
from cadlink.working import bedded, elements

MOST_ELEMENTS = 20_000
MEASURES = ("movement", "N", "V", "M")


@dataclass(frozen=True)
class Approximation:
    divisions: int  # elements in a member, steps along the beam, or terms
    unknowns: int
    field: Field
    errors: Array  # for MEASURES: the greatest difference over the greatest exact value; NaN where there is none


@dataclass(frozen=True)
class Method:
    key: str
    runs: list[Approximation]
    reason: Phrase | None = None  # why it does not apply, or why a refinement is missing
    bending_only: bool = False


@dataclass(frozen=True)
class Comparison:
    model: Model
    name: str
    exact: Field
    methods: list[Method]


def _check(model: Model, divisions: Sequence[int]) -> None:
    refuse_shaping(model, "cadlink compare")
    obstacles = {
        "compare-space": not model.plane,
        "compare-one-way": model.one_way,
        "compare-theory": model.analysis.shear or model.analysis.second_order,
        "compare-too-many": len(model.members) * max(divisions) > MOST_ELEMENTS,
    }
    for key, applies in obstacles.items():
        if applies:
            raise fault(key, most=MOST_ELEMENTS)


def compare(result: Result, divisions: Sequence[int]) -> Comparison:
    model = result.model
    _check(model, divisions)
    problem, factors, exact = Run(model).problem, model.factors(result.name), _without_bowing(model, result)
    methods = []
    for key, nodes in (("two-node", 2), ("three-node", 3)):
        solved = [(n, *elements.solve(problem, factors, nodes, n)) for n in divisions]
        runs = [Approximation(n, size, field, _errors(model, exact, field.grid(8 * n))) for n, field, size in solved]
        methods.append(Method(key, runs))
    for key, method in (("differences", bedded.differences), ("sines", bedded.sines)):
        runs, reason = [], None
        for n in divisions:
            try:
                beam = bedded.straight_beam(problem, factors)
                field, x, size = method(beam, n)
            except bedded.NotApplicable as why:
                reason = why.reason
                continue
            own = x - beam.offsets[:, None]
            member, point = np.nonzero((own > -1e-9) & (own < model.lengths[:, None] + 1e-9))
            rows = Stations(member, own[member, point], field.sample(member, own[member, point]))
            runs.append(Approximation(n, size, field, _errors(model, exact, rows, bending_only=True)))
        methods.append(Method(key, runs, reason, True))
    return Comparison(model, result.name, exact, methods)


def _without_bowing(model: Model, result: Result) -> Field:
    """A bar element has no bending, so a bar is compared by its axial force and by its chord."""
    field = result.field
    terms, piece = field.terms.copy(), np.flatnonzero(model.kinds[field.member] != "beam")
    member = field.member[piece]
    z, span = model.axes[member, 2], model.lengths[member]
    first, last = (dot(result.displacements[model.ends[member, end], :3], z) for end in range(2))
    bow = np.einsum("pi,pik->pk", z, terms[piece, MOVEMENTS])
    bow[:, 0] -= first + (last - first) * field.start[piece] / span
    bow[:, 1] -= (last - first) * field.length[piece] / span
    terms[piece, MOVEMENTS] -= z[..., None] * bow[:, None]
    terms[piece, VZ] = terms[piece, MY] = 0.0
    return Field(field.member, field.start, field.length, terms)


def _errors(model: Model, exact: Field, rows: Stations, bending_only: bool = False) -> Array:
    """At a jump, the nearer of the exact result's two sides counts."""
    sides = np.array([exact.sample(rows.member, rows.x, before) for before in (True, False)])
    gaps, whole = np.abs(rows.values - sides).min(axis=0), exact.grid(64)

    def moved(member: Array, vectors: Array) -> Array:
        return np.abs(dot(vectors, model.axes[member, 2])) if bending_only else norm(vectors)

    errors = np.r_[moved(rows.member, (rows.values - sides[0])[:, MOVEMENTS]).max(), gaps[:, [N, VZ, MY]].max(axis=0)]
    peaks = np.r_[
        moved(whole.member, whole.values[:, MOVEMENTS]).max(), np.abs(whole.values[:, [N, VZ, MY]]).max(axis=0)
    ]
    known = (peaks > np.r_[1e-14, np.full(3, 1e-9 * peaks[1:].max() + 1e-10)]) & [
        True,
        not bending_only,
        not bending_only,
        True,
    ]
    return np.where(known, errors / np.where(known, peaks, 1.0), np.nan)
