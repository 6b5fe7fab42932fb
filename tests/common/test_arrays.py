"""The array helpers against plain Python."""

import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from cadlink.common.arrays import best_by


@given(st.lists(st.tuples(st.integers(0, 5), st.sampled_from([-math.inf, -1.0, 0.0, 2.0, math.inf, math.nan]))))
def test_the_first_of_the_lowest_wins_in_each_group_and_nan_comes_last(rows):
    ranked = sorted(
        (group, math.isnan(score), 0 if math.isnan(score) else score, n) for n, (group, score) in enumerate(rows)
    )
    expected = [next(row[3] for row in ranked if row[0] == group) for group in sorted({row[0] for row in ranked})]
    index, score = np.array(rows).reshape(-1, 2).T
    assert best_by(index.astype(int), score).tolist() == expected
