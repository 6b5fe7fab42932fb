"""The elements' exact static shapes, and integrals of their squares."""

import numpy as np

from cadlink.common.arrays import Array, gauss, sum_by
from cadlink.solver.blocks import block_diagonal
from cadlink.solver.factor import Sparse
from cadlink.solver.structure import Structure

PLACES, WEIGHTS = gauss(6)  # along a piece


def shapes_of(structure: Structure, slope: bool = False, at: Array = PLACES) -> Array:
    """(piece, place, 3, 12): local movements, or their slopes, for a unit movement of each end."""
    elements = structure.elements
    start = elements.piece_states(elements.shapes.dense()).transpose(1, 0, 2)
    found = np.zeros((start.shape[1], len(at), 3, 12))
    for power, term in enumerate(elements.beams.series(start)):
        weight = power * at ** max(power - 1, 0) if slope else at**power
        found += weight[:, None, None] * term[:3].transpose(1, 0, 2)[:, None]
    return found / structure.mesh.length[:, None, None, None] if slope else found


def integral(structure: Structure, shapes: Array, weights: Array) -> Sparse:
    """Σ weight · shapeᵀ shape over each piece's places, assembled."""
    rows = shapes.reshape(len(shapes), -1, 12)
    products = rows.transpose(0, 2, 1) @ (shapes * weights[..., None, None]).reshape(rows.shape)
    return structure.assemble(block_diagonal(sum_by(structure.mesh.element, products, len(structure.mesh.owner))))
