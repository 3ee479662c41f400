import contextlib
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from mpersist_sklearn import matching_distance, rank_invariant
from mpersist_sklearn.io import read_filtration, read_invariant, write_filtration, write_invariant

from ..meshfiles.test_formats import SAVED_AS
from ..oracle import Oracle, graded_simplices, in_order
from ..samples import mutated, random_line, random_sample, random_torus

#: A loop born at (0.5, 0), and filled at (2, 3), in each format.
TRIANGLE = {
    "hera": "bifiltration_phat_like\n7\n0 0 0\n0 0 0\n1 0.5 0 1 0\n0 0 0\n1 0 0 3 1\n1 0 0 0 3\n"
    "2 2 3 2 4 5\n",
    "rivet": "# café\n--datatype bifiltration\n--xlabel a b\n\n3 ; 0 0\n5;0 0\n9 ; 0 0\n"
    "5 3 ; 0.5 0\n5 9 ; 0 0\n3 9 ; 0 0\n3 5 9 ; 2 3 4 4\n",
    "reversed": "--datatype bifiltration\n--yreverse\n0 ; 0 0\n1 ; 0 0\n2 ; 0 0\n0 1 ; 0.5 0\n"
    "1 2 ; 0 0\n0 2 ; 0 0\n0 1 2 ; 2 -3\n",
    "both reversed": "--datatype bifiltration\n--xreverse --yreverse\n0 ; 0 0\n1 ; 0 0\n2 ; 0 0\n"
    "0 1 ; -0.5 0\n1 2 ; 0 0\n0 2 ; 0 0\n0 1 2 ; -2 -3\n",
    "old rivet": "bifiltration\n[-] x\ny\n0 0 0\n1 0 0\n2 0 0\n0 1 -0.5 0\n1 2 0 0\n0 2 0 0\n"
    "0 1 2 -2 3\n",
    "scc": "scc2020\n2\n1 3 3\n2 3 ; 0 1 2\n0.5 0 ; 0 1\n0 0 ; 1 2\n0 0 ; 0 2\n" + "0 0 ;\n" * 3,
    "firep": "--datatype firep\n1 3 3\n2 3 ; 0 1 2\n0.5 0 ; 0 1\n0 0 ; 1 2\n0 0 ; 0 2\n",
    "rivet with commas": "--datatype bifiltration\n-H 1\n0 ; 0,0\n1 ; 0,0\n2 ; 0,0\n0,1 ; 0.5,0\n"
    "1,2 ; 0,0\n0,2 ; 0,0\n0,1,2 ; 2,3\n",
    "scc from 1": "scc2020\n2\n1 3 3\n--reverse 2\n2 -3 1:1 3:-1 2\n1/2 0 1:-1 2\n0 0 ; 3 2:-1\n"
    "0 0 1:-1 3\n0 0\n0 0\n0 0\n",
    "redundant grades": "--datatype bifiltration\n0 ; 0 0 1 1\n1 ; 0 0\n2 ; 0 0\n0 1 ; 1 1 0.5 0\n"
    "1 2 ; 0 0\n0 2 ; 0 0\n0 1 2 ; 2 3 2 3\n",
    "presentation": "scc2020\n# a comment\n2\n1 1 0\n2 3; 0\n0.5 0;\n",
}
ALGEBRAIC = ("firep", "presentation")


@pytest.mark.parametrize("name", TRIANGLE)
def test_every_format_gives_the_same_module_however_it_is_saved(file, name):
    for save in (str.encode, *SAVED_AS.values()):
        path = file(save(TRIANGLE[name]))
        invariant = read_invariant(path, lowest_dimension=int(name in ALGEBRAIC))
        assert [x.tolist() for x in invariant.betti_numbers(1)] == [[[0.5, 0]], [[2, 3]], []]
        if name not in ALGEBRAIC:
            assert len(read_filtration(path).simplices) == 7


@pytest.mark.parametrize(
    ("format", "k"), [("hera", 2), ("rivet", 2), ("scc2020", 1), ("scc2020", 3)]
)
def test_writing_then_reading_a_filtration_is_the_identity(file, format, k):
    rng, path = np.random.default_rng(k), file("")
    for trial in range(10):
        sample = random_sample(rng, k, trial % 2, dimension=1 + trial % 3, n_simplices=5)
        write_filtration(sample, path, format=format)
        before, after = graded_simplices(sample), graded_simplices(read_filtration(path))
        ids = range(9) if format == "rivet" else sorted(s[0] for s in before if len(s) == 1)
        after = {tuple(ids[v] for v in simplex): grade.tolist() for simplex, grade in after.items()}
        assert after == {simplex: grade.tolist() for simplex, grade in before.items()}


@pytest.mark.parametrize(
    ("format", "k"), [("hera", 2), ("firep", 2), ("scc2020", 2), ("scc2020", 3)]
)
def test_writing_then_reading_an_invariant_keeps_its_barcodes(file, format, k):
    rng, path = np.random.default_rng(k), file("")
    for trial, q in product(range(6), [0] if format == "hera" else [0, 1, 2]):
        sample = random_sample(rng, k, trial % 2)
        write_invariant(sample, path, format=format, dimension=q)
        invariant, line = read_invariant(path, lowest_dimension=q), random_line(rng, k)
        assert invariant.homology_dimensions == (q,)
        assert_array_equal(in_order(invariant.barcode(*line, q)), Oracle(sample).barcode(*line, q))


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("rivet", "0.5 0", "0,5 0", "line 8: '0,5' has a decimal comma"),
        ("rivet", "0.5 0", "0.5 7", "below its face"),
        ("rivet", "bifiltration", "points", "line 8: '5 3' is not a number"),
        ("rivet", "--xlabel", "--maxdist", "not supported"),
        ("scc", "2\n1 3 3", "2\n--reverse 1\n1 3 3", "not supported"),
        ("firep", "0.5 0", "5 0", "graded below"),
        ("firep", "; 0 1 2", "; 0 1", "not a chain complex"),
        ("firep", "; 0 1 2", "; 0 1 3", "out of range"),
        ("firep", "; 0 1 2", "; 0 0", "twice"),
        ("firep", "1 3 3", "1 2 3", "more data"),
        ("firep", "1 3 3", "1 999999999999 3", "truncated"),
        ("hera", "\n7\n", "\n8\n", "truncated"),
        ("hera", "2 4 5", "2 4 3", "wrong dimension"),
        ("presentation", "2 3;", "2 nan;", "NaN"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(file, name, old, new, message):
    assert old in TRIANGLE[name]
    with pytest.raises(ValueError, match=f"f.txt: .*{message}"):
        read_invariant(file(TRIANGLE[name].replace(old, new)))


@pytest.mark.parametrize("name", ALGEBRAIC)
def test_an_algebraic_file_is_not_read_as_a_filtration(file, name):
    with pytest.raises(ValueError, match="use read_invariant"):
        read_filtration(file(TRIANGLE[name]))


def test_what_a_format_cannot_hold_is_refused_or_announced(file):
    rng, path = np.random.default_rng(0), file("old")
    planar, spatial = random_torus(rng), random_torus(rng, 3)
    for call, message in [
        (lambda: write_filtration(spatial, path, format="rivet"), "two parameters"),
        (lambda: write_invariant(planar, path, format="firep"), "one homology dimension"),
        (lambda: write_invariant(planar, path, format="hera", dimension=1), "not a graph"),
        (
            lambda: write_invariant(
                rank_invariant(planar, coeff=3), path, format="firep", dimension=0
            ),
            "Z/2",
        ),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
    assert path.read_text() == "old"
    with pytest.warns(UserWarning, match="simplification error"):
        write_invariant(rank_invariant(planar, tolerance=0.1), path, format="firep", dimension=0)


@pytest.mark.parametrize("name", TRIANGLE)
def test_a_mutated_file_gives_a_sound_invariant_or_a_value_error(file, name):
    rng, n_read = np.random.default_rng(0), 0
    for _ in range(500):
        path, invariant = file(mutated(rng, TRIANGLE[name].encode())), None
        with contextlib.suppress(ValueError):
            invariant = read_invariant(path)
            read_filtration(path)
        if invariant is not None:
            n_read += 1
            assert matching_distance(invariant, invariant.to_row()).upper == 0
    assert 0 < n_read < 250
