"""Forces and tangent of a section under plane strain, integrated exactly along its edges.

The strain is ε = e·(1, y, z). With s along its gradient and t across, stress depends on s alone, and Green's theorem
gives ∫ f(s) tᵐ dA = −∮ f(s) tᵐ⁺¹/(m+1) ds. Within one band of the law that is a polynomial of at most fifth degree
along an edge, which three Gauss points integrate exactly.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from cadlink.common.arrays import Array, gauss, sum_by
from cadlink.materials import Material
from cadlink.sections.integrals import edges, moments
from cadlink.sections.laws import Law, elastic, law_of, polynomial
from cadlink.sections.section import Section

_GAUSS = {n: tuple(own[:, None] for own in gauss(n)) for n in (2, 3)}
_ACROSS = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]]) / math.sqrt(2)  # four points with a round bar's own inertia


@dataclass(frozen=True, eq=False)
class Region:
    law: Law
    hull: Array  # (3, point): 1, y and z where the strain can peak
    edges: Array  # (edge, end, y or z)
    modulus: float  # of the law's elastic band, which is integrated once and for all; 0 if it has none


class Response:
    """`turn` takes the section's own (y, z) to the axes in which strains are given."""

    def __init__(self, section: Section, material: Material, turn: Array | None = None) -> None:
        turn = np.eye(2) if turn is None else turn
        self.regions: list[Region] = []
        self.bars: list[tuple[Law, Array, Array]] = []  # law, (3, point), areas; displaced material counts negative
        self._elastic, self.initial = np.zeros((2, 3, 3))
        for part in section.parts:
            law = law_of((part.material if section.composite else None) or material)
            shape = shapely.transform(part.shape, lambda at: at @ turn.T)
            middle = law.terms[np.searchsorted(law.edges[1:-1], 0.0)]
            modulus = 0.0 if middle[[0, 2, 3]].any() else float(middle[1])
            self._elastic += modulus * moments(shape)
            self.initial += law.terms[np.searchsorted(law.edges[1:-1], [-1e-12, 1e-12]), 1].max() * moments(shape)
            self.regions.append(
                Region(law, _ones(shapely.get_coordinates(shape.convex_hull)[:-1]), edges(shape), modulus)
            )
        for kind, host in dict.fromkeys((bar.material, bar.host) for bar in section.bars):
            bars = [bar for bar in section.bars if (bar.material, bar.host) == (kind, host)]
            at = _ones(np.vstack([[bar.y, bar.z] + math.sqrt(bar.area / math.pi) * _ACROSS for bar in bars]) @ turn.T)
            areas = np.repeat([bar.area / 4 for bar in bars], 4)
            self.bars += [(law_of(kind), at, areas), *([(law_of(host), at, -areas)] if host else [])]
            self.initial += kind.E * (at * areas) @ at.T
        if not section.parts:  # known by numbers: it stays elastic
            self._elastic[0, 0] = material.E * section.A
            self._elastic[1:, 1:] = (
                material.E * turn @ [[section.Iz or 0.0, section.Iyz], [section.Iyz, section.Iy or 0.0]] @ turn.T
            )
            self.initial += self._elastic
        self.extremes = [(r.law, r.hull) for r in self.regions] + [
            (law, at) for law, at, areas in self.bars if areas[0] > 0
        ]
        self.extremes = self.extremes or [(elastic(material.E), _ones(np.zeros((1, 2))))]

    @classmethod
    def of_area(cls, area: float, law: Law) -> "Response":
        """For a bar known by its area alone, which can still yield."""
        found, centre = cls(Section("", "", 0.0), Material("", 0.0, 0.0)), _ones(np.zeros((1, 2)))
        found.bars, found.extremes = [(law, centre, np.array([area]))], [(law, centre)]
        found.initial[0, 0] = area * law.terms[:, 1].max()
        return found

    def at(self, strains: Array) -> tuple[Array, Array]:
        """For rows e: ∫ σ (1, y, z) dA, and its derivative by e."""
        forces, tangent = strains @ self._elastic, np.tile(self._elastic, (len(strains), 1, 1))
        for region in self.regions:
            law, corners = region.law, strains @ region.hull
            least, greatest = corners.min(axis=1), corners.max(axis=1)
            for low, high, terms in zip(law.edges, law.edges[1:], law.terms - [0, region.modulus, 0, 0]):
                if terms.any() and len(rows := np.flatnonzero((greatest > low) & (least <= high))):
                    more, stiffer = _band(region.edges, strains[rows], low, high, terms)
                    forces[rows] += more
                    tangent[rows] += stiffer
        for law, at, areas in self.bars:
            stress, modulus = law.at(strains @ at)
            forces += (stress * areas) @ at.T
            tangent += ((modulus * areas) @ (at[:, None] * at).reshape(9, -1).T).reshape(-1, 3, 3)
        return forces, tangent

    def usage(self, strains: Array, unlimited: float = math.inf) -> Array:
        """(row, 3): the worst strain over that of yield, over the ultimate one, and the greatest strain itself.

        `unlimited` stands for the ultimate strain of a material that yields and has none.
        """
        found = np.zeros((len(strains), 3))
        for law, at in self.extremes:
            corners = strains @ at
            both = np.column_stack([corners.min(axis=1), corners.max(axis=1)])
            yields, ultimate = np.array(law.yields), np.array(law.ultimate)
            ultimate = np.where(np.isinf(ultimate) & np.isfinite(yields), [-unlimited, unlimited], ultimate)
            shares = [both / yields, both / ultimate, np.abs(both) * np.isfinite(yields)]
            found = np.maximum(found, np.column_stack([share.max(axis=1) for share in shares]))
        return found


def _ones(points: Array) -> Array:
    return np.vstack([np.ones(len(points)), points.T])


def _band(ends: Array, strains: Array, low: float, high: float, terms: Array) -> tuple[Array, Array]:
    """The integrals of one polynomial over the part of a region where low < ε ≤ high."""
    slope = np.hypot(strains[:, 1], strains[:, 2])
    flat = slope < 1e-30
    c, s = np.where(flat, [[1.0], [0.0]], strains[:, 1:].T / np.maximum(slope, 1e-30))
    along = (np.column_stack([c, s]) @ ends.reshape(-1, 2).T).reshape(len(c), -1, 2)
    bounds = np.where(
        flat, [[-np.inf], [np.inf]], (np.array([[low], [high]]) - strains[:, 0]) / np.maximum(slope, 1e-30)
    )
    inside = along.clip(bounds[0, :, None, None], bounds[1, :, None, None])
    row, edge = np.nonzero(inside[..., 0] != inside[..., 1])
    (s0, s1), (a, b) = along[row, edge].T, inside[row, edge].T
    t0, t1 = (c[row, None] * ends[edge, :, 1] - s[row, None] * ends[edge, :, 0]).T
    nodes, weights = _GAUSS[3 if terms[2:].any() else 2]
    x = a + nodes * (b - a)
    t = t0 + (t1 - t0) * ((x - s0) / (s1 - s0))
    stress, modulus = polynomial(terms, strains[row, 0] + slope[row] * x)
    area = weights * (a - b) * t
    stress, modulus = stress * area, modulus * area
    half = modulus * t / 2
    parts = [stress, stress * x, stress * t / 2, modulus, modulus * x, half, modulus * x * x, half * x, half * t / 1.5]
    sums = sum_by(row, np.column_stack([part.sum(axis=0) for part in parts]), len(c))
    back = np.zeros((len(c), 3, 3))  # from (1, s, t) to (1, y, z)
    back[:, 0, 0], back[:, 1, 1], back[:, 1, 2], back[:, 2, 1], back[:, 2, 2] = 1, c, -s, s, c
    return (back @ sums[:, :3, None])[..., 0], back @ sums[:, [[3, 4, 5], [4, 6, 7], [5, 7, 8]]] @ back.transpose(
        0, 2, 1
    )
