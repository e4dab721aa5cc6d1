import numpy as np
import pytest

from volcycle.runtime import sorting

VALUES = {
    "none": lambda random: np.empty(0),
    "one": lambda random: np.ones(1),
    "spread": lambda random: random.normal(size=3000) * 10.0 ** random.integers(-300, 300, 3000),
    "special": lambda random: random.choice([-np.inf, -1, -5e-324, -0.0, 0, 5e-324, np.inf], 999),
    "rounded ties": lambda random: (
        random.choice([-0.7, 0.1, 3], 200_000) * (1 + 2.0**-52 * random.integers(-9, 9, 200_000))
    ),
}


@pytest.mark.parametrize("threads", ["1", "4"])
@pytest.mark.parametrize("name", VALUES)
def test_the_order_is_numpys_stable_one(name, threads, monkeypatch):
    monkeypatch.setenv("VOLCYCLE_THREADS", threads)
    monkeypatch.setattr(sorting, "_LEAST_PART", 100)
    values = VALUES[name](np.random.default_rng(0))
    ascending, order = sorting.stably_sorted(values)
    assert np.array_equal(order, np.argsort(values, kind="stable"))
    assert ascending.tobytes() == values[order].tobytes()


def test_numbers_too_wide_for_one_pass():
    random = np.random.default_rng(0)
    numbers = random.integers(0, 8, 999) << 59 | random.integers(0, 8, 999)
    assert np.array_equal(sorting._radix_order(numbers), np.argsort(numbers, kind="stable"))
