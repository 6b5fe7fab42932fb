"""Buckling and vibration. The elements' exact static shapes serve as Ritz functions, and members are divided until
the highest mode asked for is within 0.05%."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cadlink.common.arrays import Array, gauss, norm, sum_by
from cadlink.diagnostics import Log
from cadlink.results.field import MOVEMENTS, Field, N
from cadlink.results.result import Mode
from cadlink.solver.eigen import lowest
from cadlink.solver.factor import Sparse
from cadlink.solver.masses import Inertia, in_floors, masses_of
from cadlink.solver.shapes import PLACES, WEIGHTS, integral, shapes_of
from cadlink.solver.structure import Problem, Structure, axial_forces

BENDING, STRETCHING = 0.6, 0.09  # the most radians of a wave in one element: errors of (kh)⁴/720 and (kh)²/24
MOST, PULLED = 600, 48  # elements in a member, and in one that is only in tension


def slopes(structure: Structure, moved: Array) -> tuple[Array, Array]:
    """For movements of the nodes (node, 6, shape): the slopes (piece, place, y or z, shape) at three Gauss points,
    weighted so that ∫ N slope² dx is a plain sum of squares, and those places in metres along their members."""
    mesh, (t, weights) = structure.mesh, gauss(3)
    found = shapes_of(structure, True, t)[:, :, 1:] @ structure.local(moved)[mesh.element, None]
    x = (mesh.start * mesh.model.lengths[mesh.member])[:, None] + t * mesh.length[:, None]
    return found * np.sqrt(weights * mesh.length[:, None])[..., None, None], x


def _refined(
    problem: Problem, count: int, matrix: Callable[[Structure], Sparse], waves: Callable[[float], Array], able: Array
) -> tuple[Structure, Array, Array]:
    """`waves` gives the elements a metre that an eigenvalue needs; `able` members can have modes of their own."""
    divisions = np.ones(len(able), int)
    while True:
        structure = Structure(problem, divisions=divisions)
        values, vectors = lowest(structure, matrix(structure), count)
        divisions = structure.mesh.divisions
        needed = np.ceil(waves(values[-1]) * problem.model.lengths) if len(values) == count else able * MOST
        needed = np.minimum(needed, MOST).astype(int)
        if (needed <= divisions).all():
            return structure, values, vectors
        divisions = np.clip(needed, divisions, 4 * divisions)  # a coarse mesh overrates the eigenvalue


def _mode(structure: Structure, value: float, vector: Array, mass: tuple[float, ...] = ()) -> Mode:
    moved = structure.freedoms.expand(vector[:, None])
    field = structure.elements.beams.field(structure.elements.piece_states(structure.states(moved))[..., 0], None)
    moves = field.grid(8).values[:, MOVEMENTS]
    peak = moves[norm(moves).argmax()]
    scale = np.sign(peak[np.abs(peak).argmax()]) / norm(peak)
    joints = structure.freedoms.to_drawing(moved)[: len(structure.problem.model.joints), :, 0]
    return Mode(float(value), joints * scale, replace(field, terms=field.terms * scale), mass)


def _flexibilities(problem: Problem) -> tuple[Array, Array]:
    return np.linalg.eigvalsh(problem.members.bending)[:, 1], np.linalg.eigvalsh(problem.members.shear)[:, 1]


def buckling(problem: Problem, forces: Field, count: int) -> tuple[Mode, ...]:
    """Flexural modes under multiples of the axial forces in `forces`."""
    least, most = (side.values[:, N] for side in forces.extremes(N))
    noise = 1e-9 * np.abs(forces.terms[:, :3]).max()
    if least.min() >= -noise:
        return ()
    bending, shear = _flexibilities(problem)
    thrust = np.maximum(-least, most)

    def matrix(structure: Structure) -> Sparse:
        axial = axial_forces(structure.mesh, forces)
        axial = np.where(np.abs(axial) > noise, axial, 0.0) @ PLACES ** np.arange(3)[:, None]
        return integral(
            structure, shapes_of(structure, True)[:, :, 1:], -axial * WEIGHTS * structure.mesh.length[:, None]
        )

    def waves(factor: float) -> Array:
        share = (factor * thrust * shear).clip(0, 0.99)  # of the mode's energy that lies in shear
        wave = np.sqrt(factor * thrust * bending / (1 - share))
        # Tension only bends a member near its ends, and a pinned one not at all.
        most = np.where(least < -noise, np.inf, PULLED * problem.members.hinges.any(axis=1) / problem.model.lengths)
        return np.asarray(np.minimum(wave * np.maximum(1 / BENDING, np.sqrt(2 * share) / STRETCHING), most))

    structure, values, vectors = _refined(problem, count, matrix, waves, (least < -noise) & (bending > 0))
    return tuple(_mode(structure, value, vector) for value, vector in zip(values, vectors.T))


def vibrating(problem: Problem) -> Callable[[float], Array]:
    """For a problem whose loads are its masses: the elements a metre that each member needs at some ω²."""
    model, lines, points = problem.model, problem.loads.lines, problem.loads.points
    (bending, shear), carried, count = _flexibilities(problem), in_floors(problem), len(model.members)
    bending = np.where(carried, problem.members.bending[:, 0, 0], bending)
    stretchy = np.maximum(problem.members.axial * ~carried, shear)
    # A lump inside a member is judged as if a sixteenth of the member held it.
    density = sum_by(lines.member, lines.values[..., 0].max(axis=1), count)
    density += 16 * sum_by(points.member, points.force[:, 0], count) / model.lengths

    def waves(square: float) -> Array:
        stretching = np.sqrt(square * density * stretchy) / STRETCHING
        return np.asarray(np.maximum((square * density * bending) ** 0.25 / BENDING, stretching) * (bending > 0))

    return waves


def vibration(problem: Problem, log: Log) -> tuple[Mode, ...]:
    """Axial force does not change the stiffness."""
    model, name = problem.model, problem.model.analysis.mass
    problem = replace(problem, loads=masses_of(problem, model.factors(name) if name else None, log, name))
    waves = vibrating(problem)
    structure, values, vectors = _refined(
        problem, model.analysis.modes, lambda own: Inertia(own).matrix, waves, waves(1.0) > 0
    )
    inertia = Inertia(structure)
    pulled = inertia.at_joints(inertia.movements(vectors)).sum(axis=0)
    shares = pulled**2 / (vectors * (inertia.matrix @ vectors)).sum(axis=0) / max(inertia.total, 1e-300)
    hertz = np.sqrt(values) / (2 * np.pi)
    return tuple(
        _mode(structure, f, vector, tuple(share.tolist())) for f, vector, share in zip(hertz, vectors.T, shares.T)
    )
