import numpy as np
import pytest

from mpersist_sklearn._distance.line.bottleneck import bottleneck, new_matcher

from ... import oracle
from ..kernels import compiled, records

inf = np.inf
_bottleneck = compiled(bottleneck)


def kernel(first, second, floor=0.0):
    diagrams = [np.array(bars, dtype=float).reshape(-1, 2) for bars in (first, second)]
    barcodes = [records(d[np.lexsort([d[:, 0], d[:, 1] < inf])]) for d in diagrams]
    return _bottleneck(*barcodes, floor, new_matcher(max(map(len, barcodes))))


@pytest.mark.parametrize(
    ("first", "second", "distance"),
    [
        ([], [], 0),
        ([], [[0.99, 1]], 0.005),
        ([[0, 1], [0, 1]], [[0, 1]], 0.5),
        ([[0, 10]], [[5, 5]], 5),
        ([[0, 0], [0, 1]], [[0, 1]], 0),
        ([[1, 2], [3, 4], [1, inf]], [[0, 2], [3, 5], [2, inf]], 1),
        ([[0, inf]], [[0, 1]], inf),
        ([[0, inf]], [], inf),
    ],
)
def test_known_distances(first, second, distance):
    assert kernel(first, second) == kernel(second, first) == pytest.approx(distance, abs=1e-15)


def random_diagram(rng, n_finite, n_essential, ties):
    ends = rng.integers(0, 6, (n_finite + n_essential, 2)) / 2 if ties else None
    bars = np.sort(rng.random((n_finite + n_essential, 2)) if ends is None else ends, axis=1)
    bars[:n_essential, 1] = inf
    return bars


@pytest.mark.parametrize("ties", [False, True])
def test_it_equals_brute_force_in_both_orders(ties):
    rng = np.random.default_rng(0)
    for _ in range(150):
        n = rng.integers(2)
        first, second = (random_diagram(rng, rng.integers(4 - n), n, ties) for _ in range(2))
        expected = oracle.brute_force_bottleneck(first, second)
        assert kernel(first, second) == kernel(second, first) == expected
        assert kernel(first, second, 0.25) == max(expected, 0.25)


@pytest.mark.parametrize("ties", [False, True])
def test_it_equals_hera_on_larger_diagrams(ties):
    rng = np.random.default_rng(1)
    for _ in range(60):
        first, second = (random_diagram(rng, rng.integers(80), 0, ties) for _ in range(2))
        assert kernel(first, second) == pytest.approx(oracle.bottleneck(first, second), abs=1e-12)


@pytest.mark.parametrize("unit", [2.0**-1073, 2.0**-1040, 2.0**-1024, 2.0**1019])
def test_it_is_exact_at_both_ends_of_the_range_of_floats(unit):
    rng = np.random.default_rng(2)
    for _ in range(50):
        first, second = (2 * random_diagram(rng, 3, 0, ties=True) for _ in range(2))
        expected = oracle.brute_force_bottleneck(first, second)
        assert kernel(first * unit, second * unit) == expected * unit


@pytest.mark.parametrize("spread", [0.0, 1e-4, 0.3])
def test_it_equals_hera_on_crowded_diagrams(spread):
    """These span several words of bits, and are dealt into bands by their deaths."""
    rng = np.random.default_rng(3)
    for n in (63, 64, 65, 128, 129, 200, 400):
        first, second = (
            rng.integers(0, 8, (size, 2)) / 8 + [0, 1] + spread * rng.random((size, 2))
            for size in (n, n - n % 3)
        )
        found = kernel(first, second)
        assert found == kernel(second, first) == kernel(first, second, 0.9 * found)
        assert found == pytest.approx(oracle.bottleneck(first, second), abs=1e-12)


def test_it_is_exact_where_births_differ_only_in_their_last_digits():
    """A birth plus a gap between deaths is then rounded, and may fall short of a partner."""
    rng, offset = np.random.default_rng(4), np.array([-(2.0**45), 0])
    for _ in range(100):
        first, second = (
            np.stack([rng.integers(0, 8, (2, 12)), 128 + 8 * rng.random((2, 12))], 2) / 128
        )
        assert kernel(first + offset, second + offset) == oracle.bottleneck(first, second)
