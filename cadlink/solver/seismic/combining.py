"""The results of seismic cases and combinations: the static part, plus or minus the sizes of the response."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from cadlink.common.arrays import Array
from cadlink.diagnostics import CadlinkError, Log
from cadlink.model import Combination, Model
from cadlink.results.arrangements import MARK
from cadlink.results.field import FORCES, MOVEMENTS, MY, MZ, QUANTITIES, SOIL, VY, VZ, Field, N, cuts_of
from cadlink.results.result import Balance, Result
from cadlink.results.results import Results
from cadlink.results.seismic import Shaking
from cadlink.solver.factor import Singular
from cadlink.solver.seismic.response import Response, responses
from cadlink.solver.structure import Structure
from cadlink.solver.varying.arranging import solve_any

STATIC = " − E"  # after a combination's name: its static part. No user's name can hold it


class Signs(NamedTuple):
    """Of the earthquake's share. 0 stands for the sign of the static part, so that the sizes add."""

    N: int
    My: int
    Mz: int
    rest: int

    @property
    def sway(self) -> int:
        """Of the movements, which must keep one sign throughout."""
        return self.rest or self.My or self.N


BOUNDS = Signs(1, 1, 1, 1), Signs(-1, -1, -1, -1)


class _Event:
    """Earthquakes that act together, each with its factor."""

    def __init__(self, terms: Sequence[tuple[Response, float]]) -> None:
        self.terms = terms
        self.displacements, self.reactions, self.own_reactions, self.end_rotations = (
            np.sum([factor * getattr(response, name) for response, factor in terms], axis=0)
            for name in ("displacements", "reactions", "own_reactions", "end_rotations")
        )


def solve_shaken(model: Model) -> tuple[Results, Structure]:
    """As `solve_any`, with the earthquakes."""
    cases = {quake.case for quake in model.earthquakes}
    shaken = [c for c in model.combinations if c.name in model.shaken]
    rests = {c.name: tuple(term for term in c.factors if term[0] not in cases and term[1]) for c in shaken}
    names = {terms: name + STATIC for name, terms in reversed(rests.items()) if terms}
    calm = model.without_earthquakes
    calm = replace(
        calm, combinations=(*calm.combinations, *(Combination(name, terms) for terms, name in names.items()))
    )
    static, structure = solve_any(calm)
    log = Log(static.diagnostics)
    try:
        found = {response.quake.case: (response, shaking) for response, shaking in responses(model, log)}
    except CadlinkError as error:
        log.extend(error.diagnostics)
    except (Singular, np.linalg.LinAlgError):
        log.error("ill-conditioned")
    log.stop_if_failed()

    rows: list[tuple[Combination, Result | None, _Event, Signs]] = []
    for c in (*(Combination(case, ((case, 1.0),)) for case in model.cases if case in cases), *shaken):
        own = [(case, f) for case, f in zip(model.cases, model.factors(c.name).tolist()) if f and case in cases]
        alone = c.name in cases
        event = _Event([(found[case][0], abs(f) * (1.0 if alone else found[case][1].amplification)) for case, f in own])
        parts = static.each(names[rests[c.name]]) if rests.get(c.name) else (None,)
        for number, (part, signs) in enumerate(product(parts, BOUNDS if alone else _patterns(model)), 1):
            terms = zip(part.model.cases, part.model.factors(part.name).tolist()) if part else ()
            made = Combination(f"{c.name}{MARK}{number}", (*(term for term in terms if term[1]), *own), c.state)
            rows.append((made, part, event, signs))
    base = static.parts[0].model if static.parts else calm
    whole = replace(base, earthquakes=model.earthquakes, combinations=(*base.combinations, *(row[0] for row in rows)))
    varied: dict[str, list[Result]] = {}
    for result in _results(whole, rows):
        varied.setdefault(result.source, []).append(result)
    seismic: dict[str, Shaking] = {quake.case: found[quake.case][1] for quake in model.earthquakes}
    return replace(
        static,
        model=model,
        by_name={name: result for name, result in static.by_name.items() if not name.endswith(STATIC)},
        varied={name: tuple(own) for name, own in varied.items()}
        | {name: own for name, own in static.varied.items() if not name.endswith(STATIC)},
        parts=static.parts or tuple(static.by_name[case] for case in calm.cases if case in static.by_name),
        diagnostics=log.found,
        seismic=seismic,
    ), structure


def _patterns(model: Model) -> list[Signs]:
    """Every sign of the forces that give normal stress, with shear and torque at their worst. Then the moments that
    are largest all along, which is the worst for buckling."""
    both = (1, -1)
    every = (Signs(*own, 0) for own in product(both, both, (1,) if model.plane else both))
    return [*BOUNDS, *every, *(Signs(sign, 0, 0, 0) for sign in both)]


def _results(model: Model, rows: Sequence[tuple[Combination, Result | None, _Event, Signs]]) -> Iterator[Result]:
    ties, kept = model.kinds == "tie", max(2, 4000 // len(model.members))

    @lru_cache(maxsize=kept)
    def aligned(part: Result | None, event: _Event) -> tuple[Field, Array]:
        """The static field and the sizes (piece, quantity, 2), on the same pieces."""
        fields = [response.field for response, _ in event.terms] + ([part.field] if part else [])
        cuts = cuts_of(model.lengths, [(field.member, field.start) for field in fields])
        sizes = np.sum([factor * response.field.cut(*cuts).terms for response, factor in event.terms], axis=0)
        return fields[-1].cut(*cuts) if part else Field(*cuts, 0 * sizes), sizes

    @lru_cache(maxsize=kept)
    def field(part: Result | None, event: _Event, signs: Signs) -> Field:
        static, sizes = aligned(part, event)
        factors = np.full((len(sizes), len(QUANTITIES)), float(signs.rest))
        factors[:, [N, MY, MZ]] = signs[:3]
        factors[:, MOVEMENTS], factors[:, SOIL] = signs.sway, signs.rest or -signs.N
        # Where the static part is nil too, the shears differ from one result to the next, for a section set askew.
        middle = static.terms @ 0.5 ** np.arange(static.terms.shape[2])
        usual = np.ones(len(QUANTITIES))
        usual[[VY, VZ]] = signs.Mz or 1, signs.My or 1
        adding = np.where(np.abs(middle) <= 1e-9 * sizes[:, FORCES, 0].max(), usual, np.sign(middle))
        factors = np.where(factors == 0, adding, factors)
        if signs.N < 0:  # a tie goes slack
            factors[ties[static.member], N] = 0.0
        terms = static.terms.copy()
        terms[..., :2] += factors[..., None] * sizes
        return replace(static, terms=terms)

    def reactions(static: Array | float, sizes: Array, signs: Signs) -> Array:
        factors = np.where(static + 0 * sizes < -1e-9 * sizes.max(initial=0.0), -1.0, 1.0)  # rounding has no sign
        factors[:, model.up] = -signs.N  # compression bears down
        return np.asarray(static + (signs.rest or factors) * sizes)

    still = Balance(model.joints[0], np.zeros(6), np.zeros(6), np.zeros(6), np.zeros(6), 0.0)
    for made, part, event, signs in rows:
        slack = np.isin(np.arange(len(ties)), part.slack) if part else ties.copy()
        for response, _ in event.terms if signs.N > 0 else ():
            slack &= np.all([sense.slack for sense in response.senses], axis=0)
        yield Result(
            made.name,
            model,
            (part.displacements if part else 0.0) + signs.sway * event.displacements,
            reactions(part.reactions if part else 0.0, event.reactions, signs),
            (part.end_rotations if part else 0.0) + signs.sway * event.end_rotations,
            part.balance if part else still,
            partial(field, part, event, signs),
            False,
            tuple(np.flatnonzero(slack).tolist()),
            signs=signs[:3],
            inner=not signs.rest,
            own_reactions=reactions(part.support_reactions if part else 0.0, event.own_reactions, signs),
        )
