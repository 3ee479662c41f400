import contextlib
import pickle
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist, pdist

from mpersist_sklearn import rank_invariant
from mpersist_sklearn.io import read_filtration, read_invariant, read_points

from ..meshfiles.test_formats import SAVED_AS
from ..oracle import graded_simplices
from ..samples import mutated
from .ranks import assert_ranks

POINTS, VALUES = [[0, 0], [3, 0], [0, 4]], [3, 0.5, 4]
DISTANCES = [[0, 3, 4], [3, 0, 5], [4, 5, 0]]
#: That triangle in each layout.
FILES = {
    "bare points": "0,0\n3,0\n0,4\n",
    "points": "--datatype points\n0 0\n3.0, 0\n0 4e0\n",
    "points_fn": "--datatype,points_fn,\n3,0.5,4\n0,0,\n3,0,\n0,4,\n",
    "older points": "points\n2\n9\nno function\n0 0\n3 0\n0 4\n",
    "older points_fn": "points \n 2 \n 9 \nTumour[1]\n0 0 3\n3 0 0.5\n0 4 4\n",
    "metric": "--datatype metric\n3,4\n5\n",
    "full metric": "--datatype metric\n0 3 4\n3 0 5\n4.000000001 5 0\n",
    "padded metric": "--datatype metric\n0 3 4\n0 0 5\n0 0 0\n",
    "metric_fn": "--datatype metric_fn\n3 0.5 4\n3 4\n5\n",
    "full metric_fn": "--datatype metric_fn\n--xreverse\n-3 -.5 -4\n0 3 4\n3 0 5\n4 5 0\n",
    "older metric": "metric\nno function\n3\nscale\n9\n3\n4 5\n",
    "older metric_fn": "metric\n[-] f\n-3 -0.5 -4\nscale\n9\n3 4 5\n",
}


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("name", FILES)
def test_every_layout_gives_the_same_data_however_it_is_saved(file, name):
    for save in (str.encode, *SAVED_AS.values()):
        data = read_points(file(save(FILES[name])))
        assert_array_equal(data.points, POINTS if "points" in name else None)
        assert_array_equal(data.distances, DISTANCES if "metric" in name else None)
        assert_array_equal(data.values, VALUES if "_fn" in name else None)
        assert data.max_edge_length == (9 if "older" in name else None)


@pytest.mark.parametrize("name", [name for name in FILES if "_fn" in name])
def test_a_simplex_enters_at_its_greatest_value_and_its_diameter(file, name):
    grades = graded_simplices(read_filtration(file(FILES[name])))
    assert {simplex: grade.tolist() for simplex, grade in grades.items()} == {
        **{(0,): [3, 0], (1,): [0.5, 0], (2,): [4, 0]},
        **{(0, 1): [3, 3], (0, 2): [4, 4], (1, 2): [4, 5], (0, 1, 2): [4, 5]},
    }


@pytest.mark.parametrize("datatype", ["points", "points_fn", "metric", "metric_fn"])
@pytest.mark.parametrize("flag", ["", "--xreverse", "--yreverse", "--bifil degree"])
def test_rips_files_have_the_ranks_of_brute_force(file, datatype, flag):
    rng, n, seen = np.random.default_rng(0), 8, 0
    for radius in (np.inf, 1.7):
        angles = (np.arange(n) + rng.random(n)) * 2 * np.pi / n
        points, values = np.column_stack([np.cos(angles), np.sin(angles)]), rng.integers(-4, 0, n)
        distances = cdist(points, points)
        rows = points if "points" in datatype else [distances[i, i + 1 :] for i in range(n)]
        listed = [-values if flag == "--xreverse" else values] if "_fn" in datatype else []
        path = file(f"--datatype {datatype}\n--maxdist {radius}\n{flag}\n{lines([*listed, *rows])}")

        def present_at(grade, distances=distances, radius=radius, values=values):
            near = distances <= min(grade[1], radius)
            by_degree = "_fn" not in datatype or "degree" in flag
            there = np.flatnonzero((1 - near.sum(axis=1) if by_degree else values) <= grade[0])
            subsets = (s for size in (1, 2, 3) for s in combinations(there, size))
            return [s for s in subsets if near[np.ix_(s, s)].all()]

        grades = np.column_stack([rng.integers(-4, 1, 30), rng.uniform(0, 2.1, 30)])
        pairs = [(a, a + rng.integers(2) * np.array([1, 0.2])) for a in grades]
        for invariant in (read_invariant(path), rank_invariant(read_filtration(path))):
            seen += assert_ranks(invariant, present_at, pairs).sum(axis=0)
    assert seen.all()


@pytest.mark.parametrize("datatype", ["points", "points_fn", "metric"])
def test_built_in_functions_follow_their_definitions_and_descend(file, datatype):
    points = np.random.default_rng(0).random((12, 3))
    distances, default = cdist(points, points), np.sort(pdist(points))[12] * (1 + 1e-12)
    data = lines(
        {"points": points, "points_fn": [range(12), *points], "metric": distances}[datatype]
    )

    def shares(weights):
        return weights.sum(axis=1) / weights.sum()

    for flag, expected in {
        "--function balldensity[0.5]": shares(distances <= 0.5),
        "--function balldensity[]": shares(distances <= default),
        "--function gaussian[0.3]": shares(np.exp(-(distances**2) / 0.18)),
        "--function gaussian[]": shares(np.exp(-(distances**2) / (2 * default**2))),
        "--function eccentricity[]\n--xreverse": distances.mean(axis=1),
        "--function eccentricity[2]": np.sqrt((distances**2).mean(axis=1)),
        "--bifil function": -np.arange(12) if "_fn" in datatype else shares(distances <= default),
    }.items():
        path = file(f"--datatype {datatype}\n{flag}\n{data}")
        assert_allclose(read_points(path).values, -expected)
        assert_allclose(read_filtration(path).grades[:12, 0], -expected)


def test_the_values_are_an_attribute_and_a_key_even_after_pickling(file):
    data = pickle.loads(pickle.dumps(read_points(file(FILES["points_fn"]))))
    assert (
        data.values.tolist() == data["values"].tolist() == dict(data)["values"].tolist() == VALUES
    )


def test_the_homology_flag_decides_how_large_the_simplices_are(file):
    path = file(f"--datatype points_fn\n-H 2\n0 0 0 0 0 0\n{lines([*np.eye(3), *-np.eye(3)])}")
    assert read_invariant(path).barcode([1, 1], [0, 0], 2).tolist() == [[2**0.5, 2]]
    assert max(map(len, read_filtration(path).simplices)) == 4
    assert max(map(len, read_filtration(path, max_dimension=1).simplices)) == 2
    assert read_invariant(path, homology_dimensions=10**9).rank([9, 9], [9, 9], 10**9) == 0


def test_the_callers_cutoff_replaces_the_files(file):
    path = file("--maxdist 3\n" + FILES["points_fn"])
    assert [len(read_filtration(path, max_edge_length=r).grades) for r in (None, 0, 5)] == [4, 3, 7]
    assert read_invariant(path, max_edge_length=2).rank([9, 9], [9, 9], 0) == 3


def test_rounding_drops_no_edge_whose_length_is_the_cutoff(file):
    assert read_invariant(file("--maxdist 0.1\n0.2\n0.3\n0.4\n")).rank([0, 1], [0, 1], 0) == 1


@pytest.mark.parametrize(
    ("text", "n"),
    [
        ("1 2\n", 1),
        ("0 0\n0 0\n", 2),
        ("--datatype metric\n0\n", 2),
        ("--datatype metric\n0 1\n1 0\n", 2),
        ("--datatype metric_fn\n0\n", 1),
        ("--datatype metric_fn\n0\n0\n", 1),
        ("metric\nno function\n1\nscale\n1\n", 1),
    ],
)
def test_the_smallest_spaces_are_read(file, text, n):
    data = read_points(path := file(text))
    assert len(data.distances if data.points is None else data.points) == n
    assert read_invariant(path).rank([0, 9], [0, 9], 0) == 1


@pytest.mark.parametrize("read", [read_points, read_invariant])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("--datatype points\n", "no points"),
        ("--datatype points_fn\n1 2\n", "no points"),
        ("points\n1\n1\nf\n", "no points"),
        ("OFF\n3 1 0\n", "unknown format"),
        ("0 0\n1\n", "point 2, '1', has 1 numbers and not 2"),
        ("3 1 4\n0 0\n3 0\n0 4\n", "use --datatype points_fn"),
        (lines(DISTANCES), "look like a distance matrix"),
        ("0 0\n1 nan\n", "line 2: 'nan' is not a finite number"),
        ("0,0\n1,x\n", "line 2: 'x' is not a number"),
        ("0,5 1,5\n2 3\n", "line 1: '0,5' has a decimal comma"),
        ("0,5\n1,05\n", "line 1: '0,5' has a decimal comma"),
        ("--datatype metric\n0,5 1,5\n2\n", "line 2: '0,5' has a decimal comma"),
        ("--datatype points_fn\n0,5;1,5\n1;2\n3;4\n", "line 2: '0,5' has a decimal comma"),
        ("--datatype metric\n1;2\n3\n", "line 2: ';' cannot separate"),
        ("--datatype points_fn\n0 0\n3 0\n0 4\n1 1\n", "2 function values for 3 points"),
        ("points\n2\n9\n0 0 3\n3 0 1\n", "a label, or 'no function', in place of '0 0 3'"),
        ("points\n2\n9\nf\n0 0\n", "2 coordinates and a function value"),
        ("points\n2\n9\nno function\n0 0 1\n", "2 coordinates and no function value"),
        ("--datatype metric\n1 2 3\n4 5\n", "row 3 of the distances has 0 numbers and not 1"),
        ("--datatype metric\n1\n2 3\n", "row 2 of the distances has 2 numbers and not 0"),
        ("--datatype metric\n0 1 2\n1 0 3\n", "row 3 of the distances has 0 numbers and not 3"),
        ("--datatype metric_fn\n1 2 3 4\n3 4\n5\n", "row 1 .* 2 numbers and not 3; for 4 points"),
        ("--datatype metric\n0 1\n2 0\n", "symmetric .* row 2, column 1 has 2.0 and not 1.0"),
        ("--datatype metric\n0 0\n2 0\n", "symmetric"),
        ("--datatype metric\n1 2\n2 1\n", "zero diagonal, but row 1, column 1"),
        ("--datatype metric\n-1 -2 -3\n3 4\n5\n", "negative; .* metric_fn"),
        ("metric\nno function\n999999999\nd\n9\n3 4 5\n", "truncated"),
        ("metric\nno function\n2\nd\n9\n3 4 5\n", "more data"),
        ("--function user\n0 0\n", "user needs values"),
        ("--function knndensity[3]\n0 0\n", "knndensity.* is not supported"),
        ("--function gaussian[-1]\n0 0\n", "needs a positive number"),
        ("--function gaussian[]\n0 0\n1 1\n", "default width .* is 0"),
        ("--function gaussian[1]\n" + "0\n" * 10_001, "at most 10,000 points"),
    ],
    ids=lambda value: value[:40],
)
def test_broken_data_are_refused_with_their_cause(file, read, text, message):
    with pytest.raises(ValueError, match=f"f.txt: .*{message}"):
        read(file(text))


def test_an_argument_that_does_not_fit_the_file_is_refused(file):
    cells, points = "--datatype bifiltration\n0 ; 0 0\n", FILES["points"]
    for read, text, options, message in [
        (read_points, cells, {}, "use read_filtration"),
        (read_filtration, cells, {"max_dimension": 1}, "omit max_dimension"),
        (read_invariant, cells, {"max_edge_length": 1}, "omit max_edge_length"),
        (read_invariant, points, {"lowest_dimension": 1}, "omit lowest_dimension"),
        (read_invariant, points, {"max_edge_length": -1}, "max_edge_length must be"),
        (read_filtration, points, {"max_dimension": 0}, "max_dimension must be"),
    ]:
        with pytest.raises(ValueError, match=message):
            read(file(text), **options)


@pytest.mark.parametrize("name", FILES)
def test_a_mutated_file_gives_an_invariant_or_a_value_error(file, name):
    rng, n_read = np.random.default_rng(0), 0
    for _ in range(150):
        with contextlib.suppress(ValueError):
            read_invariant(file(mutated(rng, FILES[name].encode())))
            n_read += 1
    assert 0 < n_read < 150
