"""One run: the check for mechanisms, then every case and combination, then the modes."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache, partial
from operator import itemgetter

import numpy as np

from cadlink.common.arrays import Array, combined, dot, norm
from cadlink.common.progress import advance
from cadlink.diagnostics import CadlinkError, Diagnostic, Log, fault
from cadlink.model import Model
from cadlink.results.field import Field
from cadlink.results.path import LoadPath
from cadlink.results.result import Mode, Result
from cadlink.results.results import Results
from cadlink.solver.balance import Totals
from cadlink.solver.condensed import Condensed, condensable
from cadlink.solver.factor import Singular
from cadlink.solver.loads import loads_of
from cadlink.solver.modes import buckling, vibration
from cadlink.solver.properties import beds_of, members_of, supports_of
from cadlink.solver.refusals import refuse_shaping
from cadlink.solver.single_load import SingleLoad
from cadlink.solver.stability import Linkage, direction, free_spins, layer_at, softest
from cadlink.solver.structure import Problem, Solution, Structure
from cadlink.text import phrase

RESIDUAL = 1e-6  # the most that a result may be out of balance
FEW = 8  # up to this many loads, solving each whole is quicker than condensing the ties
LARGE = 1 / 20  # a movement over this share of the structure's size is beyond small-displacement theory


def solve(model: Model) -> Results:
    """Raises CadlinkError for a mechanism, and for a load that finds no equilibrium."""
    return solve_keeping(model)[0]


def solve_keeping(model: Model) -> tuple[Results, Structure]:
    """With the factorised structure too, all its ties and soil acting."""
    advance(phrase("cli-solving", members=len(model.members)))
    run = Run(model)
    try:
        return run.results(structure := run.stable()), structure
    except CadlinkError as error:
        run.log.extend(error.diagnostics)
    except (Singular, np.linalg.LinAlgError):
        run.log.error("ill-conditioned")
    raise CadlinkError(run.log.found)


def check_stability(model: Model) -> tuple[Diagnostic, ...]:
    """The model's diagnostics, with an error if it is a mechanism."""
    try:
        (run := Run(model)).stable()
    except CadlinkError as error:
        return (*model.diagnostics, *error.diagnostics)
    return run.log.found


class Run:
    def __init__(self, model: Model) -> None:
        self.model, self.log = model, Log(model.diagnostics)
        members, supports = members_of(model), supports_of(model)
        spins, beds = free_spins(model, members, supports), beds_of(model)
        self.problem = Problem(model, members, supports, spins, beds, loads_of(model, members, self.log))
        self.linkage = Linkage(model, members, supports, spins, beds)
        self.one_way = model.one_way
        self.order = [*model.cases, *(combination.name for combination in model.combinations)]
        self.names = [name for name in self.order if name not in {asked.name for asked in model.analysis.nonlinear}]

    def stable(self) -> Structure:
        """With all ties and soil acting. Raises CadlinkError if even that is a mechanism."""
        structure, linkage, shape = Structure(self.problem), self.linkage, None
        if not len(structure.freedoms.node):
            return structure
        try:
            trial, value = softest(structure.inverse, structure.scales())
            trial = trial[: len(linkage.freedoms.node)]
            shape = trial if linkage.is_mechanism(trial) else None
        except Singular:
            value = 0.0
        if shape is None and value < 1e-6:  # something soft may be hiding one
            shape = linkage.mechanism()
        if shape is not None:
            held = self.model.supports or self.model.soils
            raise CadlinkError([linkage.describe(shape, "error", "mechanism" if held else "no-supports")])
        return structure

    def results(self, structure: Structure) -> Results:
        model, analysis = self.model, self.model.analysis
        self.log.stop_if_failed()
        found = self._one_by_one() if self.one_way or analysis.second_order else self._together(structure)
        self.log.stop_if_failed()
        self._warn_if_large(found)
        buckled = {name: self._buckling(name, count, found) for name, count in analysis.buckling}
        modes = vibration(self.problem, self.log) if analysis.modes else ()
        if len(modes) < analysis.modes:
            self.log.warn("fewer-modes", found=len(modes), asked=analysis.modes)
        if modes and self.one_way:
            self.log.warn("vibration-all-acting")
        if modes and analysis.second_order:
            self.log.note("vibration-first-order")
        if buckled or analysis.second_order:
            self.log.note("buckling-kinds")
            self._warn_if_straight()
        paths = self._paths(found) if analysis.nonlinear else {}
        return Results(model, {n: found[n] for n in self.order if n in found}, buckled, modes, self.log.found, paths)

    def structure_of(self, name: str) -> Structure:
        """The linear structure whose solution is that result: the last of any iteration."""
        if not (self.one_way or self.model.analysis.second_order):
            return Structure(self.problem)
        state = self._single(name).state(Log())
        return Structure(state.problem, state.field if self.model.analysis.second_order else None)

    def condensed(self) -> Condensed | None:
        return Condensed(self.problem, self.linkage) if condensable(self.problem) else None

    def _single(self, name: str) -> SingleLoad:
        return SingleLoad(self.problem, self.linkage, name)

    def _paths(self, found: dict[str, Result]) -> dict[str, LoadPath]:
        """Adds each path's last state to `found`."""
        from cadlink.solver.nonlinear.frame import Frame  # a linear run starts sooner without them
        from cadlink.solver.nonlinear.run import follow

        refuse_shaping(self.model, "NONLINEAR")
        frame, paths = Frame(self.problem), {}
        for asked in self.model.analysis.nonlinear:
            for name in (asked.hold or asked.name,) if self.one_way else ():
                with suppress(CadlinkError):  # what has no linear answer may still have a path
                    self._single(name).warn_of_sway(self.log)
            paths[asked.name], found[asked.name] = follow(frame, asked, self.log)
        return paths

    def _together(self, structure: Structure) -> dict[str, Result]:
        if not self.names:
            return {}
        solution = structure.solve(np.eye(len(self.model.cases)))
        totals, factors = Totals(self.problem, solution), self.model.factors

        @lru_cache(maxsize=max(2, 5_000_000 // solution.states[..., 0].size))
        def field(name: str) -> Field:
            return solution.field(factors(name))

        found = {}
        for name in self.names:
            found[name] = self._result(name, solution, totals, factors(name), partial(field, name))
            if name == self.model.cases[-1]:  # a fault of a case would only repeat in its combinations
                self.log.stop_if_failed()
        return found

    def _one_by_one(self) -> dict[str, Result]:
        used = {case for combination in self.model.combinations for case, _ in combination.factors}
        found, quick = {}, self.condensed() if len(self.names) > FEW else None
        keeps = quick and quick.solution.states[..., 0].size * len(self.names) <= 250_000  # fields of 60 MB at most
        for number, name in enumerate(self.names):
            advance(phrase("solving-one", name=name), number / len(self.names))
            if quick and (settled := quick.settle(self.model.factors(name))):
                field, slack = partial(quick.field, *settled), tuple(quick.ties[settled[1]].tolist())
                made = cache(field) if keeps else field
                found[name] = self._result(name, quick.solution, quick.totals, settled[0], made, slack)
                continue
            try:
                single = self._single(name)
                state = single.state(self.log)
            except CadlinkError as error:
                why = error.diagnostics[0]
                report, code = (self.log.warn, "case-unsolved") if name in used else (self.log.error, "unsolved")
                report(code, why.layer, why.at, name=name, reason=why.text)
                continue
            totals, slack = Totals(state.problem, state.solution), tuple(np.flatnonzero(state.slack).tolist())
            found[name] = self._result(name, state.solution, totals, np.ones(1), _keeping(state.field), slack)
            single.warn_of_sway(self.log, state)
        return found

    def _buckling(self, name: str, count: int, found: dict[str, Result]) -> tuple[Mode, ...]:
        try:
            linear = name in found and found[name].additive
            modes = (
                buckling(self.problem, found[name].field, count)
                if linear
                else self._single(name).buckling(count, self.log)
            )
        except CadlinkError as error:
            why = error.diagnostics[0]
            raise fault("unsolved", why.layer, why.at, name=name, reason=why.text) from None
        if not modes:
            self.log.warn("no-buckling", name=name)
        elif modes[0].value < 1:
            self.log.warn("buckles-below-load", name=name, factor=modes[0].value)
        if 0 < len(modes) < count:
            self.log.warn("fewer-modes", found=len(modes), asked=count)
        if self.one_way:
            self.log.note("buckling-state", name=name)
        return modes

    def _result(
        self,
        name: str,
        solution: Solution,
        totals: Totals,
        weights: Array,
        field: Callable[[], Field],
        slack: tuple[int, ...] | None = None,
    ) -> Result:
        model, spins, balance = self.model, self.problem.spins, totals.balance(weights)
        torques, moment = np.abs(solution.torques @ weights), totals.effort(weights) * model.size
        # In a run that is straight only within drafting noise, the kink turns a little bending into torque.
        allowed = 1e-8 * moment + (
            3 * spins.kink * np.abs(combined(solution.states, weights)[:, 10:]).max() if spins.kink else 0.0
        )
        for spin in np.flatnonzero(torques > allowed):
            joint = int(spins.joint[spin])
            self.log.error(
                "load-spins",
                layer_at(model, joint),
                model.joints[joint],
                name=name,
                direction=direction(spins.axis[spin]),
            )
        if not balance.residual <= RESIDUAL + torques.sum() / moment:
            self.log.error("out-of-balance", name=name, residual=balance.residual)
        moved, reactions, turned = (
            combined(a, weights) + 0.0 for a in (solution.displacements, solution.reactions, solution.end_rotations)
        )
        return Result(name, model, moved, reactions, turned, balance, field, slack is None, slack or ())

    def _warn_if_large(self, found: dict[str, Result]) -> None:
        """Joints tell of sway; end rotations tell of members that sag between joints that stand still."""
        model = self.model

        def excess(result: Result) -> Array:
            moves = norm(result.displacements[:, :3])[model.ends] / model.size
            turns = result.end_rotations
            across = (dot(turns, turns) - dot(turns, model.axes[:, None, 0]) ** 2).clip(min=0)
            return np.asarray(np.maximum(moves, np.sqrt(across) / 3.2) / LARGE)

        most, worst = max(
            ((excess(result).max(), result) for result in found.values()), key=itemgetter(0), default=(0, None)
        )
        if worst and most > 1:
            joint = int(model.ends.ravel()[excess(worst).argmax()])
            self.log.warn("large-movement", layer_at(model, joint), model.joints[joint], name=worst.name)

    def _warn_if_straight(self) -> None:
        for member in self.model.profiles[0]:
            if member.kind == "bar" and (
                member.section.Iy is None or (member.section.Iz is None and not self.model.plane)
            ):
                self.log.warn("bar-cannot-buckle", member.origin.layer, section=member.section.name)


def _keeping(field: Field) -> Callable[[], Field]:
    return lambda: field
