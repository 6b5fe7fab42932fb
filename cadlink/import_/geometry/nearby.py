"""Which points lie near which. Few are compared each with each: SciPy's k-d tree takes longer than that to import."""

from functools import cached_property
from typing import Any

import numpy as np

from cadlink.common.arrays import Array, norm

FEW = 40_000  # pairs of points


class Points:
    def __init__(self, points: Array) -> None:
        self.points = points

    @cached_property
    def tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self.points)

    def _gaps(self, others: Array) -> Array | None:
        """(other, point), if they are few."""
        return (
            norm(others[:, None] - self.points) if len(self.points) and len(others) * len(self.points) <= FEW else None
        )

    def pairs(self, reach: float) -> Array:
        """(pair, 2): those within reach of each other, the lower number first."""
        if (gaps := self._gaps(self.points)) is None:
            return np.asarray(self.tree.query_pairs(reach, output_type="ndarray"))
        return np.argwhere(np.triu(gaps <= reach, 1))

    def within(self, others: Array, reach: float) -> tuple[Array, Array]:
        """The numbers of another point and of one of these, for each pair within reach."""
        if (gaps := self._gaps(others)) is None:
            found = Points(others).tree.sparse_distance_matrix(self.tree, reach, output_type="ndarray")
            return found["i"], found["j"]
        other, point = np.nonzero(gaps <= reach)
        return other, point

    def nearest(self, others: Array) -> tuple[Array, Array]:
        """For each of the others, the distance to the nearest of these, and its number."""
        if (gaps := self._gaps(others)) is None:
            distance, number = self.tree.query(others)
            return distance, number
        return gaps.min(axis=1), gaps.argmin(axis=1)
