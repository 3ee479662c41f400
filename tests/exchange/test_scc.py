from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from mpersist_sklearn import Shape
from mpersist_sklearn.io import read_filtration, read_invariant, write_filtration

from ..oracle import Oracle, graded_simplices, in_order
from ..samples import random_line, random_sample

#: Two generators at the origin, which become one at (1, 1).
MERGE = [[[0, 0], [0, 0]], [[1, 1]], []]


def betti(path, **options):
    return [x.tolist() for x in read_invariant(path, **options).betti_numbers(0)]


@pytest.mark.parametrize(
    "body",
    [
        "1 2 0\n1 1 0 1\n0 0\n0 0\n",
        "1 2\n1 1 1 0\n0 0\n0 0 ;\n",
        "1 2 0\n1 1 ; 0:1 1:-1\n0 0 ;\n0 0 ;\n",
        "1 2 0\n2/2 +1 ; 1:-5/3 0:3.0\n0/7 0 ;\n0 -0/1 ;\n",
        "1 2\n1 1 ; 1:2/2 2\n0 0\n0 0\n",
        "1 2 0\n# Down.\n--reverse 2 1\n-1 -1 ; 0 1\n0 0 ;\n0 0 ;\n",
    ],
)
def test_every_spelling_of_a_presentation_gives_its_module(file, body):
    assert betti(file("scc2020\n2\n" + body)) == MERGE


def test_a_reversed_axis_is_counted_from_one_and_negated(file):
    path = file("scc2020\n2\n1 2 0\n--reverse 1\n0 1 ; 0 1\n1 0 ;\n1 0 ;\n")
    assert betti(path) == [[[-1, 0], [-1, 0]], [[0, 1]], []]


@pytest.mark.parametrize(("base", "survivor"), [(None, 0), (0, 0), (1, 4)])
def test_the_index_base_decides_which_generator_dies(file, base, survivor):
    invariant = read_invariant(file("scc2020\n2\n1 2 0\n5 5 ; 1\n0 0 ;\n4 4 ;\n"), index_base=base)
    assert sorted(invariant.barcode([1, 1], [0, 0], 0).tolist()) == sorted(
        [[survivor, np.inf], [4 - survivor, 5]]
    )


@pytest.mark.parametrize(("base", "edge"), [(None, (1, 2)), (1, (0, 1))])
def test_the_index_base_decides_which_vertices_an_edge_joins(file, base, edge):
    path = file("scc2020\n1\n1 3\n5 ; 1 2\n0\n0\n0\n")
    assert edge in graded_simplices(read_filtration(path, index_base=base))


@pytest.mark.parametrize("dialect", ["mpfree", "multipers"])
def test_our_own_file_without_an_index_zero_needs_no_base(file, dialect):
    graph = Shape([[0], [1, 2]], values=[[0, 0], [1, 1], [2, 2]])
    write_filtration(graph, path := file(""), format="scc2020", dialect=dialect)
    assert (1, 2) in graded_simplices(read_filtration(path))


def test_an_even_coefficient_is_refused_unless_it_is_zero(file):
    with pytest.raises(ValueError, match="line 4: '0:2' is even.*mod 2"):
        read_invariant(file("scc2020\n1\n1 2\n3 ; 0:2 1:3\n0\n1\n"))
    invariant = read_invariant(file("scc2020\n1\n1 2\n3 ; 0:0 1:3\n0\n1\n"))
    assert sorted(invariant.barcode([1], [0], 0).tolist()) == [[0, np.inf], [1, 3]]


@pytest.mark.parametrize("k", [1, 2, 3])
def test_a_complex_in_any_legal_spelling_has_the_barcodes_of_gudhi(file, k):
    rng = np.random.default_rng(k)
    for trial in range(12):
        sample, base, flipped = random_sample(rng, k, trial % 2), trial // 6, rng.integers(k)
        grades = graded_simplices(sample)
        blocks = [[s for s in grades if len(s) == n] for n in range(max(map(len, grades)), 0, -1)]
        lines = [
            "scc2020",
            str(k),
            " ".join(str(len(b)) for b in blocks),
            f"--reverse {flipped + 1}",
        ]
        place = {s: i + base for block in blocks for i, s in enumerate(block)}
        for s in place:
            grade = np.where(np.arange(k) == flipped, -grades[s], grades[s]).tolist()
            facets = [s[:i] + s[i + 1 :] for i in rng.permutation(len(s)) if len(s) > 1]
            entries = [f"{place[facet]}{rng.choice(['', ':1', ':-1', ':3'])}" for facet in facets]
            numbers = [str(Fraction(x) if rng.integers(2) else x) for x in grade]
            lines.append(" ".join([*numbers, rng.choice(["", ";"]), *entries]))
        invariant = read_invariant(
            file("\n".join(lines)), homology_dimensions=(0, 1, 2), index_base=base
        )
        line = random_line(rng, k)
        for q in range(3):
            assert_array_equal(
                in_order(invariant.barcode(*line, q)), Oracle(sample).barcode(*line, q)
            )


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("--reverse\n1 1 0 1", "must list the axes"),
        ("--reverse 0\n1 1 0 1", "each from 1 to 2"),
        ("--reverse 3\n1 1 0 1", "each from 1 to 2"),
        ("--reverse 1\n1 1 0 1", "graded below"),
        ("--xreverse\n1 1 0 1", "line 4: '--xreverse' is not supported"),
        ("1 1 0 1\n--reverse 1", "line 5: '--reverse' is not supported"),
        ("1", "is not 2 numbers"),
        ("1 ; 0 1", "is not 2 numbers"),
        ("1 1/0 ; 0 1", "line 4: '1/0' is not a number"),
        (f"1 {10**400}/3 ; 0 1", "too large"),
        ("1,5 1,5 0 1", "decimal comma"),
        ("1 1 0.5 1", "'0.5' is not a usable whole number"),
        ("1 1 ; 0: 1", "line 4: '0:' is not index:coefficient"),
        ("1 1 ; 0:0.5 1", "is not index:coefficient"),
        ("1 1 ; 0:1/2 1", "even denominator"),
        ("1 1 ; 0:0 0:1", "twice"),
        ("1 1 ; 0 2", "index 2 is out of range.*counted from 0"),
        ("1 1 ; 1 5:0", "index 5 is out of range"),
        ("1 1 ; -1", "index -1 is out of range"),
        ("1 1 ; 0 1\n0 0", "more data"),
    ],
    ids=lambda value: value[:30],
)
def test_a_line_that_breaks_the_rules_is_refused_with_its_cause(file, lines, message):
    with pytest.raises(ValueError, match=message):
        read_invariant(file(f"scc2020\n2\n1 2\n{lines}\n0 0\n0 0\n"))


@pytest.mark.parametrize("read", [read_filtration, read_invariant])
@pytest.mark.parametrize(
    ("text", "base", "message"),
    [
        ("scc2020\n1\n1 2\n1 ; 0 1\n0\n0\n", 1, "index 0 is out of range.*from 1"),
        ("scc2020\n1\n1 2\n1 ; 1 2\n0\n0\n", 0, "index 2 is out of range.*from 0"),
        ("--datatype bifiltration\n1 ; 0 0\n", 1, "only scc2020"),
        ("", 2, "index_base must be 0 or 1"),
        ("", "1", "index_base must be an integer"),
    ],
)
def test_an_index_base_that_cannot_be_right_is_refused(file, read, text, base, message):
    with pytest.raises(ValueError, match=message):
        read(file(text), index_base=base)
