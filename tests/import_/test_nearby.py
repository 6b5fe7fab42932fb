"""Few points are compared each with each. The reference is SciPy's k-d tree."""

import numpy as np
import pytest
from scipy.spatial import KDTree

from cadlink.import_.geometry.nearby import Points


@pytest.mark.parametrize("count", [1, 40, 500])
def test_few_points_and_many_are_found_as_a_tree_finds_them(count):
    own, others = np.random.default_rng(count).random((2, count, 3))
    points, tree = Points(own), KDTree(own)
    assert set(map(tuple, points.pairs(0.3).tolist())) == tree.query_pairs(0.3)
    wanted = {(n, near) for n, found in enumerate(tree.query_ball_point(others, 0.3)) for near in found}
    assert set(zip(*points.within(others, 0.3))) == wanted
    assert np.array(points.nearest(others)) == pytest.approx(np.array(tree.query(others)))
