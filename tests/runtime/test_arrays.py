"""The helpers for arrays, against numpy's own slower functions."""

import numpy as np
import pytest

from volcycle.runtime.arrays import unique_rows


@pytest.mark.parametrize("width", [1, 3, 7])
@pytest.mark.parametrize(
    ("values", "dtype"),
    [
        ([0, 1, 2], np.int64),
        ([-3, -2, -1], np.int64),
        ([-128, 0, 127], np.int8),
        ([-1, 0, 1, 2**31 - 1], np.int32),
        ([-(2**40), -1, 0, 2**40], np.int64),
    ],
)
def test_unique_rows_of_either_sign_are_those_of_numpy(values, dtype, width):
    rows = np.random.default_rng(0).choice(np.array(values, dtype), (500, width))
    expected, expected_places = np.unique(rows, axis=0, return_inverse=True)
    found, places = unique_rows(rows)
    assert np.array_equal(found, expected) and found.dtype == dtype
    assert np.array_equal(places, expected_places.ravel())
