"""The direct stiffness method as it is done by hand, one element a member, in the units that reports show.

A plain member's matrix comes from the textbook's formulas, kept as text so that the workbook holds the very same.
Soil, shear deformation and second order have no such short formulas; those matrices are the solver's exact ones.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import spsolve

from cadlink.common.arrays import Array, apply
from cadlink.common.units import AREA, FORCE, INERTIA, LENGTH, MOMENT, STRESS
from cadlink.model import DIRECTIONS, Member, Model
from cadlink.results.field import MY, MZ, VY, VZ, N, T
from cadlink.results.result import Result
from cadlink.results.stresses import inertia
from cadlink.solver.analysis import Run
from cadlink.solver.freedoms import Freedoms
from cadlink.solver.refusals import refuse_shaping

LOCAL = ("u", "v", "w", "θx", "θy", "θz")
Entries = dict[tuple[int, int], tuple[str, float]]  # of the 12×12 matrix: a formula in {names}, and its value


@dataclass(frozen=True)
class Worked:
    """One member."""

    given: dict[str, float]  # L, E, A and the rest
    triad: Array  # its axes as rows
    formulas: dict[tuple[int, int], str] | None  # of the entries of k; None where k is the solver's
    k: Array
    transform: Array
    loads: Array  # equivalent joint loads, in its axes
    numbers: Array  # the freedom of each column of `transform`, or -1
    solver: Array  # its end forces as `solve` gives them


class Calculation:
    """Freedoms are numbered from 0, the free ones first. At a turned support they lie along its axes."""

    def __init__(self, model: Model, result: Result) -> None:
        self.model, self.result, values = model, result, model.report.values
        refuse_shaping(model, "cadlink explain")
        self.truss = bool((model.kinds != "beam").all())
        self.directions = np.flatnonzero(model.in_plane & ((np.arange(6) < 3) | (not self.truss)))
        self.local = np.array(([0, 1, 5] if model.plane else list(range(6)))[: len(self.directions)])
        self.movement = np.repeat([values.size(LENGTH), 1.0], 3)  # m and rad in a unit shown
        self.action = np.repeat([values.size(FORCE), values.size(MOMENT)], 3)
        self.structure = structure = Run(model).structure_of(result.name)
        self.freedoms = Freedoms(model, structure.problem.supports, len(model.joints))
        self._number()
        factors = np.ones((structure.problem.loads.joints.shape[2], 1))  # a last one takes up the play of ties
        factors[: len(model.cases), 0] = model.factors(result.name)
        loading = structure.elements.loading(structure.mesh.loads(structure.problem.loads) @ factors)
        self._exact = (
            structure.elements.stiffness.dense(),
            -structure.elements.end_forces(loading.clamped, loading)[..., 0],
        )
        self._ends = result.field.ends
        self.members = [self._member(index, member) for index, member in enumerate(model.members)]
        self.joint_loads = self._listed(
            self.freedoms.to_nodes(structure.problem.loads.joints @ factors)[..., 0] / self.action
        )
        self.settlements = self._listed((structure.problem.loads.settlements @ factors)[..., 0] / self.movement)
        self.springs = self._listed(self.freedoms.springs * self.movement / self.action)
        self._solve()

    def _number(self) -> None:
        """A joint where every member is pinned has no rotation to number."""
        spins, free = self.structure.problem.spins, self.freedoms.free
        exists = np.zeros(free.shape, bool)
        exists[:, self.directions] = True
        axes = np.pad(apply(self.freedoms.axes[spins.joint], spins.axis), ((0, 0), (3, 0)))
        idle = np.abs(axes).max(axis=1, initial=0.0) > 1 - 1e-12
        exists[spins.joint[idle], np.abs(axes[idle]).argmax(axis=1)] = False
        self._spins = (spins.joint[~idle], axes[~idle]) if not self.truss else (spins.joint[:0], axes[:0])
        self.joint, self.direction = np.hstack([np.nonzero(exists & free), np.nonzero(exists & ~free)])
        self.count, self.free = len(self.joint), int((exists & free).sum())
        self.number = np.full(free.shape, -1)
        self.number[self.joint, self.direction] = np.arange(self.count)

    def _listed(self, by_joint: Array) -> Array:
        return np.asarray(by_joint[self.joint, self.direction])

    def label(self, freedom: int) -> str:
        return f"{DIRECTIONS[self.direction[freedom]].lower()}{self.joint[freedom] + 1}"

    def _triad(self, index: int, member: Member) -> tuple[Array, float, float]:
        """Its axes and its inertias about y and z. In a plane, y is x turned from level towards up."""
        model, (x, y, z), both = self.model, self.model.axes[index], inertia(member)
        if model.normal is not None:
            out = np.cross(np.eye(3)[3 - model.up - model.normal], np.eye(3)[model.up])
            return np.array([x, np.cross(out, x), out]), 0.0, both[1, 1]
        angle = member.rotation + (
            member.section.principal[2] if member.section.Iyz and member.section.principal else 0.0
        )
        turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
        own = turn @ both @ turn.T
        return np.vstack([x, turn @ [y, z]]).round(15), own[1, 1], own[0, 0]

    def _member(self, index: int, member: Member) -> Worked:
        model, size = self.model, self.model.report.values.size
        triad, iy, iz = self._triad(index, member)
        given = {
            "L": model.lengths[index] / size(LENGTH),
            "E": member.material.E / size(STRESS),
            "A": member.section.A / size(AREA),
        }
        if member.kind == "beam":
            given |= {"I": iz / size(INERTIA)} if model.plane else {"Iy": iy / size(INERTIA), "Iz": iz / size(INERTIA)}
            given |= (
                {}
                if model.plane
                else {"G": member.material.G / size(STRESS), "It": (member.section.It or 0.0) / size(INERTIA)}
            )
        turn = np.kron(np.eye(4), triad @ model.axes[index].T)
        exact, loads = self._condensed(index)
        keep, columns = (np.r_[part, part + 6] for part in (self.local, self.directions))
        movement, action = np.tile(self.movement, 2), np.tile(self.action, 2)
        special = model.analysis.second_order or (model.analysis.shear and member.kind == "beam")
        if special or index in self.result.slack or any(soil.member == index for soil in model.soils):
            k, formulas = turn @ exact @ turn.T * movement / action[:, None], None
        else:
            entries, k = _textbook(given, [h / size(MOMENT) for h in member.hinges]), np.zeros((12, 12))
            for cell, (_, value) in entries.items():
                k[cell] = value
            place = {int(old): new for new, old in enumerate(keep)}
            formulas = {
                (place[i], place[j]): text for (i, j), (text, _) in entries.items() if i in place and j in place
            }
        blocks = np.zeros((4, 3, 4, 3))
        blocks[np.arange(4), :, np.arange(4)] = triad @ self.freedoms.axes[model.ends[index].repeat(2)].swapaxes(1, 2)
        return Worked(
            given,
            triad,
            formulas,
            k[np.ix_(keep, keep)],
            blocks.reshape(12, 12)[np.ix_(keep, columns)],
            (turn @ loads / action)[keep],
            self.number[model.ends[index]].ravel()[columns],
            (turn @ self._solvers(index) / action)[keep],
        )

    def _condensed(self, index: int) -> tuple[Array, Array]:
        """The solver's matrix and loads for a whole member, with its inner nodes eliminated one by one."""
        first, *rest = range(*np.searchsorted(self.structure.mesh.owner, [index, index + 1]))
        k, loads = (part[first] for part in self._exact)
        outer, inner = np.r_[:6, 12:18], np.r_[6:12]
        for element in rest:
            k, loads = np.pad(k, (0, 6)), np.pad(loads, (0, 6))
            k[6:, 6:] += self._exact[0][element]
            loads[6:] += self._exact[1][element]
            share = np.linalg.solve(k[np.ix_(inner, inner)], k[np.ix_(inner, outer)]).T
            k, loads = k[np.ix_(outer, outer)] - share @ k[np.ix_(inner, outer)], loads[outer] - share @ loads[inner]
        return k, loads

    def _solvers(self, index: int) -> Array:
        """End forces from the member forces of the result. In second order V lies square to the bent member."""
        ends = self._ends[index]
        faces = ends[:, [N, VY, VZ, T, MY, MZ]] * [1, -1, -1, 1, -1, 1]
        if self.model.analysis.second_order:
            field, beams = self.result.field, self.structure.elements.beams
            for end, piece in enumerate((field.first[index], field.first[index + 1] - 1)):
                power = np.arange(field.terms.shape[2])
                slope = field.terms[piece, 6:9] @ (power * (1 if end else power == 1)) / field.length[piece]
                own = np.flatnonzero(beams.mesh.member == index)[-end]
                faces[end, 1:3] += (beams.thrust[own] @ [1, end, end]) * (self.model.axes[index, 1:] @ slope)
        return np.asarray((faces * [[-1], [1]]).ravel())

    def _solve(self) -> None:
        rows, columns, values, self.equivalent = [], [], [], np.zeros(self.count)
        blocks = [(m.numbers, m.transform.T @ m.k @ m.transform) for m in self.members]
        stiff = max(np.abs(block).max() for _, block in blocks)
        self.spin_springs = [(self.number[joint], stiff * np.outer(axis, axis)) for joint, axis in zip(*self._spins)]
        for numbers, block in blocks + self.spin_springs:
            i, j = np.nonzero((numbers >= 0)[:, None] & (numbers >= 0))
            rows.append(numbers[i])
            columns.append(numbers[j])
            values.append(block[i, j])
        for m in self.members:
            np.add.at(self.equivalent, m.numbers[m.numbers >= 0], (m.transform.T @ m.loads)[m.numbers >= 0])
        members = coo_array(
            (np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))), shape=(self.count,) * 2
        )
        self.stiffness, free = (members + diags_array(self.springs)).tocsc(), self.free
        self.loads = self.joint_loads + self.equivalent + self.springs * self.settlements
        self.moved = self.settlements.copy()
        if free:
            self.moved[:free] = spsolve(
                self.stiffness[:free, :free], self.loads[:free] - self.stiffness[:free, free:] @ self.moved[free:]
            )
        self.reactions = self.stiffness @ self.moved - self.loads
        self.reactions[:free] = (self.springs * (self.settlements - self.moved))[:free]

    def end_movements(self, member: Worked) -> Array:
        return np.where(member.numbers >= 0, self.moved[member.numbers], 0.0)

    def from_solver(self) -> tuple[Array, Array]:
        """Its movements and its reactions, by freedom."""
        reactions = np.zeros((len(self.model.joints), 6))
        reactions[self.freedoms.supports.joint] = self.result.support_reactions
        moved = self.freedoms.to_nodes(self.result.displacements[..., None])[..., 0]
        return self._listed(moved / self.movement), self._listed(reactions / self.action)


def _textbook(given: dict[str, float], hinges: list[float]) -> Entries:
    """With a hinge, r = 1/(1 + 3EI/kL) is the fixity of an end: 0 pinned, 1 rigid."""
    length, modulus = given["L"], given["E"]
    entries: Entries = {}

    def put(text: str, value: float, *cells: tuple[int, int, int]) -> None:
        for i, j, sign in cells if value else ():
            entries[i, j] = entries[j, i] = ("-" * (sign < 0) + text, sign * value)

    put("{E}*{A}/{L}", modulus * given["A"] / length, (0, 0, 1), (6, 6, 1), (0, 6, -1))
    put("{G}*{It}/{L}", given.get("G", 0.0) * given.get("It", 0.0) / length, (3, 3, 1), (9, 9, 1), (3, 9, -1))
    for name, v, r, sign in (("I", 1, 5, 1), ("Iz", 1, 5, 1), ("Iy", 2, 4, -1)):
        if name not in given:
            continue
        rigidity, keys = modulus * given[name], [f"r{name[1:]}{end}" for end in (1, 2)]
        a, b = (float(1 / (1 + 3 * rigidity / (spring * length))) if spring else 0.0 for spring in hinges)
        given |= dict(zip(keys, (a, b))) if a * b < 1 else {}
        terms = [
            (12, 3, "({a}+{b}+{a}*{b})", a + b + a * b, [(v, v, 1), (v + 6, v + 6, 1), (v, v + 6, -1)]),
            (6, 2, "{a}*(2+{b})", a * (2 + b), [(v, r, sign), (v + 6, r, -sign)]),
            (6, 2, "{b}*(2+{a})", b * (2 + a), [(v, r + 6, sign), (v + 6, r + 6, -sign)]),
            (4, 1, "3*{a}", 3 * a, [(r, r, 1)]),
            (4, 1, "3*{b}", 3 * b, [(r + 6, r + 6, 1)]),
            (2, 1, "3*{a}*{b}", 3 * a * b, [(r, r + 6, 1)]),
        ]
        for number, power, fixity, value, cells in terms:
            text = f"{number}*{{E}}*{{{name}}}/{{L}}" + f"^{power}" * (power > 1)
            text += f"*{fixity}/(4-{{a}}*{{b}})".replace("{a}", f"{{{keys[0]}}}").replace("{b}", f"{{{keys[1]}}}") * (
                a * b < 1
            )
            put(text, number * rigidity / length**power * value / (4 - a * b), *cells)
    return entries
