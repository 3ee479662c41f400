import numpy as np
import pytest

from mpersist_sklearn._persistence.algebra import columns

from ...distance.kernels import compiled

add_entry, pop_pivot = compiled(columns.add_entry), compiled(columns.pop_pivot)


@pytest.mark.parametrize("prime", [2, 5])
@pytest.mark.parametrize("n_rows", [1, 64, 65, 4097, 600_000])
def test_a_column_gives_its_sum_from_the_highest_row_down(n_rows, prime):
    rng, column = np.random.default_rng(0), columns.new_column(n_rows, prime)
    used = np.append(rng.integers(n_rows, size=40), [0, n_rows - 1])
    for _ in range(3):
        rows, values = rng.choice(used, 150), rng.integers(1, prime, 150)
        for row, value in zip(rows.tolist(), values.tolist(), strict=True):
            add_entry(column, row, value)
        total = np.bincount(rows, values) % prime
        expected = [(row, total[row]) for row in np.flatnonzero(total)[::-1]]
        assert list(iter(lambda: pop_pivot(column), (-1, 0))) == expected
