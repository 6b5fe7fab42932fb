"""Finite elements for plane structures, with forces taken from the shape functions so that the error shows.

Two nodes give a linear bar and a cubic beam; three give a quadratic bar and a quintic beam. A bar's inner nodes move
across it with its chord. Unknowns at a node are u along the member, w along its local z, and the slope w'.
"""

from itertools import count

import numpy as np
from numpy.polynomial import polynomial
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import spsolve

from cadlink.common.arrays import Array, gauss, sum_by
from cadlink.results.field import MOVEMENTS, MY, QUANTITIES, VZ, Field, N
from cadlink.solver.factor import Sparse
from cadlink.solver.freedoms import Freedoms
from cadlink.solver.mesh import divide
from cadlink.solver.structure import Problem

_T, _W = gauss(6)


def _shape_terms(nodes: int) -> Array:
    """(u or w, power of ξ, unknown), for an element of unit length with unknowns u, w, w' at each node in turn."""
    at, terms = np.linspace(0, 1, nodes), np.zeros((2, 6, 3 * nodes))
    terms[0, :nodes, ::3] = np.linalg.inv(np.vander(at, increasing=True))
    values = np.vander(at, 2 * nodes, increasing=True)
    hermite = np.linalg.inv(np.vstack([values, np.roll(values, 1, axis=1) * np.arange(2 * nodes)]))
    terms[1, : 2 * nodes, 1::3], terms[1, : 2 * nodes, 2::3] = hermite[:, :nodes], hermite[:, nodes:]
    return terms


def _stations(problem: Problem, freedoms: Freedoms, steps: int) -> tuple[Sparse, Sparse, Array]:
    """u, w, w' at every node of every member from the unknowns; the turns of hinges; and their stiffness.

    The unknowns are six at each joint, then those inside members and at hinged ends.
    """
    model, fresh = problem.model, count(freedoms.free.size)
    rows: list[dict[int, float]] = []
    hinges: list[tuple[dict[int, float], float]] = []
    for member, ends, (x, y, z), length in zip(model.members, model.ends, model.axes, model.lengths):
        u, w, slope = (
            [dict(enumerate(freedoms.axes[joint] @ axis, 6 * joint + offset)) for joint in ends]
            for axis, offset in ((x, 0), (z, 0), (-y, 3))
        )
        for step in range(steps + 1):
            t, end = step / steps, {0: 0, steps: 1}.get(step)
            rows.append({next(fresh): 1.0} if end is None else u[end])
            if member.kind != "beam":
                rows += [_mixed(w, 1 - t, t), _mixed(w, -1 / length, 1 / length)]
            elif end is None:
                rows += [{next(fresh): 1.0}, {next(fresh): 1.0}]
            elif np.isinf(member.hinges[end]):
                rows += [w[end], slope[end]]
            else:
                rows += [w[end], {next(fresh): 1.0}]
                hinges.append((_mixed([rows[-1], slope[end]], 1, -1), member.hinges[end]))
    size = next(fresh)
    return _matrix(rows, size), _matrix([row for row, _ in hinges], size), np.array([k for _, k in hinges], float)


def _mixed(pair: list[dict[int, float]], first: float, second: float) -> dict[int, float]:
    return {key: share * value for row, share in zip(pair, (first, second)) for key, value in row.items()}


def _matrix(rows: list[dict[int, float]], size: int) -> Sparse:
    table = np.array([(n, key, value) for n, row in enumerate(rows) for key, value in row.items()]).reshape(-1, 3)
    return coo_array((table[:, 2], table[:, :2].T.astype(int)), shape=(len(rows), size)).tocsr()


def solve(problem: Problem, factors: Array, nodes: int, divisions: int) -> tuple[Field, int]:
    """The field, and the number of unknowns."""
    model, members = problem.model, problem.members
    mesh = divide(model, np.full(len(model.members), divisions), problem.loads, problem.beds)
    loads, member, terms = mesh.loads(problem.loads) @ factors[:, None], mesh.member, _shape_terms(nodes)
    h = model.lengths[member] / divisions
    stretch = 1 / members.axial[member]
    rigidity = np.where(model.kinds == "beam", 1 / np.maximum(members.bending[:, 0, 0], 1e-300), 0.0)[member]

    def shapes(which: int, order: int, t: Array) -> Array:
        """(piece, place, unknown): a derivative of u (0) or w (1) at places t along each piece."""
        xi = (
            divisions * (mesh.start[:, None] + t * (mesh.end - mesh.start)[:, None])
            - (mesh.element % divisions)[:, None]
        )
        found = polynomial.polyval(xi, polynomial.polyder(terms[which], order)).transpose(1, 2, 0)
        return np.asarray(found * (h[:, None] ** (np.tile([0, 0, 1], nodes) - order))[:, None])

    def along(row: int, t: Array) -> Array:
        return np.asarray(loads.start[row] + loads.change[row] * t)

    weights, start = _W * mesh.length[:, None], np.zeros(1)
    energies = ((shapes(0, 1, _T), stretch), (shapes(1, 2, _T), rigidity), (shapes(1, 0, _T), mesh.soil(problem.beds)))
    blocks = sum(np.einsum("pg,pgi,pgj->pij", weights * k[:, None], b, b) for b, k in energies)
    works = [
        (shapes(0, 0, _T), weights * along(0, _T)),
        (shapes(1, 0, _T), weights * along(2, _T)),
        (shapes(0, 1, _T), weights * along(3, _T) * stretch[:, None]),
        (shapes(1, 2, _T), -weights * along(4, _T) * rigidity[:, None]),
        (shapes(0, 0, start), loads.point[0]),
        (shapes(1, 0, start), loads.point[2]),
        (shapes(1, 1, start), -loads.point[4]),
    ]
    consistent = np.sum([np.einsum("pg,pgi->pi", load, shape) for shape, load in works], axis=0)

    freedoms = Freedoms(model, problem.supports, len(model.joints))
    stations, hinges, springs = _stations(problem, freedoms, divisions * (nodes - 1))
    slots = 3 * (mesh.element * (nodes - 1) + member)[:, None] + np.arange(3 * nodes)
    cells = np.repeat(slots, 3 * nodes, axis=1).ravel(), np.tile(slots, 3 * nodes).ravel()
    stiffness = stations.T @ coo_array((np.ravel(blocks), cells), shape=(stations.shape[0],) * 2) @ stations
    rest = (0, stations.shape[1] - freedoms.free.size)
    held = np.pad(freedoms.springs.ravel(), rest)
    stiffness = (stiffness + hinges.T @ (hinges * springs[:, None]) + diags_array(held)).tocsc()
    moved = np.pad((problem.loads.settlements @ factors).ravel(), rest)
    force = np.pad(freedoms.to_nodes(problem.loads.joints @ factors[:, None]).ravel(), rest) + held * moved
    force += stations.T @ sum_by(slots.ravel(), consistent.ravel(), stations.shape[0])
    freedoms.free[problem.spins.joint, 3:] = False
    free = np.pad(freedoms.free.ravel(), rest, constant_values=True)
    moved[free] = 0.0
    if free.any():
        moved[free] = spsolve(stiffness[free][:, free], (force - stiffness @ moved)[free])

    t, own = np.linspace(0, 1, 6), (stations @ moved)[slots][..., None]
    values = np.zeros((len(member), len(QUANTITIES), len(t)))
    values[:, N] = stretch[:, None] * ((shapes(0, 1, t) @ own)[..., 0] - along(3, t))
    values[:, MY] = rigidity[:, None] * ((shapes(1, 2, t) @ own)[..., 0] + along(4, t))
    values[:, VZ] = rigidity[:, None] * ((shapes(1, 3, t) @ own)[..., 0] + loads.change[4] / mesh.length[:, None])
    for which, axis in enumerate((0, 2)):
        values[:, MOVEMENTS] += model.axes[member, axis, :, None] * (shapes(which, 0, t) @ own).transpose(0, 2, 1)
    found = values @ np.linalg.inv(np.vander(t, increasing=True)).T
    return Field(member, mesh.start * model.lengths[member], mesh.length, found), int(free.sum())
