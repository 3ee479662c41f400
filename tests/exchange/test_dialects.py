from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from mpersist_sklearn import Multifiltration
from mpersist_sklearn.io import read_invariant, write_filtration, write_invariant

from ..oracle import Oracle, in_order
from ..samples import random_line, random_sample, random_torus

EDGE = Multifiltration([[0], [1], [0, 1]], [[0, 0], [0, 0], [1, 2]])
LINES = "1 2 ; 0 1\n0 0 ; \n0 0 ; \n"


@pytest.mark.parametrize(("options", "sizes"), [({}, "1 2 0"), ({"dialect": "multipers"}, "1 2")])
def test_the_sizes_end_in_an_empty_block_except_for_multipers(file, options, sizes):
    write_filtration(EDGE, path := file(""), format="scc2020", **options)
    assert path.read_text() == f"scc2020\n2\n{sizes}\n{LINES}"
    write_invariant(EDGE, path, format="scc2020", dimension=0, **options)
    assert path.read_text() == f"scc2020\n2\n{sizes}\n{LINES}"


def test_a_firep_has_the_three_header_lines_that_mpfree_needs(file):
    write_invariant(EDGE, path := file(""), format="firep", dimension=0)
    assert path.read_text() == f"firep\nparameter 1\nparameter 2\n1 2 0\n{LINES}"


def test_a_firep_of_the_first_release_is_still_read(file):
    path = file(f"--datatype firep\n--xlabel parameter 1\n--ylabel parameter 2\n1 2 0\n{LINES}")
    assert sorted(read_invariant(path).barcode([1, 1], [0, 0], 0).tolist()) == [[0, 2], [0, np.inf]]


@pytest.mark.parametrize("k", [2, 3])
def test_for_multipers_every_cell_is_listed_and_the_last_block_is_dimension_zero(file, k):
    rng, path, n_with_boundaries = np.random.default_rng(k), file(""), 0
    for trial, q in product(range(6), range(3)):
        sample = random_sample(rng, k, trial % 2) if trial else random_torus(rng, k)
        write_invariant(sample, path, format="scc2020", dimension=q, dialect="multipers")
        _, _, header, *cells = path.read_text().partition("#")[0].splitlines()
        sizes = [int(word) for word in header.split()]
        assert (len(sizes), sum(sizes)) == (q + 2, len(cells))
        n_with_boundaries += any(sizes[2:])
        lowest = int(q > 0 and sizes[-1] == 0)
        invariant, line = read_invariant(path, lowest_dimension=lowest), random_line(rng, k)
        assert_array_equal(in_order(invariant.barcode(*line, q)), Oracle(sample).barcode(*line, q))
    assert bool(n_with_boundaries) == (k == 3)


def test_a_dialect_that_cannot_apply_is_refused(file):
    cycles = read_invariant(file("scc2020\n3\n0 3 1\n1 0 0 ; 0\n0 1 0 ; 0\n0 0 1 ; 0\n"))
    for write, x, format, dialect, message in [
        (write_filtration, EDGE, "scc2020", "rivet", "dialect must be one of"),
        (write_filtration, EDGE, "hera", "multipers", "needs format='scc2020'"),
        (write_invariant, cycles, "firep", "multipers", "needs format='scc2020'"),
        (write_invariant, cycles, "scc2020", "multipers", "lowest_dimension=1"),
    ]:
        with pytest.raises(ValueError, match=message):
            write(x, file(""), format=format, dialect=dialect)
