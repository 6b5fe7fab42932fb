"""Buckling of a whole run as a thin-walled beam: sideways, by twisting, or both.

With v the sideways movement of the shear centre, φ the twist, P the compression, β Wagner's measure of asymmetry and
a the height at which a transverse load q acts against the run, the critical factor λ is the least at which

    ∫ EIz v″² + EIw φ″² + GIt φ′² dx  =  λ ∫ My (2 φ v″ + β φ′²) + |q| a φ² + P (v′² + 2 zs v′φ′ + i0² φ′²) dx

has a solution. In a taper of depth h the flanges bend by (hφ)″, so φ″ + 2 φ′ h′/h stands for φ″.
A node has v, v′, φ and φ′, and elements are cubic. A point at height z moves by v − (z − zs) φ.
λ is found by bisection on whether K − λG is positive definite, so no mode is missed and the value is never too high.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dpbtrf

from cadlink.common.arrays import Array, gauss
from cadlink.design.layout import BOTH, BOTTOM, TOP, Layout

BAND = 8
HELD = 1e6  # a restraint's stiffness, over the beam's own at that node
FINE = 8192  # steps in which a critical factor doubles: it is found within 0.01%, from below
LOWEST, HIGHEST = -20 * FINE, 17 * FINE  # steps. A run that stands the highest, over 100,000, does not buckle
COMPARED = 256  # results at a time
_T, _W = gauss(4)
_CUBICS = np.array([[1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]], float).T
_SHAPE, _SLOPE, _CURVE = (
    np.polynomial.polynomial.polyval(_T, np.polynomial.polynomial.polyder(_CUBICS, n)) for n in range(3)
)
_PARABOLAS = np.array([(1 - _T) * (1 - 2 * _T), 4 * _T * (1 - _T), _T * (2 * _T - 1)])  # through start, middle and end
_PINNED = np.array([[0, 0, 0, 0], [-1.5, -1, 1.5, -0.5], [0, 0, 0, 0], [0, 0, 0, 0]]) + np.eye(4)  # no v″ at the start
_V, _PHI = np.array([0, 1, 4, 5]), np.array([2, 3, 6, 7])  # of an element's eight unknowns


def _product(a: Array, b: Array) -> Array:
    """(place, 4, 4): ∫ a b over a unit element, under each of the three parabolas."""
    return np.asarray(np.einsum("pg,ig,jg,g->pij", _PARABOLAS, a, b, _W))


_MASS, _STRING, _BENDING, _COUPLING = (
    _product(*pair) for pair in ((_SHAPE,) * 2, (_SLOPE,) * 2, (_CURVE,) * 2, (_CURVE, _SHAPE))
)


def _blocks(values: Array, products: Array) -> Array:
    """(result, element, 4, 4) from values (result, element, place). In memory the results come last, as in bands."""
    return np.tensordot(products, values.T, (0, 0)).transpose(3, 2, 0, 1)


@dataclass(frozen=True)
class Walls:
    """For each element."""

    EIz: Array
    EIw: Array
    GIt: Array
    polar: Array  # i0²
    zs: Array
    wagner: Array  # β
    faces: Array  # (element, bottom or top): from the shear centre


class ThinWalled:
    """Matrices are bands (unknown, BAND), as LAPACK stores their lower halves."""

    def __init__(self, layout: Layout, walls: Walls, springs: Array, twist_springs: Array) -> None:
        """`springs` and `twist_springs` are those of other members, at each node."""
        self.layout, self.walls, h = layout, walls, layout.length
        self._springs, self._twist_springs = springs, twist_springs
        self._faces = np.zeros((len(layout.place), 2))
        self._faces[layout.before + 1] = self._faces[layout.before] = walls.faces
        band = np.zeros((4 * len(layout.place), BAND))
        bending, string = _BENDING.sum(axis=0), _STRING.sum(axis=0)
        self._add(band, _V, _V, (walls.EIz / h**3)[:, None, None] * bending)
        self._add(
            band, _PHI, _PHI, (walls.EIw / h**3)[:, None, None] * bending + (walls.GIt / h)[:, None, None] * string
        )
        if layout.model.tapered.any():
            first, middle, last = layout.depths.T
            flare, cross = (
                (2 * (last - first) / np.maximum(middle, 1e-9))[:, None, None],
                _product(_CURVE, _SLOPE).sum(axis=0),
            )
            self._add(band, _PHI, _PHI, (walls.EIw / h**3)[:, None, None] * flare * (cross + cross.T + flare * string))
        self._own = band[:, 0].reshape(-1, 4) * HELD
        self._stiffness, nodes = band, band.reshape(-1, 4, BAND)
        along = np.zeros(len(layout.place), int)
        for end in range(2):
            along[layout.before + end] |= layout.drawn_along
        for slope, flanges in enumerate((np.where(layout.fork, BOTH, layout.drawn), along)):
            nodes[:, slope::2, 0] += self._own[:, slope::2] * (flanges == BOTH)[:, None]
            for bit, face in ((BOTTOM, 0), (TOP, 1)):
                self._hold(nodes, slope, self._own[:, slope] * (flanges == bit), self._faces[:, face])
        nodes[:, 1, 0] += self._own[:, 1] * layout.root
        nodes[:, 2, 0] += twist_springs
        self._sides = layout.at_nodes(layout.junctions[0]) & (layout.drawn == 0)

    def _empty(self, count: int) -> Array:
        """(result, unknown, BAND). In memory the results come last, so that `_add` moves whole rows."""
        return np.zeros((*self._stiffness.shape, count)).transpose(2, 0, 1)

    def _add(self, band: Array, rows: Array, columns: Array, blocks: Array) -> None:
        """`blocks` (…, element, 4, 4) are for a unit element."""
        h, first = self.layout.length, 4 * self.layout.before
        if (pinned := self.layout.held_pins[self.layout.before]).any():
            blocks = blocks.copy("K")
            blocks[..., pinned, :, :] = _PINNED.T @ blocks[..., pinned, :, :] @ _PINNED
        for i, row in enumerate(rows):
            for j, column in enumerate(columns):
                if row >= column or rows is not columns:
                    band[..., first + min(row, column), abs(row - column)] += blocks[..., i, j] * h ** (i % 2 + j % 2)

    @staticmethod
    def _hold(nodes: Array, slope: int, stiffness: Array, height: Array) -> None:
        nodes[..., slope, 0] += stiffness
        nodes[..., slope, 2] -= stiffness * height
        nodes[..., slope + 2, 0] += stiffness * height**2

    def in_bending(self, moment: Array, shear: Array, level: float, wanted: Array) -> Array:
        """Factors (result, run), where `wanted`. `moment` and `shear` are (result, element, 3), along the run.

        Loads act at `level`: 1 on the flange where they do most harm, 0 at the shear centre, −1 on the other flange.
        """
        layout, h, count = self.layout, self.layout.length, len(moment)
        band = self._empty(count)
        self._add(band, _V, _PHI, _blocks(moment / h[:, None], _COUPLING))
        if self.walls.wagner.any():
            self._add(band, _PHI, _PHI, _blocks(moment * (self.walls.wagner / h)[:, None], _STRING))
        if level:
            height = level * np.abs(self.walls.faces).max(axis=1)
            loads = np.abs(shear[..., 2] - shear[..., 0]) * height
            self._add(band, _PHI, _PHI, _blocks(loads[..., None], _MASS.sum(axis=0)[None]))
            forces = np.zeros((count, len(layout.place)))
            forces[:, layout.before] = shear[..., 0]
            forces[:, layout.before + 1] -= shear[..., 2]
            band[:, 2::4, 0] += level * np.abs(forces) * np.abs(self._faces).max(axis=1)
        # A pinned side member holds the flange in tension, which helps least; a rigid one holds the middle.
        at_nodes = np.zeros((count, len(layout.place)))
        at_nodes[:, layout.before + 1], at_nodes[:, layout.before] = moment[..., 2], moment[..., 0]
        heights = np.where(at_nodes < 0, self._faces[:, 1], self._faces[:, 0]) * (self._twist_springs < 1e-9)
        return self._factors(band, np.minimum(self._springs, self._own[:, 0]) * self._sides, heights, wanted)

    def in_compression(self, thrust: Array, wanted: Array) -> Array:
        """The same. Side members hold in full here, since the frame's buckling tells how far they give."""
        walls, h, count = self.walls, self.layout.length, len(thrust)
        band = self._empty(count)
        blocks = _blocks(thrust / h[:, None], _STRING)
        self._add(band, _V, _V, blocks)
        self._add(band, _PHI, _PHI, blocks * walls.polar[:, None, None])
        if walls.zs.any():
            self._add(band, _V, _PHI, blocks * walls.zs[:, None, None])
        heights = np.tile(self._faces[:, 1] * (self._twist_springs < 1e-9), (count, 1))
        return self._factors(band, self._own[:, 0] * self._sides, heights, wanted)

    def _factors(self, geometric: Array, springs: Array, heights: Array, wanted: Array) -> Array:
        """Side members hold each node with its spring, at `heights` (result, node)."""
        found, guess = np.full(wanted.shape, np.inf), 0
        bounds = (self.layout.first + np.arange(len(self.layout.first))).tolist()
        for run in np.flatnonzero(wanted.any(axis=0)).tolist():
            (a, b), every = bounds[run : run + 2], np.flatnonzero(wanted[:, run])
            for n in range(0, len(every), COMPARED):
                own = every[n : n + COMPARED]
                stiffness = self._stiffness[None, 4 * a : 4 * b].repeat(len(own), axis=0)
                self._hold(stiffness.reshape(len(own), -1, 4, BAND), 0, springs[a:b], heights[own, a:b])
                steps = critical_steps(stiffness, np.ascontiguousarray(geometric[own, 4 * a : 4 * b]), guess)
                found[own, run], guess = [2 ** (s / FINE) if s < HIGHEST else np.inf for s in steps], steps[0]
        return found


def critical_steps(stiffness: Array, geometric: Array, guess: int) -> list[int]:
    """Of bands (result, unknown, BAND). The first search starts from the guess, and each other from the earlier result
    whose forces are most alike in shape. Where it starts changes only how long it takes."""
    found, flat = (
        [_last_standing(stiffness[0].T, geometric[0].T, guess, FINE // 2)],
        geometric.reshape(len(geometric), -1),
    )
    products = flat @ flat.T
    sizes = np.sqrt(products.diagonal()) + 1e-100
    for n, cosines in enumerate(products[1:] / sizes[1:, None] / sizes, 1):
        like = cosines[:n].argmax()
        guess = found[like] + round(FINE * math.log2(sizes[like] / sizes[n]))
        doubt = FINE / 2 * math.sqrt(abs(1 - cosines[like]))
        found.append(_last_standing(stiffness[n].T, geometric[n].T, guess, max(1, int(doubt))))
    return found


def _last_standing(stiffness: Array, geometric: Array, guess: int, stride: int) -> int:
    """The highest step at which the run stands. Strides grow from the guess until they pass it; bisection follows."""
    low, high, step = LOWEST, HIGHEST + 1, guess
    while high - low > 1:
        step = step if low < step < high else (low + high) // 2
        if dpbtrf(stiffness - 2 ** (step / FINE) * geometric, lower=1, overwrite_ab=1)[1]:
            high, step = step, step - stride
        else:
            low, step = step, step + stride
        stride *= 4
    return low
